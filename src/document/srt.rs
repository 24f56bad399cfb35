//! SubRip subtitles. The lines under each timing are one passage.

use std::ops::Range;

use super::draft::{Draft, Role};
use super::{DocumentError, Edit, Format, lines};

/// A line of song, or one that describes a sound, is no part of the sentence beside it.
const SOUND_MARKS: [char; 7] = ['[', ']', '(', ')', '♪', '♫', '#'];

pub(super) fn read(source: &str) -> Result<Vec<Edit<'_>>, DocumentError> {
    let mut draft = Draft::new(source, Format::Srt);
    let mut lines = lines(source).peekable();
    let (mut has_cue, mut last_end) = (false, None);
    while let Some(span) = lines.next() {
        let line = source[span.clone()].trim();
        let is_counter = line.bytes().all(|digit| digit.is_ascii_digit())
            && lines.peek().is_some_and(|next| is_timing(&source[next.clone()]));
        if line.is_empty() || is_counter || is_timing(line) {
            has_cue |= is_timing(line);
            last_end = None;
            draft.finish()?;
        } else if has_cue {
            if let Some(end) = last_end.replace(span.end) {
                let is_apart = source[..end].trim_end().ends_with(SOUND_MARKS) || line.starts_with(SOUND_MARKS);
                draft.push(if is_apart { Role::Barrier } else { Role::Wrap }, end..span.start);
            }
            cue_line(&mut draft, source, span);
        }
    }
    if !has_cue && !source.trim().is_empty() {
        let problem =
            "there is no subtitle timing such as `00:00:01,000 --> 00:00:02,500`; for plain text, use `--format text`";
        return Err(DocumentError::new(source, 0, problem));
    }
    draft.finish()?;
    Ok(draft.edits)
}

fn is_timing(line: &str) -> bool {
    let is_time =
        |text: &str| text.trim_start().starts_with(|digit: char| digit.is_ascii_digit()) && text.contains(':');
    line.split_once("-->").is_some_and(|(start, end)| is_time(start) && is_time(end))
}

/// Finds the tags, such as `<i>`, and the positioning codes, such as `{\an8}`.
fn cue_line(draft: &mut Draft, source: &str, line: Range<usize>) {
    let mut done = line.start;
    for (at, _) in source[line.clone()].match_indices(['<', '{']) {
        let (start, rest) = (line.start + at, &source[line.start + at + 1..line.end]);
        let Some(length) = rest.find(['<', '>', '{', '}']).filter(|&length| rest[length..].starts_with(['>', '}']))
        else {
            continue;
        };
        let span = start..start + length + 2;
        let name = rest[..length].trim_start_matches('/').split(' ').next().unwrap_or_default().to_ascii_lowercase();
        let is_tag = matches!(name.as_str(), "b" | "i" | "u" | "s" | "font");
        if is_tag || name.starts_with('\\') {
            draft.text(done..start);
            done = span.end;
            match (is_tag, rest.starts_with('/')) {
                (true, true) => draft.close(&name, span, |_| true, None),
                (true, false) => draft.open(&name, span),
                (false, _) => draft.push(Role::Barrier, span),
            }
        }
    }
    draft.text(done..line.end);
}
