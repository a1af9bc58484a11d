//! The Python process that runs Sage, PARI and fplll.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use qfgen::rug::Integer;
use qfgen::symbol::{Constituent, LocalSymbol};
use qfgen::{Genus, GramMatrix, padic_local};
use serde_json::{Value, json};

pub(crate) struct Peer {
    process: Child,
    answers: BufReader<ChildStdout>,
}

pub(crate) struct Answer {
    pub(crate) seconds: f64,
    pub(crate) value: Integer,
}

impl Peer {
    pub(crate) fn start(python: &str) -> Self {
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/peer.py");
        let mut command = Command::new(python);
        let mut process =
            command.arg(script).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Self { answers: BufReader::new(process.stdout.take().unwrap()), process }
    }

    /// `None` if the peer fails, or takes more than `timeout` seconds.
    pub(crate) fn ask(&mut self, task: &str, mut request: Value, timeout: u64) -> Option<Answer> {
        (request["task"], request["timeout"]) = (task.into(), timeout.into());
        writeln!(self.process.stdin.as_ref().unwrap(), "{request}").unwrap();
        let mut line = String::new();
        self.answers.read_line(&mut line).unwrap();
        let answer: Value = line.parse().expect("the peer has stopped");
        Some(Answer {
            seconds: answer["seconds"].as_f64()?,
            value: answer["value"].as_str()?.parse().ok()?,
        })
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        self.process.wait().unwrap();
    }
}

pub(crate) fn about_form(form: &GramMatrix) -> Value {
    json!({ "gram": form.to_string().parse::<Value>().unwrap() })
}

/// The genus as the lists that Sage builds one from.
pub(crate) fn about_genus(genus: &Genus) -> Value {
    let local = |symbol: &LocalSymbol| {
        let rows = symbol.constituents().iter().map(|&constituent| {
            let Constituent { exponent, rank, sign, oddity } = constituent;
            if !symbol.prime().is_two() {
                return json!([exponent, rank, i32::from(sign)]);
            }
            let unscaled = LocalSymbol::new(
                symbol.prime().clone(),
                [Constituent { exponent: 0, ..constituent }],
            );
            let determinant = padic_local::local_form(&unscaled.unwrap()).determinant().mod_u(8);
            json!([exponent, rank, determinant, u8::from(oddity.is_some()), oddity.unwrap_or(0)])
        });
        json!([symbol.prime().to_string(), rows.collect::<Vec<_>>()])
    };
    let locals: Vec<_> = genus.local_symbols().iter().map(local).collect();
    json!({ "signature": <(usize, usize)>::from(genus.signature()), "local": locals })
}
