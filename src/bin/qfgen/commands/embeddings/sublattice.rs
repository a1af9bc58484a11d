//! The span of some vectors, with its saturation and its complement.

use std::path::PathBuf;

use clap::Args;
use qfgen::embed::Sublattice;
use qfgen::rug::Integer;
use qfgen::{GenError, GramMatrix, Matrix};

use super::answer::written;
use super::check_one_from_input;
use crate::args::AnswerStyle;
use crate::failure::{Result, Status};
use crate::json::{Field, Json};
use crate::output::Output;
use crate::reading::{Conventions, vectors_in};

#[derive(Args)]
pub(crate) struct SublatticeCommand {
    /// A Gram matrix, a named sum or a polynomial, or a file with one, or -
    file: PathBuf,
    /// Vectors in its coordinates, one a row: written out, or a file, or -
    #[arg(required_unless_present = "roots", allow_hyphen_values = true)]
    vectors: Option<String>,
    /// Take the vectors of norm 1 and 2 of a definite form
    #[arg(long, conflicts_with = "vectors")]
    roots: bool,
    #[command(flatten)]
    conventions: Conventions,
    /// How to write the answer
    #[arg(long, value_enum, default_value_t)]
    format: AnswerStyle,
}

impl SublatticeCommand {
    pub(super) fn run(self, output: &mut Output) -> Result<Status> {
        check_one_from_input(&self.file, self.vectors.as_deref())?;
        let form = self.conventions.matrix_in(Some(&self.file))?;
        let vectors = match &self.vectors {
            Some(text) => Some(Matrix::try_from(vectors_in(text, form.rank(), "VECTORS")?)?),
            None => None,
        };
        output.record(&report(&form, vectors.as_ref(), self.format)?, false)?;
        Ok(Status::Success)
    }
}

fn report(
    form: &GramMatrix,
    vectors: Option<&Matrix>,
    style: AnswerStyle,
) -> Result<String, GenError> {
    let span = vectors.map_or_else(|| Sublattice::of_roots(form), |x| Sublattice::new(form, x))?;
    let (saturation, complement, quotient) =
        (span.saturation()?, span.complement()?, span.quotient()?);
    let is_isotropic =
        span.rank() > 0 && span.gram().to_rows().iter().flatten().all(Integer::is_zero);
    let reduced = is_isotropic.then(|| complement.modulo_radical()).transpose()?;
    let of_vector = |vector| {
        Ok(Sublattice::new(form, &Matrix::from_rows([vector])?.transposed())?.divisibility())
    };
    let several = vectors.filter(|vectors| vectors.size() > 1).map(Matrix::to_columns);
    let each = several
        .map(|x| x.into_iter().map(of_vector).collect::<Result<Vec<_>, GenError>>())
        .transpose()?;
    let mut fields = parts(&span);
    fields.extend([
        ("index", Json::text(quotient.iter().product::<Integer>())),
        ("quotient", Json::list(&quotient, Json::text)),
        ("saturation", Json::Object(parts(&saturation))),
        ("complement", Json::Object(parts(&complement))),
        ("divisibility", Json::text(span.divisibility())),
    ]);
    fields.extend(each.as_ref().map(|each| ("divisibilities", Json::list(each, Json::text))));
    fields.extend(reduced.as_ref().map(|x| ("isotropic_quotient", Json::Object(parts(x)))));
    written(fields, style)
}

fn parts<'a>(sublattice: &'a Sublattice) -> Vec<Field<'a>> {
    vec![("basis", Json::vectors(sublattice.basis())), ("gram", Json::matrix(sublattice.gram()))]
}
