//! The `qfgen` program: a thin layer over the public API of the library.

mod args;
mod batch;
mod failure;
mod info;
mod input;
mod ordered;
mod output;
mod tasks;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use qfgen::rug::Rational;
use qfgen::symbol::GenusFilter;
use qfgen::{Genus, canonical};

use crate::args::{Cli, Command, MatrixStyle, SymbolStyle};
use crate::failure::{Failure, Result, Status, tell};
use crate::input::{Input, is_standard_input};
use crate::output::Output;
use crate::tasks::{Draw, Each};

fn main() -> ExitCode {
    let command = Cli::parse().command;
    let mut output = Output::new();
    let outcome = run(command, &mut output);
    let flushed = output.flush();
    drop(output);
    ExitCode::from(match outcome.and_then(|status| flushed.map(|()| status)) {
        Ok(status) => status,
        Err(Failure::ClosedPipe) => Status::Success,
        Err(Failure::Message(message)) => {
            tell(format_args!("error: {message}"));
            Status::BadInput
        }
    } as u8)
}

fn run(command: Command, output: &mut Output) -> Result<Status> {
    match command {
        Command::Sample(args) => sample(&args, output),
        Command::Representative(args) => representative(&args, output),
        Command::Info(args) => info(&args, output),
        Command::Symbol(args) => symbol(&args, output),
        Command::Check(args) => check(args, output),
        Command::Canonical(args) => canonical(&args, output),
        Command::Genera(args) => genera(args, output),
        Command::Classes(args) => classes(&args, output),
    }
}

fn sample(args: &args::Sample, output: &mut Output) -> Result<Status> {
    let seed = args.seed.unwrap_or_else(|| {
        let seed = qfgen::rand::random();
        tell(format_args!("seed: {seed}"));
        seed
    });
    let reduces = (args.reduce || args.no_reduce).then_some(args.reduce);
    let draw =
        Draw { seed, count: args.count, mixing_bits: args.mixing, reduces, style: args.format };
    batch::run(&args.symbols, draw, output)
}

fn representative(args: &args::Representative, output: &mut Output) -> Result<Status> {
    let format = args.format.format();
    let answer =
        move |genus: &Genus| Ok(genus.representative()?.display(format).to_string().into());
    batch::run(&args.symbols, Each { answer, is_tall: args.format.is_tall() }, output)
}

fn info(args: &args::Info, output: &mut Output) -> Result<Status> {
    let style = args.format;
    let answer = move |genus: &Genus| match style {
        SymbolStyle::Text => Ok(info::text(genus).into()),
        SymbolStyle::Json => Ok(info::json(genus).into()),
        _ => Ok(tasks::symbol(genus, style)?.into()),
    };
    let is_tall = matches!(style, SymbolStyle::Text | SymbolStyle::Sage);
    batch::run(&args.symbols, Each { answer, is_tall }, output)
}

fn symbol(args: &args::Symbol, output: &mut Output) -> Result<Status> {
    let form = Input::open(args.file.as_deref())?.into_matrix()?;
    let genus = Genus::of_with_primes(&form, &args.primes)?;
    output.record(&tasks::symbol(&genus, args.format)?, false).map(|()| Status::Success)
}

fn check(args: args::Check, output: &mut Output) -> Result<Status> {
    let args::Check { mut symbols, mut file, certificate, format } = args;
    if symbols.input.is_some() && file.is_none() {
        file = symbols.symbol.take().map(PathBuf::from);
    }
    let source = symbols.input.as_deref().or(symbols.symbol.as_deref().map(Path::new));
    if is_standard_input(source) && is_standard_input(file.as_deref()) {
        let message = "the symbol and the matrix cannot both come from standard input";
        return Err(Failure::Message(message.into()));
    }
    let form = Input::open(file.as_deref())?.into_matrix()?;
    let answer = move |genus: &Genus| tasks::membership(genus, &form, format, certificate);
    batch::run(&symbols, Each { answer, is_tall: false }, output)
}

fn canonical(args: &args::Canonical, output: &mut Output) -> Result<Status> {
    let input = Input::open(args.file.as_deref())?.into_matrix()?;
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

fn genera(args: args::Genera, output: &mut Output) -> Result<Status> {
    let mut filter = GenusFilter::new().even_only(args.even).known_primes(args.primes);
    if let Some(bound) = args.max_level {
        filter = filter.max_level(bound);
    }
    let mut status = Status::Success;
    for (index, genus) in Genus::all_with(args.signature, args.det, &filter)?.enumerate() {
        match tasks::symbol(&genus, args.format) {
            Ok(text) => output.record(&text, args.format == SymbolStyle::Sage && index > 0)?,
            Err(error) => {
                output.complain(&format!("{genus}: {error}"))?;
                status = Status::BadInput;
            }
        }
    }
    Ok(status)
}

fn classes(args: &args::Classes, output: &mut Output) -> Result<Status> {
    const PROGRESS_STEPS: u64 = 1_000_000;
    let (style, limit, is_tall) = (args.format, args.max_classes, args.format.is_tall());
    let Some(genus) = batch::single_genus(&args.symbols)? else {
        let answer = move |genus: &Genus| {
            let classes = genus.classes_with_limit(limit)?;
            let texts = classes.map(|class| class.map(|class| tasks::class(genus, &class, style)));
            let texts = texts.collect::<std::result::Result<Vec<_>, _>>()?;
            Ok(texts.join(if is_tall { "\n\n" } else { "\n" }).into())
        };
        return batch::run(&args.symbols, Each { answer, is_tall }, output);
    };
    let mut classes = genus.classes_with_limit(limit)?;
    output
        .show_progress(Some(PROGRESS_STEPS), "{wide_bar} {percent_precise}% of the mass in {msg}");
    let start = args.symbols.start;
    for index in 0..start.saturating_add(args.symbols.limit.unwrap_or(u64::MAX)) {
        let Some(class) = classes.next().transpose()? else { break };
        if index >= start {
            output.record(&tasks::class(&genus, &class, style), is_tall && index > 0)?;
            output.flush()?;
        }
        let share = Rational::from(classes.mass_found() / classes.mass()) * PROGRESS_STEPS;
        output.progress.set_position(share.to_f64() as u64);
        output.progress.set_message(format!("{} classes", index + 1));
    }
    Ok(Status::Success)
}
