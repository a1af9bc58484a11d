//! Representing numbers, against brute force.

use std::collections::HashSet;

use qfgen::find_t::{find_t, represents, represents_primitively};
use qfgen::rand::RngExt;
use qfgen::represent::*;
use qfgen::rug::Integer;
use qfgen::{Genus, GramMatrix, Modulus, classes};

use crate::common::*;

/// Whether a primitive solution is returned, which is then checked.
fn solves(form: &GramMatrix, t: impl Into<Integer>, p: i64, k: u32) -> bool {
    let t = t.into();
    let solution = primitive_vector(form, &t, &prime(p), k).unwrap();
    solution
        .inspect(|x| {
            assert!(form.evaluate(x).unwrap().is_congruent(&t, &power(p, k)), "{form} {t}");
            assert!(x.iter().any(|entry| !entry.is_divisible(&p.into())));
        })
        .is_some()
}

#[test]
fn primitive_solutions_exist_exactly_when_brute_force_finds_them() {
    let mut rng = seeded(1);
    let sizes = [
        (2_i64, 1, 4),
        (2, 2, 5),
        (2, 3, 5),
        (2, 4, 4),
        (2, 5, 3),
        (2, 8, 2),
        (3, 1, 4),
        (3, 3, 3),
        (3, 5, 2),
        (5, 2, 3),
        (7, 2, 2),
    ];
    for (p, k, highest_rank) in sizes {
        for rank in (1..=highest_rank).cycle().take(60) {
            let form = if rng.random() {
                layered_form(rank, &mut rng)
            } else {
                small_form(rank, &mut rng)
            };
            let (rows, modulus) = (words(&form), p.pow(k));
            let primitive = cube(rank, 0..modulus).filter(|x| x.iter().any(|entry| entry % p != 0));
            let values: HashSet<_> =
                primitive.map(|x| product(&rows, &x, &x).rem_euclid(modulus)).collect();
            for t in 0..modulus {
                assert_eq!(solves(&form, t, p, k), values.contains(&t), "{form}: {t} mod {p}^{k}");
            }
        }
    }
}

#[test]
fn every_even_plane_takes_exactly_its_values() {
    for entries in cube(3, 0..8) {
        let rows = vec![
            vec![2 * entries[0], 2 * entries[1] + 1],
            vec![2 * entries[1] + 1, 2 * entries[2]],
        ];
        let primitive = cube(2, 0..16).filter(|x| (x[0] | x[1]) % 2 == 1);
        let values: HashSet<_> = primitive.map(|x| product(&rows, &x, &x) % 32).collect();
        let form = GramMatrix::try_from(rows).unwrap();
        assert!((0..32).all(|t| solves(&form, t, 2, 5) == values.contains(&t)), "{form}");
    }
}

#[test]
fn values_of_primitive_vectors_are_found_at_high_precision() {
    let mut rng = seeded(2);
    for (p, rank) in [2, 3, 2, 5, (1 << 61) - 1].into_iter().cycle().zip((1..8).cycle()).take(500) {
        let form = layered_form(rank, &mut rng);
        let mut x: Vec<Integer> = (0..rank).map(|_| rng.random::<u64>().into()).collect();
        x[0] = x[0].clone() * p + 1;
        assert!(solves(&form, form.evaluate(&x).unwrap(), p, rng.random_range(1..90)));
    }
}

/// Four odd entries at scales up to 2ⁱ represent 2ⁱ·t primitively for every odd t.
#[test]
fn the_four_variable_lemma_holds_at_two() {
    for exponents in cube(3, 0..4).filter(|exponents| exponents.is_sorted()) {
        for units in cube(4, 0..4) {
            let exponent = |i: usize| *exponents.get(i).unwrap_or(&3);
            let form = diagonal(&[0, 1, 2, 3].map(|i| (2 * units[i] + 1) << exponent(i)));
            assert!((1..16).step_by(2).all(|t| solves(&form, t << 3, 2, 9)), "{form}");
        }
    }
}

/// The determinants cover every case of the paper's tables for rank 2: each type, sign, oddity and
/// parity of valuation at 2, with odd primes of all four classes mod 8.
#[test]
fn the_number_found_is_represented_primitively_at_every_prime() {
    let rich = [3 * 5 * 7 * 17, 3 * 11 * 5 * 13, 9 * 7 * 23]
        .into_iter()
        .flat_map(|odd| (0..8).map(move |e| odd << e));
    let rich =
        rich.flat_map(|size: u32| signatures(2).flat_map(move |s| Genus::all(s, size).unwrap()));
    for genus in all_genera(2, 1000).chain(rich).chain(all_genera(3, 128)).chain(all_genera(4, 81))
    {
        let (t, form) = (find_t(&genus).unwrap(), genus.representative().unwrap());
        assert_eq!(t > 0, genus.signature().positive > 0);
        assert!(genus.rank() < 4 || (genus.level() * 2_u8).is_divisible(&t));
        for local in Genus::of(&diagonal(&[genus.determinant() * &t])).unwrap().local_symbols() {
            let p = local.prime().value().to_i64().unwrap();
            assert!(solves(&form, &t, p, local.determining_precision() + 1), "{genus}: {t} at {p}");
        }
    }
}

#[test]
fn a_definite_genus_represents_what_its_classes_do() {
    for (rank, largest) in [(1, 12), (2, 100), (3, 64), (4, 32)] {
        for genus in all_genera(rank, largest).filter(|genus| genus.signature().is_definite()) {
            let forms = genus.classes().unwrap().map(|class| class.unwrap().form);
            let vectors: Vec<_> =
                forms.flat_map(|form| classes::short_vectors(&form, 36).unwrap()).collect();
            let sign = if genus.signature().positive > 0 { 1 } else { -1 };
            for t in -2..=36 {
                let mut of_norm = vectors.iter().filter(|vector| vector.norm == t).peekable();
                assert_eq!(
                    represents(&genus, &(sign * t).into()),
                    Ok(of_norm.peek().is_some()),
                    "{genus} {t}"
                );
                let content =
                    |x: &[Integer]| x.iter().fold(Integer::new(), |gcd, entry| gcd.gcd(entry));
                let is_primitive = of_norm.any(|vector| content(&vector.coordinates) == 1);
                assert_eq!(
                    represents_primitively(&genus, &(sign * t).into()),
                    Ok(is_primitive),
                    "{genus} {t}"
                );
            }
        }
    }
}

#[test]
fn an_indefinite_genus_represents_zero_when_its_forms_are_isotropic() {
    for genus in all_genera(2, 30).chain(all_genera(3, 30)).chain(all_genera(4, 16)) {
        let rows = words(&genus.representative().unwrap());
        let reach = [0, 0, 31, 9, 5][genus.rank()];
        let mut vectors =
            cube(genus.rank(), -reach..reach + 1).filter(|x| x.iter().any(|&entry| entry != 0));
        let is_isotropic =
            !genus.signature().is_definite() && vectors.any(|x| product(&rows, &x, &x) == 0);
        assert_eq!(represents(&genus, &0.into()), Ok(is_isotropic), "{genus}");
        assert_eq!(represents_primitively(&genus, &0.into()), Ok(is_isotropic), "{genus}");
    }
}

#[test]
fn composite_moduli_and_completions_multiply_out() {
    let mut rng = seeded(3);
    let modulus = Modulus::new([(prime(2), 4), (prime(3), 2), (prime(7), 1)]).unwrap();
    let q = modulus.value();
    for rank in (2..6).cycle().take(300) {
        let (form, t) = (small_form(rank, &mut rng), Integer::from(rng.random_range(-999..999)));
        let solution = primitive_vector_modulo(&form, &t, &modulus).unwrap();
        assert_eq!(
            solution.is_some(),
            [(2, 4), (3, 2), (7, 1)].iter().all(|&(p, k)| solves(&form, &t, p, k))
        );
        let Some(x) = solution else { continue };
        assert!(form.evaluate(&x).unwrap().is_congruent(&t, q));
        let basis = complete_to_basis_modulo(&x, &modulus).unwrap();
        assert_eq!(
            (basis.to_columns().remove(0), determinant(&basis).modulo(q)),
            (x.clone(), 1.into())
        );
        let is_primitive = x.iter().fold(Integer::new(), |gcd, entry| gcd.gcd(entry)) == 1;
        let completed =
            complete_to_basis(&x).map(|basis| (basis.to_columns().remove(0), determinant(&basis)));
        assert_eq!(completed.ok(), is_primitive.then(|| (x, 1.into())));
    }
}

#[test]
fn only_a_primitive_vector_is_completed() {
    let modulus = Modulus::new([(prime(2), 2), (prime(5), 1)]).unwrap();
    for words in (1..=3).flat_map(|rank| cube(rank, -3..7)) {
        let x: Vec<Integer> = words.iter().map(|&entry| entry.into()).collect();
        let content = x.iter().fold(Integer::new(), |gcd, entry| gcd.gcd(entry));
        let may_be_first = x.len() > 1 || x[0] == 1;
        let parts = |basis: qfgen::Matrix| (basis.to_columns().remove(0), determinant(&basis));
        let expected = (content == 1 && may_be_first).then(|| (x.clone(), 1.into()));
        assert_eq!(complete_to_basis(&x).ok().map(parts), expected);

        let q = modulus.value();
        let residues: Vec<_> = x.iter().map(|entry| entry.clone().modulo(q)).collect();
        let found = complete_to_basis_modulo(&x, &modulus).ok().map(parts);
        let expected = (content.gcd(q) == 1 && may_be_first).then(|| (residues, 1.into()));
        assert_eq!(found.map(|(first, determinant)| (first, determinant.modulo(q))), expected);
    }
    assert!(complete_to_basis(&[2.into()]).unwrap_err().to_string().contains("in rank 1"));
}

#[test]
fn high_powers_of_a_prime_are_represented_by_their_parity() {
    // Two squares and three squares, by Fermat and Legendre.
    for exponent in 0..24 {
        let represented = |name, t| represents(&genus(name), &t).unwrap();
        assert_eq!(represented("<1> + <9>", power(3, exponent)), exponent % 2 == 0);
        assert_eq!(represented("I_3", 7 * power(2, exponent)), exponent % 2 == 1);
        let is_primitive = |name, t| represents_primitively(&genus(name), &t).unwrap();
        assert_eq!(is_primitive("I_4", power(2, exponent)), exponent < 3);
    }
}
