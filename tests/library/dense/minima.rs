//! Minima beside brute force, and long enumerations beside the theory of modular forms.

use std::sync::{Arc, Mutex};

use qfgen::interrupt;
use qfgen::lattice::{shortest_vector, vector_below};

use super::*;

/// Checks all three answers about a form whose minimum is known.
fn assert_minimum(form: &GramMatrix, minimum: &Integer) {
    let shortest = shortest_vector(form).unwrap();
    assert_eq!(
        (&shortest.norm, &form.evaluate(&shortest.coordinates).unwrap().abs()),
        (minimum, minimum)
    );
    assert_eq!(vector_below(form, minimum), Ok(None));
    let found = vector_below(form, minimum.clone() + 1).unwrap().unwrap();
    assert_eq!(
        (&found.norm, &form.evaluate(&found.coordinates).unwrap().abs()),
        (minimum, minimum)
    );
}

#[test]
fn minima_are_those_of_brute_force() {
    let mut rng = seeded(1);
    for round in 0..150 {
        let small = qfgen::reduce::lll(&definite_form(1 + round % 6, &mut rng)).unwrap();
        let form = if round % 4 == 0 { blurred(&small, &mut rng) } else { small };
        let origin = vec![Rational::new(); form.rank()];
        let minimum =
            by_brute_force(&form, &origin, &form[(0, 0)].clone().into())[1].0.numer().clone();
        let factor = [1_i32, -1, 6, -15][round / 4 % 4];
        let skew = scaled(&form.rebase(1 + round as u64 % 50, &mut rng).unwrap().0, factor);
        assert_minimum(&skew, &(minimum * factor.abs()));
    }
}

/// The plain enumeration of short vectors has no pruning, no singles and no falling bound.
#[test]
fn minima_in_higher_rank_are_the_first_of_the_short_vectors() {
    let mut rng = seeded(2);
    for rank in [18, 23, 27, 32, 36] {
        let basis = (0..rank * rank).map(|_| rng.random_range(-40..=40)).collect::<Vec<i64>>();
        let row = |i: usize| &basis[i * rank..][..rank];
        let form = symmetric(rank, |i, j| {
            row(i).iter().zip(row(j)).map(|(a, b)| a * b).sum::<i64>().into()
        });
        let claimed = lattice::minimum(&form).unwrap();
        let all = lattice::short_vectors(&form, claimed.clone() * 21 / 20).unwrap();
        assert_minimum(&form.rebase(12, &mut rng).unwrap().0, &all[0].norm);
    }
}

/// Of the many vectors of norm 4, the disturbance alone decides which is the shortest.
#[test]
fn the_last_of_200_bits_decides() {
    let mut rng = seeded(3);
    for form in [form("E8"), drawn("II_(16, 0) 2^8", 1), drawn("I_(28, 0) 1009^1", 1)] {
        let (wide, minimum) = (blurred(&form, &mut rng), lattice::minimum(&form).unwrap());
        let vectors = lattice::short_vectors(&form, minimum).unwrap();
        let least = vectors.iter().map(|x| wide.evaluate(&x.coordinates).unwrap()).min().unwrap();
        assert_minimum(&scrambled(&wide, &mut rng), &least);
    }
}

#[test]
fn rank_64_is_answered_or_refused() {
    let mut rng = seeded(4);
    let form = drawn("II_(64, 0)", 1);
    assert!(lattice::root_system(&form).unwrap().is_empty());
    let wide = blurred(&form, &mut rng);
    assert_eq!(vector_below(&wide, power(2, 200) * 2), Ok(None));
    let found = vector_below(&wide, power(2, 200) * 7).unwrap().unwrap();
    assert_eq!(wide.evaluate(&found.coordinates), Ok(found.norm));
    let far = vec![Rational::from((1, 3)); 64];
    assert!(matches!(lattice::close_vectors(&form, &far, 40), Err(GenError::Limit { .. })));
}

#[test]
fn sums_and_lopsided_forms_are_no_harder_than_their_parts() {
    let mut rng = seeded(5);
    assert_minimum(&form("E8(3)^30 + D12(2)"), &4.into());
    let lopsided = orthogonal_sum(&scaled(&form("E8"), power(10, 90)), &form("A3(7) + <15>"));
    assert_minimum(&scrambled(&lopsided, &mut rng), &14.into());
    assert_eq!(vector_below(&lopsided, -3), Ok(None));
    assert!(matches!(shortest_vector(&form("U")), Err(GenError::Indefinite { .. })));
}

/// The theta series lies in a space of dimension 2, so the roots give the next term.
#[test]
fn the_parts_of_a_long_enumeration_make_the_whole() {
    let form = drawn("II_(32, 0)", 3);
    let shares = Arc::new(Mutex::new(Vec::new()));
    let told = Arc::clone(&shares);
    let report = move |share| told.lock().unwrap().push(share);
    let series = lattice::with_progress(report, || lattice::theta_series(&form, 4)).unwrap();
    assert_eq!(series[4], 146_880 + 216 * series[2]);
    let shares = shares.lock().unwrap();
    assert!(shares.len() > 1 && shares.is_sorted() && shares.last() == Some(&1.0), "{shares:?}");
}

#[test]
fn the_vector_does_not_depend_on_the_threads() {
    let form = drawn("I_(44, 0) 1000000007^12", 1);
    let [one, three] =
        [1, 3].map(|threads| on_threads(threads, || shortest_vector(&form).unwrap()));
    assert_eq!(one, three);
}

#[test]
fn a_proof_is_interrupted() {
    let (form, asked) = (drawn("I_(56, 0) 1000000007^14", 1), Mutex::new(0..3000));
    let should_stop = move || asked.lock().unwrap().next().is_none();
    assert!(interrupt::run(should_stop, || shortest_vector(&form)).is_err());
}
