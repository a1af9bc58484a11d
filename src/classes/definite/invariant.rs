//! An invariant that tells nearly all classes of a genus apart.
//!
//! That of [`Analysis`] stops when it has told the characteristic vectors apart, and it cannot see
//! the sign of a cycle among them. It confuses about one class in 200 with another. This adds a
//! colouring by all inner products, and weighted counts of closed walks, which see those signs.
//! Both are blind to regular graphs with one spectrum, so small sets are coloured by triangles too.

use crate::lattice::{Analysis, Form, PackedVectors, WordRows, mix};
use crate::linalg::Dense;
use crate::support::on_this_cpu;

/// With more vectors, this would cost more than the canonical Gram matrix.
const MOST_VECTORS: usize = 256;

/// With more vectors, their triangles would cost more than all the rest.
const MOST_FOR_TRIANGLES: usize = 64;

/// Walks are counted mod this prime. A sum of `MOST_VECTORS` products of residues fits 31 bits.
const PRIME: i32 = 2887;

const LANES: usize = 8;

pub(super) fn of(analysis: &Analysis) -> u64 {
    let summands = analysis.summands().iter();
    let small = summands.filter(|summand| summand.set.vectors.len() <= MOST_VECTORS);
    let parts = small.map(|summand| of_vectors(&summand.lattice.form, &summand.set.vectors));
    parts.fold(analysis.invariant(), u64::wrapping_add)
}

fn of_vectors(form: &Form, vectors: &WordRows) -> u64 {
    let (rank, count) = (form.rank(), vectors.len());
    let colours = colours(form, vectors);
    let gram = padded(rank, rank, |i, j| form.entry(i, j).residue(PRIME as u32) as i16);
    let vectors = padded(count, rank, |i, j| residue(vectors[i][j]));
    let images = times_transposed(&vectors, &gram);
    let transposed = |rows: &Dense<i16>| padded(rank, rows.len(), |i, j| rows[j][i]);

    // The traces of the powers of Σ colour(v)·v·vᵀG are sums over closed walks.
    // A weight of 0 would hide every cycle through its vector.
    let unit = |&colour: &i16| 1 + i64::from(colour).rem_euclid(i64::from(PRIME) - 1);
    let weights: Vec<i64> = colours.iter().map(unit).collect();
    let weighted = padded(rank, count, |i, v| residue(i64::from(vectors[v][i]) * weights[v]));
    let mut power = times_transposed(&weighted, &transposed(&images));
    let mut hash = colours.iter().map(|&colour| mix(colour as u64)).fold(0, u64::wrapping_add);
    for _ in 0..=rank.ilog2().min(3) {
        power = times_transposed(&power, &transposed(&power));
        hash = mix(hash ^ residue((0..rank).map(|i| i64::from(power[i][i])).sum()) as u64);
    }
    hash
}

/// Each round mixes into a vector's colour those of all others, by its products with them.
fn colours(form: &Form, vectors: &WordRows) -> Vec<i16> {
    let pool = PackedVectors::of(form, vectors);
    let (products, stride) = (pool.product_table(vectors), pool.padded_len());
    on_this_cpu(
        #[inline(always)]
        || {
            let mut links = vec![0; products.len()];
            links.iter_mut().zip(products).for_each(|(link, x)| *link = scrambled(x.into()));
            if vectors.len() <= MOST_FOR_TRIANGLES {
                links = with_triangles(&links, stride);
            }
            let (mut colours, mut next) = (vec![0; stride], vec![0; stride]);
            (0..vectors.len()).for_each(|i| colours[i] = links[i * stride + i]);
            for _ in 0..3 + form.rank() / 4 {
                for (i, row) in links.chunks_exact(stride).enumerate() {
                    next[i] = scrambled(dot(row, &colours).wrapping_add(colours[i].into()));
                }
                std::mem::swap(&mut colours, &mut next);
            }
            colours.truncate(vectors.len());
            colours
        },
    )
}

/// Mixes into the link of each pair those of all triangles on it.
#[inline(always)]
fn with_triangles(links: &[i16], stride: usize) -> Vec<i16> {
    let mut mixed = links.to_vec();
    for (i, row) in links.chunks_exact(stride).enumerate() {
        for (j, other) in links.chunks_exact(stride).enumerate().take(i + 1) {
            let link = scrambled(dot(row, other).wrapping_add(row[j].into()));
            (mixed[i * stride + j], mixed[j * stride + i]) = (link, link);
        }
    }
    mixed
}

/// One product alone would be nearly linear, and take the products 0 and 2 for 1 and 1.
#[inline(always)]
fn scrambled(number: i32) -> i16 {
    let product = number.wrapping_mul(0x2545_f491);
    ((product ^ product >> 15).wrapping_mul(0x2c1b_3c6d) >> 16) as i16
}

fn residue(number: i64) -> i16 {
    number.rem_euclid(PRIME.into()) as i16
}

#[inline(always)]
fn dot(a: &[i16], b: &[i16]) -> i32 {
    a.iter().zip(b).fold(0, |sum, (&a, &b)| sum.wrapping_add(i32::from(a) * i32::from(b)))
}

/// A matrix whose rows are padded with 0, so that their products vectorise.
#[inline]
fn padded(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> i16) -> Dense<i16> {
    let mut matrix = Dense::filled(rows, columns.next_multiple_of(LANES), 0);
    for (i, row) in matrix.iter_mut().enumerate() {
        row[..columns].iter_mut().enumerate().for_each(|(j, place)| *place = entry(i, j));
    }
    matrix
}

/// For two padded matrices of residues. Through `WordRing`, a class list in rank 11 to 20 takes a
/// fifth more instructions.
fn times_transposed(left: &Dense<i16>, right: &Dense<i16>) -> Dense<i16> {
    let mut product = Dense::filled(left.len(), right.len().next_multiple_of(LANES), 0);
    // This changes nothing, but shows the compiler that no entries are left over.
    let width = left.width() / LANES * LANES;
    for (row, factors) in product.iter_mut().zip(left.iter()) {
        for (entry, other) in row.iter_mut().zip(right.values().chunks_exact(width)) {
            *entry = (dot(&factors[..width], other) as u32 % PRIME as u32) as i16;
        }
    }
    product
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lattice::ReducedLattice;

    /// For the lattice whose minimal vectors are a basis, with a graph as their inner products.
    fn of_graph(are_linked: impl Fn(usize, usize) -> bool) -> u64 {
        let entry = |i, j| if i == j { 16 } else { i64::from(are_linked(i, j)) };
        let form = Form::from_fn(16, |i, j| entry(i, j).into());
        of(&Analysis::of(ReducedLattice::of_positive(form).unwrap()).unwrap())
    }

    #[test]
    fn regular_graphs_with_one_spectrum_are_told_apart() {
        let cube = |i: usize, j: usize| (i ^ j).count_ones() == 1;
        // Hoffman's graph is the 4-cube, with the links between two of its layers reversed.
        let hoffman = |i: usize, j: usize| {
            cube(i, j) != matches!((i.count_ones(), j.count_ones()), (1, 2) | (2, 1))
        };
        assert_ne!(of_graph(cube), of_graph(hoffman));
        assert_eq!(of_graph(hoffman), of_graph(|i, j| hoffman((5 * i + 3) % 16, (5 * j + 3) % 16)));
    }
}
