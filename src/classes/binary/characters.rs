//! Gauss's characters, which tell the genus of a primitive binary form from its values.

use rug::Integer;

use super::BinaryForm;
use crate::arith::{Prime, word};
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::padic_local::local_symbol;
use crate::symbol::{Genus, LocalSymbol};

/// Where a form takes a unit u as a value, it is ⟨u⟩ ⊕ ⟨det/u⟩ over the p-adic integers.
pub(super) struct Characters {
    /// For each residue mod 8, whether it is odd and a value. An even genus has none.
    odd_values: [bool; 8],
    is_even: bool,
    /// The odd primes of the determinant, each with the Legendre symbol of the unit values.
    signs: Vec<(i64, i32)>,
}

impl Characters {
    /// For a primitive genus of rank 2 whose determinant fits a word.
    pub(super) fn of(genus: &Genus) -> Result<Self> {
        let (determinant, mut odd_values) = (genus.determinant(), [false; 8]);
        for unit in [1, 3, 5, 7] {
            let entries = [unit.into(), Integer::new(), Integer::from(&determinant * unit)];
            let diagonal = GramMatrix::from_fn(2, |i, j| entries[i + j].clone());
            odd_values[unit] = local_symbol(&diagonal, &Prime::two())? == *genus.at_two();
        }
        let sign = |local: &LocalSymbol| {
            (local.prime().value().to_i64_wrapping(), local.constituents()[0].sign.into())
        };
        let signs = genus.local_symbols()[1..].iter().map(sign).collect();
        Ok(Self { odd_values, is_even: genus.is_even(), signs })
    }

    /// Whether a form of the right determinant and signature lies in the genus.
    pub(super) fn admit(&self, BinaryForm { a, c, .. }: BinaryForm) -> bool {
        let unit_at = |p: i64| if a % p == 0 { c } else { a };
        let fits_at_two = match unit_at(2).rem_euclid(8) as usize {
            value if value % 2 == 0 => self.is_even,
            value => self.odd_values[value],
        };
        // A form that p divides has the symbol 0.
        let symbol = |p: i64| word::jacobi(word::residue(unit_at(p), p as u64), p as u64);
        fits_at_two && self.signs.iter().all(|&(p, sign)| symbol(p) == sign)
    }
}
