//! The commands, in groups. Each group has its arguments and its work in one file.

mod embeddings;
mod forms;
mod lattices;
mod lists;
mod membership;
mod reports;
mod witnesses;

use clap::{Parser, Subcommand};

use crate::failure::{Result, Status};
use crate::output::Output;

/// From the symbol of a genus of integral quadratic forms to a Gram matrix.
#[derive(Parser)]
#[command(
    version,
    after_help = "Example: qfgen sample 'II_(3, 19) 2^7_1 4^1_7 3^-2' --seed 1\n\n\
                  Exit status: 0 for success, 1 for \"not in the genus\", \"not isometric\", \
                  \"no embedding\", \"not solvable\" or a minimum below --at-least, 2 for bad input."
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Forms(forms::Command),
    #[command(flatten)]
    Reports(reports::Command),
    #[command(flatten)]
    Membership(membership::Command),
    #[command(flatten)]
    Lists(lists::Command),
    #[command(flatten)]
    Lattices(lattices::Command),
    #[command(flatten)]
    Embeddings(embeddings::Command),
    #[command(flatten)]
    Witnesses(witnesses::Command),
}

impl Cli {
    pub(crate) fn run(self, output: &mut Output) -> Result<Status> {
        match self.command {
            Command::Forms(command) => command.run(output),
            Command::Reports(command) => command.run(output),
            Command::Membership(command) => command.run(output),
            Command::Lists(command) => command.run(output),
            Command::Lattices(command) => command.run(output),
            Command::Embeddings(command) => command.run(output),
            Command::Witnesses(command) => command.run(output),
        }
    }
}
