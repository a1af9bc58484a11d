//! A record of JSON that is too long to hold. Its text is made in pieces, on all threads.

use std::io::Write;

use rayon::prelude::*;

use super::Output;
use crate::failure::{Failure, Result};
use crate::json::{Field, Json};
use crate::threads;

/// About the length of a piece, and how many each thread makes while the last ones are written.
const PIECE_BYTES: usize = 1 << 15;
const PIECES: usize = 4;

impl Output {
    pub(crate) fn long_record(&mut self, fields: Vec<Field<'_>>) -> Result<()> {
        if self.is_terminal {
            return self.record(&Json::Object(fields).to_line()?, false);
        }
        for (index, (key, value)) in fields.iter().enumerate() {
            let (opening, key) = (if index == 0 { "{" } else { ", " }, Json::text(key).to_line()?);
            self.put([opening, &key, ": "])?;
            match value.list_length() {
                Some(length @ 1..) => self.long_list(value, length)?,
                _ => self.put([value.to_line()?])?,
            }
        }
        self.put(["}\n"])?;
        self.flush().map(|()| self.warn_of_large_integers())
    }

    fn long_list(&mut self, list: &Json<'_>, length: usize) -> Result<()> {
        let mut pieces = vec![b"[".to_vec(), list.items(0..1, 0)?];
        let (count, mut start) = (PIECE_BYTES.div_ceil(pieces[1].len() + 2), 1);
        while start < length {
            let end = length.min(start + count * PIECES * rayon::current_num_threads());
            let piece = |from: usize| list.items(from..end.min(from + count), 2 * PIECE_BYTES);
            let next = || (start..end).into_par_iter().step_by(count).map(piece).collect();
            let made: Result<_, _> = threads::write_and_work(|| self.put(&pieces), next)?;
            (pieces, start) = (made?, end);
        }
        self.put(pieces).and_then(|()| self.put(["]"]))
    }

    fn put(&mut self, pieces: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<()> {
        let write = |piece: _| self.writer.write_all(AsRef::as_ref(&piece));
        pieces.into_iter().try_for_each(write).map_err(Failure::of_writing)
    }
}
