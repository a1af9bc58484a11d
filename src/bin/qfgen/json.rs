//! JSON output, with care for the integers that jq and JavaScript round.

use std::borrow::Cow;
use std::fmt::Display;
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
    List(usize, Box<dyn Fn(usize) -> Json<'a> + 'a>),
    Object(Vec<Field<'a>>),
}

pub(crate) type Field<'a> = (&'static str, Json<'a>);

impl<'a> Json<'a> {
    /// Numbers that can pass 2⁵³ are given as text too, which no reader rounds.
    pub(crate) fn text(value: impl Display) -> Self {
        Self::Text(value.to_string())
    }

    pub(crate) fn list<T>(items: &'a [T], item: impl Fn(&'a T) -> Self + 'a) -> Self {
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
        entry: impl Fn(usize, usize) -> Self + Copy + 'a,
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
        self.written(None)
    }

    /// Hands the start of a long line to `spill` piece by piece, and returns the rest.
    pub(crate) fn to_pieces(&self, spill: &mut dyn FnMut(&str)) -> Result<String, GenError> {
        self.written(Some(spill))
    }

    fn written(&self, spill: Option<&mut dyn FnMut(&str)>) -> Result<String, GenError> {
        let quote = if QUOTES_INTEGERS.load(Ordering::Relaxed) { "\"" } else { "" };
        let room = if spill.is_some() { 1 << 17 } else { 256 };
        let mut line = JsonLine { text: String::with_capacity(room), quote, spill };
        line.value(self).map(|()| line.text)
    }
}

/// One line, with a space after each comma and colon. It asks for its memory before it grows.
struct JsonLine<'a> {
    text: String,
    /// What stands on each side of an integer.
    quote: &'static str,
    /// What takes the text when its room is full.
    spill: Option<&'a mut dyn FnMut(&str)>,
}

type Written = Result<(), GenError>;

impl JsonLine<'_> {
    fn value(&mut self, value: &Json<'_>) -> Written {
        match value {
            Json::Null => self.push("null"),
            Json::Boolean(value) => self.push(if *value { "true" } else { "false" }),
            Json::Count(count) => self.word("", *count),
            Json::Integer(integer) => self.integer(integer),
            Json::Text(text) => self.string(text),
            Json::Form(form) => self.list(form.rank(), |line, i| {
                line.list(form.rank(), |line, j| line.integer(&form[(i, j)]))
            }),
            Json::SparseRow(length, entries) => self.sparse_row(*length, entries),
            Json::Triples(entries) => self.list(entries.len(), |line, index| {
                let (row, column, count) = entries[index];
                line.list(3, |line, place| line.word("", [row as u64, column as u64, count][place]))
            }),
            Json::List(length, item) => self.list(*length, |line, index| line.value(&item(index))),
            Json::Object(fields) => self.enclosed(["{", "}"], fields.len(), |line, index| {
                line.string(fields[index].0)?;
                line.push(": ")?;
                line.value(&fields[index].1)
            }),
        }
    }

    fn list(&mut self, length: usize, item: impl Fn(&mut Self, usize) -> Written) -> Written {
        self.enclosed(["[", "]"], length, item)
    }

    #[inline]
    fn enclosed(
        &mut self,
        [open, close]: [&str; 2],
        length: usize,
        item: impl Fn(&mut Self, usize) -> Written,
    ) -> Written {
        self.push(open)?;
        for index in 0..length {
            if index > 0 {
                self.push(", ")?;
            }
            item(self, index)?;
        }
        self.push(close)
    }

    /// Runs of zeros are copied whole.
    fn sparse_row(&mut self, length: usize, entries: &[(usize, usize, u64)]) -> Written {
        let zero = format!(", {0}0{0}", self.quote);
        let (zeros, mut next) = (zero.repeat(length), 0);
        // The first entry has no comma before it.
        let between = |from: usize, to: usize| &zeros[(from * zero.len()).max(2)..to * zero.len()];
        self.push("[")?;
        for &(_, column, count) in entries {
            if column > 0 {
                self.push(between(next, column))?;
                self.push(", ")?;
            }
            self.word("", count)?;
            next = column + 1;
        }
        self.push(if next < length { between(next, length) } else { "" })?;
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
            Some(word) => self.word(if word < 0 { "-" } else { "" }, word.unsigned_abs()),
            None => self.large(integer),
        }
    }

    #[inline]
    fn word(&mut self, sign: &str, size: u64) -> Written {
        if size > 1 << 53 {
            return self.large(format_args!("{sign}{size}"));
        }
        let (mut digits, mut count, mut rest) = ([0; 16], 0, size);
        while count == 0 || rest > 0 {
            digits[count] = b'0' + (rest % 10) as u8;
            (count, rest) = (count + 1, rest / 10);
        }
        self.reserve(count + 3)?;
        self.text.extend((!self.quote.is_empty()).then_some('"'));
        self.text.extend(sign.chars().next());
        digits[..count].iter().rev().for_each(|digit| self.text.push((digit & 0x7f).into()));
        self.text.extend((!self.quote.is_empty()).then_some('"'));
        Ok(())
    }

    fn large(&mut self, integer: impl Display) -> Written {
        HAS_LARGE_INTEGER.fetch_or(self.quote.is_empty(), Ordering::Relaxed);
        [self.quote, &integer.to_string(), self.quote].into_iter().try_for_each(|x| self.push(x))
    }

    #[inline]
    fn push(&mut self, more: &str) -> Written {
        self.reserve(more.len()).map(|()| self.text.push_str(more))
    }

    #[inline]
    fn reserve(&mut self, bytes: usize) -> Written {
        if self.text.len() + bytes > self.text.capacity() { self.make_room(bytes) } else { Ok(()) }
    }

    #[cold]
    fn make_room(&mut self, bytes: usize) -> Written {
        if let Some(spill) = &mut self.spill {
            spill(&self.text);
            self.text.clear();
        }
        limits::check_memory(2 * (self.text.len() + bytes) as u64)?;
        self.text.reserve(bytes);
        Ok(())
    }
}
