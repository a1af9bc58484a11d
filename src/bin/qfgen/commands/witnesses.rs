//! The commands that hand over a vector or a matrix, or the reason why there is none.

mod embed;
mod isometric;
mod solve;

use std::path::PathBuf;

use clap::{Args, Subcommand};
use qfgen::{GramMatrix, Prime};

use self::embed::Embed;
use self::isometric::Isometric;
use self::solve::Solve;
use crate::args::prime;
use crate::failure::{Failure, Result, Status};
use crate::input::is_standard_input;
use crate::output::Output;
use crate::reading::Conventions;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Find a vector x with Q(x) = N, or say why there is none
    Solve(Solve),
    /// Say whether two forms are isometric, and print the isometry
    Isometric(Isometric),
    /// Print primitive embeddings of one form into another, with their complements
    Embed(Embed),
}

impl Command {
    pub(crate) fn run(self, output: &mut Output) -> Result<Status> {
        match self {
            Self::Solve(args) => args.run(output),
            Self::Isometric(args) => args.run(output),
            Self::Embed(args) => args.run(output),
        }
    }
}

#[derive(Args)]
struct TwoForms {
    /// A Gram matrix G1 in any format, or - for standard input
    file1: PathBuf,
    /// A Gram matrix G2
    file2: PathBuf,
    #[command(flatten)]
    conventions: Conventions,
    /// Known prime factors of the determinants
    #[arg(long, value_name = "P,Q,...", value_delimiter = ',', value_parser = prime)]
    primes: Vec<Prime>,
}

impl TwoForms {
    fn read(&self) -> Result<[GramMatrix; 2]> {
        let files = [Some(&*self.file1), Some(&*self.file2)];
        if files.into_iter().all(is_standard_input) {
            return Err(Failure::Message(
                "the matrices cannot both come from standard input".into(),
            ));
        }
        let texts =
            [self.conventions.matrix_text(files[0])?, self.conventions.matrix_text(files[1])?];
        let conventions = self.conventions.of_pair([&texts[0], &texts[1]]);
        let [first, second] = [0, 1].map(|index| conventions[index].matrix(&texts[index]));
        Ok([first?, second?])
    }
}

fn status(exists: bool) -> Status {
    if exists { Status::Success } else { Status::NotInGenus }
}
