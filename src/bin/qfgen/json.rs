//! JSON output, with care for the integers that jq and JavaScript round.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use qfgen::rug::Integer;
use qfgen::{GenError, GramMatrix, Matrix, RationalMatrix, limits};
use serde::ser::{Error, Serialize, Serializer};
use serde_json::ser::{CompactFormatter, Formatter};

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
        Self::table((form.rank(), form.rank()), move |i, j| Self::Integer(&form[(i, j)]))
    }

    pub(crate) fn matrix(matrix: &'a Matrix) -> Self {
        Self::table(matrix.shape(), move |i, j| Self::Integer(&matrix[(i, j)]))
    }

    /// The columns of a matrix, one a row.
    #[allow(dead_code)]
    pub(crate) fn vectors(matrix: &'a Matrix) -> Self {
        let (length, count) = matrix.shape();
        Self::table((count, length), move |i, j| Self::Integer(&matrix[(j, i)]))
    }

    /// The entries are strings.
    #[allow(dead_code)]
    pub(crate) fn rational_matrix(matrix: &'a RationalMatrix) -> Self {
        Self::table(matrix.shape(), move |i, j| matrix.get(i, j).map_or(Self::Null, Self::text))
    }

    /// The columns of a matrix, one a row. The entries are strings.
    #[allow(dead_code)]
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
        let mut line = CheckedBuffer::default();
        let style = Spaced { quotes_integers: QUOTES_INTEGERS.load(Ordering::Relaxed) };
        let written = self.serialize(&mut serde_json::Serializer::with_formatter(&mut line, style));
        line.refusal.map_or(Ok(()), Err)?;
        written.expect("only the buffer can fail, since the digits of an integer are a number");
        Ok(String::from_utf8(line.bytes).expect("serde_json writes UTF-8"))
    }
}

impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_none(),
            Self::Boolean(value) => serializer.serialize_bool(*value),
            Self::Count(count) => serializer.serialize_u64(*count),
            Self::Integer(integer) => match integer.to_i64() {
                Some(word) => serializer.serialize_i64(word),
                None => {
                    let number: Result<serde_json::Number, _> = integer.to_string().parse();
                    number.map_err(S::Error::custom)?.serialize(serializer)
                }
            },
            Self::Text(text) => serializer.serialize_str(text),
            Self::List(length, item) => serializer.collect_seq((0..*length).map(item)),
            Self::Object(fields) => serializer.collect_map(fields.iter().map(|(key, x)| (key, x))),
        }
    }
}

/// One line, with a space after each comma and colon.
struct Spaced {
    quotes_integers: bool,
}

impl Spaced {
    fn integer<W: ?Sized + Write>(
        &self,
        writer: &mut W,
        is_large: bool,
        digits: impl FnOnce(&mut W) -> io::Result<()>,
    ) -> io::Result<()> {
        if is_large && !self.quotes_integers {
            HAS_LARGE_INTEGER.store(true, Ordering::Relaxed);
        }
        let quote = &b"\""[..usize::from(self.quotes_integers)];
        writer.write_all(quote).and_then(|()| digits(writer))?;
        writer.write_all(quote)
    }
}

impl Formatter for Spaced {
    fn write_u64<W: ?Sized + Write>(&mut self, writer: &mut W, value: u64) -> io::Result<()> {
        self.integer(writer, value > 1 << 53, |writer| CompactFormatter.write_u64(writer, value))
    }

    fn write_i64<W: ?Sized + Write>(&mut self, writer: &mut W, value: i64) -> io::Result<()> {
        let is_large = value.unsigned_abs() > 1 << 53;
        self.integer(writer, is_large, |writer| CompactFormatter.write_i64(writer, value))
    }

    fn write_number_str<W: ?Sized + Write>(
        &mut self,
        writer: &mut W,
        digits: &str,
    ) -> io::Result<()> {
        self.integer(writer, true, |writer| writer.write_all(digits.as_bytes()))
    }

    fn begin_array_value<W: ?Sized + Write>(
        &mut self,
        writer: &mut W,
        first: bool,
    ) -> io::Result<()> {
        writer.write_all(if first { b"" } else { b", " })
    }

    fn begin_object_key<W: ?Sized + Write>(
        &mut self,
        writer: &mut W,
        first: bool,
    ) -> io::Result<()> {
        self.begin_array_value(writer, first)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, writer: &mut W) -> io::Result<()> {
        writer.write_all(b": ")
    }
}

/// Bytes that ask for their memory before they grow.
#[derive(Default)]
struct CheckedBuffer {
    bytes: Vec<u8>,
    refusal: Option<GenError>,
}

impl Write for CheckedBuffer {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        let needed = self.bytes.len() + more.len();
        if needed > self.bytes.capacity() {
            self.refusal = limits::check_memory(2 * needed as u64).err();
        }
        if self.refusal.is_some() {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        self.bytes.write(more)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
