//! Discriminant forms from their values on generators, and their comparison.

use std::collections::BTreeSet;
use std::str::FromStr;

use rug::{Integer, Rational};

use super::part::{PrimaryPart, jordan_pieces};
use crate::arith::{Factoring, Prime, bits, product};
use crate::error::{Abbreviated, GenError, Result};
use crate::gram::GramMatrix;
use crate::limits;
use crate::symbol::{Constituent, DiscriminantForm, LocalSymbol};
use crate::text::discriminant::{self, WrittenForm};

impl DiscriminantForm {
    /// The finite quadratic form with the norms of its generators, mod 2, on the diagonal of a
    /// symmetric matrix, and their products, mod 1, off it.
    ///
    /// The generators may be redundant: a combination that is orthogonal to all of them is 0. The
    /// result has generators of its own. No rows give the trivial form.
    ///
    /// ```
    /// use qfgen::Genus;
    /// use qfgen::rug::Rational;
    /// use qfgen::symbol::DiscriminantForm;
    ///
    /// // The inverse of a Gram matrix of A₂.
    /// let rows = [[2, 1], [1, 2]].map(|row| row.map(|thirds| Rational::from((thirds, 3))));
    /// let form = DiscriminantForm::from_rows(rows)?;
    /// assert_eq!(form.invariants(), [3]);
    /// assert!(form.is_isomorphic(&Genus::parse("II_(2, 0) 3^-1")?.discriminant_form())?);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::NotSquare`] or [`GenError::NotSymmetric`]; [`GenError::InvalidArgument`] if a
    /// combination that is 0 has an odd norm; [`GenError::Unfactored`] for a denominator that needs
    /// [`from_rows_with_primes`](Self::from_rows_with_primes); or [`GenError::Limit`].
    pub fn from_rows<T: Into<Rational>>(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = T>>,
    ) -> Result<Self> {
        Self::from_rows_with_primes(rows, &[])
    }

    /// [`from_rows`](Self::from_rows), trying known primes of the denominators first.
    ///
    /// ```
    /// use qfgen::rug::Rational;
    /// use qfgen::symbol::DiscriminantForm;
    /// use qfgen::Prime;
    ///
    /// let norm = Rational::from((2, 65_537));
    /// let form = DiscriminantForm::from_rows_with_primes([[norm]], &[Prime::new(65_537)?])?;
    /// assert_eq!(form.invariants(), [65_537]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`from_rows`](Self::from_rows).
    pub fn from_rows_with_primes<T: Into<Rational>>(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = T>>,
        known: &[Prime],
    ) -> Result<Self> {
        let rows = symmetric_rows(rows)?;
        if rows.is_empty() {
            return Ok(Self::of_locals(Vec::new(), true));
        }
        let (denominator, primes) = common_denominator(&rows, known)?;
        limits::check_result_size(rows.len() * rows.len(), bits(&denominator))?;
        let numerators = GramMatrix::from_fn(rows.len(), |i, j| {
            let entry = &rows[i][j];
            Integer::from(denominator.div_exact_ref(entry.denom())) * entry.numer()
        });
        let locals = primes.into_iter().map(|prime| primary_part(&numerators, &denominator, prime));
        let locals = locals.filter_map(Result::transpose).collect::<Result<_>>()?;
        Ok(Self::of_locals(locals, true))
    }

    /// Reads the matrix for [`from_rows`](Self::from_rows), with entries such as `-2/3`, in any of
    /// the layouts that [`GramMatrix::parse`] knows, or as Sage or Oscar prints a finite quadratic
    /// module. The text `0` gives the trivial form. It also reads Conway and Sloane's symbol.
    ///
    /// ```
    /// use qfgen::symbol::DiscriminantForm;
    ///
    /// let form = DiscriminantForm::parse("[[1, 1/2], [1/2, 1]]")?;
    /// assert_eq!(form.signature_mod_8()?, 4);
    /// assert!(form.is_isomorphic(&DiscriminantForm::parse("2_II^{-2}")?)?);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Syntax`], and those of [`from_rows`](Self::from_rows).
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_with_primes(text, &[])
    }

    /// [`parse`](Self::parse), trying known primes of the denominators first.
    ///
    /// ```
    /// use qfgen::symbol::DiscriminantForm;
    /// use qfgen::Prime;
    ///
    /// let form = DiscriminantForm::parse_with_primes("[[2/65537]]", &[Prime::new(65_537)?])?;
    /// assert_eq!(form.invariants(), [65_537]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`parse`](Self::parse).
    pub fn parse_with_primes(text: &str, known: &[Prime]) -> Result<Self> {
        let (rows, order) = match discriminant::read(text)? {
            WrittenForm::Symbol(locals) => return Ok(Self::of_locals(locals, true)),
            WrittenForm::Products(rows, order) => (rows, order),
        };
        let form = Self::from_rows_with_primes(rows, known)?;
        if order.is_some_and(|order| order != product(form.invariants().to_vec())) {
            return Err(GenError::invalid("the matrix is not that of a form on the stated group"));
        }
        Ok(form)
    }

    /// Whether an isomorphism of the groups takes one quadratic form to the other.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// // A₂ and E₆ are each other's complements in E₈, so their forms differ by a sign.
    /// let a2 = Genus::of(&"A2".parse()?)?.discriminant_form();
    /// let e6 = Genus::of(&"E6".parse()?)?.discriminant_form();
    /// assert!(!a2.is_isomorphic(&e6)? && a2.is_isomorphic(&-e6)?);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] for the form of an odd genus.
    pub fn is_isomorphic(&self, other: &Self) -> Result<bool> {
        self.check_even().and(other.check_even())?;
        Ok(self.primes_with(other).into_iter().all(|prime| {
            PrimaryPart::new(prime, self.constituents_at(prime))
                == PrimaryPart::new(prime, other.constituents_at(prime))
        }))
    }
}

impl FromStr for DiscriminantForm {
    type Err = GenError;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

/// The rows, if they are square and symmetric mod 1.
fn symmetric_rows<T: Into<Rational>>(
    given: impl IntoIterator<Item = impl IntoIterator<Item = T>>,
) -> Result<Vec<Vec<Rational>>> {
    let mut rows: Vec<Vec<Rational>> = Vec::new();
    for row in given {
        let row: Vec<_> = row.into_iter().take(limits::RANK + 1).map(Into::into).collect();
        limits::check_rank(row.len().max(rows.len() + 1))?;
        rows.push(row);
    }
    if let Some(i) = rows.iter().position(|row| row.len() != rows.len()) {
        return Err(GenError::NotSquare { rows: rows.len(), row: i + 1, length: rows[i].len() });
    }
    let mut places = (0..rows.len()).flat_map(|i| (i + 1..rows.len()).map(move |j| (i, j)));
    let agree = |a: &Rational, b: &Rational| {
        a.denom() == b.denom() && a.numer().is_congruent(b.numer(), a.denom())
    };
    match places.find(|&(i, j)| !agree(&rows[i][j], &rows[j][i])) {
        Some((i, j)) => Err(GenError::NotSymmetric { row: i + 1, column: j + 1 }),
        None => Ok(rows),
    }
}

/// The least common denominator, and its primes with 2.
fn common_denominator(
    rows: &[Vec<Rational>],
    known: &[Prime],
) -> Result<(Integer, BTreeSet<Prime>)> {
    let denominators: BTreeSet<_> = rows.iter().flatten().map(Rational::denom).collect();
    let mut common = Integer::from(1);
    for &denominator in &denominators {
        limits::check_level_bits(bits(denominator))?;
        common.lcm_mut(denominator);
        limits::check_level_bits(bits(&common))?;
    }
    let mut factoring = Factoring::new(&common, known);
    factoring.separate(denominators);
    let primes = factoring.finish()?.into_iter().map(|(prime, _)| prime);
    Ok((common, primes.chain([Prime::two()]).collect()))
}

/// A p-adic lattice that has the form `numerators / denominator` at p, unless that is trivial.
///
/// In a Jordan splitting of the fractions, the integral blocks are the relations between the
/// generators. Each other block is the inverse of a block of the lattice, and a unimodular form has
/// the symbol of its inverse.
fn primary_part(
    numerators: &GramMatrix,
    denominator: &Integer,
    prime: Prime,
) -> Result<Option<LocalSymbol>> {
    let (unit, level) = prime.split(denominator);
    let mut pieces = jordan_pieces(numerators, &prime, level);
    if pieces.iter().any(|piece| piece.exponent == level && piece.is_odd()) {
        return Err(odd_relation(numerators, denominator));
    }
    pieces.retain(|piece| piece.exponent < level);
    if pieces.is_empty() {
        return Ok(None);
    }
    let inverse = |piece: Constituent| Constituent { exponent: level - piece.exponent, ..piece };
    let multiple =
        LocalSymbol::from_pieces(prime.clone(), pieces.into_iter().map(inverse).collect())?;
    LocalSymbol::new(prime, multiple.times_unit(&unit)).map(Some)
}

fn odd_relation(numerators: &GramMatrix, denominator: &Integer) -> GenError {
    let mut cause = String::from(
        "this is not the discriminant form of an even lattice: a combination of the generators is \
         orthogonal to all of them, but has norm 1 mod 2",
    );
    // The usual slip is to give the norms mod 1.
    let culprit = (0..numerators.rank()).find_map(|i| {
        let order = denominator / numerators.row(i).fold(denominator.clone(), Integer::gcd);
        let norm = Integer::from(order.square_ref()) * &numerators[(i, i)] / denominator;
        norm.is_odd().then_some((i + 1, order))
    });
    if let Some((row, order)) = culprit {
        let order = Abbreviated(&order);
        cause +=
            &format!(" ({order} times generator {row}; the diagonal is read mod 2, not mod 1)");
    }
    GenError::invalid(cause)
}
