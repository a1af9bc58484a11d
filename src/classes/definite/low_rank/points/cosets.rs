//! The points of a lattice L whose vectors of norm 1 and 2 generate a lattice R ≠ 0.
//!
//! Reflections keep each coset of R. Its point is the vector in it whose projection to the span of
//! R has factors from 0 to below 1 on the simple roots: its *fractions*. The cosets in that span are
//! the *glue*. The projection of L away from it has a lower rank and finer norms than L, and so far
//! fewer essential vectors. Over each of those, the cosets with the least sum of fractions are taken.

use super::basis::{COORDINATE_BITS, SEARCH_BITS, WorkingBasis};
use super::chamber::Chamber;
use super::diagram::RootForest;
use super::essential::{self, EssentialVector};
use super::tree::CoordinateTree;
use crate::classes::definite::low_rank::form::{InWords, make_room, require};
use crate::classes::definite::low_rank::words::{
    Map, WordArray, add_multiple, array_of, combination, combination_over, first_places, is_within,
    negated, places, to_word, total, unit_vector,
};
use crate::interrupt;

/// The order of a self-dual code of length 32.
const MOST_GLUE: usize = 1 << 16;

#[derive(Clone, Copy, Debug)]
struct RootCoset<const W: usize> {
    vector: WordArray<W>,
    /// Times the denominator.
    fractions: WordArray<W>,
}

/// R, and the cosets of the basis vectors that are not roots.
#[derive(Debug)]
struct CosetGroup<const W: usize> {
    denominator: i32,
    simple: Map<W>,
    vectors: Map<W>,
    fractions: Map<W>,
}

impl<const W: usize> CosetGroup<W> {
    /// Moves a vector to the point of its coset.
    #[inline(always)]
    fn reduced(&self, mut coset: RootCoset<W>) -> InWords<RootCoset<W>> {
        let scale = f64::from(self.denominator).recip();
        let excess = array_of(|i| to_word(0.5 - (f64::from(coset.fractions[i]) + 0.5) * scale));
        add_multiple(&mut coset.fractions, self.denominator, &excess);
        add_multiple(&mut coset.vector, 1, &combination(&excess, &self.simple));
        require(is_within(&excess, COORDINATE_BITS) & is_within(&coset.vector, COORDINATE_BITS))?;
        Ok(coset)
    }

    #[inline(always)]
    fn combined(&self, factors: &WordArray<W>) -> InWords<RootCoset<W>> {
        require(is_within(factors, COORDINATE_BITS))?;
        let support = places(factors, |factor| factor != 0);
        self.reduced(RootCoset {
            vector: combination_over(support, factors, &self.vectors),
            fractions: combination_over(support, factors, &self.fractions),
        })
    }

    #[inline(always)]
    fn sum(&self, mut a: RootCoset<W>, b: &RootCoset<W>) -> InWords<RootCoset<W>> {
        add_multiple(&mut a.vector, 1, &b.vector);
        add_multiple(&mut a.fractions, 1, &b.fractions);
        self.reduced(a)
    }

    /// The sum of the fractions of a + b.
    #[inline(always)]
    fn size_of_sum(&self, a: &RootCoset<W>, b: &RootCoset<W>) -> i32 {
        total::<W>(&array_of(|i| {
            let sum = a.fractions[i].wrapping_add(b.fractions[i]) as u32;
            sum.min(sum.wrapping_sub(self.denominator as u32)) as i32
        }))
    }

    /// Adds to a subgroup of the glue all that one more element generates with it.
    #[inline(always)]
    fn extend(&self, subgroup: &mut Vec<RootCoset<W>>, generator: &RootCoset<W>) -> InWords<()> {
        let (order, mut multiple) = (subgroup.len(), *generator);
        while !contains(&subgroup[..order], &multiple) {
            require(subgroup.len() + order <= MOST_GLUE)?;
            make_room(subgroup, order)?;
            for index in 0..order {
                subgroup.push(self.sum(multiple, &subgroup[index])?);
            }
            multiple = self.sum(multiple, generator)?;
        }
        Ok(())
    }
}

#[inline(always)]
fn contains<const W: usize>(glue: &[RootCoset<W>], coset: &RootCoset<W>) -> bool {
    interrupt::tally(glue.len());
    let differences = |other: &RootCoset<W>| {
        (0..W).fold(0, |bits, i| bits | other.fractions[i] ^ coset.fractions[i])
    };
    glue.iter().any(|other| differences(other) == 0)
}

#[derive(Debug)]
pub(super) struct RootQuotient<const W: usize> {
    group: CosetGroup<W>,
    /// The projection away from R, times the denominator.
    projection: WorkingBasis<W>,
    glue: Vec<RootCoset<W>>,
    subgroup: Vec<RootCoset<W>>,
    /// Whether the generators that were marked are enough.
    pub(super) is_generated: bool,
}

impl<const W: usize> RootQuotient<W> {
    pub(super) fn new() -> Self {
        let zero = [[0; W]; W];
        Self {
            group: CosetGroup { denominator: 1, simple: zero, vectors: zero, fractions: zero },
            projection: WorkingBasis::new(),
            glue: Vec::new(),
            subgroup: Vec::new(),
            is_generated: false,
        }
    }

    /// Fills a chamber that has its simple roots alone. The first `floor` basis vectors are roots.
    #[inline(always)]
    pub(super) fn find_points(
        &mut self,
        (forest, floor): (&RootForest<W>, usize),
        (tree, essential): (&mut CoordinateTree<W>, &mut Vec<EssentialVector<W>>),
        chamber: &mut Chamber<W>,
    ) -> InWords<()> {
        self.project(forest, floor, chamber)?;
        self.add_glue(chamber.rank - floor, chamber)?;
        essential::find(&mut self.projection, tree, essential)?;
        let mut lifted = 0;
        for EssentialVector { coordinates, .. } in &*essential {
            if chamber.is_crowded() {
                break;
            }
            let support = places(coordinates, |x| x != 0);
            if support.is_power_of_two() && total(coordinates) == 1 {
                chamber.generators.push(chamber.points.len());
                lifted |= support;
            }
            let factors = combination_over(support, coordinates, &self.projection.coordinates);
            let coset = self.group.combined(&factors)?;
            let (vector, fractions) = (negated(&coset.vector), negated(&coset.fractions));
            for coset in [coset, self.group.reduced(RootCoset { vector, fractions })?] {
                self.add_least_over(coset, chamber)?;
            }
        }
        self.is_generated = lifted == first_places(self.projection.rank);
        Ok(())
    }

    #[inline(always)]
    fn project(
        &mut self,
        forest: &RootForest<W>,
        floor: usize,
        chamber: &Chamber<W>,
    ) -> InWords<()> {
        let (rank, roots, mut walls) = (chamber.rank, chamber.walls.len(), [[0; W]; W]);
        let largest = i64::from((0..rank).fold(0, |norm, i| chamber.gram[i][i].max(norm)))
            * i64::from(forest.denominator);
        require(largest >> SEARCH_BITS == 0)?;
        self.group.denominator = forest.denominator;
        self.group.simple[..roots].copy_from_slice(&chamber.points);
        walls[..roots].copy_from_slice(&chamber.walls);
        self.projection.rank = rank - floor;
        for (k, j) in (floor..rank).enumerate() {
            let (fractions, mut products) = (forest.projection(roots, j), [[0; W]; 2]);
            products[0] = negated(&combination_over(first_places(roots), &fractions, &walls));
            add_multiple(&mut products[0], forest.denominator, &chamber.gram[j]);
            let shifted = &products.as_flattened()[floor..][..W];
            self.projection.set_generator(k, &array_of(|i| shifted[i]));
            let coset = self.group.reduced(RootCoset { vector: unit_vector(j), fractions })?;
            (self.group.vectors[k], self.group.fractions[k]) = (coset.vector, coset.fractions);
        }
        self.projection.reduce()?;
        require(self.projection.rank + roots == rank)
    }

    /// Adds the glue by increasing sums of fractions, until it is generated.
    #[inline(always)]
    fn add_glue(&mut self, generators: usize, chamber: &mut Chamber<W>) -> InWords<()> {
        let zero = RootCoset { vector: [0; W], fractions: [0; W] };
        let Self { group, projection, glue, subgroup, .. } = self;
        for list in [&mut *glue, &mut *subgroup] {
            list.clear();
            list.push(zero);
        }
        for factors in &projection.coordinates[projection.rank..generators] {
            group.extend(glue, &group.combined(factors)?)?;
        }
        glue.sort_unstable_by_key(|coset| total(&coset.fractions));
        for layer in glue[1..].chunk_by(|a, b| total(&a.fractions) == total(&b.fractions)) {
            let earlier = subgroup.len();
            if earlier == glue.len() {
                break;
            }
            for coset in layer {
                if chamber.is_crowded() || contains(&subgroup[..earlier], coset) {
                    continue;
                }
                let order = subgroup.len();
                if order < glue.len() {
                    group.extend(subgroup, coset)?;
                }
                chamber.generators.extend((subgroup.len() > order).then_some(chamber.points.len()));
                chamber.points.push(coset.vector);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn add_least_over(&self, coset: RootCoset<W>, chamber: &mut Chamber<W>) -> InWords<()> {
        if self.glue.len() == 1 {
            chamber.points.push(coset.vector);
            return Ok(());
        }
        interrupt::tally(self.glue.len());
        let mut least = i32::MAX;
        for glue in &self.glue {
            least = least.min(self.group.size_of_sum(&coset, glue));
        }
        for glue in &self.glue {
            if self.group.size_of_sum(&coset, glue) == least && !chamber.is_crowded() {
                chamber.points.push(self.group.sum(coset, glue)?.vector);
            }
        }
        Ok(())
    }
}
