//! The commands that list genera, classes and neighbours.

mod classes;
mod genera;
mod neighbours;
mod resume;

use clap::Subcommand;
use qfgen::limits;

use crate::args::Symbols;
use crate::failure::{Failure, Result, Status};
use crate::output::Output;
use crate::{batch, ordered};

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

/// The library works on rayon's pool, which `--jobs` must bound too.
fn share_threads(symbols: &Symbols) -> Result<()> {
    limits::check_memory(batch::threads(symbols.jobs) as u64 * ordered::STACK_BYTES)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(symbols.jobs.map_or(0, usize::from));
    // With one symbol this thread does the work, and need not wait for another to wake.
    let pool = if symbols.symbol.is_some() { pool.use_current_thread() } else { pool };
    pool.build_global().map_err(|error| Failure::Message(format!("cannot start a thread: {error}")))
}
