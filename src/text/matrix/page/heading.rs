//! What the words above a matrix say that it is.

use crate::text::fault::{Fault, Read};
use crate::text::matrix::number::Number;
use crate::text::typography::{is_among, is_padding};

/// The part that a matrix plays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum MatrixRole {
    /// Nothing is said, so it is the Gram matrix.
    #[default]
    Untitled,
    Gram,
    Basis,
    /// The Gram matrix of the space in which a basis lies.
    InnerProduct,
    /// The upper triangle of a polynomial's coefficients.
    Coefficients,
    /// A matrix, but not a flat list, which could be its diagonal alone.
    Diagonal,
    /// The words suggest a basis, and do not settle it.
    Doubtful,
}

#[derive(Debug)]
pub(super) enum Heading {
    Role(MatrixRole),
    /// Magma's divisor of a basis or an inner product.
    Denominator(MatrixRole, Number),
    /// The rank that a system's printout of a lattice states.
    Rank(usize),
}

/// Words that say that the numbers are not those of the Gram matrix.
const CHANGES: &str =
    "denominator adjugate transform transformation cholesky schmidt coefficients twice";
/// Words that do so beside a number.
const SCALINGS: &str = "factor scale scaled scaling rescaled times multiplied multiply multiplier \
                        divided divide divisor over mod modulo modulus";
const BASES: &str = "basis bases generator generators generating spanned";
/// The words that leave no doubt beside one of those.
const BASIS_WORDS: &str = "matrix echelon echelonized user lattice the its of with for is by rows \
                           row as reduced lll bkz vectors sage gap julia";

/// The most words of a line that are looked at.
const WORDS: usize = 1 << 14;

struct Words<'a> {
    slices: Vec<&'a str>,
    lower: Vec<String>,
}

impl<'a> Words<'a> {
    /// Splits at all but letters and digits, and before the capitals in `BasisMatrix`.
    fn of(line: &'a str) -> Self {
        let mut slices = Vec::new();
        for mut run in line.split(|c: char| !c.is_alphanumeric()).take(WORDS) {
            while !run.is_empty() && slices.len() < WORDS {
                let is_joint =
                    |pair: &[u8]| pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase();
                let end =
                    run.as_bytes().windows(2).position(is_joint).map_or(run.len(), |at| at + 1);
                slices.push(&run[..end]);
                run = &run[end..];
            }
        }
        Self { lower: slices.iter().map(|word| word.to_lowercase()).collect(), slices }
    }

    fn find(&self, list: &str) -> Option<usize> {
        self.lower.iter().position(|word| is_among(word, list))
    }

    fn find_pair(&self, first: &str, second: &str) -> Option<usize> {
        self.lower
            .windows(2)
            .position(|pair| is_among(&pair[0], first) && is_among(&pair[1], second))
    }

    fn is_number(&self, index: usize) -> bool {
        self.lower.get(index).is_some_and(|word| word.bytes().all(|byte| byte.is_ascii_digit()))
    }

    /// Whether the word applies a number other than 1 to the matrix. In `2 times 2` and `3 mod 4`
    /// it stands between two numbers.
    fn scales(&self, index: usize) -> bool {
        let follows_number = index > 0 && self.is_number(index - 1);
        let reach = if self.lower[index] == "over" { 1 } else { 3 };
        let has_number =
            (1..=reach).any(|k| self.is_number(index + k) && self.lower[index + k] != "1");
        is_among(&self.lower[index], SCALINGS)
            && match follows_number && is_among(&self.lower[index], "times mod modulo") {
                true => !self.is_number(index + 1),
                false => has_number,
            }
    }
}

pub(super) fn read(line: &str) -> Read<Heading> {
    let words = Words::of(line);
    if words.find("import using") == Some(0)
        || words.find("from import") == Some(0) && words.find("import").is_some()
    {
        return Ok(Heading::Role(MatrixRole::Untitled));
    }
    if let Some(heading) = printout(line, &words) {
        return Ok(heading);
    }
    refuse_changes(line, &words)?;
    Ok(Heading::Role(role(&words)))
}

/// The fixed lines with which Sage, Magma and Oscar print a lattice or a form.
fn printout(line: &str, words: &Words) -> Option<Heading> {
    let lower: Vec<&str> = words.lower.iter().map(String::as_str).collect();
    let divisor =
        || Number::parse(line.split_once(':')?.1.trim_matches(is_padding)).ok()?.reciprocal();
    match lower[..] {
        ["basis", "denominator", _] => Some(Heading::Denominator(MatrixRole::Basis, divisor()?)),
        ["inner", "product", "denominator", _] => {
            Some(Heading::Denominator(MatrixRole::InnerProduct, divisor()?))
        }
        [
            "quadratic",
            "form",
            "in",
            _,
            "variables",
            "over",
            "integer" | "rational",
            _,
            "with",
            "coefficients",
        ] => Some(Heading::Role(MatrixRole::Coefficients)),
        [.., "of", "rank", rank, "and", "degree", _]
        | [.., "of", "degree", _, "and", "rank", rank, "over", "integer", "ring"] => {
            rank.parse().ok().map(Heading::Rank)
        }
        _ => None,
    }
}

fn refuse_changes(line: &str, words: &Words) -> Read<()> {
    let after_letter =
        |mark| line.match_indices(mark).find(|(at, _)| line[..*at].ends_with(char::is_alphabetic));
    let power =
        ["^-1", "^{-1}", "^(-1)", "⁻¹"].into_iter().find_map(after_letter).map(|(_, at)| at);
    if let Some(at) = words.find("inverse inv inverted").map(|index| words.slices[index]).or(power)
    {
        return Err(Fault::inverse(at));
    }
    let change = (words.find(CHANGES))
        .or_else(|| words.find_pair("finite", "field quadratic"))
        .or_else(|| words.find_pair("basis base", "change"))
        .or_else(|| words.find_pair("change", "of"))
        .or_else(|| (0..words.lower.len()).find(|&index| words.scales(index)));
    let content = line.trim_matches(is_padding);
    let is_emphasis = content.starts_with('*');
    let product = content.rmatches(['*', '×', '·', '⋅', '/']).next();
    let product = product.filter(|mark| content.ends_with(mark) && !is_emphasis);
    let multiple = content.strip_suffix('x').filter(|factor| Number::parse(factor).is_ok());
    match change.map(|index| words.slices[index]).or(product).or(multiple) {
        Some(word) => Err(Fault::naming(
            word,
            "may change the matrix, and is not understood: if it is in a title, put # before that",
        )),
        None => Ok(()),
    }
}

fn role(words: &Words) -> MatrixRole {
    let gram = words.find("gram gramian hessian intersection cartan");
    let inner_product = words.find_pair("inner scalar bilinear", "product products form");
    let is_standard = |index: usize| index > 0 && words.lower[index - 1] == "standard";
    // A form "in the basis e, f" is a Gram matrix.
    let is_setting = |index| words.find("in on wrt respect relative").is_some_and(|at| at < index);
    let basis = words.find(BASES).or(words.find_pair("lattice module", "generated"));
    let basis = basis.filter(|&index| !is_standard(index) && !is_setting(index));
    let is_plain = |word: &String| {
        word.chars().count() == 1 || is_among(word, BASES) || is_among(word, BASIS_WORDS)
    };
    match (basis, gram, inner_product.filter(|&index| !is_standard(index))) {
        (Some(basis), Some(gram), _) if gram <= basis + 1 => MatrixRole::Gram,
        (Some(basis), None, Some(product)) if product < basis => MatrixRole::Gram,
        (Some(_), ..) if words.lower.iter().all(is_plain) => MatrixRole::Basis,
        (Some(_), ..) => MatrixRole::Doubtful,
        (None, Some(_), _) if words.find("ambient").is_some() => MatrixRole::InnerProduct,
        (None, Some(_), _) => MatrixRole::Gram,
        (None, None, Some(_)) => MatrixRole::InnerProduct,
        _ if words.find("diag diagonal circulant toeplitz").is_some() => MatrixRole::Diagonal,
        _ => MatrixRole::Untitled,
    }
}
