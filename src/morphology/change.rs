//! Patterns of letters, and the changes that rewrite a word's end with them.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::Symbol;
use crate::diagnostic::Diagnostic;
use crate::notation::{Rule, Tree};

/// Each `{set*}` multiplies the ways in which a pattern can match.
const MAX_STARS: usize = 5;
const MAX_ELEMENTS: usize = 64;

pub(super) type Letters = FxHashMap<Symbol, Vec<char>>;
type Captures = SmallVec<[Range<usize>; 4]>;

#[derive(Debug, Default)]
pub(super) struct Change(Vec<(LetterPattern, Vec<Output>)>);

#[derive(Debug)]
pub(super) struct LetterPattern(Vec<Element>);

#[derive(Debug)]
enum Element {
    Start,
    Letter(char),
    Set { letters: Vec<char>, any_number: bool },
}

#[derive(Debug)]
enum Output {
    Letter(char),
    Capture(usize),
}

impl Change {
    pub fn new(statement: &Tree<'_>, letters: &Letters) -> Result<Self, Diagnostic> {
        let rewrite = |rewrite: &Tree<'_>| {
            let pattern = LetterPattern::new(rewrite.first(), letters)?;
            let sets = pattern.0.iter().filter(|element| matches!(element, Element::Set { .. })).count();
            let output = read(rewrite.last(), Output::Letter, |inside| match inside.parse::<usize>() {
                Ok(number) if (1..=sets).contains(&number) => Ok(Output::Capture(sets - number)),
                _ => Err(rewrite
                    .last()
                    .error(format!("`{{{inside}}}` repeats nothing"))
                    .hint("`{1}` is the first braces")),
            })?;
            Ok((pattern, output))
        };
        statement.all(Rule::rewrite).map(rewrite).collect::<Result<_, _>>().map(Self)
    }

    /// Rewrites the word that begins at `start` and runs to the end of the text.
    pub fn apply(&self, text: &mut String, start: usize) {
        let mut captures = Captures::new();
        for (pattern, outputs) in &self.0 {
            let Some(kept) = match_end(&pattern.0, &text[start..], &mut captures, &mut 10_000) else { continue };
            let end = text.len();
            for output in outputs {
                match *output {
                    Output::Letter(letter) => text.push(letter),
                    Output::Capture(at) => {
                        text.extend_from_within(start + captures[at].start..start + captures[at].end)
                    }
                }
            }
            text.drain(start + kept..end);
            return;
        }
    }
}

impl LetterPattern {
    pub fn new(string: &Tree<'_>, letters: &Letters) -> Result<Self, Diagnostic> {
        let single = |letter| if letter == '^' { Element::Start } else { Element::Letter(letter) };
        let elements = read(string, single, |inside| {
            let name = inside.trim_end_matches('*');
            let unknown = || {
                let error = string.error(format!("unknown letters `{name}`"));
                error.suggest(name, letters.keys().map(Symbol::as_str), "declare them with `letters`")
            };
            Ok(Element::Set { letters: letters.get(name).ok_or_else(unknown)?.clone(), any_number: name != inside })
        })?;
        let stars = elements.iter().filter(|element| matches!(element, Element::Set { any_number: true, .. })).count();
        if stars > MAX_STARS || elements.len() > MAX_ELEMENTS {
            return Err(string.error("this pattern is too long").hint(format!("it may have {MAX_STARS} stars")));
        }
        Ok(Self(elements))
    }

    /// The pattern turned round, for `starts`.
    pub fn reversed(mut self) -> Self {
        self.0.retain(|element| !matches!(element, Element::Start));
        self.0.reverse();
        self
    }

    /// Whether a reversed pattern matches the end of a reversed word.
    pub fn starts(&self, reversed_word: &str) -> bool {
        match_end(&self.0, reversed_word, &mut Captures::new(), &mut 10_000).is_some()
    }
}

fn read<T>(
    string: &Tree<'_>,
    single: impl Fn(char) -> T,
    braced: impl Fn(&str) -> Result<T, Diagnostic>,
) -> Result<Vec<T>, Diagnostic> {
    let (text, mut elements) = (string.unquoted(), Vec::new());
    let mut rest = &*text;
    while let Some((before, after)) = rest.split_once('{') {
        let (inside, after) =
            after.split_once('}').ok_or_else(|| string.error("a brace is not closed").hint("add `}`"))?;
        elements.extend(before.chars().map(&single));
        elements.push(braced(inside)?);
        rest = after;
    }
    elements.extend(rest.chars().map(single));
    Ok(elements)
}

/// Where a match that reaches the word's end begins. Captures are pushed from right to left.
fn match_end(pattern: &[Element], word: &str, captures: &mut Captures, fuel: &mut usize) -> Option<usize> {
    *fuel = fuel.checked_sub(1)?;
    match pattern.split_last() {
        None => Some(word.len()),
        Some((Element::Start, _)) => word.is_empty().then_some(0),
        Some((Element::Letter(letter), before)) => match_end(before, word.strip_suffix(*letter)?, captures, fuel),
        Some((Element::Set { letters, any_number }, before)) => {
            let (longest, shortest) = match any_number {
                true => (word.trim_end_matches(letters.as_slice()).len(), word.len()),
                false => word.strip_suffix(letters.as_slice()).map(|rest| (rest.len(), rest.len()))?,
            };
            (longest..=shortest).filter(|&at| word.is_char_boundary(at)).find_map(|at| {
                captures.push(at..word.len());
                match_end(before, &word[..at], captures, fuel).or_else(|| captures.pop().and(None))
            })
        }
    }
}
