//! Reading files and standard input, as UTF-8 or UTF-16.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use qfgen::{GenError, Genus, GramMatrix, limits};

use crate::failure::{Failure, Result, tell};

/// How far the end of a line is sought before the whole input is given up.
const LONGEST_LINE: usize = 16 * limits::SYMBOL_BYTES;

/// The most title rows above a batch.
const TITLES: usize = 8;

type TextCheck<'a> = &'a dyn Fn(&str) -> Result<(), String>;

/// A source of UTF-8 text, with its name for messages.
pub(crate) struct Input {
    name: String,
    reader: Box<dyn BufRead + Send>,
    lines_read: u64,
    /// Lines that were read while the first symbol was sought.
    held: VecDeque<Line>,
}

pub(crate) struct Line {
    pub(crate) number: u64,
    pub(crate) text: String,
}

impl Line {
    /// The text, unless it was cut short.
    pub(crate) fn whole(&self) -> Result<&str, String> {
        let most = limits::SYMBOL_BYTES;
        let cut = || format!("past the limit: it has more than {most} bytes");
        (self.text.len() <= most).then_some(&*self.text).ok_or_else(cut)
    }
}

pub(crate) fn is_standard_input(path: Option<&Path>) -> bool {
    path.is_none_or(|path| path == Path::new("-"))
}

fn unreadable(name: &str, error: &io::Error) -> Failure {
    Failure::Message(format!("cannot read {name}: {error}"))
}

impl Input {
    /// Opens a file. If there is none of that name, the name may be a named sum or a matrix itself.
    pub(crate) fn open(path: Option<&Path>) -> Result<Self> {
        let check = |text: &str| GramMatrix::parse(text).map(drop).map_err(|x| x.to_string());
        Self::open_as(path, "a lattice", &check)
    }

    /// Opens a file. If there is none of that name, the name may be a text that `check` accepts.
    pub(crate) fn open_as(path: Option<&Path>, kind: &str, check: TextCheck) -> Result<Self> {
        let Some(path) = path.filter(|&path| !is_standard_input(Some(path))) else {
            return Self::decode("standard input".into(), Box::new(io::stdin()));
        };
        let name = format!("{path:?}");
        let source: Box<dyn Read + Send> = match File::open(path) {
            Ok(file) => Box::new(file),
            Err(error) => Box::new(io::Cursor::new(written_out(path, &name, &error, kind, check)?)),
        };
        Self::decode(name, source)
    }

    fn decode(name: String, source: Box<dyn Read + Send>) -> Result<Self> {
        let mut source = BufReader::new(source);
        let encoding = utf_16(source.fill_buf().map_err(|error| unreadable(&name, &error))?);
        let reader =
            BufReader::new(DecodeReaderBytesBuilder::new().encoding(encoding).build(source));
        Ok(Self { name, reader: Box::new(reader), lines_read: 0, held: VecDeque::new() })
    }

    /// Reads one byte past `limit` at most, which is enough for the parser to refuse the text.
    pub(crate) fn into_text(mut self, limit: usize) -> Result<String> {
        let (mut bytes, mut end) = (Vec::new(), 0);
        // The room is made here, since `read_until` would double it past the limit, unasked.
        while bytes.len() == end && end <= limit && !bytes.ends_with(&[0]) {
            end = (2 * end).max(1 << 13).min(limit + 1);
            let room = end - bytes.len();
            limits::check_memory(end as u64)?;
            bytes.reserve_exact(room);
            let read = self.reader.by_ref().take(room as u64).read_until(0, &mut bytes);
            read.map_err(|error| unreadable(&self.name, &error))?;
        }
        if bytes.ends_with(&[0]) {
            let cause = "it has a zero byte, so it is not text in UTF-8 or UTF-16";
            return Err(unreadable(&self.name, &io::Error::other(cause)));
        }
        if str::from_utf8(&bytes).is_err() {
            // Each bad byte becomes three, in a string that doubles as it grows.
            limits::check_memory(4 * bytes.len() as u64)?;
        }
        Ok(text_of(bytes))
    }

    /// The next line that is not empty, a comment, or a title above the first symbol.
    pub(crate) fn next_symbol(&mut self) -> Result<Option<Line>> {
        if self.lines_read == 0 {
            self.skip_titles()?;
        }
        self.held.pop_front().map_or_else(|| self.next_filled(), |line| Ok(Some(line)))
    }

    /// Words with no symbol below them are not titles, and are left to be reported.
    fn skip_titles(&mut self) -> Result<()> {
        while let Some(line) = self.next_filled()? {
            let is_last = !is_title(&line.text);
            for title in self.held.drain(..if is_last { self.held.len() } else { 0 }) {
                tell(format_args!("note: line {} is taken as a title", title.number));
            }
            self.held.push_back(line);
            if is_last || self.held.len() > TITLES {
                break;
            }
        }
        Ok(())
    }

    /// The next line that is not empty or a comment.
    pub(crate) fn next_filled(&mut self) -> Result<Option<Line>> {
        while let Some(bytes) = self.next_line().map_err(|error| unreadable(&self.name, &error))? {
            self.lines_read += 1;
            let text = text_of(bytes);
            let is_blank = |c: char| c.is_whitespace() || "\u{feff}\u{1a},;\"".contains(c);
            let content = text.trim_start_matches(is_blank);
            let is_fence = content.strip_prefix("```").is_some_and(|rest| !rest.contains('`'));
            if !(content.starts_with('#') || is_fence)
                && (!content.is_empty() || text.len() > limits::SYMBOL_BYTES)
            {
                return Ok(Some(Line { number: self.lines_read, text }));
            }
        }
        Ok(None)
    }

    /// A line ends with LF, CRLF or CR. One that is too long for a symbol is cut short.
    fn next_line(&mut self) -> io::Result<Option<Vec<u8>>> {
        let (mut line, mut length) = (Vec::new(), 0);
        while length <= LONGEST_LINE {
            let buffer = self.reader.fill_buf()?;
            if buffer.is_empty() {
                return Ok((!line.is_empty()).then_some(line));
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\r' | b'\n'));
            let (taken, mark) = (end.unwrap_or(buffer.len()), end.map(|end| buffer[end]));
            line.extend(buffer[..taken].iter().take(limits::SYMBOL_BYTES + 1 - line.len()));
            self.reader.consume(taken + usize::from(mark.is_some()));
            if mark == Some(b'\r') && self.reader.fill_buf()?.starts_with(b"\n") {
                self.reader.consume(1);
            }
            if mark.is_some() {
                return Ok(Some(line));
            }
            length += taken;
        }
        let (number, most) = (self.lines_read + 1, limits::SYMBOL_BYTES);
        let cause = format!("line {number} is too long: the limit for a symbol is {most} bytes");
        Err(io::Error::other(cause))
    }
}

/// The name of a missing file, if it passes `check`. A bare word or number is more likely a name.
fn written_out(
    path: &Path,
    name: &str,
    error: &io::Error,
    kind: &str,
    check: TextCheck,
) -> Result<String> {
    let is_absent = matches!(error.kind(), ErrorKind::NotFound | ErrorKind::InvalidFilename);
    let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || "._-".contains(c);
    let text = path.to_str().filter(|text| is_absent && !text.chars().all(is_plain));
    let text = text.ok_or_else(|| unreadable(name, error))?;
    let is_row = text.contains([' ', ',']) && !text.contains(char::is_alphabetic);
    match check(text) {
        Ok(()) => Ok(text.into()),
        Err(cause) if text.contains(['[', '<', '⟨', '(', '+', '⊕', '^', '²', '*']) || is_row =>
        {
            // A long text would bury the cause.
            let name = if text.len() > 200 { "the argument" } else { name };
            Err(Failure::Message(format!("{name} is no file, and as {kind}: {cause}")))
        }
        Err(_) => Err(unreadable(name, error)),
    }
}

/// Without a byte-order mark, UTF-16 shows in the zero halves of its first characters.
fn utf_16(start: &[u8]) -> Option<&'static Encoding> {
    let pairs = || start.chunks_exact(2).take(64);
    let halves =
        |half: usize| pairs().filter(|pair| pair[half] == 0 && pair[1 - half] != 0).count();
    let (big, little) = (halves(0), halves(1));
    let is_wide = Encoding::for_bom(start).is_none() && 4 * big.max(little) > pairs().count();
    is_wide.then_some(if big > little { UTF_16BE } else { UTF_16LE })
}

/// A title starts with a word, and has nothing that only a symbol with a fault would have.
fn is_title(line: &str) -> bool {
    let start = line.trim_start_matches(|c: char| !c.is_alphanumeric() && c != '\\');
    let has_word = start.chars().take_while(|c| c.is_alphabetic() && *c != 'I').count() > 1
        || start.chars().take_while(|c| c.is_alphabetic()).count() > 3;
    let has_symbol = ["^", "²", "I_", "I(", "⊕", "[[", "(["].iter().any(|mark| line.contains(mark));
    let cells = line.split([',', ';', '\t', ' ']);
    let is_row = cells.filter(|cell| cell.parse::<i64>().is_ok()).count() > 1
        && line.contains([',', ';', '\t']);
    has_word
        && !has_symbol
        && !is_row
        && matches!(Genus::parse(line), Err(GenError::Syntax { .. }))
        && GramMatrix::parse(line).is_err()
}

fn text_of(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into())
}
