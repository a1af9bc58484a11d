//! The serde formats. What these texts hold must stay readable for good.

use qfgen::{Genus, GramMatrix};

use crate::common::*;

#[test]
fn stored_values_open() {
    let stored = r#"["II_(2, 0) 3^-1",[[2,0],[0,"-18446744073709551616"]]]"#;
    let values = (genus("II_2(3)"), diagonal(&[2.into(), -power(2, 64)]));
    assert_eq!(serde_json::to_string(&values).unwrap(), stored);
    assert_eq!(serde_json::from_str::<(Genus, GramMatrix)>(stored).unwrap(), values);
}

#[test]
fn reading_validates() {
    assert!(serde_json::from_str::<Genus>(r#""II_(4, 0)""#).is_err());
    for text in ["[]", "[[1,2]]", "[[1,2],[3,4]]", "[[0]]", "[[1.5]]", r#"[["1 2"]]"#, "[[{}]]"] {
        assert!(serde_json::from_str::<GramMatrix>(text).is_err(), "{text}");
    }
    assert!(serde_json::to_string(&diagonal(&[0])).is_err());
}
