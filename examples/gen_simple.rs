//! Dubey and Holenstein's recursive algorithm GenSimple, step by step, from the public toolbox.
//!
//! Its numbers grow exponentially with the rank, which is why `generate` takes another route.
//!
//!     cargo run --example gen_simple -- 'II_(4, 0) 2^-2'

use std::error::Error;

use qfgen::rug::Integer;
use qfgen::{Genus, GramMatrix, Modulus, canonical, find_t, padic_local, represent};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let symbol = std::env::args().nth(1).unwrap_or_else(|| "II_(4, 0) 2^-2".into());
    let genus = Genus::parse(&symbol)?;
    let form = gen_simple(&genus)?;
    println!("{form}\nis in {genus}: {}", genus.contains(&form));
    Ok(())
}

fn matrix(size: usize, entry: impl Fn(usize, usize) -> Integer) -> Result<GramMatrix> {
    let entry = &entry;
    Ok(GramMatrix::from_rows((0..size).map(|i| (0..size).map(move |j| entry(i, j))))?)
}

fn gen_simple(genus: &Genus) -> Result<GramMatrix> {
    let n = genus.rank();
    if n == 1 {
        return matrix(1, |_, _| genus.determinant());
    }
    let t = find_t::find_t(genus)?;
    let q = modulus(genus, &t)?;

    // A form that is in the genus mod q, on a basis whose first vector has norm t.
    let s = padic_local::form_modulo(genus, &q);
    let x = represent::primitive_vector_modulo(&s, &t, &q)?.ok_or("t is not represented")?;
    let s = s.transformed(&represent::complete_to_basis_modulo(&x, &q)?)?;
    let d: Vec<&Integer> = (1..n).map(|i| &s[(0, i)]).collect();

    // H is t times the projection away from that vector, and gives the smaller symbol.
    let h = matrix(n - 1, |i, j| (t.clone() * &s[(i + 1, j + 1)] - d[i] * d[j]).modulo(q.value()))?;
    let (positive, negative) = genus.signature().into();
    let signature = if t > 0 { (positive - 1, negative) } else { (negative - 1, positive) };
    let locals = q.factors().iter().map(|(p, _)| padic_local::local_symbol(&h, p));
    let smaller = Genus::new(signature, locals.collect::<std::result::Result<Vec<_>, _>>()?)?;

    let global_h = gen_simple(&smaller)?;
    let u = canonical::isometry_modulo(&h, &global_h, &q)?.ok_or("H is not equivalent")?;
    let du = |j: usize| (0..n - 1).map(|i| d[i] * &u[(i, j)]).sum::<Integer>().modulo(q.value());
    matrix(n, |i, j| match (i, j) {
        (0, 0) => t.clone(),
        (0, k) | (k, 0) => du(k - 1),
        _ => (du(i - 1) * du(j - 1) + &global_h[(i - 1, j - 1)]) / &t,
    })
}

/// tⁿ⁻¹·det, with one more factor of each odd prime and three more of 2.
fn modulus(genus: &Genus, t: &Integer) -> Result<Modulus> {
    let known: Vec<_> = genus.local_symbols().iter().map(|local| local.prime().clone()).collect();
    let line = Genus::of_with_primes(&matrix(1, |_, _| t.clone())?, &known)?;
    let of_t = line.local_symbols().iter().map(|local| local.prime().clone());
    let primes: std::collections::BTreeSet<_> = of_t.chain(known).collect();
    Ok(Modulus::new(primes.into_iter().map(|p| {
        let exponent = |genus: &Genus| genus.local_symbol(&p).determinant_exponent();
        let extra = if p.is_two() { 3 } else { 1 };
        let total = (genus.rank() as u32 - 1) * exponent(&line) + exponent(genus) + extra;
        (p, total)
    }))?)
}

#[test]
fn it_lands_in_the_genus_that_generate_does() -> Result<()> {
    use qfgen::rand::SeedableRng;

    let mut rng = qfgen::rand_chacha::ChaCha8Rng::seed_from_u64(0);
    let signatures = (1..=5).flat_map(|rank| (0..=rank).map(move |minus| (rank - minus, minus)));
    for (signature, determinant) in signatures.flat_map(|s| (1..=24).map(move |d| (s, d))) {
        for genus in Genus::all(signature, determinant)? {
            let generated = qfgen::generate::generate(&genus, &mut rng)?;
            assert_eq!(Genus::of(&gen_simple(&genus)?)?, Genus::of(&generated)?);
        }
    }
    Ok(())
}
