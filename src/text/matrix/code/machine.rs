//! Where Python, NumPy and Julia compute in machine words or floats, and so not as we do.

use super::Value;
use crate::text::matrix::language::*;
use crate::text::matrix::number::Number;

const FLOAT_BITS: u32 = 53;

/// What the text has computed, beside the narrowest words that it has asked NumPy for.
#[derive(Clone, Copy, Default)]
pub(super) struct Machine {
    word_bits: Option<u32>,
    is_unsigned: bool,
    /// It has asked for integers of any size, as with `dtype=object` or `big(2)`.
    pub(super) has_big_integers: bool,
    /// It has divided, which gives a float in Python.
    pub(super) has_quotients: bool,
    pub(super) has_decimals: bool,
    largest_bits: u32,
    has_negatives: bool,
    /// A denominator was no power of 2.
    is_inexact: bool,
}

impl Machine {
    /// Takes note of one of NumPy's types, and says whether it holds integers only.
    pub(super) fn use_type(&mut self, name: &str) -> Option<bool> {
        let (bits, is_integral) = match name.strip_prefix('u').unwrap_or(name) {
            "int" | "int_" | "int64" | "longlong" => (63, true),
            "int32" => (31, true),
            "int16" => (15, true),
            "int8" => (7, true),
            "float" | "float64" | "double" => (FLOAT_BITS, false),
            "float32" => (24, false),
            _ => return None,
        };
        self.is_unsigned |= name.starts_with('u');
        self.word_bits = Some(self.word_bits.map_or(bits, |least| least.min(bits)));
        Some(is_integral)
    }

    pub(super) fn use_numpy(&mut self) {
        if !self.has_big_integers {
            self.use_type("int");
        }
    }

    pub(super) fn watch(&mut self, value: &Value) {
        let watch = |number: &Number| {
            let (numerator, denominator) = number.parts();
            self.largest_bits = self.largest_bits.max(numerator.significant_bits());
            self.has_negatives |= numerator.is_negative();
            self.is_inexact |= !denominator.is_power_of_two();
        };
        match value {
            Value::Number(number) => std::iter::once(number).for_each(watch),
            Value::Row(row) => row.numbers.iter().for_each(watch),
            Value::Matrix(grid) => grid.rows.iter().flatten().for_each(watch),
            _ => {}
        }
    }

    pub(super) fn outgrows_decimals(&self) -> bool {
        self.has_decimals && self.largest_bits > FLOAT_BITS
    }

    /// Whether a language among those `left` would round or overflow.
    pub(super) fn errs(&self, left: Languages) -> bool {
        let is_python = left & PYTHON != 0 && self.has_quotients;
        let has_floats = is_python || (left != 0 && self.has_decimals);
        // SymPy prints exact fractions as Python would write floats.
        let is_sure = self.has_decimals || left & !PYTHON_OR_SAGE == 0;
        let overflows = |bits| self.largest_bits > bits || (self.is_unsigned && self.has_negatives);
        (has_floats && (self.largest_bits > FLOAT_BITS || (self.is_inexact && is_sure)))
            || self.word_bits.is_some_and(|bits| overflows(bits) || self.is_inexact)
    }
}
