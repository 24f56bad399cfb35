//! Quotes, brackets and tags: which tokens they enclose, and which words of a translation they should.

use std::ops::Range;

use super::scan::{Kind, Lexeme};
use super::{Tag, Word};

/// An enclosure by its number, or none for the bare sentence.
pub(super) type Owner = Option<usize>;

#[derive(Clone, Debug, Default)]
pub(super) struct Markup {
    /// An enclosure comes before those inside it.
    pub enclosures: Vec<Enclosure>,
    pub points: Vec<Point>,
}

#[derive(Clone, Debug)]
pub(super) struct Enclosure {
    /// Absent when it was opened before the sentence.
    pub open: Option<Range<usize>>,
    /// Absent when it is closed after the sentence.
    pub close: Option<Range<usize>>,
    pub parent: Owner,
    /// The final mark was inside it.
    pub holds_mark: bool,
    tokens: Range<usize>,
    repeatable: bool,
}

/// Something that encloses nothing, and stays on one side of a token.
#[derive(Clone, Debug)]
pub(super) struct Point {
    pub span: Range<usize>,
    pub token: usize,
    pub is_before: bool,
    /// The innermost enclosure around it.
    pub owner: Owner,
    /// The text inside the brackets, if it is an aside.
    pub aside: Option<Range<usize>>,
}

impl Markup {
    /// The markup among the lexemes in `extent`, of which those in `words` give the tokens.
    pub fn new(line: &str, lexemes: &[Lexeme], extent: Range<usize>, words: Range<usize>, stop: Option<usize>) -> Self {
        let mut markup = Self::default();
        let enclosure = |parent, open, first, repeatable| Enclosure {
            open,
            close: None,
            parent,
            holds_mark: false,
            tokens: first..usize::MAX,
            repeatable,
        };
        let mut current: Owner = None;
        for _ in lexemes[extent.clone()].iter().filter(|lexeme| lexeme.partner.is_some_and(|open| open < extent.start))
        {
            markup.enclosures.push(enclosure(current, None, 0, false));
            current = Some(markup.enclosures.len() - 1);
        }
        let mut token: usize = 0;
        for at in extent.clone() {
            let Lexeme { kind, span, partner } = lexemes[at].clone();
            match (kind, partner) {
                (Kind::Open, Some(close)) => {
                    let is_style =
                        matches!(line[span.clone()].chars().next().and_then(Tag::from_char), Some(Tag::Style(_)));
                    markup.enclosures.push(enclosure(current, Some(span), token, is_style && close < extent.end));
                    current = Some(markup.enclosures.len() - 1);
                }
                (Kind::Close, Some(_)) => {
                    let Some(closed) = current.map(|number| &mut markup.enclosures[number]) else { continue };
                    (closed.close, closed.tokens.end) = (Some(span), token);
                    closed.holds_mark = stop.is_some_and(|stop| stop < at);
                    current = closed.parent;
                }
                (Kind::Aside, _) => {
                    let open = span.start + line[span.clone()].find('(').unwrap_or_default();
                    let aside = Some(open + 1..span.end - 1);
                    markup.points.push(Point {
                        span,
                        token: token.saturating_sub(1),
                        is_before: false,
                        owner: current,
                        aside,
                    });
                }
                (Kind::Skipped, _) => {}
                (Kind::Open | Kind::Close, None) => {
                    markup.add_point(span, current, token, kind == Kind::Open && at < words.end)
                }
                _ if words.contains(&at) => token += 1,
                (Kind::Stop, _) => {}
                (Kind::Opener, _) if at < words.start => {}
                _ => markup.add_point(span, current, token, false),
            }
        }
        markup
    }

    fn add_point(&mut self, span: Range<usize>, owner: Owner, next_token: usize, is_before: bool) {
        let is_before = is_before || next_token == 0;
        self.points.push(Point { span, token: next_token - usize::from(!is_before), is_before, owner, aside: None });
    }

    pub fn asides(&self) -> impl Iterator<Item = Range<usize>> {
        self.points.iter().filter_map(|point| point.aside.clone())
    }

    pub fn is_empty(&self) -> bool {
        self.enclosures.is_empty() && self.points.is_empty()
    }

    /// The innermost enclosure of each word. The words of one that cannot be repeated are adjacent.
    pub fn place(&self, words: &[&Word], tokens: usize) -> Vec<Owner> {
        let mut by_token = vec![None; tokens];
        let mut whole = None;
        for (number, enclosure) in self.enclosures.iter().enumerate() {
            let inside = enclosure.tokens.start.min(tokens)..enclosure.tokens.end.min(tokens);
            if inside.len() == tokens {
                whole = Some(number);
            }
            by_token[inside].fill(Some(number));
        }
        let known: Vec<Option<Owner>> = words.iter().map(|word| by_token.get(word.source?).copied()).collect();
        let mut owners: Vec<Owner> = (0..words.len())
            .map(|at| {
                let left = known[..at].iter().rev().find_map(|&owner| owner);
                let right = known[at..].iter().find_map(|&owner| owner);
                known[at].or_else(|| Some(self.common(left?, right?))).unwrap_or(whole)
            })
            .collect();
        // No word may be torn apart.
        for at in (1..words.len()).filter(|&at| words[at].glued) {
            let owner = owners[at - 1].max(owners[at]);
            (owners[at - 1], owners[at]) = (owner, owner);
        }
        for number in (0..self.enclosures.len()).filter(|&number| !self.enclosures[number].tokens.is_empty()) {
            self.gather(number, words, &mut owners);
        }
        owners
    }

    /// Gives an enclosure at least one word if it can, and one unbroken run if it must have that.
    fn gather(&self, number: usize, words: &[&Word], owners: &mut [Owner]) {
        let Enclosure { open, close, parent, tokens, repeatable, .. } = &self.enclosures[number];
        let is_own = |owner: Owner| self.common(owner, Some(number)) == Some(number);
        if !owners.iter().any(|&owner| is_own(owner)) {
            let heir = nearest(words, tokens.start, true, |at| owners[at] == *parent && !words[at].glued);
            let Some(heir) = heir else { return };
            owners[heir] = Some(number);
        }
        if *repeatable {
            return;
        }
        let own: Vec<bool> = owners.iter().map(|&owner| is_own(owner)).collect();
        let is_free = |at: usize| own[at] || owners[at] == *parent;
        let count = owners.len();
        // The runs that no other enclosure interrupts. The best holds the most of this one's words.
        let mut runs = Vec::new();
        for at in (0..count).filter(|&at| is_free(at) && (at == 0 || !is_free(at - 1))) {
            runs.push(at..(at..count).find(|&end| !is_free(end)).unwrap_or(count));
        }
        runs.retain(|run| (open.is_some() || run.start == 0) && (close.is_some() || run.end == count));
        let best = runs.into_iter().max_by_key(|run| run.clone().filter(|&at| own[at]).count()).unwrap_or(0..0);
        let start = if open.is_some() { best.clone().find(|&at| own[at]).unwrap_or(count) } else { 0 };
        let end = if close.is_some() { best.clone().rfind(|&at| own[at]).map_or(0, |at| at + 1) } else { count };
        for (at, owner) in owners.iter_mut().enumerate() {
            match (own[at], best.contains(&at) && (start..end).contains(&at)) {
                (true, false) => *owner = *parent,
                (false, true) => *owner = Some(number),
                _ => {}
            }
        }
    }

    /// The innermost enclosure that holds both.
    pub fn common(&self, mut one: Owner, mut other: Owner) -> Owner {
        while one != other {
            let inner = if one > other { &mut one } else { &mut other };
            *inner = self.enclosures[(*inner)?].parent;
        }
        one
    }
}

impl Point {
    /// The word to go beside. What followed a phrase still follows all of it, and never splits a word.
    pub fn host(&self, words: &[&Word]) -> Option<usize> {
        let own = nearest(words, self.token, self.is_before, |at| !(self.is_before && words[at].glued))?;
        let belongs = |word: &Word| word.glued || word.source.is_some_and(|source| source <= self.token);
        let rest = (own + 1..words.len())
            .take_while(|&at| !self.is_before && (words[at].source.is_none() || belongs(words[at])));
        rest.filter(|&at| belongs(words[at])).last().or(Some(own))
    }
}

/// The eligible word that translates this token, or else the nearest token. Ties go to the given side.
fn nearest(words: &[&Word], token: usize, forward: bool, eligible: impl Fn(usize) -> bool) -> Option<usize> {
    (0..words.len()).filter(|&at| eligible(at)).min_by_key(|&at| {
        let source = words[at].source;
        let wrong_side = source.is_none_or(|source| if forward { source < token } else { source > token });
        (
            source.map_or(usize::MAX, |source| source.abs_diff(token)),
            wrong_side,
            if forward { at } else { words.len() - at },
        )
    })
}
