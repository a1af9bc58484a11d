//! Any text is refused, or is a regular matrix that prints and reads back. Another line ending
//! changes nothing.
#![no_main]

use qfgen::Layout::{Basis, Binary, Diagonal, Lower, Nipp, Ternary, Upper};
use qfgen::{GenError, GramMatrix, Reader};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Some(form) = GramMatrix::parse(text).ok().filter(|form| form.rank() <= 64) {
        assert_ne!(form.determinant(), 0);
        if !text.contains('\r') {
            assert_eq!(text.replace('\n', "\r\n").parse().as_ref(), Ok(&form));
        }
        assert_eq!(form.to_string().parse(), Ok(form));
    }
    let layout = [Basis, Binary, Diagonal, Lower, Nipp, Ternary, Upper][text.len() % 7];
    let reader = Reader::new().with_layout(layout).with_doubling(text.len().is_multiple_of(2));
    assert!(!matches!(reader.matrix(text), Err(GenError::Failed { .. })));
});
