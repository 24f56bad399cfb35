//! Gettext catalogues. Empty messages are filled and flagged fuzzy; every other byte stays.

mod message;

use std::ops::Range;

use super::{Content, DocumentError, Edit, lines};
pub(super) use message::Message;

const OPEN_PLURAL_FORMS: &str = "nplurals=INTEGER; plural=EXPRESSION;";

pub(super) fn read<'a>(source: &'a str, plural_forms: Option<&str>) -> Result<Vec<Edit<'a>>, DocumentError> {
    let mut edits = Vec::new();
    let mut has_one_form = false;
    for entry in entries(source)? {
        let field = |keyword| entry.fields.iter().find(|field| field.keyword == keyword);
        let mut translations = entry.fields.iter().filter(|field| field.is_translation()).peekable();
        let (Some(singular), Some(first)) = (field("msgid"), translations.peek()) else {
            return Err(DocumentError::new(source, entry.start, "this entry needs both a `msgid` and a `msgstr`"));
        };
        if singular.is_empty() {
            let header = &source[first.span()];
            has_one_form |= header.contains("nplurals=1;");
            if let (Some(at), Some(rule)) = (header.find(OPEN_PLURAL_FORMS), plural_forms) {
                let start = first.span().start + at;
                edits.push(Edit {
                    span: start..start + OPEN_PLURAL_FORMS.len(),
                    content: Content::Literal(rule.into()),
                });
            }
            continue;
        }
        let flags: Vec<&str> =
            entry.flags.iter().flat_map(|line| source[line.clone()].split(',')).map(str::trim).collect();
        let filled = edits.len();
        for translation in translations.filter(|translation| translation.is_empty()) {
            let is_singular = translation.keyword == "msgstr[0]" && !has_one_form;
            let original = field("msgid_plural").filter(|_| !is_singular).unwrap_or(singular);
            if let Some(message) = Message::new(source, &original.strings, &flags)? {
                edits.push(Edit { span: translation.span(), content: Content::Message(Box::new(message)) });
            }
        }
        if edits.len() > filled && !flags.contains(&"fuzzy") {
            edits.push(entry.fuzzy_flag(source));
        }
    }
    Ok(edits)
}

#[derive(Default)]
struct Entry<'a> {
    /// Where a line of flags belongs: after the other comments, but before `#|` lines.
    start: usize,
    /// What follows each `#,`.
    flags: Vec<Range<usize>>,
    fields: Vec<Field<'a>>,
}

impl Entry<'_> {
    fn fuzzy_flag<'a>(&self, source: &str) -> Edit<'a> {
        let rest = &source[self.start..];
        let ending = rest
            .find(['\r', '\n'])
            .map_or("\n", |at| if rest[at..].starts_with("\r\n") { "\r\n" } else { &rest[at..=at] });
        let (at, text) = match self.flags.last() {
            Some(flags) => (flags.start, " fuzzy,".into()),
            None => (self.start, format!("#, fuzzy{ending}")),
        };
        Edit { span: at..at, content: Content::Literal(text) }
    }
}

struct Field<'a> {
    keyword: &'a str,
    /// What stands between the quotes on each line. There is at least one.
    strings: Vec<Range<usize>>,
}

impl Field<'_> {
    fn is_translation(&self) -> bool {
        self.keyword.starts_with("msgstr")
    }

    fn is_empty(&self) -> bool {
        self.strings.iter().all(Range::is_empty)
    }

    fn span(&self) -> Range<usize> {
        self.strings[0].start..self.strings[self.strings.len() - 1].end
    }
}

fn entries(source: &str) -> Result<Vec<Entry<'_>>, DocumentError> {
    let mut entries = Vec::new();
    let (mut entry, mut start) = (Entry::default(), None);
    for span in lines(source) {
        let line = source[span.clone()].trim_start();
        let at = span.end - line.len();
        let keyword = line[..line.find('"').unwrap_or(line.len())].trim_end();
        let starts_entry = line.starts_with('#') || matches!(keyword, "msgctxt" | "msgid");
        let is_finished =
            entry.fields.iter().any(|field| field.is_translation() || (field.keyword == "msgid" && keyword == "msgid"));
        if starts_entry && is_finished {
            entries.push(std::mem::take(&mut entry));
            start = None;
        }
        if line.starts_with("#~") {
            // The comments above belonged to an obsolete entry.
            (entry.flags, start) = (Vec::new(), None);
        } else if line.starts_with("#,") {
            entry.flags.push(at + 2..span.end);
        } else if line.starts_with("#|") {
            start.get_or_insert(span.start);
        } else if !line.starts_with('#') && !line.is_empty() {
            entry.start = *start.get_or_insert(span.start);
            let is_keyword =
                matches!(keyword, "msgctxt" | "msgid" | "msgid_plural" | "msgstr") || keyword.starts_with("msgstr[");
            let string = string(line).map(|string| at + string.start..at + string.end);
            match (entry.fields.last_mut(), string) {
                (_, Some(string)) if is_keyword => entry.fields.push(Field { keyword, strings: vec![string] }),
                (Some(field), Some(string)) if keyword.is_empty() => field.strings.push(string),
                (_, None) if is_keyword || keyword.is_empty() => {
                    return Err(DocumentError::new(source, at, "expected a string with a quotation mark at each end"));
                }
                _ => {
                    let problem = "expected `msgid`, `msgstr` or a comment; for plain text, use `--format text`";
                    return Err(DocumentError::new(source, at, problem));
                }
            }
        }
    }
    entries.extend((!entry.fields.is_empty()).then_some(entry));
    Ok(entries)
}

/// What lies between the first quote and the next that is not escaped.
fn string(line: &str) -> Option<Range<usize>> {
    let start = line.find('"')? + 1;
    let mut is_escaped = false;
    let length = line[start..].find(|character| {
        let is_end = character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        is_end
    })?;
    let rest = line[start + length + 1..].trim_start();
    (rest.is_empty() || rest.starts_with('#')).then_some(start..start + length)
}
