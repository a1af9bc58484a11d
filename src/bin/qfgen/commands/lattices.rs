//! The commands that study one lattice, given by a Gram matrix.

mod close;
pub(super) mod invariants;
pub(super) mod matrices;
mod minimum;
mod rebase;

use clap::{Args, Subcommand};
use qfgen::lattice::{self, Automorphisms, CanonicalGram};
use qfgen::{GramMatrix, Prime, reduce};

use self::close::Close;
use self::invariants::Report;
use self::matrices::Matrices;
use self::minimum::Minimum;
use self::rebase::Rebase;
use crate::args::{AnswerStyle, MatrixStyle, prime};
use crate::failure::{Result, Status};
use crate::json::Json;
use crate::output::Output;
use crate::tasks::{self, titled, written};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Print the order and generators of the automorphism group of a definite form
    Automorphisms(AutomorphismsCommand),
    /// Print an LLL-reduced, a BKZ-reduced or the canonical Gram matrix, and the transformation to it
    Reduce(Reduce),
    /// Print the form on a random other basis, and the transformation to it
    Rebase(Rebase),
    /// Print the minimum, roots, summands and theta series of a definite form
    Invariants(InvariantsCommand),
    /// Print the minimum of a definite form and a vector that has it
    Minimum(Minimum),
    /// Print the vectors of a definite form that are closest to a target
    Close(Close),
}

impl Command {
    pub(crate) fn run(self, output: &mut Output) -> Result<Status> {
        match self {
            Self::Automorphisms(args) => automorphisms(args, output),
            Self::Reduce(args) => reduce(args, output),
            Self::Rebase(args) => args.run(output),
            Self::Invariants(args) => invariants(args, output),
            Self::Minimum(args) => args.run(output),
            Self::Close(args) => args.run(output),
        }
    }
}

#[derive(Args)]
pub(crate) struct AutomorphismsCommand {
    #[command(flatten)]
    matrices: Matrices,
    /// How to write matrices
    #[arg(long, value_enum, default_value_t)]
    format: MatrixStyle,
}

#[derive(Args)]
pub(crate) struct Reduce {
    #[command(flatten)]
    matrices: Matrices,
    /// Give the one Gram matrix that stands for the class of a definite form
    #[arg(long)]
    canonical: bool,
    /// Reduce a definite form by BKZ, with blocks of this many vectors
    #[arg(long, value_name = "B", conflicts_with = "canonical", value_parser = clap::value_parser!(u32).range(2..))]
    block_size: Option<u32>,
    /// How to write matrices
    #[arg(long, value_enum, default_value_t)]
    format: MatrixStyle,
}

#[derive(Args)]
pub(crate) struct InvariantsCommand {
    #[command(flatten)]
    matrices: Matrices,
    /// Count the vectors of norm 0 to N - 1 [default: 10, but past rank 12 only up to the minimum]
    #[arg(long, value_name = "N")]
    terms: Option<usize>,
    /// Known prime factors of the determinant
    #[arg(long, value_name = "P,Q,...", value_delimiter = ',', value_parser = prime)]
    primes: Vec<Prime>,
    /// How to write the answer
    #[arg(long, value_enum, default_value_t)]
    format: AnswerStyle,
}

fn automorphisms(
    AutomorphismsCommand { matrices, format }: AutomorphismsCommand,
    output: &mut Output,
) -> Result<Status> {
    matrices.answer(format != MatrixStyle::Json, output, move |form| {
        let Automorphisms { order, generators, .. } = lattice::automorphisms(form)?;
        if format == MatrixStyle::Json {
            let maps = Json::list(&generators, Json::matrix);
            return Json::Object(vec![("order", Json::text(order)), ("generators", maps)])
                .to_line();
        }
        let generators: Vec<_> = generators.iter().map(|map| written(map, format)).collect();
        Ok(titled(format, &format!("order {order}"), &generators.join("\n\n")))
    })
}

fn reduce(args: Reduce, output: &mut Output) -> Result<Status> {
    let Reduce { matrices, canonical, block_size, format } = args;
    matrices.answer(format != MatrixStyle::Json, output, move |input: &GramMatrix| {
        let (form, transform) = if canonical {
            let CanonicalGram { form, transform, .. } = lattice::canonical_gram(input)?;
            (form, transform)
        } else if let Some(block_size) = block_size {
            reduce::bkz_with_transform(input, block_size as usize)?
        } else {
            reduce::lll_with_transform(input)?
        };
        tasks::transformed(&form, &transform, format)
    })
}

fn invariants(args: InvariantsCommand, output: &mut Output) -> Result<Status> {
    let InvariantsCommand { matrices, terms, primes, format } = args;
    matrices.answer(format == AnswerStyle::Text, output, move |form| {
        let report = Report::of(form, terms, &primes)?;
        if format == AnswerStyle::Json {
            Json::Object(report.fields()).to_line()
        } else {
            report.text()
        }
    })
}
