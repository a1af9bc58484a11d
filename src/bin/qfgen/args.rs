//! The arguments of the program.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use qfgen::rug::Integer;
use qfgen::{MatrixFormat, Notation, Prime, Signature};

/// From the symbol of a genus of integral quadratic forms to a Gram matrix.
#[derive(Parser)]
#[command(
    version,
    after_help = "Example: qfgen sample 'II_(3, 19) 2^7_1 4^1_7 3^-2' --seed 1\n\n\
                  Exit status: 0 for success, 1 for \"not in the genus\", 2 for bad input."
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Draw random forms from a genus, by mass
    Sample(Sample),
    /// Print a fixed form of a genus, with small entries
    Representative(Representative),
    /// Print the invariants of a genus
    Info(Info),
    /// Print the symbol of a Gram matrix
    Symbol(Symbol),
    /// Say whether a Gram matrix lies in a genus
    Check(Check),
    /// Print the p-adic canonical form of a Gram matrix, and the transformation to it
    Canonical(Canonical),
    /// List the genera of a signature and determinant
    Genera(Genera),
    /// List the classes of a definite genus
    Classes(Classes),
}

/// One symbol, or a file of them.
#[derive(Args)]
pub(crate) struct Symbols {
    /// A genus symbol in any notation, or - to read one from standard input
    #[arg(required_unless_present = "input")]
    pub(crate) symbol: Option<String>,
    /// Read one symbol a line from a file, or from standard input for -
    #[arg(long, value_name = "FILE")]
    pub(crate) input: Option<PathBuf>,
    /// Begin at this item, counting from 0
    #[arg(long, value_name = "I", default_value_t = 0)]
    pub(crate) start: u64,
    /// Stop after this many items
    #[arg(long, value_name = "N")]
    pub(crate) limit: Option<u64>,
    /// The number of threads [default: all cores]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) jobs: Option<u16>,
}

#[derive(Args)]
pub(crate) struct Sample {
    #[command(flatten)]
    pub(crate) symbols: Symbols,
    /// The seed [default: a random one, reported on standard error]
    #[arg(long, value_name = "N")]
    pub(crate) seed: Option<u64>,
    /// The number of forms for each symbol
    #[arg(long, value_name = "K", default_value_t = 1)]
    pub(crate) count: u64,
    /// The total size of the neighbour primes; 0 gives the bare construction [default: by genus]
    #[arg(long, value_name = "BITS")]
    pub(crate) mixing: Option<u64>,
    /// LLL-reduce the forms, even above rank 128
    #[arg(long, conflicts_with = "no_reduce")]
    pub(crate) reduce: bool,
    /// Leave the forms unreduced
    #[arg(long)]
    pub(crate) no_reduce: bool,
    /// How to write matrices
    #[arg(long, value_enum, default_value_t)]
    pub(crate) format: MatrixStyle,
}

#[derive(Args)]
pub(crate) struct Representative {
    #[command(flatten)]
    pub(crate) symbols: Symbols,
    /// How to write matrices
    #[arg(long, value_enum, default_value_t)]
    pub(crate) format: MatrixStyle,
}

#[derive(Args)]
pub(crate) struct Info {
    #[command(flatten)]
    pub(crate) symbols: Symbols,
    /// A report, or with a notation the symbol alone
    #[arg(long, value_enum, default_value_t)]
    pub(crate) format: SymbolStyle,
}

#[derive(Args)]
pub(crate) struct Symbol {
    /// A Gram matrix in any format [default: standard input]
    pub(crate) file: Option<PathBuf>,
    /// Known prime factors of the determinant
    #[arg(long, value_name = "P,Q,...", value_delimiter = ',', value_parser = prime)]
    pub(crate) primes: Vec<Prime>,
    /// How to write the symbol
    #[arg(long, value_enum, default_value_t)]
    pub(crate) format: SymbolStyle,
}

#[derive(Args)]
pub(crate) struct Check {
    #[command(flatten)]
    pub(crate) symbols: Symbols,
    /// A Gram matrix in any format [default: standard input]
    pub(crate) file: Option<PathBuf>,
    /// Print a proof of membership as JSON
    #[arg(long)]
    pub(crate) certificate: bool,
    /// How to write the answer
    #[arg(long, value_enum, default_value_t)]
    pub(crate) format: AnswerStyle,
}

#[derive(Args)]
pub(crate) struct Canonical {
    /// A Gram matrix in any format [default: standard input]
    pub(crate) file: Option<PathBuf>,
    /// The prime p
    #[arg(long, value_name = "P", value_parser = prime)]
    pub(crate) prime: Prime,
    /// Work modulo p to this power
    #[arg(long, value_name = "K")]
    pub(crate) precision: u32,
    /// How to write matrices
    #[arg(long, value_enum, default_value_t)]
    pub(crate) format: MatrixStyle,
}

#[derive(Args)]
pub(crate) struct Genera {
    /// The numbers of positive and of negative eigenvalues
    #[arg(long, value_name = "P,N", value_parser = signature)]
    pub(crate) signature: Signature,
    /// The determinant, with its sign or without
    #[arg(long, value_name = "D", allow_negative_numbers = true, value_parser = integer)]
    pub(crate) det: Integer,
    /// Even genera only
    #[arg(long)]
    pub(crate) even: bool,
    /// Genera of at most this level only
    #[arg(long, value_name = "N", value_parser = integer)]
    pub(crate) max_level: Option<Integer>,
    /// Known prime factors of the determinant
    #[arg(long, value_name = "P,Q,...", value_delimiter = ',', value_parser = prime)]
    pub(crate) primes: Vec<Prime>,
    /// How to write the symbols
    #[arg(long, value_enum, default_value_t)]
    pub(crate) format: SymbolStyle,
}

#[derive(Args)]
pub(crate) struct Classes {
    #[command(flatten)]
    pub(crate) symbols: Symbols,
    /// Refuse a genus with more classes than this
    #[arg(long, value_name = "N", default_value_t = qfgen::limits::CLASSES)]
    pub(crate) max_classes: u64,
    /// How to write matrices
    #[arg(long, value_enum, default_value_t)]
    pub(crate) format: MatrixStyle,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum MatrixStyle {
    #[default]
    #[value(alias = "aligned")]
    Text,
    #[value(alias = "python")]
    Json,
    Sage,
    #[value(alias = "pari")]
    Gp,
    Magma,
    #[value(alias = "julia")]
    Oscar,
    Gap,
    Fplll,
    Csv,
    Plain,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum SymbolStyle {
    #[default]
    Text,
    Json,
    Latex,
    Sage,
    Oscar,
    Label,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum AnswerStyle {
    #[default]
    Text,
    Json,
}

impl MatrixStyle {
    pub(crate) fn format(self) -> MatrixFormat {
        match self {
            Self::Text => MatrixFormat::Aligned,
            Self::Json => MatrixFormat::Json,
            Self::Sage => MatrixFormat::Sage,
            Self::Gp => MatrixFormat::Gp,
            Self::Magma => MatrixFormat::Magma,
            Self::Oscar => MatrixFormat::Oscar,
            Self::Gap => MatrixFormat::Gap,
            Self::Fplll => MatrixFormat::Fplll,
            Self::Csv => MatrixFormat::Csv,
            Self::Plain => MatrixFormat::Plain,
        }
    }

    /// Whether a matrix takes several lines, so that two need an empty line between them.
    pub(crate) fn is_tall(self) -> bool {
        matches!(self, Self::Text | Self::Fplll | Self::Csv | Self::Plain)
    }

    /// What starts a comment line, in the formats that have them.
    pub(crate) fn comment(self) -> Option<&'static str> {
        match self {
            Self::Json | Self::Fplll => None,
            Self::Gp => Some(r"\\"),
            Self::Magma => Some("//"),
            _ => Some("#"),
        }
    }
}

impl SymbolStyle {
    pub(crate) fn notation(self) -> Notation {
        match self {
            Self::Text | Self::Json => Notation::OneLine,
            Self::Latex => Notation::Latex,
            Self::Sage => Notation::Sage,
            Self::Oscar => Notation::OscarCanonical,
            Self::Label => Notation::Label,
        }
    }
}

fn integer(text: &str) -> Result<Integer, &'static str> {
    // rug would skip the space in "2 3" and read 23.
    let number = text.parse().ok().filter(|_| !text.trim().contains(char::is_whitespace));
    number.ok_or("expected an integer")
}

fn prime(text: &str) -> Result<Prime, String> {
    Prime::new(integer(text)?).map_err(|error| error.to_string())
}

fn signature(text: &str) -> Result<Signature, &'static str> {
    let counts = text.trim().trim_matches(['(', ')', '[', ']']).split_once(',');
    let counts = counts.and_then(|(p, n)| Some((p.trim().parse().ok()?, n.trim().parse().ok()?)));
    counts.map(Signature::from).ok_or("expected two counts, as in 3,19")
}
