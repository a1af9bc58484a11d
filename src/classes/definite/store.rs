//! A long list of classes in little memory.

use std::collections::HashMap;
use std::ops::Range;

use super::class::Class;
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::limits;

#[derive(Debug)]
pub(super) struct ClassStore {
    rank: usize,
    /// For each class, its order and its lower triangle. The order is 0 if they do not fit.
    words: Vec<i32>,
    large: HashMap<usize, Class>,
}

impl ClassStore {
    pub(super) fn new(rank: usize) -> Self {
        Self { rank, words: Vec::new(), large: HashMap::new() }
    }

    fn stride(&self) -> usize {
        1 + self.rank * (self.rank + 1) / 2
    }

    pub(super) fn len(&self) -> usize {
        self.words.len() / self.stride()
    }

    pub(super) fn push(&mut self, class: Class) -> Result<()> {
        let (start, end) = (self.words.len(), self.words.len() + self.stride());
        if end > self.words.capacity() {
            limits::check_words(end)?;
        }
        let numbers = [&class.automorphisms].into_iter().chain(class.form.triangle().values());
        self.words.extend(numbers.map_while(rug::Integer::to_i32));
        if self.words.len() < end {
            self.words.truncate(start);
            self.large.insert(self.len(), class);
            self.words.resize(end, 0);
        }
        Ok(())
    }

    pub(super) fn class(&self, index: usize) -> Class {
        let words = &self.words[index * self.stride()..];
        if words[0] == 0 {
            return self.large[&index].clone();
        }
        let form = GramMatrix::from_fn(self.rank, |i, j| words[1 + i * (i + 1) / 2 + j].into());
        Class { form, automorphisms: words[0].into() }
    }

    pub(super) fn iter(&self) -> StoredClasses<'_> {
        StoredClasses { store: self, indices: 0..self.len() }
    }

    /// Whether a·|Autᵢ| = b·|Autⱼ|.
    pub(super) fn balances(&self, (a, i): (u64, usize), (b, j): (u64, usize)) -> bool {
        match [i, j].map(|index| self.words[index * self.stride()] as u128) {
            [0, _] | [_, 0] => self.class(i).automorphisms * a == self.class(j).automorphisms * b,
            [first, second] => first * u128::from(a) == second * u128::from(b),
        }
    }
}

#[derive(Clone)]
pub(super) struct StoredClasses<'a> {
    store: &'a ClassStore,
    indices: Range<usize>,
}

impl Iterator for StoredClasses<'_> {
    type Item = Class;

    fn next(&mut self) -> Option<Class> {
        self.indices.next().map(|index| self.store.class(index))
    }

    fn nth(&mut self, skipped: usize) -> Option<Class> {
        self.indices.nth(skipped).map(|index| self.store.class(index))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices.size_hint()
    }
}

impl ExactSizeIterator for StoredClasses<'_> {}
