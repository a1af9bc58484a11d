//! Words against the general path, on both sides of each bound.

use std::collections::HashSet;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::Integer;

use super::field::PrimeField;
use super::form::{ENTRY_BITS, SmallForm, place, to_gram, to_triangle};
use super::lanes::{FormLanes, NORM_BITS};
use super::lines::{LineStream, directions};
use super::points::SEARCH_BITS;
use super::specimen::Specimen;
use super::step::{DyadicType, StepSource};
use super::table::ClassTable;
use crate::arith::word::is_prime;
use crate::classes::definite::compact::CompactForm;
use crate::gram::GramMatrix;
use crate::lattice::{Form, automorphism_order, canonical_gram};
use crate::linalg::Dense;
use crate::reduce;
use crate::symbol::Genus;

/// Σ weight·(v·x)² over some short v. Few weights give many ties, and far ones a lopsided form.
fn random_form(rank: usize, weights: &[i64], rng: &mut ChaCha8Rng) -> GramMatrix {
    let mut term = |_| {
        let vector: Vec<i64> = (0..rank).map(|_| rng.random_range(-3..=3) / 2).collect();
        (weights[rng.random_range(0..weights.len())], vector)
    };
    let terms: Vec<_> = (0..rank + 2).map(&mut term).collect();
    let entry = |i: usize, j: usize| terms.iter().map(|(w, v)| w * v[i] * v[j]).sum::<i64>().into();
    let form = GramMatrix::from_fn(rank, entry);
    reduce::lll(&form).unwrap_or_else(|_| random_form(rank, weights, rng))
}

fn sheared(form: &GramMatrix, rng: &mut ChaCha8Rng) -> GramMatrix {
    let (rank, turn) = (form.rank(), rng.random_range(0..form.rank()));
    let mut entry = |i: usize, j: usize| match j.cmp(&i) {
        std::cmp::Ordering::Less => rng.random_range(-2..=2) / 2,
        std::cmp::Ordering::Equal => 2 * rng.random_range(0..2) - 1,
        std::cmp::Ordering::Greater => 0,
    };
    form.on_basis(&Dense::from_fn(rank, rank, |i, j| Integer::from(entry(i, (j + turn) % rank))))
}

/// Whether words serve for a form. If they do, they must agree with the general path.
fn agrees_in_words(form: &GramMatrix, rng: &mut ChaCha8Rng) -> bool {
    let rank = form.rank();
    let (mut specimen, mut table) = (Specimen::new(rank), ClassTable::new(rank));
    let Ok(new) = specimen.take_gram(form).and_then(|()| specimen.as_newcomer()) else {
        return false;
    };
    assert_eq!(automorphism_order(form).unwrap(), new.order, "{form}");
    let [mut triangle, mut reduced] = [Vec::new(), Vec::new()];
    specimen.append_triangle(&mut triangle);
    let (short, symmetries) = (to_gram(rank, &triangle), table.insert(new, &triangle).unwrap());
    let key = canonical_gram(form).unwrap().form;
    assert_eq!(canonical_gram(&short).unwrap().form, key);
    if specimen.append_reduced(&mut reduced).is_ok() {
        assert_eq!(canonical_gram(&to_gram(rank, &reduced)).unwrap().form, key);
    }
    for index in 0..symmetries.len() {
        let mut map = Vec::new();
        symmetries.append_matrix(index, &mut map);
        assert_eq!(
            short.on_basis(&Dense::from_fn(rank, rank, |i, j| map[j * rank + i].into())),
            short
        );
    }
    if specimen.take_gram(&sheared(form, rng)).is_ok() {
        assert_eq!(specimen.find_in(&table), Ok(Some(0)), "{form}");
    }
    true
}

#[test]
fn groups_and_isometries_are_those_of_the_general_path() {
    let (rng, mut outcomes) = (&mut ChaCha8Rng::seed_from_u64(1), [0; 2]);
    for turn in 0..1500 {
        let rank = [3, 3, 4, 5, 6, 8, 7, 3, 9, 11, 16 + turn % 2][turn % 11];
        let edge = 1 << (if rank == 3 { ENTRY_BITS } else { SEARCH_BITS } - turn as u32 % 3);
        let weights =
            [&[1][..], &[1, 2], &[1, 1, edge - 1], &[edge / 2, edge / 2 - 1], &[1, 999, edge]];
        let form = random_form(rank, weights[turn % 5], rng);
        let is_served = agrees_in_words(&form, rng);
        // The projection away from the roots is scaled by their denominator.
        let margin = if rank < 7 { 0 } else { 6 };
        assert!(is_served || form.entry_bits() + margin >= u64::from(SEARCH_BITS), "{form}");
        outcomes[usize::from(is_served)] += 1;
    }
    assert!(outcomes[0] > 100 && outcomes[1] > 900, "{outcomes:?}");
}

#[test]
fn lattices_with_roots_and_glue_agree_with_the_general_path() {
    let rng = &mut ChaCha8Rng::seed_from_u64(4);
    let symbols = ["I_(9, 0) 3^-3 9^1", "I_(14, 0) 2^6 4^2", "II_(15, 0) 2^3_1 4^2_6", "I_19"];
    for symbol in symbols.into_iter().chain(["II_(16, 0) 2^8", "II_(21, 0) 2^5_5", "II_24"]) {
        let genus = Genus::parse(symbol).unwrap();
        // The start of a list has large groups, and draws have small ones.
        let listed = genus.classes().unwrap().take(12).map(|class| class.unwrap().form);
        let drawn: Vec<_> = (0..8).map(|_| genus.sample_form(rng).unwrap()).collect();
        for form in listed.chain(drawn) {
            assert!(agrees_in_words(&form, rng), "{form}");
        }
    }
    // A basis of roots that is far from simple, at the highest rank.
    let sum = "A1^3 + A4 + A6 + D5 + E6 + E7 + (1)".parse().unwrap();
    assert!(agrees_in_words(&sheared(&sum, rng), rng));
}

#[test]
fn neighbours_are_exact_on_both_sides_of_doubles() {
    let (rng, mut compared) = (&mut ChaCha8Rng::seed_from_u64(2), 0);
    for turn in 0..400 {
        let rank = [3, 3, 4, 5][turn % 4];
        let form = random_form(rank, &[1, 3 << (turn * 7 % 26)], rng);
        let triangle = to_triangle(&form).unwrap();
        let small = SmallForm::new(rank, &triangle);
        let edge = ((1 << NORM_BITS) / small.largest as u64).isqrt();
        let most = [if turn < 12 { 1 << 25 } else { 1 << 19 }, 1 << 18, 1 << 14][rank - 3];
        let start = [edge - 6, edge + 200, most][turn % 3].min(most);
        let is_good = |&p: &u64| is_prime(p) && !form.determinant().is_divisible_u(p as u32);
        let p = (3..start).rev().find(is_good).unwrap();
        let field = PrimeField::new(p, 0);
        let lines = LineStream::new(&field, rank, |i, j| triangle[place(i, j)].into());
        let (source, first) = (
            StepSource::new(small, &field, DyadicType::Odd),
            rng.random_range(0..directions(rank, p) - 2),
        );
        let (genus, mut lanes) = ("I_3".parse().unwrap(), FormLanes::new(rank));
        let compare = |line: &super::field::ResidueVector| {
            assert!(source.write((line, 0), &mut lanes, 0)?);
            lanes.reduce();
            let ours = GramMatrix::from_fn(rank, |i, j| (lanes.get(0, place(i, j)) as i64).into());
            let line = &line.map(|x| x as u64)[..rank];
            let general = CompactForm::of(&Form::of(&form)).neighbours(&genus, p as u32, line);
            let keys =
                [ours, general.unwrap()[0].to_gram()].map(|x| canonical_gram(&x).unwrap().form);
            assert_eq!(keys[0], keys[1], "{form} at {p}");
            compared += 1;
            Err(super::form::Overflow)
        };
        let _ = lines.try_for_each(rank, first..first + 2, compare);
    }
    assert!(compared > 350, "{compared}");
}

#[test]
fn every_line_comes_once_however_the_stream_is_cut() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    for (rank, p) in [(3, 3), (3, 5), (3, 31), (4, 3), (4, 7), (5, 5), (6, 3), (7, 2)].repeat(12) {
        let form = random_form(rank, &[1, 2, 5], rng);
        if p > 2 && form.determinant().is_divisible_u(p as u32) {
            continue;
        }
        let (field, triangle) = (PrimeField::new(p, p), to_triangle(&form).unwrap());
        let (lines, mut found) =
            (LineStream::new(&field, rank, |i, j| triangle[place(i, j)].into()), Vec::new());
        let (all, cut) = (directions(rank, p), rng.random_range(1..directions(rank, p)));
        for numbers in [0..cut, cut..all] {
            let keep = |line: &super::field::ResidueVector| {
                found.push(line[..rank].to_vec());
                Ok::<(), ()>(())
            };
            lines.try_for_each(rank, numbers, keep).unwrap();
        }
        let digits =
            |number: u64| (0..rank as u32).map(|i| (number / p.pow(i) % p) as i64).collect();
        let is_line = |x: &Vec<i64>| {
            let norm = form.evaluate(&x.iter().map(|&x| x.into()).collect::<Vec<_>>()).unwrap();
            x.iter().rfind(|&&x| x != 0) == Some(&1)
                && norm.is_divisible_u(if p == 2 { 4 } else { p as u32 })
        };
        let expected: HashSet<Vec<i64>> =
            (0..p.pow(rank as u32)).map(digits).filter(is_line).collect();
        assert_eq!(found.len(), expected.len(), "{form} at {p}");
        assert_eq!(found.into_iter().collect::<HashSet<_>>(), expected);
    }
}
