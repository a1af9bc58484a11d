//! A small primary form with all its elements, and some of their symmetries.

use std::collections::BTreeMap;

use rug::Integer;

use super::super::part::PrimaryPart;
use crate::arith::word::inverse_mod;
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::padic_local::local_form;
use crate::support::Budget;
use crate::symbol::LocalSymbol;

/// A prime larger than any group, whose multiples run through a list in a mixed order.
const STRIDE: u64 = 2_654_435_761;

/// An element, as the number whose digits are its coordinates.
pub(super) type Element = usize;

/// The group L*/L, on the basis vectors of L divided by their scales.
///
/// Values are multiplied by `denominator`. That and the order of the group are at most 2¹⁸, so
/// that no sum of products leaves a word.
pub(super) struct TabulatedForm {
    pub(super) lattice: GramMatrix,
    p: u64,
    denominator: u64,
    /// The order of each generator.
    orders: Vec<u64>,
    /// The products of the generators that are not 0, as `(row, column, value)`.
    products: Vec<(usize, usize, u64)>,
    /// The coordinates of all elements, one after another.
    digits: Vec<u32>,
    kinds: Vec<ElementInvariants>,
    /// The roots of all reflections with their factors, by order and by whether the factor is a unit.
    roots: BTreeMap<(u64, bool), Vec<(Element, u64)>>,
}

/// What every isometry keeps of an element.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ElementInvariants {
    pub(super) order: u64,
    /// Mod 2 at the prime 2, and mod 1 at the others.
    pub(super) norm: u64,
    /// The largest power of p by which it is divisible.
    pub(super) divisor: u64,
}

/// The isometry x ↦ x + factor·β(x)·root, where β(x) is x·root times the order of the root.
pub(super) struct Reflection {
    root: Element,
    pairing: Vec<u64>,
    factor: u64,
}

impl TabulatedForm {
    pub(super) fn new(part: &PrimaryPart, denominator: u64, budget: &mut Budget) -> Result<Self> {
        let symbol = LocalSymbol::new(part.prime().clone(), part.constituents().iter().copied())?;
        let (lattice, p) = (local_form(&symbol), part.prime().value().to_u64_wrapping());
        let scales = symbol.constituents().iter().map(|c| vec![p.pow(c.exponent); c.rank]);
        let orders: Vec<u64> = scales.flatten().collect();
        let places = (0..orders.len()).flat_map(|i| (0..orders.len()).map(move |j| (i, j)));
        let product = |(i, j): (usize, usize)| {
            let value = lattice[(i, j)].to_u64_wrapping() * denominator / (orders[i] * orders[j]);
            (value != 0).then_some((i, j, value))
        };
        let products = places.filter_map(product).collect();
        let size = part.order() as usize;
        budget.spend_on_words(8 * size * orders.len())?;
        let mut digits = Vec::with_capacity(size * orders.len());
        for mut rest in 0..size as u64 {
            for order in &orders {
                digits.push((rest % order) as u32);
                rest /= order;
            }
        }
        let mut group = Self {
            lattice,
            p,
            denominator,
            orders,
            products,
            digits,
            kinds: Vec::new(),
            roots: BTreeMap::new(),
        };
        group.kinds = (0..size).map(|x| group.find_kind(x)).collect();
        for root in (1..size as u64).map(|i| (i * STRIDE % size as u64) as Element) {
            if let Some(factor) = group.reflection_factor(root) {
                let family = (group.kind(root).order, !factor.is_multiple_of(p));
                group.roots.entry(family).or_default().push((root, factor));
            }
        }
        Ok(group)
    }

    fn find_kind(&self, x: Element) -> ElementInvariants {
        let digit = |i: usize| u64::from(self.coordinates(x)[i]);
        let norm: u64 =
            self.products.iter().map(|&(i, j, value)| digit(i) * value * digit(j)).sum();
        let modulus = self.denominator << u8::from(self.p == 2);
        let mut kind = ElementInvariants { order: 1, norm: norm % modulus, divisor: u64::MAX };
        for i in (0..self.rank()).filter(|&i| digit(i) != 0) {
            let mut divisor = 1;
            while digit(i).is_multiple_of(divisor * self.p) {
                divisor *= self.p;
            }
            kind.order = kind.order.max(self.orders[i] / divisor);
            kind.divisor = kind.divisor.min(divisor);
        }
        kind
    }

    pub(super) fn size(&self) -> usize {
        self.kinds.len()
    }

    pub(super) fn rank(&self) -> usize {
        self.orders.len()
    }

    pub(super) fn prime(&self) -> u64 {
        self.p
    }

    pub(super) fn kind(&self, x: Element) -> ElementInvariants {
        self.kinds[x]
    }

    fn coordinates(&self, x: Element) -> &[u32] {
        &self.digits[x * self.rank()..][..self.rank()]
    }

    /// A vector of L* in the class x, on the basis of L and multiplied by the denominator.
    pub(super) fn lift(&self, x: Element) -> impl Iterator<Item = Integer> {
        let entry = |(&digit, order)| Integer::from(u64::from(digit) * (self.denominator / order));
        self.coordinates(x).iter().zip(&self.orders).map(entry)
    }

    /// x + multiple·y.
    pub(super) fn add(&self, x: Element, multiple: u64, y: Element) -> Element {
        let digits = self.coordinates(x).iter().zip(self.coordinates(y)).zip(&self.orders).rev();
        digits.fold(0, |sum, ((&a, &b), order)| {
            sum * order + self.reduce(u64::from(a) + multiple * u64::from(b), *order)
        }) as Element
    }

    /// A number mod a power of p. The groups at 2 have the most subgroups, and need no division.
    fn reduce(&self, number: u64, power: u64) -> u64 {
        if self.p == 2 { number & (power - 1) } else { number % power }
    }

    /// The products of y with the generators, times the order of y.
    fn pairing(&self, y: Element) -> Vec<u64> {
        let mut pairing = vec![0; self.rank()];
        for &(i, j, value) in &self.products {
            pairing[i] += value * u64::from(self.coordinates(y)[j]);
        }
        let unit = self.denominator / self.kind(y).order;
        pairing.into_iter().map(|value| value % self.denominator / unit).collect()
    }

    fn pair(&self, pairing: &[u64], x: Element) -> u64 {
        pairing
            .iter()
            .zip(self.coordinates(x))
            .map(|(value, &digit)| value * u64::from(digit))
            .sum()
    }

    /// Whether x·y has the order of y.
    pub(super) fn pairs_fully(&self, x: Element, y: Element) -> bool {
        !self.pair(&self.pairing(y), x).is_multiple_of(self.p)
    }

    /// For every element, its product with y times the order of y.
    pub(super) fn products_with(&self, y: Element) -> Vec<u64> {
        let (order, mut products) = (self.kind(y).order, Vec::with_capacity(self.size()));
        products.push(0);
        for (step, radix) in self.pairing(y).into_iter().zip(&self.orders) {
            for earlier in 0..products.len() * (*radix as usize - 1) {
                let sum = products[earlier] + step;
                products.push(if sum < order { sum } else { sum - order });
            }
        }
        products
    }

    /// Reflections in some of the roots that pass. Each family moves elements that no other does.
    pub(super) fn some_reflections(&self, passes: impl Fn(Element) -> bool) -> Vec<Reflection> {
        let chosen = self.roots.values().flat_map(|family| {
            family.iter().filter(|(root, _)| passes(*root)).take(self.rank() + 4)
        });
        chosen
            .map(|&(root, factor)| Reflection { root, pairing: self.pairing(root), factor })
            .collect()
    }

    fn reflection_factor(&self, root: Element) -> Option<u64> {
        let ElementInvariants { order, norm, .. } = self.kind(root);
        // The norm is a/order, and the factor must solve 2 + factor·a = 0.
        let a = norm / (self.denominator / order);
        let (numerator, unit) =
            if self.p == 2 && a.is_multiple_of(2) { (1, a / 2) } else { (2, a) };
        if unit.is_multiple_of(self.p) {
            return None;
        }
        let factor = numerator * (order - inverse_mod(unit % order, order)?) % order;
        (factor != 0).then_some(factor)
    }

    pub(super) fn reflect(&self, reflection: &Reflection, x: Element) -> Element {
        let Reflection { root, pairing, factor } = reflection;
        self.add(x, self.reduce(self.pair(pairing, x) * factor, self.kind(*root).order), *root)
    }
}
