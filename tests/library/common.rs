//! Random inputs and plain, slow arithmetic that the tests check the library against.

use qfgen::rand::{RngExt, SeedableRng};
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::rug::{Integer, Rational};
use qfgen::{Genus, GramMatrix, Matrix, Prime};

pub(crate) fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub(crate) fn genus(symbol: &str) -> Genus {
    Genus::parse(symbol).unwrap_or_else(|error| panic!("{symbol}: {error}"))
}

pub(crate) fn form(text: &str) -> GramMatrix {
    GramMatrix::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

pub(crate) fn prime(p: impl Into<Integer>) -> Prime {
    Prime::new(p).unwrap()
}

pub(crate) fn power(base: impl Into<Integer>, exponent: u32) -> Integer {
    qfgen::rug::ops::Pow::pow(base.into(), exponent)
}

/// The matrix with `entry(i, j)` for j ≤ i.
pub(crate) fn symmetric(rank: usize, mut entry: impl FnMut(usize, usize) -> Integer) -> GramMatrix {
    let lower: Vec<Vec<_>> = (0..rank).map(|i| (0..=i).map(|j| entry(i, j)).collect()).collect();
    let row = |i: usize| (0..rank).map(|j| lower[i.max(j)][i.min(j)].clone()).collect::<Vec<_>>();
    GramMatrix::from_rows((0..rank).map(row)).unwrap()
}

pub(crate) fn diagonal<T: Clone + Into<Integer>>(entries: &[T]) -> GramMatrix {
    symmetric(entries.len(), |i, j| if i == j { entries[i].clone().into() } else { 0.into() })
}

pub(crate) fn scaled(form: &GramMatrix, factor: impl Into<Integer>) -> GramMatrix {
    let factor = factor.into();
    symmetric(form.rank(), |i, j| factor.clone() * &form[(i, j)])
}

pub(crate) fn orthogonal_sum(a: &GramMatrix, b: &GramMatrix) -> GramMatrix {
    let n = a.rank();
    symmetric(n + b.rank(), |i, j| match (i < n, j < n) {
        (true, _) => a[(i, j)].clone(),
        (false, true) => 0.into(),
        (false, false) => b[(i - n, j - n)].clone(),
    })
}

pub(crate) fn signatures(rank: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..=rank).map(move |negative| (rank - negative, negative))
}

pub(crate) fn all_genera(rank: usize, largest_determinant: u32) -> impl Iterator<Item = Genus> {
    signatures(rank).flat_map(move |signature| {
        (1..=largest_determinant).flat_map(move |size| Genus::all(signature, size).unwrap())
    })
}

/// A regular form with small entries, which is even half the time.
pub(crate) fn small_form(rank: usize, rng: &mut ChaCha8Rng) -> GramMatrix {
    let on_diagonal = rng.random_range(1..=2);
    let mut entry =
        |i, j| Integer::from(rng.random_range(-3..=3) * if i == j { on_diagonal } else { 1 });
    std::iter::repeat_with(|| symmetric(rank, &mut entry))
        .find(|form| form.determinant() != 0)
        .unwrap()
}

/// A dense form of any signature with many Jordan constituents, mostly at small primes.
pub(crate) fn layered_form(rank: usize, rng: &mut ChaCha8Rng) -> GramMatrix {
    let mut block = |most: usize| {
        let block = small_form(rng.random_range(1..=most.min(3)), rng);
        let exponents = [(2, 5), (3, 3), (5, 2)].map(|(p, end)| power(p, rng.random_range(0..end)));
        scaled(&block, exponents.into_iter().product::<Integer>())
    };
    let mut sum = block(rank);
    while sum.rank() < rank {
        sum = orthogonal_sum(&sum, &block(rank - sum.rank()));
    }
    scrambled(&sum, rng)
}

/// A positive definite form BᵀB, which often has short vectors and symmetries.
pub(crate) fn definite_form(rank: usize, rng: &mut ChaCha8Rng) -> GramMatrix {
    let mut attempt = || {
        let mut vector = |_| (0..rank + 2).map(|_| rng.random_range(-1..=1)).collect::<Vec<i32>>();
        let basis: Vec<_> = (0..rank).map(&mut vector).collect();
        symmetric(rank, |i, j| {
            basis[i].iter().zip(&basis[j]).map(|(a, b)| a * b).sum::<i32>().into()
        })
    };
    std::iter::repeat_with(&mut attempt).find(|form| form.determinant() != 0).unwrap()
}

/// The same form on a random basis.
pub(crate) fn scrambled(form: &GramMatrix, rng: &mut ChaCha8Rng) -> GramMatrix {
    let n = form.rank();
    let mut rows: Vec<Vec<Integer>> = diagonal(&vec![1; n]).to_rows();
    for _ in 0..4 * n {
        let (i, j) = (rng.random_range(0..n), rng.random_range(0..n));
        let multiple = if i == j { -2 } else { rng.random_range(-2..=2) };
        let source = rows[j].clone();
        rows[i].iter_mut().zip(source).for_each(|(entry, other)| *entry += other * multiple);
        rows.swap(i, j);
    }
    multiplied_out(form, &Matrix::from_rows(rows).unwrap())
}

/// UᵀGU by the definition.
pub(crate) fn multiplied_out(form: &GramMatrix, u: &Matrix) -> GramMatrix {
    let n = form.rank();
    let image = |i, j| (0..n).map(|k| &form[(i, k)] * &u[(k, j)]).sum::<Integer>();
    let images: Vec<Vec<_>> = (0..n).map(|i| (0..n).map(|j| image(i, j)).collect()).collect();
    symmetric(n, |i, j| (0..n).map(|k| &u[(k, i)] * &images[k][j]).sum())
}

/// The determinant and, if there is one, the inverse, by Gauss and Jordan's elimination.
pub(crate) fn invert(rows: Vec<Vec<Integer>>) -> (Integer, Vec<Vec<Rational>>) {
    let n = rows.len();
    let augment = |(i, row): (usize, Vec<Integer>)| {
        row.into_iter().map(Rational::from).chain((0..n).map(|j| u8::from(i == j).into())).collect()
    };
    let mut rows: Vec<Vec<Rational>> = rows.into_iter().enumerate().map(augment).collect();
    let mut determinant = Rational::from(1);
    for i in 0..n {
        let Some(found) = (i..n).find(|&k| rows[k][i] != 0) else { return (0.into(), Vec::new()) };
        rows.swap(i, found);
        determinant *= rows[i][i].clone() * if found == i { 1 } else { -1 };
        let pivot: Vec<_> = rows[i].iter().map(|entry| entry.clone() / &rows[i][i]).collect();
        for row in &mut rows {
            let factor = row[i].clone();
            row.iter_mut().zip(&pivot).for_each(|(entry, other)| *entry -= factor.clone() * other);
        }
        rows[i] = pivot;
    }
    (determinant.into_numer_denom().0, rows.into_iter().map(|row| row[n..].to_vec()).collect())
}

pub(crate) fn determinant(matrix: &Matrix) -> Integer {
    invert(matrix.to_rows()).0
}

/// Every vector of a length with entries in a range.
pub(crate) fn cube(length: usize, range: std::ops::Range<i64>) -> impl Iterator<Item = Vec<i64>> {
    let side = range.end - range.start;
    (0..side.pow(length as u32)).map(move |index| {
        (0..length as u32).map(|i| index / side.pow(i) % side + range.start).collect()
    })
}

pub(crate) fn product(rows: &[Vec<i64>], x: &[i64], y: &[i64]) -> i64 {
    rows.iter().zip(x).map(|(row, a)| a * row.iter().zip(y).map(|(g, b)| g * b).sum::<i64>()).sum()
}

pub(crate) fn words(form: &GramMatrix) -> Vec<Vec<i64>> {
    form.try_into().unwrap()
}
