//! The lattice points near a target.

use std::path::PathBuf;

use clap::Args;
use qfgen::lattice::{self, CloseVector};
use qfgen::rug::Rational;
use qfgen::{GenError, GramMatrix};

use crate::args::{AnswerStyle, fraction};
use crate::failure::{Failure, Result, Status};
use crate::input::is_standard_input;
use crate::json::Json;
use crate::output::{Output, text};
use crate::reading::{Conventions, vectors_in};
use crate::threads;

#[derive(Args)]
pub(crate) struct Close {
    /// A Gram matrix, a named sum or a polynomial; or a file with one, or - for standard input
    file: PathBuf,
    /// A point t with rational coordinates on the basis of the form, such as '(2/3, 1/3)'; or a file
    /// with one
    #[arg(allow_hyphen_values = true)]
    target: String,
    /// List all x with Q(x - t) at most N, and not only the closest
    #[arg(long, value_name = "N", value_parser = fraction)]
    norm: Option<Rational>,
    /// The number of threads [default: all cores]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    #[command(flatten)]
    conventions: Conventions,
    /// How to write the answer
    #[arg(long, value_enum, default_value_t)]
    format: AnswerStyle,
}

impl Close {
    pub(super) fn run(self, output: &mut Output) -> Result<Status> {
        if is_standard_input(Some(&self.file)) && self.target == "-" {
            return Err(Failure::Message("FILE and TARGET cannot both be standard input".into()));
        }
        let form = self.conventions.matrix_in(Some(&self.file))?;
        let [target] =
            <[_; 1]>::try_from(vectors_in(&self.target, form.rank(), "TARGET")?.to_columns())
                .map_err(|all| format!("TARGET must be one vector, and has {}", all.len()))?;
        threads::share(self.jobs)?;
        output.record(&self.report(&form, &target)?, false).map(|()| Status::Success)
    }

    fn report(&self, form: &GramMatrix, target: &[Rational]) -> Result<String, GenError> {
        let points = match &self.norm {
            Some(norm) => lattice::close_vectors(form, target, norm)?,
            None => lattice::closest_vectors(form, target)?,
        };
        let distance = match points.first() {
            Some(point) => Ok(point.distance.clone()),
            None => match lattice::closest_vectors(form, target) {
                // That none is within the norm has been shown, however far the closest may be.
                Err(error @ GenError::Limit { .. }) => Err(error),
                closest => Ok(closest?.swap_remove(0).distance),
            },
        };
        if self.format == AnswerStyle::Json {
            let mut fields =
                Json::or_error(["distance", "distance_error"], distance.as_ref().map(Json::text));
            fields.push((
                "vectors",
                Json::list(&points, |x| Json::list(&x.coordinates, Json::Integer)),
            ));
            if self.norm.is_some() {
                fields.push(("distances", Json::list(&points, |x| Json::text(&x.distance))));
            }
            return Json::Object(fields).to_line();
        }
        let distance =
            distance.map_or_else(|error| format!("not computed ({error})"), |x| x.to_string());
        let line = |CloseVector { distance, coordinates, .. }: &CloseVector| {
            let vector = text::of_vector(coordinates)?;
            Ok(if self.norm.is_some() { format!("{vector} at {distance}") } else { vector })
        };
        let head = format!("distance  {distance}\nvectors   {}", points.len());
        text::joined([Ok(head)].into_iter().chain(points.iter().map(line)), "\n")
    }
}
