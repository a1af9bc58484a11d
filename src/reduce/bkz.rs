//! Block reduction to its end, with a block size that the caller chooses.

use super::approximate::GramSchmidt;
use super::block::{BlockReduction, DELTA, Tour, TourOutcome};
use super::positive;
use crate::arith::{Float, WideFloat};
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::limits;
use crate::linalg::Matrix;
use crate::support::Budget;

/// No block is pruned up to this block size, or up to this rank.
const UNPRUNED_BLOCK: usize = 30;
const UNPRUNED_RANK: usize = 48;

/// Tours need not come to an end. They are given up once so many of them, and so many steps, have
/// brought no better basis.
const IDLE_TOURS: u64 = 8;
const IDLE_STEPS: u64 = 1 << 27;

/// A definite form on a basis that is BKZ-reduced, and LLL-reduced as by [`lll`](super::lll).
///
/// Each Gram-Schmidt vector is then, to a factor of 0.99 in norm, the shortest in the projection of
/// the block that starts with it. A block size of the rank or more asks for a Korkine-Zolotarev
/// basis, and the factor is 0.9999. This is not proved. Blocks of more than 30 vectors are pruned
/// above rank 48, and tours that have stopped gaining are given up.
///
/// ```
/// use qfgen::{Genus, reduce};
///
/// let form = Genus::parse("II_(48, 0)")?.sample_form_with_seed(1)?;
/// assert_eq!(reduce::bkz(&form, 20)?[(0, 0)], 4);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::InvalidArgument`] for a block size below 2, [`GenError::Singular`],
/// [`GenError::Indefinite`], or [`GenError::Limit`] past [`limits::PROOF_STEPS`].
pub fn bkz(form: &GramMatrix, block_size: usize) -> Result<GramMatrix> {
    definite(form, block_size, None)
}

/// The result of [`bkz`], and the matrix U of determinant ±1 for which it is UᵀGU. That is exact,
/// whatever the floating point does.
///
/// ```
/// use qfgen::{Genus, reduce};
///
/// let form = Genus::parse("I_(20, 0) 1009^1")?.sample_form_with_seed(1)?;
/// let (reduced, transform) = reduce::bkz_with_transform(&form, 10)?;
/// assert_eq!(form.transformed(&transform)?, reduced);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`bkz`].
pub fn bkz_with_transform(form: &GramMatrix, block_size: usize) -> Result<(GramMatrix, Matrix)> {
    limits::check_memory(3 * form.triangle().bytes())?;
    let mut transform = Matrix::identity(form.rank());
    Ok((definite(form, block_size, Some(&mut transform))?, transform))
}

fn definite(
    form: &GramMatrix,
    block_size: usize,
    mut transform: Option<&mut Matrix>,
) -> Result<GramMatrix> {
    if block_size < 2 {
        return Err(GenError::invalid("the block size must be at least 2"));
    }
    let signature = form.determinant_and_signature()?.1;
    signature.check_definite()?;
    let signed = |form: GramMatrix| if signature.negative > 0 { -form } else { form };
    let mut form = positive(signed(form.clone()), transform.as_deref_mut())?;
    let mut schedule = TourSchedule::new(form.rank(), block_size.min(form.rank()));
    let mut is_finished = form.rank() == 1;
    while !is_finished {
        let mut reduction = BlockReduction::new(GramSchmidt::precisely(&form)?);
        is_finished = schedule.advance(&mut reduction)?;
        let step = Matrix::from_columns(reduction.basis().map(|&x| x.into()));
        form = form.on_basis(step.columns());
        super::follow(&mut transform, || step);
        form = positive(form, transform.as_deref_mut())?;
    }
    Ok(signed(form))
}

/// Small blocks do most of the work for far less, so the block size rises step by step.
struct TourSchedule {
    last: Tour,
    tours: usize,
    budget: Budget,
    /// The least product of the leading minors so far, and the tours and steps since.
    best: Option<WideFloat>,
    idle: (u64, u64),
}

/// The size to which a block's tree is pruned, where that is done.
fn pruned_nodes(block_size: usize) -> f64 {
    f64::from(1 << (block_size / 3 + 3).clamp(14, 25))
}

impl TourSchedule {
    fn new(rank: usize, block_size: usize) -> Self {
        let is_pruned = block_size > UNPRUNED_BLOCK && rank > UNPRUNED_RANK;
        let last = Tour {
            block_size,
            most_nodes: if is_pruned { pruned_nodes(block_size) } else { f64::from(1 << 30) },
            delta: if block_size == rank { 0.99995 } else { DELTA },
            is_dual: false,
        };
        Self { last, tours: 0, budget: Budget::for_proof(), best: None, idle: (0, 0) }
    }

    /// Makes tours until the data are worn, and says whether all have been made.
    fn advance(&mut self, reduction: &mut BlockReduction) -> Result<bool> {
        loop {
            let (block_size, before) = (10 + self.tours, reduction.steps());
            let is_last = block_size >= self.last.block_size;
            let early =
                Tour { block_size, most_nodes: pruned_nodes(block_size) / 4.0, ..self.last };
            let outcome = reduction.tour(if is_last { self.last } else { early })?;
            // Worn data must be found afresh.
            let renewal =
                if outcome == TourOutcome::Worn { reduction.data().rank().pow(3) } else { 0 };
            let steps = reduction.steps() - before + renewal as u64;
            self.budget.spend(steps)?;
            self.tours += 1;
            if is_last && (outcome == TourOutcome::Unchanged || self.has_stalled(reduction, steps))
            {
                return Ok(true);
            }
            if outcome == TourOutcome::Worn {
                return Ok(false);
            }
        }
    }

    fn has_stalled(&mut self, reduction: &BlockReduction, steps: u64) -> bool {
        let (data, one) = (reduction.data(), WideFloat::from_f64(1.0));
        let (mut minor, mut potential) = (one, one);
        for i in 0..data.rank() {
            minor = minor * data.norm(i);
            potential = potential * minor;
        }
        if self.best.is_none_or(|best| (potential / best).to_f64() < DELTA) {
            (self.best, self.idle) = (Some(potential), (0, 0));
        } else {
            self.idle = (self.idle.0 + 1, self.idle.1 + steps);
        }
        self.idle.0 >= IDLE_TOURS && self.idle.1 >= IDLE_STEPS
    }
}
