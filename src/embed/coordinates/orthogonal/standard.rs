//! A Jordan constituent as hyperbolic planes and a rest that has none.

use std::ops::Range;

use rug::Integer;

use super::super::primary::{JordanPart, precision};
use crate::arith::Prime;
use crate::canonical::local_isometry;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::linalg::{Matrix, dot};
use crate::padic_local::local_symbol;

/// pᵗ times a unimodular form: hyperbolic planes, then perhaps the anisotropic plane, then lines.
pub(super) struct StandardConstituent {
    pub(super) prime: Prime,
    /// The exponent t.
    pub(super) exponent: u32,
    /// The place of its first basis vector in the whole part.
    pub(super) start: usize,
    pub(super) hyperbolic_planes: usize,
    pub(super) has_anisotropic_plane: bool,
    /// At most one at an odd prime, and two at 2.
    pub(super) lines: usize,
    /// The unimodular form.
    pub(super) unit: GramMatrix,
}

/// An orbit of vectors mod 2.
pub(super) struct VectorKind {
    pub(super) vector: Vec<Integer>,
    pub(super) size: Integer,
    /// Mod 4.
    pub(super) norm: u32,
}

impl VectorKind {
    pub(super) fn is_odd(&self) -> bool {
        self.norm % 2 == 1
    }
}

impl StandardConstituent {
    pub(super) fn all_of(part: &JordanPart) -> Result<Vec<Self>> {
        let (mut constituents, mut start) = (Vec::new(), 0);
        for run in part.exponents.chunk_by(|a, b| a == b) {
            constituents.push(Self::of(part, start..start + run.len())?);
            start += run.len();
        }
        Ok(constituents)
    }

    fn of(part: &JordanPart, places: Range<usize>) -> Result<Self> {
        let (prime, start, rank) = (&part.prime, places.start, places.len());
        let symbol = local_symbol(&unit_form(part, places), prime)?;
        let plane = |entries: [i64; 3]| GramMatrix::from_fn(2, |i, j| entries[i + j].into());
        let (anisotropic, units, most_lines) = match prime.is_two() {
            true => (plane([2, 1, 2]), vec![1, 3, 5, 7], 2),
            false => {
                let other = i64::from(prime.least_non_residue());
                (plane([1, 0, -other]), vec![1, other], 1)
            }
        };
        let pairs = units
            .iter()
            .flat_map(|&a| units.iter().filter(move |&&b| a <= b).map(move |&b| vec![a, b]));
        let diagonals = [vec![]].into_iter().chain(units.iter().map(|&a| vec![a])).chain(pairs);
        let diagonals: Vec<_> =
            diagonals.filter(|x| x.len() <= most_lines && x.len() % 2 == rank % 2).collect();
        for has_anisotropic_plane in [false, true] {
            for diagonal in &diagonals {
                let rest = diagonal.len() + 2 * usize::from(has_anisotropic_plane);
                let Some(hyperbolic_planes) = rank.checked_sub(rest).map(|x| x / 2) else {
                    continue;
                };
                let mut blocks = vec![plane([0, 1, 0]); hyperbolic_planes];
                blocks.extend(has_anisotropic_plane.then(|| anisotropic.clone()));
                blocks.extend(diagonal.iter().map(|&a| GramMatrix::from_fn(1, |_, _| a.into())));
                let unit = GramMatrix::orthogonal_sum(blocks.iter());
                if local_symbol(&unit, prime)? == symbol {
                    let (prime, exponent, lines) =
                        (prime.clone(), part.exponents[start], diagonal.len());
                    return Ok(Self {
                        prime,
                        exponent,
                        start,
                        hyperbolic_planes,
                        has_anisotropic_plane,
                        lines,
                        unit,
                    });
                }
            }
        }
        Err(GenError::Failed { task: "splitting hyperbolic planes off a constituent" })
    }

    pub(super) fn rank(&self) -> usize {
        self.unit.rank()
    }

    pub(super) fn places(&self) -> Range<usize> {
        self.start..self.start + self.rank()
    }

    pub(super) fn scale(&self) -> Integer {
        self.prime.power(self.exponent)
    }

    pub(super) fn scaled(&self) -> GramMatrix {
        self.unit.scaled(&self.scale())
    }

    /// The standard basis, in that which this constituent has in the part.
    pub(super) fn basis_in(&self, part: &JordanPart) -> Result<Matrix> {
        let digits = precision(self.exponent) - self.exponent;
        let basis =
            local_isometry(&unit_form(part, self.places()), &self.unit, &self.prime, digits)?;
        basis.ok_or(GenError::Failed { task: "a local isometry" })
    }

    /// The sum of some basis vectors.
    pub(super) fn sum_of(&self, has: impl Fn(usize) -> bool) -> Vec<Integer> {
        (0..self.rank()).map(|a| has(a).into()).collect()
    }

    pub(super) fn norm(&self, vector: &[Integer]) -> Integer {
        dot(vector, &self.unit.apply(vector))
    }

    /// A vector of odd norm, if there is one at 2.
    pub(super) fn odd_vector(&self) -> Option<Vec<Integer>> {
        (self.lines > 0).then(|| self.sum_of(|a| a + 1 == self.rank()))
    }

    /// The vector w with w·x ≡ x·x mod 2.
    pub(super) fn characteristic(&self) -> Vec<Integer> {
        self.sum_of(|a| a + self.lines >= self.rank())
    }

    /// How many vectors mod 2 have each norm mod 4.
    pub(super) fn norm_counts(&self) -> [Integer; 4] {
        let planes = (self.rank() - self.lines) / 2;
        let (all, excess) = (Integer::from(1) << (2 * planes), Integer::from(1) << planes);
        let excess = if self.has_anisotropic_plane { -excess } else { excess };
        let mut counts =
            [(all.clone() + &excess) / 2, Integer::new(), (all - excess) / 2, Integer::new()];
        for line in 2 * planes..self.rank() {
            let own = self.unit[(line, line)].mod_u(4) as usize;
            counts =
                std::array::from_fn(|norm| counts[norm].clone() + &counts[(norm + 4 - own) % 4]);
        }
        counts
    }

    /// The orbits of vectors mod 2, with 0 first. By Witt's theorem for forms with values mod 4, the
    /// norm tells them apart, except that 0 and the characteristic vector are fixed.
    pub(super) fn kinds(&self) -> Vec<VectorKind> {
        // The rest and one hyperbolic plane meet every orbit.
        let first = 2 * self.hyperbolic_planes.saturating_sub(1);
        let mut fixed = vec![self.sum_of(|_| false)];
        fixed.extend((self.lines > 0).then(|| self.characteristic()));
        let (mut counts, mut kinds) = (self.norm_counts(), Vec::new());
        for vector in fixed.iter().cloned() {
            let norm = self.norm(&vector).mod_u(4);
            counts[norm as usize] -= 1;
            kinds.push(VectorKind { vector, size: 1.into(), norm });
        }
        let vectors = (1..1 << (self.rank() - first))
            .map(|digits| self.sum_of(|a| a >= first && digits >> (a - first) & 1 == 1));
        for vector in vectors.filter(|vector| !fixed.contains(vector)) {
            let norm = self.norm(&vector).mod_u(4);
            let size = std::mem::take(&mut counts[norm as usize]);
            kinds.extend((!size.is_zero()).then_some(VectorKind { vector, size, norm }));
            if counts.iter().all(Integer::is_zero) {
                break;
            }
        }
        kinds
    }

    /// Vectors whose orbits span all those of even norm mod 2, or all vectors mod an odd prime.
    pub(super) fn even_spanners(&self) -> Vec<Vec<Integer>> {
        if self.hyperbolic_planes > 0 || !self.prime.is_two() {
            return vec![self.sum_of(|a| a == 0)];
        }
        self.kinds()
            .into_iter()
            .skip(1)
            .filter(|kind| !kind.is_odd())
            .map(|kind| kind.vector)
            .collect()
    }
}

fn unit_form(part: &JordanPart, places: Range<usize>) -> GramMatrix {
    let (start, scale) = (places.start, part.order_of(places.start));
    GramMatrix::from_fn(places.len(), |i, j| {
        Integer::from(&part.gram[(start + i, start + j)] / &scale)
    })
}
