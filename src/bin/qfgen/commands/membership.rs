//! The commands that go from a Gram matrix to its genus and its local forms.

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use qfgen::canonical::{self, Certificate};
use qfgen::symbol::DiscriminantForm;
use qfgen::{GenError, Genus, GramMatrix, Prime, Signature, limits, padic_local};

use crate::args::{AnswerStyle, MatrixStyle, SymbolStyle, Symbols, prime, signature};
use crate::batch::{self, Answer};
use crate::failure::{Failure, Result, Status};
use crate::input::{Input, is_standard_input};
use crate::output::Output;
use crate::reading::Conventions;
use crate::tasks::{self, OneAnswerTask};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Print the symbol of a Gram matrix, or of a signature and a discriminant form
    Symbol(Symbol),
    /// Say whether a Gram matrix lies in a genus
    Check(Check),
    /// Print the p-adic canonical form of a Gram matrix, and the transformation to it
    Canonical(Canonical),
}

impl Command {
    pub(crate) fn run(self, output: &mut Output) -> Result<Status> {
        match self {
            Self::Symbol(args) => symbol(&args, output),
            Self::Check(args) => check(args, output),
            Self::Canonical(args) => canonical(&args, output),
        }
    }
}

#[derive(Args)]
pub(crate) struct Symbol {
    /// A Gram matrix, a named sum or a polynomial, or a file with one [default: standard input]
    file: Option<PathBuf>,
    /// Read the discriminant form of an even lattice instead: a symbol, or a matrix of fractions
    #[arg(long, value_name = "FILE", requires = "signature")]
    #[arg(conflicts_with_all = ["file", "layout", "double"])]
    discriminant_form: Option<PathBuf>,
    /// The signature that goes with the discriminant form
    #[arg(long, value_name = "P,N", value_parser = signature)]
    #[arg(conflicts_with = "file", requires = "discriminant_form")]
    signature: Option<Signature>,
    #[command(flatten)]
    conventions: Conventions,
    /// Known prime factors of the determinant
    #[arg(long, value_name = "P,Q,...", value_delimiter = ',', value_parser = prime)]
    primes: Vec<Prime>,
    /// How to write the symbol
    #[arg(long, value_enum, default_value_t)]
    format: SymbolStyle,
}

#[derive(Args)]
pub(crate) struct Check {
    #[command(flatten)]
    symbols: Symbols,
    /// A Gram matrix, a named sum or a polynomial, or a file with one [default: standard input]
    file: Option<PathBuf>,
    /// Print a proof of membership as JSON
    #[arg(long)]
    certificate: bool,
    /// How to write the answer
    #[arg(long, value_enum, default_value_t)]
    format: AnswerStyle,
}

#[derive(Args)]
pub(crate) struct Canonical {
    /// A Gram matrix, a named sum or a polynomial, or a file with one [default: standard input]
    file: Option<PathBuf>,
    /// The prime p
    #[arg(long, value_name = "P", value_parser = prime)]
    prime: Prime,
    /// Work modulo p to this power
    #[arg(long, value_name = "K")]
    precision: u32,
    #[command(flatten)]
    conventions: Conventions,
    /// How to write matrices
    #[arg(long, value_enum, default_value_t)]
    format: MatrixStyle,
}

fn symbol(args: &Symbol, output: &mut Output) -> Result<Status> {
    let genus = match args.signature {
        Some(signature) => {
            let parse = |text: &str| DiscriminantForm::parse_with_primes(text, &args.primes);
            let check = |text: &str| parse(text).map(drop).map_err(|error| error.to_string());
            let input =
                Input::open_as(args.discriminant_form.as_deref(), "a discriminant form", &check)?;
            let form = parse(&input.into_text(limits::MATRIX_BYTES)?)?;
            Genus::from_discriminant_form(signature, &form)?
        }
        None => {
            Genus::of_with_primes(&args.conventions.matrix_in(args.file.as_deref())?, &args.primes)?
        }
    };
    output.record(&tasks::symbol(&genus, args.format)?, false).map(|()| Status::Success)
}

fn check(args: Check, output: &mut Output) -> Result<Status> {
    let Check { mut symbols, mut file, certificate, format } = args;
    if symbols.input.is_some() && file.is_none() {
        file = symbols.symbol.take().map(PathBuf::from);
    }
    let source = symbols.input.as_deref().or(symbols.symbol.as_deref().map(Path::new));
    if is_standard_input(source) && is_standard_input(file.as_deref()) {
        let message = "the symbol and the matrix cannot both come from standard input";
        return Err(Failure::Message(message.into()));
    }
    let text = symbols.conventions.matrix_text(file.as_deref())?;
    let conventions = symbols.conventions.of_pair([symbols.symbol.as_deref().unwrap_or(""), &text]);
    let form = conventions[1].matrix(&text)?;
    symbols.shares_conventions = conventions[1] == symbols.conventions;
    let answer = move |genus: &Genus| membership(genus, &form, format, certificate);
    batch::run(&symbols, OneAnswerTask { answer, is_tall: false }, output)
}

fn canonical(args: &Canonical, output: &mut Output) -> Result<Status> {
    let input = args.conventions.matrix_in(args.file.as_deref())?;
    let result = canonical::canonical_form(&input, &args.prime, args.precision)?;
    let format = args.format.format();
    let (form, transform) = (result.form.display(format), result.transform.display(format));
    let text = match (args.format, args.format.comment()) {
        (MatrixStyle::Json, _) => format!(r#"{{"form": {form}, "transform": {transform}}}"#),
        (_, Some(comment)) => format!("{comment} form\n{form}\n\n{comment} transform\n{transform}"),
        (_, None) => format!("{form}\n\n{transform}"),
    };
    output.record(&text, false).map(|()| Status::Success)
}

fn membership(
    genus: &Genus,
    form: &GramMatrix,
    style: AnswerStyle,
    with_certificate: bool,
) -> Result<Answer, GenError> {
    let is_json = style == AnswerStyle::Json;
    let confirmation = if with_certificate {
        Certificate::new(genus, form)?.map(|certificate| certificate.to_json())
    } else {
        genus.try_contains(form)?.then(|| if is_json { "true" } else { "in the genus" }.into())
    };
    let text = match confirmation {
        Some(text) => return Ok(text.into()),
        None if is_json => "false".into(),
        None => format!("not in the genus: {}", difference(genus, form)?),
    };
    Ok(Answer { text, status: Status::NotInGenus })
}

/// The first invariant in which a form differs from a genus.
fn difference(genus: &Genus, form: &GramMatrix) -> Result<String, GenError> {
    let signature = form.signature()?;
    if signature != genus.signature() {
        return Ok(format!("the signature is {signature}, not {}", genus.signature()));
    }
    let determinant = form.determinant();
    if determinant != genus.determinant() {
        return Ok(format!("the determinant is {determinant}, not {}", genus.determinant()));
    }
    for expected in genus.local_symbols() {
        let found = padic_local::local_symbol(form, expected.prime())?;
        if found != *expected {
            return Ok(format!("the symbol at {} is {found}, not {expected}", expected.prime()));
        }
    }
    Ok("no invariant shows why".into())
}
