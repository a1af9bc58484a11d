//! Fincke and Pohst's enumeration of the lattice points in an ellipsoid.
//!
//! With Gram-Schmidt norms rₖ, a point's norm is Σ rₖ(xₖ − cₖ)², where the centre cₖ depends on the
//! coordinates above k. So the points are the leaves of a tree with a level for each coordinate.
//! The walk is depth first, but by batches of nodes, which the CPU works on side by side. Children
//! come nearest first, as Schnorr and Euchner take them, so the first leaf is Babai's.
//!
//! Only the basic operations of IEEE 754 are used, so that every CPU takes the same steps.

mod batch;
mod scalar;
pub(crate) mod size;

use self::batch::{Batch, capacity, exchange_spare, row_width};
pub(crate) use self::scalar::Scalar;
use self::scalar::WIDEST_WINDOW;
use crate::error::{GenError, Result};
use crate::limits;
use crate::support::on_this_cpu;

/// The batches of a tree of higher rank are too large to keep for the next walk.
const KEPT_RANK: usize = 72;

const TOO_WIDE: GenError = GenError::Limit {
    quantity: "the number of values of one coordinate in a search",
    limit: WIDEST_WINDOW as u64 / 2,
};

/// The Gram-Schmidt data of a positive definite form, laid out for a walk.
pub(crate) struct Tree<S> {
    norms: Vec<S>,
    /// Row k has the μₖⱼ for j < k, and is padded with 0.
    mu: Vec<S>,
}

/// The part of a tree that is walked.
pub(crate) struct Region<'a, S> {
    /// The most norm of a leaf.
    pub(crate) ceiling: S,
    /// The centres of the levels at x = 0, for the points near a target. Without one, the walk leaves
    /// out 0, and of x and −x meets the one whose last non-zero coordinate is positive.
    pub(crate) centres: Option<&'a [S]>,
    /// Without a target, the points whose coordinates are 0 from here on are left out too.
    pub(crate) floor: usize,
    /// The level whose nodes the visitor [admits](Visitor::admits), if any.
    pub(crate) gate: Option<usize>,
    /// The share of the ceiling that a node of each level may have. This pruning loses points.
    pub(crate) shares: Option<&'a [f32]>,
}

impl<S> Region<'_, S> {
    pub(crate) fn up_to(ceiling: S) -> Self {
        Self { ceiling, centres: None, floor: 0, gate: None, shares: None }
    }
}

pub(crate) trait Visitor<S> {
    /// Takes a point and its norm as it was computed, and may lower the ceiling.
    fn meet(&mut self, point: &[i64], norm: &S) -> Result<Option<S>>;

    /// Whether to go below a node at the gate. The coordinates below the gate are arbitrary.
    fn admits(&mut self, _point: &[i64]) -> bool {
        true
    }

    /// Pays for steps, and says whether the walk is to go on.
    fn spend(&mut self, steps: u64) -> Result<bool>;
}

impl<S: Scalar> Tree<S> {
    /// Calls `mu(k, j)` for j < k.
    pub(crate) fn new(
        rank: usize,
        norm: impl Fn(usize) -> S,
        mu: impl Fn(usize, usize) -> S,
    ) -> Self {
        let mut tree = Self { norms: Vec::new(), mu: Vec::new() };
        tree.assign(rank, norm, mu);
        tree
    }

    /// [`new`](Self::new), in the memory of this tree.
    #[inline(always)]
    pub(crate) fn assign(
        &mut self,
        rank: usize,
        norm: impl Fn(usize) -> S,
        mu: impl Fn(usize, usize) -> S,
    ) {
        self.norms.clear();
        self.norms.extend((0..rank).map(norm));
        self.mu.clear();
        self.mu.resize(rank * row_width::<S>(rank), S::default());
        for (k, row) in self.mu.chunks_exact_mut(row_width::<S>(rank)).enumerate() {
            row[..k].iter_mut().enumerate().for_each(|(j, entry)| *entry = mu(k, j));
        }
    }

    pub(crate) fn norms(&self) -> &[S] {
        &self.norms
    }

    /// The centres of the levels at x = 0, for a target with these coordinates.
    pub(crate) fn centres(&self, target: &[S]) -> Vec<S> {
        let mut centres = target.to_vec();
        for (k, row) in self.mu.chunks_exact(row_width::<S>(target.len())).enumerate() {
            let value = S::default().minus_product(&target[k], &S::whole(1));
            centres[..k].iter_mut().zip(row).for_each(|(c, mu)| *c = c.minus_product(&value, mu));
        }
        centres
    }

    /// Babai's nearest plane: the first leaf below these centres.
    pub(crate) fn first_leaf(&self, mut centres: Vec<S>) -> Vec<i64> {
        let (mut point, one) = (vec![0; centres.len()], S::whole(1));
        for (k, row) in self.mu.chunks_exact(row_width::<S>(point.len())).enumerate().rev() {
            let value = centres[k].window(&one, &one, &one).nearest;
            centres[..k].iter_mut().zip(row).for_each(|(c, mu)| *c = c.minus_product(&value, mu));
            point[k] = value.to_word();
        }
        point
    }

    /// Shows the visitor each point of the region.
    pub(crate) fn walk(&self, region: Region<'_, S>, visitor: &mut impl Visitor<S>) -> Result<()> {
        let rank = self.norms.len();
        let mut batches = exchange_spare(Vec::new());
        if batches.len() <= rank {
            limits::check_words(rank * (rank * capacity::<S>(rank) + 8 * S::BATCH))?;
            batches.resize_with(rank + 1, Batch::new);
        }
        let mut walk = Walk { tree: self, region, visitor, point: vec![0; rank], age: 0 };
        let outcome = on_this_cpu(
            #[inline(always)]
            || walk.run(&mut batches[..=rank]),
        );
        if rank <= KEPT_RANK {
            exchange_spare(batches);
        }
        outcome
    }
}

struct Walk<'a, S, V> {
    tree: &'a Tree<S>,
    region: Region<'a, S>,
    visitor: &'a mut V,
    point: Vec<i64>,
    /// How often the ceiling has fallen.
    age: u64,
}

impl<S: Scalar, V: Visitor<S>> Walk<'_, S, V> {
    #[inline(always)]
    fn run(&mut self, batches: &mut [Batch<S>]) -> Result<()> {
        const STEPS_BETWEEN_PAYMENTS: u64 = 1 << 12;
        let (rank, capacity) = (self.point.len(), capacity::<S>(self.point.len()));
        let (mut level, mut steps, mut is_new) = (rank, 0, true);
        batches[rank].become_root(rank, self.region.centres);
        while level <= rank {
            let (lower, upper) = batches.split_at_mut(level);
            let (k, above) = (level - 1, &mut upper[0]);
            if above.next == above.len {
                (level, is_new) = (level + 1, false);
                continue;
            }
            if is_new || above.age != self.age {
                above.find_windows(&self.ceiling_at(k), &self.tree.norms[k].reciprocal());
                above.age = self.age;
            }
            let batch = &mut lower[k];
            batch.take_children(above, capacity).ok_or(TOO_WIDE)?;
            steps += batch.len as u64 * S::COST;
            if self.region.gate == Some(k) || batch.starts_at_zero && k == self.region.floor {
                steps += self.sift(batch, upper, k);
            }
            is_new = k > 0 && batch.len > 0;
            if is_new {
                let mu = &self.tree.mu[k * row_width::<S>(rank)..];
                batch.complete(&upper[0], k, &self.tree.norms[k], mu);
                level = k;
            } else if k == 0 {
                steps += self.meet_leaves(batch, upper)?;
            }
            if steps >= STEPS_BETWEEN_PAYMENTS && !self.visitor.spend(std::mem::take(&mut steps))? {
                break;
            }
        }
        self.visitor.spend(steps).map(drop)
    }

    #[inline(always)]
    fn ceiling_at(&self, level: usize) -> S {
        let Region { ceiling, shares, .. } = &self.region;
        shares.map_or_else(|| ceiling.clone(), |shares| ceiling.scaled(shares[level]))
    }

    /// Drops 0 at the floor, and at the gate what the visitor does not admit. Returns the steps.
    fn sift(&mut self, batch: &mut Batch<S>, upper: &mut [Batch<S>], level: usize) -> u64 {
        let drops_zero = batch.starts_at_zero && level == self.region.floor;
        let (is_gate, mut kept) = (self.region.gate == Some(level), 0);
        for node in 0..batch.len {
            let mut is_kept = node > 0 || !drops_zero;
            if is_kept && is_gate {
                self.trace(batch, node, upper, level);
                is_kept = self.visitor.admits(&self.point);
            }
            if is_kept {
                batch.parents[kept] = batch.parents[node];
                batch.values.swap(kept, node);
                kept += 1;
            }
            batch.starts_at_zero &= is_kept || node > 0;
        }
        let dropped = std::mem::replace(&mut batch.len, kept) - kept;
        (dropped * (self.point.len() / 4)) as u64
    }

    /// Returns the steps.
    fn meet_leaves(&mut self, leaves: &Batch<S>, upper: &mut [Batch<S>]) -> Result<u64> {
        for leaf in 0..leaves.len {
            let norm = leaves.norm_of(leaf, &upper[0], &self.tree.norms[0]);
            if norm <= self.region.ceiling {
                self.trace(leaves, leaf, upper, 0);
                if let Some(lower) = self.visitor.meet(&self.point, &norm)? {
                    (self.region.ceiling, self.age) = (lower, self.age + 1);
                }
            }
        }
        Ok((leaves.len * (self.point.len() / 4)) as u64)
    }

    /// Puts the coordinates of a node in `point`. Those that it shares with the last are there.
    #[inline(always)]
    fn trace(&mut self, batch: &Batch<S>, node: usize, upper: &mut [Batch<S>], level: usize) {
        self.point[level] = batch.values[node].to_word();
        let mut node = batch.parents[node] as usize;
        for (coordinate, batch) in self.point[level + 1..].iter_mut().zip(upper) {
            if batch.traced.replace(node) == Some(node) {
                break;
            }
            (*coordinate, node) = (batch.values[node].to_word(), batch.parents[node] as usize);
        }
    }
}
