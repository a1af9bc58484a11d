//! Any text is refused, or is a regular matrix that prints and reads back.
#![no_main]

use qfgen::GramMatrix;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(form) = GramMatrix::parse(text) {
        assert_ne!(form.determinant(), 0);
        assert_eq!(form.to_string().parse(), Ok(form));
    }
});
