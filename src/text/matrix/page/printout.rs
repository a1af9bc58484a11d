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

pub(super) fn fixed_line(line: &str) -> Option<FixedLine> {
    let line = line.trim_matches(is_space);
    let whole = |pattern: &str| matched(pattern, line).filter(|x| x.1.is_empty()).map(|x| x.0);
    let divisor = |pattern| Number::parse(whole(pattern)?[0]).ok()?.reciprocal();
    let rank = RANKS.into_iter().find_map(|(pattern, index)| whole(pattern)?[index].parse().ok());
    let has_numbers =
        |start| matched(start, line).is_some_and(|x| !x.1.contains(char::is_alphabetic));
    // Julia prints the size and the type, as in `2×2 Matrix{Int64}:`.
    let is_julia_type = matched("#×# ", line).is_some_and(|(_, rest)| {
        let mut words = rest.split(|c: char| "{}(), :".contains(c));
        let is_known = |word: &str| word.is_empty() || is_among(word, JULIA_TYPES);
        rest.ends_with(':') && rest.contains('(') == rest.contains(')') && words.all(is_known)
    });
    let is_form = ["integer ring", "rational field"].into_iter().any(|ring| {
        whole(&format!("quadratic form in # variables over {ring} with coefficients:")).is_some()
    });
    let is_remark = [
        "standard basis",
        "standard scalar product",
        "over rational field",
        "time = # ms.",
        "sep=;",
        "sep=,",
    ]
    .into_iter()
    .any(|pattern| whole(pattern).is_some());
    (rank.map(FixedLine::Rank))
        .or_else(|| Some(FixedLine::Denominator(Role::Basis, divisor("basis denominator: #")?)))
        .or_else(|| {
            let factor = divisor("inner product denominator: #")?;
            Some(FixedLine::Denominator(Role::InnerProduct, factor))
        })
        .or(is_form.then_some(FixedLine::Heading(Role::Coefficients)))
        .or((is_remark || is_julia_type || REMARKS.into_iter().any(has_numbers))
            .then_some(FixedLine::Remark))
}
