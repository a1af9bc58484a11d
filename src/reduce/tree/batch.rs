//! Some nodes of one level of the tree, and the three passes that make them from their parents.
//!
//! No pass has a branch that depends on one node, since a wrong guess at a branch costs more than
//! all the arithmetic of a node.

use std::any::Any;
use std::cell::Cell;

use super::scalar::{Scalar, WIDEST_WINDOW, Window};

/// So many children of each parent are written down, whether it has them or not.
const AT_ONCE: usize = 4;

/// Nodes at level k, which have their coordinates from k on. Each list has an entry for each node.
pub(super) struct Batch<S> {
    pub(super) len: usize,
    pub(super) parents: Vec<u32>,
    /// Coordinate k.
    pub(super) values: Vec<S>,
    /// The part of the norm that the coordinates from k on make.
    pub(super) partials: Vec<S>,
    /// For each j < k, the centre that coordinate j has if those between j and k are 0.
    rows: Vec<S>,
    start: usize,
    /// The last of those, about which the children lie, and the window of each node.
    centres: Vec<S>,
    nearest: Vec<S>,
    away: Vec<S>,
    counts: Vec<u32>,
    /// The first node that has children still to be made, and how many of them have been.
    pub(super) next: usize,
    taken: u32,
    /// Whether the first node is 0 and stands for ±0, so that its children are not negative.
    pub(super) starts_at_zero: bool,
    /// The node whose coordinates the walk last read.
    pub(super) traced: Option<usize>,
    /// How often the bound had fallen when the windows were found.
    pub(super) age: u64,
}

/// Exchanges batches for those that this thread's last walk left, so that walks need not allocate.
pub(super) fn exchange_spare<S: Scalar>(batches: Vec<Batch<S>>) -> Vec<Batch<S>> {
    type Spare<S> = Cell<Vec<Batch<S>>>;
    thread_local! {
        static SPARE: (Spare<f32>, Spare<f64>) = const { (Cell::new(Vec::new()), Cell::new(Vec::new())) };
    }
    let exchange = |(singles, doubles): &(Spare<f32>, Spare<f64>)| {
        let spare = [singles as &dyn Any, doubles]
            .into_iter()
            .find_map(<dyn Any>::downcast_ref::<Spare<S>>);
        spare.map(|spare| spare.replace(batches))
    };
    SPARE.try_with(exchange).ok().flatten().unwrap_or_default()
}

/// The most nodes in a batch. Each has a row, so in high rank they must be fewer.
pub(super) fn capacity<S: Scalar>(rank: usize) -> usize {
    ((1 << 21) / (rank * rank)).clamp(AT_ONCE, S::BATCH)
}

/// The offset of each child in turn from the nearest integer, toward the centre.
#[inline(always)]
fn zigzag(turn: u32) -> i32 {
    let distance = turn.div_ceil(2) as i32;
    if turn % 2 == 1 { distance } else { -distance }
}

#[inline(always)]
pub(super) fn row_width<S: Scalar>(level: usize) -> usize {
    level.div_ceil(S::LANES) * S::LANES
}

impl<S: Scalar> Batch<S> {
    pub(super) fn new() -> Self {
        let zeros = || vec![S::default(); S::BATCH];
        Self {
            len: 0,
            parents: vec![0; S::BATCH],
            values: zeros(),
            partials: zeros(),
            rows: Vec::new(),
            start: 0,
            centres: zeros(),
            nearest: zeros(),
            away: zeros(),
            counts: vec![0; S::BATCH],
            next: 0,
            taken: 0,
            starts_at_zero: false,
            traced: None,
            age: 0,
        }
    }

    /// For this many entries of rows, of which no vector register's worth lies in two cache lines.
    #[inline(always)]
    fn make_room(&mut self, entries: usize) {
        if self.rows.len() < entries + S::LANES {
            self.rows.resize(entries + S::LANES, S::default());
            self.start = (self.rows.as_ptr().addr() / size_of::<S>()).wrapping_neg() % S::LANES;
        }
    }

    /// Makes this the one node above all levels.
    pub(super) fn become_root(&mut self, rank: usize, centres: Option<&[S]>) {
        self.make_room(row_width::<S>(rank));
        let row = &mut self.rows[self.start..][..row_width::<S>(rank)];
        row.fill(S::default());
        centres.inspect(|centres| row[..rank].clone_from_slice(centres));
        (self.partials[0], self.centres[0]) = (S::default(), row[rank - 1].clone());
        (self.len, self.next, self.taken, self.starts_at_zero) = (1, 0, 0, centres.is_none());
    }

    /// Finds which children each node has under a ceiling, given 1/rₖ₋₁.
    #[inline(always)]
    pub(super) fn find_windows(&mut self, ceiling: &S, reciprocal: &S) {
        // The padding spares the loop its remainder.
        let length = row_width::<S>(self.len);
        let Self { centres, partials, nearest, away, counts, .. } = self;
        windows(&centres[..length], partials, [ceiling, reciprocal], nearest, away, counts);
        if self.starts_at_zero {
            self.counts[0] = self.counts[0].div_ceil(2);
        }
    }

    /// Takes as many further children of `above` as fit, each with its parent and its value. Returns
    /// `None` in a window that may have been cut.
    #[inline(always)]
    pub(super) fn take_children(&mut self, above: &mut Self, capacity: usize) -> Option<()> {
        let capacity = capacity.clamp(AT_ONCE, S::BATCH);
        let (parents, values) = (&mut self.parents[..S::BATCH], &mut self.values[..S::BATCH]);
        let end = above.len.min(S::BATCH);
        let (nearest, away) = (&above.nearest[..end], &above.away[..end]);
        let counts = &above.counts[..end];
        let offsets: [S; AT_ONCE] = std::array::from_fn(|turn| S::whole(zigzag(turn as u32)));
        let (mut len, mut next, mut taken) = (0, above.next, above.taken);
        self.starts_at_zero = above.starts_at_zero && next == 0 && taken == 0;
        while next < end && len <= capacity - AT_ONCE {
            let is_zero = above.starts_at_zero && next == 0;
            if is_zero || taken > 0 || counts[next] > AT_ONCE as u32 {
                while taken < counts[next] && len < capacity {
                    (taken < WIDEST_WINDOW / 2).then_some(())?;
                    parents[len] = next as u32;
                    values[len] = match is_zero {
                        true => S::whole(taken as i32),
                        false => nearest[next].minus_product(&away[next], &S::whole(zigzag(taken))),
                    };
                    (len, taken) = (len + 1, taken + 1);
                }
                if taken < counts[next] {
                    break;
                }
                (next, taken) = (next + 1, 0);
            }
            while next < end && len <= capacity - AT_ONCE && counts[next] <= AT_ONCE as u32 {
                let child = |turn: usize| nearest[next].minus_product(&away[next], &offsets[turn]);
                let children: [S; AT_ONCE] = std::array::from_fn(child);
                values[len..len + AT_ONCE].clone_from_slice(&children);
                parents[len..len + AT_ONCE].fill(next as u32);
                (len, next) = (len + counts[next] as usize, next + 1);
            }
        }
        (above.next, above.taken) = (next, taken);
        (self.len, self.next, self.taken, self.traced) = (len, 0, 0, None);
        Some(())
    }

    /// The norm of one node, if this is the lowest level.
    #[inline(always)]
    pub(super) fn norm_of(&self, node: usize, above: &Self, norm: &S) -> S {
        let parent = self.parents[node] as usize;
        above.partials[parent].extended(norm, &self.values[node], &above.centres[parent])
    }

    /// Finds the norm and the centres of each node at a level k > 0, given rₖ and the padded μₖⱼ.
    #[inline(always)]
    pub(super) fn complete(&mut self, above: &Self, level: usize, norm: &S, mu: &[S]) {
        let width = row_width::<S>(level);
        self.make_room(self.len * width);
        // A width that is known lets the row's loop unroll, and μ stay in registers.
        match width / S::LANES {
            1 => self.complete_at_width(S::LANES, above, level, norm, mu),
            2 => self.complete_at_width(2 * S::LANES, above, level, norm, mu),
            3 => self.complete_at_width(3 * S::LANES, above, level, norm, mu),
            4 => self.complete_at_width(4 * S::LANES, above, level, norm, mu),
            5 => self.complete_at_width(5 * S::LANES, above, level, norm, mu),
            6 => self.complete_at_width(6 * S::LANES, above, level, norm, mu),
            _ => self.complete_at_width(width, above, level, norm, mu),
        }
    }

    #[inline(always)]
    fn complete_at_width(&mut self, width: usize, above: &Self, level: usize, norm: &S, mu: &[S]) {
        let (norm, mu, stride) = (norm.clone(), &mu[..width], row_width::<S>(level + 1));
        let (partials, centres) = (&above.partials[..S::BATCH], &above.centres[..S::BATCH]);
        let last = (level - 1).min(width - 1);
        let last_mu = mu[last].clone();
        let nodes = self.parents[..self.len].iter().zip(&self.values);
        let results = self.partials.iter_mut().zip(&mut self.centres);
        let (rows, old_rows) =
            (self.rows[self.start..].chunks_exact_mut(width), &above.rows[above.start..]);
        for (((&parent, value), (partial, centre)), row) in nodes.zip(results).zip(rows) {
            let (parent, value) = (parent as usize % S::BATCH, value.clone());
            let old = &old_rows[parent * stride..parent * stride + width];
            match S::LANES {
                8 => shift::<S, 8>(row, old, &value, mu),
                4 => shift::<S, 4>(row, old, &value, mu),
                _ => shift::<S, 1>(row, old, &value, mu),
            }
            *centre = old[last].minus_product(&value, &last_mu);
            *partial = partials[parent].extended(&norm, &value, &centres[parent]);
        }
    }
}

/// `row = old − value·mu`.
#[inline(always)]
fn shift<S: Scalar, const N: usize>(row: &mut [S], old: &[S], value: &S, mu: &[S]) {
    let given = old.as_chunks::<N>().0.iter().zip(mu.as_chunks::<N>().0);
    for (row, (old, mu)) in row.as_chunks_mut::<N>().0.iter_mut().zip(given) {
        *row = std::array::from_fn(|i| old[i].minus_product(value, &mu[i]));
    }
}

/// Lists that are passed apart are known not to overlap, so that this vectorises.
#[inline(always)]
fn windows<S: Scalar>(
    centres: &[S],
    partials: &[S],
    [ceiling, reciprocal]: [&S; 2],
    nearest: &mut [S],
    away: &mut [S],
    counts: &mut [u32],
) {
    let found = nearest.iter_mut().zip(away).zip(counts);
    for ((centre, partial), ((nearest, away), count)) in centres.iter().zip(partials).zip(found) {
        Window { nearest: *nearest, away: *away, count: *count } =
            centre.window(ceiling, partial, reciprocal);
    }
}
