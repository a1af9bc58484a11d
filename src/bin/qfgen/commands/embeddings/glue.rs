//! Overlattices from glue vectors, all of them, or a unimodular one of two forms.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use qfgen::embed::{self, DiscriminantGroup, GluedLattice, Overlattice};
use qfgen::{GenError, Prime};

use super::answer::written;
use super::check_one_from_input;
use crate::args::{AnswerStyle, prime};
use crate::failure::{Result, Status, tell};
use crate::json::{Field, Json};
use crate::output::Output;
use crate::reading::{Conventions, vectors_in};

#[derive(Args)]
#[command(group(ArgGroup::new("glue").required(true).args(["vectors", "all", "with"])))]
pub(crate) struct GlueCommand {
    /// A Gram matrix, a named sum or a polynomial, or a file with one, or -
    file: PathBuf,
    /// Rational vectors in its coordinates, one a row: written out, or a file, or -
    #[arg(allow_hyphen_values = true)]
    vectors: Option<String>,
    /// List the overlattices of a definite form up to its automorphisms: the even ones if it is even
    #[arg(long)]
    all: bool,
    /// Keep those that have no more roots than the form
    #[arg(long, conflicts_with_all = ["vectors", "with"])]
    no_new_roots: bool,
    /// Find a unimodular lattice in which this form and the first are each other's complements
    #[arg(long, value_name = "FILE2")]
    with: Option<PathBuf>,
    /// Known prime factors of the determinant
    #[arg(long, value_name = "P,Q,...", value_delimiter = ',', value_parser = prime)]
    primes: Vec<Prime>,
    #[command(flatten)]
    conventions: Conventions,
    /// How to write the answer
    #[arg(long, value_enum, default_value_t)]
    format: AnswerStyle,
}

impl GlueCommand {
    pub(super) fn run(self, output: &mut Output) -> Result<Status> {
        if let Some(other) = &self.with {
            return self.unimodular(other, output);
        }
        check_one_from_input(&self.file, self.vectors.as_deref())?;
        let form = self.conventions.matrix_in(Some(&self.file))?;
        if let Some(text) = &self.vectors {
            let larger = embed::overlattice(&form, &vectors_in(text, form.rank(), "VECTORS")?)?;
            return output
                .record(&written(parts(&larger), self.format)?, false)
                .map(|()| Status::Success);
        }
        let group = DiscriminantGroup::of(&form)?.with_primes(&self.primes);
        let list = if self.no_new_roots {
            group.overlattices_without_new_roots()
        } else {
            group.overlattices()
        };
        for larger in &list? {
            let line = match self.format {
                AnswerStyle::Json => Json::Object(parts(larger)).to_line()?,
                AnswerStyle::Text => {
                    format!("{}\t{}\t{}", larger.index, larger.gram, larger.basis.transposed())
                }
            };
            output.record(&line, false)?;
        }
        Ok(Status::Success)
    }

    fn unimodular(&self, other: &Path, output: &mut Output) -> Result<Status> {
        check_one_from_input(&self.file, other.to_str())?;
        let texts = [
            self.conventions.matrix_text(Some(&self.file))?,
            self.conventions.matrix_text(Some(other))?,
        ];
        let conventions = self.conventions.of_pair([&texts[0], &texts[1]]);
        let [first, second] = [0, 1].map(|index| conventions[index].matrix(&texts[index]));
        let GluedLattice { gram, first, second, .. } =
            match embed::glue_with_primes(&first?, &second?, &self.primes) {
                Err(GenError::NoComplement { cause, .. }) => {
                    tell(format_args!(
                        "no unimodular lattice has the two as each other's complements: {cause}"
                    ));
                    return Ok(Status::NotInGenus);
                }
                outcome => outcome?,
            };
        let fields = vec![
            ("gram", Json::form(&gram)),
            ("first", Json::vectors(&first)),
            ("second", Json::vectors(&second)),
        ];
        output.record(&written(fields, self.format)?, false).map(|()| Status::Success)
    }
}

fn parts(Overlattice { gram, basis, index, .. }: &Overlattice) -> Vec<Field<'_>> {
    vec![
        ("gram", Json::form(gram)),
        ("basis", Json::rational_vectors(basis)),
        ("index", Json::text(index)),
    ]
}
