//! Listing and combining genera, and their invariants, against what matrices give.

use std::collections::{BTreeMap, HashSet};

use qfgen::rand::RngExt;
use qfgen::rug::{Integer, Rational};
use qfgen::symbol::{GenusFilter, Sign};
use qfgen::{GenError, Genus, GramMatrix};

use crate::common::*;

#[test]
fn the_listed_genera_are_those_that_small_matrices_have() {
    for (rank, reach, largest) in [(2, 26, 24), (3, 4, 4)] {
        let forms = cube(rank * (rank + 1) / 2, -reach..reach + 1)
            .map(|entries| symmetric(rank, |i, j| entries[i * (i + 1) / 2 + j].into()));
        let small = forms.filter(|form| (1..=largest).contains(&form.determinant().abs()));
        let found: HashSet<_> = small.map(|form| Genus::of(&form).unwrap()).collect();
        let listed: Vec<_> = all_genera(rank, largest as u32).collect();
        assert_eq!(listed.len(), found.len());
        assert_eq!(listed.into_iter().collect::<HashSet<_>>(), found);
    }
}

#[test]
fn filters_keep_what_they_say() {
    for signature in signatures(4) {
        let all = Genus::all(signature, 576).unwrap();
        let expected: Vec<_> = all.filter(|genus| genus.is_even() && genus.level() <= 24).collect();
        let filter = GenusFilter::new().even_only(true).max_level(24);
        assert!(!expected.is_empty());
        assert!(Genus::all_with(signature, 576, &filter).unwrap().eq(expected));
    }
    assert!(Genus::all((2, 1), -20).unwrap().eq(Genus::all((2, 1), 20).unwrap()));
    assert!(Genus::all((2, 0), 0).is_err());
    assert_eq!(Genus::all((40, 0), power(30, 200)).unwrap().take(3).count(), 3);
}

#[test]
fn arithmetic_on_symbols_agrees_with_matrices() {
    let mut rng = seeded(1);
    let of = |form: &GramMatrix| Genus::of(form).unwrap();
    for round in 0..600 {
        let (a, b) = (layered_form(1 + round % 6, &mut rng), layered_form(1 + round % 5, &mut rng));
        let genus = of(&a);
        assert_eq!(genus.direct_sum(&of(&b)).unwrap(), of(&orthogonal_sum(&a, &b)));

        let factor = rng.random_range(1..200) * if rng.random() { 1 } else { -1 };
        assert_eq!(genus.rescale(factor).unwrap(), of(&scaled(&a, factor)));
        assert_eq!(of(&scaled(&a, factor)).divide_exact(factor).unwrap(), genus);

        let content = a.to_rows().concat().into_iter().reduce(|x, y| x.gcd(&y)).unwrap().abs();
        assert_eq!(genus.scale(), content);
        assert_eq!(
            genus.primitive(),
            of(&symmetric(a.rank(), |i, j| a[(i, j)].clone() / &content))
        );
        assert!(genus.divide_exact(content * 2).is_err());

        let inverse = invert(a.to_rows()).1;
        let level = inverse.iter().flatten().fold(Integer::from(1), |lcm, x| lcm.lcm(x.denom()));
        assert_eq!(genus.level(), level);
        let dual = symmetric(a.rank(), |i, j| (inverse[i][j].clone() * &level).numer().clone());
        assert_eq!(genus.rescaled_dual(), of(&dual));
    }
    assert!(genus("I_3").rescale(0).is_err());
}

/// How many elements have each order and each norm mod 2, or mod 1 for an odd form.
type Census = BTreeMap<(Integer, Rational), usize>;

fn census_of_genus(genus: &Genus, sign: i32) -> Census {
    let form = genus.discriminant_form();
    let orders: Vec<i64> = form.invariants().iter().map(|order| order.to_i64().unwrap()).collect();
    let mut census = Census::new();
    for mut index in 0..orders.iter().product() {
        let x: Vec<i64> = orders.iter().map(|order| (index % order, index /= order).0).collect();
        let mut norm = Rational::new();
        for (i, j) in (0..x.len()).flat_map(|i| (0..x.len()).map(move |j| (i, j))) {
            let value = form.quadratic(i).filter(|_| i == j).or(form.bilinear(i, j));
            norm += value.unwrap() * x[i] * x[j] * sign;
        }
        let fractions: Vec<_> =
            x.iter().zip(&orders).map(|(&x, &n)| Rational::from((x, n))).collect();
        *census.entry(entry(&fractions, norm, genus.is_even())).or_default() += 1;
    }
    census
}

fn entry(coordinates: &[Rational], norm: Rational, is_even: bool) -> (Integer, Rational) {
    let order = coordinates.iter().fold(Integer::from(1), |order, x| order.lcm(x.denom()));
    (order, (norm / (1 + u8::from(is_even))).rem_floor())
}

fn census_of_matrix(form: &GramMatrix) -> Census {
    let (n, generators) = (form.rank(), invert(form.to_rows()).1);
    let mut pending = vec![vec![Rational::new(); n]];
    let (mut seen, mut census) = (HashSet::new(), Census::new());
    while let Some(x) = pending.pop() {
        if seen.insert(x.clone()) {
            let norm =
                (0..n * n).map(|k| x[k / n].clone() * &x[k % n] * &form[(k / n, k % n)]).sum();
            *census.entry(entry(&x, norm, form.is_even())).or_default() += 1;
            for generator in &generators {
                pending.push(
                    x.iter().zip(generator).map(|(a, b)| (a.clone() + b).rem_floor()).collect(),
                );
            }
        }
    }
    census
}

#[test]
fn discriminant_forms_agree_with_matrices() {
    let mut rng = seeded(2);
    for genus in all_genera(3, 64)
        .chain(all_genera(4, 48))
        .chain(Genus::all((4, 2), 256).unwrap())
        .step_by(3)
    {
        let form = genus.sample_form(&mut rng).unwrap();
        assert_eq!(census_of_genus(&genus, 1), census_of_matrix(&form), "{genus}");
    }
}

#[test]
fn a_complement_exists_exactly_when_a_genus_has_the_negated_form() {
    let mut found = 0;
    for genus in all_genera(3, 48).chain(all_genera(4, 36)).filter(Genus::is_even) {
        let negated = census_of_genus(&genus, -1);
        for signature in (1..=6).flat_map(signatures) {
            let filter = GenusFilter::new().even_only(true);
            let candidates =
                Genus::all_with(signature, genus.determinant().abs(), &filter).unwrap();
            let mut fitting = candidates.filter(|other| census_of_genus(other, 1) == negated);
            match genus.complement(signature) {
                Ok(complement) => found += usize::from(fitting.any(|other| other == complement)),
                Err(GenError::NoComplement { .. }) => {}
                Err(error) => panic!("{genus}: {error}"),
            }
            assert_eq!(fitting.next(), None, "{genus} in {signature:?}");
        }
    }
    assert!(found > 500);
    assert!(matches!(genus("I_3").complement((0, 3)), Err(GenError::NoComplement { .. })));
}

#[test]
fn hasse_invariants_obey_the_product_formula() {
    for genus in (1..=4).flat_map(|rank| all_genera(rank, 60)) {
        let negative = genus.signature().negative;
        let at_infinity = if negative % 4 >= 2 { Sign::Minus } else { Sign::Plus };
        let finite: Sign =
            genus.local_symbols().iter().map(|local| local.hasse_invariant()).product();
        assert_eq!(finite, at_infinity, "{genus}");
    }
}

#[test]
fn published_spinor_genera_are_counted() {
    for (text, count) in [
        ("-1 0 0; 0 64 0; 0 0 2", 2),
        ("2 1 0; 1 2 0; 0 0 18", 2),
        ("1 0 0; 0 1 0; 0 0 16", 2),
        ("1 0 0; 0 1 0; 0 0 8", 1),
        ("1 0 0; 0 1 0; 0 0 1", 1),
    ] {
        assert_eq!(Genus::of(&form(text)).unwrap().spinor_genera().improper, count, "{text}");
    }
}

#[test]
fn masses_are_the_published_ones() {
    for (symbol, mass) in [
        ("II_(1, 0) 2^1_1", "1/2"),
        ("I_2", "1/8"),
        ("II_(0, 2) 3^1", "1/12"),
        ("I_3", "1/48"),
        ("II_4(2^-2)", "1/1152"),
        ("II_8", "1/696729600"),
        ("I_9", "17/2786918400"),
        ("II_16", "691/277667181515243520000"),
        ("II_24", "1027637932586061520960267/129477933340026851560636148613120000000"),
    ] {
        assert_eq!(genus(symbol).mass().unwrap().to_string(), mass, "{symbol}");
    }
    assert!(matches!(genus("II_(1, 1)").mass(), Err(GenError::Indefinite { .. })));
    let large = power(2, 200).next_prime();
    let mass = |entries: &[Integer]| Genus::of(&diagonal(entries)).unwrap().mass();
    assert!(matches!(mass(&[1.into(), large.clone()]), Err(GenError::Limit { .. })));
    assert!(mass(&[1.into(), 1.into(), large]).unwrap() > power(2, 190));
}
