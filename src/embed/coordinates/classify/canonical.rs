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
    /// Adds the orbit of a subgroup. If it is new, returns generators of the stabiliser, each as its
    /// images of the generators of the group.
    pub(super) fn insert(
        &mut self,
        action: &PackedAction,
        elements: &[u64],
        budget: &mut Budget,
    ) -> Result<Option<Vec<Vec<u64>>>> {
        let (degree, length) = (action.points.len(), action.group.orders.len());
        budget.spend((degree * (elements.len() + length) * (length + 8)) as u64)?;
        limits::check_words(degree * elements.len())?;
        let with_elements = |&point: &u64| {
            let pairing = action.pairing(point);
            elements.iter().map(move |&x| (action.pair(&pairing, x) % action.exponent) as u32)
        };
        let products = Dense::collect(elements.len(), action.points.iter().map(with_elements));
        let label = |element| {
            let pairs = products.across(element).zip(&action.image.orbits);
            pairs
                .map(|(&product, &orbit)| mix(u64::from(orbit) << 32 | u64::from(product)))
                .fold(0, u64::wrapping_add)
        };
        let labels: Vec<_> = (0..elements.len()).map(label).collect();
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

impl ImageSearch<'_> {
    /// Searches the automorphisms that agree with `map` on the path. Returns the depth at which the
    /// search goes on, or `None` if the orbit is known.
    fn visit(&mut self, map: &[u32], labels: &[u64]) -> Result<Option<usize>> {
        let (depth, chain) = (self.path.len(), &self.action.image.chain);
        if depth == chain.base().len() {
            return self.leaf(map);
        }
        self.budget
            .spend((chain.orbit(depth).len() * (3 * labels.len() + 16) + 8 * map.len()) as u64)?;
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
        self.budget.spend((20 * self.elements.len() + (group.orders.len() + 8).pow(3)) as u64)?;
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
