//! Gluing to a cyclic form.
//!
//! Lift the forms to lattices ⟨pᵉu⟩ and L. Gluing along order pᵐ adds the vector t + x, where t has
//! norm pᵉ⁻²ᵐu and x has order pᵐ in L*/L. In a suitable splitting of L, x is a sum of marked
//! elements yᵢ/p^oᵢ of summands of scale p^kᵢ, along which both the orders oᵢ and the heights
//! hᵢ = kᵢ − oᵢ fall.
//!
//! Let v = t + y₁/p^o₁. If its norm has valuation at most h₁ − o₂, then the first summand, projected
//! away from v, splits off. So v takes the place of t for the next summand, and only the square
//! class of its norm is carried on. Another splitting of L adds any multiple of 4·p^(h₁ − o₂) to
//! that norm. So the condition can be met at an odd prime. At 2 two more norms need a try, with
//! which the summand stays attached to v.

use std::collections::{BTreeMap, BTreeSet};

use rug::{Integer, Rational};

use super::super::marked::{MarkedSummand, extension, gram_and_products, rational_power};
use super::super::part::{DifferenceCache, PrimaryPart};
use super::GluedForms;
use crate::arith::Prime;
use crate::embed::values::Values;
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::support::Budget;
use crate::symbol::{Constituent, Shape, Sign};

/// A norm up to squares of units.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct NormUpToSquares {
    valuation: i64,
    unit: u32,
}

/// A vector t, or its sum with the marked elements of the summands that have not split off.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct GlueVector<'p> {
    norm: NormUpToSquares,
    attached: Vec<MarkedSummand<'p>>,
}

/// A vector that waits for its next marked element, and the exponents that this may have.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct PendingVector<'p> {
    greatest_order: u32,
    least_order: u32,
    greatest_height: u32,
    vector: GlueVector<'p>,
}

/// A way to glue a vector to a summand: the form that splits off, and what is carried on.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct GluingStep<'p> {
    summand: Constituent,
    result: PrimaryPart<'p>,
    carried: Option<PendingVector<'p>>,
}

pub(super) fn glue<'p>(
    cyclic: &PrimaryPart<'p>,
    other: &PrimaryPart<'p>,
    values: Values,
    budget: &mut Budget,
) -> Result<GluedForms<'p>> {
    let nothing = PrimaryPart::new(other.prime(), []);
    let mut forms = GluedForms::from([cyclic.plus(other)]);
    let mut steps = GluingSteps::new(other, cyclic.level().max(other.level()), values);
    // For each vector and each form that is still untouched, the forms that have split off so far.
    let mut pending: BTreeMap<_, _> = first_vectors(cyclic, other.level())
        .map(|carried| ((carried, other.clone()), GluedForms::from([nothing.clone()])))
        .collect();
    // Orders fall, so an entry is complete when it is the last.
    while let Some(((carried, untouched), finished)) = pending.pop_last() {
        let mut splitter = DifferenceCache::new(&untouched);
        for (scale, order) in carried.choices(&untouched) {
            for step in steps.get(&carried.vector, scale, order, budget)? {
                let rests = splitter.without(step.summand);
                let count = 1 + rests.len() * (1 + finished.len());
                budget.spend_on_symbols(count, other.constituents().len())?;
                for rest in rests {
                    let (target, addend) = match step.carried.clone() {
                        None => (&mut forms, step.result.plus(rest)),
                        Some(next) => {
                            (pending.entry((next, rest.clone())).or_default(), step.result.clone())
                        }
                    };
                    target.extend(finished.iter().map(|form| form.plus(&addend)));
                }
            }
        }
    }
    Ok(forms)
}

/// The vector t for each order of the glued subgroup.
fn first_vectors<'p>(
    cyclic: &PrimaryPart<'p>,
    other_level: u32,
) -> impl Iterator<Item = PendingVector<'p>> {
    let level = cyclic.level();
    let blocks = cyclic.constituents().iter().flat_map(|c| c.blocks(cyclic.prime()));
    let units = blocks.filter_map(|shape| if let Shape::Line(u) = shape { Some(u) } else { None });
    units.flat_map(move |unit| {
        (1..=level.min(other_level)).map(move |order| PendingVector {
            vector: GlueVector {
                norm: NormUpToSquares { valuation: i64::from(level) - 2 * i64::from(order), unit },
                attached: Vec::new(),
            },
            least_order: order,
            greatest_order: order,
            greatest_height: u32::MAX,
        })
    })
}

impl PendingVector<'_> {
    /// The exponents of the scale and of the order that the next marked element may have.
    fn choices(&self, untouched: &PrimaryPart) -> impl Iterator<Item = (u32, u32)> {
        untouched.constituents().iter().flat_map(move |c| {
            let least = self.least_order.max(c.exponent.saturating_sub(self.greatest_height));
            (least..=self.greatest_order.min(c.exponent)).map(|order| (c.exponent, order))
        })
    }
}

impl NormUpToSquares {
    /// The class of a number whose denominator is a power of p, and its exact unit.
    fn of(number: &Rational, prime: &Prime) -> Option<(Self, Integer)> {
        let (unit, exponent) = (!number.is_zero()).then(|| prime.split(number.numer()))?;
        let valuation = i64::from(exponent) - i64::from(prime.split(number.denom()).1);
        let class = match Sign::of(&unit, prime) {
            _ if prime.is_two() => unit.mod_u(8),
            Sign::Plus => 1,
            Sign::Minus => prime.least_non_residue(),
        };
        Some((Self { valuation, unit: class }, unit))
    }

    fn value(self, prime: &Prime) -> Rational {
        rational_power(prime, self.valuation) * self.unit
    }
}

/// The steps for each vector, scale and order, found when they are first needed.
struct GluingSteps<'a, 'p> {
    whole: &'a PrimaryPart<'p>,
    /// A bound on the exponents of all scales.
    level: u32,
    values: Values,
    units: Vec<u32>,
    known: BTreeMap<(GlueVector<'p>, u32, u32), BTreeSet<GluingStep<'p>>>,
}

impl<'a, 'p> GluingSteps<'a, 'p> {
    fn new(whole: &'a PrimaryPart<'p>, level: u32, values: Values) -> Self {
        Self { whole, level, values, units: telling_units(whole.prime()), known: BTreeMap::new() }
    }

    fn get(
        &mut self,
        vector: &GlueVector<'p>,
        scale: u32,
        order: u32,
        budget: &mut Budget,
    ) -> Result<&BTreeSet<GluingStep<'p>>> {
        let key = (vector.clone(), scale, order);
        if !self.known.contains_key(&key) {
            self.known.insert(key.clone(), self.find(vector, scale, order, budget)?);
        }
        Ok(&self.known[&key])
    }

    fn find(
        &self,
        vector: &GlueVector<'p>,
        scale: u32,
        order: u32,
        budget: &mut Budget,
    ) -> Result<BTreeSet<GluingStep<'p>>> {
        let (prime, height) = (self.whole.prime(), scale - order);
        let next_valuation = self.least_next_valuation(height, order);
        let least = next_valuation.unwrap_or(0).min(0);
        let fits = |marked: &MarkedSummand| {
            self.whole.constituents().iter().any(|c| c.exponent == scale && c.rank >= marked.rank())
        };
        let mut steps = BTreeSet::new();
        for total in self.totals(vector.norm, height, order, least) {
            budget.spend_on_summands(1, prime, self.level)?;
            let element_norm = &total - vector.norm.value(prime);
            for marked in
                MarkedSummand::with_element_norm(prime, scale, order, element_norm).filter(fits)
            {
                budget.spend_on_summands(2 + 2 * vector.attached.len(), prime, self.level)?;
                let summand = marked.summand();
                let attached = [&vector.attached[..], &[marked]].concat();
                let last = extension(&attached, &total, self.level, self.values);
                steps.extend(last.map(|result| GluingStep { summand, result, carried: None }));
                if next_valuation.is_some() {
                    let onward =
                        self.carry_on(attached, &total, height, order).into_iter().flatten();
                    steps.extend(onward.map(|(result, next)| GluingStep {
                        summand,
                        result,
                        carried: Some(next),
                    }));
                }
            }
        }
        Ok(steps)
    }

    /// The form that splits off, and what is carried on, for a vector of norm `total`.
    fn carry_on(
        &self,
        attached: Vec<MarkedSummand<'p>>,
        total: &Rational,
        height: u32,
        order: u32,
    ) -> [Option<(PrimaryPart<'p>, PendingVector<'p>)>; 2] {
        let prime = self.whole.prime();
        let Some((norm, unit)) = NormUpToSquares::of(total, prime) else { return [None, None] };
        let carried = |least: i64, greatest: i64, attached| {
            let (least, greatest) = (least.max(1), greatest.min(i64::from(order) - 1));
            (least <= greatest).then(|| PendingVector {
                greatest_order: greatest as u32,
                least_order: least as u32,
                greatest_height: height - 1,
                vector: GlueVector { norm, attached },
            })
        };
        // The greatest next order with which the summands split off.
        let room = i64::from(height) - norm.valuation;
        let split = carried(1, room, Vec::new()).map(|next| {
            (PrimaryPart::of_lattice(prime, &projection(&attached, total, &unit), self.level), next)
        });
        let whole = carried(room + 1, room + 2, attached).filter(|_| prime.is_two() && unit == 1);
        [split, whole.map(|next| (PrimaryPart::new(prime, []), next))]
    }

    /// The least valuation of the norm of a later marked element, if there can be one.
    fn least_next_valuation(&self, height: u32, order: u32) -> Option<i64> {
        let valuation = |c: &Constituent| {
            let next_order = c.exponent.min(order - 1);
            (next_order > 0 && c.exponent - next_order < height)
                .then(|| i64::from(c.exponent) - 2 * i64::from(next_order))
        };
        self.whole.constituents().iter().filter_map(valuation).min()
    }

    /// Enough norms for the sum of a vector t and a marked element x, with valuation from `least`.
    ///
    /// Only the square classes of the norms of x and t + x matter, and the one that is more
    /// divisible fixes the other. Adding a lattice vector to x bounds their valuations.
    fn totals(
        &self,
        t: NormUpToSquares,
        height: u32,
        order: u32,
        least: i64,
    ) -> impl Iterator<Item = Rational> {
        let prime = self.whole.prime();
        let (lowest, highest) = (i64::from(height) - i64::from(order), i64::from(height) + 3);
        let from = move |valuation: i64| {
            let powers = (valuation.max(lowest)..=highest).map(|k| rational_power(prime, k));
            powers.flat_map(|power| self.units.iter().map(move |&unit| power.clone() * unit))
        };
        let beside_t = from(t.valuation).map(move |norm| norm * t.unit + t.value(prime));
        from(least).chain(beside_t.filter(move |_| t.valuation >= least))
    }
}

/// Summands, projected away from a vector that has this norm and projects to their marked elements.
/// The basis is multiplied by the unit of the norm, to clear denominators.
fn projection(summands: &[MarkedSummand], norm: &Rational, unit: &Integer) -> GramMatrix {
    let (gram, products) = gram_and_products(summands);
    GramMatrix::from_fn(gram.rank(), |i, j| {
        let entry = &gram[(i, j)] - Rational::from(&products[i] * &products[j]) / norm;
        (entry * unit * unit).into_numer_denom().0
    })
}

/// Units c that give every possible pair of square classes of c and, at an odd prime, 1 + c.
fn telling_units(prime: &Prime) -> Vec<u32> {
    if prime.is_two() {
        return vec![1, 3, 5, 7];
    }
    let mut patterns = BTreeMap::new();
    for unit in (1..u32::MAX).take_while(|unit| prime.value() > unit) {
        let pattern = [unit, unit + 1].map(|n| Integer::from(n).kronecker(prime.value()));
        patterns.entry(pattern).or_insert(unit);
        // The one pattern with a 0 comes last.
        if patterns.len() == 4 {
            break;
        }
    }
    patterns.into_values().collect()
}
