//! The standard streams, where they are the very file that is resumed.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

/// The file of a list, and who else has it open.
pub(super) struct ListFile {
    /// `None` for standard input, if that is no file.
    file: Option<File>,
    /// Standard output, if it is this file.
    output: Option<File>,
    pub(super) takes_messages: bool,
}

impl ListFile {
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        let file =
            if path == Path::new("-") { as_file(io::stdin()) } else { Some(File::open(path)?) };
        let if_same = |stream: Option<File>| {
            stream.filter(|stream| file.as_ref().is_some_and(|file| are_one(file, stream)))
        };
        let (output, errors) = (if_same(as_file(io::stdout())), if_same(as_file(io::stderr())));
        Ok(Self { file, output, takes_messages: errors.is_some() })
    }

    pub(super) fn is_appended_to(&self) -> bool {
        self.output.is_some()
    }

    pub(super) fn reader(&self) -> io::Result<Box<dyn Read>> {
        let Some(mut file) = self.file.as_ref() else { return Ok(Box::new(io::stdin())) };
        if self.is_appended_to() {
            file.rewind()?;
        }
        Ok(Box::new(file.try_clone()?))
    }

    /// Makes the output go on at the start of a line, after cutting the file at `torn`. Nothing is
    /// changed unless the file still has the `length` that was checked.
    pub(super) fn prepare_end(&self, length: u64, torn: Option<u64>) -> io::Result<()> {
        let Some((mut file, mut output)) = self.file.as_ref().zip(self.output.as_ref()) else {
            return Ok(());
        };
        if file.metadata()?.len() != length {
            return Err(io::Error::other("another program is writing to it"));
        }
        let (end, mut last) = (torn.unwrap_or(length), [b'\n']);
        if end > 0 {
            file.seek(SeekFrom::Start(end - 1))?;
            file.read_exact(&mut last)?;
        }
        torn.map_or(Ok(()), |start| output.set_len(start))?;
        // The shell may have opened it for writing at its start.
        output.seek(SeekFrom::End(0))?;
        // What stands before a torn line ends a line already, or is a byte-order mark.
        let is_open = last != [b'\n'] && (torn.is_none() || last == [b'\r']);
        if is_open { output.write_all(b"\n") } else { Ok(()) }
    }
}

#[cfg(unix)]
fn as_file(stream: impl std::os::fd::AsFd) -> Option<File> {
    stream.as_fd().try_clone_to_owned().ok().map(File::from)
}

#[cfg(unix)]
fn are_one(first: &File, second: &File) -> bool {
    use std::os::unix::fs::MetadataExt;

    first.metadata().ok().zip(second.metadata().ok()).is_some_and(|(first, second)| {
        first.is_file() && (first.dev(), first.ino()) == (second.dev(), second.ino())
    })
}

#[cfg(not(unix))]
fn as_file<S>(_: S) -> Option<File> {
    None
}

#[cfg(not(unix))]
fn are_one(_: &File, _: &File) -> bool {
    false
}
