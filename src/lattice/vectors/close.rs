//! The lattice points near a rational target.

use std::sync::atomic::{AtomicUsize, Ordering};

use rug::{Integer, Rational};

use super::enumerate::{Enumerator, VectorQuery};
use super::reduced::ReducedLattice;
use super::short::check_room;
use super::target::TargetPoint;
use crate::arith::bits;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::lattice::words::basis::Basis;
use crate::lattice::words::vector::to_integers;
use crate::limits;
use crate::linalg::Matrix;
use crate::reduce::SearchAim;
use crate::support::CompactInt;

/// A lattice point x near a target t.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct CloseVector {
    /// The value |Q(x − t)|.
    pub distance: Rational,
    /// The coordinates of x on the basis of the form.
    pub coordinates: Vec<Integer>,
}

/// All x at which |Q(x − t)| is least, for a target t in the coordinates of the form. There is at
/// least one, and they are sorted.
///
/// ```
/// use qfgen::{lattice, rug::Rational};
///
/// let hole = [(2, 3), (1, 3)].map(Rational::from);
/// let closest = lattice::closest_vectors(&"[2 -1; -1 2]".parse()?, &hole)?;
/// assert_eq!((closest.len(), closest[0].distance.to_string()), (3, "2/3".into()));
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::InvalidArgument`] for a target of the wrong length, [`GenError::Singular`],
/// [`GenError::Indefinite`], or [`GenError::Limit`] past [`limits::PROOF_STEPS`] or
/// [`limits::SHORT_VECTORS`].
pub fn closest_vectors(form: &GramMatrix, target: &[Rational]) -> Result<Vec<CloseVector>> {
    let (numerators, denominator) = over_one_denominator(form, target)?;
    // In an orthogonal sum, each summand has its own closest points.
    let summands = ReducedLattice::of(form)?.into_blocks()?;
    let basis = Basis::join(form.rank(), summands.iter().map(|summand| &summand.basis));
    let mut numerators = basis.inverse()?.apply(&numerators).into_iter();
    let (mut lists, mut count) = (Vec::new(), 1_usize);
    for summand in summands {
        let own = numerators.by_ref().take(summand.rank()).collect();
        let list = Neighbourhood::new(summand.on_own_basis(), own, &denominator)?.closest()?;
        count = count.saturating_mul(list.len());
        lists.push(list);
    }
    check_room(count, form.rank())?;
    let distance: Rational = lists.iter().map(|list| &list[0].distance).sum();
    let choice = |mut index: usize| {
        let mut coordinates = Vec::with_capacity(form.rank());
        for list in &lists {
            coordinates.extend_from_slice(&list[index % list.len()].coordinates);
            index /= list.len();
        }
        CloseVector { distance: distance.clone(), coordinates }
    };
    sorted_on(&basis.to_matrix(), (0..count).map(choice))
}

/// All x with |Q(x − t)| ≤ `bound`, by increasing distance.
///
/// ```
/// use qfgen::{lattice, rug::Rational};
///
/// let hole = [(2, 3), (1, 3)].map(Rational::from);
/// assert_eq!(lattice::close_vectors(&"[2 -1; -1 2]".parse()?, &hole, (8, 3))?.len(), 6);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`closest_vectors`].
pub fn close_vectors(
    form: &GramMatrix,
    target: &[Rational],
    bound: impl Into<Rational>,
) -> Result<Vec<CloseVector>> {
    let (numerators, denominator) = over_one_denominator(form, target)?;
    let lattice = ReducedLattice::of(form)?;
    let bound = bound.into() / lattice.scale().to_integer();
    let numerators = lattice.basis.inverse()?.apply(&numerators);
    let basis = lattice.basis.to_matrix();
    let mut near = Neighbourhood::new(lattice.on_own_basis(), numerators, &denominator)?;
    let bound = near.target.within(&bound);
    near.prepare(&bound, SearchAim::All)?;
    sorted_on(&basis, near.points(bound, false)?.into_iter())
}

fn over_one_denominator(form: &GramMatrix, target: &[Rational]) -> Result<(Vec<Integer>, Integer)> {
    let (rank, length) = (form.rank(), target.len());
    if length != rank {
        let cause = format!("the target has {length} coordinates, but the form has rank {rank}");
        return Err(GenError::invalid(cause));
    }
    let denominator = target.iter().fold(Integer::from(1), |all, x| all.lcm(x.denom()));
    limits::check_integers(8 * rank, bits(&denominator))?;
    let numerator = |x: &Rational| Integer::from(&denominator / x.denom()) * x.numer();
    Ok((target.iter().map(numerator).collect(), denominator))
}

fn sorted_on(
    basis: &Matrix,
    points: impl Iterator<Item = CloseVector>,
) -> Result<Vec<CloseVector>> {
    let longest = basis.entry_bits();
    let lift = |CloseVector { distance, coordinates }| {
        let own = coordinates.iter().map(bits).fold(0, u64::max);
        limits::check_integers(2 * coordinates.len(), longest + own)?;
        Ok(CloseVector { distance, coordinates: basis.apply(&coordinates) })
    };
    let mut points = points.map(lift).collect::<Result<Vec<_>>>()?;
    points.sort_unstable();
    Ok(points)
}

/// A lattice and a point, which is `whole` plus `target` on its reduced basis.
struct Neighbourhood {
    lattice: ReducedLattice,
    /// The point on the basis that the lattice came in.
    numerators: Vec<Integer>,
    denominator: Integer,
    whole: Vec<Integer>,
    target: TargetPoint,
}

impl Neighbourhood {
    /// For a lattice that is on its own basis.
    fn new(
        lattice: ReducedLattice,
        numerators: Vec<Integer>,
        denominator: &Integer,
    ) -> Result<Self> {
        let (whole, target) = TargetPoint::split(&lattice.form, numerators.clone(), denominator);
        let mut near =
            Self { lattice, numerators, denominator: denominator.clone(), whole, target };
        near.round().map(|()| near)
    }

    fn round(&mut self) -> Result<()> {
        let point = Enumerator::new(&self.lattice)?.rounded(&self.target)?;
        self.target.learn(self.target.distance(&self.lattice.form, &point));
        Ok(())
    }

    fn prepare(&mut self, bound: &CompactInt, aim: SearchAim) -> Result<()> {
        if self.lattice.prepare(self.target.unscaled(bound), aim, limits::PROOF_STEPS, u64::MAX)? {
            let (known, moved) = (self.target.known().clone(), self.lattice.basis.inverse()?);
            (self.whole, self.target) = TargetPoint::split(
                &self.lattice.form,
                moved.apply(&self.numerators),
                &self.denominator,
            );
            self.target.learn(known);
            self.round()?;
        }
        Ok(())
    }

    fn query(&self, bound: CompactInt) -> VectorQuery<'_> {
        VectorQuery { target: Some(&self.target), is_long: true, ..VectorQuery::up_to(bound) }
    }

    fn closest(mut self) -> Result<Vec<CloseVector>> {
        self.prepare(&self.target.known().clone(), SearchAim::Closest)?;
        self.come_closer()?;
        self.points(self.target.known().clone(), true)
    }

    /// Pruned searches of growing size, for as long as they are cheap beside the proof.
    fn come_closer(&mut self) -> Result<()> {
        const LEAST_NODES: f64 = (1 << 14) as f64;
        /// A closer point seldom saves more than this factor.
        const MOST_GAIN: f64 = (1 << 24) as f64;
        let (enumerator, mut nodes) = (Enumerator::new(&self.lattice)?, LEAST_NODES);
        loop {
            let mut least = self.target.known().clone();
            let query = self.query(least.clone());
            let cost = enumerator.expected_nodes(&query);
            let most = match cost / limits::PROOF_STEPS as f64 {
                ..=1.0 => cost / 16.0,
                ..=MOST_GAIN => f64::from(1 << 24),
                _ => f64::from(1 << 18),
            };
            if nodes > most {
                return Ok(());
            }
            enumerator.run(
                VectorQuery { pruned_to: Some(nodes), ..query },
                &mut |_, distance| {
                    least = distance;
                    Ok(Some(least.minus(&CompactInt::ONE)))
                },
            )?;
            self.target.learn(least);
            nodes *= 4.0;
        }
    }

    /// Those within a bound, or only the closest of them, on the basis that the lattice came in.
    fn points(&self, bound: CompactInt, only_closest: bool) -> Result<Vec<CloseVector>> {
        type Found = Vec<(CompactInt, Vec<i64>)>;
        let (rank, held) = (self.lattice.rank(), AtomicUsize::new(0));
        let visit = |found: &mut Found, x: &[i64], distance: CompactInt| {
            let is_closer =
                only_closest && found.first().is_none_or(|(least, _)| distance < *least);
            if is_closer {
                held.fetch_sub(std::mem::take(found).len(), Ordering::Relaxed);
            }
            check_room(held.fetch_add(1, Ordering::Relaxed) + 1, rank)?;
            limits::check_words(rank + 16)?;
            found.push((distance.clone(), x.to_vec()));
            Ok(is_closer.then_some(distance))
        };
        let parts = Enumerator::new(&self.lattice)?.run_in_parts(self.query(bound), visit)?;
        let mut found: Found = parts.into_iter().flatten().collect();
        if only_closest {
            let least = found.iter().map(|(distance, _)| distance).min().cloned();
            let least = least.ok_or(GenError::Failed { task: "finding a closest vector" })?;
            found.retain(|(distance, _)| *distance == least);
        }
        let scale = self.lattice.scale().to_integer();
        let point = |(distance, x): (CompactInt, Vec<i64>)| CloseVector {
            distance: self.target.fraction(&distance) * &scale,
            coordinates: to_integers(&x).into_iter().zip(&self.whole).map(|(x, y)| x + y).collect(),
        };
        sorted_on(&self.lattice.basis.to_matrix(), found.into_iter().map(point))
    }
}
