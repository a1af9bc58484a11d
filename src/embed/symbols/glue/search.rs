//! Gluing two small forms, by a search through their elements.
//!
//! The graph Γ grows by one cyclic factor at a time, the largest first. The smaller form leads: for
//! each next generator in it, the other follows with all elements that have the same order and the
//! opposite norm and products. On both sides only one element is taken from each orbit of some
//! reflections that fix the earlier generators. More reflections would only save time.

use std::cell::OnceCell;
use std::cmp::Reverse;

use rug::Integer;

use super::super::marked::bordered;
use super::super::part::PrimaryPart;
use super::GluedForms;
use super::group::{Element, ElementInvariants, Reflection, TabulatedForm};
use crate::arith::Prime;
use crate::embed::values::Values;
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::linalg::dot;
use crate::support::Budget;

pub(super) fn glue<'p>(
    smaller: &PrimaryPart<'p>,
    larger: &PrimaryPart<'p>,
    values: Values,
    budget: &mut Budget,
) -> Result<GluedForms<'p>> {
    let forms = GluedForms::from([smaller.plus(larger)]);
    if smaller.length() == 0 || larger.length() == 0 {
        return Ok(forms);
    }
    let (prime, level) = (smaller.prime(), smaller.level().max(larger.level()));
    let denominator = prime.power(level);
    let leading = TabulatedForm::new(smaller, denominator.to_u64_wrapping(), budget)?;
    // With one form negated, an anti-isometry keeps the values.
    let following = TabulatedForm::new(&larger.negated(), denominator.to_u64_wrapping(), budget)?;
    let lattice =
        GramMatrix::orthogonal_sum([&leading.lattice, &-following.lattice.clone()].into_iter());
    let mut search = SubgroupSearch { prime, level, denominator, values, forms, budget };
    search.extend(&Subgroup::trivial(&leading), &Subgroup::trivial(&following), &lattice)?;
    Ok(search.forms)
}

struct SubgroupSearch<'a, 'p> {
    prime: &'p Prime,
    level: u32,
    denominator: Integer,
    values: Values,
    forms: GluedForms<'p>,
    budget: &'a mut Budget,
}

impl SubgroupSearch<'_, '_> {
    /// Visits the graphs that contain a given one. `lattice` is its overlattice, on the bases of the
    /// two lattices and then the glue vectors.
    fn extend(
        &mut self,
        leader: &Subgroup,
        follower: &Subgroup,
        lattice: &GramMatrix,
    ) -> Result<()> {
        let norm_modulus =
            self.denominator.to_u64_wrapping() << u8::from(self.values == Values::Quadratic);
        for &x in leader.next_generators(self.budget)? {
            let images = follower.images(leader, x, norm_modulus, self.budget)?;
            if images.is_empty() {
                continue;
            }
            let next_leader = leader.with(x, self.budget)?;
            for y in images {
                self.budget.spend_on_words(40 * lattice.rank().pow(2))?;
                let glued =
                    self.adjoin(lattice, leader.group.lift(x).chain(follower.group.lift(y)));
                self.forms.insert(PrimaryPart::of_lattice(self.prime, &glued, self.level));
                if !next_leader.next_generators(self.budget)?.is_empty() {
                    let next_follower = follower.with(y, self.budget)?;
                    self.extend(&next_leader, &next_follower, &glued)?;
                }
            }
        }
        Ok(())
    }

    fn adjoin(&self, lattice: &GramMatrix, lift: impl Iterator<Item = Integer>) -> GramMatrix {
        let lift: Vec<_> = lift.collect();
        let divided = |product: Integer| product.div_exact(&self.denominator);
        let mut row: Vec<_> =
            (0..lattice.rank()).map(|i| divided(dot(&lift, lattice.row(i)))).collect();
        row.push(divided(dot(&lift, &row)));
        bordered(lattice, row)
    }
}

/// A direct sum of cyclic subgroups.
struct Subgroup<'g> {
    group: &'g TabulatedForm,
    generators: Vec<Element>,
    /// Its elements of order 1 or p, sorted.
    socle: Vec<Element>,
    /// For each element of the group, its products with the generators as the digits of one number.
    products: Vec<u64>,
    /// Some reflections that fix every generator.
    reflections: Vec<Reflection>,
    next_generators: OnceCell<Vec<Element>>,
}

impl<'g> Subgroup<'g> {
    fn trivial(group: &'g TabulatedForm) -> Self {
        Self::new(group, Vec::new(), vec![0], vec![0; group.size()])
    }

    fn new(
        group: &'g TabulatedForm,
        generators: Vec<Element>,
        socle: Vec<Element>,
        products: Vec<u64>,
    ) -> Self {
        let reflections = group.some_reflections(|root| products[root] == 0);
        Self { group, generators, socle, products, reflections, next_generators: OnceCell::new() }
    }

    fn with(&self, x: Element, budget: &mut Budget) -> Result<Self> {
        let (group, order) = (self.group, self.group.kind(x).order);
        budget.spend_on_words(3 * group.size())?;
        let mut products = group.products_with(x);
        products.iter_mut().zip(&self.products).for_each(|(new, old)| *new += old * order);
        let multiples = (0..order).step_by((order / group.prime()) as usize);
        let sums = multiples
            .flat_map(|multiple| self.socle.iter().map(move |&s| group.add(s, multiple, x)));
        let mut socle: Vec<_> = sums.collect();
        socle.sort_unstable();
        Ok(Self::new(group, [&self.generators[..], &[x]].concat(), socle, products))
    }

    /// Whether the sum with the subgroup of x is direct, and larger.
    fn is_independent(&self, x: Element) -> bool {
        let lowest = self.group.add(0, self.group.kind(x).order / self.group.prime(), x);
        self.socle.binary_search(&lowest).is_err()
    }

    /// The elements that need a try as the next generator of the leader.
    ///
    /// Of all that could come next in a basis of the final subgroup, one of the least priority is
    /// meant. So priorities never fall, and a generator is the least in its coset.
    fn next_generators(&self, budget: &mut Budget) -> Result<&[Element]> {
        if let Some(known) = self.next_generators.get() {
            return Ok(known);
        }
        let group = self.group;
        let priority = |x: Element| (Reverse(group.kind(x).order), group.kind(x));
        let last = self.generators.last().map(|&x| priority(x));
        let may_follow = |&x: &Element| {
            last.is_none_or(|last| last.0 <= priority(x).0) && self.is_independent(x)
        };
        let mut candidates: Vec<_> = (1..group.size()).filter(may_follow).collect();
        candidates.sort_by_key(|&x| priority(x));
        let same_span = |x: Element| {
            let order = group.kind(x).order;
            let shifts =
                self.generators.iter().map(move |&g| group.add(x, group.kind(g).order / order, g));
            let units = [order - 1, 2, 3, 5].into_iter().filter(|unit| unit % group.prime() != 0);
            shifts.chain(units.map(move |unit| group.add(0, unit, x)))
        };
        let mut generators = self.orbit_representatives(&candidates, same_span, budget)?;
        generators.retain(|&x| Some(priority(x)) >= last && !self.gains_non_degenerate_part(x));
        Ok(self.next_generators.get_or_init(|| generators))
    }

    /// Whether x spans a non-degenerate subgroup, alone or with one generator.
    fn gains_non_degenerate_part(&self, x: Element) -> bool {
        self.generators.iter().chain([&x]).any(|&y| self.group.pairs_fully(x, y))
    }

    /// The elements that can be glued to the next generator x of the leader.
    fn images(
        &self,
        leader: &Subgroup,
        x: Element,
        norm_modulus: u64,
        budget: &mut Budget,
    ) -> Result<Vec<Element>> {
        budget.spend_on_words(self.group.size() / 2)?;
        let values = |ElementInvariants { order, norm, .. }| (order, norm % norm_modulus);
        let (wanted, products) = (values(leader.group.kind(x)), leader.products[x]);
        let matches =
            |&y: &Element| self.products[y] == products && values(self.group.kind(y)) == wanted;
        let candidates: Vec<_> = (1..self.group.size()).filter(matches).collect();
        let mut images = self.orbit_representatives(&candidates, |_| std::iter::empty(), budget)?;
        images.retain(|&y| self.is_independent(y));
        Ok(images)
    }

    /// The first candidate in each orbit of the reflections and of further moves.
    fn orbit_representatives<I: Iterator<Item = Element>>(
        &self,
        candidates: &[Element],
        moves: impl Fn(Element) -> I,
        budget: &mut Budget,
    ) -> Result<Vec<Element>> {
        budget.spend_on_words(
            2 * candidates.len() * (self.reflections.len() + 4) * self.group.rank(),
        )?;
        let (mut representatives, mut seen) = (Vec::new(), vec![false; self.group.size()]);
        let mut is_new = |x: &Element| !std::mem::replace(&mut seen[*x], true);
        for &first in candidates {
            let mut pending: Vec<_> = [first].into_iter().filter(&mut is_new).collect();
            representatives.extend(&pending);
            while let Some(x) = pending.pop() {
                let reflected = self.reflections.iter().map(|r| self.group.reflect(r, x));
                pending.extend(reflected.chain(moves(x)).filter(&mut is_new));
            }
        }
        Ok(representatives)
    }
}
