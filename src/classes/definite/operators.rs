//! Kneser's neighbour matrices: the Hecke operators on the classes of a definite genus.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::OnceLock;

use super::at_prime::{ClassList, Observer, Operator, once};
use super::class::Class;
use super::listing::{CLASS_COUNT, Classes};
use super::store::{ClassStore, StoredClasses};
use super::{low_rank, orbits};
use crate::arith::Prime;
use crate::error::{Abbreviated, GenError, Result};
use crate::limits;
use crate::symbol::Genus;

const DENSE_CLASSES: &str = "the number of classes of a neighbour matrix that is not sparse";

/// The result of [`Genus::hecke_operators`]: the neighbour matrices of a definite genus, whole,
/// sparse or by rows.
///
/// Entry (i, j) of the matrix at p counts the p-neighbours of class i that lie in class j. The
/// classes are numbered from 0 in the order of [`Genus::classes`]. They are listed once, when they
/// are first needed. With the feature `parallel` all work is on rayon's current thread pool.
///
/// ```
/// use qfgen::{Genus, Prime};
///
/// // The curve y² + y = x³ − x² of conductor 11 has a₂ = −2 and a₁₀₀₉ = −10.
/// let operators = Genus::of(&"[2 0 1; 0 2 0; 1 0 6]".parse()?)?.hecke_operators()?;
/// for (p, eigenvalue) in [(2, -2), (1009, -10)] {
///     let matrix = operators.matrix(&Prime::new(p)?)?;
///     assert_eq!((matrix[0][0] + matrix[1][1]) as i64, p + 1 + eigenvalue);
/// }
/// # Ok::<(), qfgen::GenError>(())
/// ```
pub struct HeckeOperators {
    genus: Genus,
    limit: u64,
    observer: Box<Observer>,
    list: OnceLock<ClassList>,
}

impl fmt::Debug for HeckeOperators {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HeckeOperators").field("genus", &self.genus).finish_non_exhaustive()
    }
}

impl HeckeOperators {
    pub(crate) fn new(genus: &Genus) -> Result<Self> {
        genus.signature().check_definite()?;
        let (observer, list) = (Box::new(|_: Option<&Prime>, _| ()), OnceLock::new());
        Ok(Self { genus: genus.clone(), limit: limits::CLASSES, observer, list })
    }

    /// Sets the most classes that may be listed, in place of [`limits::CLASSES`].
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// assert!(Genus::parse("I_(12, 0)")?.hecke_operators()?.with_limit(2).size().is_err());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    #[must_use]
    pub fn with_limit(self, limit: u64) -> Self {
        Self { limit, ..self }
    }

    /// Has a function told, now and then, the prime at hand and the share of its lines that is done.
    /// While the classes are listed there is no prime, and the share is that of the mass.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let operators = Genus::parse("I_(12, 0)")?.hecke_operators()?;
    /// let operators = operators.with_progress(|_, share| eprintln!("{:.0}%", 100.0 * share));
    /// assert_eq!(operators.size()?, 3);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    #[must_use]
    pub fn with_progress(
        self,
        observer: impl Fn(Option<&Prime>, f64) + Send + Sync + UnwindSafe + RefUnwindSafe + 'static,
    ) -> Self {
        Self { observer: Box::new(observer), ..self }
    }

    /// The number of classes.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// assert_eq!(Genus::parse("I_(9, 0)")?.hecke_operators()?.size()?, 2);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`Genus::classes`] and of its items.
    pub fn size(&self) -> Result<usize, GenError> {
        Ok(self.store(self.limit)?.len())
    }

    /// The classes. Each is unpacked when it is asked for, and `nth` skips at no cost.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let operators = Genus::parse("I_(3, 0)")?.hecke_operators()?;
    /// assert!(operators.classes()?.map(|class| class.automorphisms).eq([48]));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`size`](Self::size).
    pub fn classes(&self) -> Result<impl ExactSizeIterator<Item = Class> + Clone, GenError> {
        Ok(StoredClasses::of(self.store(self.limit)?))
    }

    /// Refuses a prime at which no row can be computed. It does not list the classes.
    ///
    /// ```
    /// use qfgen::{Genus, Prime};
    ///
    /// let operators = Genus::parse("A5")?.hecke_operators()?; // of determinant 6
    /// assert!(operators.check_prime(&Prime::two()).is_ok());
    /// assert!(operators.check_prime(&Prime::new(3)?).is_err());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] if it divides the determinant, or for 2 in an even genus half
    /// the determinant. [`GenError::Limit`] past [`limits::STREAMED_PRIME`] or
    /// [`limits::STREAMED_LINES`], or above rank 16 past [`limits::NEIGHBOUR_LINES`].
    pub fn check_prime(&self, prime: &Prime) -> Result<(), GenError> {
        self.checked_prime(prime).map(drop)
    }

    fn checked_prime(&self, prime: &Prime) -> Result<u64> {
        let (rank, determinant) = (self.genus.rank(), self.genus.determinant());
        // In odd rank an even form's determinant is even, but no isotropic line is in its radical.
        let is_halved = prime.is_two() && self.genus.is_even() && rank % 2 == 1;
        if (determinant >> u32::from(is_halved)).is_divisible(prime.value()) {
            let (prime, half) = (Abbreviated(prime.value()), if is_halved { "half " } else { "" });
            return Err(GenError::invalid(format!("{prime} divides {half}the determinant")));
        }
        let p = prime.value().to_u64().unwrap_or(u64::MAX);
        if rank > *low_rank::STREAM_RANKS.end() {
            orbits::check_lines(rank, p)?;
        } else {
            limits::check("the prime of a neighbour matrix", p, limits::STREAMED_PRIME)?;
            let lines = p.saturating_pow(rank.saturating_sub(2) as u32);
            limits::check("the number of lines of a class", lines, limits::STREAMED_LINES)?;
        }
        Ok(p)
    }

    /// Refuses a prime as [`matrix`](Self::matrix) would, without computing that. It lists the
    /// classes, unless the prime or the mass is enough to refuse.
    ///
    /// ```
    /// use qfgen::{Genus, Prime};
    ///
    /// let operators = Genus::parse("I_(3, 0) 100000007^1")?.hecke_operators()?;
    /// assert!(operators.check_matrix(&Prime::new(3)?).is_err());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`check_prime`](Self::check_prime) and [`size`](Self::size), and
    /// [`GenError::Limit`] past [`limits::NEIGHBOUR_LINES`], [`limits::SEARCH_STEPS`] or
    /// [`limits::RESULT_BYTES`], which allows 16,384 classes.
    pub fn check_matrix(&self, prime: &Prime) -> Result<(), GenError> {
        let lines = orbits::check_lines(self.genus.rank(), self.checked_prime(prime)?)?;
        // A row of counts takes 8 bytes for each class.
        let most = (limits::RESULT_BYTES / 8).isqrt();
        let size = match self.store(self.limit.min(most)) {
            Err(GenError::Limit { quantity: CLASS_COUNT, limit }) if limit == most => most + 1,
            store => store?.len() as u64,
        };
        limits::check(DENSE_CLASSES, size, most)?;
        limits::check(
            "the number of classes times the lines of each",
            size * lines,
            limits::SEARCH_STEPS,
        )
    }

    /// The whole matrix at a prime, by rows.
    ///
    /// ```
    /// use qfgen::{Genus, Prime};
    ///
    /// assert_eq!(Genus::parse("II_(8, 0)")?.hecke_operators()?.matrix(&Prime::two())?, [[135]]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`check_matrix`](Self::check_matrix).
    pub fn matrix(&self, prime: &Prime) -> Result<Vec<Vec<u64>>, GenError> {
        self.check_matrix(prime)?;
        let (entries, size) = (self.entries(prime)?, self.size()?);
        limits::check_words(size * size)?;
        let mut matrix = vec![vec![0; size]; size];
        entries.into_iter().for_each(|(i, j, count)| matrix[i][j] = count);
        Ok(matrix)
    }

    /// The entries of the matrix that are not 0, as (row, column, value), in order.
    ///
    /// ```
    /// use qfgen::{Genus, Prime};
    ///
    /// let operators = Genus::parse("I_(3, 0) 1000003^1")?.hecke_operators()?;
    /// let entries = operators.entries(&Prime::new(3)?)?;
    /// assert_eq!(entries.iter().map(|entry| entry.2).sum::<u64>(), 4 * 62_737);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`check_prime`](Self::check_prime) and [`size`](Self::size).
    pub fn entries(&self, prime: &Prime) -> Result<Vec<(usize, usize, u64)>, GenError> {
        self.operator(prime, None)?.all_rows()
    }

    /// One row of the matrix. Up to rank 16 its lines are streamed, so memory does not bound the
    /// prime.
    ///
    /// ```
    /// use qfgen::{Genus, Prime};
    ///
    /// let operators = Genus::parse("II_(3, 0) 2^1_7 389^1")?.hecke_operators()?;
    /// assert_eq!(operators.row(&Prime::new(100_003)?, 0)?.iter().sum::<u64>(), 100_004);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`entries`](Self::entries), and [`GenError::InvalidArgument`] if there is no such
    /// class.
    pub fn row(&self, prime: &Prime, class: usize) -> Result<Vec<u64>, GenError> {
        self.operator(prime, Some(class))?.long_row(class, 0.0..1.0)
    }

    fn list(&self, limit: u64) -> Result<&ClassList> {
        once(&self.list, || {
            let classes = Classes::new(&self.genus, limit)?;
            let (store, index) = classes.into_store(|share| (self.observer)(None, share))?;
            Ok(ClassList::new(self.genus.normalised()?, store, index))
        })
    }

    fn store(&self, limit: u64) -> Result<&ClassStore> {
        Ok(&self.list(limit)?.store)
    }

    /// Makes ready for all rows, or for one.
    fn operator<'a>(&'a self, prime: &'a Prime, row: Option<usize>) -> Result<Operator<'a>> {
        let (p, list) = (self.checked_prime(prime)?, self.list(self.limit)?);
        if let Some(row) = row.filter(|&row| row >= list.store.len()) {
            let last = list.store.len() - 1;
            return Err(GenError::invalid(format!(
                "there is no row {row}: the classes are numbered from 0 to {last}"
            )));
        }
        list.operator((prime, p), row.map_or(list.store.len(), |_| 1), &*self.observer)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::classes::definite::low_rank::directions;
    use crate::classes::definite::search::ClassSearch;
    use crate::lattice::canonical_gram;

    fn small_genera() -> impl Iterator<Item = Genus> {
        let sizes = (3..=9).flat_map(|rank| (1..=3000 / (rank * rank)).map(move |det| (rank, det)));
        let genera = sizes.flat_map(|(rank, det)| Genus::all((rank, 0), det).unwrap());
        genera.step_by(23).map(|genus| genus.normalised().unwrap().0)
    }

    #[test]
    fn both_paths_find_the_same_classes_and_neighbours() {
        let mut count = 0;
        for genus in small_genera() {
            let (operators, mut general) = (
                HeckeOperators::new(&genus).unwrap(),
                ClassSearch::new(genus.clone(), genus.mass().unwrap()),
            );
            let key = |x: Class| (canonical_gram(&x.form).unwrap().form, x.automorphisms);
            let keys: HashSet<_> = operators.classes().unwrap().map(key).collect();
            assert_eq!(keys.len(), operators.size().unwrap());
            assert!(
                keys.iter().all(|_| keys.contains(&key(general.next_class().unwrap()))),
                "{genus}"
            );
            let fits = |&p: &u64| directions(genus.rank(), p) * (keys.len() as u64) < 4000;
            let primes =
                [2, 3, 5, 7, 17, 131].into_iter().filter(fits).filter_map(Prime::from_word);
            for prime in primes.filter(|prime| operators.check_prime(prime).is_ok()) {
                let operator = operators.operator(&prime, None).unwrap();
                assert!(operator.words.unwrap().rows(&operator.field, 0..keys.len()).is_ok());
                let in_words = operator.all_rows().unwrap();
                assert_eq!(
                    in_words,
                    Operator { words: None, ..operator }.all_rows().unwrap(),
                    "{genus}"
                );
                count += 1;
            }
        }
        assert!(count > 300, "{count}");
    }

    #[test]
    fn the_general_path_streams_lines_that_it_cannot_mark() {
        let genus = Genus::of(&"[2 0 1; 0 2 0; 1 0 6]".parse().unwrap()).unwrap();
        let (operators, prime) =
            (HeckeOperators::new(&genus).unwrap(), Prime::new(16_411).unwrap());
        let general = Operator { words: None, ..operators.operator(&prime, Some(1)).unwrap() };
        assert_eq!(general.long_row(1, 0.0..1.0), operators.row(&prime, 1));
    }
}
