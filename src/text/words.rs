//! The words of a title or a label, and those among them that could change what follows.

use super::fault::{Fault, Read};
use super::typography::is_among;

/// Words that may say that the numbers are not those of the Gram matrix.
const CHANGES: &str = "half halve halved halves twice double doubled doubling thrice triple \
    tripled third thirds quarter quarters tenth tenths thousands percent units negative negate \
    negated negation minus plus opposite sign signs flipped add added subtract subtracted shifted \
    times multiple multiply multiplied multiplier factor scale scaled scaling rescale rescaled \
    twist twisted normalized normalised divide divided divisor denominator denom den mod modulo \
    modulus residues gf dual reciprocal adjugate adjoint cofactor squared cubed power sqrt exp log \
    transform transformation cholesky schmidt coefficients adjacency coxeter";

/// The most words of a line that are looked at. A longer one is no title.
const WORDS: usize = 1 << 10;

/// The words of a line, as they are written and in lower case.
pub(super) struct Words<'a> {
    pub(super) slices: Vec<&'a str>,
    pub(super) lower: Vec<String>,
}

impl<'a> Words<'a> {
    /// Splits at all but letters and digits, and before the capitals in `BasisMatrix`.
    pub(super) fn of(line: &'a str) -> Self {
        let mut slices = Vec::new();
        let is_joint = |pair: &[u8]| pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase();
        for mut run in line.split(|c: char| !c.is_alphanumeric()) {
            while !run.is_empty() && slices.len() <= WORDS {
                let end = run.as_bytes().windows(2).position(is_joint).map_or(run.len(), |i| i + 1);
                slices.push(&run[..end]);
                run = &run[end..];
            }
        }
        Self { lower: slices.iter().map(|word| word.to_lowercase()).collect(), slices }
    }

    pub(super) fn is(&self, index: usize, list: &str) -> bool {
        self.lower.get(index).is_some_and(|word| is_among(word, list))
    }

    pub(super) fn find(&self, list: &str) -> Option<usize> {
        (0..self.lower.len()).find(|&index| self.is(index, list))
    }

    pub(super) fn find_pair(&self, first: &str, second: &str) -> Option<usize> {
        (0..self.lower.len()).find(|&index| self.is(index, first) && self.is(index + 1, second))
    }
}

pub(super) fn change(word: &str) -> Fault {
    let cause =
        "may change the matrix, and is not understood: if it is in a title, put # before that";
    Fault::naming(word, cause)
}

pub(super) fn check_words(line: &str) -> Read<()> {
    let words = Words::of(line);
    let last = words.slices.len().saturating_sub(1);
    let power = ["^-1", "^{-1}", "^(-1)", "⁻¹"].into_iter().find_map(|mark| {
        line.match_indices(mark).find(|(at, _)| line[..*at].ends_with(char::is_alphabetic))
    });
    let inverse = words.find("inverse inv inverted").map(|index| words.slices[index]);
    if let Some(at) = inverse.or(power.map(|(_, at)| at)) {
        return Err(Fault::inverse(at));
    }
    let is_number =
        |index| words.slices.get(index).is_some_and(|x: &&str| x.parse::<u64>().is_ok());
    let is_change = |index: usize| match () {
        () if words.is(index, "over") => {
            let ring = index + 1 + usize::from(words.is(index + 1, "the"));
            !words.is(ring, "integer integers rational rationals z zz q qq")
                || words.is(ring + 1, "2 3 p")
        }
        () if words.slices[index] == "x" => {
            is_number(index.wrapping_sub(1)) != is_number(index + 1)
        }
        () if words.is(index, "negative") && words.is(index + 1, "definite") => false,
        () => words.is(index, CHANGES) && !(index > 0 && words.is(index - 1, "self")),
    };
    // "The square of" acts on the matrix.
    let ends_in_of = last > 0 && words.is(last, "of") && !words.is(last - 1, "genus matrix");
    let change_at = (ends_in_of.then_some(last))
        .or_else(|| words.find_pair("finite", "field quadratic"))
        .or_else(|| (0..words.slices.len()).find(|&index| is_change(index)))
        .or_else(|| words.find_pair("basis base", "change"))
        .or_else(|| words.find_pair("change square cube", "of"))
        .or((last >= WORDS).then_some(last));
    change_at.map_or(Ok(()), |index| Err(change(words.slices[index])))
}
