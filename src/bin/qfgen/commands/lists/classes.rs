//! The classes of a genus, or of each genus of a batch.

use std::path::PathBuf;

use clap::Args;
use qfgen::classes::Class;
use qfgen::rug::{Integer, Rational};
use qfgen::{GenError, Genus, GramMatrix, lattice, limits};
use rayon::prelude::*;

use super::resume::Resumed;
use crate::args::{MatrixStyle, Symbols};
use crate::commands::lattices::invariants::Report;
use crate::failure::{Failure, Result, Status};
use crate::json::Json;
use crate::output::{Output, text};
use crate::tasks::OneAnswerTask;
use crate::{batch, threads};

#[derive(Args)]
pub(crate) struct ClassesCommand {
    #[command(flatten)]
    pub(super) symbols: Symbols,
    /// Refuse a genus with more classes than this
    #[arg(long, value_name = "N", default_value_t = limits::CLASSES)]
    max_classes: u64,
    /// Check the JSON lines that an earlier run printed, and print the classes that they lack
    #[arg(long, value_name = "FILE", conflicts_with = "input")]
    resume: Option<PathBuf>,
    #[command(flatten)]
    writer: ClassWriter,
}

#[derive(Args, Clone, Copy)]
struct ClassWriter {
    /// Give each class as its canonical Gram matrix, with what `invariants` prints
    #[arg(long)]
    invariants: bool,
    /// With --invariants, count the vectors of norm 0 to N - 1
    #[arg(long, value_name = "N", requires = "invariants")]
    terms: Option<usize>,
    /// How to write matrices
    #[arg(long, value_enum, default_value_t)]
    format: MatrixStyle,
}

impl ClassesCommand {
    pub(super) fn run(self, output: &mut Output) -> Result<Status> {
        let (writer, max_classes) = (self.writer, self.max_classes);
        if writer.invariants && matches!(writer.format, MatrixStyle::Fplll | MatrixStyle::Basis) {
            return Err(Failure::Message("fplll's format has no place for --invariants".into()));
        }
        match batch::single_genus(&self.symbols)? {
            Some(genus) if genus.signature().is_definite() => {
                self.stream_definite(&genus, output)?
            }
            Some(genus) => self.stream_indefinite(&genus, output)?,
            None => {
                let answer = move |genus: &Genus| Ok(writer.whole_list(genus, max_classes)?.into());
                return batch::run(
                    &self.symbols,
                    OneAnswerTask { answer, is_tall: writer.is_tall() },
                    output,
                );
            }
        }
        Ok(Status::Success)
    }

    /// The number of the item after the last one wanted.
    fn end(&self) -> u64 {
        self.symbols.start.saturating_add(self.symbols.limit.unwrap_or(u64::MAX))
    }

    /// The size of the whole list does not matter to someone who wants only its start.
    fn limit_on_list(&self) -> u64 {
        if self.end() <= self.max_classes { u64::MAX } else { self.max_classes }
    }

    fn stream_definite(&self, genus: &Genus, output: &mut Output) -> Result<()> {
        const PROGRESS_STEPS: u64 = 1_000_000;
        let mut classes = genus.classes_with_limit(self.limit_on_list())?;
        let resumed = match &self.resume {
            Some(path) => {
                Resumed::open(path, self.writer.format)?.add_to(genus, &mut classes, output)?
            }
            None => 0,
        };
        output.show_progress(
            Some(PROGRESS_STEPS),
            "{wide_bar} {percent_precise}% of the mass in {msg}",
        );
        let (symbol, progress) = (genus.to_string(), output.progress.clone());
        let mut next = |taken: u64| {
            let batch =
                classes.next_batch((self.end() - taken).try_into().unwrap_or(usize::MAX))?;
            let share = Rational::from(classes.mass_found() / classes.mass()) * PROGRESS_STEPS;
            progress.set_position(share.to_f64() as u64);
            progress.set_message(format!("{} classes", resumed + taken + batch.len() as u64));
            Ok::<_, GenError>(batch)
        };
        let (mut batch, mut taken) = (next(0)?, 0);
        while batch.len() > 0 {
            let first = taken;
            taken += batch.len() as u64;
            let write = || self.write((genus, &symbol), batch, first, output);
            batch = threads::write_and_work(write, || next(taken))??;
        }
        Ok(())
    }

    /// Writes classes that start with the one of a number. Their texts are made on all threads.
    fn write(
        &self,
        named: (&Genus, &str),
        classes: impl ExactSizeIterator<Item = Class> + Clone + Sync,
        first: u64,
        output: &mut Output,
    ) -> Result<()> {
        let (writer, end) = (self.writer, classes.len());
        let skipped = self.symbols.start.saturating_sub(first).min(end as u64) as usize;
        // A text with invariants can be slow to make and of any length.
        let task = if writer.invariants { 1 } else { (1 << 11) / named.0.rank().pow(2) + 1 };
        let at_once = task * rayon::current_num_threads() * if writer.invariants { 1 } else { 16 };
        let text = |class: Class| writer.class(named, &class.form, Some(&class.automorphisms));
        let joined = |from| {
            text::joined(classes.clone().skip(from).take(task).map(text), writer.separator())
        };
        let mut is_first = first == 0 && skipped == 0;
        for start in (skipped..end).step_by(at_once) {
            let starts = (start..end.min(start + at_once)).into_par_iter().step_by(task);
            for text in starts.map(joined).collect::<Vec<_>>() {
                output.record(&text?, writer.is_tall() && !std::mem::take(&mut is_first))?;
            }
            output.flush()?;
        }
        Ok(())
    }

    fn stream_indefinite(&self, genus: &Genus, output: &mut Output) -> Result<()> {
        if self.resume.is_some() {
            return Err(Failure::Message(
                "--resume is for definite genera: an indefinite list is quick".into(),
            ));
        }
        let forms = genus.representatives_with_limit(self.limit_on_list())?;
        let symbol = genus.to_string();
        for (index, form) in
            (0..self.end()).zip(forms).filter(|(index, _)| *index >= self.symbols.start)
        {
            output.record(
                &self.writer.class((genus, &symbol), &form?, None)?,
                self.writer.is_tall() && index > 0,
            )?;
        }
        Ok(())
    }
}

impl ClassWriter {
    fn is_tall(self) -> bool {
        self.format.is_tall() || self.invariants && self.format != MatrixStyle::Json
    }

    fn separator(self) -> &'static str {
        if self.is_tall() { "\n\n" } else { "\n" }
    }

    fn whole_list(self, genus: &Genus, max_classes: u64) -> Result<String, GenError> {
        let (named, separator) = ((genus, &*genus.to_string()), self.separator());
        if genus.signature().is_definite() {
            let text = |class: Class| self.class(named, &class.form, Some(&class.automorphisms));
            text::joined(
                genus.classes_with_limit(max_classes)?.map(|class| text(class?)),
                separator,
            )
        } else {
            let forms = genus.representatives_with_limit(max_classes)?;
            text::joined(forms.map(|form| self.class(named, &form?, None)), separator)
        }
    }

    /// An indefinite form has no finite `order`.
    fn class(
        self,
        (genus, symbol): (&Genus, &str),
        form: &GramMatrix,
        order: Option<&Integer>,
    ) -> Result<String, GenError> {
        let canonical = self.invariants.then(|| lattice::canonical_gram(form)).transpose()?;
        let form = canonical.as_ref().map_or(form, |canonical| &canonical.form);
        let primes =
            || genus.local_symbols().iter().map(|local| local.prime().clone()).collect::<Vec<_>>();
        let report =
            self.invariants.then(|| Report::of(form, self.terms, &primes())).transpose()?;
        if self.format == MatrixStyle::Json {
            let order = order.map_or(Json::Null, Json::text);
            // Threads that grow a small vector wait for each other in the allocator.
            let [gram, order] = [("gram", Json::form(form)), ("automorphisms", order)];
            let fields = match &report {
                Some(report) => [gram, order].into_iter().chain(report.fields()).collect(),
                None => vec![gram, order, ("symbol", Json::text(symbol))],
            };
            return Json::Object(fields).to_line();
        }
        let form = text::of_form(form, self.format)?;
        let Some(comment) = self.format.comment() else { return Ok(form) };
        let title =
            order.map_or_else(|| symbol.into(), |order| format!("{symbol}: |Aut| = {order}"));
        let report = report.map(|report| report.text()).transpose()?.unwrap_or_default();
        // The first row of a report is the symbol, which the title has.
        let lines = [&*title].into_iter().chain(report.lines().skip(1));
        Ok(lines.map(|line| format!("{comment} {line}\n")).chain([form]).collect())
    }
}
