//! Another basis of one form.

use clap::{ArgGroup, Args};
use qfgen::rug::Rational;

use super::matrices::Matrices;
use crate::args::{MatrixStyle, fraction};
use crate::failure::{Result, Status};
use crate::output::Output;
use crate::seed::Seed;
use crate::tasks;

#[derive(Args)]
#[command(group(ArgGroup::new("method").required(true)))]
pub(crate) struct Rebase {
    #[command(flatten)]
    matrices: Matrices,
    /// Give the transformation entries of about this many bits
    #[arg(long, value_name = "B", group = "method")]
    bits: Option<u64>,
    /// For a definite form, draw the basis from the discrete Gaussian of this width, which hides the
    /// given one
    #[arg(long, value_name = "S", group = "method", value_parser = fraction)]
    width: Option<Rational>,
    #[command(flatten)]
    seed: Seed,
    /// How to write matrices
    #[arg(long, value_enum, default_value_t)]
    format: MatrixStyle,
}

impl Rebase {
    pub(super) fn run(self, output: &mut Output) -> Result<Status> {
        let Self { matrices, bits, width, seed, format } = self;
        let streams = seed.streams();
        matrices.answer_numbered(format != MatrixStyle::Json, output, move |given, item| {
            let rng = &mut streams.of_item(item);
            let (form, transform) = match &width {
                Some(width) => given.rebase_gaussian(width, rng)?,
                None => given.rebase(bits.unwrap_or(0), rng)?,
            };
            tasks::transformed(&form, &transform, format)
        })
    }
}
