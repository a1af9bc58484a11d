//! Answering one symbol or a file of them: numbered items, in parallel and in order.

use std::sync::mpsc::Receiver;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use qfgen::{GenError, Genus};

use crate::args::Symbols;
use crate::failure::{Failure, Result, Status};
use crate::input::{Input, Line};
use crate::output::Output;
use crate::reading::genus_text;
use crate::{ordered, threads};

/// What a command does with each symbol.
pub(crate) trait Task: Send + Sync + 'static {
    /// The work that the items of one symbol share.
    type Prepared: Send + Sync;

    fn prepare(&self, genus: Genus) -> Result<Self::Prepared, GenError>;

    fn answer(&self, prepared: &Self::Prepared, item: u64) -> Result<Answer, GenError>;

    /// Whether answers need an empty line between them.
    fn is_tall(&self) -> bool;

    fn items_per_symbol(&self) -> u64 {
        1
    }
}

pub(crate) struct Answer {
    pub(crate) text: String,
    pub(crate) status: Status,
}

impl From<String> for Answer {
    fn from(text: String) -> Self {
        Self { text, status: Status::Success }
    }
}

struct PreparedLine<T: Task> {
    line: Line,
    prepared: OnceLock<Result<T::Prepared, String>>,
}

/// The one symbol of a command that has no `--input`.
pub(crate) fn single_genus(symbols: &Symbols) -> Result<Option<Genus>> {
    match (&symbols.symbol, &symbols.input) {
        (None, _) => Ok(None),
        (_, Some(_)) => Err(Failure::Message("give SYMBOL or --input, not both".into())),
        (Some(argument), _) => Ok(Some(symbols.reader()(&genus_text(argument)?)?)),
    }
}

pub(crate) fn run<T: Task>(symbols: &Symbols, task: T, output: &mut Output) -> Result<Status> {
    let (count, limit) = (task.items_per_symbol(), symbols.limit.unwrap_or(u64::MAX));
    let threads = threads::count(symbols.jobs);
    let is_tall = task.is_tall();
    let results = if let Some(genus) = single_genus(symbols)? {
        let (prepared, count) = (task.prepare(genus)?, count.min(limit));
        let end = symbols.start.checked_add(count);
        let end = end.ok_or(Failure::Message("items are numbered below 2^64".into()))?;
        if count > 1 {
            output.show_progress(Some(count), "{wide_bar} {pos}/{len}, {eta} left");
        }
        let answer = move |item| Ok((item, Ok(task.answer(&prepared, item)?)));
        ordered::map(symbols.start..end, count.min(threads as u64) as usize, answer)
    } else {
        let items = numbered::<T>(Input::open(symbols.input.as_deref())?, count, symbols.start);
        output.show_progress(None, "{pos} done, {per_sec}");
        let read = symbols.reader();
        ordered::map(items.take(limit.try_into().unwrap_or(usize::MAX)), threads, move |item| {
            let (item, shared) = item?;
            let prepare = || task.prepare(read(shared.line.whole()?)?).map_err(|x| x.to_string());
            let prepared = shared.prepared.get_or_init(prepare).as_ref().map_err(Clone::clone);
            let answer = prepared.and_then(|x| task.answer(x, item).map_err(|x| x.to_string()));
            Ok((item, answer.map_err(|error| format!("line {}: {error}", shared.line.number))))
        })
    };
    write_in_order(&results?, is_tall, output)
}

/// The items from `start` on. Each symbol has `count` of them, whether it is good or bad.
fn numbered<T: Task>(
    mut input: Input,
    count: u64,
    start: u64,
) -> impl Iterator<Item = Result<(u64, Arc<PreparedLine<T>>)>> {
    let (mut items, mut current) = (0..0_u64, None);
    std::iter::from_fn(move || {
        loop {
            if let Some((item, shared)) = items.next().zip(current.as_ref()) {
                return Some(Ok((item, Arc::clone(shared))));
            }
            let line = match input.next_symbol().transpose()? {
                Ok(line) => line,
                Err(failure) => return Some(Err(failure)),
            };
            current = Some(Arc::new(PreparedLine { line, prepared: OnceLock::new() }));
            items = items.end.max(start)..items.end.saturating_add(count);
        }
    })
}

/// An item's number, with its answer or the complaint about its line.
type Outcome = Result<(u64, Result<Answer, String>)>;

pub(crate) fn write_in_order(
    results: &Receiver<Receiver<Outcome>>,
    is_tall: bool,
    output: &mut Output,
) -> Result<Status> {
    let (mut status, mut last_complaint) = (Status::Success, String::new());
    while let Some(pending) = wait_for(results, output)? {
        let lost = || Failure::Message("a thread stopped without an answer".into());
        match wait_for(&pending, output)?.ok_or_else(lost)?? {
            (item, Ok(answer)) => {
                // Going by the number lets the parts of a split run be joined byte for byte.
                output.record(&answer.text, is_tall && item > 0)?;
                status = status.max(answer.status);
            }
            (_, Err(complaint)) if complaint != last_complaint => {
                output.complain(&complaint)?;
                (status, last_complaint) = (Status::BadInput, complaint);
            }
            (_, Err(_)) => {}
        }
        output.progress.inc(1);
    }
    Ok(status)
}

/// Flushes before any noticeable wait, so that a slow stream is seen as it comes.
fn wait_for<T>(channel: &Receiver<T>, output: &mut Output) -> Result<Option<T>> {
    match channel.recv_timeout(Duration::from_millis(5)) {
        Ok(value) => Ok(Some(value)),
        Err(_) => output.flush().map(|()| channel.recv().ok()),
    }
}
