//! The lines of a list, whole at any length, and each with its place in the file.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use qfgen::limits;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub(super) struct Lines {
    reader: Box<dyn BufRead>,
    /// Offsets then count the bytes of the text in UTF-8, and not those of the file.
    pub(super) is_utf_16: bool,
    /// The number of bytes that have been read.
    pub(super) offset: u64,
    count: u64,
}

pub(super) struct ListLine {
    pub(super) number: u64,
    pub(super) offset: u64,
    /// Without a byte-order mark or the end of the line.
    pub(super) bytes: Vec<u8>,
}

impl Lines {
    pub(super) fn of(mut source: impl Read + 'static) -> io::Result<Self> {
        let mut start = Vec::new();
        source.by_ref().take(2).read_to_end(&mut start)?;
        // Without a byte-order mark, the first character of a list is ASCII.
        let wide = match start[..] {
            [0xff, 0xfe] | [1..=0x7f, 0] => Some(UTF_16LE),
            [0xfe, 0xff] | [0, 1..=0x7f] => Some(UTF_16BE),
            _ => None,
        };
        let source = Cursor::new(start).chain(source);
        let reader: Box<dyn BufRead> = match wide {
            Some(_) => Box::new(BufReader::new(
                DecodeReaderBytesBuilder::new().encoding(wide).build(source),
            )),
            None => Box::new(BufReader::new(source)),
        };
        Ok(Self { reader, is_utf_16: wide.is_some(), offset: 0, count: 0 })
    }

    /// The next line that is more than white space. It ends with LF, CRLF or CR.
    pub(super) fn next_filled(&mut self) -> io::Result<Option<ListLine>> {
        while !self.reader.fill_buf()?.is_empty() {
            self.count += 1;
            let (mut offset, mut bytes) = (self.offset, self.rest_of_line()?);
            if bytes.starts_with(BYTE_ORDER_MARK) {
                offset += bytes.drain(..BYTE_ORDER_MARK.len()).len() as u64;
            }
            if !bytes.trim_ascii().is_empty() {
                return Ok(Some(ListLine { number: self.count, offset, bytes }));
            }
        }
        Ok(None)
    }

    fn rest_of_line(&mut self) -> io::Result<Vec<u8>> {
        let (mut bytes, number) = (Vec::new(), self.count);
        let fault = |cause: &str| io::Error::other(format!("line {number} {cause}"));
        loop {
            let buffer = self.reader.fill_buf()?;
            if buffer.is_empty() {
                return Ok(self.without_half_character(bytes));
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\r' | b'\n' | 0));
            let (length, mark) = (end.unwrap_or(buffer.len()), end.map(|end| buffer[end]));
            if bytes.len() + length > limits::MATRIX_BYTES {
                return Err(fault(&format!("is past the limit of {} bytes", limits::MATRIX_BYTES)));
            }
            bytes.try_reserve(length).map_err(|_| fault("is past the limit on memory"))?;
            bytes.extend_from_slice(&buffer[..length]);
            self.consume(length + usize::from(mark.is_some()));
            match mark {
                None => continue,
                Some(0) => return Err(fault("has a zero byte, so it is not text")),
                Some(b'\r') if self.reader.fill_buf()?.starts_with(b"\n") => self.consume(1),
                Some(_) => {}
            }
            return Ok(bytes);
        }
    }

    fn consume(&mut self, length: usize) {
        self.reader.consume(length);
        self.offset += length as u64;
    }

    /// UTF-16 that is torn between two bytes ends in the replacement character.
    fn without_half_character(&self, mut bytes: Vec<u8>) -> Vec<u8> {
        let half = "\u{fffd}".as_bytes();
        if self.is_utf_16 && bytes.ends_with(half) {
            bytes.truncate(bytes.len() - half.len());
        }
        bytes
    }
}

impl ListLine {
    /// Whether it is a comment, a code fence, or an empty row of a spreadsheet.
    pub(super) fn is_remark(&self) -> bool {
        let start = &self.bytes[..self.bytes.len().min(limits::SYMBOL_BYTES)];
        let text = String::from_utf8_lossy(start);
        let content =
            text.trim_start_matches(|c: char| c.is_whitespace() || "\u{1a},;\"".contains(c));
        let is_fence = content.strip_prefix("```").is_some_and(|rest| !rest.contains('`'));
        content.starts_with('#')
            || start.len() == self.bytes.len() && (content.is_empty() || is_fence)
    }
}
