//! The search for the classes of a primitive positive genus, in words.
//!
//! Where a class has few lines at the least good prime, all are visited, and the classes with large
//! groups go first, since the rare classes lie near them. Otherwise, and to reach other spinor
//! genera, lines are drawn. The steps of a round are chosen first and merged in order, so the
//! threads do not affect the list.

use std::collections::VecDeque;

use super::field::PrimeField;
use super::form::{InWords, require, to_gram, triangle_len};
use super::harvest::KnownClasses;
use super::lanes::LANES;
use super::lines::directions;
use super::rows::WordIndex;
use super::table::Newcomer;
use crate::arith::word::is_prime;
use crate::classes::definite::class::Class;
use crate::classes::definite::search::{NeighbourStep, Schedule};
use crate::gram::GramMatrix;
use crate::support::parallel;
use crate::symbol::Genus;

/// Every prime that lines are drawn at is below this.
const PRIME_BOUND: u64 = 1 << 10;

/// With more directions at a prime, drawing lines is faster than visiting all.
const FEW_LINES: u64 = 64;

/// After so many drawn lines without a new class, and so many for each class, the general search
/// takes over. By then its start costs less than has been spent.
const PATIENCE: (u64, u64) = (1 << 15, 64);

#[derive(Debug)]
pub(in crate::classes::definite) struct WordSearch {
    rank: usize,
    known: KnownClasses,
    /// The prime at which all lines are visited, if they are few.
    full_field: Option<PrimeField>,
    /// The classes whose lines there are still to be visited, by the bits in their orders.
    unvisited: Vec<VecDeque<u32>>,
    schedule: Schedule,
    /// The classes of the last round, and how many of them have been handed out.
    orders: Vec<u128>,
    reduced_forms: Vec<i32>,
    handed_out: usize,
}

impl WordSearch {
    pub(in crate::classes::definite) fn new(genus: &Genus) -> Self {
        let (rank, determinant) = (genus.rank(), genus.determinant());
        let is_good = |&p: &u64| is_prime(p) && !determinant.is_divisible_u(p as u32);
        let good_primes: Vec<u64> = (3..PRIME_BOUND).filter(is_good).take(32).collect();
        let two = (genus.is_even() && !determinant.is_divisible_2pow(2)).then_some(2);
        let has_few_lines = |&p: &u64| rank == 3 || directions(rank, p) <= FEW_LINES;
        let full_prime = two.or(good_primes.first().copied()).filter(has_few_lines);
        Self {
            rank,
            known: KnownClasses::new(genus, &good_primes),
            full_field: full_prime.map(|p| PrimeField::new(p, p)),
            unvisited: Vec::new(),
            schedule: Schedule::new(genus),
            orders: Vec::new(),
            reduced_forms: Vec::new(),
            handed_out: 0,
        }
    }

    /// The forms of the classes so far, in the order in which they came.
    pub(in crate::classes::definite) fn forms(&self) -> impl Iterator<Item = GramMatrix> {
        let table = &self.known.table;
        (0..table.len()).map(|class| to_gram(table.rank, table.triangle(class)))
    }

    /// For a list that is complete.
    pub(in crate::classes::definite) fn into_index(self) -> WordIndex {
        let KnownClasses { table, dyadic, pool, .. } = self.known;
        WordIndex::of_table(table, dyadic, pool)
    }

    /// Takes in forms of the genus, and gives the order of the group of each that is a new class.
    /// Those classes come again from [`pop`](Self::pop).
    pub(in crate::classes::definite) fn add_known(
        &mut self,
        forms: &[GramMatrix],
    ) -> InWords<Vec<Option<u128>>> {
        const TASK: usize = 32;
        let mut orders = vec![None; forms.len()];
        let mut waiting: Vec<usize> = (0..forms.len()).collect();
        // A form that shares its invariant with one before it waits until that is in the table.
        while !waiting.is_empty() {
            let look_up = |places| self.known.look_up(forms, places);
            let harvests = parallel::map(waiting.chunks(TASK).collect(), look_up);
            let first = self.known.table.len();
            waiting.clear();
            for mut harvest in harvests.into_iter().collect::<InWords<Vec<_>>>()? {
                for (place, new, forms) in harvest.newcomers(self.rank) {
                    let order = new.order;
                    match self.merge(first, new, forms, None)? {
                        true => orders[place] = Some(order),
                        false => waiting.push(place),
                    }
                }
            }
        }
        Ok(orders)
    }

    /// How many classes wait to be handed out.
    pub(in crate::classes::definite) fn ready(&self) -> usize {
        self.orders.len() - self.handed_out
    }

    /// The order of the next of those, and the lower triangle of its form.
    pub(in crate::classes::definite) fn pop_words(&mut self) -> Option<(u128, &[i32])> {
        let (order, length) = (*self.orders.get(self.handed_out)?, triangle_len(self.rank));
        self.handed_out += 1;
        Some((order, &self.reduced_forms[(self.handed_out - 1) * length..][..length]))
    }

    pub(in crate::classes::definite) fn pop(&mut self) -> Option<Class> {
        let (rank, (order, triangle)) = (self.rank, self.pop_words()?);
        Some(Class { form: to_gram(rank, triangle), automorphisms: order.into() })
    }

    /// Takes some steps, if each missing group has an order of `least_band` bits or more. No class
    /// may be waiting.
    pub(in crate::classes::definite) fn run_round(&mut self, least_band: u32) -> InWords<()> {
        let (first, rank, known) = (self.known.table.len(), self.rank, &mut self.known);
        let (mut sources, mut steps) = (Vec::new(), Vec::new());
        self.orders.clear();
        self.reduced_forms.clear();
        self.handed_out = 0;
        let harvests = match &self.full_field {
            Some(field) if self.unvisited.iter().any(|band| !band.is_empty()) => {
                // A task takes some tens of microseconds at least.
                let lines = directions(rank, field.prime as u64) as usize;
                let task = (if rank == 3 { 512_usize } else { 128 }).div_ceil(lines);
                let count = (first / if rank == 3 { 2 } else { 8 }).clamp(1, 128 * task);
                for band in self.unvisited.iter_mut().rev() {
                    sources.extend(band.drain(..band.len().min(count - sources.len())));
                }
                parallel::map(sources.chunks(task).collect(), |part| known.visit_all(field, part))
            }
            _ => {
                require(known.idle < PATIENCE.0 + PATIENCE.1 * first as u64)?;
                // Short rounds follow up a find sooner, and long ones keep more threads busy.
                let size = (first as u64 / 2).max(known.idle / 4).clamp(4, 256);
                let count = size.max(first as u64 / 8).min(2048);
                steps.extend((0..count).map(|_| self.schedule.next(least_band)));
                known.idle += count;
                known.costs.add_steps(count);
                let tasks = parallel::pieces(0..steps.len(), LANES).collect();
                parallel::map(tasks, |places| known.draw(&steps, places))
            }
        };
        for mut harvest in harvests.into_iter().collect::<InWords<Vec<_>>>()? {
            for &(cost, is_new) in &harvest.costs {
                match is_new {
                    true => self.known.costs.add_class(cost),
                    false => self.known.costs.add_failure(cost),
                }
            }
            for &(place, class) in &harvest.known {
                if let Some(&step) = steps.get(place).filter(|step| step.source != class) {
                    self.schedule.add_meeting(class, step, least_band);
                }
            }
            self.known.table.fetch_slots(harvest.new.iter().map(|(_, new)| new.invariant));
            for (place, new, forms) in harvest.newcomers(rank) {
                self.merge(first, new, forms, steps.get(place).copied())?;
            }
        }
        Ok(())
    }

    /// Leaves out a newcomer, and returns false, if a class from `first` on may be the same.
    fn merge(
        &mut self,
        first: usize,
        new: Newcomer,
        [triangle, reduced]: [&[i32]; 2],
        found_by: Option<NeighbourStep>,
    ) -> InWords<bool> {
        let KnownClasses { table, symmetries, idle, .. } = &mut self.known;
        if table.may_have(first, &new, triangle) {
            return Ok(false);
        }
        let (class, order, band) = (table.len(), new.order, new.order.ilog2() + 1);
        let own = table.insert(new, triangle)?;
        symmetries.extend((self.rank > 3).then_some(own));
        if self.full_field.is_some() {
            self.unvisited.resize_with(self.unvisited.len().max(band as usize + 1), VecDeque::new);
            self.unvisited[band as usize].push_back(class as u32);
        }
        self.schedule.add_class(band, found_by);
        self.orders.push(order);
        self.reduced_forms.extend_from_slice(reduced);
        *idle = 0;
        Ok(true)
    }
}
