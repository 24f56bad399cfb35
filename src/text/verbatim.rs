//! Shapes that pass through byte for byte. Each function measures one at the start of its text.

use super::characters::{bracket, is_apostrophe, is_break, is_stop, is_word_part, quote_family, run, starts_upper};
use super::{Conventions, Tag};

/// How far to look for the end of a placeholder, so that a line of open braces takes linear time.
const REACH: usize = 120;

/// `%s`, `%(name)s`, `{name}`, `${name}`, `$NAME`, `\n`, `&amp;`, `--flag`, `@user`, `#topic` or code in backticks.
pub(crate) fn placeholder(text: &str) -> Option<usize> {
    let text = &text[..text.floor_char_boundary(REACH)];
    let rest = text.get(1..)?;
    let name = |text: &str| {
        let length = run(text, |character| is_word_part(character) || character == '_');
        text.starts_with(|first: char| first.is_alphabetic() || first == '_').then_some(length)
    };
    let length = match text.as_bytes()[0] {
        b'%' => printf(rest)?,
        b'{' => return braces(text),
        b'$' | b'#' if rest.starts_with('{') => braces(rest)?,
        b'$' if rest.starts_with('(') => rest.find(')')? + 1,
        b'$' | b'#' | b'@' => name(rest)?,
        b'&' => name(rest).filter(|&length| rest[length..].starts_with(';'))? + 1,
        b'`' => rest.find('`').filter(|&length| length > 0 && !rest[length + 1..].starts_with(is_word_part))? + 1,
        _ => return None,
    };
    (!text[..=length].contains(is_boundary)).then_some(length + 1)
}

/// Whether a copied word could be what someone is called, unlike an address, a placeholder or a sign.
pub(crate) fn looks_like_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.contains(char::is_uppercase) && !is_technical(trim(text))
}

/// Whether a placeholder may stand for a number, as in `{count} files`.
pub(crate) fn may_count(text: &str) -> bool {
    let is_placeholder = placeholder(text) == Some(text.len()) && text.starts_with(['%', '{', '$']);
    is_placeholder || text.parse().is_ok_and(|only| matches!(Tag::from_char(only), Some(Tag::Atom(_))))
}

fn is_boundary(character: char) -> bool {
    is_break(character) || Tag::from_char(character).is_some()
}

/// What follows the percent sign of a C, Python, Qt or Ruby placeholder.
fn printf(text: &str) -> Option<usize> {
    let name = match text.chars().next()? {
        '{' => return braces(text),
        '%' | '@' => return Some(1),
        '(' => text.find(')')? + 1,
        _ => 0,
    };
    let flags = name + run(&text[name..], |flag| flag.is_ascii_digit() || "$#+-.*".contains(flag));
    match run(&text[flags..], |letter| letter.is_ascii_alphabetic() || letter == '_') {
        0 => Some(name + run(&text[name..], |digit| digit.is_ascii_digit())).filter(|&length| length > 0),
        letters => Some(flags + letters + usize::from(letters > 1 && text[flags + letters..].starts_with('%'))),
    }
}

/// `{0}`, `{name:>8}`, `{{ name }}` or `{% tag %}`, but not a phrase in braces.
fn braces(text: &str) -> Option<usize> {
    let mut depth = 0;
    let end = text.find(|character| {
        depth += i32::from(character == '{') - i32::from(character == '}');
        depth == 0
    })?;
    let inside = &text[1..end];
    let is_phrase = inside.trim().contains(' ') && !inside.starts_with(['{', '%', '#']) && !inside.contains(',');
    (!is_phrase && !inside.contains(is_boundary)).then_some(end + 1)
}

/// An escape sequence that sets a terminal's colour or moves its cursor.
pub(super) fn terminal_code(text: &str) -> Option<usize> {
    let rest = text.strip_prefix("\u{1b}[")?;
    let parameters = run(rest, |character| matches!(character, '0'..='?'));
    rest[parameters..].starts_with(|last: char| last.is_ascii_alphabetic()).then_some(parameters + 3)
}

/// `<b>`, `</b>` or `<a href="…">` in plain text, with the tag's name.
pub(super) fn angle_tag(text: &str) -> Option<(usize, &str)> {
    let text = &text[..text.floor_char_boundary(4 * REACH)];
    let inside = text.strip_prefix('<')?;
    let name = inside.strip_prefix('/').unwrap_or(inside);
    let name = &name[..run(name, |letter| letter.is_ascii_alphanumeric())];
    let end = inside.find(|character| matches!(character, '<' | '>') || is_boundary(character))?;
    let is_tag = inside[end..].starts_with('>') && (!inside[..end].contains(' ') || inside[..end].contains(['=', '/']));
    (is_tag && !name.is_empty()).then_some((end + 2, name))
}

/// The length of the unbroken stretch that an address could fill, and the length of the address if it is one.
pub(super) fn address(conventions: &Conventions, text: &str) -> (usize, Option<usize>) {
    let ends_url = |character: char| {
        character.is_whitespace()
            || is_boundary(character)
            || matches!(character, '<' | '>' | '—' | '–' | '…')
            || (matches!(quote_family(character), Some('"' | '«' | '‹')))
    };
    let stretch = run(text, |character| {
        let is_mark =
            character == ';' || conventions.is_separator(character) || conventions.mark_of(character).is_some();
        !ends_url(character) && bracket(character).is_none() && !is_mark
    });
    let head = trim(&text[..stretch]);
    if head.contains("://") || head.starts_with("www.") {
        let url = balanced(&text[..run(text, |character| !ends_url(character))]);
        return (url.len(), Some(trim(url).len()));
    }
    (stretch, is_technical(head).then_some(head.len()))
}

/// Without the punctuation of the sentence around it.
fn trim(text: &str) -> &str {
    text.trim_end_matches(|last| is_stop(last) || is_apostrophe(last) || matches!(last, ',' | ';' | ':' | '*' | '_'))
}

/// Up to the first bracket that closes something opened before it.
fn balanced(text: &str) -> &str {
    let mut depth = 0;
    let end = text.find(|character| {
        depth += bracket(character).map_or(0, |(_, opens)| if opens { 1 } else { -1 });
        depth < 0
    });
    &text[..end.unwrap_or(text.len())]
}

/// A mail address, a path, a file name, a host or an identifier.
fn is_technical(text: &str) -> bool {
    if !text.contains(char::is_alphabetic) {
        return false;
    }
    let starts_path = ["/", "./", "../", "~/"].iter().any(|start| text.starts_with(start));
    starts_path
        || text.contains(['@', '\\', '_', '='])
        || text.contains("::")
        || has_extension(text)
        || (text.contains('/') && !are_alternatives(text))
}

/// `notes.txt` and `.profile`, but not `e.g`, `so...what` or two sentences with no space between them.
fn has_extension(text: &str) -> bool {
    let Some((stem, extension)) = text.rsplit_once('.') else { return false };
    let starts_sentence = starts_upper(extension) && extension.contains(char::is_lowercase);
    let is_initials = text.split('.').all(|part| part.chars().count() <= 2) && stem.len() <= 2 + 2 * extension.len();
    let is_number =
        text.starts_with(|first: char| first.is_ascii_digit()) && !extension.starts_with(char::is_lowercase);
    extension.starts_with(is_word_part)
        && !stem.ends_with(is_stop)
        && !starts_sentence
        && !is_number
        && (!is_initials || stem.is_empty() || text.contains(|digit: char| digit.is_ascii_digit()))
}

/// `tea/coffee`, but not `km/h`, `I/O` or `build/`.
fn are_alternatives(text: &str) -> bool {
    let is_word = |part: &str| {
        !part.is_empty()
            && part.chars().all(|letter| is_word_part(letter) && !letter.is_numeric() || is_apostrophe(letter))
    };
    let longest = text.split('/').map(|part| part.chars().count()).max().unwrap_or(0);
    text.split('/').all(is_word) && longest > 2 && (longest > 3 || text.contains(char::is_lowercase))
}
