//! No text and no generator makes the library panic or hang, and what it accepts is sound.

use std::convert::Infallible;

use qfgen::rand::seq::IndexedRandom;
use qfgen::rand::{RngExt, TryRng};
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::{GenError, Genus, GramMatrix, MatrixFormat, Notation, Sampler};

use crate::common::*;

const PIECES: &str = "0 1 2 3 4 7 8 9 16 4096 4294967296 18446744073709551615 - + ^ _ ( ) [ ] { } , ; : . / e \
                      I II $ \\ \\times \" # = ⁻ ² ₃ × − \u{feff} \u{a0} \n \r \t \0 Signature at 𝟙";

fn damaged(text: &str, rng: &mut ChaCha8Rng) -> String {
    let pieces: Vec<&str> = PIECES.split(' ').chain([" "]).collect();
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..rng.random_range(1..4) {
        let start = rng.random_range(0..=characters.len());
        let end = characters.len().min(start + rng.random_range(0..3));
        let piece = if rng.random_ratio(1, 4) { "" } else { pieces.choose(rng).unwrap() };
        characters.splice(start..end, piece.chars());
    }
    characters.into_iter().collect()
}

#[test]
fn damaged_symbols_are_refused_or_have_forms() {
    let mut rng = seeded(1);
    let notations = [
        Notation::OneLine,
        Notation::Latex,
        Notation::Sage,
        Notation::OscarCanonical,
        Notation::Label,
    ];
    let mut accepted = 0;
    for round in 0..1000 {
        let original = Genus::of(&layered_form(1 + round % 6, &mut rng)).unwrap().primitive();
        let text = original.to_notation(notations[round % 5]).unwrap();
        for _ in 0..100 {
            match Genus::parse(&damaged(&text, &mut rng)) {
                Ok(genus) if genus != original && genus.rank() < 100 => {
                    assert_eq!(genus.to_string().parse().as_ref(), Ok(&genus));
                    assert!(genus.contains(&genus.representative().unwrap()));
                    accepted += 1;
                }
                Err(error @ GenError::Failed { .. }) => panic!("{text}: {error}"),
                _ => {}
            }
        }
    }
    assert!(accepted > 300, "{accepted}");
}

#[test]
fn damaged_matrices_are_refused_or_regular() {
    use MatrixFormat::*;
    let (mut rng, mut changed) = (seeded(2), 0);
    for format in [Aligned, Json, Sage, Gp, Magma, Oscar, Gap, Fplll, Csv, Plain].repeat(100) {
        let original = small_form(rng.random_range(1..4), &mut rng);
        let text = original.display(format).to_string();
        assert_eq!(form(&text), original);
        for _ in 0..100 {
            if let Ok(form) = GramMatrix::parse(&damaged(&text, &mut rng))
                && form.rank() < 10
            {
                // The reader relies on the library's determinant, so this one is the test's own.
                assert_ne!(invert(form.to_rows()).0, 0);
                assert_eq!(
                    GramMatrix::parse(&form.display(format).to_string()).as_ref(),
                    Ok(&form)
                );
                changed += usize::from(form != original);
            }
        }
    }
    assert!(changed > 1000, "{changed}");
}

#[test]
fn deep_nesting_and_long_repetition_are_survived() {
    for piece in ["(", "[", "{", "2^", "2_1", "[2^1 ", "\\mathrm{", "9", "3^1 ", "-", "1,"] {
        let text = piece.repeat(100_000);
        assert!(Genus::parse(&format!("II_(2, 1) {text}")).is_err(), "{piece}");
        assert!(GramMatrix::parse(&format!("[[1, {text}")).is_err(), "{piece}");
    }
}

struct Constant(u64);

impl TryRng for Constant {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.0 as u32)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.0)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        bytes.fill(self.0 as u8);
        Ok(())
    }
}

#[test]
fn a_stuck_generator_gives_an_error_or_a_member() {
    for genus in all_genera(2, 12).chain(all_genera(5, 4)) {
        for word in [0, 1, u64::MAX, 0x9e37_79b9_7f4a_7c15] {
            assert!(
                genus
                    .sample_form(&mut Constant(word))
                    .ok()
                    .is_none_or(|form| genus.contains(&form))
            );
            assert!(
                genus.contains(&qfgen::generate::generate(&genus, &mut Constant(word)).unwrap())
            );
        }
    }
}

#[test]
fn oversized_draws_are_refused() {
    for (symbol, bits) in [("II_8", u64::MAX), ("II_2048", 100_000)] {
        let sampler = Sampler::new(&genus(symbol)).unwrap().with_mixing_bits(bits);
        assert!(matches!(seeded(3).sample(&sampler), Err(GenError::Limit { .. })));
    }
}
