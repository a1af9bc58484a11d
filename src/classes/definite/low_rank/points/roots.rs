//! The simple roots of the vectors of norm 1 and 2, found without listing the others.

use super::basis::{COORDINATE_BITS, WorkingBasis};
use super::chamber::Chamber;
use super::tree::CoordinateTree;
use crate::classes::definite::low_rank::form::{InWords, require};
use crate::classes::definite::low_rank::words::{
    Map, WordArray, add_multiple, combination, dot, is_within, negated, places, unit_vector,
};
use crate::support::on_this_cpu;

#[derive(Clone, Copy, Debug)]
struct SmallRoot<const W: usize> {
    vector: WordArray<W>,
    /// Its inner products with the basis.
    wall: WordArray<W>,
    norm: i32,
}

impl<const W: usize> SmallRoot<W> {
    /// This less a multiple of another root, with its last coordinate positive.
    #[inline(always)]
    fn less(mut self, product: i32, other: &Self) -> Self {
        add_multiple(&mut self.vector, -product.signum(), &other.vector);
        add_multiple(&mut self.wall, -product.signum(), &other.wall);
        self.norm += other.norm - 2 * product.abs();
        if places(&self.vector, |x| x < 0) > places(&self.vector, |x| x > 0) {
            (self.vector, self.wall) = (negated(&self.vector), negated(&self.wall));
        }
        self
    }

    /// Whether it comes after another, by the last coordinate in which they differ.
    #[inline(always)]
    fn is_higher(&self, other: &Self) -> bool {
        let mut difference = self.vector;
        add_multiple(&mut difference, -1, &other.vector);
        places(&difference, |x| x > 0) >= places(&difference, |x| x < 0)
    }
}

#[derive(Debug, Default)]
pub(super) struct RootSearch<const W: usize> {
    /// So many basis vectors are roots.
    pub(super) floor: usize,
    /// Positive roots that generate all.
    found: Vec<WordArray<W>>,
    waiting: Vec<SmallRoot<W>>,
    simple: Vec<SmallRoot<W>>,
}

impl<const W: usize> RootSearch<W> {
    /// Finds one root in each coset of the first basis vectors that are roots, and returns whether there
    /// is any. The basis is left LLL-reduced.
    pub(super) fn search(
        &mut self,
        basis: &mut WorkingBasis<W>,
        tree: &mut CoordinateTree<W>,
    ) -> InWords<bool> {
        basis.reduce()?;
        require(basis.measure())?;
        on_this_cpu(
            #[inline(always)]
            || self.search_cosets(basis, tree),
        )?;
        Ok(!self.found.is_empty())
    }

    #[inline(always)]
    fn search_cosets(
        &mut self,
        basis: &WorkingBasis<W>,
        tree: &mut CoordinateTree<W>,
    ) -> InWords<()> {
        let floor = (0..basis.rank).take_while(|&i| basis.gram[i][i] <= 2.0).count();
        self.found.clear();
        self.found.extend((0..floor).map(unit_vector));
        (self.floor, tree.nodes) = (floor, 0);
        for top in floor..basis.rank {
            tree.search(
                basis,
                // Norms are whole, so that little more than the rounding error need be allowed for.
                (top, 1.75),
                |_, _| f64::INFINITY,
                #[inline(always)]
                |root, _| {
                    self.found.push(*root);
                    Ok(Some(floor))
                },
            )?;
        }
        Ok(())
    }

    /// Puts the simple roots into an empty chamber.
    #[inline(always)]
    pub(super) fn find_simple(&mut self, chamber: &mut Chamber<W>) -> InWords<()> {
        self.simple.clear();
        for index in 0..self.found.len() {
            self.insert(self.found[index], &chamber.gram);
        }
        // The orthonormal vectors u₁ to uₖ give way to the uᵢ − uᵢ₊₁ and uₖ.
        let mut last_unit = None;
        for SmallRoot { mut vector, mut wall, norm } in self.simple.iter().copied() {
            if norm == 1
                && let Some((other, its_wall)) = last_unit.replace((vector, wall))
            {
                add_multiple(&mut vector, -1, &other);
                add_multiple(&mut wall, -1, &its_wall);
            }
            require(is_within(&vector, COORDINATE_BITS))?;
            chamber.points.push(vector);
            chamber.walls.push(wall);
        }
        Ok(())
    }

    /// Of two roots at an acute angle, the higher gives way to their difference, and so does one of
    /// norm 2 that meets one of norm 1. Positive roots with no such pair are simple.
    #[inline(always)]
    fn insert(&mut self, vector: WordArray<W>, gram: &Map<W>) {
        let wall = combination(&vector, gram);
        self.waiting.push(SmallRoot { vector, wall, norm: dot(&vector, &wall) });
        while let Some(mut root) = self.waiting.pop() {
            let mut index = self.simple.len();
            while index > 0 && root.norm > 0 {
                index -= 1;
                let other = &self.simple[index];
                let product = dot(&root.wall, &other.vector);
                if product == 0 || product < 0 && root.norm == other.norm {
                    continue;
                }
                if root.norm > other.norm || root.norm == other.norm && root.is_higher(other) {
                    (root, index) = (root.less(product, other), self.simple.len());
                } else {
                    self.waiting.push(self.simple.swap_remove(index).less(product, &root));
                }
            }
            if root.norm > 0 {
                self.simple.push(root);
            }
        }
    }
}
