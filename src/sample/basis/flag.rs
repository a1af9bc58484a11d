//! The one basis U in which independent vectors Y are in Hermite form: Y = UT, where T is upper
//! triangular with 0 ≤ Tᵢⱼ < Tⱼⱼ. It depends on the vectors alone, and not on their coordinates.
//!
//! T is the identity but for its last few columns, whose entries are long. So the lattice is not
//! eliminated. It is found in the coordinates of Y, from a few solutions of Yx = b.

use rand::{Rng, RngExt};
use rug::ops::DivRounding;
use rug::{Integer, Rational};

use super::gaussian::DiscreteGaussian;
use crate::arith::{bits, product};
use crate::error::{GenError, Result};
use crate::limits;
use crate::linalg::{Dense, cramer, dot, hermite, sub_multiple};

/// This many random vectors span the lattice with Y, but about one time in 2,000.
const FIRST_GENERATORS: usize = 12;

/// Refuses at once what would need too many residues: each vector adds about so many bits to det Y.
pub(super) fn check_work(rank: usize, width_bits: u64) -> Result<()> {
    let fields = (rank as u64).saturating_mul(width_bits + 8).div_ceil(60);
    let steps = fields.saturating_mul((rank as u64).pow(3) + 16 * rank as u64 * fields);
    limits::check("the estimated number of steps in a Gaussian basis", steps, limits::MATRIX_WORK)
}

pub(super) fn draw_basis<R: Rng + ?Sized>(
    gaussian: &DiscreteGaussian,
    width: &Rational,
    rng: &mut R,
) -> Result<Dense<Integer>> {
    let (form, lines) = (&gaussian.form, gaussian.lines(width));
    let rank = form.rank();
    let vectors = cramer::first_independent(rank, || gaussian.draw(&lines, rng))?;
    // Hadamard's bound in the metric of the form, where no vector is shorter than 1.
    let norms = form.on_basis(&vectors);
    let volume = (bits(&product(norms.diagonal().cloned())) + 2)
        .saturating_sub(bits(gaussian.determinant()))
        / 2;
    let generator = 8 + u64::from(rank.ilog2()) + 1 + form.entry_bits().div_ceil(2);
    let mut count = FIRST_GENERATORS;
    loop {
        let generators = match count < rank {
            true => Dense::from_fn(count, rank, |_, _| rng.random::<u8>().into()),
            false => Dense::identity(rank),
        };
        let (index, solutions) = cramer::solve(&vectors, &generators, volume + generator + 1)?;
        match basis_within(&vectors, &index.abs(), solutions) {
            Some(basis) => return Ok(basis),
            None if count < rank => count *= 2,
            None => return Err(GenError::Failed { task: "finding the basis of Gaussian vectors" }),
        }
    }
}

/// The basis, if the `generators` span the lattice together with the `vectors`. They are in the
/// coordinates of those, times the `index` of their span.
fn basis_within(
    vectors: &Dense<Integer>,
    index: &Integer,
    generators: Dense<Integer>,
) -> Option<Dense<Integer>> {
    let (rank, spare) = (vectors.len(), generators.len());
    let mut spanning =
        Dense::identity(rank).map(|one| if one.is_zero() { Integer::new() } else { index.clone() });
    generators.iter().for_each(|generator| spanning.push(generator.iter().cloned()));
    let mut basis = hermite::normal_form(spanning).take(spare..spare + rank, 0..rank);
    let diagonal: Vec<_> = (0..rank).map(|j| Integer::from(index / &basis[j][j])).collect();
    (product(diagonal.iter().cloned()) == *index).then_some(())?;
    for (j, order) in diagonal.iter().enumerate() {
        // order·uⱼ − yⱼ is a sum of the earlier uᵢ, whose coefficients are to lie in (−order, 0].
        let mut rest: Vec<_> = basis[j][..j].iter().map(|x| Integer::from(x * order)).collect();
        for i in (0..j).rev() {
            if !rest[i].is_zero() {
                let coefficient = Integer::from(rest[i].div_exact_ref(&basis[i][i]));
                crate::interrupt::tally_big(i + 1, index);
                sub_multiple(&mut rest[..=i], &coefficient, &basis[i][..=i]);
                basis.subtract(j, &coefficient.div_ceil(order), i);
            }
        }
    }
    let in_coordinates = |j: usize, k: usize| match diagonal[j] == 1 {
        true => vectors[j][k].clone(),
        false => dot(&basis[j], vectors.across(k)).div_exact(index),
    };
    Some(Dense::from_fn(rank, rank, in_coordinates))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::Matrix;
    use crate::sample::seeded;

    #[test]
    fn the_vectors_are_in_hermite_form_on_their_basis() {
        let (mut rng, mut long_diagonals) = (seeded(1), 0);
        for rank in (1..9).cycle().take(400) {
            let scale = |_| [1, 1, 2, 6][rng.random_range(0..4)];
            let scales: Vec<i32> = (0..rank).map(scale).collect();
            let vector =
                || Ok(scales.iter().map(|x| (x * rng.random_range(-4..=4)).into()).collect());
            let vectors = cramer::first_independent(rank, vector).unwrap();
            let (index, solutions) = cramer::solve(&vectors, &Dense::identity(rank), 70).unwrap();
            let basis =
                Matrix::from_columns(basis_within(&vectors, &index.abs(), solutions).unwrap());
            let t = basis.inverse().unwrap().times(&Matrix::from_columns(vectors));
            for (i, j) in (0..rank).flat_map(|i| (0..rank).map(move |j| (i, j))) {
                let entry = &t[(i, j)];
                assert!(
                    if i > j { *entry == 0 } else { *entry >= 0 && (i == j || *entry < t[(j, j)]) },
                    "{t}"
                );
            }
            long_diagonals += usize::from((0..rank).filter(|&j| t[(j, j)] > 1).count() > 2);
        }
        assert!(long_diagonals > 100);
    }
}
