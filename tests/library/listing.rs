//! Whole class lists, and neighbour matrices.

mod operators;

use std::collections::HashSet;

use qfgen::classes::{Class, NeighbourMatrix};
use qfgen::rug::{Integer, Rational};
use qfgen::{GenError, Genus, GramMatrix, lattice};

use crate::common::*;

fn list(genus: &Genus) -> Vec<Class> {
    genus.classes().unwrap().map(Result::unwrap).collect()
}

fn keys<'a>(forms: impl IntoIterator<Item = &'a GramMatrix>) -> HashSet<GramMatrix> {
    forms.into_iter().map(|form| lattice::canonical_gram(form).unwrap().form).collect()
}

#[test]
fn the_rarest_classes_are_found() {
    // Conway and Sloane's numbers. The shorter and the odd Leech lattice are among these.
    for (symbol, count) in [("I_22", 68), ("I_23", 117), ("I_24", 273), ("II_(22, 0) 3^1", 31)] {
        assert_eq!(list(&genus(symbol)).len(), count, "{symbol}");
    }
}

#[test]
fn neighbours_at_primes_of_the_determinant_stay_in_the_genus() {
    let mut rng = seeded(1);
    for rank in (3..=8).cycle().take(60) {
        let scales: Vec<_> =
            (0..rank).map(|i| [1, 1, 1, 2, 3, 4, 1, 6][(i * i + rank) % 8]).collect();
        let form = if rank < 6 { definite_form(rank, &mut rng) } else { diagonal(&scales) };
        let genus = Genus::of(&form).unwrap();
        let Ok(classes) = genus.classes_with_limit(u64::MAX) else { continue };
        assert!(classes.take(40).all(|class| genus.contains(&class.unwrap().form)), "{genus}");
    }
}

#[cfg(feature = "parallel")]
#[test]
fn the_list_does_not_depend_on_the_threads() {
    let symbols =
        ["I_(8, 0) 9^1 5^-3", "I_(3, 0) 100003^1", "I_(4, 0) 5003^1", "I_(14, 0) 2^6 4^2"];
    for genus in symbols.map(genus) {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| list(&genus))
        });
        assert!(one.len() > 100 && one == three);
    }
}

#[test]
fn a_genus_with_a_smaller_dual_has_its_own_forms() {
    for symbol in ["I_(13, 0) 3^11", "II_(0, 14) 2^-14 3^13", "I_(14, 0) 2^12"] {
        let genus = Genus::parse(symbol).unwrap();
        let (classes, mut rest) = (list(&genus), genus.classes().unwrap());
        for Class { form, automorphisms, .. } in &classes {
            assert!(genus.contains(form), "{form}");
            assert_eq!(*automorphisms, qfgen::lattice::automorphism_order(form).unwrap());
        }
        let forms = || classes.iter().map(|class| &class.form);
        assert_eq!(keys(forms()).len(), classes.len());
        assert!(rest.add_known(forms().skip(1)).unwrap().iter().all(Option::is_some));
        let rest: Vec<_> = rest.map(|class| class.unwrap().form).collect();
        assert_eq!(keys(&rest), keys(forms().take(1)));
    }
}

#[test]
fn batches_are_the_list_in_pieces() {
    let symbols = ["I_(3, 0) 10007^1", "I_(0, 14)", "<3, 3, 303>", "<1, 10007>", "I_1"];
    for (symbol, most) in symbols.into_iter().flat_map(|x| [(x, 1), (x, 7), (x, usize::MAX)]) {
        let genus = Genus::parse(symbol).unwrap();
        let (mut classes, mut found) = (genus.classes().unwrap(), Vec::new());
        assert_eq!(classes.next_batch(0).unwrap().len(), 0);
        while let Some(batch) = Some(classes.next_batch(most).unwrap()).filter(|x| x.len() > 0) {
            assert!(batch.len() <= most);
            assert_eq!(batch.clone().nth(batch.len() - 1), batch.clone().last());
            found.extend(batch);
        }
        assert_eq!((found, classes.mass_found()), (list(&genus), classes.mass()));
    }
}

#[test]
fn a_batch_keeps_the_classes_before_the_limit() {
    let genus = Genus::parse("I_(4, 0) 1009^1").unwrap();
    let (mut classes, mut count) = (genus.classes_with_limit(125).unwrap(), 0);
    while let Ok(batch) = classes.next_batch(usize::MAX) {
        assert_ne!(batch.len(), 0, "the genus has 130 classes");
        count += batch.len();
    }
    assert_eq!((count, classes.next()), (125, None));
}

#[test]
fn a_list_goes_on_from_known_forms() {
    let mut rng = seeded(2);
    for genus in [genus("I_(4, 0) 101^1"), genus("I_17"), genus("I_(2, 0) 1009^1")] {
        let genus = genus.rescale(-3).unwrap();
        let whole = list(&genus);
        let known: Vec<_> =
            whole.iter().step_by(2).map(|class| scrambled(&class.form, &mut rng)).collect();
        let mut classes = genus.classes().unwrap();
        let stranger = diagonal(&vec![-3; genus.rank() + 1]);
        let refusal = classes.add_known([&known[0], &stranger]);
        assert!(matches!(refusal, Err(GenError::InvalidArgument { .. })));
        let orders = whole.iter().step_by(2).map(|class| Some(class.automorphisms.clone()));
        let expected: Vec<_> = orders.chain([None]).collect();
        assert_eq!(classes.add_known(known.iter().chain([&whole[0].form])).unwrap(), expected);
        let rest: Vec<_> = classes.by_ref().map(|class| class.unwrap().form).collect();
        assert_eq!(known.len() + rest.len(), whole.len());
        assert_eq!(keys(known.iter().chain(&rest)), keys(whole.iter().map(|class| &class.form)));
        assert!(classes.add_known(&known).is_err());
    }
}

#[test]
fn a_large_binary_genus_is_listed() {
    let genus = genus("I_(2, 0) 100000007^1");
    let classes = list(&genus);
    let mass: Rational =
        classes.iter().map(|class| Rational::from((1, &class.automorphisms))).sum();
    assert_eq!((classes.len(), mass), (3627, (7253, 4).into()));
}

#[test]
fn the_neighbour_matrix_of_rank_16_is_knesers() {
    let NeighbourMatrix { classes, matrix, .. } =
        genus("II_16").neighbour_matrix(&prime(2)).unwrap();
    let is_sum = |class: &Class| lattice::root_system(&class.form).unwrap().to_string() == "E8^2";
    let sum = classes.iter().position(is_sum).unwrap();
    let rows = [sum, 1 - sum].map(|i| [matrix[i][sum], matrix[i][1 - sum]]);
    assert_eq!(rows, [[14670, 18225], [12870, 20025]]);
}

fn times(a: &[Vec<u64>], b: &[Vec<u64>]) -> Vec<Vec<u64>> {
    let entry = |row: &[u64], j: usize| row.iter().zip(b).map(|(x, other)| x * other[j]).sum();
    a.iter().map(|row| (0..b.len()).map(|j| entry(row, j)).collect()).collect()
}

/// By trying every vector. At 2, a line of an odd lattice has two neighbours, but a characteristic
/// one has them in the genus only if the norm is 4 mod 8 for both.
fn neighbour_count(form: &GramMatrix, p: i64) -> u64 {
    let rows = words(form);
    let modulus = if p == 2 { 4 } else { p };
    let weight = |x: Vec<i64>| {
        let norm = product(&rows, &x, &x);
        let agrees = |(i, row): (usize, &Vec<i64>)| {
            (row.iter().zip(&x).map(|(a, b)| a * b).sum::<i64>() - row[i]) % 2 == 0
        };
        match () {
            _ if norm % modulus != 0 || x.iter().all(|&entry| entry == 0) => 0,
            _ if p > 2 || form.is_even() => 1,
            _ if rows.iter().enumerate().all(agrees) && norm % 8 == 0 => 0,
            _ => 2,
        }
    };
    cube(form.rank(), 0..p).map(weight).sum::<u64>() / (p as u64 - 1)
}

#[test]
fn neighbour_matrices_commute_and_are_self_adjoint() {
    let small = (1..=6).flat_map(|rank| all_genera(rank, 60).step_by(23));
    let larger = ["I_(3, 0) 1009^1", "II_(4, 0) 389^1", "I_(2, 0) 1009^1", "I_(8, 0) 23^1", "I_12"];
    for genus in small.filter(|genus| genus.signature().is_definite()).chain(larger.map(genus)) {
        let fits = |&p: &i64| {
            !genus.determinant().is_divisible_u(p as u32)
                && p.saturating_pow(genus.rank() as u32) < 600_000
        };
        let mut earlier: Vec<Vec<Vec<u64>>> = Vec::new();
        for p in [2, 3, 5, 7, 43].into_iter().filter(fits).take(3) {
            let NeighbourMatrix { classes, matrix, .. } =
                genus.neighbour_matrix(&prime(p)).unwrap();
            let count = neighbour_count(&classes[0].form, p);
            for (i, row) in matrix.iter().enumerate() {
                assert_eq!(row.iter().sum::<u64>(), count, "{genus} at {p}");
                let weighted =
                    |i: usize, j: usize| Integer::from(&classes[j].automorphisms * matrix[i][j]);
                assert!((0..i).all(|j| weighted(i, j) == weighted(j, i)));
            }
            assert!(
                earlier.iter().all(|other| times(other, &matrix) == times(&matrix, other)),
                "{genus}"
            );
            earlier.push(matrix);
        }
    }
}

#[test]
fn a_neighbour_matrix_out_of_reach_is_refused() {
    let refusal = |symbol, p: u64| genus(symbol).neighbour_matrix(&prime(p)).unwrap_err();
    assert!(matches!(refusal("II_(2, 0) 3^-1", 3), GenError::InvalidArgument { .. }));
    assert!(matches!(refusal("II_(1, 9)", 3), GenError::Indefinite { .. }));
    for (symbol, p) in
        [("II_24", 3), ("I_2", 1_000_003), ("I_1", (1 << 61) - 1), ("I_(3, 0) 100000007^1", 3)]
    {
        assert!(matches!(refusal(symbol, p), GenError::Limit { .. }), "{symbol}");
    }
}
