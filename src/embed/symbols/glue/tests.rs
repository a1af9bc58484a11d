//! The methods on symbols, against the search through elements.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::arith::Prime;
use crate::symbol::Sign;

/// A sum of random lines and planes, with at most `most` elements.
fn random_part<'p>(
    prime: &'p Prime,
    level: u32,
    most: u64,
    rng: &mut ChaCha8Rng,
) -> PrimaryPart<'p> {
    let mut part = PrimaryPart::new(prime, []);
    for _ in 0..rng.random_range(2..12) {
        let (exponent, sign) = (rng.random_range(1..=level), Sign::minus_if(rng.random()));
        let piece = match rng.random_range(0..6) {
            _ if !prime.is_two() => Constituent::new(exponent, 1, sign),
            half @ 0..4 => {
                Constituent::odd(exponent, 1, Sign::of_odd(2 * half + 1), (2 * half + 1).into())
            }
            _ => Constituent::new(exponent, 2, sign),
        };
        let sum = part.plus(&PrimaryPart::new(prime, [piece]));
        if sum.order() <= most {
            part = sum;
        }
    }
    part
}

fn assert_agrees_with_search(special: PrimaryPart, other: PrimaryPart, method: GluingMethod) {
    let by = |method| {
        let gluing = Gluing { method, special: special.clone(), other: other.clone() };
        gluing.results(Values::Quadratic, &mut Budget::for_embeddings()).unwrap()
    };
    let (found, expected) = (by(method), by(GluingMethod::Search));
    let (missing, extra): (Vec<_>, Vec<_>) =
        (expected.difference(&found).collect(), found.difference(&expected).collect());
    assert!(found == expected, "{special:?} and {other:?}:\nmissing {missing:?}\nextra {extra:?}");
}

fn cases() -> impl Iterator<Item = (Prime, u32)> {
    let counts = [(2, 7, 200), (2, 4, 100), (3, 5, 60), (5, 3, 20), (7, 3, 10), (13, 2, 10)];
    counts
        .into_iter()
        .flat_map(move |(p, level, count)| vec![(Prime::new(p).unwrap(), level); count])
}

#[test]
fn gluing_to_a_cyclic_form_agrees_with_the_search() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (prime, level) in cases() {
        let parts = std::iter::repeat_with(|| random_part(&prime, level, 1 << 8, &mut rng));
        let cyclic = { parts }.find(|part| part.length() == 1).unwrap();
        let other = random_part(&prime, level, 1 << 13, &mut rng);
        assert_agrees_with_search(cyclic, other, GluingMethod::Cyclic);
    }
}

#[test]
fn gluing_to_an_elementary_form_agrees_with_the_search() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for (prime, level) in cases() {
        let elementary = random_part(&prime, 1, 1 << rng.random_range(3..=6), &mut rng);
        let other = random_part(&prime, rng.random_range(1..=level.min(4)), 1 << 8, &mut rng);
        assert_agrees_with_search(elementary, other, GluingMethod::Elementary);
    }
}

#[test]
fn every_summand_can_be_taken_out_again() {
    let (mut rng, two) = (ChaCha8Rng::seed_from_u64(3), Prime::two());
    for _ in 0..1000 {
        let level = rng.random_range(1..8);
        let rest = random_part(&two, level, u64::MAX, &mut rng);
        for marked in MarkedSummand::of_prime_order(&random_part(&two, level, 1 << 8, &mut rng)) {
            let sum = rest.plus(&PrimaryPart::new(&two, [marked.summand()]));
            assert!(sum.without(marked.summand()).contains(&rest), "{rest:?} and {marked:?}");
        }
    }
}
