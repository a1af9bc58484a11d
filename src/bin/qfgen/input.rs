//! Reading files and standard input, as UTF-8 or UTF-16.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use qfgen::{GramMatrix, limits};

use crate::failure::{Failure, Result};

/// A source of UTF-8 text, with its name for messages.
pub(crate) struct Input {
    name: String,
    reader: Box<dyn BufRead + Send>,
    lines_read: u64,
}

pub(crate) struct Line {
    pub(crate) number: u64,
    pub(crate) text: String,
}

pub(crate) fn is_standard_input(path: Option<&Path>) -> bool {
    path.is_none_or(|path| path == Path::new("-"))
}

fn unreadable(name: &str, error: &io::Error) -> Failure {
    Failure::Message(format!("cannot read {name}: {error}"))
}

impl Input {
    pub(crate) fn open(path: Option<&Path>) -> Result<Self> {
        let path = path.filter(|&path| !is_standard_input(Some(path)));
        let name = path.map_or_else(|| "standard input".into(), |path| format!("{path:?}"));
        let source: Box<dyn Read + Send> = match path {
            Some(path) => Box::new(File::open(path).map_err(|error| unreadable(&name, &error))?),
            None => Box::new(io::stdin()),
        };
        let mut source = BufReader::new(source);
        // Without a byte-order mark, UTF-16 shows in the zero half of the first character.
        let encoding = match source.fill_buf().map_err(|error| unreadable(&name, &error))? {
            [0, 1..=255, ..] => Some(UTF_16BE),
            [1..=255, 0, ..] => Some(UTF_16LE),
            _ => None,
        };
        let decoded = DecodeReaderBytesBuilder::new().encoding(encoding).build(source);
        Ok(Self { name, reader: Box::new(BufReader::new(decoded)), lines_read: 0 })
    }

    /// Reads one byte past `limit` at most, which is enough for the parser to refuse the text.
    pub(crate) fn into_text(self, limit: usize) -> Result<String> {
        let mut bytes = Vec::new();
        let read = self.reader.take(limit as u64 + 1).read_to_end(&mut bytes);
        read.map_err(|error| unreadable(&self.name, &error))?;
        Ok(text_of(bytes))
    }

    pub(crate) fn into_matrix(self) -> Result<GramMatrix> {
        Ok(GramMatrix::parse(&self.into_text(limits::MATRIX_BYTES)?)?)
    }

    /// The next line that is neither empty nor a comment.
    pub(crate) fn next_symbol(&mut self) -> Result<Option<Line>> {
        while let Some(bytes) = self.next_line().map_err(|error| unreadable(&self.name, &error))? {
            self.lines_read += 1;
            let text = text_of(bytes);
            let content = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
            if !content.starts_with('#')
                && (!content.is_empty() || text.len() > limits::SYMBOL_BYTES)
            {
                return Ok(Some(Line { number: self.lines_read, text }));
            }
        }
        Ok(None)
    }

    /// A line ends with LF, CRLF or CR. One that is too long for a symbol is cut short.
    fn next_line(&mut self) -> io::Result<Option<Vec<u8>>> {
        let mut line = Vec::new();
        while let Some(&byte) = self.reader.fill_buf()?.first() {
            self.reader.consume(1);
            if byte == b'\r' && self.reader.fill_buf()?.starts_with(b"\n") {
                self.reader.consume(1);
            }
            if matches!(byte, b'\r' | b'\n') {
                return Ok(Some(line));
            }
            line.extend((line.len() <= limits::SYMBOL_BYTES).then_some(byte));
        }
        Ok((!line.is_empty()).then_some(line))
    }
}

fn text_of(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into())
}
