//! The discriminant group of a form, and its orthogonal group.

use clap::Args;
use qfgen::embed::DiscriminantGroup;
use qfgen::{GenError, GramMatrix, Prime};

use super::super::lattices::matrices::Matrices;
use super::answer::written;
use crate::args::{AnswerStyle, prime};
use crate::failure::{Result, Status};
use crate::json::Json;
use crate::output::Output;

#[derive(Args)]
pub(crate) struct DiscriminantCommand {
    #[command(flatten)]
    matrices: Matrices,
    /// Add the order and generators of O(L*/L), and for a definite form the order of the image of O(L)
    #[arg(long)]
    group: bool,
    /// Known prime factors of the determinant
    #[arg(long, value_name = "P,Q,...", value_delimiter = ',', value_parser = prime)]
    primes: Vec<Prime>,
    /// How to write the answer
    #[arg(long, value_enum, default_value_t)]
    format: AnswerStyle,
}

impl DiscriminantCommand {
    pub(super) fn run(self, output: &mut Output) -> Result<Status> {
        let Self { matrices, group, primes, format } = self;
        matrices.answer(format == AnswerStyle::Text, output, move |form| {
            report(form, group, &primes, format)
        })
    }
}

fn report(
    form: &GramMatrix,
    with_group: bool,
    primes: &[Prime],
    style: AnswerStyle,
) -> Result<String, GenError> {
    let group = DiscriminantGroup::of(form)?.with_primes(primes);
    let (products, isometries) =
        (group.form(), with_group.then(|| group.orthogonal_generators()).transpose()?);
    let mut fields = vec![
        ("invariants", Json::list(group.invariants(), Json::text)),
        ("generators", Json::rational_vectors(group.generators())),
        ("form", Json::rational_matrix(&products)),
    ];
    if let Some(isometries) = &isometries {
        fields.push(("order", Json::text(group.orthogonal_order()?)));
        if form.signature()?.is_definite() {
            fields.push(("image_order", Json::text(group.image_order()?)));
        }
        fields.push(("isometries", Json::list(isometries, Json::matrix)));
    }
    written(fields, style)
}
