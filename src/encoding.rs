//! Turns the bytes of a user's file into text: UTF-8, UTF-16 with or without a byte-order mark, or Windows-1252.

use std::fmt;

use encoding_rs::{Encoding, WINDOWS_1252};

/// Decodes a whole file, without its byte-order mark.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    Decoder::default().decode_all(bytes)
}

/// Bytes that are not text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct DecodeError {
    /// Counted from 1, like the column.
    pub line: usize,
    pub column: usize,
    /// Bytes from the start of the input.
    pub offset: usize,
    pub problem: String,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { line, column, offset, problem } = self;
        write!(f, "line {line}, column {column} (byte {offset}): {problem}; save the text as UTF-8")
    }
}

impl std::error::Error for DecodeError {}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    /// Nothing but ASCII so far, or a code page.
    Bytes,
    Utf8,
    Utf16 {
        big_endian: bool,
    },
}

/// Decodes a line at a time, so that input can be a pipe.
#[derive(Debug)]
pub(crate) struct Decoder {
    form: Option<Form>,
    code_page: &'static Encoding,
    /// Some line was not UTF-8.
    is_legacy: bool,
    lines: usize,
    offset: usize,
}

impl Default for Decoder {
    fn default() -> Self {
        Self { form: None, code_page: WINDOWS_1252, is_legacy: false, lines: 0, offset: 0 }
    }
}

impl Decoder {
    /// For a file that names its own encoding. The name counts only where the bytes are not Unicode.
    pub fn declared(label: &[u8]) -> Self {
        let named =
            Encoding::for_label(label).filter(|named| named.is_ascii_compatible() && *named != encoding_rs::UTF_8);
        Self { code_page: named.unwrap_or(WINDOWS_1252), ..Self::default() }
    }

    pub fn decode_all(mut self, mut bytes: &[u8]) -> Result<String, DecodeError> {
        let mut text = String::with_capacity(bytes.len());
        while !bytes.is_empty() {
            let (line, rest) = bytes.split_at(self.line_length(bytes, 0).unwrap_or(bytes.len()));
            self.decode_line(line, &mut text)?;
            bytes = rest;
        }
        Ok(text)
    }

    /// The length of the first line of `bytes` with its line feed, if that has come. The first `searched` bytes
    /// are known to hold none.
    pub fn line_length(&mut self, bytes: &[u8], searched: usize) -> Option<usize> {
        let form = match self.form {
            Some(form) => form,
            None if bytes.len() < 8 && !bytes.contains(&b'\n') => return None,
            None => *self.form.insert(detect(bytes)),
        };
        let start = searched.saturating_sub(8) & !1;
        let Form::Utf16 { big_endian } = form else {
            return Some(start + bytes[start..].iter().position(|&byte| byte == b'\n')? + 1);
        };
        Some(start + 2 * units(&bytes[start..], big_endian).position(|unit| unit == u16::from(b'\n'))? + 2)
    }

    /// The number of lines decoded so far.
    pub fn lines(&self) -> usize {
        self.lines
    }

    /// Appends the next line to `text`, or nothing if it is not text.
    pub fn decode_line(&mut self, line: &[u8], text: &mut String) -> Result<(), DecodeError> {
        let start = text.len();
        let decoded = match *self.form.get_or_insert_with(|| detect(line)) {
            Form::Utf16 { .. }
                if self.offset == 0 && (line.starts_with(b"\xff\xfe\0\0") || line.starts_with(b"\0\0\xfe\xff")) =>
            {
                Err((0, "this is UTF-32, which is not supported".into()))
            }
            Form::Utf16 { big_endian } => decode_utf16(line, big_endian, text),
            form => self.decode_bytes(line, form, text),
        };
        if let Err((at, problem)) = decoded {
            let column = text[start..].chars().count() + 1;
            text.truncate(start);
            return Err(DecodeError { line: self.lines + 1, column, offset: self.offset + at, problem });
        }
        if self.offset == 0 && text[start..].starts_with('\u{feff}') {
            text.remove(start);
        }
        self.lines += 1;
        self.offset += line.len();
        Ok(())
    }

    /// On failure, `text` ends where the fault is.
    fn decode_bytes(&mut self, line: &[u8], form: Form, text: &mut String) -> Result<(), (usize, String)> {
        let invalid = match std::str::from_utf8(line) {
            Ok(valid) => {
                if !self.is_legacy && !valid.is_ascii() {
                    self.form = Some(Form::Utf8);
                }
                text.push_str(valid);
                return Ok(());
            }
            Err(error) => error.valid_up_to(),
        };
        let is_guess = self.code_page == WINDOWS_1252;
        if form == Form::Utf8 || (is_guess && has_utf8(line)) {
            text.push_str(&String::from_utf8_lossy(&line[..invalid]));
            return Err((invalid, format!("0x{:02X} is not UTF-8, though the text around it is", line[invalid])));
        }
        let fault = (0..line.len()).find(|&at| is_control(line[at]) || (is_guess && is_unlike_words(line, at)));
        text.push_str(&self.code_page.decode_without_bom_handling(&line[..fault.unwrap_or(line.len())]).0);
        self.is_legacy = true;
        fault.map_or(Ok(()), |at| Err((at, format!("0x{:02X} is not text in UTF-8, UTF-16 or Windows-1252", line[at]))))
    }
}

/// Without a byte-order mark, UTF-16 shows by its zero bytes: nearly all on one side, and in most characters.
fn detect(bytes: &[u8]) -> Form {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |side: usize| sample.chunks_exact(2).filter(|unit| unit[side] == 0 && unit[1 - side] != 0).count();
    let is_high = |side: usize| zeros(side) * 4 > sample.len() && zeros(side) > 4 * zeros(1 - side);
    match sample {
        [0xff, 0xfe, ..] => Form::Utf16 { big_endian: false },
        [0xfe, 0xff, ..] | [0, 0, 0xfe, 0xff, ..] => Form::Utf16 { big_endian: true },
        [0xef, 0xbb, 0xbf, ..] => Form::Utf8,
        _ if sample.len() > 2 && is_high(1) => Form::Utf16 { big_endian: false },
        _ if sample.len() > 2 && is_high(0) => Form::Utf16 { big_endian: true },
        _ => Form::Bytes,
    }
}

fn units(bytes: &[u8], big_endian: bool) -> impl Iterator<Item = u16> {
    let read = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    bytes.chunks_exact(2).map(move |unit| read([unit[0], unit[1]]))
}

fn decode_utf16(line: &[u8], big_endian: bool, text: &mut String) -> Result<(), (usize, String)> {
    let mut at = 0;
    for character in char::decode_utf16(units(line, big_endian)) {
        let character = character
            .map_err(|error| (at, format!("0x{:04X} is half a UTF-16 character", error.unpaired_surrogate())))?;
        text.push(character);
        at += 2 * character.len_utf16();
    }
    if at < line.len() { Err((at, "the UTF-16 text ends in the middle of a character".into())) } else { Ok(()) }
}

/// Whether it holds a Western letter, a typographic mark or an emoji in UTF-8, which a code page never does by chance.
fn has_utf8(line: &[u8]) -> bool {
    let is_telling =
        |character| matches!(character, '\u{a1}'..='ÿ' | '\u{2000}'..='\u{20ff}' | '\u{1f000}'..='\u{1faff}');
    line.utf8_chunks().any(|chunk| chunk.valid().contains(is_telling))
}

fn is_control(byte: u8) -> bool {
    matches!(byte, 0x01..=0x06 | 0x0e..=0x19 | 0x1c..=0x1f | 0x7f)
}

/// A byte that Windows-1252 lacks, or a run of accented letters, as binary data and other code pages give.
fn is_unlike_words(line: &[u8], at: usize) -> bool {
    match line[at..] {
        [0x81 | 0x8d | 0x8f | 0x90 | 0x9d, ..] | [0xff, 0xc0..=0xff, ..] | [0xfe, 0xfe | 0xff, ..] => true,
        [first, second, third, _, _, ..] => {
            first != second && second != third && line[at..at + 5].iter().all(|&byte| byte >= 0xc0)
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "¿El niño?\r\n„Die Tür ist groß“ – 5 €\nend";

    fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let marked = format!("\u{feff}{TEXT}");
        let mut files = vec![TEXT.into(), marked.clone().into(), WINDOWS_1252.encode(TEXT).0.into_owned()];
        for text in [TEXT, &marked] {
            files.extend([utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
        }
        for file in files {
            assert_eq!(decode(&file).unwrap(), TEXT);
        }
    }

    #[test]
    fn a_few_zero_bytes_are_not_utf16() {
        assert_eq!(decode(b"The cat\0The dog\0").unwrap(), "The cat\0The dog\0");
        assert_eq!(decode(b"I\0").unwrap(), "I\0");
    }

    #[test]
    fn a_declared_code_page_is_used() {
        assert_eq!(Decoder::declared(b"iso-8859-15").decode_all(b"5 \xa4").unwrap(), "5 €");
    }

    #[test]
    fn bytes_that_are_not_text_are_located() {
        let files: [&[u8]; 6] = [
            b"one\ntwo \x81\n",
            b"ni\xc3\xb1o\nni\xf1o",
            b"\xff\xd8\xff\xe0\0\x10JFIF",
            b"\xff\xfea\0\x00\xd8b\0",
            b"\xff\xfea\0b",
            b"\xff\xfe\0\0a\0\0\0",
        ];
        insta::assert_snapshot!(files.map(|bytes| decode(bytes).unwrap_err().to_string()).join("\n"), @r"
        line 2, column 5 (byte 8): 0x81 is not text in UTF-8, UTF-16 or Windows-1252; save the text as UTF-8
        line 2, column 3 (byte 8): 0xF1 is not UTF-8, though the text around it is; save the text as UTF-8
        line 1, column 1 (byte 0): 0xFF is not text in UTF-8, UTF-16 or Windows-1252; save the text as UTF-8
        line 1, column 3 (byte 4): 0xD800 is half a UTF-16 character; save the text as UTF-8
        line 1, column 3 (byte 4): the UTF-16 text ends in the middle of a character; save the text as UTF-8
        line 1, column 1 (byte 0): this is UTF-32, which is not supported; save the text as UTF-8
        ");
    }
}
