//! Texts that are easily misread, polynomials, and tables of coefficients.

use qfgen::symbol::DiscriminantForm;
use qfgen::{GenError, Genus, Layout, Reader};
use serde_json::{Value, json};

use super::{cases, integer, list, parse, signature, text};

fn reader(case: &Value) -> Reader {
    let flags = case.get("flags").map_or(&[][..], list);
    flags.iter().fold(Reader::new(), |reader, flag| match &*text(flag) {
        "--layout" => reader,
        "--double" => reader.with_doubling(true),
        "upper" => reader.with_layout(Layout::Upper),
        "lower" => reader.with_layout(Layout::Lower),
        "basis" => reader.with_layout(Layout::Basis),
        "binary" => reader.with_layout(Layout::Binary),
        "ternary" => reader.with_layout(Layout::Ternary),
        "nipp" => reader.with_layout(Layout::Nipp),
        other => panic!("{other}"),
    })
}

/// The matrix or the symbol that we make of a case, with its note.
fn read(case: &Value) -> Result<(Value, Option<&'static str>), GenError> {
    let written = text(&case["text"]);
    if case.get("signature").is_some() {
        let form = DiscriminantForm::parse(&written)?;
        Ok((json!(Genus::from_discriminant_form(signature(case), &form)?.to_string()), None))
    } else if case["reader"] == "symbol" || case["reader"] == "batch" {
        reader(case).genus(&written).map(|x| (json!(x.value.to_string()), x.note))
    } else {
        reader(case).matrix(&written).map(|x| (x.value.to_string().parse().unwrap(), x.note))
    }
}

#[test]
#[ignore = "needs QFGEN_CORPUS"]
fn texts_are_read_rightly_or_refused() {
    for case in cases("misreads").into_iter().chain(cases("coefficients")) {
        let symbol = case.get("symbol").map(|symbol| json!(parse(symbol).to_string()));
        match (read(&case), symbol.as_ref().or(case.get("gram"))) {
            (Ok((value, note)), expected) => {
                assert_eq!(Some(&value), expected, "{case}");
                let conveys = |words| note.is_some_and(|note| note.contains(&text(words)));
                assert!(case.get("note").is_none_or(conveys), "{case}: {note:?}");
            }
            (Err(error), None) => {
                let cause = case.get("cause").map(text).unwrap_or_default();
                let words = cause.rsplit("the message names ").next().unwrap();
                assert!(error.to_string().contains(words), "{case}: {error}");
            }
            (Err(error), _) => assert_eq!(case["may_refuse"], true, "{case}: {error}"),
        }
    }
}

#[test]
#[ignore = "needs QFGEN_CORPUS"]
fn the_rows_of_nipp_have_their_determinants_and_masses() {
    let reader = Reader::new().with_layout(Layout::Nipp);
    for case in cases("nipp") {
        for row in list(&case["rows"]) {
            let genus = reader.genus(&text(row)).unwrap().value;
            assert_eq!(genus.determinant(), integer(&case["det"]), "{case}");
            assert_eq!(genus.mass().ok(), text(&case["mass"]).parse().ok(), "{case}");
        }
    }
}
