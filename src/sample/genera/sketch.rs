//! A symbol whose signs and oddities are only wishes, and the genus nearest to it.

use rand::{Rng, RngExt};

use crate::arith::Prime;
use crate::gram::Signature;
use crate::symbol::{Constituent, Genus, LocalSymbol, RationalClass, Sign};

/// How often the choices at 2 are changed to meet the oddity formula. Each try has a chance of about
/// a quarter, if any has.
const TRIES: usize = 16;

#[derive(Clone, Debug)]
pub(super) struct Sketch {
    pub(super) signature: Signature,
    /// The first is at 2.
    pub(super) locals: Vec<LocalSketch>,
}

/// Constituents of positive rank, by increasing scale, whose ranks add up to that of the signature.
#[derive(Clone, Debug)]
pub(super) struct LocalSketch {
    pub(super) prime: Prime,
    pub(super) parts: Vec<Constituent>,
}

impl LocalSketch {
    pub(super) fn unimodular(prime: Prime, rank: usize) -> Self {
        Self { prime, parts: vec![Constituent::new(0, rank, Sign::Plus)] }
    }

    /// Takes some dimensions out of a constituent, and returns them.
    pub(super) fn take(&mut self, index: usize, rank: usize) -> Constituent {
        let taken = Constituent { rank, ..self.parts[index] };
        self.parts[index].rank -= rank;
        self.parts.retain(|part| part.rank > 0);
        taken
    }

    /// Moves some dimensions of a constituent to another scale.
    pub(super) fn rescale(&mut self, index: usize, rank: usize, exponent: u32) {
        let moved = Constituent { exponent, ..self.take(index, rank) };
        match self.parts.binary_search_by_key(&exponent, |part| part.exponent) {
            Ok(found) => self.parts[found].absorb(&moved),
            Err(place) => self.parts.insert(place, moved),
        }
    }

    pub(super) fn determinant_exponent(&self) -> u32 {
        self.parts.iter().map(|part| part.exponent * part.rank as u32).sum()
    }

    /// Changes one sign for the determinant, and then the oddities that no form has.
    fn legalised<R: Rng + ?Sized>(&mut self, wanted: Sign, rng: &mut R) -> Option<LocalSymbol> {
        if self.parts.iter().map(|part| part.sign).product::<Sign>() != wanted {
            let index = rng.random_range(0..self.parts.len());
            self.parts[index].sign = -self.parts[index].sign;
        }
        for part in self.parts.iter_mut().filter(|part| !part.is_legal(&self.prime)) {
            part.oddity = Some(legal_oddity(part, rng));
        }
        LocalSymbol::new(self.prime.clone(), self.parts.iter().copied()).ok()
    }
}

fn legal_oddity<R: Rng + ?Sized>(part: &Constituent, rng: &mut R) -> u8 {
    let mut legal = (0..8).filter(|oddity| part.legal_oddities() >> oddity & 1 == 1);
    legal.nth(rng.random_range(0..part.legal_oddities().count_ones()) as usize).unwrap_or(0)
}

impl Sketch {
    /// A genus with these scales, ranks and types, which keeps as many wishes as chance lets it.
    pub(super) fn mended<R: Rng + ?Sized>(mut self, rng: &mut R) -> Option<Genus> {
        let exponents =
            self.locals.iter().map(|local| (&local.prime, local.determinant_exponent()));
        let determinant = RationalClass::new(self.signature.has_negative_determinant(), exponents);
        let (at_two, odd) = self.locals.split_first_mut()?;
        let legalised =
            |local: &mut LocalSketch| local.legalised(determinant.sign_at(&local.prime), rng);
        let mut symbols = odd.iter_mut().map(legalised).collect::<Option<Vec<_>>>()?;
        let oddity = symbols.iter().fold(self.signature.residue(), |sum, x| (sum + x.excess()) % 8);
        let sign = determinant.sign_at(&at_two.prime);
        for _ in 0..TRIES {
            let symbol = at_two.legalised(sign, rng)?;
            if symbol.p_signature() == oddity {
                symbols.push(symbol);
                return Genus::new(self.signature, symbols).ok();
            }
            // Signs alone change the oddity by 4.
            let has_choice = at_two.parts.iter().any(Constituent::is_odd);
            (has_choice || symbol.p_signature() ^ 4 == oddity).then_some(())?;
            let index = rng.random_range(0..at_two.parts.len());
            let part = &mut at_two.parts[index];
            part.sign = Sign::minus_if(rng.random());
            part.oddity = part.oddity.map(|_| legal_oddity(part, rng));
        }
        None
    }
}
