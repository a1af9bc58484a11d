//! Taking up a list of classes from the JSON lines that an interrupted run printed.
//!
//! The output may be appended to that very file. Then only bytes that are the start of one record
//! are cut off it, and nothing is added that could not be read back. Any other file is refused
//! before it is touched.

mod lines;
mod record;
mod streams;

use std::fmt::Display;
use std::io;
use std::path::Path;

use qfgen::classes::Classes;
use qfgen::{Genus, GramMatrix};

use self::lines::{Lines, ListLine};
use self::record::{Flaw, Record};
use self::streams::ListFile;
use crate::args::MatrixStyle;
use crate::failure::{Failure, Result, tell};
use crate::output::Output;

/// How many lines are checked at once, on all threads, unless they have more entries than this.
const CHUNK_LINES: usize = 1024;
const CHUNK_ENTRIES: usize = 1 << 22;

const NOT_A_RECORD: &str = "it is not a line of `classes --format json`";

/// A list that is being taken up.
pub(super) struct Resumed<'a> {
    path: &'a Path,
    file: ListFile,
    lines: Lines,
    /// A line that has no end, and must be the last.
    torn: Option<ListLine>,
}

/// One line, as far as it has been checked.
struct ListedClass {
    number: u64,
    form: GramMatrix,
    stated_order: Option<Vec<u8>>,
}

fn unreadable(path: &Path, error: &io::Error) -> Failure {
    Failure::Message(format!("cannot read {path:?}: {error}"))
}

impl<'a> Resumed<'a> {
    /// Opens a list that is to be continued in a style.
    pub(super) fn open(path: &'a Path, style: MatrixStyle) -> Result<Self> {
        let file = ListFile::open(path).map_err(|error| unreadable(path, &error))?;
        let lines = file.reader().and_then(Lines::of).map_err(|error| unreadable(path, &error))?;
        let list = Self { path, file, lines, torn: None };
        match list.file.is_appended_to() {
            true if style != MatrixStyle::Json => {
                Err(list.refusal("a list is resumed from JSON lines, so give --format json"))
            }
            true if list.lines.is_utf_16 => Err(list.refusal(
                "it is in UTF-16 and the output in UTF-8, so convert it or write to another file",
            )),
            _ => Ok(list),
        }
    }

    /// Checks the lines, counts their classes as found, and returns their number.
    pub(super) fn add_to(
        mut self,
        genus: &Genus,
        classes: &mut Classes,
        output: &mut Output,
    ) -> Result<u64> {
        let chunk = (CHUNK_ENTRIES / genus.rank().pow(2)).clamp(1, CHUNK_LINES);
        let mut count = 0;
        loop {
            let entries = std::iter::from_fn(|| self.next_entry(genus).transpose());
            let entries = entries.take(chunk).collect::<Result<Vec<_>>>()?;
            self.add(&entries, classes)?;
            count += entries.len() as u64;
            if entries.len() < chunk {
                return self.finish(output).map(|()| count);
            }
        }
    }

    fn next_entry(&mut self, genus: &Genus) -> Result<Option<ListedClass>> {
        while let Some(line) =
            self.lines.next_filled().map_err(|error| unreadable(self.path, &error))?
        {
            // Even a remark would be lost, if the torn line above it were cut off.
            if let Some(torn) = &self.torn
                && (self.file.is_appended_to() || !line.is_remark())
            {
                return Err(self.fault(torn.number, NOT_A_RECORD));
            }
            match Record::of(&line.bytes) {
                Ok(record) => return self.entry(line.number, &record, genus).map(Some),
                Err(Flaw::Unfinished) if self.may_leave_out(&line) => self.torn = Some(line),
                Err(_) if line.is_remark() => {}
                Err(_) => return Err(self.fault(line.number, NOT_A_RECORD)),
            }
        }
        Ok(None)
    }

    fn may_leave_out(&self, unfinished: &ListLine) -> bool {
        !self.file.is_appended_to() || record::is_start_of_one(&unfinished.bytes)
    }

    fn entry(&self, number: u64, record: &Record, genus: &Genus) -> Result<ListedClass> {
        let gram = record.gram.ok_or_else(|| self.fault(number, "it has no \"gram\""))?;
        let gram = str::from_utf8(gram).map_err(|_| self.fault(number, NOT_A_RECORD))?;
        let form = GramMatrix::parse(gram).map_err(|error| self.fault(number, error))?;
        if !genus.try_contains(&form)? {
            return Err(self.fault(number, format!("its form is not in the genus {genus}")));
        }
        Ok(ListedClass { number, form, stated_order: record.automorphisms.map(<[u8]>::to_vec) })
    }

    fn add(&self, entries: &[ListedClass], classes: &mut Classes) -> Result<()> {
        let orders = classes.add_known(entries.iter().map(|entry| &entry.form))?;
        for (ListedClass { number, stated_order, .. }, order) in entries.iter().zip(orders) {
            let repeated = || self.fault(*number, "an earlier line has the same class");
            let order = order.ok_or_else(repeated)?.to_string();
            if stated_order.as_ref().is_some_and(|stated| stated != order.as_bytes()) {
                let cause =
                    format!("its form has {order} automorphisms, and the line says otherwise");
                return Err(self.fault(*number, cause));
            }
        }
        Ok(())
    }

    fn finish(self, output: &mut Output) -> Result<()> {
        let (path, start) = (self.path, self.torn.as_ref().map(|line| line.offset));
        self.file.prepare_end(self.lines.offset, start).map_err(|error| self.refusal(error))?;
        if self.file.takes_messages {
            output.give_no_warning();
        } else if let Some(ListLine { number, .. }) = self.torn {
            let fate = match self.file.is_appended_to() {
                true => "is cut off",
                false => "is left out: remove it before you join the new lines to that file",
            };
            tell(format_args!("note: line {number} of {path:?} is torn, and {fate}"));
        }
        Ok(())
    }

    fn fault(&self, number: u64, cause: impl Display) -> Failure {
        Failure::Message(format!("line {number} of {:?}: {cause}", self.path))
    }

    fn refusal(&self, cause: impl Display) -> Failure {
        Failure::Message(format!("cannot append to {:?}: {cause}", self.path))
    }
}
