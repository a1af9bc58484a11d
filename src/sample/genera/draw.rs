//! Drawing the signature, the primes and the scales of a genus, within a size of determinant.

use std::ops::RangeInclusive;

use rand::{Rng, RngExt};
use rug::Integer;

use super::sketch::{LocalSketch, Sketch};
use super::{RandomGenus, Signatures};
use crate::arith::Prime;
use crate::gram::Signature;
use crate::limits;
use crate::sample::seed::random_bits;
use crate::symbol::{Parity, Sign};

/// The primes that come most often, the first of them a third of the time.
const SMALL_PRIMES: [u64; 8] = [3, 5, 7, 11, 13, 17, 19, 23];

/// A prime of more bits is dear to find, and so comes seldom.
const CHEAP_BITS: u64 = 62;

/// The number of failures before a success of chance 1/`odds`, up to `most`.
fn geometric<R: Rng + ?Sized>(odds: u32, most: usize, rng: &mut R) -> usize {
    (0..most).take_while(|_| !rng.random_ratio(1, odds)).count()
}

fn log2(prime: &Prime) -> f64 {
    let (fraction, exponent) = prime.value().to_f64_exp();
    fraction.log2() + f64::from(exponent)
}

/// The first prime from a random number of this many bits, which are at least 2.
fn prime_of_bits<R: Rng + ?Sized>(bits: u64, rng: &mut R) -> Option<Prime> {
    let start = random_bits(bits - 1, rng) + (Integer::from(1) << (bits - 1) as u32);
    match start.to_u64().filter(|_| bits <= CHEAP_BITS) {
        Some(start) => (start | 1..).step_by(2).find_map(Prime::from_word),
        None => Prime::new((start - 1_u8).next_prime()).ok(),
    }
}

/// A sketch in the making.
struct Drawing<'a, R: ?Sized> {
    ranges: &'a RandomGenus,
    rank: usize,
    locals: Vec<LocalSketch>,
    /// The logarithm of what the determinant may still be multiplied by.
    room: f64,
    rng: &'a mut R,
}

impl RandomGenus {
    /// A sketch whose determinant has most likely one of these sizes.
    pub(super) fn sketch<R: Rng + ?Sized>(&self, bits: RangeInclusive<u64>, rng: &mut R) -> Sketch {
        let signature = self.draw_signature(rng);
        let (rank, size) = (signature.rank(), rng.random_range(bits.clone()));
        let is_even = self.parity.map_or_else(|| rng.random_ratio(1, 3), |x| x == Parity::Even);
        let (locals, room) =
            (vec![LocalSketch::unimodular(Prime::two(), rank)], size as f64 - 1e-9);
        let mut drawing = Drawing { ranges: self, rank, locals, room, rng };
        if self.has_prime(&Prime::two()) && drawing.rng.random_ratio(3, 4) {
            drawing.draw_scales(0);
        }
        if is_even
            && matches!(drawing.locals[0].parts[0], unit if unit.exponent == 0 && unit.rank % 2 == 1)
        {
            drawing.rescale(0, 0, 1, 1);
        }
        while drawing.room > 1.5 && drawing.rng.random_ratio(3, 4) {
            drawing.draw_prime().into_iter().for_each(|index| drawing.draw_scales(index));
        }
        let is_too_small = size as f64 - drawing.room < (bits.start() - 1) as f64;
        if is_too_small || drawing.rng.random() {
            drawing.fill();
        }
        Sketch { signature, locals: drawing.with_signs_and_types(is_even) }
    }

    fn draw_signature<R: Rng + ?Sized>(&self, rng: &mut R) -> Signature {
        let rank = rng.random_range(self.ranks.clone());
        let is_definite = self.max_mass.is_some() || rng.random_ratio(1, 3);
        let negative = match self.signatures {
            Signatures::Only(signature) => return signature,
            Signatures::Positive => 0,
            Signatures::Indefinite => rng.random_range(1..rank.max(2)),
            Signatures::Any if !is_definite => rng.random_range(0..=rank),
            Signatures::Any | Signatures::Definite => rank * usize::from(rng.random_ratio(1, 4)),
        };
        (rank - negative, negative).into()
    }
}

impl<R: Rng + ?Sized> Drawing<'_, R> {
    fn rescale(&mut self, local: usize, part: usize, rank: usize, exponent: u32) {
        let local = &mut self.locals[local];
        self.room -=
            f64::from(exponent - local.parts[part].exponent) * rank as f64 * log2(&local.prime);
        local.rescale(part, rank, exponent);
    }

    /// How often the determinant can still take the prime at this place.
    fn capacity(&self, local: usize) -> usize {
        (self.room / log2(&self.locals[local].prime)) as usize
    }

    fn place_of(&mut self, prime: Prime) -> usize {
        self.locals.iter().position(|local| local.prime == prime).unwrap_or_else(|| {
            self.locals.push(LocalSketch::unimodular(prime, self.rank));
            self.locals.len() - 1
        })
    }

    fn draw_prime(&mut self) -> Option<usize> {
        let prime = match &self.ranges.primes {
            Some(primes) => primes.get(self.rng.random_range(0..primes.len().max(1)))?.clone(),
            None if self.rng.random_ratio(5, 6) => {
                Prime::from_word(SMALL_PRIMES[geometric(3, SMALL_PRIMES.len() - 1, self.rng)])?
            }
            None => {
                let bits = self.rng.random_range(2..=self.most_prime_bits());
                let bits = self.affordable(bits);
                prime_of_bits(bits, self.rng)?
            }
        };
        Some(self.place_of(prime))
    }

    fn most_prime_bits(&self) -> u64 {
        (self.room.ceil() as u64).clamp(2, limits::PRIME_BITS)
    }

    /// Keeps a large size with a chance that falls as fast as the cost of its primes grows.
    fn affordable(&mut self, bits: u64) -> u64 {
        let chance = (2.0 * CHEAP_BITS as f64 / bits as f64).powi(3).min(1.0) / 4.0;
        if bits <= CHEAP_BITS || self.rng.random_bool(chance) { bits } else { CHEAP_BITS }
    }

    /// Moves dimensions from the lowest scale to ever higher ones, mostly few and in single steps.
    fn draw_scales(&mut self, local: usize) {
        let mut left = self.locals[local].parts.first().map_or(0, |lowest| lowest.rank);
        let mut exponent = self.locals[local].parts.last().map_or(0, |top| top.exponent as usize);
        loop {
            let capacity = self.capacity(local);
            exponent +=
                1 + usize::from(self.rng.random_ratio(1, 2)) * geometric(2, capacity, self.rng);
            let most = left.min(capacity / exponent);
            if most == 0 {
                return;
            }
            let rank = match self.rng.random_ratio(1, 4) {
                true => self.rng.random_range(1..=most),
                false => 1 + geometric(2, most - 1, self.rng),
            };
            self.rescale(local, 0, rank, exponent as u32);
            left -= rank;
            if self.rng.random_ratio(1, 3) {
                return;
            }
        }
    }

    /// Brings the determinant within a bit of its size, by large primes or by high scales.
    fn fill(&mut self) {
        let mut failures = 0;
        while self.room >= 1.0 && failures < 8 {
            let is_large = self.ranges.primes.is_none() && self.room > 2.0 && self.rng.random();
            let local = if is_large {
                let bits = self.affordable(self.most_prime_bits() - 1);
                prime_of_bits(bits, self.rng).map(|prime| self.place_of(prime))
            } else if self.room < 2.0 && self.ranges.has_prime(&Prime::two()) {
                Some(0)
            } else {
                self.draw_prime()
            };
            let Some(local) = local.filter(|&local| self.capacity(local) > 0) else {
                failures += 1;
                continue;
            };
            let rise = if is_large { 1 } else { self.rng.random_range(1..=self.capacity(local)) };
            let top = self.locals[local].parts.len() - 1;
            self.rescale(local, top, 1, self.locals[local].parts[top].exponent + rise as u32);
        }
    }

    fn with_signs_and_types(mut self, is_even: bool) -> Vec<LocalSketch> {
        for part in self.locals.iter_mut().flat_map(|local| &mut local.parts) {
            part.sign = Sign::minus_if(self.rng.random());
        }
        for part in &mut self.locals[0].parts {
            let is_odd = if part.exponent == 0 { !is_even } else { self.rng.random_ratio(2, 3) };
            part.oddity = is_odd.then(|| self.rng.random_range(0..8));
        }
        self.locals
    }
}
