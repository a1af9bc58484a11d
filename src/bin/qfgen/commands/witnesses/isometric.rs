//! `qfgen isometric`.

use clap::Args;
use qfgen::classes::{Isometry, decide_isometry_with_primes};
use qfgen::witness::{self, RationalIsometry};
use qfgen::{GenError, GramMatrix};

use super::{TwoForms, status};
use crate::args::MatrixStyle;
use crate::failure::{Failure, Result, Status, tell};
use crate::json::Json;
use crate::output::Output;
use crate::tasks::{titled, written};

#[derive(Args)]
#[command(after_help = "The transform U has U^T G1 U = G2.")]
pub(crate) struct Isometric {
    #[command(flatten)]
    forms: TwoForms,
    /// Decide equivalence over the rationals
    #[arg(long)]
    rational: bool,
    /// How to write matrices
    #[arg(long, value_enum, default_value_t)]
    format: MatrixStyle,
}

impl Isometric {
    pub(super) fn run(&self, output: &mut Output) -> Result<Status> {
        if self.rational && !matches!(self.format, MatrixStyle::Text | MatrixStyle::Json) {
            return Err(Failure::Message("--rational writes fractions as text or json".into()));
        }
        let [first, second] = self.forms.read()?;
        let (exists, text) = match self.rational {
            true => self.over_rationals(&first, &second)?,
            false => self.over_integers(&first, &second)?,
        };
        output.record(&text, false).map(|()| status(exists))
    }

    fn over_integers(&self, first: &GramMatrix, second: &GramMatrix) -> Result<(bool, String)> {
        let primes = &self.forms.primes;
        let transform = match decide_isometry_with_primes(first, second, primes)? {
            Isometry::Found(transform) => Some(transform),
            Isometry::Impossible => None,
            Isometry::Exists => match witness::isometry(first, second, primes) {
                Err(error @ GenError::Limit { .. }) => return self.verdict_alone(&error),
                found => found?,
            },
        };
        let text = match (&transform, self.format) {
            (map, MatrixStyle::Json) => {
                let fields =
                    [Json::Boolean(map.is_some()), map.as_ref().map_or(Json::Null, Json::matrix)];
                Json::Object(["isometric", "transform"].into_iter().zip(fields).collect())
                    .to_line()?
            }
            (Some(map), style) => titled(style, "isometric", &written(map, style)),
            (None, _) => "not isometric".into(),
        };
        Ok((transform.is_some(), text))
    }

    fn over_rationals(&self, first: &GramMatrix, second: &GramMatrix) -> Result<(bool, String)> {
        let primes = &self.forms.primes;
        let answer = match witness::rational_isometry(first, second, primes) {
            Err(error @ GenError::Limit { .. })
                if witness::rational_difference(first, second, primes) == Ok(None) =>
            {
                return self.verdict_alone(&error);
            }
            answer => answer?,
        };
        let exists = matches!(answer, RationalIsometry::Found(_));
        let mut fields = vec![("isometric", Json::Boolean(exists))];
        let text = match &answer {
            RationalIsometry::Found(map) => {
                fields.push(("transform", Json::rational_matrix(map)));
                titled(MatrixStyle::Text, "isometric over Q", &map.to_string())
            }
            RationalIsometry::Impossible(invariant) => {
                let reason = format!("the forms differ in {invariant}");
                fields.extend([("transform", Json::Null), ("reason", Json::text(&reason))]);
                format!("not isometric over Q: {reason}")
            }
        };
        Ok((
            exists,
            if self.format == MatrixStyle::Json { Json::Object(fields).to_line()? } else { text },
        ))
    }

    /// For forms that are isometric, though the search for the matrix has passed a limit.
    fn verdict_alone(&self, error: &GenError) -> Result<(bool, String)> {
        tell(format_args!("note: no matrix was found: {error}"));
        let fields = vec![("isometric", Json::Boolean(true)), ("transform", Json::Null)];
        let is_json = self.format == MatrixStyle::Json;
        Ok((true, if is_json { Json::Object(fields).to_line()? } else { "isometric".into() }))
    }
}
