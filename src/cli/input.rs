//! Reads what the user gives a command: an argument, a file or standard input, in any encoding that we know.

use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Read};
use std::path::Path;

use crate::document::{Format, MAX_DOCUMENT_BYTES, MAX_LINE_BYTES};
use crate::encoding::Decoder;

const READ_BYTES: usize = 64 << 10;

/// Its errors are whole messages, which name the input.
pub(super) struct Input {
    pub name: String,
    /// The length of a regular file.
    pub length: Option<u64>,
    pub is_terminal: bool,
    reader: Box<dyn Read>,
    decoder: Decoder,
    buffer: Vec<u8>,
    /// The bytes of the buffer that have been decoded, and how many after them are known to hold no line feed.
    consumed: usize,
    searched: usize,
    has_ended: bool,
    /// A fault that waits until the good lines before it have been handed over.
    fault: Option<io::Error>,
}

impl Input {
    /// Without a path, or with `-`, standard input.
    pub fn open(path: Option<&Path>) -> io::Result<Self> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else {
            return Ok(Self { is_terminal: io::stdin().is_terminal(), ..Self::new("standard input", io::stdin()) });
        };
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
        let length = file.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len());
        Ok(Self { length, ..Self::new(&name, file) })
    }

    pub fn new(name: &str, reader: impl Read + 'static) -> Self {
        Self {
            name: name.into(),
            length: None,
            is_terminal: false,
            reader: Box::new(reader),
            decoder: Decoder::default(),
            buffer: Vec::new(),
            consumed: 0,
            searched: 0,
            has_ended: false,
            fault: None,
        }
    }

    /// All of the text, and whether it began with a byte-order mark.
    pub fn read_all(&mut self, format: Format) -> io::Result<(String, bool)> {
        let limit = MAX_DOCUMENT_BYTES as u64;
        let mut bytes = Vec::new();
        if self.length.is_none_or(|length| length <= limit) {
            self.reader
                .by_ref()
                .take(limit + 1)
                .read_to_end(&mut bytes)
                .map_err(|error| unreadable(&self.name, &error))?;
        }
        if self.length.unwrap_or(bytes.len() as u64) > limit {
            return Err(self.invalid(format!("this is past the limit on document size, {} MiB; split it", limit >> 20)));
        }
        let text = format.decode(&bytes).map_err(|error| self.invalid(error))?;
        Ok((text, encoding_rs::Encoding::for_bom(&bytes).is_some()))
    }

    /// Whole lines with their endings, up to about `size` bytes. It waits for one line but never for a second, so
    /// that a program at the other end of a pipe gets its answer. Empty at the end of the input.
    pub fn read_lines(&mut self, size: usize) -> io::Result<String> {
        let mut lines = String::new();
        while lines.len() < size && self.fault.is_none() {
            let rest = &self.buffer[self.consumed..];
            let length = self.decoder.line_length(rest, self.searched).or(self.has_ended.then_some(rest.len()));
            match length {
                _ if length.unwrap_or(rest.len()) > MAX_LINE_BYTES => {
                    let (line, limit) = (self.decoder.lines() + 1, MAX_LINE_BYTES >> 20);
                    self.fault = Some(
                        self.invalid(format!("line {line} is past the limit on line length, {limit} MiB; split it")),
                    );
                }
                Some(0) => break,
                Some(length) => {
                    self.fault =
                        self.decoder.decode_line(&rest[..length], &mut lines).err().map(|error| self.invalid(error));
                    (self.consumed, self.searched) = (self.consumed + length, 0);
                }
                None if lines.is_empty() => self.fill()?,
                None => break,
            }
        }
        self.fault.take_if(|_| lines.is_empty()).map_or(Ok(lines), Err)
    }

    fn fill(&mut self) -> io::Result<()> {
        self.buffer.drain(..std::mem::take(&mut self.consumed));
        self.searched = self.buffer.len();
        self.buffer.resize(self.searched + READ_BYTES, 0);
        let read = self.reader.read(&mut self.buffer[self.searched..]);
        self.buffer.truncate(self.searched + read.as_ref().map_or(0, |&length| length));
        match read {
            Ok(length) => self.has_ended = length == 0,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(unreadable(&self.name, &error)),
        }
        Ok(())
    }

    pub fn invalid(&self, problem: impl std::fmt::Display) -> io::Error {
        io::Error::new(ErrorKind::InvalidData, format!("{}: {problem}", self.name))
    }
}

fn unreadable(name: &str, error: &io::Error) -> io::Error {
    io::Error::other(format!("cannot read {name}: {error}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Hands over one byte at a time, as a slow pipe may.
    struct Trickle(std::vec::IntoIter<u8>);

    impl Read for Trickle {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            Ok(self.0.next().map(|byte| buffer[0] = byte).map_or(0, |()| 1))
        }
    }

    #[test]
    fn lines_come_as_soon_as_they_are_whole() {
        let text = "El niño canta.\r\n\nĊ😀\nend";
        for bytes in [text.into(), text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>()] {
            let mut input = Input::new("pipe", Trickle(bytes.into_iter()));
            let lines: Vec<_> = (0..5).map(|_| input.read_lines(1000).unwrap()).collect();
            assert_eq!(lines, ["El niño canta.\r\n", "\n", "Ċ😀\n", "end", ""]);
        }
    }

    #[test]
    fn good_lines_come_before_the_fault() {
        let mut input = Input::new("a.txt", &b"one\n\x81\ntwo\n"[..]);
        assert_eq!(input.read_lines(1000).unwrap(), "one\n");
        assert!(input.read_lines(1000).unwrap_err().to_string().starts_with("a.txt: line 2, column 1"));
    }

    #[test]
    fn an_endless_line_is_refused() {
        let error = Input::new("pipe", io::repeat(b'a')).read_lines(1000).unwrap_err();
        assert!(error.to_string().contains("limit on line length"));
    }
}
