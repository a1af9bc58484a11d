//! Each rule for symbols, through the constructors. The reader checks some of them itself.

use std::collections::BTreeSet;

use qfgen::symbol::{Constituent, LocalSymbol, Sign};
use qfgen::{GenError, Genus, padic_local};

use crate::common::*;

fn local(p: u32, constituents: &[Constituent]) -> Result<LocalSymbol, GenError> {
    LocalSymbol::new(prime(p), constituents.iter().copied())
}

fn assert_refused<T: std::fmt::Debug>(outcome: Result<T, GenError>, cause: &str) {
    let message = outcome.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn the_legal_odd_constituents_are_those_of_diagonal_forms() {
    for rank in 1..=5 {
        let of_form = |digits: Vec<i64>| {
            let units: Vec<_> = digits.iter().map(|digit| 2 * digit + 1).collect();
            let is_minus = matches!(units.iter().product::<i64>() % 8, 3 | 5);
            (is_minus, units.iter().sum::<i64>() as i32 % 8)
        };
        let found: BTreeSet<_> = cube(rank, 0..4).map(of_form).collect();
        for (sign, oddity) in (0..8).flat_map(|t| [(Sign::Plus, t), (Sign::Minus, t)]) {
            let symbol = local(2, &[Constituent::odd(0, rank, sign, oddity)]);
            assert_eq!(symbol.is_ok(), found.contains(&(sign == Sign::Minus, oddity)));
            let Ok(symbol) = symbol else { continue };
            let rebuilt = padic_local::local_symbol(&padic_local::local_form(&symbol), &prime(2));
            assert_eq!(rebuilt, Ok(symbol));
        }
    }
}

#[test]
fn each_illegal_local_symbol_names_its_rule() {
    let (plain, odd) = (Constituent::new, Constituent::odd);
    for (p, constituent, cause) in [
        (3, odd(1, 1, Sign::Plus, 1), "an oddity is given at an odd prime"),
        (3, plain(1, 0, Sign::Minus), "rank 0 has sign + and no oddity"),
        (2, odd(1, 0, Sign::Plus, 0), "rank 0 has sign + and no oddity"),
        (2, plain(1, 3, Sign::Plus), "type II constituent has odd rank 3"),
        (2, odd(1, 3, Sign::Plus, 2), "the oddity 2 and the rank 3 differ in parity"),
        (2, odd(1, 2, Sign::Minus, 0), "it needs oddity 2 or 4 or 6"),
        (3, plain(0, 4, Sign::Plus), "the scale 1 is given twice"),
    ] {
        assert_refused(local(p, &[plain(0, 2, Sign::Plus), constituent]), cause);
    }
}

#[test]
fn each_illegal_genus_names_its_rule() {
    let a2 = genus("A2");
    let [two, three] = [2, 3].map(|p| a2.local_symbol(&prime(p)));
    let at_three = |signs: [Sign; 2]| {
        local(3, &[0, 1].map(|i| Constituent::new(i as u32, 1, signs[i]))).unwrap()
    };
    let new = |locals: &[&LocalSymbol]| Genus::new((2, 0), locals.iter().copied().cloned());
    assert_eq!(new(&[&three, &two]).as_ref(), Ok(&a2));
    assert_refused(new(&[]), "the symbol at 2 is missing");
    assert_refused(new(&[&three]), "the symbol at 2 is missing");
    assert_refused(new(&[&two, &two]), "the symbol at 2 is given twice");
    assert_refused(new(&[&two, &three, &three]), "the symbol at 3 is given twice");
    assert_refused(new(&[&two, &genus("A3").local_symbol(&prime(3))]), "they give 3, not 2");
    let wrong_sign = new(&[&two, &at_three([Sign::Plus, Sign::Minus])]);
    assert!(matches!(wrong_sign, Err(GenError::DeterminantCondition { .. })), "{wrong_sign:?}");
    let wrong_excess = new(&[&two, &at_three([Sign::Plus, Sign::Plus])]);
    assert!(matches!(wrong_excess, Err(GenError::OddityFormula { .. })), "{wrong_excess:?}");
}

#[test]
fn a_level_past_the_limit_is_refused_however_it_is_made() {
    let is_refused = |outcome: Result<Genus, _>| matches!(outcome, Err(GenError::Limit { .. }));
    let [twos, threes] = [power(2, 40_000), power(3, 25_000)];
    let scaled = genus("I_2").rescale(twos.clone()).unwrap();
    assert!(is_refused(scaled.rescale(twos)));
    let at_three = local(3, &[Constituent::new(25_000, 2, Sign::Plus)]).unwrap();
    assert!(genus("I_2").rescale(threes).unwrap().local_symbols().contains(&at_three));
    assert!(is_refused(Genus::new((2, 0), [scaled.local_symbol(&prime(2)), at_three])));
}
