//! Puts the line breaks of a wrapped paragraph back into its translation.

use std::ops::Range;

use super::Format;
use crate::text::Tag;

/// How many characters further a break may move so as to follow a comma.
const COMMA_PULL: usize = 8;

/// A space or a wrap: its offset, and the number of visible characters before it.
#[derive(Clone, Copy)]
struct Gap {
    at: usize,
    column: usize,
    wrap: Option<usize>,
}

/// The offsets of the characters of `translation` to replace, in order, given how each wrap of `source` was
/// written. A break between sentences is still there. One inside a sentence goes to the space that divides the
/// translation as it divided the source.
pub(super) fn place<'a>(wraps: &[&'a str], source: &str, translation: &str, format: Format) -> Vec<(usize, &'a str)> {
    let mut placed = Vec::new();
    if wraps.is_empty() {
        return placed;
    }
    let (source_gaps, source_width) = gaps(source);
    let columns = source_gaps.iter().filter(|gap| gap.wrap.is_some()).map(|gap| gap.column);
    let wraps: Vec<(usize, &str)> = columns.zip(wraps.iter().copied()).collect();
    let (target_gaps, width) = gaps(translation);
    let (mut next, mut source_start, mut start, mut spaces) = (0, 0, 0, Vec::new());
    for gap in target_gaps {
        let Some(number) = gap.wrap else {
            spaces.extend(may_break(&translation[..gap.at], &translation[gap.at + 1..], format).then_some(gap));
            continue;
        };
        let kept = next + (number + Tag::LIMIT - next % Tag::LIMIT) % Tag::LIMIT;
        let Some(&(source_end, written)) = wraps.get(kept) else { continue };
        placed.extend(spread(&wraps[next..kept], source_start..source_end, &spaces, start..gap.column, translation));
        placed.push((gap.at, written));
        spaces.clear();
        (next, source_start, start) = (kept + 1, source_end, gap.column);
    }
    placed.extend(spread(&wraps[next..], source_start..source_width, &spaces, start..width, translation));
    placed
}

/// The gaps of a text, and its number of visible characters.
fn gaps(text: &str) -> (Vec<Gap>, usize) {
    let (mut gaps, mut column) = (Vec::new(), 0);
    for (at, character) in text.char_indices() {
        match Tag::from_char(character) {
            Some(Tag::Wrap(number)) => gaps.push(Gap { at, column, wrap: Some(number.into()) }),
            Some(_) => continue,
            None => gaps.extend((character == ' ').then_some(Gap { at, column, wrap: None })),
        }
        column += 1;
    }
    (gaps, column)
}

fn spread<'a>(
    lost: &[(usize, &'a str)],
    source: Range<usize>,
    mut spaces: &[Gap],
    target: Range<usize>,
    translation: &str,
) -> Vec<(usize, &'a str)> {
    let mut placed = Vec::new();
    for &(column, written) in lost.iter().filter(|wrap| wrap.1.contains(|character| !matches!(character, ' ' | '\t'))) {
        let share = (column - source.start) as u64 * target.len() as u64 / source.len().max(1) as u64;
        let ideal = target.start + share as usize;
        let near = spaces.partition_point(|space| space.column < ideal);
        let cost = |space: Gap| {
            space.column.abs_diff(ideal) + if translation[..space.at].ends_with(',') { 0 } else { COMMA_PULL }
        };
        let Some(best) = (near.saturating_sub(2)..spaces.len().min(near + 2)).min_by_key(|&space| cost(spaces[space]))
        else {
            break;
        };
        placed.push((spaces[best].at, written));
        spaces = &spaces[best + 1..];
    }
    placed
}

/// In Markdown, a line that starts with a digit or a sign could start a list, a heading or a quotation.
fn may_break(before: &str, after: &str, format: Format) -> bool {
    let starts_safely = |first: char| match Tag::from_char(first) {
        Some(tag) => matches!(tag, Tag::Open(_) | Tag::Style(_)),
        None => first.is_alphabetic() || matches!(first, '"' | '(') || !first.is_ascii(),
    };
    !before.ends_with([' ', '\\'])
        && !after.starts_with(' ')
        && (format != Format::Markdown || after.starts_with(starts_safely))
}
