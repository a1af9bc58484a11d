//! The layers of a lattice: each has the shortest vectors outside the span of those before.

use super::enumerate::{Enumerator, VectorQuery};
use super::reduced::ReducedLattice;
use crate::error::{GenError, Result};
use crate::lattice::words::span::Span;
use crate::lattice::words::vector::{WordRows, check_count};
use crate::limits;
use crate::support::CompactInt;

/// Vectors of one norm, each standing for itself and its negative.
pub(crate) struct Layer {
    pub(crate) norm: CompactInt,
    pub(crate) vectors: WordRows,
}

/// One enumeration serves for several layers where they are small. How far each goes changes the
/// speed alone.
pub(crate) struct Layers<'a> {
    lattice: &'a ReducedLattice,
    enumerator: Enumerator<'a>,
    /// All vectors up to this norm have been found, or were in the span.
    reach: CompactInt,
    found: WordRows,
    /// The norms and places of those not yet handed out, with the shortest last.
    waiting: Vec<(CompactInt, usize)>,
}

impl<'a> Layers<'a> {
    pub(crate) fn of(lattice: &'a ReducedLattice) -> Result<Self> {
        let (enumerator, found) = (Enumerator::new(lattice)?, WordRows::new(lattice.rank()));
        Ok(Self { lattice, enumerator, reach: CompactInt::ZERO, found, waiting: Vec::new() })
    }

    /// The shortest vectors outside a span, which must have grown from that of the last call and
    /// must not be everything.
    pub(crate) fn next_outside(&mut self, span: &Span) -> Result<Layer> {
        // Vectors that were found in this call are outside the span.
        let mut is_fresh = false;
        loop {
            let Some((norm, _)) = self.waiting.last().cloned() else {
                self.search_outside(span)?;
                is_fresh = true;
                continue;
            };
            let is_all = self.waiting.len() == self.found.len() && self.waiting[0].0 == norm;
            let mut vectors = WordRows::new(self.lattice.rank());
            if is_all && is_fresh {
                self.waiting.clear();
                std::mem::swap(&mut vectors, &mut self.found);
            }
            while let Some((_, place)) = self.waiting.pop_if(|(own, _)| *own == norm) {
                if !span.contains(&self.found[place]) {
                    vectors.push(&self.found[place])?;
                }
            }
            if !vectors.is_empty() {
                return Ok(Layer { norm, vectors });
            }
        }
    }

    fn search_outside(&mut self, span: &Span) -> Result<()> {
        let rank = self.lattice.rank();
        self.reach = self.next_bound(span)?;
        let outside = Some(span).filter(|span| !span.is_zero());
        let query = VectorQuery { outside, ..VectorQuery::up_to(self.reach.clone()) };
        let Self { enumerator, reach, found, waiting, .. } = self;
        *found = WordRows::new(rank);
        let (wanted, mut room) = (3 * rank, 4 * rank);
        enumerator.run(query, &mut |vector, norm| {
            waiting.push((norm, found.len()));
            found.push(vector)?;
            if waiting.len() < room {
                return Ok(None);
            }
            // Too many: keep the shortest layer, and as many more as are small.
            let least = waiting.iter().map(|(norm, _)| norm).fold(&*reach, Ord::min).clone();
            let excess = &waiting.select_nth_unstable(wanted).1.0;
            *reach = excess.minus(&CompactInt::ONE).max(least);
            waiting.retain(|(norm, _)| norm <= reach);
            check_count(waiting.len())?;
            limits::check_result_size(found.len() * rank / 2, 0)?;
            room = (waiting.len() * 3 / 2).clamp(4 * rank, limits::SHORT_VECTORS + 1);
            Ok(Some(reach.clone()))
        })?;
        waiting.sort_unstable_by(|a, b| b.cmp(a));
        Ok(())
    }

    /// The basis vectors outside the span show how far the search may have to go. It goes all the
    /// way if that is cheap, and by stages if even the nearest is dear.
    fn next_bound(&self, span: &Span) -> Result<CompactInt> {
        const CHEAP_STEPS: u64 = 1 << 13;
        let (rank, floor) = (self.lattice.rank(), span.prefix());
        let outside = (floor..rank).filter(|&i| !span.contains_unit(i));
        let mut norms: Vec<CompactInt> = outside.map(|i| self.lattice.form.entry(i, i)).collect();
        norms.sort_unstable();
        let nearest = norms.first().filter(|&norm| *norm > self.reach);
        let mut bound = nearest.ok_or(GenError::Failed { task: "finding short vectors" })?.clone();
        if bound <= 2.into() {
            // These are roots, after which the other layers are not needed.
            return Ok(bound);
        }
        let steps = |bound: &CompactInt| self.enumerator.expected_steps(bound, floor);
        let is_cheap = |bound: &&CompactInt| steps(bound) <= (rank * rank) as u64;
        if let Some(far) =
            [norms.len() - 1, norms.len() / 2].map(|i| &norms[i]).into_iter().find(is_cheap)
        {
            return Ok(far.clone());
        }
        let unit = if self.lattice.form.is_even() { 2 } else { 1 };
        let (unit, parts) = (CompactInt::Word(unit), CompactInt::Word((rank as i64 / 6).max(2)));
        while steps(&bound) > CHEAP_STEPS {
            let lower =
                bound.minus(&bound.over(&parts).max(CompactInt::ONE)).over(&unit).times(&unit);
            if lower <= self.reach {
                break;
            }
            bound = lower;
        }
        Ok(bound)
    }
}
