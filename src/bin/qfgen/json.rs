//! JSON output, with care for the integers that jq and JavaScript round.

use std::borrow::Cow;
use std::fmt::Display;
use std::ops::Range;
use std::string::FromUtf8Error;
use std::sync::atomic::{AtomicBool, Ordering};

use qfgen::rug::Integer;
use qfgen::{GenError, GramMatrix, Matrix, RationalMatrix, limits};

/// Whether integers are written as strings. It holds for the whole run, on every thread.
pub(crate) static QUOTES_INTEGERS: AtomicBool = AtomicBool::new(false);

/// Whether a bare integer above 2⁵³ has been written.
pub(crate) static HAS_LARGE_INTEGER: AtomicBool = AtomicBool::new(false);

/// A value that borrows its numbers, so that a large one exists only as its text.
pub(crate) enum Json<'a> {
    Null,
    Boolean(bool),
    Count(u64),
    Integer(&'a Integer),
    Text(String),
    Form(Cow<'a, GramMatrix>),
    /// The length of a row of counts, and its entries that are not 0, as in `Triples`.
    SparseRow(usize, &'a [(usize, usize, u64)]),
    /// Rows, columns and counts.
    Triples(&'a [(usize, usize, u64)]),
    /// The length, and the item at each index.
    List(usize, Box<dyn Fn(usize) -> Json<'a> + Sync + 'a>),
    Object(Vec<Field<'a>>),
}

pub(crate) type Field<'a> = (&'static str, Json<'a>);

impl<'a> Json<'a> {
    /// Numbers that can pass 2⁵³ are given as text too, which no reader rounds.
    pub(crate) fn text(value: impl Display) -> Self {
        Self::Text(value.to_string())
    }

    pub(crate) fn list<T: Sync>(items: &'a [T], item: impl Fn(&'a T) -> Self + Sync + 'a) -> Self {
        Self::List(items.len(), Box::new(move |index| item(&items[index])))
    }

    pub(crate) fn counts(counts: &'a [u64]) -> Self {
        Self::list(counts, |&count| Self::Count(count))
    }

    pub(crate) fn pair((first, second): (usize, usize)) -> Self {
        Self::List(2, Box::new(move |index| Self::Count([first, second][index] as u64)))
    }

    pub(crate) fn form(form: &'a GramMatrix) -> Self {
        Self::Form(Cow::Borrowed(form))
    }

    pub(crate) fn matrix(matrix: &'a Matrix) -> Self {
        Self::table(matrix.shape(), move |i, j| Self::Integer(&matrix[(i, j)]))
    }

    /// The columns of a matrix, one a row.
    pub(crate) fn vectors(matrix: &'a Matrix) -> Self {
        let (length, count) = matrix.shape();
        Self::table((count, length), move |i, j| Self::Integer(&matrix[(j, i)]))
    }

    /// The entries are strings.
    pub(crate) fn rational_matrix(matrix: &'a RationalMatrix) -> Self {
        Self::table(matrix.shape(), move |i, j| matrix.get(i, j).map_or(Self::Null, Self::text))
    }

    /// The columns of a matrix, one a row. The entries are strings.
    pub(crate) fn rational_vectors(matrix: &'a RationalMatrix) -> Self {
        let (length, count) = matrix.shape();
        Self::table((count, length), move |i, j| matrix.get(j, i).map_or(Self::Null, Self::text))
    }

    fn table(
        (rows, columns): (usize, usize),
        entry: impl Fn(usize, usize) -> Self + Copy + Sync + 'a,
    ) -> Self {
        Self::List(rows, Box::new(move |i| Self::List(columns, Box::new(move |j| entry(i, j)))))
    }

    /// A value under its key, or else `null` there and the cause under the second key.
    pub(crate) fn or_error(
        keys: [&'static str; 2],
        value: Result<Self, &GenError>,
    ) -> Vec<Field<'a>> {
        match value {
            Ok(value) => vec![(keys[0], value)],
            Err(error) => vec![(keys[0], Self::Null), (keys[1], Self::text(error))],
        }
    }

    pub(crate) fn to_line(&self) -> Result<String, GenError> {
        let mut line = JsonLine::with_room(256);
        line.value(self)?;
        // It is made of whole strings and digits, so nothing is ever replaced.
        let lossy = |error: FromUtf8Error| String::from_utf8_lossy(error.as_bytes()).into_owned();
        Ok(String::from_utf8(line.bytes).unwrap_or_else(lossy))
    }

    /// The number of items, if this is a list that can be written in parts.
    pub(crate) fn list_length(&self) -> Option<usize> {
        match self {
            Self::List(length, _) => Some(*length),
            Self::Triples(entries) => Some(entries.len()),
            _ => None,
        }
    }

    /// Some items of such a list, each after its comma, in text of about a length.
    pub(crate) fn items(&self, indices: Range<usize>, room: usize) -> Result<Vec<u8>, GenError> {
        let mut line = JsonLine::with_room(room);
        line.items(self, indices).map(|()| line.bytes)
    }
}

/// One line, with a space after each comma and colon. It asks for its memory before it grows.
struct JsonLine {
    bytes: Vec<u8>,
    /// What stands on each side of an integer.
    quote: &'static str,
}

type Written = Result<(), GenError>;

impl JsonLine {
    fn with_room(bytes: usize) -> Self {
        let quote = if QUOTES_INTEGERS.load(Ordering::Relaxed) { "\"" } else { "" };
        Self { bytes: Vec::with_capacity(bytes), quote }
    }

    fn value(&mut self, value: &Json<'_>) -> Written {
        match value {
            Json::Null => self.push("null"),
            Json::Boolean(value) => self.push(if *value { "true" } else { "false" }),
            Json::Count(count) => self.word(false, *count),
            Json::Integer(integer) => self.integer(integer),
            Json::Text(text) => self.string(text),
            Json::Form(form) => self.list(form.rank(), |line, i| {
                line.list(form.rank(), |line, j| line.integer(&form[(i, j)]))
            }),
            Json::SparseRow(length, entries) => self.sparse_row(*length, entries),
            Json::Triples(_) | Json::List(..) => {
                self.push("[")?;
                self.items(value, 0..value.list_length().unwrap_or(0))?;
                self.push("]")
            }
            Json::Object(fields) => {
                self.push("{")?;
                self.separated(0..fields.len(), |line, index| {
                    line.string(fields[index].0)?;
                    line.push(": ")?;
                    line.value(&fields[index].1)
                })?;
                self.push("}")
            }
        }
    }

    fn items(&mut self, list: &Json<'_>, indices: Range<usize>) -> Written {
        match list {
            Json::List(_, item) => self.separated(indices, |line, index| line.value(&item(index))),
            Json::Triples(entries) => self.separated(indices, |line, index| {
                let (row, column, count) = entries[index];
                line.list(3, |line, place| {
                    line.word(false, [row as u64, column as u64, count][place])
                })
            }),
            _ => Ok(()),
        }
    }

    #[inline]
    fn list(&mut self, length: usize, item: impl Fn(&mut Self, usize) -> Written) -> Written {
        self.push("[")?;
        self.separated(0..length, item)?;
        self.push("]")
    }

    #[inline]
    fn separated(
        &mut self,
        indices: Range<usize>,
        item: impl Fn(&mut Self, usize) -> Written,
    ) -> Written {
        for index in indices {
            if index > 0 {
                self.push(", ")?;
            }
            item(self, index)?;
        }
        Ok(())
    }

    /// Runs of zeros are copied whole.
    fn sparse_row(&mut self, length: usize, entries: &[(usize, usize, u64)]) -> Written {
        const RUN: usize = 64;
        let zeros = format!("{0}0{0}, ", self.quote).repeat(RUN);
        let (mut next, width) = (0, zeros.len() / RUN);
        let mut fill = |line: &mut Self, column: usize| {
            while next < column {
                let count = RUN.min(column - next);
                line.push(&zeros[..count * width])?;
                next += count;
            }
            next += 1;
            Written::Ok(())
        };
        self.push("[")?;
        for &(_, column, count) in entries {
            fill(self, column)?;
            self.word(false, count)?;
            self.push(", ")?;
        }
        fill(self, length)?;
        // The last entry has no comma after it.
        self.bytes.truncate(self.bytes.len() - 2 * length.min(1));
        self.push("]")
    }

    fn string(&mut self, text: &str) -> Written {
        if text.bytes().any(|byte| matches!(byte, ..b' ' | b'"' | b'\\')) {
            return self.push(&serde_json::Value::from(text).to_string());
        }
        ["\"", text, "\""].into_iter().try_for_each(|part| self.push(part))
    }

    #[inline]
    fn integer(&mut self, integer: &Integer) -> Written {
        match integer.to_i64() {
            Some(word) => self.word(word < 0, word.unsigned_abs()),
            None => self.large(integer),
        }
    }

    #[inline(always)]
    fn word(&mut self, is_negative: bool, size: u64) -> Written {
        if size > 1 << 53 {
            return self.large(format_args!("{}{size}", if is_negative { "-" } else { "" }));
        }
        // The text is built from its end, and copied with what follows it, which takes no branch.
        const ROOM: usize = 20;
        let (mut text, mut start, mut rest) = ([b'"'; 2 * ROOM], ROOM - self.quote.len(), size);
        loop {
            start -= 1;
            (text[start], rest) = (b'0' + (rest % 10) as u8, rest / 10);
            if rest == 0 {
                break;
            }
        }
        text[start - 1] = if is_negative { b'-' } else { b'"' };
        start -= usize::from(is_negative) + self.quote.len();
        self.reserve(ROOM)?;
        self.bytes.extend_from_slice(&text[start..start + ROOM]);
        self.bytes.truncate(self.bytes.len() - start);
        Ok(())
    }

    #[cold]
    fn large(&mut self, integer: impl Display) -> Written {
        HAS_LARGE_INTEGER.fetch_or(self.quote.is_empty(), Ordering::Relaxed);
        [self.quote, &integer.to_string(), self.quote].into_iter().try_for_each(|x| self.push(x))
    }

    #[inline(always)]
    fn push(&mut self, more: &str) -> Written {
        self.reserve(more.len()).map(|()| self.bytes.extend_from_slice(more.as_bytes()))
    }

    #[inline(always)]
    fn reserve(&mut self, bytes: usize) -> Written {
        if bytes > self.bytes.capacity() - self.bytes.len() {
            self.make_room(bytes)
        } else {
            Ok(())
        }
    }

    #[cold]
    fn make_room(&mut self, bytes: usize) -> Written {
        limits::check_memory(2 * (self.bytes.len() + bytes) as u64)?;
        self.bytes.reserve(bytes);
        Ok(())
    }
}
