//! Gram-Schmidt data in doubles, with a proven bound on their error.
//!
//! The computed factors are exact for some G + E with |Eᵢⱼ| ≤ (n + 1)·ε·√(GᵢᵢGⱼⱼ), and every vector
//! has xᵢ² ≤ Q(x)·(G⁻¹)ᵢᵢ. So they give each norm to within a factor 1 ± (n + 1)·ε·S², where S is the
//! sum of the √(Gᵢᵢ(G⁻¹)ᵢᵢ). If that is small, G is positive definite too.
//!
//! An enumeration with a precision of ε′ finds each centre to within (n + 2)·ε′·Σ|μⱼₖxⱼ|. That moves
//! the point by at most (n + 2)·ε′·Σ|xⱼ|√Gⱼⱼ, so its error grows only as S, and singles often do.

use super::form::Form;
use super::vector::{TOO_LONG, WordRows};
use crate::arith::{Float, WideFloat};
use crate::error::Result;
use crate::interrupt;
use crate::linalg::Dense;
use crate::reduce::GramSchmidt;
use crate::support::CompactInt;

/// Past this, the data are not worth having.
const WORST_TOLERANCE: f64 = 1e-4;

/// The factorisation G = RᵀDR, with R unit upper triangular.
#[derive(Debug)]
pub(crate) struct Cholesky {
    /// The norm that counts as 1, so that huge entries stay in range.
    unit: CompactInt,
    /// The diagonal of D.
    pub(crate) norms: Vec<f64>,
    /// R by rows, to the right of the diagonal: the coefficient μⱼᵢ stands in row i.
    pub(crate) upper: Dense<f64>,
    /// A bound for the relative error of a norm that is computed from these data.
    pub(crate) tolerance: f64,
    /// The sum S.
    skew: f64,
}

fn quotient(value: &CompactInt, unit: &CompactInt) -> f64 {
    match (value, unit) {
        (CompactInt::Word(word), CompactInt::Word(1)) => *word as f64,
        _ => (value.approximately() / unit.approximately()).to_f64(),
    }
}

#[inline]
fn sub_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    if factor != 0.0 {
        target.iter_mut().zip(source).for_each(|(entry, other)| *entry -= factor * other);
    }
}

impl Cholesky {
    /// `None` unless doubles prove the form positive definite.
    pub(crate) fn of(form: &Form) -> Option<Self> {
        let n = form.rank();
        let unit = if form.is_narrow() { CompactInt::ONE } else { form.entry(0, 0) };
        unit.approximately().is_positive().then_some(())?;
        let mut upper = match form.is_narrow() {
            true => form.wrapped().map(|&entry| entry as f64),
            false => Dense::from_fn(n, n, |i, j| quotient(&form.entry(i, j), &unit)),
        };
        let diagonal: Vec<f64> = (0..n).map(|i| upper[i][i]).collect();
        let mut norms = Vec::with_capacity(n);
        for i in 0..n {
            let (row, below) = upper.with_later(i);
            interrupt::tally((n - i) * n);
            // Far from the ends of the range of doubles, so that every error is relative.
            norms.push(Some(row[i]).filter(|norm| (1e-100..1e100).contains(norm))?);
            let reciprocal = 1.0 / row[i];
            for (j, other) in (i + 1..n).zip(below) {
                let mu = row[j] * reciprocal;
                sub_multiple(&mut other[j..], mu, &row[j..]);
                row[j] = mu;
            }
        }
        let skew = skew(&diagonal, &norms, &upper);
        // The margin covers the rounding of the entries, and that of an enumeration.
        let tolerance = 4.0 * (n + 8) as f64 * f64::EPSILON * skew * skew;
        (tolerance < WORST_TOLERANCE).then_some(Self { unit, norms, upper, tolerance, skew })
    }

    /// A better basis, unless nothing was to be done, and whether it is reduced. It decides how
    /// fast a search runs, and never what it finds.
    pub(crate) fn reduction_round(&self) -> Result<(Option<WordRows>, bool)> {
        let round = self.gram_schmidt().round().ok_or(TOO_LONG)?;
        Ok((round.basis.map(WordRows::checked).transpose()?, round.is_finished))
    }

    /// In units.
    pub(crate) fn gram_schmidt(&self) -> GramSchmidt {
        GramSchmidt::from_fn(&self.norms, |i, j| self.upper[j][i])
    }

    pub(crate) fn in_units(&self, norm: WideFloat) -> f64 {
        if self.unit == CompactInt::ONE { norm } else { norm / self.unit.approximately() }.to_f64()
    }

    /// The margin for rounding must not have room for whole vectors.
    fn has_room_for(&self, margin: f64) -> bool {
        self.norms.iter().all(|&norm| 16.0 * margin < norm)
    }

    pub(crate) fn suits_doubles(&self, bound: WideFloat) -> bool {
        self.has_room_for(self.in_units(bound) * self.tolerance)
    }

    /// The tolerance of an enumeration in singles, if it makes the tree only a little larger. With a
    /// target, a centre has twice the terms, and |xⱼ| + |tⱼ| is up to three times |xⱼ − tⱼ|.
    pub(crate) fn tolerance_in_singles(&self, bound: WideFloat, has_target: bool) -> Option<f64> {
        /// This keeps all numbers far from the ends of their range, and coordinates below 2²⁰.
        const SPREAD: f64 = 4096.0;
        let (n, bound) = (self.norms.len() as f64, self.in_units(bound));
        let terms = if has_target { 6.0 * (n + 8.0) } else { n + 8.0 };
        let tolerance = terms * f64::from(f32::EPSILON) * self.skew + self.tolerance;
        let is_level =
            self.norms.iter().all(|norm| (1.0 / SPREAD..SPREAD).contains(&(norm / bound)));
        let is_close =
            self.skew < SPREAD && tolerance * n < 1.0 && self.has_room_for(bound * tolerance);
        (is_level && is_close).then_some(tolerance)
    }

    /// Whether rounding gives the exact value of each norm up to this one, at a tolerance.
    pub(crate) fn is_exact_up_to(&self, norm: &CompactInt, tolerance: f64) -> bool {
        self.unit == CompactInt::ONE && quotient(norm, &self.unit) * tolerance < 0.25
    }
}

/// The sum S of the module's description.
fn skew(diagonal: &[f64], norms: &[f64], upper: &Dense<f64>) -> f64 {
    let n = norms.len();
    let reciprocals: Vec<f64> = norms.iter().map(|norm| 1.0 / norm).collect();
    let (mut inverse, mut sum) = (Dense::filled(n, n, 0.0), 0.0);
    for i in (0..n).rev() {
        let (row, below) = inverse.with_later(i);
        interrupt::tally((n - i) * n);
        row[i] = 1.0;
        for ((j, &mu), other) in upper[i].iter().enumerate().skip(i + 1).zip(below) {
            sub_multiple(&mut row[j..], mu, &other[j..]);
        }
        let dual_norm: f64 = row[i..].iter().zip(&reciprocals[i..]).map(|(x, r)| x * x * r).sum();
        sum += (diagonal[i] * dual_norm).sqrt();
    }
    sum
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;
    use rug::Rational;

    use super::*;

    /// Ever more skew bases of one form, each with the data in doubles, for as long as there are any.
    fn towards_the_edge(rank: usize, rng: &mut ChaCha8Rng) -> Vec<(Form, WordRows, Cholesky)> {
        let entry = |i, j| {
            if i == j { 1009 + rng.random_range(0..999) } else { rng.random_range(-99..99) }.into()
        };
        let (form, mut bases) = (Form::from_fn(rank, entry), Vec::new());
        let (mut basis, mut dual) = (WordRows::identity(rank), WordRows::identity(rank));
        loop {
            let skew = form.on_basis(&basis);
            let Some(data) = Cholesky::of(&skew) else { return bases };
            bases.push((skew, dual.transposed(), data));
            let i = rng.random_range(0..rank);
            let j = (i + rng.random_range(1..rank)) % rank;
            basis.add_row(i, 1, j).unwrap();
            dual.add_row(j, -1, i).unwrap();
        }
    }

    /// The short vectors of a skew basis are those whose terms cancel most.
    #[test]
    fn the_tolerance_holds_up_to_the_edge() {
        let (mut rng, mut worst_tolerance, mut worst_share) =
            (ChaCha8Rng::seed_from_u64(1), 0.0_f64, 0.0_f64);
        for rank in (2..8).cycle().take(120) {
            for (form, short, data) in towards_the_edge(rank, &mut rng) {
                for x in short.iter() {
                    let term = |i: usize| {
                        let later = (i + 1..rank).map(|j| data.upper[i][j] * x[j] as f64);
                        data.norms[i] * (x[i] as f64 + later.sum::<f64>()).powi(2)
                    };
                    let (norm, rounded) = (form.norm(x), (0..rank).map(term).sum::<f64>());
                    let ratio = Rational::from_f64(rounded).unwrap() / norm.to_integer();
                    worst_share = worst_share.max((ratio - 1_u8).abs().to_f64() / data.tolerance);
                    assert!(
                        !data.is_exact_up_to(&norm, data.tolerance)
                            || norm == (rounded.round() as i64).into()
                    );
                }
                worst_tolerance = worst_tolerance.max(data.tolerance);
            }
        }
        assert!(worst_tolerance > 0.9 * WORST_TOLERANCE, "{worst_tolerance}");
        // The errors come near enough to the bound that one a thousand times lower would fail.
        assert!((0.001..1.0).contains(&worst_share), "{worst_share}");
    }

    /// In doubles, the second pivot of these is lost in the rounding of the entries.
    #[test]
    fn a_form_that_doubles_cannot_tell_from_a_singular_one_has_no_data() {
        for bits in 40..62 {
            for excess in [-1, 0, 1] {
                let size = (1_i64 << bits) + 1;
                let form =
                    Form::from_fn(2, |i, j| (size + if i + j == 2 { excess } else { 0 }).into());
                assert!(Cholesky::of(&form).is_none(), "{bits}");
            }
        }
    }

    #[test]
    fn rounding_is_trusted_only_while_the_error_is_below_a_half() {
        let data = Cholesky::of(&Form::from_fn(2, |i, j| [2, 1, 3][i + j].into())).unwrap();
        let trusted = |error: f64| {
            data.is_exact_up_to(&((error / data.tolerance) as i64).into(), data.tolerance)
        };
        assert!(trusted(0.24) && !trusted(0.5));
    }
}
