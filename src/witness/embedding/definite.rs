//! All primitive embeddings into a definite form, up to its automorphisms.
//!
//! The images of a reduced basis are chosen in turn among the short vectors. One vector is tried from
//! each orbit of some automorphisms that fix the earlier ones. Those are drawn at random, and if they
//! generate too little, that only costs time.

use std::collections::HashMap;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use rug::Integer;

use crate::arith::bits;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::linalg::{Dense, Matrix};
use crate::reduce::{lll, lll_with_transform};
use crate::sample::seeded;
use crate::support::Budget;
use crate::witness::tools::{briefly, has_many_vectors};
use crate::{lattice, limits};

/// Takes an embedding, and says whether to stop.
type EmbeddingVisit<'a> = &'a mut dyn FnMut(Matrix) -> Result<bool>;

type Permutation = Vec<u32>;

/// The steps of a first search, which does not wait for the group.
const QUICK_STEPS: u64 = 1 << 24;

/// Whether the candidates are too many to list them first.
pub(super) fn has_many_candidates(form: &GramMatrix, ambient: &GramMatrix) -> Result<bool> {
    Ok(has_many_vectors(ambient, &longest(&lll(form)?)))
}

fn longest(form: &GramMatrix) -> Integer {
    form.diagonal().map(|norm| norm.clone().abs()).max().unwrap_or_default()
}

/// Visits at least one embedding from each orbit. The two forms have one sign.
pub(super) fn each_embedding(
    form: &GramMatrix,
    ambient: &GramMatrix,
    budget: &mut Budget,
    visit: EmbeddingVisit<'_>,
) -> Result<()> {
    let ((form, basis), (ambient, ambient_basis)) =
        (lll_with_transform(form)?, lll_with_transform(ambient)?);
    let back = basis.unimodular_inverse()?;
    let mut visit = |matrix: Matrix| visit(ambient_basis.times(&matrix).times(&back));
    let mut search = Backtrack::new(&form, &ambient, &mut visit)?;
    let mut root = search.root();
    if briefly(QUICK_STEPS, |budget| search.extend(&root, budget))?.is_some() {
        return Ok(());
    }
    search.chosen.clear();
    let generators = lattice::automorphisms(&ambient)?.generators;
    root.generators = search.permutations(&generators, budget)?;
    search.extend(&root, budget).map(drop)
}

struct Backtrack<'a> {
    form: &'a GramMatrix,
    ambient: &'a GramMatrix,
    /// Those with the norm of some basis vector, in both signs.
    vectors: Dense<i32>,
    norms: Vec<Integer>,
    chosen: Vec<u32>,
    rng: ChaCha8Rng,
    visit: EmbeddingVisit<'a>,
}

/// What is left after some choices. Lists and permutations hold indices into `vectors`.
struct Candidates {
    vectors: Vec<u32>,
    /// For each basis vector to come.
    lists: Vec<Vec<u32>>,
    /// They fix the vectors that were chosen.
    generators: Vec<Permutation>,
}

impl<'a> Backtrack<'a> {
    fn new(
        form: &'a GramMatrix,
        ambient: &'a GramMatrix,
        visit: EmbeddingVisit<'a>,
    ) -> Result<Self> {
        let (mut vectors, mut norms) = (Dense::new(ambient.rank()), Vec::new());
        for short in lattice::short_vectors(ambient, longest(form))? {
            if form.diagonal().any(|norm| norm.cmp_abs(&short.norm).is_eq()) {
                let size = short.coordinates.iter().map(bits).fold(0, u64::max);
                limits::check("the number of bits in the coordinates of a short vector", size, 31)?;
                for sign in [1, -1] {
                    vectors.push(short.coordinates.iter().map(|x| sign * x.to_i32_wrapping()));
                    norms.push(short.norm.clone());
                }
            }
        }
        Ok(Self { form, ambient, vectors, norms, chosen: Vec::new(), rng: seeded(0), visit })
    }

    fn root(&self) -> Candidates {
        let all = 0..self.vectors.len() as u32;
        let with_norm = |norm: &Integer| {
            all.clone().filter(|&i| self.norms[i as usize].cmp_abs(norm).is_eq()).collect()
        };
        Candidates {
            vectors: all.clone().collect(),
            lists: self.form.diagonal().map(with_norm).collect(),
            generators: Vec::new(),
        }
    }

    fn permutations(&self, maps: &[Matrix], budget: &mut Budget) -> Result<Vec<Permutation>> {
        const FAILED: GenError = GenError::Failed { task: "permuting short vectors" };
        let (count, rank) = (self.vectors.len(), self.ambient.rank());
        budget.spend((count * maps.len()) as u64 * (64 + rank.pow(2) as u64 / 2))?;
        limits::check_words(count * (8 + maps.len()))?;
        let places: HashMap<&[i32], u32> = self.vectors.iter().zip(0..).collect();
        let permutation = |map: &Matrix| {
            // An image is among the vectors, so it fits, and is right if it is right mod 2³².
            let (columns, mut image) =
                (map.columns().map(Integer::to_i32_wrapping), vec![0_i32; rank]);
            let place_of_image = |vector: &[i32]| {
                image.fill(0);
                for (&x, column) in vector.iter().zip(columns.iter()).filter(|(x, _)| **x != 0) {
                    image
                        .iter_mut()
                        .zip(column)
                        .for_each(|(sum, &y)| *sum = sum.wrapping_add(x.wrapping_mul(y)));
                }
                places.get(&image[..]).copied().ok_or(FAILED)
            };
            self.vectors.iter().map(place_of_image).collect()
        };
        maps.iter().map(permutation).collect()
    }

    /// Says whether a visit has asked to stop.
    fn extend(&mut self, candidates: &Candidates, budget: &mut Budget) -> Result<bool> {
        let Some(choices) = candidates.lists.first() else {
            budget.spend(256 * (self.ambient.rank() as u64).pow(3))?;
            let matrix = self.matrix();
            return (self.visit)(matrix);
        };
        budget.spend(8 * (candidates.vectors.len() * (1 + candidates.generators.len())) as u64)?;
        let mut orbits = SchreierForest::new(candidates);
        for &choice in choices {
            if !orbits.plant(choice) {
                continue;
            }
            self.chosen.push(candidates.vectors[choice as usize]);
            if let Some(next) = self.after(choice, candidates, &orbits, budget)?
                && super::is_primitive(&self.matrix())?
                && self.extend(&next, budget)?
            {
                return Ok(true);
            }
            self.chosen.pop();
        }
        Ok(false)
    }

    fn matrix(&self) -> Matrix {
        let column = |&index: &u32| self.vectors[index as usize].iter().map(|&x| Integer::from(x));
        Matrix::from_columns(Dense::collect(self.ambient.rank(), self.chosen.iter().map(column)))
    }

    /// The candidates that have the right products with the last choice, unless a list is empty.
    fn after(
        &mut self,
        choice: u32,
        old: &Candidates,
        orbits: &SchreierForest<'_>,
        budget: &mut Budget,
    ) -> Result<Option<Candidates>> {
        let (rank, level) = (self.ambient.rank(), self.chosen.len() - 1);
        let listed: usize = old.lists[1..].iter().map(Vec::len).sum();
        budget.spend(((old.vectors.len() + 256 * (level + 1)) * rank + listed) as u64)?;
        let dual = self.ambient.apply(&self.matrix().columns()[level]);
        limits::check(
            "the number of bits in a product of short vectors",
            dual.iter().map(bits).fold(0, u64::max),
            63,
        )?;
        let dual = Vec::from_iter(dual.iter().map(Integer::to_i64_wrapping));
        let product = |&index: &u32| -> i128 {
            self.vectors[index as usize]
                .iter()
                .zip(&dual)
                .map(|(&x, &y)| i128::from(x) * i128::from(y))
                .sum()
        };
        let products = Vec::from_iter(old.vectors.iter().map(product));
        let (mut kept, mut new_index, mut lists) =
            (Vec::new(), vec![u32::MAX; products.len()], Vec::new());
        for (later, list) in (level + 1..).zip(&old.lists[1..]) {
            let wanted = self.form[(level, later)].to_i128();
            let mut renumbered = |&index: &u32| {
                if new_index[index as usize] == u32::MAX {
                    new_index[index as usize] = kept.len() as u32;
                    kept.push(index);
                }
                new_index[index as usize]
            };
            let list = Vec::from_iter(
                list.iter().filter(|&&i| Some(products[i as usize]) == wanted).map(&mut renumbered),
            );
            if list.is_empty() {
                return Ok(None);
            }
            lists.push(list);
        }
        let mut generators = Vec::new();
        let count = if old.generators.is_empty() { 0 } else { old.generators.len().max(12) };
        for _ in 0..count {
            let word = orbits.word_fixing(choice, &mut self.rng);
            budget.spend((2 * word.len() * kept.len()) as u64)?;
            let image = |&start: &u32| {
                new_index[word.iter().fold(start, |i, step| step[i as usize]) as usize]
            };
            let permutation = Vec::from_iter(kept.iter().map(image));
            if !permutation.iter().copied().eq(0..kept.len() as u32) {
                generators.push(permutation);
            }
        }
        let vectors = kept.iter().map(|&index| old.vectors[index as usize]).collect();
        Ok(Some(Candidates { vectors, lists, generators }))
    }
}

/// Orbits, with a way from each point back to the first of its orbit.
struct SchreierForest<'a> {
    generators: &'a [Permutation],
    inverses: Vec<Permutation>,
    /// For each point that was reached, the generator that leads toward its root.
    toward_root: Vec<Option<u16>>,
}

impl<'a> SchreierForest<'a> {
    fn new(candidates: &'a Candidates) -> Self {
        let inverse = |permutation: &Permutation| {
            let mut inverse = permutation.clone();
            permutation.iter().zip(0..).for_each(|(&image, point)| inverse[image as usize] = point);
            inverse
        };
        let generators = &candidates.generators[..candidates.generators.len().min(u16::MAX.into())];
        Self {
            generators,
            inverses: generators.iter().map(inverse).collect(),
            toward_root: vec![None; candidates.vectors.len()],
        }
    }

    /// Adds the orbit of a point, and says whether it is new.
    fn plant(&mut self, root: u32) -> bool {
        if self.toward_root[root as usize].is_some() {
            return false;
        }
        self.toward_root[root as usize] = Some(0);
        let mut queue = std::collections::VecDeque::from([root]);
        while let Some(point) = queue.pop_front() {
            for (index, inverse) in (0..).zip(&self.inverses) {
                let next = inverse[point as usize];
                if self.toward_root[next as usize].is_none() {
                    self.toward_root[next as usize] = Some(index);
                    queue.push_back(next);
                }
            }
        }
        true
    }

    /// Generators that fix a root when they are applied in turn: random ones, and then the way back.
    fn word_fixing(&self, root: u32, rng: &mut ChaCha8Rng) -> Vec<&'a Permutation> {
        // A short word would mostly be undone by the way back.
        let length = 2 * self.generators.len() + rng.random_range(24..32_u32) as usize;
        let mut word = Vec::from_iter((0..length).filter_map(|_| self.generators.choose(rng)));
        let mut point = word.iter().fold(root, |point, step| step[point as usize]);
        while let Some(index) = self.toward_root[point as usize].filter(|_| point != root) {
            let step = &self.generators[usize::from(index)];
            point = step[point as usize];
            word.push(step);
        }
        word
    }
}
