//! Any text is refused, or is a genus that prints, reads back and has a form.
#![no_main]

use qfgen::symbol::DiscriminantForm;
use qfgen::{GenError, Genus, Notation};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(form) = DiscriminantForm::parse(text) {
        assert!(form.signature_mod_8().is_ok());
    }
    match Genus::parse(text) {
        Ok(genus) if genus.rank() <= 32 => {
            for notation in
                [Notation::OneLine, Notation::Latex, Notation::Sage, Notation::OscarCanonical]
            {
                assert_eq!(genus.to_notation(notation).unwrap().parse().as_ref(), Ok(&genus));
            }
            // A label is read by factoring, which may fail on a large determinant.
            if genus.determinant().significant_bits() < 32 {
                assert_eq!(
                    genus.to_notation(Notation::Lmfdb).unwrap().parse().as_ref(),
                    Ok(&genus)
                );
            }
            assert!(genus.contains(&genus.representative().unwrap()));
        }
        Ok(_) => {}
        Err(error) => assert!(!matches!(error, GenError::Failed { .. }), "{error}"),
    }
});
