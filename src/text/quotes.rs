//! Changes quotation marks that only the source language uses into the target's.

use super::Conventions;
use super::characters::quote_family;
use super::scan::scan;

/// The offset after each changed mark, before and after the changes.
pub(super) type Shifts = Vec<(usize, usize)>;

pub(super) fn convert(source: &Conventions, target: &Conventions, text: &mut String) -> Shifts {
    let is_foreign = |pair: &(char, char)| source.quotes.contains(pair) && !target.quotes.contains(pair);
    if text.is_ascii() || !source.quotes.iter().any(|pair| is_foreign(pair) && text.contains(pair.0)) {
        return Shifts::new();
    }
    let is_single = |mark| matches!(quote_family(mark), Some('\'' | '‹'));
    let lexemes = scan(target, text, 0..text.len());
    let mark = |at: usize| text[lexemes[at].span.clone()].chars().next();
    let replacement = |at: usize| {
        let partner = lexemes[at].partner?;
        let pair = Some((mark(at.min(partner))?, mark(at.max(partner))?)).filter(is_foreign)?;
        let own = target.quotes.iter().find(|own| is_single(own.0) == is_single(pair.0))?;
        Some(if at < partner { own.0 } else { own.1 })
    };
    let (mut converted, mut shifts, mut done) = (String::with_capacity(text.len()), Shifts::new(), 0);
    for (at, lexeme) in lexemes.iter().enumerate() {
        if let Some(mark) = replacement(at) {
            converted.push_str(&text[done..lexeme.span.start]);
            converted.push(mark);
            done = lexeme.span.end;
            shifts.push((done, converted.len()));
        }
    }
    *text = converted + &text[done..];
    shifts
}

pub(super) fn shifted(shifts: &Shifts, offset: usize) -> usize {
    let passed = &shifts[..shifts.partition_point(|shift| shift.0 <= offset)];
    passed.last().map_or(offset, |&(old, new)| new + offset - old)
}
