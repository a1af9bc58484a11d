//! A vector, or the proof that there is none.

use std::fmt;

use rug::Integer;

use crate::arith::Prime;
use crate::error::Abbreviated;

/// The answer to an equation Q(x) = t. Either one is certain.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Solution<T = Integer> {
    /// The coordinates of such an x, which are not all 0.
    Found(Vec<T>),
    /// There is none.
    Impossible(Obstruction),
}

impl<T> Solution<T> {
    /// The vector, if there is one.
    ///
    /// ```
    /// use qfgen::witness::solve;
    ///
    /// let form = "x^2 + y^2".parse()?;
    /// assert_eq!(solve(&form, 13, &[])?.vector().map(|x| form.evaluate(x)), Some(Ok(13.into())));
    /// assert_eq!(solve(&form, 14, &[])?.vector(), None);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn vector(&self) -> Option<&[T]> {
        if let Self::Found(vector) = self { Some(vector) } else { None }
    }

    pub(super) fn map<U>(self, change: impl FnOnce(Vec<T>) -> Vec<U>) -> Solution<U> {
        match self {
            Self::Found(vector) => Solution::Found(change(vector)),
            Self::Impossible(obstruction) => Solution::Impossible(obstruction),
        }
    }
}

/// Why an equation has no solution of the kind that was asked for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Obstruction {
    /// The form is definite, and takes no value of this sign.
    Sign,
    /// There is none in the p-adic numbers or integers.
    Prime(Prime),
    /// There is one at every prime, but in no ternary form of this spinor genus.
    SpinorException,
    /// All of finitely many candidates were tried.
    FinishedSearch,
}

impl fmt::Display for Obstruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sign => f.write_str("the form is definite, and takes no value of this sign"),
            Self::Prime(prime) => {
                write!(f, "there is no solution at the prime {}", Abbreviated(prime.value()))
            }
            Self::SpinorException => f.write_str(
                "a spinor exception: the genus takes this value, but no form of this spinor genus",
            ),
            Self::FinishedSearch => f.write_str("a finished search found no solution"),
        }
    }
}
