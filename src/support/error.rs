//! The one error type of the crate.

use std::fmt;

use rug::Integer;
use thiserror::Error;

/// Why a call could not be answered.
///
/// Rows, columns and lines are counted from 1, as a person counts them.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum GenError {
    /// The text is not a symbol or matrix in any known notation.
    #[error("syntax error at {position}: {cause}")]
    #[non_exhaustive]
    Syntax {
        /// Where reading stopped.
        position: Position,
        /// What is wrong there.
        cause: String,
    },

    /// The parts of a symbol contradict each other, or one is missing.
    #[error("inconsistent symbol: {cause}")]
    #[non_exhaustive]
    InconsistentSymbol {
        /// The parts that clash.
        cause: String,
    },

    /// No form has a constituent of this rank, sign, type and oddity.
    #[error(
        "the genus is empty: the Jordan condition fails at scale {}: {cause}",
        AbbreviatedPower(prime, *exponent)
    )]
    #[non_exhaustive]
    JordanCondition {
        /// The prime of the constituent.
        prime: Integer,
        /// The exponent of its scale.
        exponent: u32,
        /// The rule that it breaks.
        cause: String,
    },

    /// The signs at a prime do not multiply to the residue symbol of the determinant.
    #[error(
        "the genus is empty: the determinant condition fails at {}: the product of the signs \
         there must be the residue symbol of the determinant's unit part",
        Abbreviated(prime)
    )]
    #[non_exhaustive]
    DeterminantCondition {
        /// The prime.
        prime: Integer,
    },

    /// The signature and the local symbols do not belong to one rational form.
    #[error(
        "the genus is empty: the oddity formula fails: the signature plus the p-excesses is \
         {expected} mod 8, but the oddity at 2 is {oddity}"
    )]
    #[non_exhaustive]
    OddityFormula {
        /// The signature plus the sum of the p-excesses, mod 8.
        expected: u8,
        /// The oddity of the 2-adic symbol.
        oddity: u8,
    },

    /// An abbreviated symbol fits several genera.
    #[error(
        "ambiguous symbol: it could mean {}{}",
        candidates.join(" or "),
        if *truncated { ", among others" } else { "" }
    )]
    #[non_exhaustive]
    Ambiguous {
        /// The one-line symbols of genera that fit.
        candidates: Vec<String>,
        /// Whether more genera fit than are listed.
        truncated: bool,
    },

    /// No even genus of the signature asked for has the negated discriminant form.
    #[error("there is no such complement: {cause}")]
    #[non_exhaustive]
    NoComplement {
        /// The obstruction.
        cause: String,
    },

    /// No even lattice has the signature and the discriminant form asked for.
    #[error("no even lattice has this signature and discriminant form: {cause}")]
    #[non_exhaustive]
    NoLattice {
        /// The condition of Nikulin's that fails.
        cause: String,
    },

    /// A number that must be a prime is not.
    #[error("{} is not prime", Abbreviated(number))]
    #[non_exhaustive]
    NotPrime {
        /// The number.
        number: Integer,
    },

    /// The scale of a constituent is not a power of a prime.
    #[error("the scale {} is not a prime power", Abbreviated(number))]
    #[non_exhaustive]
    NotPrimePower {
        /// The scale.
        number: Integer,
    },

    /// The symbol belongs to a form with fractional entries.
    #[error("the form is not integral: rescale it by {}", Abbreviated(factor))]
    #[non_exhaustive]
    NotIntegral {
        /// A factor that clears the fraction met.
        factor: Integer,
    },

    /// The form has rank 0.
    #[error("the form is empty: its rank must be at least 1")]
    ZeroRank,

    /// A row of a matrix has the wrong length.
    #[error("the matrix is not square: it has {rows} rows, but row {row} has {length} entries")]
    #[non_exhaustive]
    NotSquare {
        /// The number of rows.
        rows: usize,
        /// The row at fault.
        row: usize,
        /// Its length.
        length: usize,
    },

    /// An entry differs from its mirror image.
    #[error(
        "the matrix is not symmetric: row {row}, column {column} differs from row {column}, \
         column {row}"
    )]
    #[non_exhaustive]
    NotSymmetric {
        /// The row of the entry.
        row: usize,
        /// Its column.
        column: usize,
    },

    /// An entry of a matrix is not a whole number.
    #[error(
        "the entry in row {row}, column {column} is not an integer{}",
        if *half { ", but half of one: double the matrix to make it integral" } else { "" }
    )]
    #[non_exhaustive]
    FractionalEntry {
        /// The row of the entry.
        row: usize,
        /// Its column.
        column: usize,
        /// Whether doubling the matrix would make it integral.
        half: bool,
    },

    /// An entry does not fit the machine integer asked for.
    #[error("the entry in row {row}, column {column} does not fit the type asked for")]
    #[non_exhaustive]
    EntryTooLarge {
        /// The row of the entry.
        row: usize,
        /// Its column.
        column: usize,
    },

    /// The form has determinant 0.
    #[error("the form is singular (degenerate): its determinant is 0")]
    Singular,

    /// The call is defined for definite forms only.
    #[error("the signature ({positive}, {negative}) is indefinite, and this needs a definite form")]
    #[non_exhaustive]
    Indefinite {
        /// The number of positive dimensions.
        positive: usize,
        /// The number of negative dimensions.
        negative: usize,
    },

    /// The form is not determined over the p-adic integers by so few digits.
    #[error(
        "precision {given} is too low at {}: this form needs at least {needed}",
        Abbreviated(prime)
    )]
    #[non_exhaustive]
    PrecisionTooLow {
        /// The prime.
        prime: Integer,
        /// The exponent given.
        given: u32,
        /// The least exponent that is accepted.
        needed: u32,
    },

    /// The bounded effort at factoring ran out.
    #[error("could not factor {cofactor}: pass its prime factors if you know them")]
    #[non_exhaustive]
    Unfactored {
        /// The part that was left.
        cofactor: Integer,
    },

    /// An argument is outside the domain of the function.
    #[error("invalid argument: {cause}")]
    #[non_exhaustive]
    InvalidArgument {
        /// What is wrong with it.
        cause: String,
    },

    /// The input is past one of the [`limits`](crate::limits).
    #[error("past the limit: {quantity} may be at most {limit}")]
    #[non_exhaustive]
    Limit {
        /// What is too large.
        quantity: &'static str,
        /// Its largest allowed value.
        limit: u64,
    },

    /// A bounded search ran out, or a result failed its own check and was withheld.
    #[error("gave up on {task}; this is a fault in qfgen, so please report the input")]
    #[non_exhaustive]
    Failed {
        /// The step that failed.
        task: &'static str,
    },
}

impl GenError {
    pub(crate) fn syntax(text: &str, offset: usize, cause: impl Into<String>) -> Self {
        Self::Syntax { position: Position::in_text(text, offset), cause: cause.into() }
    }

    pub(crate) fn inconsistent(cause: impl Into<String>) -> Self {
        Self::InconsistentSymbol { cause: cause.into() }
    }

    pub(crate) fn invalid(cause: impl Into<String>) -> Self {
        Self::InvalidArgument { cause: cause.into() }
    }
}

pub(crate) type Result<T, E = GenError> = std::result::Result<T, E>;

/// A place in a text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Position {
    /// The offset in bytes, from 0.
    pub offset: usize,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// A few characters from there on; empty at the end of a line.
    pub excerpt: String,
}

impl Position {
    fn in_text(text: &str, offset: usize) -> Self {
        let (before, after) = text.split_at_checked(offset).unwrap_or((text, ""));
        let mut lines = before.rsplit('\n');
        let column = lines.next().map_or(0, |line| line.chars().count()) + 1;
        let excerpt = after.chars().take_while(|c| !matches!(c, '\r' | '\n')).take(16).collect();
        Self { offset: before.len(), line: lines.count() + 1, column, excerpt }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.line > 1 {
            write!(f, "line {}, ", self.line)?;
        }
        match self.excerpt.as_str() {
            "" => write!(f, "column {} (the end)", self.column),
            // Escaped, so that control characters in the input cannot reach a terminal.
            excerpt => write!(f, "column {} ({excerpt:?})", self.column),
        }
    }
}

/// A number with its middle left out if it would swamp a message.
pub(crate) struct Abbreviated<'a>(pub(crate) &'a Integer);

impl fmt::Display for Abbreviated<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = self.0.to_string();
        match digits.len() {
            ..=60 => f.write_str(&digits),
            length => write!(f, "{}...{} ({length} digits)", &digits[..20], &digits[length - 20..]),
        }
    }
}

/// A scale, multiplied out as symbols write it unless it is long.
pub(crate) struct AbbreviatedPower<'a>(pub(crate) &'a Integer, pub(crate) u32);

impl fmt::Display for AbbreviatedPower<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.to_u64().and_then(|prime| prime.checked_pow(self.1)) {
            Some(scale) => write!(f, "{scale}"),
            None => write!(f, "{}^{}", Abbreviated(self.0), self.1),
        }
    }
}
