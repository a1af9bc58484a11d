//! Q(x) = t in integers.

use std::collections::HashSet;

use qfgen::rand::RngExt;
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::rug::Integer;
use qfgen::witness::{Obstruction, Solution, solve, solve_primitively};
use qfgen::{GenError, Genus, GramMatrix, RandomGenus, find_t, lattice};

use super::{content, each_in_box, effort};
use crate::common::{
    diagonal, form, genus, layered_form, power, prime, scaled, seeded, small_form,
};

/// The obstruction, or `None` for a solution, which is multiplied out.
fn obstruction(
    form: &GramMatrix,
    t: impl Into<Integer>,
    is_primitive: bool,
) -> Option<Obstruction> {
    let t = t.into();
    let call = if is_primitive { solve_primitively } else { solve };
    match call(form, t.clone(), &[]).unwrap_or_else(|error| panic!("{form} = {t}: {error}")) {
        Solution::Impossible(obstruction) => Some(obstruction),
        Solution::Found(x) => {
            let common = x.iter().fold(Integer::new(), Integer::gcd);
            assert_eq!(form.evaluate(&x).unwrap(), t, "{form}");
            assert!(common == 1 || (common > 1 && !is_primitive && t != 0), "{form} = {t}: {x:?}");
            None
        }
    }
}

/// Small entries, times a few small primes here and there.
fn awkward_form(rank: usize, rng: &mut ChaCha8Rng) -> GramMatrix {
    const FACTORS: [i64; 12] = [1, 1, 1, 1, 2, 2, 3, 4, 4, 5, 8, 9];
    let mut factor = || FACTORS[rng.random_range(0..FACTORS.len())];
    let [stretches, entries] = [(); 2].map(|()| Vec::from_iter((0..rank).map(|_| factor())));
    let start = match rng.random() {
        true => small_form(rank, rng),
        false => diagonal(&Vec::from_iter(
            entries.iter().map(|x| x * [1, 1, -1][rng.random_range(0..3)]),
        )),
    };
    start.transformed(&(&diagonal(&stretches)).into()).unwrap()
}

#[test]
fn what_a_box_holds_is_solved_and_a_definite_form_takes_nothing_else() {
    let rng = &mut seeded(1);
    for rank in [1, 2, 2, 3, 3, 3, 4, 5].into_iter().cycle().take(120 * effort()) {
        let form = qfgen::reduce::lll(&awkward_form(rank, rng)).unwrap();
        let (mut values, bound) = (HashSet::new(), 40);
        each_in_box(&form, &vec![[7, 60, 14, 7, 4][rank - 1]; rank], &mut |x, norm| {
            if norm.abs() <= bound && content(x) > 0 {
                values.extend([(norm, false), (norm, content(x) == 1)]);
            }
        });
        let is_whole = form.signature().unwrap().is_definite() && rank < 5;
        for case in (-bound..=bound).flat_map(|t| [(t, false), (t, true)]) {
            let is_solved = obstruction(&form, case.0, case.1).is_none();
            assert!(is_solved || !values.contains(&case), "{form} {case:?}");
            assert!(!is_whole || is_solved == values.contains(&case), "{form} {case:?}");
        }
    }
}

#[test]
fn definite_forms_take_the_values_of_their_theta_series() {
    let rng = &mut seeded(2);
    for _ in 0..20 * effort() {
        let genera = RandomGenus::new().positive_definite().ranks(2..=7).determinant_bits(1..=14);
        let form = genera.draw(rng).unwrap().sample_form(rng).unwrap();
        let bound = [3000, 1000, 200, 60, 30, 20][form.rank() - 2];
        for (t, count) in
            lattice::theta_series(&form, bound).unwrap().into_iter().enumerate().skip(1)
        {
            assert_eq!(obstruction(&form, t, false).is_none(), count > 0, "{form} = {t}");
        }
    }
}

#[test]
fn planted_solutions_are_matched() {
    let rng = &mut seeded(3);
    for rank in (2..=9).cycle().take(160 * effort()) {
        let form =
            if rng.random() { layered_form(rank.min(3), rng) } else { awkward_form(rank, rng) };
        let size = 1_i64 << rng.random_range(1..if form.rank() == 2 { 20 } else { 60 });
        let x = Vec::from_iter((0..form.rank()).map(|_| rng.random_range(1..=size)));
        let t = form.evaluate(&Vec::from_iter(x.iter().map(|&x| x.into()))).unwrap();
        assert_eq!(obstruction(&form, t.clone(), content(&x) == 1), None, "{form} = {t}");
        assert_eq!(obstruction(&form, t.clone() << 40, false), None, "{form} = {t}");
    }
}

/// A value that the genus takes is taken in some spinor genus, and one that is denied to a form is
/// taken by no vector in a large box.
#[test]
fn spinor_exceptions_belong_to_some_classes_and_not_to_all() {
    let (rng, mut exceptions) = (&mut seeded(4), [0; 2]);
    let primes = [2, 2, 3, 5, 11, 13, 17].map(prime);
    let genera = std::iter::repeat_with(|| {
        let chosen = [(); 2].map(|()| primes[rng.random_range(0..primes.len())].clone());
        RandomGenus::new().ranks(3..=3).determinant_bits(6..=15).primes(chosen).draw(rng)
    });
    let split = genera.flatten().filter(|genus| genus.spinor_genera().improper > 1);
    for genus in split.take(20 * effort()) {
        let forms: Vec<GramMatrix> = genus.spinor_representatives().unwrap().flatten().collect();
        let kernel = genus.local_symbols().iter().fold(vec![1, -1], |classes, local| {
            let p = local.prime().value().to_i64().unwrap();
            classes.iter().flat_map(|t| [*t, t * p]).collect()
        });
        let values = kernel.iter().flat_map(|t| [1, 2, 3, 4, 5, 7, 11, 13, 17].map(|m| t * m * m));
        let mut denied = vec![HashSet::new(); forms.len()];
        for (t, is_primitive) in values.flat_map(|t| [(t, false), (t, true)]) {
            let is_exception =
                |form| obstruction(form, t, is_primitive) == Some(Obstruction::SpinorException);
            let indices = Vec::from_iter((0..forms.len()).filter(|&i| is_exception(&forms[i])));
            assert!([0, forms.len() / 2].contains(&indices.len()), "{genus} {t} {is_primitive}");
            exceptions[usize::from(genus.signature().is_definite())] += indices.len();
            indices.iter().for_each(|&i| _ = denied[i].insert((t, is_primitive)));
        }
        for (form, denied) in forms.iter().zip(denied).filter(|(_, denied)| !denied.is_empty()) {
            let largest = denied.iter().map(|(t, _)| t.abs()).max().unwrap();
            each_in_box(form, &[20; 3], &mut |x, norm| {
                let is_denied = |kind| norm.abs() <= largest && denied.contains(&(norm, kind));
                assert!(!(is_denied(false) || is_denied(true) && content(x) == 1), "{form} {x:?}");
            });
        }
    }
    assert!(exceptions.iter().all(|&count| count > 10), "{exceptions:?}");
}

/// The examples of Schulze-Pillot and Xu, and of Borovoi and Rudnick.
#[test]
fn published_forms_miss_the_value_one() {
    let is_exception = |form: &GramMatrix| {
        assert!(find_t::represents(&Genus::of(form).unwrap(), Integer::ONE).unwrap());
        obstruction(form, 1, false) == Some(Obstruction::SpinorException)
    };
    for (m, n) in (1..25_i64).flat_map(|m| (1..25_i64).map(move |n| (m, n))) {
        if content(&[m, n]) == 1 {
            let expected = (n % 8 == 5 && m % 2 == 0) || (n % 8 == 3 && m % 4 == 0);
            assert_eq!(is_exception(&diagonal(&[m * m, n * n, -n])), expected, "{m}, {n}");
        }
    }
    assert!(is_exception(&form("-9x^2 + 2xy + 7y^2 + 2z^2")));
}

#[test]
fn famous_equations_are_solved() {
    let pell = solve(&form("x^2 - 61y^2"), -1, &[]).unwrap();
    let sizes = pell.vector().map(|x| Vec::from_iter(x.iter().map(|x| x.clone().abs())));
    assert_eq!(sizes.unwrap(), [29_718, 3_805]);
    assert_eq!(obstruction(&form("x^2 - 34y^2"), -1, false), Some(Obstruction::FinishedSearch));
    let (three, four) = (diagonal(&[1; 3]), diagonal(&[1; 4]));
    assert_eq!(obstruction(&three, power(10, 59) + 3, true), None);
    assert_eq!(obstruction(&three, power(10_007, 16), true), None);
    assert_eq!(obstruction(&three, power(10, 59) + 7, false), Some(Obstruction::Prime(prime(2))));
    assert_eq!(obstruction(&three, -1, false), Some(Obstruction::Sign));
    for t in [power(10, 599) + 7, power(2, 1991), power(2, 20_001), power(10, 599)] {
        assert_eq!(obstruction(&four, t, false), None);
    }
    // Ramanujan's form misses 2719, though no congruence shows it.
    assert_eq!(obstruction(&diagonal(&[1, 1, 10]), 2719, false), Some(Obstruction::FinishedSearch));
}

/// Times 2²⁰, an equation is too large for words, and is the same equation.
#[test]
fn small_binary_equations_agree_with_their_multiples() {
    let rng = &mut seeded(5);
    for _ in 0..3000 * effort() {
        let size = 1_i64 << rng.random_range(1..8);
        let [a, c] = [(); 2].map(|()| rng.random_range(1..size));
        let b = rng.random_range(0..=(a * c - 1).isqrt());
        let form = GramMatrix::from_rows([[a, b], [b, c]]).unwrap();
        let factors =
            (0..rng.random_range(1..4)).map(|_| rng.random::<u64>() >> rng.random_range(2..64));
        let primes = Vec::from_iter(factors.map(|n| prime(Integer::from(n).next_prime())));
        let t: Integer =
            primes.iter().map(|p| p.value().clone()).product::<Integer>() << (a % 2) as u32;
        let small = solve(&form, t.clone(), &primes).unwrap();
        let large = solve(&scaled(&form, 1 << 20), t.clone() << 20, &primes).unwrap();
        assert_eq!(small.vector().is_some(), large.vector().is_some(), "{form} = {t}");
        if let Solution::Impossible(Obstruction::Prime(p)) = small {
            let local = qfgen::represent::primitive_vector(&form, &t, &p, 24);
            assert_eq!(local, Ok(None), "{form} = {t}");
        } else if small.vector().is_none() {
            assert_eq!(small, large, "{form} = {t}");
        }
    }
}

#[test]
fn high_ranks_are_solved() {
    let leech = genus("II_(24, 0)").representatives().unwrap().map(Result::unwrap);
    let leech = leech.into_iter().find(|form| lattice::minimum(form).unwrap() == 4).unwrap();
    assert_eq!(obstruction(&leech, 2, false), Some(Obstruction::FinishedSearch));
    for (text, t) in [
        ("E8^20", 2.into()),
        ("E8^20", power(10, 30)),
        ("U + A150", power(3, 99) * 2),
        ("A140(3) + A1", 14.into()),
    ] {
        assert_eq!(obstruction(&form(text), t, true), None, "{text}");
    }
    assert_eq!(obstruction(&leech, 4, true), None);
    assert_eq!(obstruction(&form("A130 + <7>"), 1, false), Some(Obstruction::FinishedSearch));
}

/// In a diagonal form, the primes of a plane divide all that is left for it.
#[test]
fn diagonal_forms_with_large_primes_are_solved() {
    for entries in
        [&[1009, 1013, 1019, 1021][..], &[10_007, 10_009, 10_037], &[1009, 1013, -1019, 1021]]
    {
        let x = [1_000_003, 999_983, 1_234_567, 7_654_321].map(Integer::from);
        let form = diagonal(entries);
        assert_eq!(obstruction(&form, form.evaluate(&x[..entries.len()]).unwrap(), true), None);
    }
}

#[test]
fn a_large_conductor_is_no_obstacle() {
    let p = power(2, 89) - 1_u32;
    let form = diagonal(&[1.into(), p.clone().square()]);
    assert_eq!(obstruction(&form, p.clone().square() * 13, true), None);
}

#[test]
fn known_primes_stand_in_for_factoring() {
    let primes = [power(2, 300) + 157, power(2, 320) + 261].map(|n: Integer| n.next_prime());
    let [p, q] = primes.map(|mut p| {
        while p.mod_u(4) != 1 {
            p.next_prime_mut();
        }
        p
    });
    let (squares, t) = (diagonal(&[1, 1]), p.clone() * &q);
    let solution = solve(&squares, t.clone(), &[prime(p), prime(q)]).unwrap();
    assert_eq!(squares.evaluate(solution.vector().unwrap()).unwrap(), t);
}

#[test]
fn bad_input_is_refused() {
    let singular = GramMatrix::from_rows([[1, 1], [1, 1]]).unwrap();
    assert_eq!(solve(&singular, 0, &[]), Err(GenError::Singular));
    assert_eq!(solve(&singular, 1, &[]), Err(GenError::Singular));
    assert!(matches!(solve(&form("A2"), power(2, 1 << 21), &[]), Err(GenError::Limit { .. })));
}
