//! Fincke and Pohst's enumeration of short vectors, in Schnorr and Euchner's order.
//!
//! Floating point prunes with a proven margin, and every norm that is reported is exact. A form
//! that is too lopsided for doubles is searched in rational numbers. Only the basic operations of
//! IEEE 754 are used, so that a search is refused on every platform or on none.

use rug::{Integer, Rational};

use super::reduced::ReducedLattice;
use crate::arith::bits;
use crate::arith::{Float, WideFloat};
use crate::error::Result;
use crate::gram::Elimination;
use crate::lattice::words::cholesky::Cholesky;
use crate::lattice::words::span::Span;
use crate::lattice::words::vector::check_coordinates;
use crate::limits;
use crate::support::Budget;
use crate::support::CompactInt;

/// What an enumeration looks for. Of x and −x, it meets the one whose last non-zero coordinate
/// is positive.
pub(crate) struct VectorQuery<'a> {
    pub(crate) bound: CompactInt,
    /// The vectors of this sublattice are passed over.
    pub(crate) outside: Option<&'a Span>,
}

impl VectorQuery<'_> {
    pub(crate) fn up_to(bound: CompactInt) -> Self {
        Self { bound, outside: None }
    }
}

/// Takes a vector and its norm, and may return a lower bound for the rest of the search.
type Visit<'a> = &'a mut dyn FnMut(&[i64], CompactInt) -> Result<Option<CompactInt>>;

pub(crate) struct Enumerator<'a> {
    lattice: &'a ReducedLattice,
    /// The Gram-Schmidt norms, if the lattice does not have them in doubles.
    sizes: Vec<WideFloat>,
}

impl<'a> Enumerator<'a> {
    pub(crate) fn new(lattice: &'a ReducedLattice) -> Result<Self> {
        let mut sizes = Vec::new();
        if lattice.cholesky.is_none() {
            let data = Elimination::of(&lattice.form.to_gram())?;
            let size = |i| WideFloat::of(data.minor(i + 1)) / WideFloat::of(data.minor(i));
            sizes.extend((0..lattice.rank()).map(size));
        }
        Ok(Self { lattice, sizes })
    }

    /// Calls `visit` with each vector. A hopeless search is refused before it starts.
    pub(crate) fn run(&self, query: VectorQuery<'_>, visit: Visit<'_>) -> Result<()> {
        if !query.bound.approximately().is_positive() {
            return Ok(());
        }
        let floor = query.outside.map_or(0, Span::prefix);
        let steps = self.expected_steps(&query.bound, floor);
        // The margin for rounding must not have room for whole vectors.
        let is_precise = |data: &&Cholesky| {
            let margin = data.in_units(&query.bound) * data.tolerance;
            data.norms.iter().all(|&norm| 16.0 * margin < norm)
        };
        if let Some(data) = self.lattice.cholesky.as_ref().filter(is_precise) {
            Budget::for_search().spend(steps)?;
            let is_exact = data.is_exact_up_to(&query.bound);
            let tree = SearchTree {
                norms: &data.norms,
                upper: data.upper.values(),
                ceiling: &|bound| data.in_units(bound) * (1.0 + data.tolerance),
                norm: &|x, &sum| {
                    if is_exact { ((sum + 0.5) as i64).into() } else { self.lattice.form.norm(x) }
                },
            };
            return tree.walk(query, floor, visit);
        }
        Budget::for_search().spend(steps.saturating_mul(Rational::COST))?;
        let (n, data) = (self.lattice.rank(), Elimination::of(&self.lattice.form.to_gram())?);
        let longest = (1..=n).map(|size| bits(data.minor(size))).fold(0, u64::max);
        limits::check_integers(4 * n * n, longest / 2)?;
        let norm = |i| Rational::from((data.minor(i + 1), data.minor(i)));
        let mu = |k| Rational::from((&data.lambda[(k % n, k / n)], data.minor(k / n + 1)));
        let tree = SearchTree {
            norms: &(0..n).map(norm).collect::<Vec<_>>(),
            upper: &(0..n * n).map(mu).collect::<Vec<_>>(),
            ceiling: &|bound| bound.to_integer().into(),
            norm: &|_, sum| sum.numer().into(),
        };
        tree.walk(query, floor, visit)
    }

    /// The size of the widest level from `floor` on, by the volume heuristic.
    pub(crate) fn expected_steps(&self, bound: &CompactInt, floor: usize) -> u64 {
        let radius = |square: f64| square.clamp(1e-60, 1e60).sqrt();
        let radii: Vec<f64> = match &self.lattice.cholesky {
            Some(data) => {
                let bound = data.in_units(bound);
                data.norms[floor..].iter().map(|norm| radius(bound / norm)).collect()
            }
            None => {
                let square = |&size: &WideFloat| (bound.approximately() / size).to_f64();
                self.sizes[floor..].iter().map(square).map(radius).collect()
            }
        };
        // The volume of each unit ball over that of the one before.
        let mut ratios = Vec::with_capacity(radii.len() + 2);
        ratios.extend([2.0, std::f64::consts::FRAC_PI_2]);
        (2..radii.len()).for_each(|k| ratios.push(ratios[k - 2] * k as f64 / (k + 1) as f64));
        let mut widest = 0.0;
        for low in 0..radii.len() {
            let mut volume = 1.0;
            for (radius, ratio) in radii[low..].iter().zip(&ratios) {
                volume *= radius * ratio;
                widest = if volume > widest { volume } else { widest };
            }
        }
        (widest / 4.0) as u64
    }
}

/// The numbers that prune the search.
trait Scalar: Clone + PartialOrd + Default {
    /// What one step costs, in steps with doubles.
    const COST: u64;

    /// `self − mu · x`.
    fn shifted(&self, mu: &Self, x: i64) -> Self;

    /// The nearest integer, and the side on which the next nearest lies.
    fn nearest_two(&self) -> (i64, i64);

    /// `self + norm · (x − centre)²`.
    fn extended(&self, norm: &Self, x: i64, centre: &Self) -> Self;
}

impl Scalar for f64 {
    const COST: u64 = 1;

    #[inline]
    fn shifted(&self, mu: &Self, x: i64) -> Self {
        self - mu * x as f64
    }

    #[inline]
    fn nearest_two(&self) -> (i64, i64) {
        // At this size a double has no fraction, and its low bits count the units.
        const SHIFT: f64 = (3_u64 << 51) as f64;
        let shifted = self + SHIFT;
        let nearest = shifted.to_bits().wrapping_sub(SHIFT.to_bits()) as i64;
        (nearest, 1 - 2 * i64::from(*self < shifted - SHIFT))
    }

    #[inline]
    fn extended(&self, norm: &Self, x: i64, centre: &Self) -> Self {
        self + norm * (x as f64 - centre) * (x as f64 - centre)
    }
}

impl Scalar for Rational {
    const COST: u64 = 128;

    fn shifted(&self, mu: &Self, x: i64) -> Self {
        self - Self::from(mu * x)
    }

    fn nearest_two(&self) -> (i64, i64) {
        // Each |μ| is about ½ at most, and the budget bounds the coordinates.
        let nearest = Integer::from(self.round_ref()).to_i64_wrapping();
        (nearest, if *self < nearest { -1 } else { 1 })
    }

    fn extended(&self, norm: &Self, x: i64, centre: &Self) -> Self {
        Self::from(centre - x).square() * norm + self
    }
}

/// Gram-Schmidt data, laid out as in [`Cholesky`].
struct SearchTree<'a, S> {
    norms: &'a [S],
    upper: &'a [S],
    /// A bound in the units of the norms, with the margin for rounding.
    ceiling: &'a dyn Fn(&CompactInt) -> S,
    /// The exact norm of a vector, given its norm by these data.
    norm: &'a dyn Fn(&[i64], &S) -> CompactInt,
}

#[derive(Clone, Default)]
struct TreeLevel<S> {
    /// The part of the norm that the higher coordinates make.
    above: S,
    centre: S,
    /// What takes the coordinate to its next value, and the side on which that lies.
    step: i64,
    side: i64,
    /// The highest coordinate that has changed since the sums of the level below were last right.
    changed: usize,
}

impl<S: Scalar> SearchTree<'_, S> {
    fn walk(&self, mut query: VectorQuery<'_>, floor: usize, visit: Visit<'_>) -> Result<()> {
        let n = self.norms.len();
        let mut ceiling = (self.ceiling)(&query.bound);
        let (mut x, mut levels) = (vec![0; n], vec![TreeLevel::<S>::default(); n]);
        // In row i, the sums −Σ μⱼᵢxⱼ over j ≥ k, by k. The one at i + 1 is the centre.
        let mut sums = vec![S::default(); n * (n + 1)];
        let mut budget = Budget::for_search();
        // Lower levels first: their vectors tend to be shorter, and to lower the bound sooner.
        for top in floor..n {
            let mut k = top;
            x[top] = 1;
            loop {
                let level = &mut levels[k];
                let partial = level.above.extended(&self.norms[k], x[k], &level.centre);
                if partial > ceiling {
                    if k == top {
                        break;
                    }
                    k += 1;
                } else if k == floor && query.outside.is_some_and(|span| span.contains(&x)) {
                    budget.spend(S::COST + n as u64 / 4)?;
                } else if k > 0 {
                    budget.spend(S::COST)?;
                    let highest = std::mem::take(&mut level.changed).max(k);
                    k -= 1;
                    let row = &mut sums[k * (n + 1)..][..highest + 2];
                    let (mu, higher) = (&self.upper[k * n..][..=highest], &x[..=highest]);
                    let mut centre = row[highest + 1].clone();
                    for j in (k + 1..highest + 1).rev() {
                        centre = centre.shifted(&mu[j], higher[j]);
                        row[j] = centre.clone();
                    }
                    let (nearest, side) = centre.nearest_two();
                    let changed = levels[k].changed.max(highest);
                    levels[k] = TreeLevel { above: partial, centre, step: side, side, changed };
                    x[k] = nearest;
                    continue;
                } else {
                    budget.spend(S::COST + n as u64 / 4)?;
                    let norm = (self.norm)(&x, &partial);
                    if query.outside.is_some() {
                        check_coordinates(&x)?;
                    }
                    if norm <= query.bound
                        && let Some(lower) = visit(&x, norm)?
                    {
                        (ceiling, query.bound) = ((self.ceiling)(&lower), lower);
                    }
                }
                // The values of a coordinate zigzag away from its centre, but the last only rises.
                let level = &mut levels[k];
                x[k] += if k == top { 1 } else { level.step };
                level.side = -level.side;
                level.step = level.side - level.step;
            }
        }
        Ok(())
    }
}
