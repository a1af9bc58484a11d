//! Square roots modulo an odd prime.

use rug::Integer;

use super::{Prime, Ring};

/// Up to this power of 2 in p − 1, GMP's modular powers beat a Lucas sequence.
const FEW_TWOS: u32 = 12;

/// An element whose square is `square` mod p, for an odd p and a unit, if there is one.
pub(crate) fn root_mod_prime<R: Ring>(ring: &R, square: &R::Element) -> Option<R::Element> {
    let prime = ring.prime();
    let square = ring.lift(square).modulo(prime.value());
    if square.is_perfect_square() {
        return Some(ring.reduce(&square.sqrt()));
    }
    let quarter = Integer::from(prime.value() + 1) >> 2;
    let root: Integer = if prime.value().mod_u(4) == 3 {
        square.pow_mod_ref(&quarter, prime.value())?.into()
    } else if let twos @ ..=FEW_TWOS = prime.value().find_one(1)?
        && prime.value().to_u64().is_none()
    {
        root_by_powers(&square, prime, twos)?
    } else {
        super::with_ring!(prime, 1, |field| {
            field.lift(&lucas_root(&field, &field.reduce(&square), &quarter)?)
        })
    };
    let reduced = ring.reduce(&root);
    root.square().is_congruent(&square, prime.value()).then_some(reduced)
}

/// Atkin's formula for p ≡ 5 mod 8, and Tonelli's method for p ≡ 1 mod 8.
fn root_by_powers(a: &Integer, prime: &Prime, twos: u32) -> Option<Integer> {
    let p = prime.value();
    let power = |base: Integer, shift: u32| base.pow_mod(&Integer::from(p >> shift), p).ok();
    if twos == 2 {
        let v = power(a.clone() * 2, 3)?;
        let i: Integer = v.clone().square() * a * 2 % p;
        return Some((i - 1) * v * a % p);
    }
    // The root squares to a times `error`, whose order is a power of 2 and is halved by each turn.
    let half = power(a.clone(), twos + 1)?;
    let mut root = half.clone() * a % p;
    let mut error = half * &root % p;
    let mut unit =
        if error == 1 { Integer::new() } else { power(prime.least_non_residue().into(), twos)? };
    for order in (1..twos).rev() {
        let is_halved = (1..order).fold(error.clone(), |x, _| x.square() % p) == 1;
        if !is_halved {
            root = root * &unit % p;
        }
        unit = unit.square() % p;
        if !is_halved {
            error = error * &unit % p;
        }
    }
    Some(root)
}

/// Müller's method for p ≡ 1 mod 4, whose time does not depend on the power of 2 in p − 1.
///
/// If at² − 4 is not a square, the Lucas number V₍ₚ₋₁₎/₄(at² − 2, 1) is a root of at².
fn lucas_root<R: Ring>(field: &R, a: &R::Element, quarter: &Integer) -> Option<R::Element> {
    let two = field.small(2);
    let trace_for = |t: &R::Element| field.sub(&field.mul(a, &field.mul(t, t)), &two);
    // Half of all t will do.
    let suitable = |t: &R::Element| field.residue_symbol(&field.sub(&trace_for(t), &two)) < 0;
    let t = (1..1 << 16).map(|t| field.small(t)).find(suitable)?;
    let trace = trace_for(&t);
    let (mut low, mut high) = (two.clone(), trace.clone());
    for bit in (0..quarter.significant_bits()).rev() {
        let middle = field.sub(&field.mul(&low, &high), &trace);
        (low, high) = if quarter.get_bit(bit) {
            (middle, field.sub(&field.mul(&high, &high), &two))
        } else {
            (field.sub(&field.mul(&low, &low), &two), middle)
        };
    }
    field.div(&low, &t)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::BigRing;

    #[test]
    fn roots_square_back() {
        let large: [Integer; 2] = [(Integer::from(3) << 189) + 1, (Integer::from(1) << 127) - 1];
        let next = |p: &Integer| Some(p.clone().next_prime());
        let others = std::iter::successors(Some(Integer::from(1) << 70), next).skip(1).take(40);
        let large = large.into_iter().chain(others).map(|p| Prime::new(p).unwrap());
        for prime in Prime::odd_words().take(40).chain(large) {
            let field = BigRing::new(&prime, 1);
            let elements = (1..200).map(|n| field.small(n));
            for square in elements.filter(|a| field.residue_symbol(a) == 1) {
                let root = root_mod_prime(&field, &square).unwrap();
                assert_eq!(field.mul(&root, &root), square, "mod {prime}");
            }
            let other = field.small(prime.least_non_residue().into());
            assert_eq!(root_mod_prime(&field, &other), None, "mod {prime}");
        }
    }
}
