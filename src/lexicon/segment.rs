//! Analyses a written word: as one form, a contraction, a host with clitics, or a compound.

use std::sync::Arc;

use super::{Entry, Lexicon};
use crate::Symbol;
use crate::sign::Features;

const CASE_COST: i32 = 10;
const FOLD_COST: i32 = 20;
/// For each clitic of a word that is also known whole.
const CLITIC_COST: i32 = 3;
const COMPOUND_COST: i32 = 8;
/// The fewest letters in a part of a compound.
const MIN_PART: usize = 3;
const MAX_PARTS: usize = 5;
const MAX_SPLITS: usize = 24;
const MAX_LOOKUPS: usize = 4_000;

/// One way to cut a written word.
#[derive(Clone, Debug, Default)]
pub(crate) struct Segmentation {
    pub segments: Vec<Segment>,
    pub cost: i32,
    pub is_compound: bool,
}

/// A segment with no analysis is a word that must be guessed.
#[derive(Clone, Debug)]
pub(crate) struct Segment {
    pub text: Symbol,
    pub analyses: Vec<Analysis>,
    /// It could be a word of its own, such as a name before a possessive ending.
    pub stands_alone: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Analysis {
    pub entry: Arc<Entry>,
    /// Those of the form alone.
    pub features: Features,
    pub cost: i32,
    /// The form is not spelled quite as written.
    pub lenient: bool,
}

struct Splitter<'a> {
    lexicon: &'a Lexicon,
    word: &'a str,
    allows_compounds: bool,
    parts: Vec<String>,
    splits: Vec<Vec<String>>,
    lookups: usize,
}

impl Segment {
    pub fn is_exact(&self) -> bool {
        self.analyses.iter().any(|analysis| !analysis.lenient)
    }
}

impl Segmentation {
    pub fn is_exact(&self) -> bool {
        self.segments.iter().all(Segment::is_exact)
    }
}

impl Lexicon {
    /// The forms that a spelling may be. With `free_case`, its capitals tell nothing.
    pub fn analyse(&self, written: &str, free_case: bool) -> Vec<Analysis> {
        let spelling = &self.grammar.morphology.spelling;
        let (key, mut analyses) = (spelling.key(written), Vec::new());
        let found: Vec<_> = self.with_form(key).collect();
        for cells in found.chunk_by(|one, other| Arc::ptr_eq(one.0, other.0)) {
            let entry = cells[0].0;
            self.grammar.inflect_cells(
                entry,
                |cell| cells.iter().any(|it| it.1 == cell),
                |form| {
                    if let Some(cost) = form.parse_cost.filter(|_| spelling.key(form.text) == key) {
                        let (distance, lenient) = distance(written, form.text, free_case);
                        let features = form.features.clone();
                        analyses.push(Analysis { entry: Arc::clone(entry), features, cost: cost + distance, lenient });
                    }
                },
            );
        }
        analyses
    }

    pub fn segment(&self, word: &str, free_case: bool) -> Vec<Segmentation> {
        let mut found = self.expand(word, free_case);
        let is_known = found.iter().any(Segmentation::is_exact);
        let mut splitter = Splitter {
            lexicon: self,
            word,
            allows_compounds: !is_known,
            parts: Vec::new(),
            splits: Vec::new(),
            lookups: 0,
        };
        if !is_known || self.may_end_in_clitic(word) {
            splitter.split(0);
        }
        let fewest = splitter.splits.iter().map(Vec::len).min().unwrap_or_default();
        for parts in &splitter.splits {
            let joints = parts[1..].iter().filter(|part| !part.starts_with('+')).count() as i32;
            if joints > 0 && parts.len() > fewest {
                continue;
            }
            let clitics = (parts.len() as i32 - 1 - joints) * i32::from(is_known);
            let cost = joints * COMPOUND_COST + clitics * CLITIC_COST;
            let mut ways = vec![Segmentation { segments: Vec::new(), cost, is_compound: joints > 0 }];
            for (at, part) in parts.iter().enumerate() {
                let mut rest = self.expand(part, free_case || at > 0 || joints > 0);
                if at == 0 && parts[1].trim_start_matches('+').starts_with(|first: char| !first.is_alphabetic()) {
                    if rest.is_empty() && !part.ends_with('+') {
                        rest.push(alone(part, Vec::new()));
                    }
                } else {
                    rest.iter_mut().flat_map(|it| &mut it.segments).for_each(|segment| segment.stands_alone = false);
                }
                ways = product(&ways, &rest);
            }
            found.extend(ways);
        }
        let is_phrase = word.rsplit_once('-').is_some_and(|(_, last)| last.starts_with(char::is_lowercase));
        if found.is_empty() && is_phrase && word.split('-').count() <= MAX_PARTS {
            let start = vec![Segmentation { cost: COMPOUND_COST, ..Segmentation::default() }];
            found = word.split('-').fold(start, |ways, part| match part.parse::<u64>() {
                Ok(_) => product(&ways, &[alone(part, Vec::new())]),
                Err(_) => product(&ways, &self.expand(part, free_case)),
            });
        }
        found
    }

    /// A spelling as one form, and as each contraction that it may be.
    fn expand(&self, written: &str, free_case: bool) -> Vec<Segmentation> {
        let (spelling, analyses) = (&self.grammar.morphology.spelling, self.analyse(written, free_case));
        let mut found: Vec<Segmentation> =
            (!analyses.is_empty()).then(|| alone(written, analyses)).into_iter().collect();
        for (words, short, cost) in spelling.expansions(spelling.key(written)) {
            let (distance, lenient) = distance(written, short, free_case);
            let segment = |word: &crate::morphology::Contracted| {
                let mut analyses = self.analyse(&word.text, false);
                analyses.retain(|it| {
                    !it.lenient && word.class.is_none_or(|class| it.entry.profile.classes.contains(&class))
                });
                analyses.iter_mut().for_each(|analysis| analysis.lenient = lenient);
                Segment { text: word.text.clone(), analyses, stands_alone: false }
            };
            let segments: Vec<Segment> = words.iter().map(segment).collect();
            if segments.iter().all(|segment| !segment.analyses.is_empty()) {
                found.push(Segmentation { segments, cost: cost + distance, is_compound: false });
            }
        }
        found
    }

    fn may_end_in_clitic(&self, word: &str) -> bool {
        let spelling = &self.grammar.morphology.spelling;
        let is_clitic =
            |key| self.clitic_shards().any(|shard| shard.has_clitic(key)) || spelling.contracts_to_clitic(key);
        word.char_indices().skip(1).any(|(at, _)| is_clitic(spelling.key(&word[at..])))
    }

    fn may_know(&self, written: &str) -> bool {
        let spelling = &self.grammar.morphology.spelling;
        let key = spelling.key(written);
        self.with_form(key).next().is_some() || spelling.expansions(key).next().is_some()
    }
}

impl Splitter<'_> {
    /// Every joint needs a `+` on one side or both.
    fn split(&mut self, start: usize) {
        let word = self.word;
        let after_open = self.parts.last().is_some_and(|part| part.ends_with('+'));
        let start = start + usize::from(after_open && word[start..].starts_with('-'));
        // Any word may follow an elided one.
        let after_elision = self.parts.last().is_some_and(|part| part.ends_with("'+"));
        let leads: &[&str] = match self.parts.last() {
            None => &[""],
            Some(_) if after_elision => &[""],
            Some(last) if after_open && self.allows_compounds && last.chars().count() > MIN_PART => &["+", ""],
            Some(_) => &["+"],
        };
        let mut part = String::new();
        let ends = word[start..].char_indices().map(|(at, letter)| start + at + letter.len_utf8());
        for (end, lead) in ends.rev().flat_map(|end| leads.iter().map(move |lead| (end, *lead))) {
            let (letters, is_last) = (&word[start..end], end == word.len());
            let too_short = start > 0 && !after_elision && lead.is_empty() && letters.chars().count() < MIN_PART;
            if too_short || (is_last && start == 0) || (!is_last && self.parts.len() + 2 > MAX_PARTS) {
                continue;
            }
            for trail in if is_last { &[""][..] } else { &["+", ""] } {
                self.lookups += 1;
                if self.lookups > MAX_LOOKUPS || self.splits.len() == MAX_SPLITS {
                    return;
                }
                part.clear();
                part.extend([lead, letters, trail]);
                let may_guess = start == 0 && trail.is_empty() && !word[end..].starts_with(char::is_alphanumeric);
                if may_guess || self.lexicon.may_know(&part) {
                    self.parts.push(part.clone());
                    if is_last {
                        self.splits.push(self.parts.clone())
                    } else {
                        self.split(end)
                    }
                    self.parts.pop();
                }
            }
        }
    }
}

fn alone(text: &str, analyses: Vec<Analysis>) -> Segmentation {
    Segmentation {
        segments: vec![Segment { text: text.into(), analyses, stands_alone: true }],
        ..Segmentation::default()
    }
}

fn product(starts: &[Segmentation], rests: &[Segmentation]) -> Vec<Segmentation> {
    let join = |start: &Segmentation, rest: &Segmentation| Segmentation {
        segments: start.segments.iter().chain(&rest.segments).cloned().collect(),
        cost: start.cost + rest.cost,
        is_compound: start.is_compound,
    };
    starts.iter().flat_map(|start| rests.iter().map(move |rest| join(start, rest))).take(MAX_SPLITS).collect()
}

/// The cost of reading a spelling as a form with the same key, and whether that is lenient.
fn distance(written: &str, form: &str, free_case: bool) -> (i32, bool) {
    if written == form || letters(written).eq(letters(form)) {
        return (0, false);
    }
    let capitals = |text: &str| text.chars().filter(|letter| letter.is_uppercase()).count();
    let case = match (free_case, capitals(written).cmp(&capitals(form))) {
        (true, std::cmp::Ordering::Less) => 3,
        (true, _) | (_, std::cmp::Ordering::Equal) => 0,
        (false, std::cmp::Ordering::Greater) => CASE_COST,
        (false, std::cmp::Ordering::Less) => 2 * CASE_COST,
    };
    // Comparing in capitals lets a word in capitals stand for one with a letter that has none.
    let same_letters = letters(written).flat_map(char::to_lowercase).eq(letters(form).flat_map(char::to_lowercase))
        || written == form.to_uppercase();
    if same_letters { (case, !free_case) } else { (case + FOLD_COST, true) }
}

fn letters(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(crate::text::plain_mark)
}
