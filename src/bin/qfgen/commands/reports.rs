//! The commands that report on a genus from its symbol alone.

mod series;

use clap::{Args, Subcommand};
use qfgen::rug::Integer;
use qfgen::{Genus, Prime};

use crate::args::{AnswerStyle, SymbolStyle, Symbols, integer, prime};
use crate::batch::{self, Answer};
use crate::failure::{Result, Status};
use crate::info;
use crate::json::Json;
use crate::output::Output;
use crate::tasks::{self, OneAnswerTask};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Print the invariants of a genus
    Info(Info),
    /// Print the mean number of vectors of each norm in a definite genus, exactly
    Theta(Theta),
}

impl Command {
    pub(crate) fn run(self, output: &mut Output) -> Result<Status> {
        match self {
            Self::Info(args) => info(&args, output),
            Self::Theta(args) => theta(args, output),
        }
    }
}

#[derive(Args)]
pub(crate) struct Info {
    #[command(flatten)]
    symbols: Symbols,
    /// A report, or with a notation the symbol alone
    #[arg(long, value_enum, default_value_t)]
    format: SymbolStyle,
}

fn info(args: &Info, output: &mut Output) -> Result<Status> {
    let style = args.format;
    let answer = move |genus: &Genus| match style {
        SymbolStyle::Text => Ok(info::text(genus).into()),
        SymbolStyle::Json => Ok(info::json(genus)?.into()),
        _ => Ok(tasks::symbol(genus, style)?.into()),
    };
    let is_tall = matches!(style, SymbolStyle::Text | SymbolStyle::Sage);
    batch::run(&args.symbols, OneAnswerTask { answer, is_tall }, output)
}

#[derive(Args)]
pub(crate) struct Theta {
    #[command(flatten)]
    symbols: Symbols,
    /// Give the coefficients of norm 0 to N - 1
    #[arg(long, value_name = "N", default_value_t = 10, conflicts_with = "norm")]
    terms: usize,
    /// Give the coefficient of this norm alone
    #[arg(long, value_name = "M", value_parser = integer, allow_negative_numbers = true)]
    norm: Option<Integer>,
    /// Known prime factors of the norm
    #[arg(long, value_name = "P,Q,...", value_delimiter = ',', value_parser = prime, requires = "norm")]
    primes: Vec<Prime>,
    /// A table with decimals, or a list of fractions
    #[arg(long, value_enum, default_value_t)]
    format: AnswerStyle,
}

fn theta(args: Theta, output: &mut Output) -> Result<Status> {
    let Theta { symbols, terms, norm, primes, format } = args;
    let answer = move |genus: &Genus| {
        let coefficients = match &norm {
            Some(norm) => vec![genus.average_theta_coefficient_with_primes(norm, &primes)?],
            None => genus.average_theta_series(terms)?,
        };
        Ok(Answer::from(match format {
            AnswerStyle::Text => series::table(&norm.clone().unwrap_or_default(), &coefficients)?,
            AnswerStyle::Json => Json::list(&coefficients, Json::text).to_line()?,
        }))
    };
    batch::run(&symbols, OneAnswerTask { answer, is_tall: format == AnswerStyle::Text }, output)
}
