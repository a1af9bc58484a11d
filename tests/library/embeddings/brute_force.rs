//! Overlattices and complements from matrices, by listing every subgroup.

use std::collections::{BTreeMap, BTreeSet};

use qfgen::rug::{Integer, Rational};
use qfgen::{Genus, GramMatrix};

use crate::common::*;

/// A vector of L*/L, times the determinant and reduced mod it.
type Element = Vec<i64>;
type Subgroup = BTreeSet<Element>;

/// The discriminant group of a lattice.
pub(super) struct Group {
    form: GramMatrix,
    rows: Vec<Vec<i64>>,
    order: i64,
    elements: Subgroup,
}

impl Group {
    pub(super) fn of(form: &GramMatrix) -> Self {
        let (determinant, inverse) = invert(form.to_rows());
        let order = determinant.abs().to_i64().unwrap();
        let elements = Subgroup::from([vec![0; form.rank()]]);
        let mut group = Self { form: form.clone(), rows: words(form), order, elements };
        for row in inverse {
            let scaled = row.into_iter().map(|entry| (entry * order).numer().to_i64().unwrap());
            group.elements = group.span(&group.elements, &scaled.collect());
        }
        group
    }

    fn span(&self, subgroup: &Subgroup, x: &Element) -> Subgroup {
        let shift =
            |y: &Element| x.iter().zip(y).map(|(a, b)| (a + b).rem_euclid(self.order)).collect();
        let (mut span, mut coset) = (Subgroup::new(), subgroup.iter().cloned().collect::<Vec<_>>());
        while !span.contains(&coset[0]) {
            span.extend(coset.clone());
            coset = coset.iter().map(shift).collect();
        }
        span
    }

    /// The norm of each element, mod 2.
    pub(super) fn norms(&self) -> Vec<Rational> {
        let square = self.order * self.order;
        let norm = |x| (product(&self.rows, x, x).rem_euclid(2 * square), square).into();
        self.elements.iter().map(|x| norm(x)).collect()
    }

    /// The genus and index of the overlattice of each isotropic subgroup whose elements all pass.
    fn overlattices(&self, passes: impl Fn(&Element) -> bool) -> BTreeSet<(Genus, Integer)> {
        let subgroups = self.isotropic_subgroups(passes).into_iter();
        subgroups
            .map(|(all, generators)| (self.genus_with(&generators), all.len().into()))
            .collect()
    }

    /// Each with generators. Odd norms count as isotropic if the lattice is odd.
    pub(super) fn isotropic_subgroups(
        &self,
        passes: impl Fn(&Element) -> bool,
    ) -> BTreeMap<Subgroup, Vec<Element>> {
        let is_isotropic = |norm: &Rational| *norm == 0 || (*norm == 1 && !self.form.is_even());
        let isotropic = self.elements.iter().zip(self.norms()).filter(|(_, x)| is_isotropic(x));
        let allowed: Subgroup = isotropic.map(|(x, _)| x.clone()).filter(passes).collect();
        let trivial = Subgroup::from([vec![0; self.form.rank()]]);
        let (mut found, mut pending) = (BTreeMap::new(), vec![(trivial, Vec::new())]);
        while let Some((subgroup, generators)) = pending.pop() {
            if found.contains_key(&subgroup) {
                continue;
            }
            let is_orthogonal = |x: &&Element| {
                let pairs_to_zero =
                    |y: &Element| product(&self.rows, x, y) % self.order.pow(2) == 0;
                generators.iter().all(pairs_to_zero)
            };
            for x in allowed.difference(&subgroup).filter(is_orthogonal) {
                let larger = self.span(&subgroup, x);
                if larger.is_subset(&allowed) {
                    pending.push((larger, [&generators[..], std::slice::from_ref(x)].concat()));
                }
            }
            found.insert(subgroup, generators);
        }
        found
    }

    fn genus_with(&self, generators: &[Element]) -> Genus {
        let (rank, order) = (self.form.rank(), self.order);
        let glue = generators.iter().map(|x| x.iter().map(|&entry| entry.into()).collect());
        let rows = diagonal(&vec![order; rank]).to_rows().into_iter().chain(glue).collect();
        let multiple = on_vectors(&self.form, &echelon(rows)[..rank]);
        Genus::of(&symmetric(rank, |i, j| multiple[(i, j)].clone() / order / order)).unwrap()
    }
}

pub(super) fn overlattices(form: &GramMatrix) -> BTreeSet<(Genus, Integer)> {
    Group::of(form).overlattices(|_| true)
}

/// A complement of S in M is one, in a unimodular lattice, of an overlattice of S ⊕ M(−1) in which
/// both summands are primitive.
pub(super) fn complements(sublattice: &GramMatrix, ambient: &GramMatrix) -> BTreeSet<Genus> {
    let [inner, outer] = [sublattice, ambient].map(|form| form.signature().unwrap());
    let signature = (outer.positive - inner.positive, outer.negative - inner.negative);
    let is_zero = |part: &[i64]| part.iter().all(|&entry| entry == 0);
    let is_glue = |x: &Element| is_zero(&x[..inner.rank()]) == is_zero(&x[inner.rank()..]);
    let glued = Group::of(&orthogonal_sum(sublattice, &scaled(ambient, -1))).overlattices(is_glue);
    glued.iter().filter_map(|(genus, _)| genus.complement(signature).ok()).collect()
}

/// The vectors that are orthogonal to the first `count` basis vectors.
pub(super) fn complement_of_first(form: &GramMatrix, count: usize) -> GramMatrix {
    let rows = form.to_rows().into_iter().zip(diagonal(&vec![1; form.rank()]).to_rows());
    let rows = echelon(rows.map(|(products, unit)| [&products[..count], &unit].concat()).collect());
    on_vectors(form, &rows[count..].iter().map(|row| row[count..].to_vec()).collect::<Vec<_>>())
}

pub(super) fn on_vectors(form: &GramMatrix, vectors: &[Vec<Integer>]) -> GramMatrix {
    let times = |x: &[Integer], y: &[Integer]| x.iter().zip(y).map(|(a, b)| a * b).sum::<Integer>();
    let rows = form.to_rows();
    let image = |x: &Vec<Integer>| rows.iter().map(|row| times(row, x)).collect::<Vec<_>>();
    let images: Vec<_> = vectors.iter().map(image).collect();
    symmetric(vectors.len(), |i, j| times(&vectors[i], &images[j]))
}

/// Rows with the same span in echelon form, by Euclid's algorithm.
fn echelon(mut rows: Vec<Vec<Integer>>) -> Vec<Vec<Integer>> {
    let mut done = 0;
    for column in 0..rows[0].len() {
        let size = |row: &Vec<Integer>| (row[column] == 0, row[column].clone().abs());
        rows[done..].sort_by_key(size);
        while rows.get(done + 1).is_some_and(|row| row[column] != 0) {
            let pivot = rows[done].clone();
            for row in &mut rows[done + 1..] {
                let quotient = row[column].clone() / &pivot[column];
                row.iter_mut().zip(&pivot).for_each(|(entry, other)| *entry -= &quotient * other);
            }
            rows[done..].sort_by_key(size);
        }
        done += usize::from(rows.get(done).is_some_and(|row| row[column] != 0));
    }
    rows
}
