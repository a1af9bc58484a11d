//! `qfgen solve`.

use std::fmt::Display;
use std::path::PathBuf;

use clap::Args;
use qfgen::rug::Rational;
use qfgen::witness::{self, Obstruction, Solution};
use qfgen::{Prime, RationalMatrix};

use super::status;
use crate::args::{AnswerStyle, integer, prime};
use crate::failure::{Failure, Result, Status};
use crate::json::Json;
use crate::output::Output;
use crate::reading::Conventions;

#[derive(Args)]
pub(crate) struct Solve {
    /// A Gram matrix, a named sum or a polynomial, a file with one, or - for standard input
    file: PathBuf,
    /// The value of x^T G x, or of the polynomial if one is given. It may be written as 10^60+3
    #[arg(value_name = "N", allow_hyphen_values = true, value_parser = number)]
    value: Rational,
    /// Ask for integers without a common factor
    #[arg(long, conflicts_with = "rational")]
    primitive: bool,
    /// Allow fractions
    #[arg(long)]
    rational: bool,
    #[command(flatten)]
    conventions: Conventions,
    /// Known prime factors of N and of the determinant
    #[arg(long, value_name = "P,Q,...", value_delimiter = ',', value_parser = prime)]
    primes: Vec<Prime>,
    /// How to write the answer
    #[arg(long, value_enum, default_value_t)]
    format: AnswerStyle,
}

/// An integer, a fraction, or arithmetic on them.
fn number(text: &str) -> Result<Rational, String> {
    const EXPECTED: &str = "expected a number such as -7, 10^60+3 or 2/3";
    let depth = text.bytes().try_fold(0_usize, |depth, byte| match byte {
        b'(' => Some(depth + 1),
        b')' => depth.checked_sub(1),
        _ => (byte.is_ascii_digit() || b"+-*/^ ".contains(&byte)).then_some(depth),
    });
    if let Ok(number) = integer(text) {
        return Ok(number.into());
    } else if depth != Some(0) {
        return Err(EXPECTED.into());
    }
    // PARI's notation settles that ^ is a power and / is exact.
    match RationalMatrix::parse_vectors(&format!("Mat({text})"), 1) {
        Ok(matrix) if matrix.shape() == (1, 1) => matrix.get(0, 0).ok_or_else(|| EXPECTED.into()),
        Err(error @ qfgen::GenError::Limit { .. }) => Err(error.to_string()),
        _ => Err(EXPECTED.into()),
    }
}

impl Solve {
    pub(super) fn run(&self, output: &mut Output) -> Result<Status> {
        if !self.rational && !self.value.is_integer() {
            return Err(Failure::Message("N is a fraction, which needs --rational".into()));
        }
        let text = self.conventions.matrix_text(Some(&self.file))?;
        let (form, factor) = self.conventions.form_with_values(&text)?;
        let value = self.value.clone() * factor;
        if self.rational {
            let solution = witness::solve_rationally(&form, value, &self.primes)?;
            return self.write(&solution, Json::text, output);
        }
        let solve = if self.primitive { witness::solve_primitively } else { witness::solve };
        self.write(&solve(&form, value.into_numer_denom().0, &self.primes)?, Json::Integer, output)
    }

    fn write<'a, T: Display + Sync>(
        &self,
        solution: &'a Solution<T>,
        entry: fn(&'a T) -> Json<'a>,
        output: &mut Output,
    ) -> Result<Status> {
        let is_solvable = solution.vector().is_some();
        let mut fields = vec![("solvable", Json::Boolean(is_solvable))];
        let text = match (solution, self.format) {
            (Solution::Found(x), AnswerStyle::Text) => {
                format!("[{}]", Vec::from_iter(x.iter().map(T::to_string)).join(", "))
            }
            (Solution::Impossible(obstruction), AnswerStyle::Text) => {
                format!("not solvable: {obstruction}")
            }
            (Solution::Found(x), AnswerStyle::Json) => {
                fields.push(("vector", Json::list(x, entry)));
                Json::Object(fields).to_line()?
            }
            (Solution::Impossible(obstruction), AnswerStyle::Json) => {
                fields.extend([("vector", Json::Null), ("reason", Json::text(obstruction))]);
                if let Obstruction::Prime(prime) = obstruction {
                    fields.push(("prime", Json::text(prime)));
                }
                Json::Object(fields).to_line()?
            }
        };
        output.record(&text, false).map(|()| status(is_solvable))
    }
}
