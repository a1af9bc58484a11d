//! Statements that only bring in names: imports, and the variables of a polynomial ring.

use super::Page;
use crate::text::fault::{Fault, Read};
use crate::text::matrix::code::plain_name;
use crate::text::matrix::language::*;
use crate::text::typography::{is_among, is_space, split_run};

/// The modules whose names mean what we take them to.
const MODULES: &str = "numpy scipy torch sympy sage fpylll flint gmpy2 fractions math";
const ALIASES: [&str; 4] = ["numpy as np", "sympy as sp", "sympy as sym", "scipy.linalg as linalg"];

/// Each has `V` for the variables, `N` for their number, and `K` for the ring of coefficients.
const RINGS: [(&str, Languages); 9] = [
    (".<V>=K[]", SAGE),
    (".<V>=PolynomialRing(K)", SAGE),
    (".<V>=PolynomialRing(K,N)", SAGE),
    ("<V>=PolynomialRing(K,N)", MAGMA),
    (",(V)=polynomial_ring(K,[V])", JULIA),
    (",(V)=K[V]", JULIA),
    ("var(V)", SAGE),
    ("V=var(V)", SAGE),
    ("V=symbols(V)", PYTHON_OR_SAGE),
];

const COEFFICIENTS: &str = "ZZ QQ Integers() Rationals() IntegerRing() RationalField()";

fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(|c| c.is_alphanumeric() || c == '_')
}

fn is_path(text: &str) -> bool {
    text.split('.').all(is_name)
}

impl<'a> Page<'a> {
    /// Takes a statement if it is an import, and says whether it is.
    pub(super) fn import(&mut self, statement: &'a str) -> Read<bool> {
        let statement = statement.trim_matches(is_space);
        let (keyword, rest) = split_run(statement, char::is_alphabetic);
        let items = |list: &'a str| list.split(',').map(str::trim);
        let evidence = &mut self.scope.evidence;
        let (own, is_known) = match (keyword, rest.split_once(" import ")) {
            ("using", _) => (JULIA, rest.starts_with(' ') && items(rest).all(is_name)),
            ("with", _) if rest == "(LinearAlgebra)" => (MAPLE, true),
            ("import", _) if rest.starts_with(' ') => {
                let is_plain = |item| is_path(item) || ALIASES.contains(&item);
                (PYTHON_OR_SAGE | JULIA, items(rest).all(is_plain))
            }
            ("from", Some((module, names))) => {
                let root = split_run(module.trim(), char::is_alphanumeric).0;
                evidence.has_imported_names = true;
                evidence.has_numpy_names |= is_among(root, "numpy scipy torch");
                let is_listed = names.trim() == "*" || items(names).all(is_name);
                (PYTHON_OR_SAGE, is_path(module.trim()) && is_among(root, MODULES) && is_listed)
            }
            _ => return Ok(false),
        };
        if !is_known {
            return Err(Fault::naming(statement, "is not an import that is understood"));
        }
        let own = if rest.contains("numpy") { own & !JULIA } else { own };
        evidence.narrow(own, keyword).map(|()| true)
    }

    /// Takes a statement if it declares the variables of a polynomial, and says whether it does.
    pub(super) fn ring(&mut self, statement: &'a str) -> Read<bool> {
        let between = |open: &[char], close: &[char]| {
            Some(statement.split_once(open)?.1.split_once(close)?.0)
        };
        let list = between(&['<'], &['>'])
            .or(between(&['('], &[')']))
            .filter(|_| statement.len() < 1 << 14);
        let names = list.unwrap_or_default().split([',', ' ', '\'', '"']).filter(|x| !x.is_empty());
        let names: Vec<&str> = names.collect();
        if names.is_empty() || !names.iter().all(|name| is_name(name)) {
            return Ok(false);
        }
        let compact = statement.replace("sympy.", "").replace("sp.", "");
        let compact = compact.replace(|c| is_space(c) || "'\":,".contains(c), "");
        let fits_over = |pattern: &str, ring: &str| {
            let tail = pattern.replace(',', "").replace('N', &names.len().to_string());
            let head = compact.strip_suffix(&tail.replace('K', ring).replace('V', &names.concat()));
            let has_name = pattern.starts_with(['.', '<', ',']);
            head.is_some_and(|head| if has_name { is_name(head) } else { head.is_empty() })
        };
        let fits =
            |(pattern, _): &(&str, _)| COEFFICIENTS.split(' ').any(|x| fits_over(pattern, x));
        let Some((_, own)) = RINGS.into_iter().find(fits) else { return Ok(false) };
        self.scope.evidence.narrow(own, statement)?;
        self.declare(&names).map(|()| true)
    }

    pub(super) fn declare(&mut self, names: &[&'a str]) -> Read<()> {
        names.iter().for_each(|name| self.scope.bind(name, None));
        self.scope.variables = Some(names.iter().map(|name| plain_name(name)).collect());
        self.scope.budget.allocate(4 * names.len(), 0)
    }
}
