//! Discriminant forms, overlattices and complements.

mod brute_force;
mod classification;
mod coordinates;
mod gluing;
mod odd;
mod orthogonal;

use std::collections::BTreeSet;
use std::f64::consts::PI;

use qfgen::rand::RngExt;
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::rug::{Integer, Rational};
use qfgen::symbol::{DiscriminantForm, GenusFilter};
use qfgen::{GenError, Genus, GramMatrix};

use crate::common::*;

fn even_genera(rank: usize, largest_determinant: u32) -> impl Iterator<Item = Genus> {
    all_genera(rank, largest_determinant).filter(Genus::is_even)
}

fn of_diagonal<T: Clone + Into<Integer>>(entries: &[T]) -> Genus {
    Genus::of(&diagonal(entries)).unwrap()
}

fn sum(a: &Genus, b: &Genus) -> Genus {
    a.direct_sum(b).unwrap()
}

/// The lattice of the manifolds of K3^[n] type.
fn hilbert_scheme(n: impl Into<Integer>) -> Genus {
    sum(&genus("II_(3, 19)"), &of_diagonal(&[2 - n.into() * 2]))
}

fn fractions(rows: &[&[(i32, i32)]]) -> Result<DiscriminantForm, GenError> {
    DiscriminantForm::from_rows(rows.iter().map(|row| row.iter().copied()))
}

/// A sum of even lines and planes, scaled by powers of p, with |det| at most `most`.
fn even_form(p: u32, most: u32, rng: &mut ChaCha8Rng) -> GramMatrix {
    let mut block = || {
        let scale = power(p, [0, 1, 1, 2, 2, 3][rng.random_range(0..6)]);
        let shapes = ["[2]", "[-2]", "[6]", "[-6]", "[0 1; 1 0]", "[2 1; 1 2]", "[2 1; 1 -2]"];
        scaled(&form(shapes[rng.random_range(0..shapes.len())]), scale)
    };
    let fits = |form: &GramMatrix| form.determinant().abs() <= most;
    let first = std::iter::repeat_with(&mut block).find(fits).unwrap();
    (0..5).fold(first, |sum, _| Some(orthogonal_sum(&sum, &block())).filter(fits).unwrap_or(sum))
}

fn assert_lists<T: Ord + std::fmt::Debug>(list: Vec<T>, expected: BTreeSet<T>, case: String) {
    assert_eq!(list.len(), expected.len(), "{case}: {list:?} for {expected:?}");
    assert_eq!(BTreeSet::from_iter(list), expected, "{case}");
}

#[test]
fn a_genus_comes_back_from_redundant_generators_of_its_dual() {
    let mut rng = seeded(1);
    for _ in 0..400 {
        let lattice = layered_form(rng.random_range(1..=6), &mut rng);
        let lattice = if lattice.is_even() { lattice } else { scaled(&lattice, 2) };
        let (rank, (denominator, inverse)) = (lattice.rank(), invert(lattice.to_rows()));
        let dual =
            symmetric(rank, |i, j| (inverse[i][j].clone() * &denominator).into_numer_denom().0);
        let zero = diagonal(&vec![0; rng.random_range(1..=3)]);
        let numerators = scrambled(&orthogonal_sum(&dual, &zero), &mut rng);
        let mut entry = |i: usize, j: usize| {
            let shift = rng.random_range(-2..=2) * if i == j { 2 } else { 1 };
            Rational::from((&numerators[(i, j)], &denominator)) + shift
        };
        let size = numerators.rank();
        let rows = (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect::<Vec<_>>());
        let (form, genus) =
            (DiscriminantForm::from_rows(rows).unwrap(), Genus::of(&lattice).unwrap());
        assert_eq!(form.invariants(), genus.discriminant_form().invariants());
        assert_eq!(form.is_isomorphic(&genus.discriminant_form()), Ok(true));
        assert_eq!(Genus::from_discriminant_form(genus.signature(), &form), Ok(genus));
    }
}

#[test]
fn a_form_has_the_one_genus_of_each_signature_that_the_list_has() {
    let genera: Vec<_> = (1..=4).flat_map(|rank| even_genera(rank, 33)).collect();
    let forms: Vec<_> = genera.iter().map(Genus::discriminant_form).collect();
    let mut causes = [0; 3];
    for form in &forms {
        let is_alike = |(_, other): &(_, &DiscriminantForm)| form.is_isomorphic(other).unwrap();
        let alike: Vec<_> = genera.iter().zip(&forms).filter(is_alike).collect();
        for signature in (1..=4).flat_map(signatures) {
            let listed = alike.iter().filter(|(genus, _)| genus.signature() == signature.into());
            let found = Genus::from_discriminant_form(signature, form);
            assert!(listed.map(|&(genus, _)| genus).eq(&found), "{form:?} in {signature:?}");
            let message = found.map_or_else(|error| error.to_string(), |_| String::new());
            for (count, cause) in causes.iter_mut().zip(["mod 8", "generators", "determinant"]) {
                *count += usize::from(message.contains(cause));
            }
        }
    }
    assert!(causes.iter().all(|&count| count > 10), "{causes:?}");
}

#[test]
fn sums_negatives_and_signatures_agree_with_matrices() {
    let mut rng = seeded(2);
    let of = |lattice: &GramMatrix| Genus::of(lattice).unwrap().discriminant_form();
    for p in [2, 3, 5].repeat(30) {
        let (a, b) = (even_form(p, 300, &mut rng), even_form(2, 300, &mut rng));
        let (form, negative) = (of(&a), -of(&a));
        let sum = form.direct_sum(&of(&b)).unwrap();
        assert_eq!(sum.is_isomorphic(&of(&orthogonal_sum(&a, &b))), Ok(true));
        assert_eq!(negative.is_isomorphic(&of(&scaled(&a, -1))), Ok(true));
        for i in 0..form.invariants().len() {
            let total = form.quadratic(i).unwrap() + negative.quadratic(i).unwrap();
            assert!(total == 0 || total == 2);
        }
        let angles = brute_force::Group::of(&a).norms().into_iter().map(|q| PI * q.to_f64());
        let (x, y) = angles.fold((0.0, 0.0), |(x, y), angle| (x + angle.cos(), y + angle.sin()));
        let eighths = (f64::atan2(y, x) * 4.0 / PI).round().rem_euclid(8.0);
        assert_eq!(form.signature_mod_8(), Ok(eighths as u8), "{a}");
    }
}

#[test]
fn bad_matrices_of_fractions_are_refused_with_their_cause() {
    let cause = |rows| fractions(rows).unwrap_err().to_string();
    assert!(cause(&[&[(1, 3)]]).contains("3 times generator 1"));
    assert!(cause(&[&[(1, 1)]]).contains("norm 1 mod 2"));
    assert!(cause(&[&[(1, 2), (1, 2)], &[(1, 2), (3, 2)]]).contains("norm 1 mod 2"));
    assert!(cause(&[&[(0, 1), (1, 3)], &[(2, 3), (0, 1)]]).contains("not symmetric"));
    assert!(cause(&[&[(1, 2), (0, 1)]]).contains("not square"));
    let endless = DiscriminantForm::from_rows([std::iter::repeat(0)]);
    assert!(matches!(endless, Err(GenError::Limit { .. })));
    for trivial in [fractions(&[]), fractions(&[&[(0, 1)]]), fractions(&[&[(2, 1)]])] {
        assert_eq!(Genus::from_discriminant_form((8, 0), &trivial.unwrap()), Ok(genus("II_8")));
    }
}

#[test]
fn known_primes_factor_a_denominator() {
    let primes = [200, 210].map(|bits| prime(power(2, bits).next_prime()));
    let norm = Integer::from(primes[0].value() * primes[1].value()) * 2_u8;
    let form =
        DiscriminantForm::from_rows_with_primes([[(Integer::from(1), norm.clone())]], &primes);
    assert_eq!(Genus::from_discriminant_form((1, 0), &form.unwrap()).unwrap().determinant(), norm);
}

#[test]
fn overlattices_agree_with_a_list_of_all_subgroups() {
    let mut rng = seeded(3);
    let random = [2, 2, 2, 3, 5, 6].repeat(25).into_iter().map(|p| even_form(p, 1000, &mut rng));
    let listed = (1..=4).flat_map(|rank| even_genera(rank, 64));
    for lattice in random.chain(listed.map(|genus| genus.representative().unwrap())) {
        let (genus, expected) = (Genus::of(&lattice).unwrap(), brute_force::overlattices(&lattice));
        let list = genus.overlattices().unwrap();
        assert!(list.is_sorted_by_key(|(_, index)| index) && list[0].0 == genus);
        assert_eq!(list.last(), Some(&genus.maximal_overlattice().unwrap()));
        assert_lists(list, expected, genus.to_string());
    }
}

#[test]
fn a_maximal_overlattice_needs_no_list() {
    let towers: Vec<_> = (1..=24).map(|i| power(6, 10 * i)).collect();
    let genus = of_diagonal(&towers);
    assert!(matches!(genus.overlattices(), Err(GenError::Limit { .. })));
    let index = towers.into_iter().product::<Integer>().sqrt();
    assert_eq!(genus.maximal_overlattice(), Ok((self::genus("II_24"), index)));
    let wide = self::genus("I_1024").rescale(2).unwrap();
    assert_eq!(wide.maximal_overlattice(), Ok((self::genus("II_1024"), power(2, 512))));
}

#[test]
fn complements_agree_with_a_list_of_all_subgroups() {
    let (mut rng, mut counts) = (seeded(4), BTreeSet::new());
    for p in [2, 2, 2, 3].repeat(40) {
        let most = if p == 2 { [32, 64] } else { [110, 110] };
        let [sublattice, mut ambient] = most.map(|most| even_form(p, most, &mut rng));
        let inner = sublattice.signature().unwrap();
        let is_tight = |ambient: &GramMatrix| {
            let outer = ambient.signature().unwrap();
            outer == inner || outer.positive < inner.positive || outer.negative < inner.negative
        };
        while is_tight(&ambient) || rng.random() {
            ambient = orthogonal_sum(&ambient, &form("[0 1; 1 0]"));
        }
        let [s, m] = [&sublattice, &ambient].map(|form| Genus::of(form).unwrap());
        let expected = brute_force::complements(&sublattice, &ambient);
        counts.insert(expected.len());
        assert_lists(s.complements_in(&m).unwrap(), expected, format!("{s} in {m}"));
    }
    assert!(counts.contains(&0) && counts.len() > 5, "{counts:?}");
}

#[test]
fn the_complement_of_a_sublattice_is_listed_up_to_rank_24() {
    let mut rng = seeded(5);
    let ambients = [
        hilbert_scheme(2),
        hilbert_scheme(power(2, 6) * 27 * 1009 + 1),
        genus("II_(3, 5) 2^2_6"),
        genus("II_(3, 21) 3^1"),
        genus("II_(2, 10) 2^10"),
        genus("II_(4, 20) 2^24"),
        genus("I_(4, 20)").rescale(6).unwrap(),
        sum(&genus("II_(3, 19)"), &of_diagonal(&[4, -2])),
    ];
    for ambient in ambients.iter().cycle().take(80) {
        let (rank, count) = (ambient.rank(), rng.random_range(1..ambient.rank().min(5)));
        let mut basis = diagonal(&vec![1; rank]).to_rows();
        // Few steps keep the determinants easy to factor, and the first vectors divisible.
        for i in (0..count).cycle().take(4 * count) {
            let (j, multiple) = (rng.random_range(count..rank), 1 << rng.random_range(0..3));
            basis.swap(i, j);
            let source = basis[j].clone();
            basis[i].iter_mut().zip(source).for_each(|(entry, other)| *entry += other * multiple);
        }
        let lattice = brute_force::on_vectors(&ambient.representative().unwrap(), &basis);
        let mut pair = [symmetric(count, |i, j| lattice[(i, j)].clone())].to_vec();
        if pair[0].determinant() == 0 {
            continue;
        }
        pair.push(brute_force::complement_of_first(&lattice, count));
        let [small, large] = [0, 1].map(|i| Genus::of(&pair[i]).unwrap());
        assert!(small.complements_in(ambient).unwrap().contains(&large), "{small} in {ambient}");
        assert!(large.complements_in(ambient).unwrap().contains(&small), "{large} in {ambient}");
    }
}

#[test]
fn nikulins_75_two_elementary_genera_embed_in_the_k3_lattice() {
    let (k3, filter) = (genus("II_(3, 19)"), GenusFilter::new().even_only(true).max_level(2));
    let sizes = (1..=21).flat_map(|rank| (0..=rank).map(move |length| (rank, length)));
    let genera = sizes
        .flat_map(|(rank, length)| Genus::all_with((1, rank - 1), 1 << length, &filter).unwrap());
    let counts = genera.map(|genus| genus.complements_in(&k3).unwrap().len());
    assert_eq!(counts.filter(|&count| count > 0).collect::<Vec<_>>(), [1; 75]);
}

#[test]
fn a_polarisation_of_a_hilbert_square_has_two_complements_just_if_d_is_3_mod_4() {
    for d in (1..200).map(Integer::from).chain([power(3, 41), power(2, 100)]) {
        let complements = of_diagonal(&[d.clone() * 2]).complements_in(&hilbert_scheme(2)).unwrap();
        assert_eq!(complements.len(), if d.mod_u(4) == 3 { 2 } else { 1 }, "{d}");
    }
}

#[test]
fn large_groups_are_refused_only_if_neither_is_cyclic_or_elementary() {
    let sublattice = of_diagonal(&(1..=10).map(|i| -power(2, 3 * i)).collect::<Vec<_>>());
    for ambient in [genus("II_(3, 19)"), hilbert_scheme(9), genus("II_(3, 19) 2^2")] {
        assert!(!sublattice.complements_in(&ambient).unwrap().is_empty());
    }
    let refused = sublattice.complements_in(&genus("II_(3, 19) 4^2"));
    assert!(matches!(refused, Err(GenError::Limit { .. })));
}

#[test]
fn odd_discriminant_forms_and_equal_ranks_are_refused() {
    let (odd, e8) = (genus("I_3"), genus("II_8"));
    let (odd_form, even_form) = (odd.discriminant_form(), e8.discriminant_form());
    let errors = [
        odd_form.signature_mod_8().unwrap_err(),
        even_form.direct_sum(&odd_form).unwrap_err(),
        even_form.is_isomorphic(&odd_form).unwrap_err(),
        Genus::from_discriminant_form((8, 0), &odd_form).unwrap_err(),
    ];
    assert!(errors.iter().all(|error| error.to_string().contains("odd")));
    assert!(e8.complements_in(&e8).unwrap_err().to_string().contains("rank 0"));
    assert_eq!(e8.complements_in(&genus("II_(3, 19)")), Ok(Vec::new()));
    assert_eq!(genus("II_16").complements_in(&e8), Ok(Vec::new()));
}
