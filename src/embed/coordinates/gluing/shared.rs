//! The subgroup that a sublattice S shares with the lattice M around it, at one prime.
//!
//! It is the graph Γ of an isometry between subgroups of S*/S and M*/M, and the complement of S has
//! the discriminant form Γ^⊥/Γ of the overlattice of S(−1) ⊕ M that it gives. For a given
//! complement, Γ is grown by random steps of index p. Symbols say which steps can still lead to that
//! form, and among such steps, those that keep Γ a graph are the generic ones.

use rand::{Rng, RngExt};
use rug::Integer;

use super::super::overlattice::Extension;
use super::super::primary::JordanPart;
use crate::arith::{Prime, Ring, root_mod_prime, with_ring};
use crate::embed::symbols::Ascent;
use crate::embed::values::Values;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::linalg::{Dense, dot};

/// The draws of a step in all, and the failures in a row after which Γ is begun anew.
const DRAWS: u64 = 1 << 16;
const PATIENCE: u64 = 48;

#[derive(Clone)]
pub(super) struct SharedSubgroup {
    prime: Prime,
    level: u32,
    /// The Jordan blocks of S(−1), and then those of M.
    sum: GramMatrix,
    /// How many of its basis vectors are those of S.
    split: usize,
    /// In that basis, times the [`denominator`](Self::denominator).
    pub(super) generators: Dense<Integer>,
}

impl SharedSubgroup {
    pub(super) fn trivial(sublattice: &JordanPart, ambient: GramMatrix) -> Self {
        let sum = GramMatrix::orthogonal_sum([&-sublattice.gram.clone(), &ambient].into_iter());
        let (generators, split) = (Dense::new(sum.rank()), sublattice.length());
        Self { prime: sublattice.prime.clone(), level: sublattice.level(), sum, split, generators }
    }

    /// One that leaves the form of `complement`. There must be one.
    pub(super) fn find<R: Rng + ?Sized>(
        sublattice: &JordanPart,
        complement: &JordanPart,
        ambient: &JordanPart,
        values: Values,
        rng: &mut R,
    ) -> Result<Self> {
        let level = sublattice.level().max(ambient.level());
        let trivial = Self { level, ..Self::trivial(sublattice, ambient.gram.clone()) };
        let steps = (sublattice.size() + ambient.size()).saturating_sub(complement.size()) / 2;
        if steps == 0 {
            return Ok(trivial);
        }
        let mut ascent = Ascent::to(&sublattice.prime, &complement.gram, level, values);
        let (mut current, mut failures) = (trivial.clone(), 0);
        let mut left = current.part()?;
        for _ in 0..DRAWS {
            failures += 1;
            if let Some(next) = current.random_step(&left, values, rng)
                && next.is_graph()?
                && ascent.is_possible_from(&next.extension()?.gram(&next.sum))?
            {
                if next.generators.len() == steps as usize {
                    return Ok(next);
                }
                (left, current, failures) = (next.part()?, next, 0);
            } else if failures > PATIENCE {
                (left, current, failures) = (trivial.part()?, trivial.clone(), 0);
            }
        }
        Err(GenError::Limit {
            quantity: "the number of draws in the search for glue",
            limit: DRAWS,
        })
    }

    pub(super) fn denominator(&self) -> Integer {
        self.prime.power(self.level)
    }

    fn extension(&self) -> Result<Extension> {
        Extension::new(&self.generators, &self.denominator())
    }

    /// Γ^⊥/Γ, whose basis is in that of the sum, times the denominator.
    fn part(&self) -> Result<JordanPart> {
        let extension = self.extension()?;
        let part = JordanPart::of(&extension.gram(&self.sum), &self.prime, self.level)?;
        Ok(JordanPart { basis: extension.basis.combinations(&part.basis), ..part })
    }

    /// The products and the vectors of [`part`](Self::part).
    pub(super) fn remainder(&self) -> Result<(GramMatrix, Dense<Integer>)> {
        if self.generators.len() == 0 {
            let units = Dense::identity(self.sum.rank());
            return Ok((self.sum.clone(), units.map(|entry| entry * self.denominator())));
        }
        self.part().map(|part| (part.gram, part.basis))
    }

    /// Whether Γ projects to each of the two groups without a kernel.
    fn is_graph(&self) -> Result<bool> {
        let count = self.generators.len();
        for places in [0..self.split, self.split..self.sum.rank()] {
            let projection = self.generators.clone().take(0..count, places);
            if Extension::new(&projection, &self.denominator())?.index()
                != self.prime.power(count as u32)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Adds an element y/p of what is `left`, if the draw is isotropic. The lowest scale in y, and
    /// its norm there, decide which form that leaves.
    fn random_step<R: Rng + ?Sized>(
        &self,
        left: &JordanPart,
        values: Values,
        rng: &mut R,
    ) -> Option<Self> {
        let (p, mut scales) = (self.prime.value(), left.exponents.clone());
        scales.dedup();
        let scale = scales[rng.random_range(0..scales.len())];
        let mut draw =
            |&own: &u32| if own < scale { Integer::new() } else { random_residue(p, rng) };
        let mut y: Vec<_> = left.exponents.iter().map(&mut draw).collect();
        let lowest: Vec<_> = (0..y.len()).filter(|&a| left.exponents[a] == scale).collect();
        let unit_norm = |a: usize| &left.gram[(a, a)] / left.order_of(a);
        if !self.prime.is_two() && (scale == 1 || rng.random()) {
            let last = lowest[rng.random_range(0..lowest.len())];
            let others = lowest.iter().filter(|&&a| a != last);
            let rest: Integer = others.map(|&a| unit_norm(a) * &y[a] * &y[a]).sum();
            let square = -rest * unit_norm(last).invert(p).ok()?;
            y[last] = with_ring!(&self.prime, 1, |field| {
                field.lift(&root_mod_prime(&field, &field.reduce(&square))?)
            });
        } else if self.prime.is_two() && rng.random_ratio(1, 4) {
            // The characteristic vector is one of many, and of a kind of its own.
            lowest.iter().for_each(|&a| y[a] = unit_norm(a).is_odd().into());
        }
        let must_be_even = values == Values::Quadratic && self.prime.is_two();
        let is_isotropic = dot(&y, &left.gram.apply(&y))
            .is_divisible(&(self.prime.power(2) << u32::from(must_be_even)));
        let vector = left.basis.combination(&y);
        (is_isotropic && vector.iter().all(|x| x.is_divisible(p))).then_some(())?;
        let mut next = self.clone();
        next.generators.push(vector.into_iter().map(|x| x.div_exact(p) % self.denominator()));
        Some(next)
    }
}

/// Far from uniform for a long modulus, but as good for meeting generic conditions.
pub(super) fn random_residue<R: Rng + ?Sized>(modulus: &Integer, rng: &mut R) -> Integer {
    Integer::from(rng.next_u64()) % modulus
}
