//! The commands for sublattices, overlattices and primitive embeddings: on genera, and in coordinates.

mod answer;
mod discriminant;
mod glue;
mod sublattice;

use std::path::Path;

use clap::{Args, Subcommand};
use qfgen::rug::Integer;
use qfgen::{GenError, Genus};

use self::discriminant::DiscriminantCommand;
use self::glue::GlueCommand;
use self::sublattice::SublatticeCommand;
use crate::args::{SymbolStyle, Symbols};
use crate::batch;
use crate::failure::{Failure, Result, Status, tell};
use crate::json::Json;
use crate::output::Output;
use crate::reading::{Conventions, genus_text};
use crate::tasks::{self, OneAnswerTask};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// List the genera of the overlattices of a genus, with their indices: the even ones if it is even
    Overlattices(Overlattices),
    /// List the genera of the complements of primitive embeddings of one genus into another
    Complements(Complements),
    /// Print the span of some vectors, its saturation and its orthogonal complement
    Sublattice(SublatticeCommand),
    /// Print the discriminant group L*/L of a form, with generators and their products
    Discriminant(DiscriminantCommand),
    /// Print the overlattice that glue vectors give, all overlattices, or a gluing of two forms
    Glue(GlueCommand),
}

impl Command {
    pub(crate) fn run(self, output: &mut Output) -> Result<Status> {
        match self {
            Self::Overlattices(args) => overlattices(&args, output),
            Self::Complements(args) => complements(&args, output),
            Self::Sublattice(args) => args.run(output),
            Self::Discriminant(args) => args.run(output),
            Self::Glue(args) => args.run(output),
        }
    }
}

#[derive(Args)]
pub(crate) struct Overlattices {
    #[command(flatten)]
    symbols: Symbols,
    /// Print only the genus of the maximal ones, for a discriminant group of any size
    #[arg(long)]
    maximal: bool,
    /// How to write the symbols
    #[arg(long, value_enum, default_value_t)]
    format: SymbolStyle,
}

#[derive(Args)]
pub(crate) struct Complements {
    /// The sublattice: a symbol, a named sum, a matrix or a polynomial; or a file, or -
    sub: String,
    /// The ambient lattice, likewise. The answer is about its whole genus
    ambient: String,
    #[command(flatten)]
    conventions: Conventions,
    /// How to write the symbols
    #[arg(long, value_enum, default_value_t)]
    format: SymbolStyle,
}

fn check_one_from_input(first: &Path, second: Option<&str>) -> Result<()> {
    if first == Path::new("-") && second == Some("-") {
        return Err(Failure::Message("only one of the two can come from standard input".into()));
    }
    Ok(())
}

fn overlattices(args: &Overlattices, output: &mut Output) -> Result<Status> {
    let (maximal, style) = (args.maximal, args.format);
    let is_tall = style == SymbolStyle::Sage;
    let records = move |genus: &Genus| -> Result<Vec<String>, GenError> {
        let list =
            if maximal { vec![genus.maximal_overlattice()?] } else { genus.overlattices()? };
        list.iter().map(|(genus, index)| overlattice_text(genus, index, style)).collect()
    };
    let Some(genus) = batch::single_genus(&args.symbols)? else {
        let separator = if is_tall { "\n\n" } else { "\n" };
        let answer = move |genus: &Genus| Ok(records(genus)?.join(separator).into());
        return batch::run(&args.symbols, OneAnswerTask { answer, is_tall }, output);
    };
    let Symbols { start, limit, .. } = args.symbols;
    let items =
        records(&genus)?.into_iter().zip(0..start.saturating_add(limit.unwrap_or(u64::MAX)));
    for (text, item) in items.filter(|&(_, item)| item >= start) {
        output.record(&text, is_tall && item > 0)?;
    }
    Ok(Status::Success)
}

fn overlattice_text(
    genus: &Genus,
    index: &Integer,
    style: SymbolStyle,
) -> Result<String, GenError> {
    let symbol = genus.to_notation(style.notation())?;
    Ok(match style {
        SymbolStyle::Json => {
            Json::Object(vec![("index", Json::text(index)), ("symbol", Json::Text(symbol))])
                .to_line()?
        }
        SymbolStyle::Sage => format!("# index {index}\n{symbol}"),
        _ => format!("{index}\t{symbol}"),
    })
}

fn complements(args: &Complements, output: &mut Output) -> Result<Status> {
    if args.sub == "-" && args.ambient == "-" {
        return Err(Failure::Message(
            "the two symbols cannot both come from standard input".into(),
        ));
    }
    let texts = [genus_text(&args.sub)?, genus_text(&args.ambient)?];
    let conventions = args.conventions.of_pair([&texts[0], &texts[1]]);
    let read = |index: usize, name: &str| {
        conventions[index].genus(&texts[index]).map_err(|error| format!("{name}: {error}"))
    };
    let (sublattice, ambient) = (read(0, "SUB")?, read(1, "AMBIENT")?);
    let complements = sublattice.value.complements_in(&ambient.value)?;
    if complements.is_empty() {
        tell("there is no primitive embedding of SUB into any lattice in the genus of AMBIENT");
    } else if ambient.is_one_lattice && !is_one_class(&ambient.value) {
        tell(
            "note: the answer is about the whole genus of AMBIENT, which has several classes: a \
             complement may occur only in another of them",
        );
    }
    for (item, genus) in complements.iter().enumerate() {
        let set_apart = args.format == SymbolStyle::Sage && item > 0;
        output.record(&tasks::symbol(genus, args.format)?, set_apart)?;
    }
    Ok(if complements.is_empty() { Status::NotInGenus } else { Status::Success })
}

/// A genus that is too large to search has several. So has each definite one past rank 10 (Watson).
fn is_one_class(genus: &Genus) -> bool {
    match genus.class_number_without_search() {
        Ok(Some(count)) => count == 1,
        Ok(None) if genus.rank() <= 10 => genus.classes_with_limit(1).is_ok_and(|mut classes| {
            classes.next().is_some_and(|class| class.is_ok()) && classes.next().is_none()
        }),
        _ => false,
    }
}
