//! Splits delimited text into rows.
//!
//! The `csv` crate drops the quotes of `"smart" phone`, and lets an unclosed one swallow the rest of the file.

use super::table::Row;

/// The rows under each delimiter that a spreadsheet may have used.
pub(super) fn readings(text: &str) -> impl Iterator<Item = Result<Vec<Row>, String>> + use<> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let mut delimiters = ['\t', ';', ',', '|'];
    let lines = |delimiter: char| text.lines().take(100).filter(|line| line.contains(delimiter)).count();
    delimiters.sort_by_cached_key(|&delimiter| std::cmp::Reverse(lines(delimiter)));
    delimiters.into_iter().map(move |delimiter| rows(&text, delimiter))
}

fn rows(mut rest: &str, delimiter: char) -> Result<Vec<Row>, String> {
    let (mut rows, mut line) = (Vec::new(), 1);
    while !rest.is_empty() {
        let mut row = Row { line, cells: Vec::new() };
        loop {
            let Some((cell, length)) = cell(rest, delimiter) else {
                return Err(format!(
                    "line {line}: this quote is never closed; close it, or double it inside a quoted cell"
                ));
            };
            line += cell.matches('\n').count();
            row.cells.push(cell);
            let mut after = rest[length..].chars();
            let is_last = after.next() != Some(delimiter);
            rest = after.as_str();
            if is_last {
                break;
            }
        }
        line += 1;
        rows.push(row);
    }
    Ok(rows)
}

/// The first cell, and its length as written. Quotes that do not enclose the whole cell are part of it.
fn cell(text: &str, delimiter: char) -> Option<(String, usize)> {
    let plain = text.find([delimiter, '\n']).unwrap_or(text.len());
    let as_written = || (text[..plain].to_owned(), plain);
    let Some(inside) = text.trim_start_matches(' ').strip_prefix('"') else { return Some(as_written()) };
    let mut quotes = inside.match_indices('"').map(|(at, _)| at);
    while let Some(at) = quotes.next() {
        if inside[at + 1..].starts_with('"') {
            quotes.next();
            continue;
        }
        let after = inside[at + 1..].trim_start_matches(' ');
        if after.is_empty() || after.starts_with([delimiter, '\n']) {
            return Some((inside[..at].replace("\"\"", "\""), text.len() - after.len()));
        }
        break;
    }
    (delimiter == '\t' || text[..plain].matches('"').count() > 1).then(as_written)
}
