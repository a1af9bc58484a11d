//! Other bases of one form.

mod elementary;
mod flag;
mod gaussian;

use rand::Rng;
use rug::{Integer, Rational};

use self::gaussian::DiscreteGaussian;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::linalg::Matrix;
use crate::{limits, reduce};

impl GramMatrix {
    /// The form on a random other basis, and the U of determinant ±1 for which that is UᵀGU.
    ///
    /// The entries of U have at most `bits` bits, and most of them nearly so many. U is a product of
    /// elementary steps, which may still show the first basis: see
    /// [`rebase_gaussian`](Self::rebase_gaussian).
    ///
    /// ```
    /// let form: qfgen::GramMatrix = "U + A2".parse()?;
    /// let (other, transform) = form.rebase(20, &mut qfgen::seeded(1))?;
    /// assert_eq!(form.transformed(&transform)?, other);
    /// assert!(other != form && other.determinant() == -3);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] for 0 bits, or [`GenError::Limit`] past
    /// [`limits::MODULUS_BITS`], [`limits::RESULT_BYTES`] or [`limits::MATRIX_WORK`].
    pub fn rebase<R: Rng + ?Sized>(&self, bits: u64, rng: &mut R) -> Result<(Self, Matrix)> {
        check_basis_bits(self.rank(), self.entry_bits(), bits)?;
        let transform = Matrix::from_columns(elementary::draw(self.rank(), bits, rng));
        Ok((self.transformed(&transform)?, transform))
    }

    /// A definite form on a random basis whose distribution depends only on the class and the
    /// `width` s, and the U for which that is UᵀGU.
    ///
    /// This is Algorithm 1 of Ducas and van Woerden, *On the lattice isomorphism problem, quadratic
    /// forms, remarkable lattices, and cryptography*. Vectors x are drawn with weight
    /// exp(−π|Q(x)|/s²) until they have full rank. The basis is the one in which they are in Hermite
    /// form.
    ///
    /// From the [least width](Self::least_gaussian_width) on, the method is proved exact over the
    /// real numbers (Brakerski, Langlois, Peikert, Regev and Stehlé). We round each chance to a
    /// double, and take time that depends on the input. This is no audited cryptographic code.
    ///
    /// ```
    /// let form: qfgen::GramMatrix = "E8".parse()?;
    /// let (hidden, transform) = form.rebase_gaussian(10, &mut qfgen::seeded(1))?;
    /// assert_eq!(form.transformed(&transform)?, hidden);
    /// assert!(form.rebase_gaussian(1, &mut qfgen::seeded(1)).is_err());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Indefinite`] or [`GenError::Singular`]; [`GenError::InvalidArgument`], with the
    /// least width, for a smaller one; or the limits of [`rebase`](Self::rebase).
    pub fn rebase_gaussian<R: Rng + ?Sized>(
        &self,
        width: impl Into<Rational>,
        rng: &mut R,
    ) -> Result<(Self, Matrix)> {
        let width = width.into();
        let size = crate::arith::bits(width.numer()).max(crate::arith::bits(width.denom()));
        check_basis_bits(self.rank(), self.entry_bits(), size.max(1))?;
        flag::check_work(self.rank(), size)?;
        let (gaussian, reduction) = self.gaussian_for(Some(&width))?;
        let least = gaussian.least_width();
        if width < least {
            let (whole, part) = (least * 1000_u32).into_numer_denom().0.div_rem(1000.into());
            let cause = format!("the width must be at least {whole}.{part:03} for this form");
            return Err(GenError::invalid(cause));
        }
        let basis = Matrix::from_columns(flag::draw_basis(&gaussian, &width, rng)?);
        let transform = reduction.map_or_else(|| basis.clone(), |first| first.times(&basis));
        Ok((self.transformed(&transform)?, transform))
    }

    /// The least width that [`rebase_gaussian`](Self::rebase_gaussian) takes for this matrix, in
    /// thousandths: √(ln(2n + 4)/π) times the largest Gram-Schmidt length after LLL.
    ///
    /// To compare two bases of a class, use one width that is enough for both.
    ///
    /// ```
    /// let cube: qfgen::GramMatrix = "<1, 1, 1>".parse()?;
    /// assert_eq!(cube.least_gaussian_width()?.to_string(), "857/1000");
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Indefinite`], [`GenError::Singular`], or [`GenError::Limit`].
    pub fn least_gaussian_width(&self) -> Result<Rational> {
        flag::check_work(self.rank(), 0)?;
        Ok(self.gaussian_for(None)?.0.least_width())
    }

    /// The Gaussian on the given basis if that serves the width, and else on a reduced one. The
    /// reduction is by far the dearer part at a high rank.
    fn gaussian_for(&self, width: Option<&Rational>) -> Result<(DiscreteGaussian, Option<Matrix>)> {
        let positive = if self[(0, 0)] < Integer::ZERO { -self.clone() } else { self.clone() };
        let Some(given) = DiscreteGaussian::new(positive.clone())? else {
            let (positive, negative) = self.signature()?.into();
            return Err(GenError::Indefinite { positive, negative });
        };
        if width.is_some_and(|width| *width >= given.least_width()) {
            return Ok((given, None));
        }
        let mut transform = Matrix::identity(self.rank());
        let reduced = DiscreteGaussian::new(reduce::positive(positive, Some(&mut transform))?)?;
        Ok((reduced.ok_or(GenError::Failed { task: "reducing a definite form" })?, Some(transform)))
    }
}

pub(super) fn check_basis_bits(rank: usize, entry_bits: u64, bits: u64) -> Result<()> {
    if bits == 0 {
        return Err(GenError::invalid("the entries of a basis have at least 1 bit"));
    }
    limits::check("the number of bits in the entries of a basis", bits, limits::MODULUS_BITS)?;
    let (words, size) = (bits.div_ceil(56), 2 * bits + entry_bits);
    limits::check_result_size(2 * rank * rank, size)?;
    let steps =
        (rank as u64).pow(3).saturating_mul(words * size.div_ceil(56) / (1 + words.isqrt() / 4));
    limits::check(
        "the estimated number of steps in a change of basis",
        steps,
        limits::MATRIX_WORK,
    )?;
    limits::check_integers(4 * rank * rank, size)
}
