//! Groups lexemes into the stretches that are translated one at a time.

use std::ops::Range;

use super::case::Start;
use super::characters::{normalise, quote_family, starts_upper};
use super::markup::Markup;
use super::scan::{Kind, Lexeme, scan};
use super::{Conventions, MAX_NESTING, MAX_TOKENS, Sentence, Token, TokenKind};
use crate::Symbol;

/// The most tokens in a piece of an overlong sentence. Parsing time is cubic in this.
const PIECE_TOKENS: usize = 20;

impl Conventions {
    /// The sentences of a line, in order. Their spans do not overlap, and every word is in one.
    pub fn split(&self, line: &str) -> Vec<Sentence> {
        self.split_within(line, 0..line.len(), true)
    }

    pub(super) fn split_within(&self, line: &str, span: Range<usize>, finds_asides: bool) -> Vec<Sentence> {
        let lexemes = scan(self, line, span);
        let mut splitter = Splitter {
            conventions: self,
            line,
            lexemes,
            sentences: Vec::new(),
            done: 0,
            before_slash: 0,
            is_overlong: false,
        };
        splitter.run(finds_asides);
        splitter.sentences
    }
}

struct Splitter<'a> {
    conventions: &'a Conventions,
    line: &'a str,
    lexemes: Vec<Lexeme>,
    sentences: Vec<Sentence>,
    /// The lexeme after the last sentence.
    done: usize,
    /// The last sentence that does not follow a slash.
    before_slash: usize,
    /// The sentence has proved too long, and is being cut into pieces.
    is_overlong: bool,
}

impl Splitter<'_> {
    fn text(&self, at: usize) -> &str {
        self.lexemes.get(at).map_or("", |lexeme| &self.line[lexeme.span.clone()])
    }

    fn kind(&self, at: usize) -> Option<Kind> {
        self.lexemes.get(at).map(|lexeme| lexeme.kind)
    }

    fn run(&mut self, finds_asides: bool) {
        let mut start = self.list_marker();
        let (mut at, mut tokens, mut comma) = (start, 0, None);
        while let Some(lexeme) = self.lexemes.get(at).cloned() {
            let is_token = !matches!(lexeme.kind, Kind::Open | Kind::Close | Kind::Aside | Kind::Skipped);
            if let Some(close) = lexeme.partner.filter(|&close| finds_asides && tokens > 0 && self.is_aside(at, close))
            {
                self.set_aside(at, close);
            } else if self.is_boundary(at) {
                self.add(start..at, false);
                // An overlong quotation is read again from its opening mark, which must not end it.
                self.is_overlong &= lexeme.kind == Kind::Open && at == start;
                (start, tokens, comma) = (at + usize::from(lexeme.kind != Kind::Open), 0, None);
            } else if is_token && tokens == MAX_TOKENS {
                (at, tokens, comma, self.is_overlong) = (start, 0, None, true);
                continue;
            } else if is_token && tokens == PIECE_TOKENS && self.is_overlong {
                at = comma.take().unwrap_or(at);
                self.add(start..at, true);
                (start, tokens) = (at, 0);
                continue;
            } else if is_token {
                tokens += 1;
                if lexeme.kind == Kind::Separator && tokens > PIECE_TOKENS / 4 {
                    comma = Some(at);
                }
            }
            at += 1;
        }
        self.add(start..at, false);
    }

    /// The number of lexemes in a leading `1.`, `a)` or `(2)`.
    fn list_marker(&self) -> usize {
        let start = self.lexemes.iter().take_while(|lexeme| matches!(lexeme.kind, Kind::Break | Kind::Open)).count();
        let is_label = self.kind(start) == Some(Kind::Number) || self.text(start).chars().count() == 1;
        let is_marker = is_label && matches!(self.text(start + 1), "." | ")" | "]") && self.kind(start + 2).is_some();
        if is_marker && (self.kind(start) == Some(Kind::Number) || self.text(start + 1) != "]") { start + 2 } else { 0 }
    }

    /// Round brackets after a word hold an aside, unless they mark one word as optional: `the (black) cat`.
    fn is_aside(&self, open: usize, close: usize) -> bool {
        let is_optional = close == open + 2
            && self.text(open + 1).starts_with(char::is_lowercase)
            && self.kind(close + 1) == Some(Kind::Word)
            && self.lexemes[open - 1].span.end < self.lexemes[open].span.start;
        let mut before =
            self.lexemes[..open].iter().rev().take(MAX_NESTING).filter(|lexeme| lexeme.kind != Kind::Close);
        self.text(open) == "("
            && !is_optional
            && before.next().is_some_and(|last| last.is_content() || last.kind == Kind::Aside)
            && self.lexemes[open..close].iter().all(|inner| inner.kind != Kind::Break)
    }

    fn set_aside(&mut self, open: usize, close: usize) {
        let span = self.lexemes[open - 1].span.end..self.lexemes[close].span.end;
        self.lexemes[open..close].fill(Lexeme { kind: Kind::Skipped, span: span.start..span.start, partner: None });
        self.lexemes[close] = Lexeme { kind: Kind::Aside, span, partner: None };
    }

    fn is_boundary(&self, at: usize) -> bool {
        let lexeme = &self.lexemes[at];
        match lexeme.kind {
            Kind::Stop | Kind::Divider | Kind::Break => true,
            Kind::Sign => {
                !self.text(at).is_ascii() && self.kind(at + 1) == Some(Kind::Word) && starts_upper(self.text(at + 1))
            }
            Kind::Open => lexeme.partner.is_some_and(|close| self.stands_apart(at, close)),
            Kind::Close => lexeme.partner.is_some_and(|open| self.stands_apart(open, at)),
            _ => false,
        }
    }

    /// Whether quotes hold speech, or brackets a whole sentence, and not just some words of the sentence around them.
    fn stands_apart(&self, open: usize, close: usize) -> bool {
        let before = open.checked_sub(1).and_then(|before| self.kind(before));
        let is_capital = starts_upper(self.text(open + 1)) || self.kind(open + 1) == Some(Kind::Opener);
        let last = self.kind(close - 1);
        if !matches!(self.text(open).chars().next().and_then(quote_family), Some('"' | '\'' | '«' | '‹')) {
            return self.text(open) == "(" && last == Some(Kind::Stop) && is_capital;
        }
        let is_first = matches!(before, None | Some(Kind::Stop | Kind::Divider | Kind::Break | Kind::Close));
        let is_followed = self.kind(close + 1) == Some(Kind::Separator) || last == Some(Kind::Separator);
        (last == Some(Kind::Stop) && is_capital)
            || (is_first && is_followed)
            || (before == Some(Kind::Separator) && (is_capital || last == Some(Kind::Stop)))
    }

    /// Makes a sentence of these lexemes and of the stop after them, if they hold anything but marks.
    fn add(&mut self, stretch: Range<usize>, is_cut: bool) {
        let lexemes = &self.lexemes;
        let Some(first) = stretch.clone().find(|&at| lexemes[at].is_content()) else { return };
        let stop = Some(stretch.end).filter(|&at| self.kind(at) == Some(Kind::Stop) && !is_cut);
        let is_last = |at: usize| lexemes[at].is_content() || (stop.is_some() && lexemes[at].kind == Kind::Sign);
        let last = stretch.clone().rfind(|&at| is_last(at)).unwrap_or(first);
        // A mark that anything but closers cuts off from the words stays where it is.
        let written_stop = stop.filter(|&stop| {
            (last + 1..stop).all(|at| matches!(lexemes[at].kind, Kind::Close | Kind::Aside | Kind::Skipped))
        });
        let Range { start, end } = self.extent(stretch.start.max(self.done), first, last, written_stop);

        let opener = (start..first).find_map(|at| self.conventions.mark_of(self.text(at).chars().next()?));
        let mut sentence = Sentence {
            span: lexemes[start].span.start..lexemes[end - 1].span.end,
            continues: self.continues(start, first),
            overlong: self.is_overlong,
            markup: Markup::new(self.line, lexemes, start..end, first..last + 1, written_stop),
            tokens: Vec::with_capacity(last + 1 - first),
            ..Sentence::default()
        };
        sentence.tokens.extend(lexemes[first..=last].iter().filter_map(|lexeme| self.token(lexeme)));
        let opener = opener.or_else(|| {
            let inner = sentence.tokens.iter().rfind(|token| token.kind == TokenKind::Punctuation)?;
            self.conventions.mark_of(inner.text.chars().next()?)
        });
        let written = stop.map(|stop| if self.text(stop).is_empty() { "." } else { self.text(stop) });
        sentence.ending = ending(written, opener);
        sentence.mark = match (written_stop.and(written), opener) {
            (Some(written), _) => written.into(),
            (None, Some(mark)) if stop.is_none() && stretch.end == lexemes.len() => Symbol::from_iter([mark]),
            _ => Symbol::default(),
        };
        let position = self.position(&sentence, start);
        self.conventions.read_case(&mut sentence, position, self.line);
        // In `Do you want tea/coffee?` the question is the first part, though the mark ends the last.
        let follows_slash = start == self.done + 1 && self.text(self.done) == "/";
        match self.sentences.get_mut(self.before_slash).filter(|_| follows_slash && sentence.continues) {
            Some(first) => first.ending = sentence.ending.take().or(first.ending.take()),
            None => self.before_slash = self.sentences.len(),
        }
        self.sentences.push(sentence);
        self.done = end;
    }

    /// Widens the words `first..=last` by the opener, the stop, and the quotes and tags that must move with a word.
    fn extent(&self, floor: usize, first: usize, last: usize, stop: Option<usize>) -> Range<usize> {
        let lexemes = &self.lexemes;
        let mut end = stop.unwrap_or(last) + 1;
        let mut start = first;
        for at in (floor..first).rev() {
            let closes_inside = lexemes[at].partner.is_some_and(|close| close > first && close < last.max(end - 1));
            if lexemes[at].kind == Kind::Opener || closes_inside {
                start = at;
            }
        }
        let closers = (end..lexemes.len()).take_while(|&at| match lexemes[at].kind {
            Kind::Close | Kind::Aside | Kind::Skipped => true,
            kind => kind == Kind::Sign && stop.is_none(),
        });
        let belongs =
            |at: usize| lexemes[at].kind == Kind::Aside || lexemes[at].partner.is_some_and(|open| open > first);
        if let Some(close) = closers.filter(|&at| belongs(at)).last() {
            end = close + 1;
        }
        start..end
    }

    fn token(&self, lexeme: &Lexeme) -> Option<Token> {
        let kind = match lexeme.kind {
            Kind::Word => TokenKind::Word,
            Kind::Number => TokenKind::Number,
            Kind::Symbol | Kind::Sign => TokenKind::Symbol,
            Kind::Separator | Kind::Opener => TokenKind::Punctuation,
            _ => return None,
        };
        let written = &self.line[lexeme.span.clone()];
        let text = if kind == TokenKind::Word { normalise(written) } else { written.into() };
        Some(Token { text, kind, free_case: false, span: lexeme.span.clone() })
    }

    fn continues(&self, start: usize, first: usize) -> bool {
        let Some(previous) = self.sentences.last() else { return false };
        let gap = &self.lexemes[self.done..start];
        if gap.iter().any(|lexeme| matches!(lexeme.kind, Kind::Break | Kind::Sign)) {
            return false;
        }
        if previous.mark.is_empty() && !gap.iter().any(|lexeme| lexeme.kind == Kind::Stop) {
            return true;
        }
        // In `"Who?" he asked` and `Well... yes`, the small letter shows that the sentence goes on.
        let trails_off = previous.mark.contains("..") || previous.mark.contains('…');
        self.text(first).starts_with(char::is_lowercase) && (trails_off || !gap.is_empty())
    }

    fn position(&self, sentence: &Sentence, start: usize) -> Start {
        let mut gap = (self.done..start).map(|at| (self.lexemes[at].kind, self.text(at)));
        if !sentence.continues || gap.clone().any(|(kind, _)| kind == Kind::Open) {
            Start::Sentence
        } else if self.is_overlong || gap.any(|(kind, text)| kind == Kind::Separator || text == ";") {
            Start::Clause
        } else {
            Start::Item
        }
    }
}

/// The one mark that a grammar sees for `?!`, `...` or a lone opener.
fn ending(written: Option<&str>, opener: Option<char>) -> Option<Symbol> {
    let has = |marks: &[char]| {
        written.is_some_and(|text| text.contains(marks)) || opener.is_some_and(|mark| marks.contains(&mark))
    };
    let mark = if has(&['?', '？', '‽']) {
        "?"
    } else if has(&['!', '！']) {
        "!"
    } else {
        written.and(Some("."))?
    };
    Some(Symbol::new_static(mark))
}
