//! Patterns of letters, and the changes that rewrite a word's end with them.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Spelling;
use super::initials::Initials;
use crate::Symbol;
use crate::diagnostic::Diagnostic;
use crate::notation::{Rule, Tree};

/// Each `{set*}` multiplies the ways in which a pattern can match.
const MAX_STARS: usize = 5;
const MAX_ELEMENTS: usize = 64;

pub(super) type Letters = FxHashMap<Symbol, LetterSet>;
type Captures = SmallVec<[Range<usize>; 4]>;

#[derive(Debug, Default)]
pub(super) struct Change(Vec<Rewrite>);

#[derive(Debug)]
struct Rewrite {
    pattern: LetterPattern,
    outputs: Vec<Output>,
    /// The letters that a word must start and end with, which rule most words out at once.
    start: String,
    end: String,
}

/// What a change can do to the first letter of a word, and to its length.
#[derive(Debug, Default)]
pub(super) struct Reach {
    /// A word of at least so many letters keeps its initial, but for `moves`.
    pub shortest: usize,
    /// The most letters that it takes away.
    pub loss: usize,
    pub moves: Vec<(Initials, Initials)>,
}

#[derive(Debug)]
pub(super) struct LetterPattern(Vec<Element>);

#[derive(Debug)]
enum Element {
    Start,
    Letter(char),
    Set { letters: LetterSet, any_number: bool },
}

#[derive(Clone, Debug, Default)]
pub(super) struct LetterSet {
    ascii: u128,
    others: Vec<char>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
            Ok(Rewrite::new(pattern, output))
        };
        statement.all(Rule::rewrite).map(rewrite).collect::<Result<_, _>>().map(Self)
    }

    /// Rewrites the word that begins at `start` and runs to the end of the text.
    pub fn apply(&self, text: &mut String, start: usize) {
        let mut captures = Captures::new();
        for Rewrite { pattern, outputs, start: first, end: last } in &self.0 {
            if !first.bytes().eq(text[start..].bytes().take(first.len())) || !ends_with(&text[start..], last) {
                continue;
            }
            let Some(kept) = match_end(&pattern.0, &text[start..], &mut captures, &mut 10_000) else { continue };
            let end = text.len();
            for output in outputs {
                match *output {
                    Output::Letter(letter) => text.push(letter),
                    Output::Capture(at) => {
                        let capture = captures.get(at).cloned().unwrap_or_default();
                        text.extend_from_within(start + capture.start..start + capture.end);
                    }
                }
            }
            text.drain(start + kept..end);
            return;
        }
    }

    pub fn reach(&self, spelling: &Spelling) -> Reach {
        let mut reach = Reach::default();
        self.0.iter().for_each(|rewrite| rewrite.extend(&mut reach, spelling));
        reach
    }
}

impl Rewrite {
    fn new(pattern: LetterPattern, outputs: Vec<Output>) -> Self {
        let letter = |element: &Element| if let Element::Letter(letter) = element { Some(*letter) } else { None };
        let anchor = pattern.0.iter().rposition(|element| matches!(element, Element::Start));
        let start = anchor.iter().flat_map(|&at| pattern.0[at + 1..].iter().map_while(letter)).collect();
        let tail = pattern.0.iter().rposition(|element| letter(element).is_none()).map_or(0, |at| at + 1);
        Self { start, end: pattern.0[tail..].iter().filter_map(letter).collect(), pattern, outputs }
    }

    fn extend(&self, reach: &mut Reach, spelling: &Spelling) {
        // Each element as the output that would repeat it, with whether it has a star. Nothing before `^` matches.
        let live = self.pattern.0.rsplit(|element| matches!(element, Element::Start)).next().unwrap_or_default();
        let sets = |elements: &[Element]| elements.iter().filter(|it| matches!(it, Element::Set { .. })).count();
        let repeat = |(at, element): (usize, &Element)| match *element {
            Element::Letter(letter) => (Output::Letter(letter), false),
            _ => (Output::Capture(sets(&live[at + 1..])), matches!(element, Element::Set { any_number: true, .. })),
        };
        let elements: Vec<(Output, bool)> = live.iter().enumerate().map(repeat).collect();
        let stars: Vec<Output> = elements.iter().filter(|(_, is_starred)| *is_starred).map(|it| it.0).collect();

        let written = self.outputs.iter().filter(|output| !stars.contains(output)).count();
        let keeps_stars = stars.iter().all(|star| self.outputs.contains(star));
        let loss = if keeps_stars { (elements.len() - stars.len()).saturating_sub(written) } else { usize::MAX };
        reach.loss = reach.loss.max(loss);

        // Only a match of the whole word can change its first letter.
        let repeated = elements.iter().zip(&self.outputs).take_while(|(it, output)| *it == &(**output, true)).count();
        let Some(&(first, _)) = elements.get(repeated) else { return };
        match (first, self.outputs.get(repeated)) {
            (_, Some(&output)) if output == first => {}
            (Output::Letter(from), Some(&Output::Letter(to)))
                if elements.len() > 2 || !stars.is_empty() || spelling.initials(from) == spelling.initials(to) =>
            {
                reach.moves.push((spelling.initials(from), spelling.initials(to)));
            }
            _ if stars.is_empty() => reach.shortest = reach.shortest.max(elements.len() + 1),
            _ => reach.shortest = usize::MAX,
        }
    }
}

/// For endings of a few letters, this is quicker than `str::ends_with`.
pub(super) fn ends_with(text: &str, ending: &str) -> bool {
    text.len() >= ending.len() && text.bytes().rev().zip(ending.bytes().rev()).all(|(one, other)| one == other)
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

impl LetterSet {
    pub fn new(letters: &str) -> Self {
        let ascii = letters.bytes().filter(u8::is_ascii).fold(0, |set, letter| set | 1 << letter);
        Self { ascii, others: letters.chars().filter(|letter| !letter.is_ascii()).collect() }
    }

    fn contains(&self, letter: char) -> bool {
        if letter.is_ascii() { self.ascii >> letter as u32 & 1 == 1 } else { self.others.contains(&letter) }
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
        Some((Element::Letter(letter), before)) => {
            let mut rest = word.chars();
            rest.next_back()
                .filter(|last| last == letter)
                .and_then(|_| match_end(before, rest.as_str(), captures, fuel))
        }
        Some((Element::Set { letters, any_number }, before)) => {
            let (longest, shortest) = match any_number {
                true => (word.trim_end_matches(|letter| letters.contains(letter)).len(), word.len()),
                false => word.strip_suffix(|letter| letters.contains(letter)).map(|rest| (rest.len(), rest.len()))?,
            };
            (longest..=shortest).filter(|&at| word.is_char_boundary(at)).find_map(|at| {
                captures.push(at..word.len());
                match_end(before, &word[..at], captures, fuel).or_else(|| captures.pop().and(None))
            })
        }
    }
}
