//! Reading and writing symbols.

use qfgen::{GenError, Genus, Notation};

use crate::common::*;

#[test]
fn every_notation_is_read() {
    let expected = Genus::of(&diagonal(&[1, 2, 12, -9])).unwrap();
    for text in [
        "I_(3, 1) 2^1_1 4^1_1 3^1 9^-1",
        "Genus symbol: I_(3, 1) 9^-1 4^1_1 3^1 2^1_1",
        "  I(3,\u{a0}1) 2_1^1 4_{-7}^{+1} 3^+1 9^\u{2212}1\r\n",
        "I₃,₁(2⁺¹₁ 4⁺¹₁ 3⁺¹ 9⁻¹)",
        r"$\mathrm{I}_{3,1}(2^{+1}_{1}\,4^{+1}_{1} \times 3^{+1}\,9^{-1})$",
        "I_{3,1}([1^-2 2^1 4^1]_4 3^1 9^-1)",
        "{(3, 1)}[{1}^{-2}{2}^{1}{4}^{1}]_{4}{1}^{-2}{3}^{1}{9}^{-1}",
        "4.3.-216.36.I[{1}^{-2}{2}^{1}{4}^{1}]_{4}{3}^{1}{9}^{-1}",
        "\u{feff}Genus of\r\nNone\r\nSignature:  (3, 1)\r\nGenus symbol at 2:    [1^-2 2^1 4^1]_4\r\n\
         Genus symbol at 3:     1^-2 3^1 9^-1\r\n",
        "Genus of\n[ 1 0 0 0]\n[ 0 2 0 0]\n[ 0 0 12 0]\n[ 0 0 0 -9]\nSignature:  (3, 1)\n\
         Genus symbol at 2:    [1^-2 2^1 4^1]_4\nGenus symbol at 3:     1^-2 3^1 9^-1",
        r"\mbox{Genus}\\ \mbox{Signature: } (3, 1)\\ \mbox{Genus symbol at } 2\mbox{: }[1^{-2} 2^{1} 4^{1}]_{4}
          \\ \mbox{Genus symbol at } 3\mbox{: } 1^{-2} 3^{1} 9^{-1}",
        "Genus symbol for integer lattices\nSignatures: (3, 0, 1)\nLocal symbols:\n  \
         Local genus symbol at 2: 1^2_0 2^1_1 4^-1_3\n  Local genus symbol at 3: 1^-2 3^1 9^-1",
    ] {
        assert_eq!(genus(text), expected, "{text}");
    }
}

#[test]
fn sage_s_symbols_are_read_with_their_trains_and_illegal_signs() {
    for (entries, locals) in [
        (vec![1, 6], "at 2: [1^-1 2^1]_0\nGenus symbol at 3: 1^1 3^-1"),
        (vec![1, 16], "at 2: [1^1]_1:[16^1]_1"),
    ] {
        let text = format!("Signature: (2, 0)\nGenus symbol {locals}");
        assert_eq!(genus(&text), Genus::of(&diagonal(&entries)).unwrap());
    }
}

#[test]
fn what_is_written_is_read_back() {
    let mut rng = seeded(1);
    let random = (0..1500).map(|round| Genus::of(&layered_form(1 + round % 12, &mut rng)).unwrap());
    let dyadic = signatures(4).flat_map(|signature| Genus::all(signature, 1024).unwrap());
    for genus in all_genera(2, 64).chain(dyadic).chain(random) {
        for notation in
            [Notation::OneLine, Notation::Latex, Notation::Sage, Notation::OscarCanonical]
        {
            assert_eq!(Genus::parse(&genus.to_notation(notation).unwrap()).as_ref(), Ok(&genus));
        }
        assert_eq!(genus.to_notation(Notation::Label).is_ok(), genus.scale() == 1);
        let primitive = genus.primitive();
        assert_eq!(primitive.to_notation(Notation::Label).unwrap().parse(), Ok(primitive));
    }
}

#[test]
fn abbreviations_are_completed_or_their_meanings_listed() {
    assert_eq!(genus("II_{1,25}").signature(), (1, 25).into());
    assert_eq!(genus("II_2(3)"), Genus::of(&form("2 1; 1 2")).unwrap());
    assert_eq!(genus("II_7(2_I)"), genus("II_(7, 0) 2^1_7"));
    let Err(GenError::Ambiguous { candidates, .. }) = Genus::parse("I_4(5)") else { panic!() };
    assert_eq!(candidates, ["I_(4, 0) 5^1", "I_(4, 0) 5^-1"]);
}

#[test]
fn each_refusal_names_its_cause() {
    let long = format!("I_2 {}", " ".repeat(1 << 20));
    let huge_prime = format!("I_2 {}^1", power(2, 9689) - 1);
    let huge_level = format!("I_2 {}^1", power(3, 50_000));
    for (text, cause) in [
        ("II_(12, 0)", "oddity formula"),
        ("II_(5, 0)", "type II constituent has odd rank"),
        ("II_(1, 0) 4^1_5", "needs oddity 1 or 7"),
        ("II_(2, 0) 4^2_1", "differ in parity"),
        ("I_(1, 0) 5^-1", "determinant condition fails at 5"),
        ("I_(3, 0) 10^1", "10 is not a prime power"),
        ("I_(3, 0) 5^2 25^2", "ranks at 5 exceed"),
        ("I_(2, 0) 4^2_2", "no odd constituent of scale 1"),
        ("I_(4, 0) 7^1 7^-2", "7 is given twice"),
        ("I_(4, 0) 5^1_3", "oddity is given at an odd prime"),
        ("I_(3, 0) (1/3)^1", "rescale it by 3"),
        ("Signatures: (1, 2, 0)\nLocal genus symbol at 2: 1^1_1", "degenerate"),
        (
            "Signature: (1, 0)\nGenus symbol at 2: [1^1]_1\nGenus symbol at 15: 1^1",
            "15 is not prime",
        ),
        ("Signature: (1, 0)\nGenus symbol at 5: 5^1", "symbol at 2 is missing"),
        ("Signature: (4, 0)\nGenus symbol at 2: [1^3]_3", "do not add up"),
        ("3^1 5^1", "no signature"),
        ("  ", "empty"),
        ("I_(0, 0)", "rank must be at least 1"),
        ("I_(3, -1)", "negative"),
        ("I_3 5^", "exponent is missing"),
        ("I_3(5^1", "not closed"),
        ("I_(4097, 0)", "rank may be at most 4096"),
        (&long, "length of a symbol"),
        (&huge_prime, "bits in a prime"),
        (&huge_level, "bits in the level"),
    ] {
        let message = Genus::parse(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{cause}: {message}");
    }
}

#[test]
fn a_syntax_error_points_at_its_place() {
    let error = Genus::parse("Signature: (1, 0)\nGenus symbol at 2: [1^1]_1 ?\u{1b}").unwrap_err();
    assert!(!error.to_string().contains('\u{1b}'));
    let GenError::Syntax { position, .. } = error else { panic!("{error}") };
    assert_eq!((position.line, position.column, position.offset), (2, 28, 45));
}
