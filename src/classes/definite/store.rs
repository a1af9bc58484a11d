//! A long list of classes in little memory.

use std::collections::HashMap;
use std::ops::{Deref, Range};

use super::class::Class;
use super::low_rank::to_gram;
use crate::error::Result;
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

    fn check_room(&self) -> Result<()> {
        let end = self.words.len() + self.stride();
        if end > self.words.capacity() { limits::check_words(end) } else { Ok(()) }
    }

    pub(super) fn push_words(&mut self, order: u128, triangle: &[i32]) -> Result<()> {
        let Ok(order) = i32::try_from(order) else {
            return self
                .push(Class { form: to_gram(self.rank, triangle), automorphisms: order.into() });
        };
        self.check_room()?;
        self.words.push(order);
        self.words.extend_from_slice(triangle);
        Ok(())
    }

    pub(super) fn push(&mut self, class: Class) -> Result<()> {
        let (start, end) = (self.words.len(), self.words.len() + self.stride());
        self.check_room()?;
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
        Class { form: to_gram(self.rank, &words[1..]), automorphisms: words[0].into() }
    }

    /// The order of a group, mod 2¹²⁸.
    #[inline]
    pub(super) fn wrapped_order(&self, index: usize) -> u128 {
        match self.words[index * self.stride()] {
            0 => self.large[&index].automorphisms.to_u128_wrapping(),
            order => order as u128,
        }
    }
}

/// The classes of a store that is borrowed or shared.
#[derive(Clone)]
pub(super) struct StoredClasses<S> {
    store: S,
    indices: Range<usize>,
}

impl<S: Deref<Target = ClassStore>> StoredClasses<S> {
    pub(super) fn of(store: S) -> Self {
        Self { indices: 0..store.len(), store }
    }
}

impl<S: Deref<Target = ClassStore>> Iterator for StoredClasses<S> {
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

impl<S: Deref<Target = ClassStore>> ExactSizeIterator for StoredClasses<S> {}
