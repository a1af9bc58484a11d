//! The neighbour matrices of a genus at some primes: whole, sparse, or one row.

use std::borrow::Cow;
use std::fmt::Write;
use std::panic::AssertUnwindSafe;

use clap::Args;
use qfgen::classes::HeckeOperators;
use qfgen::{GenError, Genus, Prime, limits};

use crate::args::{AnswerStyle, Symbols, prime};
use crate::batch;
use crate::failure::{Result, Status};
use crate::json::Json;
use crate::output::{Output, text};
use crate::tasks::OneAnswerTask;

#[derive(Args)]
pub(crate) struct NeighboursCommand {
    #[command(flatten)]
    pub(super) symbols: Symbols,
    #[command(flatten)]
    request: OperatorRequest,
}

#[derive(Args)]
struct OperatorRequest {
    /// Primes that do not divide the determinant, with commas between them. In an even genus, 2 may
    /// divide it once
    #[arg(long, value_name = "P", required = true, value_delimiter = ',', value_parser = prime)]
    prime: Vec<Prime>,
    /// Print the entries that are not 0, as row, column and value, in place of the matrix
    #[arg(long)]
    sparse: bool,
    /// Compute only the row of this class, counting from 0
    #[arg(long, value_name = "I")]
    row: Option<usize>,
    /// Refuse a genus with more classes than this
    #[arg(long, value_name = "N", default_value_t = limits::CLASSES)]
    max_classes: u64,
    /// How to write the answer
    #[arg(long, value_enum, default_value_t)]
    format: AnswerStyle,
}

type Entry = (usize, usize, u64);

impl NeighboursCommand {
    pub(super) fn run(self, output: &mut Output) -> Result<Status> {
        const PROGRESS_STEPS: u64 = 1_000_000;
        let Self { symbols, request } = self;
        let is_tall = request.format == AnswerStyle::Text;
        if symbols.symbol.is_none() || symbols.limit == Some(0) {
            let answer = move |genus: &Genus| {
                let operators = genus.hecke_operators()?;
                Ok(text::joined(request.answers(genus, operators)?, "\n")?.into())
            };
            return batch::run(&symbols, OneAnswerTask { answer, is_tall }, output);
        }
        if let Some(genus) = batch::single_genus(&symbols)? {
            let bar = AssertUnwindSafe(output.progress.clone());
            let operators = genus.hecke_operators()?.with_progress(move |prime, share| {
                let whole = prime.map_or("the mass".into(), |p| format!("the lines at {p}"));
                (*bar).set_position((share * PROGRESS_STEPS as f64) as u64);
                (*bar).set_message(whole);
            });
            output.show_progress(Some(PROGRESS_STEPS), "{wide_bar} {percent_precise}% of {msg}");
            for (index, answer) in request.answers(&genus, operators)?.enumerate() {
                output.record(&answer?, is_tall && index == 0 && symbols.start > 0)?;
                output.flush()?;
            }
        }
        Ok(Status::Success)
    }
}

impl OperatorRequest {
    /// The text for each prime. If one of them is refused, none is begun.
    fn answers(
        &self,
        genus: &Genus,
        operators: HeckeOperators,
    ) -> Result<impl Iterator<Item = Result<String, GenError>>, GenError> {
        let operators = operators.with_limit(self.max_classes);
        self.prime.iter().try_for_each(|prime| operators.check_prime(prime))?;
        if self.is_dense() {
            self.prime.iter().try_for_each(|prime| operators.check_matrix(prime))?;
        }
        Ok(self.prime.iter().enumerate().map(move |(index, prime)| {
            let entries = self.entries(&operators, prime)?;
            match self.format {
                AnswerStyle::Json => self.json(genus, &operators, prime, &entries),
                AnswerStyle::Text => self.table(&operators, (index, prime), &entries),
            }
        }))
    }

    fn is_dense(&self) -> bool {
        !self.sparse && self.row.is_none()
    }

    fn entries(&self, operators: &HeckeOperators, prime: &Prime) -> Result<Vec<Entry>, GenError> {
        let Some(row) = self.row else { return operators.entries(prime) };
        let counts = operators.row(prime, row)?.into_iter().enumerate();
        Ok(counts.filter(|&(_, count)| count != 0).map(|(j, count)| (row, j, count)).collect())
    }

    fn json(
        &self,
        genus: &Genus,
        operators: &HeckeOperators,
        prime: &Prime,
        entries: &[Entry],
    ) -> Result<String, GenError> {
        let (size, classes) = (operators.size()?, operators.classes()?);
        let class = &|index| classes.clone().nth(index);
        let form = move |index| class(index).map_or(Json::Null, |x| Json::Form(Cow::Owned(x.form)));
        let order = move |index| class(index).map_or(Json::Null, |x| Json::text(x.automorphisms));
        let row = move |index| Json::SparseRow(size, in_row(entries, index));
        let mut fields = vec![("classes", Json::List(size, Box::new(form)))];
        fields.extend(self.is_dense().then(|| ("matrix", Json::List(size, Box::new(row)))));
        fields.extend(self.row.map(|index| ("row", row(index))));
        fields.extend(self.sparse.then_some(("entries", Json::Triples(entries))));
        fields.extend([
            ("automorphisms", Json::List(size, Box::new(order))),
            ("symbol", Json::text(genus)),
            ("prime", Json::Integer(prime.value())),
        ]);
        Json::Object(fields).to_line()
    }

    /// The classes stand above the first prime alone.
    fn table(
        &self,
        operators: &HeckeOperators,
        (index, prime): (usize, &Prime),
        entries: &[Entry],
    ) -> Result<String, GenError> {
        let (size, classes) = (operators.size()?, operators.classes()?.enumerate());
        let titles = classes.take_while(|_| index == 0).map(|(number, class)| {
            format!("# class {number}: |Aut| = {}, {}", class.automorphisms, class.form)
        });
        let heading = match self.row {
            Some(row) => Some(format!("# prime {prime}, row {row}")),
            None => (self.prime.len() > 1).then(|| format!("# prime {prime}")),
        };
        let head = titles.chain(heading);
        if self.sparse {
            let triples = entries.iter().map(|(i, j, count)| format!("{i} {j} {count}"));
            return text::joined(head.chain(triples).map(Ok), "\n");
        }
        let width = entries.iter().map(|entry| entry.2).max().unwrap_or(0).to_string().len();
        let zeros = format!("{:width$} ", 0).repeat(size);
        let line = |row| {
            let mut line = String::with_capacity(zeros.len() + 1) + "[";
            for (_, column, count) in in_row(entries, row) {
                line.push_str(&zeros[line.len() - 1..column * (width + 1)]);
                // Writing to a string cannot fail.
                let _ = write!(line, "{count:width$} ");
            }
            line.push_str(&zeros[line.len() - 1..]);
            line.pop();
            line + "]"
        };
        let rows = self.row.map_or(0..size, |row| row..row + 1);
        text::joined(head.chain(rows.map(line)).map(Ok), "\n")
    }
}

fn in_row(entries: &[Entry], row: usize) -> &[Entry] {
    let rest = &entries[entries.partition_point(|entry| entry.0 < row)..];
    &rest[..rest.partition_point(|entry| entry.0 == row)]
}
