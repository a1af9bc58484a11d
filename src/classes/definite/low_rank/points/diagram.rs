//! The Dynkin diagram of simple roots of norm 1 and 2, and the projection to their span.

use rug::Integer;

use super::chamber::Chamber;
use crate::arith::word::gcd;
use crate::classes::definite::low_rank::form::{InWords, Overflow};
use crate::classes::definite::low_rank::words::{
    Map, WordArray, array_of, combination, first_places, members, places, to_word, transposed,
};
use crate::lattice::{RootComponent, mix};

#[derive(Debug)]
pub(super) struct RootForest<const W: usize> {
    components: Vec<RootComponent>,
    hash: u64,
    /// A common denominator of the projections. Up to rank 32 it is below 2¹⁴.
    pub(super) denominator: i32,
    /// For each root, its factor in the projection of each basis vector.
    factors: [[f64; W]; W],
}

impl<const W: usize> RootForest<W> {
    pub(super) fn new() -> Self {
        Self { components: Vec::new(), hash: 0, denominator: 1, factors: [[0.0; W]; W] }
    }

    /// For a chamber that has its simple roots alone. Linked roots have the product −1, so each
    /// tree is solved from its leaves inwards, and then outwards.
    #[inline(always)]
    pub(super) fn solve(&mut self, chamber: &Chamber<W>) {
        let columns: Map<W> = transposed(chamber.rank, &chamber.walls);
        let (mut unseen, mut pivots) = (first_places(chamber.walls.len()), [0_f64; W]);
        self.components.clear();
        (self.hash, self.denominator) = (0, 1);
        while let Some(first) = members(unseen).next() {
            // Each root with its parent, which comes before it.
            let (mut tree, mut count, mut next, mut has_unit) = ([(first, first); W], 1, 0, false);
            unseen ^= 1 << first;
            while next < count {
                let root = tree[next].0;
                let products = combination(&chamber.points[root], &columns);
                for child in members(unseen & places(&products, |product| product < 0)) {
                    (tree[count], count, unseen) = ((child, root), count + 1, unseen ^ 1 << child);
                }
                self.factors[root] = array_of(|j| chamber.walls[root][j].into());
                (pivots[root], next) = (products[root].into(), next + 1);
                has_unit |= products[root] == 1;
            }
            let mut determinant = 1.0;
            for &(root, parent) in tree[..count].iter().rev() {
                let scale = pivots[root].recip();
                determinant *= pivots[root];
                self.factors[root] = array_of(|j| self.factors[root][j] * scale);
                if parent != root {
                    pivots[parent] -= scale;
                    self.add_multiple(parent, 1.0, root);
                }
            }
            for &(root, parent) in &tree[1..count] {
                self.add_multiple(root, pivots[root].recip(), parent);
            }
            self.add_component(count, to_word(determinant), has_unit);
        }
    }

    #[inline(always)]
    fn add_multiple(&mut self, target: usize, factor: f64, source: usize) {
        let (old, other) = (&self.factors[target], &self.factors[source]);
        self.factors[target] = array_of(|j| old[j] + factor * other[j]);
    }

    fn add_component(&mut self, rank: usize, determinant: i32, has_unit: bool) {
        self.components.push(match determinant {
            _ if has_unit => RootComponent::B(rank),
            _ if determinant as usize == rank + 1 => RootComponent::A(rank),
            4 => RootComponent::D(rank),
            _ => RootComponent::E(rank),
        });
        let number = (64 * rank as u64 + determinant as u64) << u8::from(has_unit);
        self.hash = self.hash.wrapping_add(mix(number));
        self.denominator *= determinant / gcd(self.denominator as u64, determinant as u64) as i32;
    }

    /// The projection of a basis vector on so many simple roots, times the denominator.
    #[inline(always)]
    pub(super) fn projection(&self, roots: usize, j: usize) -> WordArray<W> {
        let (mut numerators, scale) = ([0; W], f64::from(self.denominator));
        for (numerator, factors) in numerators.iter_mut().zip(&self.factors[..roots]) {
            *numerator = to_word(scale * factors[j % W]);
        }
        numerators
    }

    /// A number that stands for the root system.
    pub(super) fn hash(&self) -> u64 {
        self.hash
    }

    pub(super) fn weyl_order(&self) -> InWords<u128> {
        let orders = self.components.iter().map(|component| component.weyl_order());
        orders.product::<Integer>().to_u128().ok_or(Overflow)
    }
}
