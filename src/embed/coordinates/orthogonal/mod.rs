//! The orthogonal group of L*/L, with no element listed.
//!
//! It is the product of the groups of the primary parts. Let such a part be A′ ⊥ T, where T is the
//! constituent of the largest scale. Then T cancels, so O(A′) × O(T) is the stabiliser of T, and its
//! cosets are the other copies of T. Those are graphs of maps from T to A′.
//!
//! | module | job |
//! |---|---|
//! | `graphs` | the number of copies, and isometries that reach them all |
//! | `homogeneous` | the order and generators of O(T) |
//! | `standard` | T as hyperbolic planes and a small rest, and the orbits of its vectors mod 2 |

mod graphs;
mod homogeneous;
mod standard;

use std::collections::HashSet;

use rug::Integer;

use self::graphs::TopGraphs;
use self::standard::StandardConstituent;
use super::discriminant::DiscriminantGroup;
use super::primary::JordanPart;
use crate::arith::{bits, product};
use crate::embed::values::Values;
#[cfg(doc)]
use crate::error::GenError;
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::limits;
use crate::linalg::{Dense, Matrix, dot};

impl DiscriminantGroup {
    /// The order of O(L*/L): the group that keeps the quadratic form if L is even, and the bilinear
    /// one if it is odd.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, embed::DiscriminantGroup};
    /// let group = DiscriminantGroup::of(&GramMatrix::parse("E8(2)")?)?;
    /// assert_eq!(group.orthogonal_order()?, 348_364_800);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Unfactored`] for an order that needs [`with_primes`](Self::with_primes), or
    /// [`GenError::Limit`].
    pub fn orthogonal_order(&self) -> Result<Integer> {
        let length = self.invariants().len() as u64;
        let size = self.invariants().iter().map(bits).sum::<u64>();
        limits::check("the bits in the order of O(L*/L)", length * size / 2, limits::MASS_BITS)?;
        let (values, mut factors) = (Values::of(self.lattice.is_even()), Vec::new());
        for (prime, level) in self.primes()? {
            let constituents =
                StandardConstituent::all_of(&JordanPart::of(&self.lattice, &prime, level)?)?;
            for (index, top) in constituents.iter().enumerate() {
                factors.push(top.order(values));
                factors.push(TopGraphs::new(&constituents[..=index], values).count()?);
            }
        }
        Ok(product(factors))
    }

    /// Generators of O(L*/L), as [`action`](Self::action) writes them: column j is the image of
    /// generator j. Which they are may change between versions.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, embed::DiscriminantGroup};
    /// let isometries = DiscriminantGroup::of(&GramMatrix::parse("A4")?)?.orthogonal_generators()?;
    /// assert_eq!(isometries.iter().map(|x| x.to_string()).collect::<Vec<_>>(), ["[[4]]"]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`orthogonal_order`](Self::orthogonal_order). A constituent of rank 2 at p needs the
    /// factors of p + 1 or p − 1 as well.
    pub fn orthogonal_generators(&self) -> Result<Vec<Matrix>> {
        let (values, primes) = (Values::of(self.lattice.is_even()), self.primes()?);
        let parts =
            primes.iter().map(|(prime, level)| JordanPart::of(&self.lattice, prime, *level));
        let parts = parts.collect::<Result<Vec<_>>>()?;
        self.check_generators(&parts)?;
        let (mut isometries, mut seen) = (Vec::new(), HashSet::new());
        for part in parts {
            let constituents = StandardConstituent::all_of(&part)?;
            let placement = Placement::new(self, &standardised(part, &constituents)?)?;
            for (index, top) in constituents.iter().enumerate() {
                let own = top
                    .generators(values, &self.known_primes)?
                    .into_iter()
                    .map(|map| (top.start, map));
                let graphs = TopGraphs::new(&constituents[..=index], values).isometries()?;
                for (start, map) in own.chain(graphs.into_iter().map(|map| (0, map))) {
                    let isometry = placement.extended(start, map);
                    if !isometry.is_identity() && seen.insert(isometry.clone()) {
                        isometries.push(isometry);
                    }
                }
            }
        }
        Ok(isometries)
    }

    /// There are a few generators for each pair of constituents at a prime.
    fn check_generators(&self, parts: &[JordanPart]) -> Result<()> {
        let pairs = |part: &JordanPart| part.exponents.chunk_by(|a, b| a == b).count().pow(2);
        let count = parts.iter().map(|part| 8 + 2 * pairs(part)).sum::<usize>();
        let (entries, size) =
            (count * self.invariants().len().pow(2), bits(self.generators().denominator()));
        let words = size / 32 + 1;
        let steps =
            ((entries * self.invariants().len()) as u64).saturating_mul(words * words.isqrt());
        limits::check(
            "the estimated steps for generators of O(L*/L)",
            steps,
            limits::EMBEDDING_STEPS,
        )?;
        limits::check_result_size(entries, size)?;
        limits::check_integers(2 * entries, size)
    }
}

/// The part on the standard bases of its constituents.
fn standardised(part: JordanPart, constituents: &[StandardConstituent]) -> Result<JordanPart> {
    let (mut old, width) = (part.basis.clone(), part.basis.width());
    let mut basis = Dense::new(width);
    for constituent in constituents {
        let own = old
            .take(constituent.places(), 0..width)
            .combinations(constituent.basis_in(&part)?.columns());
        own.iter().for_each(|vector| basis.push(vector.iter().cloned()));
    }
    let blocks: Vec<_> = constituents.iter().map(StandardConstituent::scaled).collect();
    Ok(JordanPart { basis, gram: GramMatrix::orthogonal_sum(blocks.iter()), ..part })
}

/// A primary part as a direct summand of the group.
struct Placement<'a> {
    invariants: &'a [Integer],
    /// Each generator of the part in those of the group.
    inclusion: Dense<Integer>,
    /// The projection of each generator of the group in those of the part.
    projection: Dense<Integer>,
}

impl<'a> Placement<'a> {
    fn new(group: &'a DiscriminantGroup, part: &JordanPart) -> Result<Self> {
        let (generators, invariants) = (group.generators(), group.invariants());
        let included =
            (0..part.length()).map(|a| group.coefficients(&part.basis[a], &part.order_of(a)));
        let mut projection = Dense::new(part.length());
        for generator in generators.numerators().columns().iter() {
            let image = group.lattice.apply(generator);
            let products =
                part.basis.iter().map(|x| dot(x, &image).div_exact(generators.denominator()));
            projection.push(part.element_with(&products.collect::<Vec<_>>())?);
        }
        Ok(Self { invariants, inclusion: Dense::collect(invariants.len(), included), projection })
    }

    /// The map of the group that is `map` on the generators of the part from `start` on, and 1 on
    /// what is orthogonal to those.
    fn extended(&self, start: usize, mut map: Dense<Integer>) -> Matrix {
        let (places, length) = (start..start + map.len(), self.invariants.len());
        (0..map.len()).for_each(|a| map[a][a] -= 1);
        let changes = self.inclusion.clone().take(places.clone(), 0..length).combinations(&map);
        let mut images = changes.combinations(&self.projection.clone().take(0..length, places));
        for (j, image) in images.iter_mut().enumerate() {
            image[j] += 1;
            image
                .iter_mut()
                .zip(self.invariants)
                .for_each(|(entry, order)| entry.modulo_mut(order));
        }
        Matrix::from_columns(images)
    }
}
