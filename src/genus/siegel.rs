//! What Siegel's formulas say about a genus.

use rug::{Integer, Rational};

use crate::arith::Prime;
use crate::error::GenError;
use crate::siegel;
use crate::symbol::Genus;

impl Genus {
    /// The sum of 1/|Aut| over the classes of a definite genus.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// assert_eq!(Genus::parse("II_(8, 0)")?.mass()?.to_string(), "1/696729600");
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Indefinite`], or [`GenError::Limit`] past
    /// [`MASS_WORK`](crate::limits::MASS_WORK),
    /// [`CLASS_NUMBER_RADICAND`](crate::limits::CLASS_NUMBER_RADICAND) or
    /// [`MASS_BITS`](crate::limits::MASS_BITS).
    pub fn mass(&self) -> Result<Rational, GenError> {
        siegel::mass(self)
    }

    /// The density of a number m at a prime p, in any signature: the limit of p^(−k(n − 1)) times
    /// the number of x mod pᵏ with Q(x) ≡ m mod pᵏ, where n is the rank.
    ///
    /// For m ≠ 0, it is positive exactly when the forms represent m over the p-adic integers.
    ///
    /// ```
    /// use qfgen::{Genus, Prime};
    ///
    /// let three_squares = Genus::parse("I_(3, 0)")?;
    /// assert_eq!(three_squares.local_density(&Prime::two(), 1)?.to_string(), "3/2");
    /// assert_eq!(three_squares.local_density(&Prime::two(), 28)?, 0);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] for 0 in rank 1 or 2, where there is no limit, or
    /// [`GenError::Limit`] past [`MASS_BITS`](crate::limits::MASS_BITS) or
    /// [`MODULUS_BITS`](crate::limits::MODULUS_BITS).
    pub fn local_density(
        &self,
        prime: &Prime,
        number: impl Into<Integer>,
    ) -> Result<Rational, GenError> {
        siegel::local_density(&self.local_symbol(prime), &number.into())
    }

    /// Siegel's average theta series of a definite genus: for each m below `terms`, the mean number
    /// of vectors with |Q(x)| = m, where a class has weight 1/|Aut|.
    ///
    /// The last norm is `terms − 1`. [`theta_series`](crate::lattice::theta_series) takes the last
    /// norm instead, and so gives one term more for the same argument.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let series = Genus::parse("II_(24, 0)")?.average_theta_series(3)?;
    /// assert_eq!(series.iter().map(|c| c.to_string()).collect::<Vec<_>>(), ["1", "0", "65520/691"]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`mass`](Self::mass), and [`GenError::Limit`] past
    /// [`THETA_TERMS`](crate::limits::THETA_TERMS), [`THETA_WORK`](crate::limits::THETA_WORK) or
    /// [`RESULT_BYTES`](crate::limits::RESULT_BYTES). In odd rank the limits on an L-value apply to
    /// the determinant times each norm.
    #[doc(alias = "siegel_product", alias = "eisenstein_series")]
    pub fn average_theta_series(&self, terms: usize) -> Result<Vec<Rational>, GenError> {
        siegel::theta_series(self, terms)
    }

    /// One coefficient of the [average theta series](Self::average_theta_series), without those
    /// before it.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// // Jacobi: a prime p is a sum of four squares in 8(p + 1) ways.
    /// let ways = Genus::parse("I_(4, 0)")?.average_theta_coefficient(1_000_000_007)?;
    /// assert_eq!(ways, 8_000_000_064_u64);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of the series, [`GenError::InvalidArgument`] for a negative norm, and
    /// [`GenError::Unfactored`] if the norm is too hard to factor.
    pub fn average_theta_coefficient(
        &self,
        norm: impl Into<Integer>,
    ) -> Result<Rational, GenError> {
        self.average_theta_coefficient_with_primes(norm, &[])
    }

    /// [`average_theta_coefficient`](Self::average_theta_coefficient), given some prime factors of
    /// the norm.
    ///
    /// ```
    /// use qfgen::{Genus, Prime};
    ///
    /// // Jacobi: a prime p is a sum of four squares in 8(p + 1) ways.
    /// let (genus, known) = (Genus::parse("I_(4, 0)")?, [Prime::new(65_537)?]);
    /// assert_eq!(genus.average_theta_coefficient_with_primes(65_537, &known)?, 8 * 65_538);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`average_theta_coefficient`](Self::average_theta_coefficient).
    pub fn average_theta_coefficient_with_primes(
        &self,
        norm: impl Into<Integer>,
        known: &[Prime],
    ) -> Result<Rational, GenError> {
        siegel::theta_coefficient(self, &norm.into(), known)
    }

    /// The largest m such that the mean number of vectors with 0 < |Q(x)| < m is below 2.
    ///
    /// Vectors come in pairs, so some class of the genus has none: its minimum is at least m. The
    /// answer is exact, and from rank 4 it seldom needs an L-value.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// // Some even unimodular lattice of rank 128 has a minimum of 8 or more.
    /// assert_eq!(Genus::parse("II_(128, 0)")?.minimum_bound()?, 8);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`mass`](Self::mass), and [`GenError::Limit`] past
    /// [`MINIMUM_NORM`](crate::limits::MINIMUM_NORM) or
    /// [`MINIMUM_WORK`](crate::limits::MINIMUM_WORK), which keep the call under a second or so.
    pub fn minimum_bound(&self) -> Result<Integer, GenError> {
        siegel::minimum_bound(self)
    }
}
