//! Tests lattice code of your own against random forms whose invariants are known.
//!
//! Here the code under test is a determinant in floating point. It holds up on reduced forms, and
//! is caught out by unreduced ones.

use qfgen::rand::SeedableRng;
use qfgen::rand::distr::Distribution;
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::{GenError, Genus, Sampler};

fn my_determinant(rows: &[Vec<i64>]) -> f64 {
    let mut rows: Vec<Vec<f64>> =
        rows.iter().map(|row| row.iter().map(|&x| x as f64).collect()).collect();
    let mut determinant = 1.0;
    while let Some(mut pivot_row) = rows.pop() {
        let pivot = pivot_row.pop().unwrap_or(1.0);
        determinant *= pivot;
        for row in &mut rows {
            let factor = row.pop().unwrap_or(0.0) / pivot;
            row.iter_mut().zip(&pivot_row).for_each(|(entry, other)| *entry -= factor * other);
        }
    }
    determinant.round()
}

fn main() -> Result<(), GenError> {
    let genus = Genus::parse("II_(12, 0) 3^2 5^2")?;
    for reduces in [true, false] {
        let sampler = Sampler::new(&genus)?.with_mixing_bits(20).with_reduction(reduces);
        let mut wrong = 0;
        for form in sampler.sample_iter(ChaCha8Rng::seed_from_u64(1)).take(1000) {
            let rows: Vec<Vec<i64>> = form?.try_into()?;
            wrong += usize::from(my_determinant(&rows) != genus.determinant());
        }
        println!("{genus}, reduced: {reduces}, wrong determinants: {wrong} of 1000");
    }
    Ok(())
}
