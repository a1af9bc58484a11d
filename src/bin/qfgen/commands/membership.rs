//! The commands that go from a Gram matrix to its genus and its local forms.

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use qfgen::canonical::{self, Certificate, LocalProof};
use qfgen::symbol::DiscriminantForm;
use qfgen::{GenError, Genus, GramMatrix, Prime, Signature, limits};

use crate::args::{AnswerStyle, MatrixStyle, SymbolStyle, Symbols, prime, signature};
use crate::batch::{self, Answer};
use crate::failure::{Failure, Result, Status};
use crate::input::{Input, is_standard_input};
use crate::json::Json;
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
    let text = tasks::transformed(&result.form, &result.transform, args.format)?;
    output.record(&text, false).map(|()| Status::Success)
}

fn membership(
    genus: &Genus,
    form: &GramMatrix,
    style: AnswerStyle,
    with_certificate: bool,
) -> Result<Answer, GenError> {
    if with_certificate && let Some(certificate) = Certificate::new(genus, form)? {
        return certificate_json(&certificate).map(Answer::from);
    }
    let is_member = !with_certificate && genus.try_contains(form)?;
    let text = match (style, is_member) {
        (AnswerStyle::Json, _) => Json::Boolean(is_member).to_line()?,
        (AnswerStyle::Text, true) => "in the genus".into(),
        (AnswerStyle::Text, false) => {
            let cause = genus.mismatch(form)?.map(|mismatch| format!(": {mismatch}"));
            format!("not in the genus{}", cause.unwrap_or_default())
        }
    };
    Ok(Answer { text, status: if is_member { Status::Success } else { Status::NotInGenus } })
}

/// What `Certificate::to_json` gives, but with the run's care for large integers.
fn certificate_json(certificate: &Certificate) -> Result<String, GenError> {
    fn local(proof: &LocalProof) -> Json<'_> {
        Json::Object(vec![
            ("prime", Json::Integer(proof.prime.value())),
            ("precision", Json::Count(proof.precision.into())),
            ("form", Json::form(&proof.form)),
            ("transform", Json::matrix(&proof.transform)),
        ])
    }
    let (genus, determinant) = (certificate.genus(), certificate.genus().determinant());
    let fields = vec![
        ("version", Json::Count(1)),
        ("symbol", Json::text(genus)),
        ("signature", Json::pair(genus.signature().into())),
        ("determinant", Json::Integer(&determinant)),
        ("gram", Json::form(certificate.form())),
        ("local", Json::list(certificate.local_proofs(), local)),
    ];
    Json::Object(fields).to_line()
}
