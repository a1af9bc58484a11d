//! `qfgen embed`.

use clap::Args;
use qfgen::witness::{self, Embedding};

use super::{TwoForms, status};
use crate::args::MatrixStyle;
use crate::failure::{Result, Status, tell};
use crate::json::Json;
use crate::output::Output;
use crate::tasks::{titled, written};

#[derive(Args)]
#[command(
    after_help = "The embedding E has E^T G2 E = G1. There is one for each genus of complements."
)]
pub(crate) struct Embed {
    #[command(flatten)]
    forms: TwoForms,
    /// How to write matrices
    #[arg(long, value_enum, default_value_t)]
    format: MatrixStyle,
}

impl Embed {
    pub(super) fn run(&self, output: &mut Output) -> Result<Status> {
        let [form, ambient] = self.forms.read()?;
        let found = witness::embeddings(&form, &ambient, &self.forms.primes)?;
        if found.is_empty() {
            tell("the first form has no primitive embedding into the second");
        }
        for (index, embedding) in found.iter().enumerate() {
            output
                .record(&self.written(embedding)?, index > 0 && self.format != MatrixStyle::Json)?;
        }
        Ok(status(!found.is_empty()))
    }

    fn written(&self, embedding: &Embedding) -> Result<String> {
        let Embedding { matrix, complement_basis, complement_gram, .. } = embedding;
        if self.format == MatrixStyle::Json {
            let complement = vec![
                ("basis", Json::vectors(complement_basis)),
                ("gram", Json::matrix(complement_gram)),
            ];
            let fields =
                vec![("embedding", Json::matrix(matrix)), ("complement", Json::Object(complement))];
            return Ok(Json::Object(fields).to_line()?);
        }
        let parts = [
            ("embedding", matrix),
            ("basis of the complement", &complement_basis.transposed()),
            ("complement", complement_gram),
        ];
        let filled = parts.iter().filter(|(_, matrix)| matrix.shape().0 > 0);
        let texts =
            filled.map(|(title, matrix)| titled(self.format, title, &written(matrix, self.format)));
        Ok(Vec::from_iter(texts).join("\n\n"))
    }
}
