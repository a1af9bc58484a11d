//! The canonical image of a subgroup H under the automorphisms, and generators of its stabiliser.
//!
//! An automorphism g is chosen by its images of the base, one at a time. The products of H with those
//! images are the products of g⁻¹H with the base, so they decide which choices are followed. Two
//! choices that end in the same g⁻¹H give an element of the stabiliser, which prunes the tree.

use std::cmp::Ordering;
use std::collections::HashSet;

use super::super::chain::{PointMap, inverse};
use super::action::PackedAction;
use super::packed::PackedMap;
use crate::error::Result;
use crate::lattice::mix;
use crate::limits;
use crate::linalg::Dense;
use crate::support::Budget;

/// The orbits of subgroups that have been met.
#[derive(Default)]
pub(super) struct KnownOrbits {
    /// Generators in echelon form of the canonical image in each, and of any other that a search
    /// came by. So a subgroup of a known orbit is mostly recognised at the first leaf.
    images: HashSet<Vec<u64>>,
}

/// One choice on the way to a leaf.
#[derive(Clone, Copy)]
struct BaseChoice {
    /// A hash of what all choices there would have given.
    invariant: u64,
    image: u32,
}

struct BestLeaf {
    path: Vec<BaseChoice>,
    key: Vec<u64>,
    inverse: PointMap,
}

struct ImageSearch<'a> {
    action: &'a PackedAction,
    elements: &'a [u64],
    /// For each point, its products with the elements.
    products: Dense<u32>,
    path: Vec<BaseChoice>,
    /// Its invariants start with those of the path.
    best: Option<BestLeaf>,
    stabiliser: Vec<PointMap>,
    known: &'a HashSet<Vec<u64>>,
    /// The images at the leaves so far.
    met: Vec<Vec<u64>>,
    budget: &'a mut Budget,
}

impl KnownOrbits {
    /// Adds the orbit of a subgroup, unless it will be met from another smaller one. If it is new,
    /// returns generators of the stabiliser, each as its images of the generators of the group.
    ///
    /// The elements are in the order that [extending](super::packed::PackedGroup::extended) by each
    /// generator with its index gives.
    pub(super) fn insert(
        &mut self,
        action: &PackedAction,
        generators: &[(u64, u64)],
        elements: &[u64],
        budget: &mut Budget,
    ) -> Result<Option<Vec<Vec<u64>>>> {
        let (degree, length) = (action.points.len(), action.group.orders.len());
        budget.spend((degree * (4 * elements.len() + length * (length + 8))) as u64)?;
        limits::check_words(degree * elements.len())?;
        let with_elements = |&point: &u64| {
            let pairing = action.pairing(point);
            let mut products = vec![0];
            for &(x, index) in generators {
                let (step, exponent) =
                    ((action.pair(&pairing, x) % action.exponent) as u32, action.exponent as u32);
                for earlier in 0..products.len() * (index as usize - 1) {
                    let sum = products[earlier] + step;
                    products.push(if sum < exponent { sum } else { sum - exponent });
                }
            }
            products
        };
        let products = Dense::collect(elements.len(), action.points.iter().map(with_elements));
        let label = |element| {
            let pairs = products.across(element).zip(&action.image.orbits);
            pairs
                .map(|(&product, &orbit)| mix(u64::from(orbit) << 32 | u64::from(product)))
                .fold(0, u64::wrapping_add)
        };
        let labels: Vec<_> = (0..elements.len()).map(label).collect();
        let is_binary = generators.iter().all(|&(x, _)| action.group.add(x, x) == 0);
        if is_binary && !has_best_hyperplane_first(labels.clone()) {
            return Ok(None);
        }
        let mut search = ImageSearch {
            action,
            elements,
            products,
            path: Vec::new(),
            best: None,
            stabiliser: Vec::new(),
            known: &self.images,
            met: Vec::new(),
            budget,
        };
        let is_new = search.visit(&(0..degree as u32).collect::<Vec<_>>(), &labels)?.is_some();
        let ImageSearch { stabiliser, met, .. } = search;
        limits::check_words((met.len() + stabiliser.len()) * (2 * length + 8))?;
        self.images.extend(met);
        Ok(is_new.then(|| stabiliser.iter().map(|map| action.images(map)).collect()))
    }
}

/// Whether the first half of a vector space over F₂ has the greatest signed sum of labels among the
/// hyperplanes. Each space has such a hyperplane, so it need not be met from the others.
fn has_best_hyperplane_first(mut sums: Vec<u64>) -> bool {
    // Walsh and Hadamard's transform.
    for half in (0..sums.len().ilog2()).map(|bit| 1 << bit) {
        for (low, high) in sums.chunks_exact_mut(2 * half).map(|block| block.split_at_mut(half)) {
            for (a, b) in low.iter_mut().zip(high) {
                (*a, *b) = (a.wrapping_add(*b), a.wrapping_sub(*b));
            }
        }
    }
    sums[1..].iter().all(|&sum| sum <= sums[sums.len() / 2])
}

impl ImageSearch<'_> {
    /// Searches the automorphisms that agree with `map` on the path. Returns the depth at which the
    /// search goes on, or `None` if the orbit is known.
    fn visit(&mut self, map: &[u32], labels: &[u64]) -> Result<Option<usize>> {
        let (depth, chain) = (self.path.len(), &self.action.image.chain);
        if depth == chain.base().len() {
            return self.leaf(map);
        }
        self.budget
            .spend((chain.orbit(depth).len() * (2 * labels.len() + 16) + 8 * map.len()) as u64)?;
        let score = |&point: &u32| {
            (self.refined(labels, map[point as usize]).fold(0, u64::wrapping_add), point)
        };
        let mut choices: Vec<_> = chain.orbit(depth).iter().map(score).collect();
        choices.sort_unstable();
        let invariant = choices.iter().map(|&(score, _)| mix(score)).fold(0, u64::wrapping_add);
        match self.best.as_ref().map(|best| invariant.cmp(&best.path[depth].invariant)) {
            Some(Ordering::Greater) => return Ok(Some(depth)),
            Some(Ordering::Less) => self.best = None,
            _ => {}
        }
        let rarest =
            choices.chunk_by(|a, b| a.0 == b.0).min_by_key(|run| run.len()).unwrap_or_default();
        let mut tried = Vec::new();
        for &(_, point) in rarest {
            let image = map[point as usize];
            if !tried.is_empty() && self.are_equivalent(image, &tried)? {
                continue;
            }
            tried.push(image);
            let next: Vec<_> =
                chain.transversal(depth, point).iter().map(|&x| map[x as usize]).collect();
            self.path.push(BaseChoice { invariant, image });
            let resumed = self.visit(&next, &self.refined(labels, image).collect::<Vec<_>>())?;
            self.path.pop();
            if resumed < Some(depth) {
                return Ok(resumed);
            }
        }
        Ok(Some(depth))
    }

    /// The labels of the elements, with their products with one more point.
    fn refined(&self, labels: &[u64], point: u32) -> impl Iterator<Item = u64> {
        let pairs = labels.iter().zip(&self.products[point as usize]);
        pairs.map(|(label, &product)| mix(label.wrapping_add(product.into())))
    }

    /// Whether the known part of the stabiliser of H and the path takes a point to one of some others.
    fn are_equivalent(&mut self, point: u32, others: &[u32]) -> Result<bool> {
        let fixes_path =
            |map: &&PointMap| self.path.iter().all(|x| map[x.image as usize] == x.image);
        let maps: Vec<_> = self.stabiliser.iter().filter(fixes_path).collect();
        let (mut orbit, mut seen, mut done) =
            (vec![point], vec![false; self.action.points.len()], 0);
        while let Some(&next) = orbit.get(done) {
            let images = maps.iter().map(|map| map[next as usize]);
            orbit.extend(images.filter(|&x| !std::mem::replace(&mut seen[x as usize], true)));
            done += 1;
        }
        self.budget
            .spend((self.stabiliser.len() * (orbit.len() + self.path.len()) + seen.len()) as u64)?;
        Ok(others.iter().any(|&other| seen[other as usize]))
    }

    fn leaf(&mut self, map: &[u32]) -> Result<Option<usize>> {
        let (group, inverse) = (&self.action.group, inverse(map));
        self.budget
            .spend((20 * self.elements.len() + 8 * (group.orders.len() + 8).pow(2)) as u64)?;
        let back = PackedMap::new(group, &self.action.images(&inverse));
        let key = group.echelon(self.elements.iter().map(|&x| back.apply(x)));
        if self.known.contains(&key) {
            return Ok(None);
        }
        self.met.push(key.clone());
        match &self.best {
            Some(best) if key == best.key => {
                self.stabiliser.push(best.inverse.iter().map(|&x| map[x as usize]).collect());
                // The rest of this branch is the image of one that has been searched.
                return Ok(Some(
                    self.path
                        .iter()
                        .zip(&best.path)
                        .take_while(|(a, b)| a.image == b.image)
                        .count(),
                ));
            }
            Some(best) if key > best.key => {}
            _ => self.best = Some(BestLeaf { path: self.path.clone(), key, inverse }),
        }
        Ok(Some(self.path.len()))
    }
}
