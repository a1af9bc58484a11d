//! The arguments that several commands share.

use std::path::PathBuf;

use clap::error::{ContextKind, ErrorKind};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, ValueEnum};
use qfgen::rug::{Integer, Rational};
use qfgen::{Genus, MatrixFormat, Notation, Prime, Signature};

use crate::failure::Failure;
use crate::reading::Conventions;

/// One symbol, or a file of them.
#[derive(Args)]
pub(crate) struct Symbols {
    /// A genus symbol, a named sum, a matrix or a polynomial; or a file, or - for standard input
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
    #[command(flatten)]
    pub(crate) conventions: Conventions,
    /// The conventions are for another argument too, so that a symbol is left as it is.
    #[arg(skip)]
    pub(crate) shares_conventions: bool,
}

impl Symbols {
    /// What reads the genus of one argument or line.
    pub(crate) fn reader(&self) -> impl Fn(&str) -> Result<Genus, String> + use<> {
        let Self { conventions, shares_conventions, .. } = *self;
        move |text| {
            let own =
                if shares_conventions { conventions.unless_symbol(text) } else { conventions };
            own.genus(text).map(|reading| reading.value)
        }
    }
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
    Basis,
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
    Lmfdb,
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
            Self::Fplll | Self::Basis => MatrixFormat::Fplll,
            Self::Csv => MatrixFormat::Csv,
            Self::Plain => MatrixFormat::Plain,
        }
    }

    /// Whether a matrix takes several lines, so that two need an empty line between them.
    pub(crate) fn is_tall(self) -> bool {
        matches!(self, Self::Text | Self::Fplll | Self::Basis | Self::Csv | Self::Plain)
    }

    /// What starts a comment line, in the formats that have them.
    pub(crate) fn comment(self) -> Option<&'static str> {
        match self {
            Self::Json | Self::Fplll | Self::Basis => None,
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
            Self::Lmfdb => Notation::Lmfdb,
        }
    }
}

/// Parses the arguments. One such as `-E8` is a value if it is no flag. That is tried second, so that
/// a misspelt flag keeps its error.
pub(crate) fn matches(program: Command) -> ArgMatches {
    program.clone().try_get_matches().unwrap_or_else(|error| {
        let argument = error.get(ContextKind::InvalidArg).map(ToString::to_string);
        if error.kind() != ErrorKind::UnknownArgument
            || argument.is_none_or(|x| x.starts_with("--"))
        {
            error.exit();
        }
        let is_form = |arg: &Arg| arg.is_positional() || arg.get_id() == "discriminant_form";
        let lenient = |arg: Arg| if is_form(&arg) { arg.allow_hyphen_values(true) } else { arg };
        let program = program.mut_subcommands(|command| command.mut_args(lenient));
        program.get_matches()
    })
}

/// The flag that every command takes.
pub(crate) fn strings_flag() -> Arg {
    let help = "Write the integers in JSON as strings, which no reader rounds";
    let flag = Arg::new("strings").long("strings").action(ArgAction::SetTrue);
    flag.global(true).display_order(900).help(help)
}

/// Whether the command that is run is to write its integers as strings.
pub(crate) fn quotes_integers(matches: &ArgMatches) -> Result<bool, Failure> {
    let command = matches.subcommand().map_or(matches, |(_, command)| command);
    let is = |option: &str, value: &str| {
        command.try_get_raw(option).ok().flatten().is_some_and(|mut all| all.any(|x| x == value))
    };
    let is_json = is("format", "json") || is("certificate", "true");
    match (is_json, matches.get_flag("strings")) {
        (false, true) => Err(Failure::Message("--strings needs --format json".into())),
        (_, quotes) => Ok(quotes),
    }
}

pub(crate) fn integer(text: &str) -> Result<Integer, &'static str> {
    // rug would skip the space in "2 3" and read 23.
    let number = text.parse().ok().filter(|_| !text.trim().contains(char::is_whitespace));
    number.ok_or("expected an integer")
}

pub(crate) fn prime(text: &str) -> Result<Prime, String> {
    Prime::new(integer(text)?).map_err(|error| error.to_string())
}

pub(crate) fn signature(text: &str) -> Result<Signature, &'static str> {
    let counts = text.trim().trim_matches(['(', ')', '[', ']']).split_once(',');
    let counts = counts.and_then(|(p, n)| Some((p.trim().parse().ok()?, n.trim().parse().ok()?)));
    counts.map(Signature::from).ok_or("expected two counts, as in 3,19")
}

pub(crate) fn fraction(text: &str) -> Result<Rational, &'static str> {
    const EXPECTED: &str = "expected a number such as 1000, 0.5 or 1/48";
    let (numerator, denominator) = match (text.split_once('/'), text.split_once('.')) {
        (Some((top, bottom)), _) => (top.into(), bottom.into()),
        (_, Some((whole, part))) => {
            (format!("{whole}{part}"), format!("1{}", "0".repeat(part.len())))
        }
        _ => (text.into(), String::from("1")),
    };
    let natural = |text: String| {
        integer(&text).ok().filter(|_| text.bytes().all(|byte| byte.is_ascii_digit()))
    };
    let pair = natural(numerator).zip(natural(denominator).filter(|bottom| !bottom.is_zero()));
    pair.map(Rational::from).ok_or(EXPECTED)
}
