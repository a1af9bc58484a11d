//! What systems print around a matrix: their prompts, and the fixed lines of their printouts.

use super::role::Role;
use crate::text::matrix::language::*;
use crate::text::matrix::number::Number;
use crate::text::typography::{is_among, is_space, split_run};

pub(super) struct Prompt<'a> {
    pub(super) text: &'a str,
    pub(super) languages: Languages,
    pub(super) is_input: bool,
}

/// Each has `#` for a number.
const PROMPTS: [(&str, Languages); 15] = [
    ("sage:", SAGE),
    ("julia>", JULIA),
    ("gap>", GAP),
    ("magma>", MAGMA),
    ("(#:#) gp >", GP),
    ("gp >", GP),
    ("gp>", GP),
    ("?", GP),
    (">>>", PYTHON),
    (">>", MATLAB),
    (">", MAGMA | MAPLE | WRITTEN),
    ("In [#]:", PYTHON_OR_SAGE),
    ("In[#]:=", MATHEMATICA),
    ("Out[#]:", PYTHON_OR_SAGE),
    ("Out[#]=", MATHEMATICA),
];

/// The numbers in the start of a line that fits a pattern, and the rest of the line.
fn matched<'a>(pattern: &str, mut line: &'a str) -> Option<(Vec<&'a str>, &'a str)> {
    let mut numbers = Vec::new();
    for wanted in pattern.chars() {
        let (taken, rest) = match wanted {
            '#' => split_run(line, |c| c.is_ascii_digit()),
            ' ' => split_run(line, is_space),
            _ => (line, line.strip_prefix(|c: char| c.eq_ignore_ascii_case(&wanted))?),
        };
        numbers.extend((wanted == '#').then_some(taken));
        line = (!taken.is_empty()).then_some(rest)?;
    }
    Some((numbers, line))
}

pub(super) fn split_prompt(line: &str) -> (Option<Prompt<'_>>, &str) {
    let start = line.trim_start_matches(is_space);
    let split = |(pattern, languages): (&str, Languages)| {
        let rest = matched(pattern, start)?.1;
        let text = &start[..start.len() - rest.len()];
        let is_exact = text.starts_with(&pattern[..1]);
        is_exact
            .then_some((Some(Prompt { text, languages, is_input: !text.starts_with('O') }), rest))
    };
    let displayed = ("Out[#]//MatrixForm=", MATHEMATICA);
    PROMPTS.into_iter().chain([displayed]).find_map(split).unwrap_or((None, line))
}

/// Whether a system gives this name to what it prints.
pub(super) fn is_result(name: &str) -> bool {
    name.starts_with('%') || name == "ans"
}

pub(super) enum FixedLine {
    /// It says what the matrix shows anyway.
    Remark,
    Heading(Role),
    /// The factor that Magma's divisor puts on a basis or an inner product.
    Denominator(Role, Number),
    Rank(usize),
}

/// Each has the rank as the number with that index.
const RANKS: [(&str, usize); 9] = [
    ("lattice of rank # and degree #", 0),
    ("standard lattice of rank # and degree #", 0),
    ("integer lattice of rank # and degree #", 0),
    ("quadratic lattice of rank # and degree #", 0),
    ("ambient free quadratic module of rank # over the principal ideal domain integer ring", 0),
    ("quadratic space of dimension #", 0),
    ("lattice of degree # and rank # over integer ring", 1),
    ("free module of degree # and rank # over integer ring", 1),
    ("free quadratic module of degree # and rank # over integer ring", 1),
];

const DENOMINATORS: [(&str, Role); 2] =
    [("basis denominator: #", Role::Basis), ("inner product denominator: #", Role::InnerProduct)];

/// Each may go on with numbers and marks.
const REMARKS: [&str; 6] = [
    "determinant:",
    "factored determinant:",
    "minimum:",
    "kissing number:",
    "signature: (",
    "genus symbol at #:",
];

const JULIA_TYPES: &str = "Matrix Array Vector Diagonal Symmetric Tridiagonal SymTridiagonal \
    transpose adjoint with eltype 2 Int8 Int16 Int32 Int64 Int128 BigInt Float32 Float64 Rational \
    ZZRingElem QQFieldElem Any";

/// Whole lines.
const STATEMENTS: &str =
    "standard basis|standard scalar product|over rational field|time = # ms.|sep=;|sep=,";

pub(super) fn fixed_line(line: &str) -> Option<FixedLine> {
    let line = line.trim_matches(is_space);
    let whole = |pattern: &str| matched(pattern, line).filter(|x| x.1.is_empty()).map(|x| x.0);
    let stated_rank = |(pattern, index): (&str, usize)| whole(pattern)?[index].parse().ok();
    let divisor =
        |(pattern, role)| Some((role, Number::parse(whole(pattern)?[0]).ok()?.reciprocal()?));
    let form = |ring| format!("quadratic form in # variables over {ring} with coefficients:");
    let has_numbers =
        |start| matched(start, line).is_some_and(|x| !x.1.contains(char::is_alphabetic));
    if let Some(rank) = RANKS.into_iter().find_map(stated_rank) {
        Some(FixedLine::Rank(rank))
    } else if let Some((role, factor)) = DENOMINATORS.into_iter().find_map(divisor) {
        Some(FixedLine::Denominator(role, factor))
    } else if whole(&form("integer ring")).or(whole(&form("rational field"))).is_some() {
        Some(FixedLine::Heading(Role::Coefficients))
    } else {
        let is_statement = STATEMENTS.split('|').any(|pattern| whole(pattern).is_some());
        let is_remark = is_statement || is_julia_type(line) || REMARKS.into_iter().any(has_numbers);
        is_remark.then_some(FixedLine::Remark)
    }
}

/// Julia prints the size and the type, as in `2×2 Matrix{Int64}:`.
fn is_julia_type(line: &str) -> bool {
    let Some((_, rest)) = matched("#×# ", line) else { return false };
    let mut words = rest.split(|c: char| "{}(), :".contains(c)).filter(|word| !word.is_empty());
    rest.ends_with(':')
        && rest.contains('(') == rest.contains(')')
        && words.all(|word| is_among(word, JULIA_TYPES))
}
