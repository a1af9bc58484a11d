//! Genera from texts that are more, or less, than a symbol.

use qfgen::symbol::DiscriminantForm;
use qfgen::{GenError, Genus, Layout, Reader};

use crate::common::*;

fn genus(text: &str) -> Genus {
    Genus::parse(text).expect(text)
}

#[test]
fn a_form_stands_for_its_genus() {
    let a2 = genus("II_(2, 0) 3^-1");
    for text in ["A2", "2 1\n1 2", "[2, 1; 1, 2]", "x^2 + xy + y^2", "(2, 1)\n(1, 2)"] {
        let reading = Reader::new().genus(text).unwrap();
        assert_eq!((&reading.value, reading.is_one_lattice), (&a2, true), "{text}");
    }
    assert!(!Reader::new().genus("II_8").unwrap().is_one_lattice);
    let binary = Reader::new().with_layout(Layout::Binary);
    assert_eq!(binary.genus("(1, 0, 5)").unwrap().value, genus("<2, 10>"));
    assert!(matches!(binary.genus("II_8"), Err(GenError::InvalidArgument { .. })));
    assert_eq!(genus("U + [2 1; 1 2]"), genus("U + A2"));
    for (text, cause) in [
        ("5", "no signature"),
        ("II_(2, 0) 3^", "exponent"),
        ("(1, 0, 5)", "--layout"),
        ("[2, 1; 0, 2]", "not symmetric"),
        ("x^2 + y", "degree 2"),
    ] {
        let error = Reader::new().genus(text).unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn nothing_beside_a_symbol_is_passed_over() {
    let printout = "Signature: (8, 0)\nGenus symbol at 2: 1^8";
    assert_eq!(genus(&format!("sage: Genus(G.inverse())\n{printout}")), genus("'II_(8, 0)',"));
    let titled = format!("The dual lattice\n{printout}");
    let columns = ["I_9\t2", "I_(9, 0),2", "I_(9, 0); 3", "\"II_(8, 0)\",5", "II_(2, 0) 3^-1\t2"];
    let marks =
        ["II_(2, 0) 3^-1*", "II_(4, 0) 2^-2'", "I_2 ⊕ (3)", "I_2 × 3", "(3, 0, 5)", &titled];
    for text in columns.into_iter().chain(marks) {
        assert!(matches!(Genus::parse(text), Err(GenError::Syntax { .. })), "{text}");
    }
}

#[test]
fn a_symbol_that_may_mean_something_else_has_a_note() {
    let note = |text| Genus::parse_with_note(text).unwrap().1;
    assert!(note("8.4.4.2.1").is_some_and(|note| note.contains("older label")));
    assert!(note("I_{1,10}(2)").is_some_and(|note| note.contains("not a rescaling")));
    for text in ["4.4.4.2.c", "I_(1, 10) 2^1_1", "U(2)"] {
        assert_eq!(note(text), None, "{text}");
    }
}

#[test]
fn the_factors_of_an_even_symbol_are_its_discriminant_form() {
    let mut rng = seeded(5);
    for rank in (1..7).cycle().take(300) {
        let lattice = small_form(rank, &mut rng);
        let even = Genus::of(&scaled(&lattice, 2)).unwrap();
        for even in [even.maximal_overlattice().unwrap().0, even] {
            let symbol = even.to_string();
            let Some((_, factors)) = symbol.split_once(") ") else { continue };
            let form = DiscriminantForm::parse(factors).expect(factors);
            assert_eq!(Genus::from_discriminant_form(even.signature(), &form), Ok(even));
        }
    }
}

#[test]
fn discriminant_forms_are_read_from_printouts_or_refused() {
    let oscar = |group: &str, values: &str, matrix: &str| {
        format!(
            "Finite quadratic module\n  over integer ring\nAbelian group: {group}\nBilinear value \
             module: Q/Z\nQuadratic value module: {values}\nGram matrix quadratic form:\n{matrix}"
        )
    };
    let sage = "Finite quadratic module over Integer Ring with invariants (2, 6)\nGram matrix of the \
                quadratic form with values in Q/2Z:\n[1/2   0]\n[  0 7/6]";
    let matrix = "[1//2      0]\n[   0   7//6]";
    let expected = genus("A1^2 + A2").discriminant_form();
    for text in [&oscar("Z/2 x Z/6", "Q/2Z", matrix), sage, "2_2^{+2}, 3^{-1}", "2₂⁺² 3⁻¹"]
    {
        assert_eq!(DiscriminantForm::parse(text).unwrap().is_isomorphic(&expected), Ok(true));
    }
    for (text, cause) in [
        (&*oscar("Z/2 x Z/6", "Q/Z", matrix), "even lattice"),
        (&oscar("(Z/2)^2", "Q/2Z", matrix), "stated group"),
        ("2^{+3}", "left out"),
        ("2^{+2} 3", "left out"),
        ("6^{+1}", "6"),
        ("(1/2)^9", "written bare"),
        ("(2/3)+(2/3)", "written bare"),
    ] {
        let error = DiscriminantForm::parse(text).unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}
