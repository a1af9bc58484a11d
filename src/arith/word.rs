//! Number theory on machine words.
//!
//! Arithmetic mod m in a word is here, and [`WordRing`](super::WordRing) is built on it. Only loops
//! that need another width have their own: 16 bits for vector registers in the search for classes,
//! and several words for elliptic curves.

#[inline]
pub(crate) fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// The integer nearest to a quotient. A half goes up if the denominator is positive.
#[inline]
pub(crate) fn nearest_quotient(numerator: i64, denominator: i64) -> i64 {
    match denominator {
        1 | -1 => numerator * denominator,
        _ => (numerator + denominator.abs() / 2).div_euclid(denominator),
    }
}

/// The least residue that is not negative, for a modulus below 2⁶³.
#[inline]
pub(crate) fn residue(number: i64, modulus: u64) -> u64 {
    number.rem_euclid(modulus as i64) as u64
}

#[inline]
pub(crate) fn mul_mod(a: u64, b: u64, modulus: u64) -> u64 {
    match a.checked_mul(b) {
        Some(product) => product % modulus,
        None => (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64,
    }
}

pub(crate) fn pow_mod(mut base: u64, mut exponent: u64, modulus: u64) -> u64 {
    let mut result = 1 % modulus;
    while exponent > 0 {
        if exponent & 1 == 1 {
            result = mul_mod(result, base, modulus);
        }
        base = mul_mod(base, base, modulus);
        exponent >>= 1;
    }
    result
}

/// The inverse of a residue, if it is a unit, for a modulus below 2⁶³.
pub(crate) fn inverse_mod(unit: u64, modulus: u64) -> Option<u64> {
    // The cofactors alternate in sign and never exceed the modulus in size.
    let (mut remainder, mut next_remainder) = (modulus, unit);
    let (mut cofactor, mut next_cofactor) = (0_i64, 1_i64);
    while next_remainder > 1 {
        let quotient = (remainder / next_remainder) as i64;
        (remainder, next_remainder) = (next_remainder, remainder % next_remainder);
        (cofactor, next_cofactor) = (next_cofactor, cofactor - quotient * next_cofactor);
    }
    (next_remainder == 1 || modulus == 1).then(|| next_cofactor.rem_euclid(modulus as i64) as u64)
}

/// The inverse of an odd number mod 2⁶⁴.
pub(crate) fn wrapping_inverse(odd: u64) -> u64 {
    // An odd number is its own inverse mod 8, and each of Newton's steps doubles the digits.
    (0..5).fold(odd, |x, _| x.wrapping_mul(2_u64.wrapping_sub(odd.wrapping_mul(x))))
}

/// The Jacobi symbol (a/n) for an odd n.
pub(crate) fn jacobi(a: u64, mut n: u64) -> i32 {
    let mut a = a % n;
    let mut symbol = 1;
    while a != 0 {
        let twos = a.trailing_zeros();
        a >>= twos;
        if (twos % 2 == 1 && matches!(n % 8, 3 | 5)) != (a % 4 == 3 && n % 4 == 3) {
            symbol = -symbol;
        }
        (a, n) = (n % a, a);
    }
    if n == 1 { symbol } else { 0 }
}

/// A square root of a unit mod an odd prime, by Tonelli's method.
pub(crate) fn root_mod(square: u64, p: u64) -> Option<u64> {
    let twos = (p - 1).trailing_zeros();
    let times = |a: u64, b: u64| mul_mod(a, b, p);
    let half = pow_mod(square, p >> (twos + 1), p);
    let mut root = times(half, square);
    // The root squares to the unit times `error`, whose order each turn halves.
    let mut error = times(half, root);
    if error != 1 {
        let mut unit = pow_mod((2..p).find(|&n| jacobi(n, p) < 0)?, p >> twos, p);
        for order in (1..twos).rev() {
            let unit_squared = times(unit, unit);
            if (1..order).fold(error, |x, _| times(x, x)) != 1 {
                (root, error) = (times(root, unit), times(error, unit_squared));
            }
            unit = unit_squared;
        }
    }
    (error == 1).then_some(root)
}

/// Miller and Rabin's test, with bases that are proved to leave no pseudoprime of this size.
pub(crate) fn is_prime(n: u64) -> bool {
    const FIRST_PRIMES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    if let Some(&divisor) = FIRST_PRIMES.iter().find(|&&p| n.is_multiple_of(p)) {
        return n == divisor;
    }
    let bases: &[u64] = match n {
        ..1681 => return n > 1,
        1681..1_373_653 => &[2, 3],
        1_373_653..4_759_123_141 => &[2, 7, 61],
        _ => &FIRST_PRIMES,
    };
    let twos = (n - 1).trailing_zeros();
    bases.iter().all(|&base| {
        let first = pow_mod(base, (n - 1) >> twos, n);
        let squares = std::iter::successors(Some(first), |&x| Some(mul_mod(x, x, n)));
        first == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    })
}

#[cfg(test)]
mod tests {
    use rug::Integer;
    use rug::integer::IsPrime;

    use super::*;

    #[test]
    fn primality_agrees_with_gmp() {
        let pseudoprimes = [1_373_653, 3_215_031_751, 4_759_123_141, 3_825_123_056_546_413_051];
        for n in (0..20_000).chain(pseudoprimes).chain(u64::MAX - 500..=u64::MAX) {
            assert_eq!(is_prime(n), Integer::from(n).is_probably_prime(30) != IsPrime::No, "{n}");
        }
    }

    #[test]
    fn jacobi_symbols_and_inverses_agree_with_gmp() {
        for n in (1..200).step_by(2).chain([(1 << 63) - 1]) {
            for a in (0..200).chain([n - 1, n / 3]) {
                assert_eq!(jacobi(a, n), Integer::from(a).jacobi(&n.into()));
                let inverse = Integer::from(a).invert(&n.into()).ok();
                assert_eq!(inverse_mod(a % n, n).map(Integer::from), inverse);
            }
        }
    }
}
