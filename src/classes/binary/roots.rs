//! The square roots of one number modulo 1, 2, 3, … in turn.

use crate::arith::{Prime, Sieve, WordRing, root_mod_prime, word};
use crate::interrupt;

/// All pairs (a, b) with b² ≡ `square` mod a and 0 ≤ b < a ≤ `last`, in lexicographic order.
pub(super) fn square_roots(square: i64, last: i64) -> impl Iterator<Item = (i64, i64)> {
    let mut table = RootTable::new(square, last as usize);
    let (mut modulus, mut index) = (1, 0);
    std::iter::from_fn(move || {
        while index == table.roots.len() {
            modulus = table.extend()?;
        }
        index += 1;
        Some((modulus as i64, table.roots[index - 1].into()))
    })
}

/// The roots at each modulus so far. Those at a composite come from those at its divisors.
struct RootTable {
    square: i64,
    roots: Vec<u32>,
    /// The roots mod a end at `ends[a]`.
    ends: Vec<u32>,
    sieve: Sieve,
}

impl RootTable {
    /// For moduli below 2³⁰.
    fn new(square: i64, last: usize) -> Self {
        Self { square, roots: vec![0], ends: vec![0, 1], sieve: Sieve::below(last + 1) }
    }

    fn at(&self, modulus: u64) -> impl ExactSizeIterator<Item = u64> {
        let [start, end] = [modulus - 1, modulus].map(|a| self.ends[a as usize] as usize);
        self.roots[start..end].iter().map(|&root| root.into())
    }

    /// Adds the roots at the next modulus, and returns that, unless the last has been reached.
    fn extend(&mut self) -> Option<usize> {
        let modulus = Some(self.ends.len()).filter(|&next| next < self.sieve.bound())?;
        interrupt::tally(64);
        let mut roots = if self.sieve.is_prime(modulus) {
            self.at_prime(modulus as u64)
        } else {
            let p = self.sieve.least_factor(modulus);
            self.at_product(p as u64, (modulus / p) as u64)
        };
        roots.sort_unstable();
        self.roots.extend(roots.into_iter().map(|root| root as u32));
        self.ends.push(self.roots.len() as u32);
        Some(modulus)
    }

    fn at_prime(&self, p: u64) -> Vec<u64> {
        let residue = word::residue(self.square, p);
        if p == 2 || residue == 0 {
            return vec![residue];
        }
        if word::jacobi(residue, p) != 1 {
            return Vec::new();
        }
        let field = Prime::from_word(p).and_then(|prime| WordRing::new(&prime, 1));
        // Only a search of all residues may say that there is no root.
        let root = field.and_then(|field| root_mod_prime(&field, &residue));
        let root = root.or_else(|| (1..p).find(|root| root * root % p == residue));
        root.map_or_else(Vec::new, |root| vec![root, p - root])
    }

    /// Each root mod p·`rest` is one mod `rest` plus a multiple of `rest`.
    fn at_product(&self, p: u64, rest: u64) -> Vec<u64> {
        if self.at(p).len() == 0 || self.at(rest).len() == 0 {
            return Vec::new();
        }
        let Some(inverse) = word::inverse_mod(rest % p, p) else {
            let residue = word::residue(self.square, p * rest);
            let lifts = self.at(rest).flat_map(|root| (0..p).map(move |k| root + k * rest));
            return lifts.filter(|root| root * root % (p * rest) == residue).collect();
        };
        let joined = |root: u64| {
            self.at(p).map(move |other| root + (other + p - root % p) * inverse % p * rest)
        };
        self.at(rest).flat_map(joined).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn roots_are_those_found_by_trial() {
        for square in (-40..40).chain([1 << 20, -3 * 81 * 625, 999_999_999_989]) {
            let pairs = (1..=300).flat_map(|a| (0..a).map(move |b| (a, b)));
            let expected = pairs.filter(|(a, b)| (b * b - square) % a == 0);
            assert!(square_roots(square, 300).eq(expected), "{square}");
        }
    }
}
