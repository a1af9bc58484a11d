//! Automorphisms as they are found, and their orbits on the characteristic vectors.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use super::hash::mix;
use crate::error::{GenError, Result};
use crate::lattice::words::vector::{Vector, WordRows, dot};
use crate::support::Budget;

const LOST: GenError = GenError::Failed { task: "applying an automorphism" };

/// For keys that are hashes already.
#[derive(Default)]
struct IdentityHasher(u64);

impl Hasher for IdentityHasher {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |hash, &byte| mix(hash ^ u64::from(byte)));
    }

    fn write_i64(&mut self, key: i64) {
        self.0 = key as u64;
    }
}

/// A linear form mod 2⁶⁴ that tells the vectors apart. Composed with an automorphism it is a linear
/// form again, so the image of a vector is found with one scalar product.
struct VectorIndex {
    form: Vector,
    ids: HashMap<i64, u32, BuildHasherDefault<IdentityHasher>>,
}

impl VectorIndex {
    fn of(vectors: &WordRows) -> Self {
        let mut state = 0;
        loop {
            let next = |_| {
                state = mix(state);
                state as i64
            };
            let form: Vector = (0..vectors.width()).map(next).collect();
            let ids: HashMap<_, _, _> = vectors.iter().map(|x| dot(&form, x)).zip(0..).collect();
            if ids.len() == vectors.len() {
                return Self { form, ids };
            }
        }
    }
}

/// Automorphisms that permute a set of different vectors.
pub(crate) struct Generators<'a> {
    vectors: &'a WordRows,
    index: OnceCell<VectorIndex>,
    pub(crate) maps: Vec<WordRows>,
    /// The form of the index after each map.
    forms: Vec<Vector>,
    /// The images of all vectors under each map, once many have been asked for.
    tables: Vec<OnceCell<Vec<u32>>>,
}

impl<'a> Generators<'a> {
    pub(crate) fn new(vectors: &'a WordRows) -> Self {
        Self {
            vectors,
            index: OnceCell::new(),
            maps: Vec::new(),
            forms: Vec::new(),
            tables: Vec::new(),
        }
    }

    fn index(&self) -> &VectorIndex {
        self.index.get_or_init(|| VectorIndex::of(self.vectors))
    }

    pub(crate) fn push(&mut self, map: WordRows) {
        self.forms.push(map.products(&self.index().form));
        self.maps.push(map);
        self.tables.push(OnceCell::new());
    }

    /// Finds all images in the order of the set, which spares most misses of the cache.
    fn tabulate(&self, generator: usize) -> Result<()> {
        if self.tables[generator].get().is_none() {
            let keys = self.vectors.products(&self.forms[generator]);
            let ids = &self.index().ids;
            let table =
                keys.iter().map(|key| ids.get(key).copied()).collect::<Option<_>>().ok_or(LOST)?;
            self.tables[generator].get_or_init(|| table);
        }
        Ok(())
    }

    #[inline]
    fn image(&self, generator: usize, id: usize) -> Result<usize> {
        if let Some(table) = self.tables[generator].get() {
            return Ok(table[id] as usize);
        }
        let found = self.index().ids.get(&dot(&self.forms[generator], &self.vectors[id]));
        found.map_or(Err(LOST), |&id| Ok(id as usize))
    }

    /// How many of the vectors a generator fixes before it moves one.
    pub(crate) fn count_fixed(
        &self,
        generator: usize,
        ids: impl Iterator<Item = usize>,
    ) -> Result<usize> {
        let mut count = 0;
        for id in ids {
            if self.image(generator, id)? != id {
                break;
            }
            count += 1;
        }
        Ok(count)
    }
}

/// A union of orbits within one cell, which grows with the group.
pub(crate) struct Orbits {
    members: Vec<u32>,
    marks: Vec<u64>,
    cell_size: usize,
    /// Each generator in use, and to how many of the members it has been applied.
    applied: Vec<(usize, usize)>,
}

impl Orbits {
    pub(crate) fn new(generators: &Generators<'_>, cell_size: usize) -> Self {
        let marks = vec![0; generators.vectors.len().div_ceil(64)];
        Self { members: Vec::new(), marks, cell_size, applied: Vec::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.members.len()
    }

    pub(crate) fn is_whole_cell(&self) -> bool {
        self.len() == self.cell_size
    }

    pub(crate) fn contains(&self, id: usize) -> bool {
        self.marks[id / 64] >> (id % 64) & 1 == 1
    }

    pub(crate) fn insert(&mut self, id: usize) {
        if !self.contains(id) {
            self.marks[id / 64] |= 1 << (id % 64);
            self.members.push(id as u32);
        }
    }

    pub(crate) fn use_generator(&mut self, generator: usize) {
        self.applied.push((generator, 0));
    }

    /// The place of the last of some generators that takes a member out.
    pub(crate) fn last_to_leave(
        &self,
        generators: &Generators<'_>,
        among: &[usize],
    ) -> Result<Option<usize>> {
        for (place, &generator) in among.iter().enumerate().rev().filter(|_| !self.is_whole_cell())
        {
            for &id in &self.members {
                if !self.contains(generators.image(generator, id as usize)?) {
                    return Ok(Some(place));
                }
            }
        }
        Ok(None)
    }

    pub(crate) fn close(&mut self, generators: &Generators<'_>, budget: &mut Budget) -> Result<()> {
        // The newest generators move the most, so older ones act only once those are spent.
        while let Some(next) = self.applied.iter().rposition(|&(_, done)| done < self.len()) {
            if self.is_whole_cell() {
                break;
            }
            budget.spend(2)?;
            let (generator, done) = self.applied[next];
            if done == 256 + generators.vectors.len() / 32 {
                generators.tabulate(generator)?;
            }
            self.insert(generators.image(generator, self.members[done] as usize)?);
            self.applied[next].1 += 1;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_map_that_leaves_the_set_is_an_error() {
        let vectors = WordRows::identity(2);
        let mut generators = Generators::new(&vectors);
        generators.push(WordRows::monomial(2, |i| (-1, i)));
        let mut orbit = Orbits::new(&generators, 2);
        orbit.insert(0);
        assert_eq!(generators.count_fixed(0, 0..2), Err(LOST));
        assert_eq!(orbit.last_to_leave(&generators, &[0]), Err(LOST));
    }
}
