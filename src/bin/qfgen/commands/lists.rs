//! The commands that list genera, classes and neighbours.

mod classes;
mod genera;
mod resume;

use clap::{Args, Subcommand};
use qfgen::classes::NeighbourMatrix;
use qfgen::{GenError, Genus, Prime, limits};

use crate::args::{AnswerStyle, Symbols, prime};
use crate::failure::{Failure, Result, Status};
use crate::json::Json;
use crate::output::{Output, text};
use crate::tasks::OneAnswerTask;
use crate::{batch, ordered};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// List the genera of some signatures and determinants
    Genera(genera::GeneraCommand),
    /// List the classes of a genus
    Classes(classes::ClassesCommand),
    /// Count the neighbours of each class of a definite genus in each other
    Neighbours(Neighbours),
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
    pool.build_global().map_err(|error| Failure::Message(format!("cannot start a thread: {error}")))
}

#[derive(Args)]
pub(crate) struct Neighbours {
    #[command(flatten)]
    symbols: Symbols,
    /// A prime that does not divide the determinant
    #[arg(long, value_name = "P", value_parser = prime)]
    prime: Prime,
    /// How to write the answer
    #[arg(long, value_enum, default_value_t)]
    format: AnswerStyle,
}

impl Neighbours {
    fn run(self, output: &mut Output) -> Result<Status> {
        let Self { symbols, prime, format } = self;
        let answer = move |genus: &Genus| {
            let counts = genus.neighbour_matrix(&prime)?;
            if format == AnswerStyle::Json { json(genus, &counts) } else { table(&counts) }
                .map(Into::into)
        };
        batch::run(&symbols, OneAnswerTask { answer, is_tall: format == AnswerStyle::Text }, output)
    }
}

fn json(
    genus: &Genus,
    NeighbourMatrix { classes, matrix, .. }: &NeighbourMatrix,
) -> Result<String, GenError> {
    Json::Object(vec![
        ("classes", Json::list(classes, |class| Json::form(&class.form))),
        ("matrix", Json::list(matrix, |row| Json::counts(row))),
        ("automorphisms", Json::list(classes, |class| Json::text(&class.automorphisms))),
        ("symbol", Json::text(genus)),
    ])
    .to_line()
}

fn table(NeighbourMatrix { classes, matrix, .. }: &NeighbourMatrix) -> Result<String, GenError> {
    let width = matrix.iter().flatten().max().map_or(1, |count| count.to_string().len());
    let titles = classes.iter().zip(1..).map(|(class, number)| {
        Ok(format!("# class {number}: |Aut| = {}, {}", class.automorphisms, class.form))
    });
    let rows = matrix.iter().map(|row| {
        let cells: Vec<_> = row.iter().map(|count| format!("{count:width$}")).collect();
        Ok(format!("[{}]", cells.join(" ")))
    });
    text::joined(titles.chain(rows), "\n")
}
