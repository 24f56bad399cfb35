//! Matches opening quotes, brackets and tags with their closers.

use super::MAX_NESTING;
use super::scan::{Kind, Lexeme};

/// What an opener and its closer have in common.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Family<'a> {
    Quote(char),
    Bracket(char),
    /// A tag written out in plain text.
    Named(&'a str),
    /// A document's tag. These always nest properly, and nothing else may cross one.
    Tag(u16),
}

/// The openers that still wait, each with the number of its lexeme.
#[derive(Default)]
pub(super) struct Pairs<'a>(Vec<(Family<'a>, usize)>);

impl<'a> Pairs<'a> {
    pub fn open(&mut self, family: Family<'a>, lexeme: usize) {
        // Documents limit their own nesting, so there is always room for their tags.
        let room = if matches!(family, Family::Tag(_)) { 2 * MAX_NESTING } else { MAX_NESTING };
        if self.0.len() < room {
            self.0.push((family, lexeme));
        }
    }

    pub fn is_open(&self, family: Family) -> bool {
        self.find(family).is_some()
    }

    /// Pairs the last lexeme with its opener. Any opener in between stays without a partner.
    pub fn close(&mut self, family: Family, lexemes: &mut [Lexeme]) {
        let Some(depth) = self.find(family) else { return };
        let (opener, closer) = (self.0[depth].1, lexemes.len() - 1);
        self.0.truncate(depth);
        for (own, other, kind) in [(opener, closer, Kind::Open), (closer, opener, Kind::Close)] {
            lexemes[own].partner = Some(other);
            lexemes[own].kind = kind;
        }
    }

    fn find(&self, family: Family) -> Option<usize> {
        let depth = self.0.iter().rposition(|open| open.0 == family || matches!(open.0, Family::Tag(_)))?;
        (self.0[depth].0 == family).then_some(depth)
    }
}
