//! Discriminant forms as text: symbols, matrices of fractions, and the printouts of Sage and Oscar.

use rug::{Integer, Rational};

use super::fault::{Fault, Read};
use super::typography::{first_line, is_space, script};
use super::{matrix, symbol};
use crate::error::{GenError, Result};
use crate::symbol::LocalSymbol;

/// A discriminant form as it was written.
pub(crate) enum WrittenForm {
    /// For each prime, a lattice that has that part of it.
    Symbol(Vec<LocalSymbol>),
    /// The products of generators, and the order of the group if a printout states it.
    Products(Vec<Vec<Rational>>, Option<Integer>),
}

/// The lines above the matrix. `#` stands for the group.
const PRINTOUTS: [&[&str]; 2] = [
    &[
        "Finite quadratic module over Integer Ring with invariants #",
        "Gram matrix of the quadratic form with values in Q/2Z:",
    ],
    &[
        "Finite quadratic module",
        "over integer ring",
        "Abelian group: #",
        "Bilinear value module: Q/Z",
        "Quadratic value module: Q/2Z",
        "Gram matrix quadratic form:",
    ],
];

pub(crate) fn read(text: &str) -> Result<WrittenForm> {
    let start = text.trim_start_matches(is_space);
    let has_prompt = start.starts_with("julia>") || start.starts_with("sage:");
    let output = start[if has_prompt { first_line(start).len() } else { 0 }..].trim_start();
    if output.starts_with(PRINTOUTS[1][0]) {
        return printout(output).map_err(|fault| fault.in_text(text));
    }
    let has_exponent = text.contains(|c| c == '^' || script(c).is_some_and(|x| x.0 == '^'));
    match matrix::fractions(text).map_err(|fault| fault.in_text(text)) {
        Ok(rows) => Ok(WrittenForm::Products(rows, None)),
        Err(error @ GenError::Limit { .. }) => Err(error),
        Err(_) if has_exponent && !text.contains(['/', '&']) && !text.contains("frac") => {
            symbol::parse_discriminant_form(text).map(WrittenForm::Symbol)
        }
        Err(error) => Err(error),
    }
}

fn printout(mut rest: &str) -> Read<WrittenForm> {
    let mut order = None;
    for pattern in PRINTOUTS[usize::from(first_line(rest).trim_end() == PRINTOUTS[1][0])] {
        let line = first_line(rest).trim_end();
        match pattern.strip_suffix('#').and_then(|words| line.strip_prefix(words)) {
            Some(group) => {
                order = Some(order_of(group).ok_or_else(|| Fault::at(group, "expected a group"))?)
            }
            None if line == *pattern => {}
            None if line.contains("Q/") => {
                return Err(Fault::at(line, "the values must be those of an even lattice, mod 2"));
            }
            None => return Err(Fault::at(line, format!("expected `{pattern}`"))),
        }
        rest = rest[line.len()..].trim_start();
    }
    let is_trivial = matches!(rest.trim_end_matches(is_space), "[]" | "0 by 0 empty matrix");
    Ok(WrittenForm::Products(if is_trivial { Vec::new() } else { matrix::fractions(rest)? }, order))
}

/// The order of `(2, 2, 4)` or `(Z/2)^2 x Z/4`, within the limits on a discriminant form.
fn order_of(group: &str) -> Option<Integer> {
    let mut order = Integer::from(1);
    for factor in group.split([',', 'x']) {
        let (cyclic, copies) = factor.split_once('^').unwrap_or((factor, "1"));
        let cyclic = cyclic.trim_matches([' ', '(', ')', 'Z', '/']);
        let cyclic: Integer = if cyclic.is_empty() { 1.into() } else { cyclic.parse().ok()? };
        let copies: u16 = copies.trim().parse().ok()?;
        let bits = u64::from(cyclic.significant_bits()) * u64::from(copies);
        (bits + u64::from(order.significant_bits()) < 1 << 24).then_some(())?;
        order *= crate::arith::power(&cyclic, copies.into());
    }
    Some(order)
}
