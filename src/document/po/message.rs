//! One message to fill. A program supplies unnamed placeholders in order, so they are numbered if they move.

use std::borrow::Cow;
use std::ops::Range;

use crate::document::draft::{Draft, Role};
use crate::document::passage::{BARRIER, Passage};
use crate::document::{DocumentError, Format};
use crate::text::{Tag, placeholder};

/// The formats in which `%2$s` or `{1}` can pick an argument.
const NUMBERED_FORMATS: [&str; 7] =
    ["c-format", "objc-format", "php-format", "perl-format", "awk-format", "java-printf-format", "c++-format"];

pub(in crate::document) struct Message<'a> {
    passage: Passage<'a>,
    /// The atoms that are unnamed placeholders, in the order of the original.
    unnamed: Vec<u16>,
    can_number: bool,
}

impl<'a> Message<'a> {
    pub fn new(source: &'a str, strings: &[Range<usize>], flags: &[&str]) -> Result<Option<Self>, DocumentError> {
        let mut draft = Draft::new(source, Format::Po);
        for string in strings {
            unescape(&mut draft, source, string.clone());
        }
        let Some((_, mut passage)) = draft.take()? else { return Ok(None) };
        let mut unnamed = Vec::new();
        // Each placeholder gets a number of its own, even where two are spelled alike.
        let text = std::mem::take(&mut passage.text);
        let mut rest = text.as_str();
        while let Some(first) = rest.chars().next() {
            let found = placeholder(rest).filter(|_| matches!(first, '%' | '{'));
            let (piece, after) = rest.split_at(found.unwrap_or(first.len_utf8()));
            let number = (found.is_some() && is_unnamed(piece)).then(|| passage.new_atom(piece.to_owned())).flatten();
            match number {
                Some(number) => passage.text.push(Tag::Atom(number).to_char()),
                None => passage.text.push_str(piece),
            }
            unnamed.extend(number);
            rest = after;
        }
        let can_number = flags.iter().any(|flag| NUMBERED_FORMATS.contains(flag)) && !text.contains('*');
        Ok(Some(Self { passage, unnamed, can_number }))
    }

    pub fn translate<T: AsRef<str>>(&self, translate: impl Fn(&str) -> T) -> (String, T) {
        let mut translation = translate(&self.passage.text);
        let position = |character| match Tag::from_char(character) {
            Some(Tag::Atom(number)) => self.unnamed.binary_search(&number).ok(),
            _ => None,
        };
        let order: Vec<usize> = translation.as_ref().chars().filter_map(position).collect();
        if order.iter().copied().eq(0..self.unnamed.len()) {
            return (self.passage.render(translation.as_ref()), translation);
        }
        if self.can_number && order.len() == self.unnamed.len() {
            let text = self.passage.render_with(translation.as_ref(), |number| {
                let written = self.passage.atom(number);
                match self.unnamed.binary_search(&number) {
                    Ok(position) if written.starts_with('%') => format!("%{}${}", position + 1, &written[1..]).into(),
                    Ok(position) => format!("{{{position}{}", &written[1..]).into(),
                    Err(_) => Cow::Borrowed(written),
                }
            });
            return (text, translation);
        }
        // The program would put its values in the wrong places, so the words are translated around them.
        let mut pinned = String::new();
        for character in self.passage.text.chars() {
            let barrier = position(character).map(|_| BARRIER);
            pinned.extend(barrier.into_iter().chain([character]).chain(barrier));
        }
        translation = translate(&pinned);
        (self.passage.render(translation.as_ref()), translation)
    }
}

/// `%s`, `%.2f`, `{}` or `{:>8}`.
fn is_unnamed(placeholder: &str) -> bool {
    match placeholder.strip_prefix('%') {
        Some(rest) => {
            rest.ends_with(|last: char| last.is_ascii_alphabetic() || last == '@') && !rest.contains(['(', '$'])
        }
        None => placeholder == "{}" || placeholder.starts_with("{:"),
    }
}

fn unescape(draft: &mut Draft, source: &str, string: Range<usize>) {
    let mut at = string.start;
    while let Some(start) = source[at..string.end].find('\\').map(|found| at + found) {
        draft.text(at..start);
        let rest = &source[start + 1..string.end];
        let digits = |radix, most| rest.chars().skip(1).take(most).take_while(|digit| digit.is_digit(radix)).count();
        let Some(letter) = rest.chars().next() else { return };
        at = start + 1 + letter.len_utf8();
        match letter {
            '"' | '\\' => draft.escape(start..at, &rest[..1]),
            'n' => draft.push(Role::LineBreak, start..at),
            '0'..='7' | 'x' => {
                at += if letter == 'x' { digits(16, 2) } else { digits(8, 2) };
                draft.push(Role::Atom, start..at);
            }
            _ => draft.push(Role::Barrier, start..at),
        }
    }
    draft.text(at..string.end);
}
