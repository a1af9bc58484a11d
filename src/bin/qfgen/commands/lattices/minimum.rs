//! The minimum of one form, or whether it reaches a norm.

use clap::Args;
use qfgen::lattice::{self, ShortVector};
use qfgen::rug::Integer;
use qfgen::{GenError, GramMatrix};

use super::matrices::Matrices;
use crate::args::{AnswerStyle, integer};
use crate::batch::Answer;
use crate::failure::{Result, Status};
use crate::json::Json;
use crate::output::{Output, text};

#[derive(Args)]
pub(crate) struct Minimum {
    #[command(flatten)]
    matrices: Matrices,
    /// Only decide whether the minimum is at least this. If not, print a shorter vector and exit with 1
    #[arg(long, value_name = "M", value_parser = integer)]
    at_least: Option<Integer>,
    /// How to write the answer
    #[arg(long, value_enum, default_value_t)]
    format: AnswerStyle,
}

impl Minimum {
    pub(super) fn run(self, output: &mut Output) -> Result<Status> {
        let Self { matrices, at_least, format } = self;
        let answer = move |form: &GramMatrix, _| match &at_least {
            Some(norm) => decision(form, norm, format),
            None => minimum(form, format).map(Answer::from),
        };
        matrices.answer_with_status(format == AnswerStyle::Text, output, answer)
    }
}

fn minimum(form: &GramMatrix, format: AnswerStyle) -> Result<String, GenError> {
    let ShortVector { norm, coordinates, .. } = lattice::shortest_vector(form)?;
    let vector = Json::list(&coordinates, Json::Integer);
    match format {
        AnswerStyle::Json => {
            Json::Object(vec![("minimum", Json::text(norm)), ("vector", vector)]).to_line()
        }
        AnswerStyle::Text => {
            Ok(format!("minimum  {norm}\nvector   {}", text::of_vector(&coordinates)?))
        }
    }
}

fn decision(form: &GramMatrix, least: &Integer, format: AnswerStyle) -> Result<Answer, GenError> {
    let shorter = lattice::vector_below(form, least)?;
    let text = match (&shorter, format) {
        (None, AnswerStyle::Text) => format!("the minimum is at least {least}"),
        (Some(ShortVector { norm, coordinates, .. }), AnswerStyle::Text) => {
            let vector = text::of_vector(coordinates)?;
            format!("the minimum is less than {least}\nnorm    {norm}\nvector  {vector}")
        }
        (shorter, AnswerStyle::Json) => {
            let shorter = shorter.as_ref();
            Json::Object(vec![
                ("at_least", Json::Boolean(shorter.is_none())),
                ("norm", shorter.map_or(Json::Null, |x| Json::text(&x.norm))),
                (
                    "vector",
                    shorter.map_or(Json::Null, |x| Json::list(&x.coordinates, Json::Integer)),
                ),
            ])
            .to_line()?
        }
    };
    Ok(Answer {
        text,
        status: if shorter.is_none() { Status::Success } else { Status::NotInGenus },
    })
}
