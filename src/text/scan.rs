//! Cuts a line into lexemes: words, numbers, symbols and every kind of mark.

use std::ops::Range;

use super::characters::*;
use super::marked::Found;
use super::pairs::{Family, Pairs};
use super::stops::Dot;
use super::{Conventions, MAX_WORD_BYTES, Tag, verbatim};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Number,
    Symbol,
    /// An emoji or a lone sign. It is a symbol inside a sentence, and no part of one at its edge.
    Sign,
    Separator,
    Opener,
    /// A run of final marks. It is empty after an abbreviation that ends its sentence.
    Stop,
    /// A colon, dash or slash: what it separates is translated separately.
    Divider,
    /// A tab, a control character or a wide gap, which also ends the reader's sentence.
    Break,
    Open,
    Close,
    /// A remark in brackets, with the space before it. The sentence is parsed without it.
    Aside,
    /// Part of the aside that follows.
    Skipped,
}

#[derive(Clone, Debug)]
pub(super) struct Lexeme {
    pub kind: Kind,
    pub span: Range<usize>,
    /// The number of the lexeme that closes or opens it.
    pub partner: Option<usize>,
}

impl Lexeme {
    pub fn is_content(&self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Number | Kind::Symbol)
    }
}

pub(super) fn scan(conventions: &Conventions, line: &str, span: Range<usize>) -> Vec<Lexeme> {
    let line = &line[..span.end];
    let lexemes = Vec::with_capacity((span.len() / 4).min(256) + 2);
    let mut scanner =
        Scanner { conventions, line, at: span.start, no_address_before: 0, lexemes, pairs: Pairs::default() };
    while let Some(first) = scanner.rest().chars().next() {
        scanner.step(first);
    }
    for lexeme in &mut scanner.lexemes {
        if lexeme.kind == Kind::Close && lexeme.partner.is_none() && line[lexeme.span.clone()].starts_with('<') {
            lexeme.kind = Kind::Symbol;
        }
    }
    scanner.lexemes
}

struct Scanner<'a> {
    conventions: &'a Conventions,
    line: &'a str,
    at: usize,
    /// Each unbroken stretch is tested for an address once, which keeps the scan linear.
    no_address_before: usize,
    lexemes: Vec<Lexeme>,
    pairs: Pairs<'a>,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.line[self.at..]
    }

    fn previous(&self) -> Option<char> {
        self.line[..self.at].chars().next_back()
    }

    fn step(&mut self, first: char) {
        let rest = self.rest();
        if is_space(first) || is_invisible(first) {
            let length = run(rest, |character| is_space(character) || is_invisible(character));
            if rest.starts_with("   ") && !rest[length..].starts_with(char::is_lowercase) {
                self.push(Kind::Break, length)
            } else {
                self.at += length
            }
        } else if let Some(found) = self.marked_form() {
            self.push_marked(found);
        } else if is_word_part(first) && !is_apostrophe(first) {
            self.alphanumeric(first);
        } else if let Some(tag) = Tag::from_char(first) {
            self.tag(tag, first.len_utf8());
        } else if let Some(length) = verbatim::placeholder(rest) {
            self.push(Kind::Symbol, length);
        } else if !(matches!(first, '/' | '.' | '~' | '\\') && self.starts_chunk() && self.address()) {
            self.punctuation(first);
        }
    }

    fn marked_form(&self) -> Option<Found> {
        let follows_word = || self.lexemes.last().is_some_and(|last| last.is_content() && last.span.end == self.at);
        (!self.conventions.marked.is_empty() && !follows_word()).then(|| self.conventions.marked_form(self.rest()))?
    }

    fn push_marked(&mut self, Found { length, ends_sentence }: Found) {
        let end = self.at + length;
        while self.at < end {
            let word = self.at..self.at + run(&self.line[self.at..end], |letter| !is_space(letter));
            self.at = word.end + run(&self.line[word.end..end], is_space);
            self.lexemes.push(Lexeme { kind: Kind::Word, span: word, partner: None });
        }
        if ends_sentence {
            self.push(if self.previous() == Some('.') { Kind::Stop } else { Kind::Break }, 0);
        }
    }

    fn starts_chunk(&self) -> bool {
        self.lexemes.last().is_none_or(|last| last.span.end < self.at || matches!(last.kind, Kind::Open | Kind::Break))
    }

    /// Adds a lexeme, or lengthens the last one if the two make one symbol: `C++`, `%d-bit`, or words of another script.
    fn push(&mut self, kind: Kind, length: usize) {
        let span = self.at..self.at + length;
        self.at = span.end;
        let line = self.line;
        let joins = |kind: Kind, start: usize| match kind {
            Kind::Word | Kind::Number | Kind::Symbol => true,
            _ => kind == Kind::Sign && line.as_bytes()[start].is_ascii(),
        };
        if let Some(last) = self.lexemes.last_mut().filter(|last| last.span.end == span.start) {
            if last.kind == Kind::Sign && kind == Kind::Sign {
                return last.span.end = span.end;
            }
            let after_stop = last.kind == Kind::Word && line[last.span.clone()].ends_with('.');
            let is_marker = last.kind == Kind::Sign && line[last.span.clone()].ends_with(['>', '&']);
            if joins(last.kind, last.span.start) && joins(kind, span.start) && !after_stop && !is_marker {
                last.kind = Kind::Symbol;
                return last.span.end = span.end;
            }
        }
        self.lexemes.push(Lexeme { kind, span, partner: None });
    }

    fn address(&mut self) -> bool {
        if self.at < self.no_address_before {
            return false;
        }
        let (stretch, address) = verbatim::address(self.conventions, self.rest());
        self.no_address_before = self.at + stretch;
        address.map(|length| self.push(Kind::Symbol, length)).is_some()
    }

    fn alphanumeric(&mut self, first: char) {
        let rest = self.rest();
        let mut length = word_length(rest);
        let mut after = rest[length..].chars();
        let stands_alone = after.next().is_none_or(|next| next == ' ' || next == ',')
            || (rest[length..].starts_with(is_stop) && after.next().is_none_or(|next| next == ' '));
        if !stands_alone && self.conventions.dotted_word(rest).is_none() && self.address() {
            return;
        }
        if first.is_numeric() {
            return self.number(0);
        }
        let word = &rest[..length];
        let is_foreign = |letter| self.conventions.is_foreign(letter) && !is_apostrophe(letter);
        if !word.is_ascii() && word.contains(is_foreign) {
            return self.foreign(length);
        }
        if length > MAX_WORD_BYTES || rest[length..].starts_with("()") {
            return self.push(Kind::Symbol, length + if rest[length..].starts_with("()") { 2 } else { 0 });
        }
        if rest[length..].starts_with('.')
            && let Some((length, dot)) = self.conventions.abbreviation(rest, length)
        {
            self.push(Kind::Word, length);
            return if dot == Dot::AlsoFinal {
                self.push(Kind::Stop, 0)
            };
        }
        if let Some(next) = rest[length..].chars().next() {
            let is_possessive = is_apostrophe(next)
                && word.ends_with(|last: char| self.conventions.apostrophe_after.contains(&last.to_ascii_lowercase()))
                && !self.pairs.is_open(Family::Quote('\''));
            let is_suspended = is_hyphen(next) && rest[length + next.len_utf8()..].starts_with(' ');
            let in_dialogue = || self.lexemes.iter().rev().take(8).any(|lexeme| lexeme.kind == Kind::Divider);
            if is_possessive || (is_suspended && !in_dialogue()) {
                length += next.len_utf8();
            }
        }
        self.push(Kind::Word, length);
    }

    fn foreign(&mut self, length: usize) {
        if let Some(last) = self.lexemes.last_mut()
            && last.kind == Kind::Symbol
            && self.line[last.span.clone()].ends_with(|letter| self.conventions.is_foreign(letter))
        {
            self.at += length;
            return last.span.end = self.at;
        }
        self.push(Kind::Symbol, length);
    }

    /// A number that starts after `prefix` bytes of sign or currency.
    fn number(&mut self, prefix: usize) {
        let rest = self.rest();
        let mut length = prefix + digits_length(&rest[prefix..]);
        let last_digit = rest.floor_char_boundary(length - 1);
        let suffix = &rest[length..last_digit + word_length(&rest[last_digit..])];
        length += suffix.len();
        if suffix.starts_with(is_hyphen) || length > MAX_WORD_BYTES {
            return self.push(if length > MAX_WORD_BYTES { Kind::Symbol } else { Kind::Word }, length);
        }
        let unit = rest[length..].strip_prefix(is_space).unwrap_or(&rest[length..]);
        if let Some(after) = unit.strip_prefix(is_unit) {
            let scale = if unit.starts_with('°') {
                run(after, char::is_uppercase).min(run(after, |c| c.is_ascii()))
            } else {
                0
            };
            if !after[scale..].starts_with(|next| is_word_part(next) || matches!(next, '(' | '{'))
                && verbatim::placeholder(unit).is_none()
            {
                length = rest.len() - after.len() + scale;
            }
        }
        let before =
            self.lexemes.last().filter(|last| last.kind == Kind::Word).map(|last| &self.line[last.span.clone()]);
        let is_ordinal = self.conventions.is_ordinal(before, &rest[..length], &rest[length..]);
        self.push(Kind::Number, length + usize::from(is_ordinal));
    }

    fn tag(&mut self, tag: Tag, length: usize) {
        match tag {
            Tag::Wrap(_) => self.at += length,
            Tag::Atom(_) => self.push(Kind::Symbol, length),
            Tag::Open(number) | Tag::Style(number) => self.open(Family::Tag(number), length),
            Tag::Close(number) => self.close(Family::Tag(number), length),
        }
    }

    fn open(&mut self, family: Family<'a>, length: usize) {
        self.pairs.open(family, self.lexemes.len());
        self.push(Kind::Open, length);
    }

    fn close(&mut self, family: Family<'a>, length: usize) {
        self.push(Kind::Close, length);
        self.pairs.close(family, &mut self.lexemes);
    }

    fn punctuation(&mut self, first: char) {
        let rest = self.rest();
        let width = first.len_utf8();
        let after = &rest[width..];
        let is_prefix = is_unit(first) || matches!(first, '-' | '−' | '+' | '±' | '#' | '~' | '.');
        if is_prefix && after.starts_with(|digit: char| digit.is_ascii_digit()) && self.starts_chunk() {
            self.number(width);
        } else if is_break(first) {
            self.push(Kind::Break, verbatim::terminal_code(rest).unwrap_or(width));
        } else if is_stop(first) {
            self.push(Kind::Stop, run(rest, is_stop));
        } else if self.conventions.is_separator(first) {
            self.push(Kind::Separator, width);
        } else if self.conventions.mark_of(first).is_some() {
            self.push(Kind::Opener, width);
        } else if let Some(length) = emoticon(rest).filter(|_| self.starts_chunk()) {
            self.push(Kind::Sign, length);
        } else if is_dash(first) {
            self.dash(width);
        } else if is_divider(first) {
            self.push(Kind::Divider, width);
        } else if let Some((open, opens)) = bracket(first) {
            if opens { self.open(Family::Bracket(open), width) } else { self.close(Family::Bracket(open), width) }
        } else if let Some((length, name)) = verbatim::angle_tag(rest) {
            self.named_tag(name, length);
        } else if let Some(family) = quote_family(first) {
            self.quote(family, if matches!(family, '*' | '_') { run(rest, |next| next == first) } else { width });
        } else {
            let joined =
                |next| !char::is_ascii(&next) && (is_invisible(next) || is_word_part(next) && !next.is_alphanumeric());
            self.push(Kind::Sign, width + run(after, joined));
        }
    }

    fn dash(&mut self, width: usize) {
        let rest = self.rest();
        let dashes = run(rest, is_dash);
        let word = word_length(&rest[dashes..rest.floor_char_boundary(dashes + MAX_WORD_BYTES)]);
        let follows_symbol = !self.starts_chunk() && self.lexemes.last().is_some_and(|last| last.kind == Kind::Symbol);
        let in_sentence = self.lexemes.last().is_some_and(Lexeme::is_content) && self.starts_chunk();
        let is_quoted = self.previous().is_some_and(|mark| quote_family(mark).is_some()) && self.starts_chunk();
        let is_flag = match &rest[..dashes] {
            "--" => self.starts_chunk() && rest[dashes..].starts_with(char::is_lowercase),
            "-" => (in_sentence && word == 1) || (is_quoted && rest[dashes..].starts_with(char::is_lowercase)),
            _ => false,
        };
        if self.conventions.hyphened_words.has(&rest[..dashes + word]) {
            self.push(Kind::Word, dashes + word);
        } else if is_flag || (follows_symbol && dashes == width && rest.starts_with(is_hyphen)) {
            self.push(Kind::Symbol, dashes + word);
        } else {
            self.push(Kind::Divider, dashes + usize::from(rest[dashes..].starts_with('>')));
        }
    }

    /// A tag in plain text. Without a partner it becomes a symbol.
    fn named_tag(&mut self, name: &'a str, length: usize) {
        let closes = self.rest().starts_with("</");
        if !closes {
            self.pairs.open(Family::Named(name), self.lexemes.len());
        }
        self.push(Kind::Close, length);
        if closes {
            self.pairs.close(Family::Named(name), &mut self.lexemes);
        }
    }

    /// Most marks open in one language and close in another, so their surroundings decide.
    fn quote(&mut self, mark: char, length: usize) {
        let family = Family::Quote(mark);
        let next = self.rest()[length..].chars().next();
        let tight_before = self.previous().is_some_and(|previous| !is_blank(previous));
        let tight_after = next.is_some_and(|next| !is_blank(next));
        let word_before = self.previous().is_some_and(is_word_part);
        let word_after = next.is_some_and(is_word_part);
        let is_open = self.pairs.is_open(family);
        let after_symbol = tight_before && self.lexemes.last().is_some_and(|last| last.kind == Kind::Symbol);
        if matches!(mark, '*' | '_')
            && tight_before == tight_after
            && word_before == word_after
            && !(is_open && tight_before)
        {
            self.push(Kind::Sign, length);
        } else if mark == '\'' && after_symbol && word_after {
            self.push(Kind::Symbol, length);
        } else if is_open && (!tight_after || (tight_before && !word_after)) {
            self.close(family, length);
        } else if !word_before && (tight_after || !tight_before) {
            self.open(family, length);
        } else {
            self.close(family, length);
        }
    }
}

/// Letters and digits, with the apostrophes, hyphens and invisible characters between them.
pub(super) fn word_length(text: &str) -> usize {
    let mut length = run(text, is_word_part);
    loop {
        let rest = &text[length..];
        let joint = match rest.chars().next() {
            Some(joint) if length > 0 && (is_apostrophe(joint) || is_hyphen(joint)) => joint.len_utf8(),
            Some(joint) if length > 0 && is_invisible(joint) => run(rest, is_invisible),
            _ => return length,
        };
        match run(&rest[joint..], is_word_part) {
            0 => return length,
            more => length += joint + more,
        }
    }
}

/// `3,5`, `1.000`, `10:30`, `1/2`, `1914–18` or `280 000`.
fn digits_length(text: &str) -> usize {
    let mut length = run(text, char::is_numeric);
    let mut group = length;
    while let Some(joint) = text[length..].chars().next() {
        let after = &text[length + joint.len_utf8()..];
        let digits = run(after, char::is_numeric);
        let is_thousands = is_space(joint) && digits == 3 && group <= 3;
        if digits == 0 || !(is_thousands || is_dash(joint) || matches!(joint, '.' | ',' | ':' | '/' | '\'' | '’')) {
            break;
        }
        group = digits;
        length += joint.len_utf8() + digits;
    }
    length
}

/// `:)`, `;-)`, `:D` or `<3`.
fn emoticon(text: &str) -> Option<usize> {
    let rest = text.strip_prefix("<3").or_else(|| {
        let nose = text.strip_prefix([':', ';'])?;
        nose.strip_prefix(['-', '\'']).unwrap_or(nose).strip_prefix([')', '(', 'D', 'P', 'p', 'O', '/', '*'])
    })?;
    (!rest.starts_with(|next| is_word_part(next) || next == '/')).then_some(text.len() - rest.len())
}
