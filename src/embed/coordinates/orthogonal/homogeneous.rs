//! The orthogonal group of one Jordan constituent, which is a free module over Z/pᵗ.
//!
//! Mod p it is a classical group, and Hensel's lemma counts the lifts. Eichler's transvections and
//! the group of a hyperbolic plane are transitive on such planes. So with the permutations of the
//! planes, and the group of the rest, they generate all.

use rug::Integer;

use super::standard::StandardConstituent;
use crate::arith::{Prime, factor, product};
use crate::embed::values::Values;
use crate::error::{GenError, Result};
use crate::linalg::{Dense, dot, sub_multiple};

/// The images of the basis vectors.
type Images = Dense<Integer>;

/// The order of Sp(2m, p).
fn symplectic_order(prime: &Prime, m: u32) -> Integer {
    product((1..=m).map(|i| prime.power(2 * i) - 1)) * prime.power(m * m)
}

/// The order of O⁺(2m, p) or O⁻(2m, p).
fn even_orthogonal_order(prime: &Prime, m: u32, is_split: bool) -> Integer {
    let Some(less) = m.checked_sub(1) else { return 1.into() };
    symplectic_order(prime, less)
        * prime.power(less)
        * (prime.power(m) + if is_split { -1 } else { 1 })
        * 2
}

impl StandardConstituent {
    pub(super) fn order(&self, values: Values) -> Integer {
        let (prime, rank, t) = (&self.prime, self.rank() as u32, self.exponent);
        let planes = (rank - self.lines as u32) / 2;
        let lifts = prime.power((t - 1) * (rank * (rank - 1) / 2));
        let of_planes = || even_orthogonal_order(prime, planes, !self.has_anisotropic_plane);
        if !prime.is_two() {
            return lifts
                * if self.lines == 0 { of_planes() } else { symplectic_order(prime, planes) * 2 };
        }
        let residual = match (self.lines, self.norm(&self.characteristic()).mod_u(4)) {
            (2, 2) => symplectic_order(prime, planes) * 2,
            (2, _) => of_planes() << (2 * planes),
            _ => of_planes(),
        };
        // The norm of the characteristic vector mod 8 is kept unasked.
        let is_odd = u32::from(self.lines > 0);
        // The group of the bilinear form permutes the quadratic forms that are isometric.
        let refinements = match (values, t) {
            (Values::Quadratic, _) => 1.into(),
            (_, 1) => self.norm_counts()[0].clone(),
            (_, 2) => prime.power(rank - is_odd),
            _ => prime.power(rank),
        };
        (residual * lifts * refinements) << is_odd.min(t - 1)
    }

    pub(super) fn generators(&self, values: Values, known: &[Prime]) -> Result<Vec<Images>> {
        let is_two = self.prime.is_two();
        let mut maps = match self.rank() {
            2 if !is_two => return self.dihedral(known),
            1 => Vec::from_iter(self.reflection(&self.sum_of(|_| true))),
            _ if is_two => self.reflections_of_rest(),
            _ => Vec::new(),
        };
        if self.hyperbolic_planes > 0 {
            maps.extend(self.of_hyperbolic_planes());
        }
        if is_two && values == Values::Bilinear {
            let kinds =
                self.kinds().into_iter().skip(1).filter(|kind| self.exponent > 1 || !kind.is_odd());
            let half = self.scale() / 2;
            maps.extend(
                kinds.map(|kind| self.sheared([(&kind.vector[..], &half, &kind.vector[..])])),
            );
        }
        Ok(maps)
    }

    /// The map that subtracts c·(x·u)·v from x for each (u, c, v).
    fn sheared<const N: usize>(&self, terms: [(&[Integer], &Integer, &[Integer]); N]) -> Images {
        let mut images = Dense::identity(self.rank());
        for (u, c, v) in terms {
            for (image, product) in images.iter_mut().zip(self.unit.apply(u)) {
                sub_multiple(image, &(product * c), v);
            }
        }
        images
    }

    fn reflection(&self, root: &[Integer]) -> Option<Images> {
        let (norm, scale) = (self.norm(root), self.scale());
        let factor = match self.prime.is_two() && norm.is_even() {
            true => (norm / 2_u8).invert(&scale).ok()?,
            false => norm.invert(&scale).ok()? * 2,
        };
        Some(self.sheared([(root, &factor, root)]))
    }

    /// A dyadic lattice without a hyperbolic plane has a group that reflections generate. These
    /// suffice for each of the few such rests, as a test shows mod 8. Squares give the rest.
    fn reflections_of_rest(&self) -> Vec<Images> {
        let (first, rank) = (2 * self.hyperbolic_planes, self.rank());
        let binary = (1..1 << (rank - first))
            .map(|digits| self.sum_of(|a| a >= first && digits >> (a - first) & 1 == 1));
        let mut roots: Vec<_> = binary.collect();
        for (a, b) in
            (first..rank).flat_map(|a| (first..rank).map(move |b| (a, b))).filter(|(a, b)| a != b)
        {
            for multiple in [2, 4] {
                let mut root = self.sum_of(|c| c == a);
                root[b] += multiple;
                roots.push(root);
            }
        }
        roots.iter().filter_map(|root| self.reflection(root)).collect()
    }

    fn of_hyperbolic_planes(&self) -> Vec<Images> {
        let (rank, first, scale) = (self.rank(), 2 * self.hyperbolic_planes, self.scale());
        let rotated = |length: usize, step: usize| {
            Dense::from_fn(rank, rank, |a, b| {
                (b == if a < length { (a + step) % length } else { a }).into()
            })
        };
        let mut maps = vec![rotated(2, 1)];
        // At an odd prime the transvections give the spinor kernel, and so one unit is enough.
        let units =
            if self.prime.is_two() { vec![3, 5] } else { vec![self.prime.least_non_residue()] };
        for (unit, inverse) in
            units.iter().filter_map(|&unit| Some((unit, Integer::from(unit).invert(&scale).ok()?)))
        {
            let mut map = Dense::identity(rank);
            (map[0][0], map[1][1]) = (unit.into(), inverse);
            maps.push(map);
        }
        let mut even: Vec<_> = (first..rank).map(|a| self.sum_of(|b| a == b)).collect();
        if self.prime.is_two() {
            // A line has an odd norm, which the last line makes up for.
            even.iter_mut().rev().take(self.lines).for_each(|vector| vector[rank - 1] += 1);
        }
        if first > 2 {
            maps.extend([rotated(4, 2), rotated(first, 2)]);
            even.push(self.sum_of(|a| a == 2));
        }
        maps.extend(even.iter().map(|vector| self.transvection(vector)));
        maps
    }

    /// Eichler's, for the first basis vector and a vector that is orthogonal to its plane.
    fn transvection(&self, vector: &[Integer]) -> Images {
        let (isotropic, norm) = (&self.sum_of(|a| a == 0)[..], self.norm(vector));
        let half = if norm.is_even() { norm / 2 } else { (norm + self.scale()) / 2 };
        self.sheared([
            (isotropic, Integer::NEG_ONE, vector),
            (vector, Integer::ONE, isotropic),
            (isotropic, &half, isotropic),
        ])
    }

    /// Two reflections whose product generates the rotations of a plane at an odd prime.
    fn dihedral(&self, known: &[Prime]) -> Result<Vec<Images>> {
        let residual = self.prime.value().clone() + if self.has_anisotropic_plane { 1 } else { -1 };
        let order = self.prime.power(self.exponent - 1) * &residual;
        let mut primes: Vec<_> =
            factor(&residual, known)?.into_iter().map(|(prime, _)| prime).collect();
        primes.extend((self.exponent > 1).then(|| self.prime.clone()));
        let mut reflections =
            (0..1 << 16).filter_map(|slope: u32| self.reflection(&[1.into(), slope.into()]));
        let failed = || GenError::Failed { task: "generating the rotations of a plane" };
        let first = reflections.next().ok_or_else(failed)?;
        let generates = |second: &Images| {
            let rotation = first.combinations(second);
            let power = |prime: &Prime| self.power(&rotation, &(order.clone() / prime.value()));
            primes.iter().all(|prime| power(prime) != Dense::identity(2))
        };
        let second = reflections.find(generates).ok_or_else(failed)?;
        Ok(vec![first, second])
    }

    fn power(&self, map: &Images, exponent: &Integer) -> Images {
        let scale = self.scale();
        let times = |a: &Images, b: &Images| {
            Dense::from_fn(2, 2, |i, j| dot(&b[i], a.across(j)).modulo(&scale))
        };
        (0..exponent.significant_bits()).rev().fold(Dense::identity(2), |power, bit| {
            let square = times(&power, &power);
            if exponent.get_bit(bit) { times(&square, map) } else { square }
        })
    }
}
