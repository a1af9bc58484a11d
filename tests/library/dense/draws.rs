//! Draws with a least minimum.

use qfgen::{DenseSampler, Genus, Sampler};

use super::*;

fn dense(genus: &Genus, minimum: impl Into<Integer>) -> Result<DenseSampler, GenError> {
    DenseSampler::new(Sampler::new(genus)?, minimum)
}

#[test]
fn the_form_has_the_minimum_whatever_the_threads() {
    let cases = [
        ("II_(32, 0)", 4, false),
        ("II_(0, 32)", 3, false),
        ("I_(2, 0) 1009^1", 29, true),
        ("A2(3) + <303> + <21>", 13, true),
        ("II_(12, 0) 3^6", 4, true),
        ("II_(16, 0) 2^8", 4, true),
        ("I_(12, 0)", 2, true),
        ("<7>", 7, true),
    ];
    for (symbol, minimum, searches) in cases {
        let genus = genus(symbol);
        let sampler = dense(&genus, minimum).unwrap().with_search(searches).with_max_draws(5000);
        let [one, three] =
            [1, 3].map(|threads| on_threads(threads, || sampler.sample(&mut seeded(1)).unwrap()));
        assert!(one == three && genus.contains(&one.form), "{symbol}");
        assert_eq!(lattice::short_vectors(&one.form, minimum - 1), Ok(vec![]), "{symbol}");
        // The limit counts the same draws.
        let within = |most| sampler.clone().with_max_draws(most).sample(&mut seeded(1));
        assert_eq!(within(one.counts.draws).as_ref(), Ok(&one));
        assert!(matches!(within(one.counts.draws - 1), Err(GenError::Limit { .. })), "{symbol}");
    }
}

#[test]
fn the_search_finds_the_leech_lattices() {
    for (symbol, minimum, kissing_number) in [("II_(24, 0)", 4, 196_560), ("I_(23, 0)", 3, 4600)] {
        let sampler = dense(&genus(symbol), minimum).unwrap();
        let form = sampler.with_search(true).sample(&mut seeded(2)).unwrap().form;
        assert!(genus(symbol).contains(&form));
        assert_eq!(lattice::kissing_number(&form), Ok(kissing_number));
    }
}

/// Among the classes that have the minimum, each comes as often as its mass says.
#[test]
fn the_draws_stay_random_by_mass() {
    const DRAWS: usize = 1000;
    let (genus, mut rng) = (genus("I_(4, 0) 101^1"), seeded(3));
    let classes = genus.classes().unwrap().map(Result::unwrap);
    let classes: Vec<_> =
        classes.filter(|class| lattice::minimum(&class.form).unwrap() >= 2).collect();
    let key = |form: &GramMatrix| lattice::canonical_gram(form).unwrap().form;
    let sampler = dense(&genus, 2).unwrap();
    let keys: Vec<_> = (0..DRAWS).map(|_| key(&sampler.sample(&mut rng).unwrap().form)).collect();
    let mass: f64 = classes.iter().map(|class| 1.0 / class.automorphisms.to_f64()).sum();
    assert!(classes.len() > 2);
    for class in classes {
        let (own, expected) =
            (key(&class.form), DRAWS as f64 / class.automorphisms.to_f64() / mass);
        let seen = keys.iter().filter(|key| **key == own).count() as f64;
        assert!((seen - expected).abs() < 4.0 * expected.sqrt(), "{seen} for {expected}");
    }
}

#[test]
fn the_expected_draws_follow_the_exact_series() {
    for (symbol, minimum) in
        [("II_(32, 0)", 4), ("I_(30, 0)", 3), ("II_(12, 0) 3^6", 4), ("E8(3) + <3003>", 7)]
    {
        let mean: Rational =
            genus(symbol).average_theta_series(minimum).unwrap().into_iter().skip(1).sum();
        let estimate = 2.0 * dense(&genus(symbol), minimum).unwrap().expected_draws().ln();
        assert!((estimate / mean.to_f64() - 1.0).abs() < 0.01, "{symbol}");
    }
}

#[test]
fn only_impossible_minima_are_refused() {
    // The first minimum is that of a known lattice, or passes the bounds.
    let cases = [
        ("<7>", 7, 8),
        ("A2(5)", 10, 11),
        ("E6", 2, 3),
        ("E8(-3)", 6, 7),
        ("I_(11, 0)", 1, 2),
        ("I_(12, 0)", 2, 3),
        ("II_(12, 0) 3^6", 4, 5),
        ("II_(16, 0) 2^8", 4, 5),
        ("I_(23, 0)", 3, 4),
        ("II_(24, 0)", 4, 5),
        ("I_(26, 0)", 3, 4),
        ("II_(32, 0) 2^16", 6, 7),
        ("II_(48, 0)", 6, 7),
        ("II_(72, 0)", 8, 9),
        ("II_(64, 0) 3^32", 12, 17),
    ];
    for (symbol, possible, impossible) in cases {
        assert!(dense(&genus(symbol), possible).is_ok(), "{symbol}");
        assert!(
            matches!(dense(&genus(symbol), impossible), Err(GenError::InvalidArgument { .. })),
            "{symbol}"
        );
    }
    assert!(dense(&genus("I_(40, 0) 3^1"), power(10, 5000)).is_err());
    assert!(matches!(dense(&genus("U"), 1), Err(GenError::Indefinite { .. })));
    let hopeless = dense(&genus("II_(48, 0)"), 6).unwrap().sample(&mut seeded(1));
    assert!(hopeless.unwrap_err().to_string().contains("hopeless"));
}
