//! A sum of 1/|Aut| that costs a division in words for each term.

use std::sync::OnceLock;

use rug::{Integer, Rational};

#[derive(Debug)]
pub(super) struct MassSum {
    settled: Rational,
    /// The terms since then, over a common multiple of their orders.
    recent: (u128, u64),
    total: OnceLock<Rational>,
}

impl MassSum {
    pub(super) fn new() -> Self {
        Self { settled: Rational::new(), recent: (0, 1), total: OnceLock::new() }
    }

    pub(super) fn add(&mut self, order: &Integer) {
        let (numerator, denominator) = &mut self.recent;
        match order.to_u64().filter(|order| denominator.is_multiple_of(*order)) {
            Some(order) => *numerator += u128::from(*denominator / order),
            None => {
                let multiple = order.clone().lcm(&(*denominator).into());
                self.settled = self.total() + Rational::from((1, order));
                self.recent = (0, multiple.to_u64().unwrap_or(1));
            }
        }
        self.total.take();
    }

    pub(super) fn total(&self) -> &Rational {
        self.total.get_or_init(|| Rational::from(self.recent) + &self.settled)
    }
}
