//! The neighbour matrices of a genus at some primes: whole, sparse, or one row.

use std::borrow::Cow;
use std::fmt::Write;
use std::panic::AssertUnwindSafe;

use clap::Args;
use qfgen::classes::{Class, HeckeOperators};
use qfgen::{GenError, Genus, Prime, limits};

use crate::args::{AnswerStyle, Symbols, prime};
use crate::batch;
use crate::failure::{Result, Status};
use crate::json::{Field, Json};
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

type Triple = (usize, usize, u64);

/// The entries at one prime that are not 0, in order.
struct Counts<'a> {
    operators: &'a HeckeOperators,
    prime: &'a Prime,
    size: usize,
    entries: Vec<Triple>,
}

impl Counts<'_> {
    fn row(&self, row: usize) -> &[Triple] {
        let start = |row| self.entries.partition_point(|entry| entry.0 < row);
        &self.entries[start(row)..start(row + 1)]
    }
}

impl NeighboursCommand {
    pub(super) fn run(self, output: &mut Output) -> Result<Status> {
        let Self { symbols, request } = self;
        let is_tall = request.format == AnswerStyle::Text;
        if let Some(genus) = batch::single_genus(&symbols)?.filter(|_| symbols.limit != Some(0)) {
            request.stream(&genus, is_tall && symbols.start > 0, output)?;
            return Ok(Status::Success);
        }
        let answer = move |genus: &Genus| Ok(request.whole_answer(genus)?.into());
        batch::run(&symbols, OneAnswerTask { answer, is_tall }, output)
    }
}

impl OperatorRequest {
    /// Writes the answer at each prime as soon as it is known.
    fn stream(&self, genus: &Genus, set_apart: bool, output: &mut Output) -> Result<()> {
        const PROGRESS_STEPS: u64 = 1_000_000;
        let bar = AssertUnwindSafe(output.progress.clone());
        let operators = genus.hecke_operators()?.with_progress(move |prime, share| {
            (*bar).set_position((share * PROGRESS_STEPS as f64) as u64);
            (*bar).set_message(prime.map_or("the mass".into(), |p| format!("the lines at {p}")));
        });
        output.show_progress(Some(PROGRESS_STEPS), "{wide_bar} {percent_precise}% of {msg}");
        let operators = self.checked(operators)?;
        for (index, prime) in self.prime.iter().enumerate() {
            let counts = self.counts(&operators, prime)?;
            match self.format {
                AnswerStyle::Json => output.long_record(self.fields(genus, &counts)?)?,
                AnswerStyle::Text => {
                    output.record(&self.table(&counts, index == 0)?, set_apart && index == 0)?
                }
            }
            output.flush()?;
        }
        Ok(())
    }

    fn whole_answer(&self, genus: &Genus) -> Result<String, GenError> {
        let operators = self.checked(genus.hecke_operators()?)?;
        let answer = |(index, prime)| {
            let counts = self.counts(&operators, prime)?;
            match self.format {
                AnswerStyle::Json => Json::Object(self.fields(genus, &counts)?).to_line(),
                AnswerStyle::Text => self.table(&counts, index == 0),
            }
        };
        text::joined(self.prime.iter().enumerate().map(answer), "\n")
    }

    /// If one prime is refused, none is begun.
    fn checked(&self, operators: HeckeOperators) -> Result<HeckeOperators, GenError> {
        let operators = operators.with_limit(self.max_classes);
        self.prime.iter().try_for_each(|prime| operators.check_prime(prime))?;
        if self.is_dense() {
            self.prime.iter().try_for_each(|prime| operators.check_matrix(prime))?;
        }
        Ok(operators)
    }

    fn is_dense(&self) -> bool {
        !self.sparse && self.row.is_none()
    }

    fn counts<'a>(
        &self,
        operators: &'a HeckeOperators,
        prime: &'a Prime,
    ) -> Result<Counts<'a>, GenError> {
        let entries = match self.row {
            None => operators.entries(prime)?,
            Some(row) => {
                let counts = operators.row(prime, row)?.into_iter().enumerate();
                counts.filter(|&(_, count)| count != 0).map(|(j, count)| (row, j, count)).collect()
            }
        };
        Ok(Counts { operators, prime, size: operators.size()?, entries })
    }

    fn fields<'a>(
        &self,
        genus: &Genus,
        counts: &'a Counts<'a>,
    ) -> Result<Vec<Field<'a>>, GenError> {
        let (size, classes) = (counts.size, counts.operators.classes()?);
        let of_classes = |item: fn(Class) -> Json<'a>| {
            let classes = classes.clone();
            Json::List(size, Box::new(move |i| classes.clone().nth(i).map_or(Json::Null, item)))
        };
        let row = move |index| Json::SparseRow(size, counts.row(index));
        let mut fields = vec![("classes", of_classes(|class| Json::Form(Cow::Owned(class.form))))];
        fields.extend(self.is_dense().then(|| ("matrix", Json::List(size, Box::new(row)))));
        fields.extend(self.row.map(|index| ("row", row(index))));
        fields.extend(self.sparse.then_some(("entries", Json::Triples(&counts.entries))));
        fields.extend([
            ("automorphisms", of_classes(|class| Json::text(class.automorphisms))),
            ("symbol", Json::text(genus)),
            ("prime", Json::Integer(counts.prime.value())),
        ]);
        Ok(fields)
    }

    /// The classes stand above the first prime alone.
    fn table(&self, counts: &Counts<'_>, is_first: bool) -> Result<String, GenError> {
        let Counts { operators, prime, size, ref entries } = *counts;
        let classes = operators.classes()?.enumerate();
        let titles = classes.take_while(|_| is_first).map(|(number, class)| {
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
            for (_, column, count) in counts.row(row) {
                line.push_str(&zeros[line.len() - 1..column * (width + 1)]);
                // Writing to a string cannot fail.
                let _ = write!(line, "{count:width$} ");
            }
            line.push_str(&zeros[line.len() - 1..]);
            line.pop();
            line + "]"
        };
        let rows = self.row.map_or(0..size, |row| row..row + 1);
        limits::check_memory((rows.len() * zeros.len()) as u64)?;
        text::joined(head.chain(rows.map(line)).map(Ok), "\n")
    }
}
