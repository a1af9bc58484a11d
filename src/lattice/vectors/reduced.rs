//! A positive definite form on a basis that is good for searches.

use crate::error::Result;
use crate::gram::GramMatrix;
use crate::lattice::words::basis::Basis;
use crate::lattice::words::cholesky::Cholesky;
use crate::lattice::words::form::Form;
use crate::lattice::words::vector::WordRows;
use crate::limits;
use crate::linalg::Matrix;
use crate::reduce;
use crate::support::CompactInt;

/// A definite lattice, as a multiple of a reduced positive form whose entries have no common factor.
#[derive(Debug)]
pub(crate) struct ReducedLattice {
    pub(crate) form: Form,
    /// Negative for a negative definite lattice.
    pub(crate) multiplier: CompactInt,
    /// The basis of `form`, in the coordinates that the lattice came in.
    pub(crate) basis: Basis,
    pub(crate) cholesky: Option<Cholesky>,
}

impl ReducedLattice {
    /// Fails unless the form is definite.
    pub(crate) fn of(gram: &GramMatrix) -> Result<Self> {
        let sign = CompactInt::Word(if gram[(0, 0)].is_negative() { -1 } else { 1 });
        let check = || gram.determinant_and_signature()?.1.check_definite();
        if gram[(0, 0)].is_zero() {
            check()?;
        }
        limits::check_memory(4 * gram.triangle().bytes())?;
        let reduced = Self::checked(Form::of(gram).scaled(&sign), check)?;
        Ok(Self { multiplier: reduced.multiplier.times(&sign), ..reduced })
    }

    pub(crate) fn of_positive(form: Form) -> Result<Self> {
        Self::checked(form, || Ok(()))
    }

    /// Calls `check` unless doubles prove the form positive definite.
    fn checked(form: Form, check: impl FnOnce() -> Result<()>) -> Result<Self> {
        const ROUNDS: usize = 4;
        // For the form, its factors, and the bases of a round and of a first enumeration.
        limits::check_words(8 * form.rank().pow(2))?;
        let (form, multiplier) = form.into_primitive();
        let (cholesky, rank) = (Cholesky::of(&form), form.rank());
        if cholesky.is_none() {
            check()?;
        }
        let mut reduced =
            Self { form, multiplier, basis: Basis::Words(WordRows::identity(rank)), cholesky };
        if !reduced.improve(ROUNDS) {
            let mut transform = Matrix::identity(rank);
            let form = reduce::positive(reduced.form.to_gram(), Some(&mut transform))?;
            reduced.basis = Basis::of(reduced.basis.to_matrix().times(&transform));
            reduced.set_form(Form::of(&form));
        }
        Ok(reduced)
    }

    /// The sublattice with a given basis, in the coordinates that this lattice came in.
    pub(crate) fn part(&self, basis: &WordRows) -> Result<Self> {
        self.part_with_form(basis, self.form.on_basis(basis))
    }

    /// The orthogonal summands that the basis shows, if there are several.
    pub(crate) fn blocks(&self) -> Result<Option<Vec<Self>>> {
        let blocks = self.form.blocks();
        let part = |block: &Vec<usize>| {
            let unit = |&i: &usize| (0..self.rank()).map(|j| i64::from(i == j)).collect::<Vec<_>>();
            let form = Form::from_fn(block.len(), |i, j| self.form.entry(block[i], block[j]));
            self.part_with_form(&WordRows::collect(self.rank(), block.iter().map(unit))?, form)
        };
        (blocks.len() > 1).then(|| blocks.iter().map(part).collect()).transpose()
    }

    pub(crate) fn into_blocks(self) -> Result<Vec<Self>> {
        Ok(self.blocks()?.unwrap_or_else(|| vec![self]))
    }

    fn part_with_form(&self, basis: &WordRows, form: Form) -> Result<Self> {
        let part = Self::of_positive(form)?;
        Ok(Self {
            multiplier: part.multiplier.times(&self.multiplier),
            basis: self.basis.times(&basis.images_of(part.basis.words()?)?),
            ..part
        })
    }

    /// The lattice as if it had come in on the reduced basis.
    pub(crate) fn on_own_basis(self) -> Self {
        Self { basis: Basis::Words(WordRows::identity(self.rank())), ..self }
    }

    pub(crate) fn rank(&self) -> usize {
        self.form.rank()
    }

    /// The size of the multiplier.
    pub(crate) fn scale(&self) -> CompactInt {
        self.multiplier.gcd(&CompactInt::ZERO)
    }

    /// Returns whether the reduction was finished.
    fn improve(&mut self, rounds: usize) -> bool {
        for _ in 0..rounds {
            let is_precise = |data: &&Cholesky| self.form.is_narrow() && data.tolerance < 1e-6;
            let Some(data) = self.cholesky.as_ref().filter(is_precise) else { break };
            let Ok((basis, is_finished)) = data.reduction_round() else {
                break;
            };
            if let Some(basis) = basis {
                self.change_basis(&basis);
            }
            if is_finished {
                return true;
            }
        }
        false
    }

    pub(super) fn change_basis(&mut self, basis: &WordRows) {
        self.basis = self.basis.times(basis);
        self.set_form(self.form.on_basis(basis));
    }

    fn set_form(&mut self, form: Form) {
        self.cholesky = Cholesky::of(&form);
        self.form = form;
    }
}
