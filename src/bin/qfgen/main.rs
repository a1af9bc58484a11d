//! The `qfgen` program: a thin layer over the public API of the library.

mod args;
mod batch;
mod commands;
mod failure;
mod info;
mod input;
mod json;
mod ordered;
mod output;
mod reading;
mod seed;
mod tasks;
mod threads;

use std::process::ExitCode;
use std::sync::atomic::Ordering;

use clap::{CommandFactory, FromArgMatches};

use crate::commands::Cli;
use crate::failure::{Failure, Result, Status, tell};
use crate::output::Output;

fn run() -> Result<Status> {
    let matches = args::matches(Cli::command().arg(args::strings_flag()));
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    json::QUOTES_INTEGERS.store(args::quotes_integers(&matches)?, Ordering::Relaxed);
    let mut output = Output::new();
    let outcome = output::activity::watched(|| cli.run(&mut output));
    let flushed = output.flush();
    outcome.and_then(|status| flushed.map(|()| status))
}

fn main() -> ExitCode {
    ExitCode::from(match run() {
        Ok(status) => status,
        Err(Failure::ClosedPipe) => Status::Success,
        Err(Failure::Message(message)) => {
            tell(format_args!("error: {message}"));
            Status::BadInput
        }
    } as u8)
}
