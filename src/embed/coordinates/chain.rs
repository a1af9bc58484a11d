//! A stabiliser chain for a group of permutations with a known base, by Schreier and Sims's method.
//!
//! An element is 1 if it fixes the base. So Schreier's generators are tested on the base alone, and
//! only the few that are new are formed in full.

use rug::Integer;

use crate::arith::product;
use crate::error::Result;
use crate::limits;
use crate::support::Budget;

/// The image of each point.
pub(super) type PointMap = Vec<u32>;

const OUTSIDE: u32 = u32::MAX;

pub(super) fn inverse(map: &[u32]) -> PointMap {
    let mut inverse = vec![0; map.len()];
    (0..).zip(map).for_each(|(point, &image)| inverse[image as usize] = point);
    inverse
}

/// The stabiliser of the earlier points of the base, and the orbit of the next.
#[derive(Default)]
struct ChainLevel {
    /// Each with its inverse.
    generators: Vec<[PointMap; 2]>,
    /// It starts with the point of the base.
    orbit: Vec<u32>,
    /// For each point, the generator that first led to it. Empty while there are none.
    edges: Vec<u32>,
}

pub(super) struct StabiliserChain {
    degree: usize,
    base: Vec<u32>,
    levels: Vec<ChainLevel>,
}

impl StabiliserChain {
    pub(super) fn new(
        degree: usize,
        base: Vec<u32>,
        generators: Vec<PointMap>,
        budget: &mut Budget,
    ) -> Result<Self> {
        let level = |&point: &u32| ChainLevel { orbit: vec![point], ..ChainLevel::default() };
        let mut chain = Self { degree, levels: base.iter().map(level).collect(), base };
        for map in generators {
            let mut images: Vec<_> = chain.base.iter().map(|&point| map[point as usize]).collect();
            if !chain.contains(0, &mut images, budget)? {
                chain.extend(map, budget)?;
            }
        }
        Ok(chain)
    }

    pub(super) fn order(&self) -> Integer {
        product(self.levels.iter().map(|level| level.orbit.len().into()))
    }

    pub(super) fn base(&self) -> &[u32] {
        &self.base
    }

    /// That of a point of the base, under the stabiliser of the earlier ones.
    pub(super) fn orbit(&self, level: usize) -> &[u32] {
        &self.levels[level].orbit
    }

    /// An element of that stabiliser that takes the point of the base to one of its orbit.
    pub(super) fn transversal(&self, level: usize, point: u32) -> PointMap {
        let mut map: Vec<_> = (0..self.degree as u32).collect();
        self.levels[level].ascend(point, &mut map);
        map
    }

    /// Whether a stabiliser holds the element with these images of the base from its level on.
    fn contains(&self, first: usize, images: &mut [u32], budget: &mut Budget) -> Result<bool> {
        for (offset, level) in self.levels[first..].iter().enumerate() {
            if !level.has(images[offset]) {
                return Ok(false);
            }
            budget.spend(1 + level.descend(images[offset], &mut images[offset..]))?;
        }
        Ok(true)
    }

    /// Adds a generator. Each level in hand has the pairs of a point and a generator that wait for
    /// their test, and a new generator of the next level is dealt with before the next pair.
    fn extend(&mut self, map: PointMap, budget: &mut Budget) -> Result<()> {
        let mut waiting = vec![self.levels[0].add(map)?];
        while let Some(pairs) = waiting.last_mut() {
            let Some((point, generator)) = pairs.pop() else {
                waiting.pop();
                continue;
            };
            let depth = waiting.len();
            let (level, mut images) = (&self.levels[depth - 1], self.base[depth..].to_vec());
            budget.spend(level.apply_schreier(point, generator, &mut images))?;
            if !self.contains(depth, &mut images, budget)? {
                let mut map: Vec<_> = (0..self.degree as u32).collect();
                budget.spend(level.apply_schreier(point, generator, &mut map))?;
                waiting.push(self.levels[depth].add(map)?);
            }
        }
        Ok(())
    }
}

impl ChainLevel {
    fn has(&self, point: u32) -> bool {
        point == self.orbit[0]
            || self.edges.get(point as usize).is_some_and(|&edge| edge != OUTSIDE)
    }

    /// Extends the orbit, and returns the new pairs that are no edges of its tree.
    fn add(&mut self, map: PointMap) -> Result<Vec<(u32, u32)>> {
        limits::check_words(map.len() * (self.generators.len() + 3))?;
        self.edges.resize(map.len(), OUTSIDE);
        let (old, newest, mut pairs) = (self.orbit.len(), self.generators.len(), Vec::new());
        let back = inverse(&map);
        self.generators.push([map, back]);
        let mut index = 0;
        while let Some(&point) = self.orbit.get(index) {
            for generator in if index < old { newest } else { 0 }..=newest {
                let image = self.generators[generator][0][point as usize];
                if self.has(image) {
                    pairs.push((point, generator as u32));
                } else {
                    self.edges[image as usize] = generator as u32;
                    self.orbit.push(image);
                }
            }
            index += 1;
        }
        Ok(pairs)
    }

    /// The generators on the way from a point of the orbit back to its start.
    fn way_back(&self, mut point: u32) -> impl Iterator<Item = &[PointMap; 2]> {
        std::iter::from_fn(move || {
            let generator = &self.generators
                [(point != self.orbit[0]).then(|| self.edges[point as usize])? as usize];
            point = generator[1][point as usize];
            Some(generator)
        })
    }

    /// Applies the element of the tree that takes the start to a point. Returns the steps.
    fn ascend(&self, point: u32, points: &mut [u32]) -> u64 {
        let way: Vec<_> = self.way_back(point).collect();
        way.iter().rev().map(|[forth, _]| apply(forth, points)).sum()
    }

    /// Applies its inverse.
    fn descend(&self, point: u32, points: &mut [u32]) -> u64 {
        self.way_back(point).map(|[_, back]| apply(back, points)).sum()
    }

    fn apply_schreier(&self, point: u32, generator: u32, points: &mut [u32]) -> u64 {
        let map = &self.generators[generator as usize][0];
        self.ascend(point, points) + apply(map, points) + self.descend(map[point as usize], points)
    }
}

fn apply(map: &[u32], points: &mut [u32]) -> u64 {
    points.iter_mut().for_each(|point| *point = map[*point as usize]);
    points.len() as u64 + 4
}
