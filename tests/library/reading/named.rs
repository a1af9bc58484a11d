//! Named sums, as symbols and as matrices.

use qfgen::{GenError, Genus, GramMatrix, classes};

use crate::common::*;

#[test]
fn the_symbol_of_a_name_is_that_of_its_matrix() {
    let families = (1..=64).map(|n| format!("A{n}")).chain((2..=25).map(|n| format!("D{n}")));
    for name in families.chain(["E6", "E7", "E8", "U", "<1>"].map(String::from)) {
        for text in [name.clone(), format!("{name}(-6) + <10> + 2{name}")] {
            assert_eq!(Genus::of(&form(&text)), Ok(genus(&text)), "{text}");
        }
    }
}

#[test]
fn root_lattices_have_their_determinants_and_groups() {
    for (name, determinant, order) in [
        ("A4", 5, 240),
        ("D2", 4, 8),
        ("D3", 4, 48),
        ("D4", 4, 1152),
        ("D5", 4, 3840),
        ("E6", 3, 103_680),
        ("E7", 2, 2_903_040),
        ("E8", 1, 696_729_600),
    ] {
        assert_eq!(form(name).determinant(), determinant);
        assert_eq!(classes::automorphism_order(&form(name)).unwrap(), order);
    }
}

#[test]
fn every_spelling_of_a_sum_is_read() {
    let (plane, roots) = (form("0 1; 1 0"), form("-2 1; 1 -2"));
    let summands = [&plane, &plane, &roots, &roots, &roots].into_iter().rev();
    let expected = summands.fold(diagonal(&[-4]), |sum, next| orthogonal_sum(next, &sum));
    for text in [
        "U + U + A2(-1) + A2(-1) + A2(-1) + <-4>",
        "2U+3A_2(-1)+<-4>",
        "2*H + 3*A2[-1] + [-4]",
        "U² ⊕ A₂(−1)³ ⊕ ⟨−4⟩",
        "U⊕2 ⊕ A2(−1)⊕3 ⊕ (−4)",
        "u^2 + a2^3(-1) + Z(-4)",
        "U^2 ⊥ (A^3_2 ⊥ A1(2))(-1)",
        "U^2 + 3(-A2) + -<4>",
        r"$\Lambda \cong U^{\oplus 2} \oplus \mathbb{A}_{2}(-1)^{\oplus 3} \oplus \left\langle -4 \right\rangle$.",
        "\u{feff}NS(X) = U^2 ⊕\r\n A2(-1)^3 ⊕ <-4>\r\n",
    ] {
        assert_eq!(form(text), expected, "{text}");
        assert_eq!(Ok(genus(text)), Genus::of(&expected), "{text}");
    }
    assert_eq!(genus("E_7A_1"), genus("E7 + A1"));
    assert_eq!(form("2E8"), form("E8^2"));
}

#[test]
fn large_sums_need_no_matrix_and_no_factoring_of_the_determinant() {
    let prime = power(2, 127) - 1;
    let sum = genus(&format!("A2047 + <{prime}>^1000 + <65537>^601 + 56E8(-65539)"));
    assert_eq!(sum.signature(), (3648, 448).into());
    assert_eq!(sum.level(), prime * 2048 * 65537 * 65539);
}

#[test]
fn a_bad_sum_is_refused_with_its_cause() {
    for (text, cause) in [
        ("U + E9", "E_6 to E_8"),
        ("U + F4", "expected a named lattice"),
        ("U + A2^*", "duals"),
        ("U + A2*", "dual"),
        ("D16^+", "glued"),
        ("U + D16+(-1)", "glued"),
        ("D16+(-1) ⊕ U", "glued"),
        ("U - E8", "expected + or ⊕"),
        ("U(1/2)", "whole number"),
        ("U + <0>", "singular"),
        ("2*E8", "a repetition"),
        ("U + -2E8", "or a rescaling"),
        ("A4097", "rank may be at most"),
        ("((U^64)^64)^99999999999999999999", "rank may be at most"),
    ] {
        let errors: [GenError; 2] =
            [Genus::parse(text).unwrap_err(), GramMatrix::parse(text).unwrap_err()];
        assert!(errors.iter().all(|error| error.to_string().contains(cause)), "{text}: {errors:?}");
    }
}

#[test]
fn dots_and_lower_case_are_read() {
    for text in ["II_{1,6}(2_7^+1.3^+2)", "ii_(1, 6) 2^1_7 . 3^2", "ii(1,6) 2^1_7·3^2."] {
        assert_eq!(genus(text), genus("II_(1, 6) 2^1_7 3^2"));
    }
    assert_eq!(genus("i_3"), genus("I_3"));
    assert!(matches!(Genus::parse("II_(1, 1) 3.5"), Err(GenError::Syntax { .. })));
}
