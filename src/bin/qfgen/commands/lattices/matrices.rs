//! Answering one Gram matrix or a file of them, in parallel and in order.

use std::path::PathBuf;

use clap::Args;
use qfgen::{GenError, GramMatrix};

use crate::batch::{self, Answer};
use crate::failure::{Result, Status};
use crate::input::Input;
use crate::ordered;
use crate::output::Output;
use crate::reading::Conventions;
use crate::threads;

/// One matrix, or a file of them.
#[derive(Args)]
pub(crate) struct Matrices {
    /// A Gram matrix, a named sum or a polynomial, or a file with one [default: standard input]
    #[arg(conflicts_with = "input")]
    file: Option<PathBuf>,
    /// Read one matrix a line from a file, or from standard input for -
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// The number of threads [default: all cores]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    #[command(flatten)]
    conventions: Conventions,
}

impl Matrices {
    /// A bad line is reported, and the others are still answered.
    pub(crate) fn answer(
        &self,
        is_tall: bool,
        output: &mut Output,
        answer: impl Fn(&GramMatrix) -> Result<String, GenError> + Send + Sync + 'static,
    ) -> Result<Status> {
        self.answer_numbered(is_tall, output, move |form, _| answer(form))
    }

    /// The answer is also told the number of its item.
    pub(super) fn answer_numbered(
        &self,
        is_tall: bool,
        output: &mut Output,
        answer: impl Fn(&GramMatrix, u64) -> Result<String, GenError> + Send + Sync + 'static,
    ) -> Result<Status> {
        self.answer_with_status(is_tall, output, move |form, item| {
            answer(form, item).map(Answer::from)
        })
    }

    /// The answer may also be a no.
    pub(super) fn answer_with_status(
        &self,
        is_tall: bool,
        output: &mut Output,
        answer: impl Fn(&GramMatrix, u64) -> Result<Answer, GenError> + Send + Sync + 'static,
    ) -> Result<Status> {
        if self.jobs.is_some() {
            threads::share(self.jobs)?;
        }
        if self.input.is_none() {
            let form = self.conventions.matrix_in(self.file.as_deref())?;
            let Answer { text, status } = answer(&form, 0)?;
            return output.record(&text, false).map(|()| status);
        }
        let conventions = self.conventions;
        let mut input = Input::open(self.input.as_deref())?;
        let lines = std::iter::from_fn(move || input.next_filled().transpose());
        output.show_progress(None, "{pos} done, {per_sec}");
        let results =
            ordered::map((0..).zip(lines), threads::count(self.jobs), move |(item, line)| {
                let line = line?;
                let form = line.whole().and_then(|text| conventions.matrix(text));
                let outcome = form.and_then(|form| answer(&form, item).map_err(|x| x.to_string()));
                let complaint = |error| format!("line {}: {error}", line.number);
                Ok((item, outcome.map_err(complaint)))
            });
        batch::write_in_order(&results?, is_tall, output)
    }
}
