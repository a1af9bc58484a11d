//! The ways to enlarge an isotropic subgroup H by a prime index, up to its stabiliser.

use rand::RngExt;

use super::action::PackedAction;
use super::packed::{PackedGroup, PackedMap};
use crate::arith::{Prime, WordRing};
use crate::error::{GenError, Result};
use crate::linalg::ModularSpan;
use crate::sample::seeded;
use crate::support::Budget;
use crate::{interrupt, limits};

/// In a larger space, a few random elements stand for the stabiliser. If their orbits are smaller,
/// that only costs time.
const SMALL_SPACE: u64 = 1 << 12;
const RANDOM_ELEMENTS: usize = 4;

/// The elements of H^⊥/H that p kills, as a vector space.
pub(super) struct TorsionSpace<'a> {
    action: &'a PackedAction,
    p: u64,
    space: PackedGroup,
    /// The pairings with generators of H^⊥/H, which give the coordinates.
    pairings: Vec<Vec<u64>>,
    /// The basis that has those coordinates.
    basis: Vec<u64>,
}

impl<'a> TorsionSpace<'a> {
    /// From generators of H^⊥/H as a direct sum, with their orders.
    pub(super) fn new(
        action: &'a PackedAction,
        generators: &[(u64, u64)],
        prime: &Prime,
    ) -> Result<Self> {
        let (p, group) = (prime.value().to_u64_wrapping(), &action.group);
        let own = generators.iter().filter(|(_, order)| order.is_multiple_of(p));
        let elements: Vec<_> =
            own.clone().map(|&(x, order)| group.multiple(order / p, x)).collect();
        let (space, pairings) = (
            PackedGroup::new(vec![p; elements.len()]),
            own.map(|&(x, _)| action.pairing(x)).collect(),
        );
        let mut torsion = Self { action, p, space, pairings, basis: Vec::new() };
        let failed = || GenError::Failed { task: "a basis of the elements of prime order" };
        let field = WordRing::new(prime, 1).ok_or_else(failed)?;
        let mut span = ModularSpan::new(&field, elements.len());
        for &x in &elements {
            span.insert(&torsion.space.coefficients(torsion.coordinates(x)).collect::<Vec<_>>())?;
        }
        for place in 0..elements.len() {
            let unit: Vec<_> = (0..elements.len()).map(|other| u64::from(other == place)).collect();
            torsion.basis.push(group.combination(span.solve(&unit).ok_or_else(failed)?, &elements));
        }
        Ok(torsion)
    }

    fn coordinates(&self, x: u64) -> u64 {
        let unit = self.action.exponent / self.p;
        self.space.pack(self.pairings.iter().map(|pairing| self.action.pair(pairing, x) / unit))
    }

    /// An isotropic element on at least one line of each orbit.
    pub(super) fn isotropic_representatives(
        &self,
        stabiliser: &[Vec<u64>],
        budget: &mut Budget,
    ) -> Result<Vec<u64>> {
        let (space, maps) = (&self.space, self.maps(stabiliser));
        budget.spend(space.size() * (maps.len() as u64 + 1) * 16)?;
        limits::check_words(space.size() as usize / 2)?;
        let (mut seen, mut representatives) =
            (vec![0_u64; space.size().div_ceil(64) as usize], Vec::new());
        let mut is_new = |index: u64| {
            let (word, bit) = (&mut seen[index as usize / 64], 1 << (index % 64));
            std::mem::replace(word, *word | bit) & bit == 0
        };
        for index in 1..space.size() {
            if !is_new(index) {
                continue;
            }
            budget.spend((self.action.group.orders.len() as u64 + 8).pow(2) * 2)?;
            let first = space.at_index(index);
            let mut pending = space.extended(&[0], first, self.p);
            pending.retain(|&x| x == first || is_new(space.index(x)));
            while let Some(x) = pending.pop() {
                interrupt::tally(16 * maps.len());
                pending.extend(
                    maps.iter().map(|map| map.apply(x)).filter(|&y| is_new(space.index(y))),
                );
            }
            let element = self.action.group.combination(space.coefficients(first), &self.basis);
            representatives.extend(Some(element).filter(|&x| self.action.is_isotropic(x)));
        }
        Ok(representatives)
    }

    fn maps(&self, stabiliser: &[Vec<u64>]) -> Vec<PackedMap<'_>> {
        let on_space = |images: &Vec<u64>| {
            let map = PackedMap::new(&self.action.group, images);
            PackedMap::new(
                &self.space,
                &self.basis.iter().map(|&x| self.coordinates(map.apply(x))).collect::<Vec<_>>(),
            )
        };
        let maps: Vec<_> = stabiliser.iter().map(on_space).collect();
        if maps.len() <= RANDOM_ELEMENTS || self.space.size() <= SMALL_SPACE {
            return maps;
        }
        let mut rng = seeded(0);
        let mut images: Vec<_> = self.basis.iter().map(|&x| self.coordinates(x)).collect();
        let random_element = |_| {
            for _ in 0..16 * maps.len() {
                let map = &maps[rng.random_range(0..maps.len())];
                images.iter_mut().for_each(|x| *x = map.apply(*x));
            }
            PackedMap::new(&self.space, &images)
        };
        (0..RANDOM_ELEMENTS).map(random_element).collect()
    }
}
