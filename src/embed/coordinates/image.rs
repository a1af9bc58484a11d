//! The image of O(L) in O(L*/L), for a definite form, as a group of permutations.
//!
//! The points are the orbits of a reduced basis of L*. Short vectors have small orbits, where those
//! of arbitrary generators would be about as large as the group.

use std::collections::HashMap;

use rug::Integer;

use super::chain::{PointMap, StabiliserChain};
use super::discriminant::DiscriminantGroup;
use super::shorten::definite_reduction;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::linalg::{Dense, Matrix, fraction_free, less_product};
use crate::support::{Budget, CompactInt};
use crate::{lattice, limits};

impl DiscriminantGroup {
    /// The order of the image of O(L) in O(L*/L), for a definite form. If it is the
    /// [whole order](Self::orthogonal_order), then all gluings to a complement are alike.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, embed::DiscriminantGroup};
    /// let group = DiscriminantGroup::of(&GramMatrix::parse("<30>")?)?;
    /// assert_eq!((group.image_order()?, group.orthogonal_order()?), (2.into(), 4.into()));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`lattice::automorphisms`], and [`GenError::Limit`] past [`limits::ORBIT_ELEMENTS`].
    pub fn image_order(&self) -> Result<Integer> {
        self.lattice.signature()?.check_definite()?;
        if self.invariants().is_empty() {
            return Ok(1.into());
        }
        let summands = SummandDual::all_of(&self.lattice)?;
        let rank: usize = summands.iter().map(|summand| summand.gram.rank()).sum();
        if rank == self.lattice.rank() && summands.iter().all(|summand| summand.gram.content() > 1)
        {
            // An automorphism in the kernel is 1 mod the scale of each summand, and so it is ±1 there
            // (Minkowski). The sign is unseen just if the summand is twice a unimodular one.
            let hides_sign = |x: &&SummandDual| x.determinant == Integer::from(1) << x.gram.rank();
            let signs = summands.iter().filter(hides_sign).count();
            return Ok(lattice::automorphism_order(&self.lattice)? >> signs);
        }
        Ok(PermutationImage::of(self, &summands, &mut budget())?.chain.order())
    }
}

pub(super) fn budget() -> Budget {
    Budget::new("the number of steps with the automorphisms on L*/L", limits::EMBEDDING_STEPS)
}

/// An indecomposable summand of L that is not unimodular.
pub(super) struct SummandDual {
    /// Its basis, in the coordinates of L.
    pub(super) basis: Dense<Integer>,
    pub(super) gram: GramMatrix,
    /// A reduced basis of its dual, in its own coordinates and times |det|.
    pub(super) dual: Dense<Integer>,
    pub(super) determinant: Integer,
}

impl SummandDual {
    pub(super) fn all_of(form: &GramMatrix) -> Result<Vec<Self>> {
        let lattice::Decomposition { summands, transform } = lattice::decomposition(form)?;
        let (mut vectors, mut start, mut duals) = (transform.into_columns(), 0, Vec::new());
        for gram in summands {
            let basis = vectors.take(start..start + gram.rank(), 0..form.rank());
            start += gram.rank();
            let (determinant, mut dual) =
                fraction_free::scaled_inverse(Matrix::from(&gram).into_columns(), 0..gram.rank())
                    .ok_or(GenError::Singular)?;
            if determinant == 1 {
                continue;
            }
            if let Some((step, _)) =
                definite_reduction(&GramMatrix::from_fn(gram.rank(), |i, j| dual[i][j].clone()))?
            {
                dual = dual.combinations(step.columns());
            }
            duals.push(Self { basis, gram, dual, determinant });
        }
        Ok(duals)
    }
}

pub(super) struct PermutationImage {
    /// The elements that are permuted. Those of the base generate the group.
    pub(super) points: Vec<Vec<CompactInt>>,
    /// For each, the first point of its orbit.
    pub(super) orbits: Vec<u32>,
    pub(super) chain: StabiliserChain,
}

impl PermutationImage {
    pub(super) fn of(
        group: &DiscriminantGroup,
        summands: &[SummandDual],
        budget: &mut Budget,
    ) -> Result<Self> {
        let isometries = lattice::automorphisms(&group.lattice)?.generators;
        let actions =
            isometries.iter().map(|isometry| group.induced(isometry)).filter(|x| !x.is_identity());
        let actions: Vec<_> = actions.map(|action| action.columns().map(|x| x.into())).collect();
        let mut orbits = PointOrbits {
            orders: group.invariants().iter().map(CompactInt::from).collect(),
            maps: vec![PointMap::new(); actions.len()],
            actions,
            ..PointOrbits::default()
        };
        let mut base = Vec::new();
        for SummandDual { basis, dual, determinant, .. } in summands {
            for element in
                basis.combinations(dual).iter().map(|x| group.coefficients(x, determinant))
            {
                if element.iter().any(|coefficient| !coefficient.is_zero()) {
                    let point =
                        orbits.add(element.into_iter().map(CompactInt::from).collect(), budget)?;
                    base.extend(Some(point).filter(|point| !base.contains(point)));
                }
            }
        }
        let PointOrbits { points, firsts, maps, .. } = orbits;
        Ok(Self {
            chain: StabiliserChain::new(points.len(), base, maps, budget)?,
            points,
            orbits: firsts,
        })
    }
}

#[derive(Default)]
struct PointOrbits {
    orders: Vec<CompactInt>,
    /// For each generator of the group that acts, the images of the generators of L*/L.
    actions: Vec<Dense<CompactInt>>,
    points: Vec<Vec<CompactInt>>,
    numbers: HashMap<Vec<CompactInt>, u32>,
    firsts: Vec<u32>,
    maps: Vec<PointMap>,
}

impl PointOrbits {
    /// Adds the orbit of an element, and returns the number of that element.
    fn add(&mut self, element: Vec<CompactInt>, budget: &mut Budget) -> Result<u32> {
        let first = self.number(element)?;
        while self.firsts.len() < self.points.len() {
            budget.spend((2 * self.actions.len() * (self.orders.len() + 8).pow(2)) as u64)?;
            for generator in 0..self.actions.len() {
                let image = self.number(self.image(generator, &self.points[self.firsts.len()]))?;
                self.maps[generator].push(image);
            }
            self.firsts.push(first);
        }
        Ok(first)
    }

    fn number(&mut self, element: Vec<CompactInt>) -> Result<u32> {
        if let Some(&known) = self.numbers.get(&element) {
            return Ok(known);
        }
        let number = self.points.len() as u32;
        limits::check(
            "the number of elements of L*/L that the automorphisms move",
            u64::from(number) + 1,
            limits::ORBIT_ELEMENTS,
        )?;
        limits::check_words(8 * element.len() + 16)?;
        self.numbers.insert(element.clone(), number);
        self.points.push(element);
        Ok(number)
    }

    fn image(&self, generator: usize, element: &[CompactInt]) -> Vec<CompactInt> {
        let mut negative = vec![CompactInt::ZERO; element.len()];
        for (factor, image) in
            element.iter().zip(self.actions[generator].iter()).filter(|x| *x.0 != CompactInt::ZERO)
        {
            for ((sum, entry), order) in negative.iter_mut().zip(image).zip(&self.orders) {
                *sum = less_product(sum, factor, entry, order);
            }
        }
        let residue = |(x, order): (&CompactInt, _)| {
            CompactInt::ZERO
                .minus(x)
                .combine(order, i64::checked_rem_euclid, |x, order| x.modulo(&order))
        };
        negative.iter().zip(&self.orders).map(residue).collect()
    }
}
