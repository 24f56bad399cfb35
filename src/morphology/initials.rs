//! Which letters the forms of a word may start with, worked out from its paradigm without inflecting it.
//!
//! A change rewrites the end of a word, so a form starts like the lemma, the prefix, a given part or some letters of
//! the paradigm's own. That fails only if the word is so short that a change reaches its first letter.

use super::change::Reach;
use super::paradigm::{Paradigm, Piece};
use super::{LEMMA, Morphology, PREFIX};
use crate::grammar::Grammar;
use crate::lexicon::Entry;

/// A set of first letters, with the bits that `Spelling::initial` gives them.
pub(crate) type Initials = u64;

/// A paradigm that takes more steps, or deeper ones, is taken to start its forms with anything.
const MAX_STEPS: usize = 100_000;
const MAX_DEPTH: usize = 100;

/// How the cells of each paradigm start, for words without a prefix and with one.
#[derive(Debug)]
pub(crate) struct Openings(Vec<[Opening; 2]>);

#[derive(Debug, Default)]
struct Opening {
    /// By cell.
    leads: Vec<Lead>,
    /// The literal initials of all the leads.
    literal: Initials,
    /// For each part, the fewest letters that it must have for the leads to hold.
    shortest: Vec<usize>,
    /// The first letters that a change may replace however long the word is, and their replacements.
    moves: Vec<(Initials, Initials)>,
}

/// What a cell may start with.
#[derive(Clone, Copy, Debug, Default)]
struct Lead {
    literal: Initials,
    /// The lemma or a given part.
    word: bool,
    prefix: bool,
}

/// What the forms of one entry may start with.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Starts {
    pub any: Initials,
    word: Initials,
    prefix: Initials,
    /// The paradigm could not tell, so the entry was inflected to find out.
    is_irregular: bool,
}

impl Openings {
    pub fn new(morphology: &Morphology) -> Self {
        let reaches: Vec<Reach> = morphology.changes.iter().map(|(_, it)| it.reach(&morphology.spelling)).collect();
        let open = |paradigm, has_prefix| {
            let opening = Opening { shortest: vec![0; morphology.parts.len()], ..Opening::default() };
            Tracer { morphology, paradigm, reaches: &reaches, has_prefix, opening, steps: 0 }.trace_cells()
        };
        Self(morphology.paradigms.iter().map(|paradigm| [open(paradigm, false), open(paradigm, true)]).collect())
    }

    fn of(&self, entry: &Entry) -> Option<&Opening> {
        Some(&self.0[entry.profile.paradigm?][usize::from(!entry.prefix().is_empty())])
    }

    pub fn starts(&self, grammar: &Grammar, entry: &Entry) -> Starts {
        self.foreseen(grammar, entry).unwrap_or_else(|| {
            let mut any = 0;
            grammar.inflect(entry, |form| any |= 1 << grammar.morphology.spelling.initial(form.text));
            Starts { any, word: any, prefix: any, is_irregular: true }
        })
    }

    fn foreseen(&self, grammar: &Grammar, entry: &Entry) -> Option<Starts> {
        let (opening, given) = (self.of(entry)?, entry.given.as_deref());
        let starts_with_head = grammar.inflects_first(&entry.profile) || !entry.lemma().contains(' ');
        if !starts_with_head || given.is_some_and(|given| !given.cells.is_empty()) {
            return None;
        }
        let initials = |part: usize, text: &str| {
            let mut head = text.chars().take_while(|&letter| letter != ' ');
            let first = head.clone().next()?;
            head.nth(opening.shortest[part].saturating_sub(1))?;
            Some(opening.moved(grammar.morphology.spelling.initials(first)))
        };
        let mut word = initials(LEMMA, entry.lemma())?;
        for part in given.iter().flat_map(|given| &given.parts) {
            word |= part.text.as_ref().map_or(Some(0), |text| initials(part.key, text))?;
        }
        let prefix = if entry.prefix().is_empty() { 0 } else { initials(PREFIX, entry.prefix())? };
        Some(Starts { any: word | prefix | opening.literal, word, prefix, is_irregular: false })
    }

    /// A test for the cells of an entry whose forms may have one of these initials.
    pub fn cells(&self, entry: &Entry, starts: Starts, initials: Initials) -> impl Fn(u16) -> bool {
        let leads = self.of(entry).filter(|_| !starts.is_irregular).map_or(&[][..], |opening| &opening.leads);
        let (word, prefix) = (starts.word & initials != 0, starts.prefix & initials != 0);
        move |cell| {
            let lead = leads.get(usize::from(cell));
            lead.is_none_or(|lead| lead.literal & initials != 0 || lead.word && word || lead.prefix && prefix)
        }
    }
}

impl Opening {
    /// These initials and all that they may turn into.
    fn moved(&self, mut initials: Initials) -> Initials {
        while let Some((_, to)) = self.moves.iter().find(|(from, to)| initials & from != 0 && to & !initials != 0) {
            initials |= to;
        }
        initials
    }
}

/// Follows the cells of a paradigm back to what they start with.
struct Tracer<'a> {
    morphology: &'a Morphology,
    paradigm: &'a Paradigm,
    reaches: &'a [Reach],
    has_prefix: bool,
    opening: Opening,
    steps: usize,
}

impl Tracer<'_> {
    fn trace_cells(mut self) -> Opening {
        let mut leads: Vec<Lead> = Vec::new();
        for row in &self.paradigm.rows {
            for ((_, join), cell) in row.cells.iter().zip(row.numbers().map(usize::from)) {
                leads.resize(leads.len().max(cell + 1), Lead::default());
                if join.as_ref().is_some_and(|join| self.trace(join, 1, 0, &mut leads[cell]).is_none()) {
                    self.opening.shortest[LEMMA] = usize::MAX;
                }
            }
        }
        leads.iter_mut().for_each(|lead| lead.literal = self.opening.moved(lead.literal));
        Opening { literal: leads.iter().fold(0, |all, lead| all | lead.literal), leads, ..self.opening }
    }

    /// Notes what a join starts with, and what it takes for the join to have `length` letters. `None` if nothing can
    /// make sure of that.
    fn trace(&mut self, join: &[Piece], length: usize, depth: usize, lead: &mut Lead) -> Option<()> {
        self.steps += 1;
        let is_empty = |piece: &Piece| match piece {
            Piece::Text(text) => text.is_empty(),
            Piece::Part(part) => *part == PREFIX && !self.has_prefix,
            Piece::Changed(..) => false,
        };
        let start = join.iter().position(|piece| !is_empty(piece))?;
        let (first, rest) = join[start..].split_first().filter(|_| self.steps < MAX_STEPS && depth < MAX_DEPTH)?;
        let added = rest.iter().map(|piece| if let Piece::Text(text) = piece { text.chars().count() } else { 0 });
        let length = length.saturating_sub(added.sum()).max(1);
        match *first {
            Piece::Text(ref text) => {
                lead.literal |= self.morphology.spelling.initials(text.chars().next()?);
                (text.chars().count() >= length).then_some(())
            }
            Piece::Part(part) => {
                self.opening.shortest[part] = self.opening.shortest[part].max(length);
                *if part == PREFIX { &mut lead.prefix } else { &mut lead.word } = true;
                let mut definitions = self.paradigm.parts[part].iter().filter_map(|(join, _)| join.as_ref());
                definitions.try_for_each(|join| self.trace(join, length, depth + 1, lead))
            }
            Piece::Changed(change, ref inner) => {
                let reach = &self.reaches[change];
                for step in &reach.moves {
                    self.opening.moves.extend(Some(step).filter(|step| !self.opening.moves.contains(step)));
                }
                self.trace(inner, length.saturating_add(reach.loss).max(reach.shortest), depth + 1, lead)
            }
        }
    }
}
