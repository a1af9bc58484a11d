//! One line from each orbit of a group, with no memory of the lines seen: the least one.

use std::cmp::Ordering;
use std::collections::HashSet;

use super::field::{PrimeField, ResidueVector};
use super::symmetries::SymmetryList;

/// Some automorphisms up to sign, other than 1. Each is a matrix on columns, by rows.
#[derive(Debug, Default)]
pub(super) struct LineMaps {
    entries: Vec<i32>,
    count: u64,
}

/// Entries stay below this, so that all products are exact.
const LARGEST_ENTRY: u32 = 1 << 12;

impl LineMaps {
    /// The generators alone. They pass at least one line of each orbit, with no true size.
    pub(super) fn set_generators(&mut self, symmetries: &SymmetryList) {
        self.entries.clear();
        (0..symmetries.len()).for_each(|i| symmetries.append_matrix(i, &mut self.entries));
        self.count = symmetries.len() as u64;
    }

    /// A whole subgroup, with as many of the generators as keep it within an order.
    pub(super) fn of_subgroup(rank: usize, symmetries: &SymmetryList, most: usize) -> Self {
        let identity: Vec<i32> = (0..rank * rank).map(|k| i32::from(k % (rank + 1) == 0)).collect();
        let (mut generators, mut elements) = (Vec::new(), vec![identity]);
        for index in 0..symmetries.len() {
            let mut generator = Vec::new();
            symmetries.append_matrix(index, &mut generator);
            let generator = up_to_sign(generator);
            if 2 * elements.len() > most || elements.contains(&generator) {
                continue;
            }
            generators.push(generator);
            match closure(rank, &elements, &generators, most) {
                Some(larger) => elements = larger,
                None => drop(generators.pop()),
            }
        }
        Self { entries: elements[1..].concat(), count: elements.len() as u64 - 1 }
    }

    /// The size of the orbit of a line, if no map takes it to a lesser one.
    #[inline(always)]
    pub(super) fn orbit_size(
        &self,
        rank: usize,
        field: &PrimeField,
        x: &ResidueVector,
    ) -> Option<u64> {
        let mut fixing = 1;
        for index in 0..self.count as usize {
            match compare_image(rank, field, &self.entries[index * rank * rank..], x) {
                Ordering::Less => return None,
                Ordering::Equal => fixing += 1,
                Ordering::Greater => {}
            }
        }
        Some(if fixing == 1 { self.count + 1 } else { (self.count + 1) / fixing })
    }
}

/// From the last coordinate down, so that two of them mostly decide.
#[inline(always)]
fn compare_image(rank: usize, field: &PrimeField, map: &[i32], x: &ResidueVector) -> Ordering {
    let mut scale = 0;
    for i in (0..rank).rev() {
        let row = map[i * rank..][..rank].iter().zip(x);
        let image = field.residue(row.map(|(&entry, x)| i64::from(entry) * x).sum());
        if scale == 0 && image != 0 {
            scale = field.inverse(image);
        }
        let ordering = field.residue(image * scale).cmp(&x[i]);
        if ordering.is_ne() {
            return ordering;
        }
    }
    Ordering::Equal
}

fn up_to_sign(mut matrix: Vec<i32>) -> Vec<i32> {
    if matrix.iter().find(|&&entry| entry != 0).is_some_and(|&first| first < 0) {
        matrix.iter_mut().for_each(|entry| *entry = -*entry);
    }
    matrix
}

/// The group of some generators, coset by coset of a subgroup, unless it is too large.
fn closure(
    rank: usize,
    subgroup: &[Vec<i32>],
    generators: &[Vec<i32>],
    most: usize,
) -> Option<Vec<Vec<i32>>> {
    let times = |a: &[i32], b: &[i32]| {
        let mut product = vec![0_i32; rank * rank];
        for (row, factors) in product.chunks_exact_mut(rank).zip(a.chunks_exact(rank)) {
            for (factor, source) in factors.iter().zip(b.chunks_exact(rank)) {
                row.iter_mut().zip(source).for_each(|(entry, other)| *entry += factor * other);
            }
        }
        product.iter().all(|x| x.unsigned_abs() < LARGEST_ENTRY).then(|| up_to_sign(product))
    };
    let mut elements = subgroup.to_vec();
    let (mut seen, mut coset): (HashSet<_>, _) = (elements.iter().cloned().collect(), 0);
    while coset < elements.len() {
        for generator in generators {
            let leader = times(&elements[coset], generator)?;
            if seen.contains(&leader) {
                continue;
            } else if elements.len() + subgroup.len() > most {
                return None;
            }
            for element in subgroup {
                elements.push(times(element, &leader)?);
                seen.extend(elements.last().cloned());
            }
        }
        coset += subgroup.len();
    }
    Some(elements)
}
