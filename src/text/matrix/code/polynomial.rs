//! Polynomials of degree at most 2, and the quadratic forms among them.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use crate::limits;
use crate::text::fault::{Allowance, Fault, Read};
use crate::text::matrix::grid::{Grid, GridKind};
use crate::text::matrix::number::Number;
use crate::text::typography::{script, split_run};

/// A product of two variables, in order. An empty name stands for 1.
type Monomial = [String; 2];

#[derive(Clone, Debug)]
pub(crate) struct Polynomial {
    terms: BTreeMap<Monomial, Number>,
    /// The fault of the first name that was never declared, should this be no form after all.
    pub(super) undefined: Option<Fault>,
    /// The variables in their order, if the text declares them.
    ring: Option<Rc<[String]>>,
}

const DEGREE: &str = "a term is not of degree 2, so this is no quadratic form";

/// `x_{1}`, `x_1`, `x[1]` and `x₁` are all `x1`.
pub(crate) fn plain_name(name: &str) -> String {
    let plain = |c| script(c).map_or(c, |(_, plain)| plain);
    name.chars().filter(|c| !matches!(c, '_' | '{' | '}' | '[' | ']')).map(plain).collect()
}

/// Splits off a letter with its index.
fn split_letter(name: &str) -> Option<(&str, &str)> {
    let (_, rest) = split_run(name.strip_prefix(char::is_alphabetic)?, |c| c.is_ascii_digit());
    Some((&name[..name.len() - rest.len()], rest))
}

/// The two letters that a name such as `xy` or `x1x2` may be the product of.
fn split_product(name: &str) -> Option<[&str; 2]> {
    let (first, second) = split_letter(name)?;
    split_letter(second).filter(|(_, rest)| rest.is_empty()).map(|_| [first, second])
}

/// Whether a name may be a factor without a sign before it. Words side by side are prose.
pub(super) fn is_letters(name: &str) -> bool {
    let name = plain_name(name);
    split_letter(&name).is_some_and(|(_, rest)| rest.is_empty()) || split_product(&name).is_some()
}

fn monomial(mut factors: [&str; 2]) -> Monomial {
    factors.sort_unstable();
    factors.map(String::from)
}

impl Polynomial {
    pub(super) fn constant(number: Number) -> Self {
        Self { terms: BTreeMap::from([(Monomial::default(), number)]), undefined: None, ring: None }
    }

    pub(super) fn variable(name: &str, ring: Option<Rc<[String]>>) -> Self {
        let plain = plain_name(name);
        let is_declared = ring.as_ref().is_some_and(|ring| ring.contains(&plain));
        let undefined = (!is_declared).then(|| Fault::naming(name, "is not defined"));
        Self { terms: BTreeMap::from([(monomial(["", &plain]), 1.into())]), undefined, ring }
    }

    pub(super) fn book(&self, budget: &mut Allowance) -> Read<()> {
        let bytes = |names: &Monomial| (names[0].len() + names[1].len()) as u64;
        let words = self.terms.iter().map(|(names, c)| bytes(names) / 8 + c.words()).sum();
        budget.allocate(12 * self.terms.len(), words)
    }

    pub(super) fn plus(mut self, other: Self, sign: &Number) -> Self {
        for (monomial, coefficient) in other.terms {
            self.terms.entry(monomial).or_default().add_product(&coefficient, sign);
        }
        let (undefined, ring) = (self.undefined.or(other.undefined), other.ring.or(self.ring));
        Self { terms: self.terms, undefined, ring }
    }

    pub(super) fn times(&self, other: &Self, at: &str, budget: &mut Allowance) -> Read<Self> {
        let mut terms = BTreeMap::<_, Number>::new();
        for (left, a) in &self.terms {
            other.book(budget)?;
            for (right, b) in &other.terms {
                let mut factors = [&*left[0], &left[1], &right[0], &right[1]];
                factors.sort_unstable();
                let ["", "", first, second] = factors else { return Err(Fault::at(at, DEGREE)) };
                budget.allocate(0, a.words() + (left[0].len() + left[1].len()) as u64 / 8)?;
                budget.compute(a.words().saturating_mul(b.words()))?;
                terms.entry(monomial([first, second])).or_default().add_product(a, b);
            }
        }
        let undefined = self.undefined.as_ref().or(other.undefined.as_ref()).cloned();
        Ok(Self { terms, undefined, ring: other.ring.as_ref().or(self.ring.as_ref()).cloned() })
    }

    /// Whether it may be a step towards a form, in variables that the text has declared.
    pub(crate) fn is_auxiliary(&self) -> bool {
        self.undefined.is_none() && self.terms.keys().any(|[first, _]| first.is_empty())
    }

    /// The Hessian, with the variables in the order of the ring if it has any of those.
    pub(crate) fn into_hessian(self, at: &str, budget: &mut Allowance) -> Read<Grid> {
        let terms = self.quadratic_terms(at)?;
        let used: BTreeSet<&str> = terms.iter().flat_map(|(factors, _)| *factors).collect();
        limits::check_rank(used.len().max(1))?;
        let mut order: Vec<&str> =
            self.ring.iter().flat_map(|ring| ring.iter().map(String::as_str)).collect();
        if !order.iter().any(|name| used.contains(name)) {
            check_undeclared(&terms, &used, at)?;
            order = natural_order(&used);
        }
        let places: BTreeMap<&str, usize> = order.iter().copied().zip(0..).collect();
        let mut hessian = Grid::zero(order.len(), order.len(), budget)?;
        for (factors, coefficient) in terms {
            let [Some(&i), Some(&j)] = factors.map(|name| places.get(name)) else {
                return Err(self.undefined.clone().unwrap_or_else(|| Fault::at(at, DEGREE)));
            };
            hessian.rows[i][j].add_product(coefficient, &1.into());
            hessian.rows[j][i].add_product(coefficient, &1.into());
        }
        Ok(hessian.of_kind(GridKind::Polynomial))
    }

    /// A name that stands alone in its term, such as the `xy` of `2xy`, is a product.
    fn quadratic_terms(&self, at: &str) -> Read<Vec<([&str; 2], &Number)>> {
        let is_lone_word = |name: &str| {
            self.terms.len() == 1 && !name.chars().all(|c| "xyzwuv0123456789".contains(c))
        };
        let mut terms = Vec::new();
        for ([first, second], coefficient) in &self.terms {
            let factors = match (first.is_empty(), &self.undefined) {
                (false, _) => Some([first.as_str(), second]),
                (true, _) if second.is_empty() && coefficient.is_zero() => continue,
                (true, Some(undefined)) if is_lone_word(second) => return Err(undefined.clone()),
                (true, undefined) => split_product(second).filter(|_| undefined.is_some()),
            };
            terms.push((factors.ok_or_else(|| Fault::at(at, DEGREE))?, coefficient));
        }
        Ok(terms)
    }
}

/// Refuses names that more likely stand for something else than variables.
fn check_undeclared(terms: &[([&str; 2], &Number)], used: &BTreeSet<&str>, at: &str) -> Read<()> {
    // As in `ax^2` or `xy^2`.
    let is_factor = |name: &&str| used.contains(name) || name.starts_with(['x', 'y', 'z', 'w']);
    let is_product =
        |name| name != "xi" && split_product(name).is_some_and(|x| x.iter().any(is_factor));
    if used.iter().copied().any(is_product) {
        return Err(Fault::at(at, DEGREE));
    }
    let is_capital =
        |name: &&str| name.starts_with(|c: char| c.is_uppercase() && c < 'W' && c != 'T');
    let is_diagonal = terms.iter().all(|([first, second], _)| first == second);
    if used.iter().any(is_capital) && (is_diagonal || terms.len() == 1) {
        let polynomial = "a polynomial, to be written as in Q(A, B) = A^2 + B^2";
        return Err(Fault::two_readings(at, "lattices or matrices with no definition", polynomial));
    }
    Ok(())
}

/// By name, and then by index. A `w` follows `x`, `y` and `z`, unless it ends `u`, `v`, `w`.
fn natural_order<'a>(used: &BTreeSet<&'a str>) -> Vec<&'a str> {
    const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi";
    let has = |letters: &str| used.iter().any(|name| name.starts_with(|c| letters.contains(c)));
    let mut order: Vec<_> = used.iter().copied().collect();
    let (has_xyz, has_uv) = (has("xyzXYZ"), has("uvUV"));
    order.sort_by_cached_key(|name| {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_late =
            has_xyz && (matches!(stem, "t" | "T") || (matches!(stem, "w" | "W") && !has_uv));
        let late = is_late.then(|| stem.eq_ignore_ascii_case("t"));
        (late, GREEK.split(' ').position(|letter| letter == stem), stem, name.len(), *name)
    });
    order
}
