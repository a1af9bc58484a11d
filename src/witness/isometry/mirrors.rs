//! Reflections that bring the denominator of a rational isometry to ±1 mod d.
//!
//! A reflection that keeps the lattice at the primes of 2·det multiplies the denominator by the rest
//! of its norm. Such reflections give every spinor norm there. So for forms of one spinor genus some
//! product of them makes the denominator ± a square mod d, and a multiple of one mirror does the rest.

use rand_chacha::ChaCha8Rng;
use rug::Integer;

use crate::arith::{Modulus, Prime, nearest_quotient};
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::linalg::{Dense, Echelon, Matrix, RationalMatrix, bit_vector, dot};
use crate::represent::primitive_vector_modulo;
use crate::support::Budget;
use crate::symbol::Genus;
use crate::witness::tools::{IntegerVector, add_multiple, content, sparse_vector};

/// The vectors that are tried in each sublattice before the next is.
const SAMPLES: usize = 24;

pub(super) struct Mirrors<'a> {
    form: &'a GramMatrix,
    genus: &'a Genus,
    /// d, unless it is 1 or 2.
    modulus: Option<Modulus>,
    /// Bases of the sublattices L ∩ pᵏL* in which mirrors lie, as far as they have been needed.
    sublattices: Vec<Dense<Integer>>,
}

struct Mirror {
    vector: IntegerVector,
    /// The part of its norm that is prime to 2·det, with its sign.
    rest: Integer,
}

impl<'a> Mirrors<'a> {
    pub(super) fn new(genus: &'a Genus, form: &'a GramMatrix, d: &Integer) -> Result<Self> {
        let primes = genus.local_symbols().iter().map(|local| local.prime());
        let powers = primes.map(|prime| (prime.clone(), prime.split(d).1));
        let modulus = (*d > 2).then(|| Modulus::new(powers)).transpose()?;
        Ok(Self { form, genus, modulus, sublattices: vec![Dense::identity(form.rank())] })
    }

    /// The map followed by some reflections, or `None` if this attempt found none that suit.
    pub(super) fn adjust(
        &mut self,
        map: RationalMatrix,
        rng: &mut ChaCha8Rng,
        budget: &mut Budget,
    ) -> Result<Option<RationalMatrix>> {
        let Some(modulus) = self.modulus.clone() else { return Ok(Some(map)) };
        let (d, mut product) = (modulus.value(), map.denominator().clone());
        if [Integer::ONE, Integer::NEG_ONE].iter().any(|sign| product.is_congruent(sign, d)) {
            return Ok(Some(map));
        }
        let Some(last) = (0..SAMPLES).find_map(|attempt| {
            let vector = sparse_vector(self.form.rank(), attempt * attempt, rng);
            self.mirror(vector, Integer::ONE).filter(|mirror| self.is_plain(mirror))
        }) else {
            return Ok(None);
        };
        let wanted = product.clone() * &last.rest;
        let Some(mut chosen) = self.with_class_of(&wanted, &product, &modulus, rng, budget)? else {
            return Ok(None);
        };
        chosen.iter().for_each(|mirror| product *= &mirror.rest);
        let square = GramMatrix::from_fn(1, |_, _| product.clone() * &last.rest);
        let root = |sign| primitive_vector_modulo(&square, sign, &modulus).transpose();
        let root = [Integer::ONE, Integer::NEG_ONE].into_iter().find_map(root).transpose()?;
        chosen.extend(root.and_then(|root| self.multiple_of(&last, &root[0], d, &product, rng)));
        Ok(Some(chosen.iter().fold(map, |map, mirror| self.reflect(&map, &mirror.vector))))
    }

    /// Mirrors whose rests multiply to `number` mod d up to squares and sign. They are prime to each
    /// other and to `avoided`.
    fn with_class_of(
        &mut self,
        number: &Integer,
        avoided: &Integer,
        modulus: &Modulus,
        rng: &mut ChaCha8Rng,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Mirror>>> {
        let (mut classes, mut found, mut avoided) = (Echelon::default(), vec![], avoided.clone());
        classes.insert(square_class(Integer::NEG_ONE, modulus), Integer::new());
        let divisors = self.divisibilities();
        for index in 0..=divisors.len() + 1 {
            let (mut missing, mut subset) = (square_class(number, modulus), Integer::new());
            classes.reduce(&mut missing, &mut subset);
            if missing.is_zero() {
                let numbered = (0..).zip(found).filter(|(bit, _)| subset.get_bit(*bit));
                return Ok(Some(numbered.map(|(_, mirror)| mirror).collect()));
            }
            if index == self.sublattices.len() {
                let Some(divisor) = divisors.get(index - 1) else { break };
                self.sublattices.push(with_products_divisible(self.form, divisor)?);
            }
            for attempt in 0..SAMPLES + 4 * modulus.factors().len() {
                budget.spend(4096 + 128 * (self.form.rank() as u64).pow(2))?;
                let coordinates = sparse_vector(self.form.rank(), attempt * attempt, rng);
                let vector = self.sublattices[index].combination(&coordinates);
                if let Some(mirror) = self.mirror(vector, &avoided)
                    && classes.insert(
                        square_class(&mirror.rest, modulus),
                        Integer::from(1) << found.len(),
                    )
                {
                    avoided *= &mirror.rest;
                    found.push(mirror);
                }
            }
        }
        Ok(None)
    }

    /// The divisibility of a mirror at p is a scale, or at 2 is next to one.
    fn divisibilities(&self) -> Vec<Integer> {
        let mut powers = Vec::new();
        for local in self.genus.local_symbols() {
            let slack = u32::from(local.prime().is_two());
            let near = local.constituents().iter().flat_map(|constituent| {
                constituent.exponent.saturating_sub(slack).max(1)..=constituent.exponent + slack
            });
            powers.extend(near.map(|exponent| local.prime().power(exponent)));
        }
        powers.sort_unstable();
        powers.dedup();
        powers
    }

    fn primes(&self) -> impl Iterator<Item = &Prime> {
        self.genus.local_symbols().iter().map(|local| local.prime())
    }

    /// If its reflection keeps the lattice at the primes of 2·det, and its rest is prime to a number.
    fn mirror(&self, vector: IntegerVector, avoided: &Integer) -> Option<Mirror> {
        let products = self.form.apply(&vector);
        let norm = Some(dot(&vector, &products)).filter(|norm| !norm.is_zero())?;
        let rest = self.primes().fold(norm.clone(), |rest, prime| prime.split(&rest).0);
        let is_integral = (content(&products) * 2_u32).is_divisible(&(norm / &rest));
        let is_new = rest.clone().gcd(avoided) == 1;
        (is_integral && is_new && content(&vector) == 1).then_some(Mirror { vector, rest })
    }

    /// Whether its norm is a unit at those primes, or twice one in an even lattice. Its rest mod d
    /// then depends on the vector mod d alone.
    fn is_plain(&self, mirror: &Mirror) -> bool {
        let norm = dot(&mirror.vector, &self.form.apply(&mirror.vector));
        norm == mirror.rest.clone() << u32::from(self.genus.is_even())
    }

    /// A mirror that is congruent mod d to a multiple of a plain one.
    fn multiple_of(
        &self,
        mirror: &Mirror,
        factor: &Integer,
        d: &Integer,
        avoided: &Integer,
        rng: &mut ChaCha8Rng,
    ) -> Option<Mirror> {
        let multiple = mirror.vector.iter().map(|entry| Integer::from(entry * factor));
        let least: IntegerVector =
            multiple.map(|entry| &entry - nearest_quotient(&entry, d) * d).collect();
        (0..4 * SAMPLES).find_map(|attempt| {
            let mut vector = least.clone();
            if attempt > 0 {
                add_multiple(&mut vector, d, &sparse_vector(self.form.rank(), attempt, rng));
            }
            self.mirror(vector, avoided).filter(|mirror| self.is_plain(mirror))
        })
    }

    fn reflect(&self, map: &RationalMatrix, mirror: &[Integer]) -> RationalMatrix {
        let products = self.form.apply(mirror);
        let (norm, mut images) = (dot(mirror, &products), map.numerators().columns().clone());
        for image in images.iter_mut() {
            let along = dot(&products, &*image) * -2;
            image.iter_mut().for_each(|entry| *entry *= &norm);
            add_multiple(image, &along, mirror);
        }
        RationalMatrix::in_lowest_terms(Matrix::from_columns(images), norm * map.denominator())
    }
}

/// A unit mod d up to squares, as a vector over F₂.
fn square_class(unit: &Integer, modulus: &Modulus) -> Integer {
    bit_vector(modulus.factors().iter().flat_map(|(prime, exponent)| {
        let is_three_mod_four = prime.is_two() && *exponent > 1 && unit.mod_u(4) == 3;
        let is_shown = *exponent >= prime.square_digits();
        [is_three_mod_four, is_shown && unit.kronecker(prime.value()) < 0]
    }))
}

/// A short basis of the vectors whose products with all others are multiples of `divisor`.
fn with_products_divisible(form: &GramMatrix, divisor: &Integer) -> Result<Dense<Integer>> {
    let rank = form.rank();
    let mut columns = Matrix::from(form).into_columns();
    Dense::identity(rank)
        .iter()
        .for_each(|unit| columns.push(unit.iter().map(|x| x.clone() * divisor)));
    Ok(Matrix::from_columns(columns).kernel()?.into_columns().take(0..rank, 0..rank))
}
