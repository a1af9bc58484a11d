//! The commands that list genera, classes and neighbours.

mod classes;
mod genera;
mod neighbours;
mod resume;

use clap::Subcommand;

use crate::args::Symbols;
use crate::failure::{Result, Status};
use crate::output::Output;
use crate::threads;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// List the genera of some signatures and determinants
    Genera(genera::GeneraCommand),
    /// List the classes of a genus
    Classes(classes::ClassesCommand),
    /// Count the neighbours of each class of a definite genus in each other
    Neighbours(neighbours::NeighboursCommand),
}

impl Command {
    pub(crate) fn run(self, output: &mut Output) -> Result<Status> {
        match self {
            Self::Genera(args) => args.run(output),
            Self::Classes(args) => share_threads(&args.symbols).and_then(|()| args.run(output)),
            Self::Neighbours(args) => share_threads(&args.symbols).and_then(|()| args.run(output)),
        }
    }
}

fn share_threads(symbols: &Symbols) -> Result<()> {
    match symbols.symbol {
        Some(_) => threads::share_with_this(symbols.jobs),
        None => threads::share(symbols.jobs),
    }
}
