//! The discrete Gaussian of a positive definite form, in which x has weight exp(−πQ(x)/s²).
//!
//! Klein's method draws one coordinate after another, each about its centre. That is biased by
//! the total weights of the lines that it meets, which one more rejection removes.

use std::f64::consts::PI;

use rand::{Rng, RngExt};
use rug::{Integer, Rational};

use crate::arith::{Float, WideFloat, bits};
use crate::error::{GenError, Result};
use crate::gram::{Elimination, GramMatrix};
use crate::interrupt;
use crate::linalg::{Accumulator, PackedVector, dot};
use crate::sample::seed::random_bits;

/// The weight beyond this many widths from the centre is below 2⁻⁷².
const TAIL: f64 = 4.0;

/// Each rejection keeps at least one try in 32, so this many fail only with a broken generator.
const TRIES: usize = 1 << 12;

/// The bits after the point in a coefficient. With coordinates of up to `SHORT` bits, a centre is
/// then off by less than 2⁻⁶⁴. Longer ones take the exact coefficients, which are far longer.
const POINT: u32 = 132;
const SHORT: u64 = 56;

pub(super) struct DiscreteGaussian {
    pub(super) form: GramMatrix,
    elimination: Elimination,
    /// For each j, the μᵢⱼ in fixed point, from the last i down.
    coefficients: Vec<PackedVector>,
}

impl DiscreteGaussian {
    /// It is `None` unless the form is positive definite.
    pub(super) fn new(form: GramMatrix) -> Result<Option<Self>> {
        let elimination = Elimination::of(&form)?;
        let is_positive = (1..=form.rank()).all(|size| elimination.minor(size).is_positive());
        if !is_positive || !elimination.shears.is_empty() {
            return Ok(None);
        }
        let column = |j: usize| {
            let fixed =
                |i| Integer::from(&elimination.lambda[(i, j)] << POINT) / elimination.minor(j + 1);
            interrupt::tally_big(form.rank() - j, elimination.minor(j + 1));
            PackedVector::of(&(j + 1..form.rank()).rev().map(fixed).collect::<Vec<_>>())
        };
        let coefficients = (0..form.rank()).map(column).collect();
        Ok(Some(Self { form, elimination, coefficients }))
    }

    pub(super) fn determinant(&self) -> &Integer {
        self.elimination.minor(self.form.rank())
    }

    /// Rounded up to thousandths.
    pub(super) fn least_width(&self) -> Rational {
        let (rank, minor) = (self.form.rank(), |size| self.elimination.minor(size));
        let factor = ((2 * rank + 4) as f64).ln() / PI * 1e6;
        let factor = Integer::from((factor * 4096.0).ceil() as u64);
        let square = |j| Integer::from(minor(j + 1) * &factor) / minor(j) / 4096_u32;
        let largest: Integer = (0..rank).map(square).max().unwrap_or_default();
        (largest.sqrt() + 1_u8, 1000).into()
    }

    /// The width in units of each Gram-Schmidt length.
    pub(super) fn lines(&self, width: &Rational) -> Vec<Line> {
        let minor = |size| WideFloat::of(self.elimination.minor(size));
        let width = WideFloat::of(width.numer()) / WideFloat::of(width.denom());
        (0..self.form.rank()).map(|j| Line::new(width * (minor(j) / minor(j + 1)).sqrt())).collect()
    }

    pub(super) fn draw<R: Rng + ?Sized>(
        &self,
        lines: &[Line],
        rng: &mut R,
    ) -> Result<Vec<Integer>> {
        let (rank, mut accumulator) = (self.form.rank(), Accumulator::default());
        let mut x = vec![Integer::new(); rank];
        for _ in 0..TRIES {
            let (mut chance, mut drawn, mut is_short) = (1.0, PackedVector::default(), true);
            for (j, line) in lines.iter().enumerate().rev() {
                let (whole, fraction) = match is_short {
                    true => split_at_point(accumulator.dot(&self.coefficients[j], &drawn)),
                    false => self.exact_offset(j, &x),
                };
                x[j] = line.draw(fraction, rng)? - whole;
                chance *= line.weight(fraction) / line.weight(0.0);
                is_short &= bits(&x[j]) <= SHORT;
                drawn.push(&x[j], rank);
            }
            if rng.random::<f64>() < chance {
                return Ok(x);
            }
        }
        Err(BROKEN)
    }

    /// The whole part and the fraction of Σ μᵢⱼxᵢ over the i after j.
    fn exact_offset(&self, j: usize, x: &[Integer]) -> (Integer, f64) {
        let (minor, lambda) = (self.elimination.minor(j + 1), &self.elimination.lambda);
        interrupt::tally_big(x.len() - j, minor);
        let offset = dot(&x[j + 1..], (j + 1..x.len()).map(|i| &lambda[(i, j)]));
        let (whole, rest) = offset.div_rem_floor(minor.clone());
        (whole, (WideFloat::of(&rest) / WideFloat::of(minor)).to_f64())
    }
}

fn split_at_point(number: &Integer) -> (Integer, f64) {
    let leading = Integer::from(number >> (POINT - 64));
    let fraction = leading.to_u64_wrapping() as f64 / 2_f64.powi(64);
    (leading >> 64_u32, fraction)
}

const BROKEN: GenError = GenError::Failed { task: "drawing from a discrete Gaussian" };

/// The Gaussian on Z + c, for one width of at least 3/4.
pub(super) struct Line {
    width: WideFloat,
    /// Its integers lie within 2 to this power.
    reach: u64,
    /// The first terms of its Fourier series, while they matter.
    waves: Vec<f64>,
}

impl Line {
    fn new(width: WideFloat) -> Self {
        let (word, shift) =
            (width * WideFloat::from_f64(TAIL) + WideFloat::from_f64(2.0)).to_word_and_shift();
        let wave = |k: i32| (-PI * (width.clamped() * f64::from(k)).powi(2)).exp();
        let waves = (1..).map(wave).take_while(|&wave| wave > 1e-18).collect();
        Self { width, reach: bits(&word.into()) + shift as u64, waves }
    }

    /// The total weight of Z + c, up to a factor that does not depend on c (Poisson).
    fn weight(&self, c: f64) -> f64 {
        let term = |(wave, k): (&f64, i32)| 2.0 * wave * (2.0 * PI * f64::from(k) * c).cos();
        1.0 + self.waves.iter().zip(1..).map(term).sum::<f64>()
    }

    /// An integer k, with the weight of k + c.
    fn draw<R: Rng + ?Sized>(&self, c: f64, rng: &mut R) -> Result<Integer> {
        for _ in 0..TRIES {
            let size = random_bits(self.reach, rng);
            let k = if rng.random() { size } else { -size - 1_u8 };
            let distance = ((WideFloat::of(&k) + WideFloat::from_f64(c)) / self.width).to_f64();
            if distance.abs() < TAIL && rng.random::<f64>() < (-PI * distance * distance).exp() {
                return Ok(k);
            }
        }
        Err(BROKEN)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::seeded;

    #[test]
    fn centres_in_fixed_point_are_the_exact_ones() {
        let rng = &mut seeded(1);
        let form = GramMatrix::from_fn(12, |i, j| if i == j { 40 + i } else { i * j % 4 }.into());
        let gaussian = DiscreteGaussian::new(form.rebase(20, rng).unwrap().0).unwrap().unwrap();
        let x: Vec<_> = (0..12).map(|_| Integer::from(rng.random::<i64>() >> 8)).collect();
        for (j, column) in gaussian.coefficients.iter().enumerate() {
            let later = PackedVector::of(x[j + 1..].iter().rev());
            let (whole, fraction) = split_at_point(Accumulator::default().dot(column, &later));
            let (exact_whole, exact_fraction) = gaussian.exact_offset(j, &x);
            assert!(((whole - exact_whole).to_f64() + fraction - exact_fraction).abs() < 1e-15);
        }
    }
}
