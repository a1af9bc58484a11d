//! Primitive embeddings of one form into another.
//!
//! The symbols say which genera the complement can have. For each, a form in it is glued to the first
//! form, and the result is carried to the second by an isometry. Where that could miss the class of
//! the second form, its vectors are searched instead.

mod definite;

use rand::distr::Distribution;
use rug::Integer;

use super::answer::Solution;
use super::equation::{each_primitive_solution, primitive_solution, solve_primitively};
use super::isometry::{images, isometry};
use super::tools::{briefly, budget};
use crate::arith::Prime;
use crate::embed::{Sublattice, complements_in, glue_in_genus};
use crate::error::{GenError, Result};
use crate::generate::SplitForm;
use crate::gram::GramMatrix;
use crate::limits;
use crate::linalg::{Dense, Matrix};
use crate::recognise::genus_of;
use crate::sample::{Sampler, balanced, seeded};
use crate::support::Budget;
use crate::symbol::Genus;

const FAILED: GenError = GenError::Failed { task: "an embedding" };

/// The steps for solving an equation, where the first form has rank 1.
const SOLVING_STEPS: u64 = 1 << 26;

/// A primitive embedding into a form G, with its orthogonal complement.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Embedding {
    /// The matrix E for which EᵀGE is the form that is embedded.
    pub matrix: Matrix,
    /// A basis of the complement, as columns. There are none if the two ranks are equal.
    pub complement_basis: Matrix,
    /// The products of those vectors. `GramMatrix::try_from` makes a form of them, if there are any.
    pub complement_gram: Matrix,
}

/// Primitive embeddings of `form` into `ambient`, one for each genus of complements that there is.
/// The list is empty if there is no embedding.
///
/// The target is that one lattice, where [`Genus::complements_in`] takes all of its genus.
///
/// ```
/// use qfgen::{GramMatrix, witness};
///
/// let (form, k3) = (GramMatrix::parse("[4 3; 3 -2]")?, GramMatrix::parse("U^3 + E8(-1)^2")?);
/// let found = witness::embeddings(&form, &k3, &[])?;
/// assert_eq!(k3.transformed(&found[0].matrix)?, form);
/// assert_eq!(found[0].complement_gram.shape(), (20, 20));
///
/// // The genus of E8 + E8 has room for D9, but this lattice has not.
/// assert!(witness::embeddings(&"D9".parse()?, &"E8 + E8".parse()?, &[])?.is_empty());
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`Genus::of`], [`Genus::complements_in`] and [`isometry`]. It is [`GenError::Limit`] too
/// if a genus of complements is neither found nor ruled out. That can happen in a definite target
/// with too many short vectors, and for a complement of rank 1 or 2 in a genus of several classes.
pub fn embeddings(
    form: &GramMatrix,
    ambient: &GramMatrix,
    primes: &[Prime],
) -> Result<Vec<Embedding>> {
    form.check_regular()?;
    ambient.check_regular()?;
    if form.rank() >= ambient.rank() {
        let whole = |matrix| Embedding {
            matrix,
            complement_basis: Matrix::from_columns(Dense::new(ambient.rank())),
            complement_gram: Matrix::identity(0),
        };
        return Ok(isometry(ambient, form, primes)?.map(whole).into_iter().collect());
    }
    let mut search = Complements::of(form, ambient, primes)?;
    if !search.is_complete() {
        search.run(&mut budget())?;
    }
    search.into_checked()
}

/// The genera of complements that the symbols allow, each with an embedding once one is found.
struct Complements<'a> {
    form: &'a GramMatrix,
    ambient: &'a GramMatrix,
    genus: Genus,
    primes: Vec<Prime>,
    found: Vec<(Genus, Option<Embedding>)>,
}

impl<'a> Complements<'a> {
    fn of(form: &'a GramMatrix, ambient: &'a GramMatrix, known: &[Prime]) -> Result<Self> {
        let (own, genus) = (genus_of(form, known)?, genus_of(ambient, known)?);
        let locals = own.local_symbols().iter().chain(genus.local_symbols());
        let primes = locals.map(|local| local.prime().clone()).collect();
        let found = complements_in(&own, &genus)?.into_iter().map(|genus| (genus, None)).collect();
        Ok(Self { form, ambient, genus, primes, found })
    }

    fn run(&mut self, budget: &mut Budget) -> Result<()> {
        let (form, ambient) = (self.form, self.ambient);
        if ambient.rank() == 2 {
            return self.among_solutions(budget);
        }
        // A solution is smaller than what gluing gives. If it is too hard, gluing may still do.
        if form.rank() == 1
            && let Ok(Some(solution)) = briefly(SOLVING_STEPS, |budget| {
                primitive_solution(ambient, &form[(0, 0)], &self.primes, budget)
            })
        {
            let Solution::Found(x) = solution else { return Ok(()) };
            if self.offer(Matrix::from_columns(Dense::collect(ambient.rank(), [x])))? {
                return Ok(());
            }
        }
        if !self.genus.signature().is_definite() {
            self.by_gluing(budget)?;
            return self.rule_out_the_rest();
        } else if definite::has_many_candidates(form, ambient)? {
            self.by_gluing(budget)?;
        }
        if self.is_complete() {
            return Ok(());
        }
        definite::each_embedding(form, ambient, budget, &mut |matrix| self.offer(matrix))
    }

    fn is_complete(&self) -> bool {
        self.found.iter().all(|(_, embedding)| embedding.is_some())
    }

    /// Keeps a primitive embedding if its complement is in a new genus, and says whether that was
    /// the last.
    fn offer(&mut self, matrix: Matrix) -> Result<bool> {
        let complement = Sublattice::new(self.ambient, &matrix)?.complement()?;
        let genus = genus_of(&complement.gram().clone().try_into()?, &self.primes)?;
        let (_, place) = self.found.iter_mut().find(|(own, _)| *own == genus).ok_or(FAILED)?;
        place.get_or_insert_with(|| Embedding {
            matrix,
            complement_basis: complement.basis().clone(),
            complement_gram: complement.gram().clone(),
        });
        Ok(self.is_complete())
    }

    /// In rank 2, the divisibility of a vector gives its complement.
    fn among_solutions(&mut self, budget: &mut Budget) -> Result<()> {
        let (ambient, value, primes) = (self.ambient, &self.form[(0, 0)], self.primes.clone());
        let mut outcome = Ok(false);
        each_primitive_solution(ambient, value, &primes, budget, &mut |x| {
            outcome = self.offer(Matrix::from_columns(Dense::collect(2, [x])));
            outcome != Ok(false)
        })?;
        outcome.map(drop)
    }

    /// Draws complements and glue, until the result is in the class of the target.
    fn by_gluing(&mut self, budget: &mut Budget) -> Result<()> {
        let (rng, rank, split) = (&mut seeded(0), self.ambient.rank(), self.form.rank());
        let draws = self.genus.spinor_genera().improper * limits::EMBEDDING_DRAWS;
        for (genus, place) in self.found.iter_mut().filter(|(_, place)| place.is_none()) {
            for draw in (0_u64..).take_while(|draw| draws > *draw) {
                budget.spend(1024 * (rank as u64).pow(3))?;
                let complement = match draw {
                    0 => SplitForm::of(genus)?.with_core(balanced)?.to_form(),
                    _ => Sampler::new(genus)?.sample(rng)?,
                };
                let glued =
                    glue_in_genus([self.form, &complement], &self.genus, &self.primes, rng)?;
                let mut both = glued.first.into_columns();
                glued.second.columns().iter().for_each(|vector| both.push(vector.iter().cloned()));
                let both = Matrix::from_columns(both);
                if let Some(both) = images(self.ambient, &glued.gram, &both, &self.primes, budget)?
                {
                    let mut both = both.into_columns();
                    let [matrix, complement_basis] = [0..split, split..rank]
                        .map(|part| Matrix::from_columns(both.take(part, 0..rank)));
                    *place = Some(Embedding {
                        matrix,
                        complement_basis,
                        complement_gram: Matrix::from(&complement),
                    });
                    break;
                }
            }
        }
        Ok(())
    }

    /// In an indefinite target, a genus that gluing has not found needs a proof that it is absent.
    fn rule_out_the_rest(&self) -> Result<()> {
        let is_missed = |value: &Integer| {
            Ok::<_, GenError>(
                solve_primitively(self.ambient, value, &self.primes)?.vector().is_none(),
            )
        };
        for (genus, _) in self.found.iter().filter(|(_, embedding)| embedding.is_none()) {
            if !(self.form.rank() == 1 && is_missed(&self.form[(0, 0)])?
                || genus.rank() == 1 && is_missed(&genus.determinant())?)
            {
                let quantity = "the number of lattices that are glued for one embedding";
                return Err(GenError::Limit { quantity, limit: limits::EMBEDDING_DRAWS });
            }
        }
        Ok(())
    }

    fn into_checked(self) -> Result<Vec<Embedding>> {
        let found = Vec::from_iter(self.found.into_iter().filter_map(|(_, embedding)| embedding));
        for Embedding { matrix, complement_basis, complement_gram } in &found {
            let complement = GramMatrix::try_from(complement_gram.clone())?;
            let mut both = matrix.columns().clone();
            complement_basis.columns().iter().for_each(|vector| both.push(vector.iter().cloned()));
            let sum = GramMatrix::orthogonal_sum([self.form, &complement].into_iter());
            if self.ambient.on_basis(&both) != sum
                || !is_primitive(matrix)?
                || !is_primitive(complement_basis)?
            {
                return Err(FAILED);
            }
        }
        Ok(found)
    }
}

fn is_primitive(vectors: &Matrix) -> Result<bool> {
    Ok(vectors.elementary_divisors()?.iter().all(|divisor| *divisor == 1))
}
