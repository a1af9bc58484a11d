//! A Gram matrix that works in machine words where they are exact.
//!
//! With its products in GMP, the group of a lattice of rank 16 takes 2 to 5 times as long.

use rug::Integer;

use super::vector::{TOO_LONG, Vector, WordRows, check_coordinates, dot, wrapping_add_multiple};
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::interrupt;
use crate::linalg::{Dense, Triangle};
use crate::support::CompactInt;

/// Entries below this are exact in doubles.
const NARROW: u64 = 1 << 50;

/// A symmetric integer matrix. Equal matrices are stored alike.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Form {
    /// The rows mod 2⁶⁴.
    words: Dense<i64>,
    /// The size of the largest of the words.
    largest: u64,
    /// The entries, unless all are narrow.
    wide: Option<Triangle<CompactInt>>,
}

impl Form {
    /// Calls `entry(i, j)` for j ≤ i.
    pub(crate) fn from_fn(rank: usize, mut entry: impl FnMut(usize, usize) -> CompactInt) -> Self {
        let (mut words, mut largest, mut big) = (vec![0; rank * rank], 0, Vec::new());
        for i in 0..rank {
            for j in 0..=i {
                let value = entry(i, j);
                let word = value.wrapped();
                (words[i * rank + j], words[j * rank + i]) = (word, word);
                largest = largest.max(word.unsigned_abs());
                if value.to_word().is_none() {
                    big.push((i, j, value));
                }
            }
        }
        let wide = (largest >= NARROW || !big.is_empty()).then(|| {
            let mut wide = Triangle::from_fn(rank, |i, j| CompactInt::Word(words[i * rank + j]));
            big.into_iter().for_each(|(i, j, value)| wide[(i, j)] = value);
            wide
        });
        Self { words: Dense::from_entries(rank, rank, words), largest, wide }
    }

    pub(crate) fn of(gram: &GramMatrix) -> Self {
        Self::from_fn(gram.rank(), |i, j| (&gram[(i, j)]).into())
    }

    pub(crate) fn to_gram(&self) -> GramMatrix {
        GramMatrix::from_fn(self.rank(), |i, j| self.entry(i, j).to_integer())
    }

    pub(crate) fn orthogonal_sum<'a>(summands: impl Iterator<Item = &'a Self>) -> Self {
        let places: Vec<_> = summands
            .enumerate()
            .flat_map(|(block, form)| (0..form.rank()).map(move |i| (block, form, i)))
            .collect();
        Self::from_fn(places.len(), |i, j| match (places[i], places[j]) {
            ((block, form, i), (other, _, j)) if block == other => form.entry(i, j),
            _ => CompactInt::ZERO,
        })
    }

    pub(crate) fn rank(&self) -> usize {
        self.words.len()
    }

    pub(crate) fn is_even(&self) -> bool {
        (0..self.rank()).all(|i| self.wrapped_row(i)[i] & 1 == 0)
    }

    pub(crate) fn is_narrow(&self) -> bool {
        self.wide.is_none()
    }

    #[inline]
    pub(crate) fn entry(&self, i: usize, j: usize) -> CompactInt {
        match &self.wide {
            None => CompactInt::Word(self.words[i][j]),
            Some(wide) => wide[(i, j)].clone(),
        }
    }

    /// The lower triangle, by rows.
    pub(crate) fn entries(&self) -> impl Iterator<Item = CompactInt> {
        (0..self.rank()).flat_map(move |i| (0..=i).map(move |j| self.entry(i, j)))
    }

    pub(crate) fn diagonal(&self) -> impl Iterator<Item = CompactInt> {
        (0..self.rank()).map(|i| self.entry(i, i))
    }

    /// The rows mod 2⁶⁴.
    pub(crate) fn wrapped(&self) -> &Dense<i64> {
        &self.words
    }

    /// A row mod 2⁶⁴.
    #[inline]
    pub(crate) fn wrapped_row(&self, i: usize) -> &[i64] {
        &self.words[i]
    }

    pub(crate) fn scaled(self, factor: &CompactInt) -> Self {
        if *factor == CompactInt::ONE {
            return self;
        }
        Self::from_fn(self.rank(), |i, j| self.entry(i, j).times(factor))
    }

    /// The form over the common factor of its entries, and that factor. The form must not be 0.
    pub(crate) fn into_primitive(self) -> (Self, CompactInt) {
        let mut content = CompactInt::ZERO;
        let is_primitive = self.entries().any(|entry| {
            content = content.gcd(&entry);
            content == CompactInt::ONE
        });
        if is_primitive {
            return (self, content);
        }
        (Self::from_fn(self.rank(), |i, j| self.entry(i, j).over(&content)), content)
    }

    /// Whether words hold the products of vectors whose coordinates add up to these sizes.
    fn is_exact_for(&self, a: u64, b: u64) -> bool {
        let bound = a.checked_mul(b).and_then(|size| size.checked_mul(self.largest));
        self.is_narrow() && bound.is_some_and(|bound| bound <= i64::MAX as u64)
    }

    /// The inner products of a vector with the basis.
    pub(crate) fn image(&self, x: &[i64]) -> Image<'_> {
        let mut words = vec![0; self.rank()];
        self.add_wrapped_image(&mut words, x);
        let size = length(x);
        let exact = |i| {
            let terms = x.iter().enumerate().filter(|&(_, &factor)| factor != 0);
            terms.map(|(j, &factor)| self.entry(i, j).to_integer() * factor).sum()
        };
        let full = (!self.is_exact_for(size, 1)).then(|| (0..self.rank()).map(exact).collect());
        Image { form: self, words, size, full }
    }

    /// `target += Gx`, mod 2⁶⁴.
    fn add_wrapped_image(&self, target: &mut [i64], x: &[i64]) {
        interrupt::tally(self.words.values().len());
        for (i, &factor) in x.iter().enumerate() {
            wrapping_add_multiple(target, factor, self.wrapped_row(i));
        }
    }

    pub(crate) fn norm(&self, x: &[i64]) -> CompactInt {
        let size = length(x);
        if !self.is_exact_for(size, size) {
            return self.image(x).product(x);
        }
        let terms = x.iter().enumerate().filter(|&(_, &entry)| entry != 0).map(|(i, &entry)| {
            let row = self.wrapped_row(i);
            (2 * dot(&row[..i], x) + row[i] * entry) * entry
        });
        CompactInt::Word(terms.sum())
    }

    /// The Gram matrix of some vectors.
    pub(crate) fn on_basis(&self, vectors: &WordRows) -> Self {
        let longest = vectors.iter().map(length).max().unwrap_or(0);
        if self.is_exact_for(longest, longest) {
            let mut images = Dense::filled(vectors.len(), self.rank(), 0);
            for (image, vector) in images.iter_mut().zip(vectors.iter()) {
                self.add_wrapped_image(image, vector);
            }
            let product = |i: usize, j| dot(&images[i], &vectors[j]).into();
            return Self::from_fn(vectors.len(), product);
        }
        let images: Vec<_> = vectors.iter().map(|vector| self.image(vector)).collect();
        Self::from_fn(vectors.len(), |i, j| images[i].product(&vectors[j]))
    }

    /// The linear form 2(x·r)/`norm`, if it is integral. For r of that norm, this says whether the
    /// reflection in r is an automorphism.
    pub(crate) fn coroot(&self, root: &[i64], norm: &CompactInt) -> Result<Option<Vector>> {
        let image = self.image(root);
        if *norm == CompactInt::Word(2) && image.full.is_none() {
            return check_coordinates(&image.words).map(|()| Some(image.words));
        }
        let mut coroot = Vec::with_capacity(self.rank());
        for i in 0..self.rank() {
            let doubled = image.entry(i).times(&2.into());
            let Some(quotient) = doubled.exact_quotient(norm) else { return Ok(None) };
            coroot.push(quotient.to_word().ok_or(TOO_LONG)?);
        }
        check_coordinates(&coroot).map(|()| Some(coroot))
    }

    /// A quick test that most vectors without a [`coroot`](Self::coroot) fail.
    pub(crate) fn may_reflect_in(&self, x: &[i64], norm: &CompactInt) -> bool {
        let Some(norm) = norm.to_word().filter(|_| self.is_exact_for(length(x), 2)) else {
            return true;
        };
        (0..self.rank()).all(|i| 2 * dot(self.wrapped_row(i), x) % norm == 0)
    }

    /// The finest splitting of the indices into sets that are orthogonal.
    pub(crate) fn blocks(&self) -> Vec<Vec<usize>> {
        components(self.rank(), |i| move |j| self.entry(i, j) != CompactInt::ZERO)
    }
}

impl From<&Triangle<CompactInt>> for Form {
    fn from(entries: &Triangle<CompactInt>) -> Self {
        Self::from_fn(entries.size(), |i, j| entries.row(i)[j].clone())
    }
}

/// The connected components of a graph, given for each vertex a test for its neighbours.
pub(crate) fn components<F: Fn(usize) -> bool>(
    count: usize,
    neighbours_of: impl Fn(usize) -> F,
) -> Vec<Vec<usize>> {
    let mut unseen: Vec<usize> = (0..count).rev().collect();
    let mut components = Vec::new();
    while let Some(first) = unseen.pop() {
        let (mut component, mut done) = (Vec::with_capacity(unseen.len().min(64) + 1), 0);
        component.push(first);
        while done < component.len() && !unseen.is_empty() {
            let is_neighbour = neighbours_of(component[done]);
            component.extend(unseen.extract_if(.., |&mut other| is_neighbour(other)));
            done += 1;
        }
        component.sort_unstable();
        components.push(component);
    }
    components
}

fn length(x: &[i64]) -> u64 {
    x.iter().map(|entry| entry.unsigned_abs()).sum()
}

/// The vector Gx.
pub(crate) struct Image<'a> {
    form: &'a Form,
    words: Vector,
    size: u64,
    /// The entries, if the words may have wrapped.
    full: Option<Vec<Integer>>,
}

impl Image<'_> {
    fn entry(&self, i: usize) -> CompactInt {
        self.full.as_ref().map_or(CompactInt::Word(self.words[i]), |full| (&full[i]).into())
    }

    /// The inner product of x and y.
    pub(crate) fn product(&self, y: &[i64]) -> CompactInt {
        if self.form.is_exact_for(self.size, length(y)) {
            return CompactInt::Word(dot(&self.words, y));
        }
        let terms = y.iter().enumerate().filter(|&(_, &factor)| factor != 0);
        terms.map(|(i, &factor)| self.entry(i).to_integer() * factor).sum::<Integer>().into()
    }
}
