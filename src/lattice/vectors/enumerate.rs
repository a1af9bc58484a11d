//! Proved enumeration of the short vectors of a lattice, or of those near a target.
//!
//! Floating point prunes with a proven margin, and every norm that is reported is exact. A form
//! that is too lopsided for doubles is searched in rational numbers.

use std::sync::{Mutex, PoisonError};

use rug::Rational;

use super::parts::{self, TreePart};
use super::reduced::ReducedLattice;
use super::target::TargetPoint;
use crate::arith::{Float, WideFloat, bits};
use crate::error::Result;
use crate::gram::Elimination;
use crate::lattice::words::cholesky::Cholesky;
use crate::lattice::words::span::Span;
use crate::lattice::words::vector::check_coordinates;
use crate::limits;
use crate::reduce::tree::{Region, Scalar, Tree, Visitor, size};
use crate::support::{Budget, CompactInt};

/// What an enumeration looks for. Of x and −x, it meets the one whose last non-zero coordinate
/// is positive.
pub(crate) struct VectorQuery<'a> {
    pub(crate) bound: CompactInt,
    /// The vectors of this sublattice are passed over.
    pub(crate) outside: Option<&'a Span>,
    /// With a target, every point is met, and norms are [distances](TargetPoint::distance) from it.
    pub(crate) target: Option<&'a TargetPoint>,
    /// A search that is pruned to about so many nodes finds some of the vectors, and proves nothing.
    pub(crate) pruned_to: Option<f64>,
    /// Whether it may take [`limits::PROOF_STEPS`].
    pub(crate) is_long: bool,
}

impl VectorQuery<'_> {
    pub(crate) fn up_to(bound: CompactInt) -> Self {
        Self { bound, outside: None, target: None, pruned_to: None, is_long: false }
    }

    fn budget(&self) -> Budget {
        if self.is_long { Budget::for_proof() } else { Budget::for_search() }
    }

    fn floor(&self) -> usize {
        self.outside.map_or(0, Span::prefix)
    }

    /// The norm that a bound stands for.
    fn norm(&self, bound: &CompactInt) -> WideFloat {
        self.target.map_or(bound.approximately(), |target| target.unscaled(bound))
    }
}

/// Takes a vector and its norm, and may return a lower bound for the rest of the search. A negative
/// one ends it.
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
        let budget = Mutex::new(query.budget());
        self.with_walker(&query, &self.radii(&query), |walker| {
            walker.walk(&query, &TreePart::whole(&budget), visit)
        })
    }

    /// [`run`](Self::run) on all cores, if the search is long. Each part of it has its own state and
    /// its own bound. A part that ends the search ends the later parts, and not the earlier. How it
    /// is parted does not depend on the number of cores.
    pub(crate) fn run_in_parts<T: Default + Send>(
        &self,
        query: VectorQuery<'_>,
        visit: impl Fn(&mut T, &[i64], CompactInt) -> Result<Option<CompactInt>> + Sync,
    ) -> Result<Vec<T>> {
        let (radii, budget) = (self.radii(&query), Mutex::new(query.budget()));
        self.with_walker(&query, &radii, |walker| {
            let is_whole = query.outside.is_some() || query.pruned_to.is_some();
            parts::map(if is_whole { &[] } else { &radii }, &budget, |part| {
                let mut state = T::default();
                walker.walk(&query, part, &mut |x, norm| visit(&mut state, x, norm))?;
                Ok(state)
            })
        })
    }

    /// Babai's point near a target.
    pub(super) fn rounded(&self, target: &TargetPoint) -> Result<Vec<i64>> {
        let is_level = |data: &&Cholesky| data.norms.iter().all(|&r| r < 1e6 * data.norms[0]);
        Ok(match self.lattice.cholesky.as_ref().filter(is_level) {
            Some(data) => {
                let tree = rounded_tree(data, 1.0, |x| x);
                tree.first_leaf(tree.centres(&target.coordinates(Rational::to_f64)))
            }
            None => {
                let tree = self.exact_tree()?;
                tree.first_leaf(tree.centres(&target.coordinates(Rational::clone)))
            }
        })
    }

    /// The size of the widest level from `floor` on, by the volume heuristic.
    pub(crate) fn expected_steps(&self, bound: &CompactInt, floor: usize) -> u64 {
        widest_steps(&self.radii_for(bound.approximately())[floor..])
    }

    /// The size of the whole tree, by the volume heuristic.
    pub(super) fn expected_nodes(&self, query: &VectorQuery<'_>) -> f64 {
        size::cost(&self.radii(query))
    }

    pub(super) fn radii_for(&self, bound: WideFloat) -> Vec<f64> {
        match &self.lattice.cholesky {
            Some(data) => {
                let bound = data.in_units(bound);
                data.norms.iter().map(|norm| size::radius(bound / norm)).collect()
            }
            None => self.sizes.iter().map(|&size| size::radius((bound / size).to_f64())).collect(),
        }
    }

    fn radii(&self, query: &VectorQuery<'_>) -> Vec<f64> {
        let mut radii = self.radii_for(query.norm(&query.bound));
        if let Some(target) = query.target {
            // Babai's rounding would complete any node at a cost of rₖ/4 a level. So the lowest
            // levels have no more room than that, and what the bound has over the closest point.
            let mut room = target.excess(&query.bound);
            for radius in &mut radii {
                room += 0.25 / (*radius * *radius);
                *radius *= room.min(1.0).sqrt();
            }
        }
        radii
    }

    /// Chooses the cheapest numbers that are precise enough.
    fn with_walker<T>(
        &self,
        query: &VectorQuery<'_>,
        radii: &[f64],
        work: impl FnOnce(&dyn Walker) -> Result<T>,
    ) -> Result<T> {
        /// A smaller tree does not pay for finding exact norms.
        const LEAST_STEPS_IN_SINGLES: u64 = 1 << 10;
        let steps = match query.pruned_to {
            Some(nodes) => nodes as u64,
            // Hours would pass before this limit was reached, so the estimate is not lenient.
            None if query.is_long => size::cost(radii) as u64,
            None => widest_steps(&radii[query.floor()..]),
        };
        let shares = query.pruned_to.map(|nodes| size::pruning(radii, nodes));
        let (shares, bound) = (shares.as_deref(), query.norm(&query.bound));
        if let Some(data) = self.lattice.cholesky.as_ref().filter(|data| data.suits_doubles(bound))
        {
            query.budget().spend(steps)?;
            let singles = (steps >= LEAST_STEPS_IN_SINGLES)
                .then(|| data.tolerance_in_singles(bound, query.target.is_some()));
            return match singles.flatten() {
                Some(tolerance) => {
                    let scale = (data.in_units(bound), tolerance);
                    self.rounding(query, data, scale, shares, |x| x as f32, work)
                }
                None => self.rounding(query, data, (1.0, data.tolerance), shares, |x| x, work),
            };
        }
        query.budget().spend(steps.saturating_mul(Rational::COST))?;
        let tree = self.exact_tree()?;
        work(&SearchTree {
            centres: query.target.map(|target| tree.centres(&target.coordinates(Rational::clone))),
            tree,
            shares,
            ceiling: &|bound| match query.target {
                Some(target) => target.fraction(bound),
                None => bound.to_integer().into(),
            },
            norm: &|x, sum| match query.target {
                Some(target) => target.distance(&self.lattice.form, x),
                None => sum.numer().into(),
            },
        })
    }

    /// The walker in floating point, whose norms are over `scale` and have a relative `tolerance`.
    fn rounding<S: Scalar + Copy + Into<f64> + Sync, T>(
        &self,
        query: &VectorQuery<'_>,
        data: &Cholesky,
        (scale, tolerance): (f64, f64),
        shares: Option<&[f32]>,
        narrow: impl Fn(f64) -> S + Copy + Sync,
        work: impl FnOnce(&dyn Walker) -> Result<T>,
    ) -> Result<T> {
        /// More than is lost where the distance from a target underflows.
        const UNDERFLOW: f64 = 1e-200;
        let (tree, form) = (rounded_tree(data, scale, narrow), &self.lattice.form);
        let is_exact = data.is_exact_up_to(&query.bound, tolerance);
        let coordinates = |target: &TargetPoint| target.coordinates(|x| narrow(x.to_f64()));
        work(&SearchTree {
            centres: query.target.map(|target| tree.centres(&coordinates(target))),
            tree,
            shares,
            ceiling: &|bound| {
                narrow((data.in_units(query.norm(bound)) + UNDERFLOW) * (1.0 + tolerance) / scale)
            },
            norm: &|x, &sum| match query.target {
                Some(target) => target.distance(form, x),
                None if is_exact => ((sum.into() * scale + 0.5) as i64).into(),
                None => form.norm(x),
            },
        })
    }

    fn exact_tree(&self) -> Result<Tree<Rational>> {
        let (n, data) = (self.lattice.rank(), Elimination::of(&self.lattice.form.to_gram())?);
        let longest = (1..=n).map(|size| bits(data.minor(size))).fold(0, u64::max);
        limits::check_integers(12 * n * n, longest / 2)?;
        let norm = |i| Rational::from((data.minor(i + 1), data.minor(i)));
        Ok(Tree::new(n, norm, |k, j| Rational::from((&data.lambda[(k, j)], data.minor(j + 1)))))
    }
}

fn widest_steps(radii: &[f64]) -> u64 {
    (size::widest_level(radii) / 4.0) as u64
}

fn rounded_tree<S: Scalar>(data: &Cholesky, scale: f64, narrow: impl Fn(f64) -> S) -> Tree<S> {
    Tree::new(data.norms.len(), |k| narrow(data.norms[k] / scale), |k, j| narrow(data.upper[j][k]))
}

/// A tree in some kind of number.
trait Walker: Sync {
    fn walk(&self, query: &VectorQuery<'_>, part: &TreePart<'_>, visit: Visit<'_>) -> Result<()>;
}

struct SearchTree<'a, S> {
    tree: Tree<S>,
    centres: Option<Vec<S>>,
    shares: Option<&'a [f32]>,
    /// A bound in the units of the tree, with the margin for rounding.
    ceiling: &'a (dyn Fn(&CompactInt) -> S + Sync),
    /// The exact norm of a vector, given its norm in the tree.
    norm: &'a (dyn Fn(&[i64], &S) -> CompactInt + Sync),
}

impl<S: Scalar + Sync> Walker for SearchTree<'_, S> {
    fn walk(&self, query: &VectorQuery<'_>, part: &TreePart<'_>, visit: Visit<'_>) -> Result<()> {
        if query.bound < CompactInt::Word(query.target.is_none().into()) {
            return Ok(());
        }
        let region = Region {
            ceiling: (self.ceiling)(&query.bound),
            centres: self.centres.as_deref(),
            floor: query.floor(),
            gate: query.outside.map(Span::prefix).or(part.gate()),
            shares: self.shares,
        };
        let steps_left = query.pruned_to.map_or(u64::MAX, |nodes| (4.0 * nodes) as u64);
        let bound = query.bound.clone();
        self.tree.walk(region, &mut Judge { tree: self, query, part, visit, bound, steps_left })
    }
}

/// Holds what a walk meets against the exact bound.
struct Judge<'a, S> {
    tree: &'a SearchTree<'a, S>,
    query: &'a VectorQuery<'a>,
    part: &'a TreePart<'a>,
    visit: Visit<'a>,
    bound: CompactInt,
    /// A pruned walk is left if it is far longer than it was meant to be.
    steps_left: u64,
}

impl<S: Scalar> Visitor<S> for Judge<'_, S> {
    #[inline]
    fn meet(&mut self, x: &[i64], sum: &S) -> Result<Option<S>> {
        let norm = (self.tree.norm)(x, sum);
        if self.query.outside.is_some() {
            check_coordinates(x)?;
        }
        if norm > self.bound {
            return Ok(None);
        }
        let Some(lower) = (self.visit)(x, norm)? else { return Ok(None) };
        self.bound = lower;
        if self.bound < CompactInt::ZERO {
            self.part.end_later_parts();
            return Ok(Some(S::whole(-1)));
        }
        Ok(Some((self.tree.ceiling)(&self.bound)))
    }

    fn admits(&mut self, x: &[i64]) -> bool {
        self.query.outside.map_or_else(|| self.part.holds(x), |span| !span.contains(x))
    }

    fn spend(&mut self, steps: u64) -> Result<bool> {
        self.part.budget.lock().unwrap_or_else(PoisonError::into_inner).spend(steps)?;
        self.steps_left = self.steps_left.saturating_sub(steps);
        Ok(self.steps_left > 0 && self.part.is_wanted())
    }
}
