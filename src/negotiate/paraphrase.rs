//! Says a reading again in the source language, so that its rivals are lost.
//!
//! The reading is changed one step at a time, and the source grammar words it. Each wording is parsed, and the step is
//! kept if fewer rivals are among its readings. Notes tell apart any that remain.

use std::sync::Arc;

use num_bigint::BigUint;
use smallvec::smallvec;

use super::changes::{Change, Changeable};
use super::notes::Notes;
use super::reading;
use crate::bag::GroundTerm;
use crate::coverage::{self, Covered, Parsed};
use crate::diagnostic::{Diagnostic, Source};
use crate::generate::{Generator, Request, Wording};
use crate::language::Language;
use crate::parse::Parser;
use crate::text::{Sentence, Token, Word};
use crate::transfer::{Candidate, Lexicon, Offer, Trust};
use crate::translator::choice;

/// How many wordings are searched for one that says more than the best, and how much dearer it may be.
const WORDINGS: usize = 12;
const SLACK: i32 = 30;
const MAX_REWORDED_TOKENS: usize = 32;
const MAX_REWORDED_READINGS: usize = 40;
/// How many changes are tried for one reading.
const MAX_CHANGES: usize = 12;

pub(crate) struct Paraphraser {
    language: Arc<Language>,
    entries: Lexicon,
    pub(super) parser: Parser,
    generator: Generator,
}

/// A sentence, and the readings that are to be told apart.
#[derive(Clone, Copy)]
pub(super) struct Rivalry<'a> {
    pub line: &'a str,
    pub sentence: &'a Sentence,
    pub readings: &'a [Vec<GroundTerm>],
    /// Whether they are readings of the whole. Fragments are not reworded.
    pub spans: bool,
}

pub(super) struct Paraphrase {
    /// The sentence itself, if no other wording helps.
    pub text: String,
    pub is_reworded: bool,
    /// What rules out the rivals that the text still has.
    pub notes: String,
}

/// How a reading must be told from another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rival {
    No,
    /// By a note, unless the plainest wording does it.
    Distant,
    /// By a wording, if there is one.
    Close,
}

/// A wording, with the numbers of the rivals that it has.
struct Draft {
    text: String,
    rivals: Vec<usize>,
    /// How many derivations it has, with those that the sentence lacks.
    derivations: BigUint,
}

/// The search for one reading's paraphrase.
struct Search<'a> {
    rivalry: Rivalry<'a>,
    readings: &'a [Changeable<'a>],
    number: usize,
    rivals: Vec<Rival>,
    changes: Vec<Change>,
    best: Draft,
}

impl Paraphraser {
    /// `files` hold the entries from the language into itself. One with a mistake is left out.
    pub fn new(language: &Arc<Language>, files: &[Arc<Source>]) -> Self {
        Self {
            language: Arc::clone(language),
            entries: Self::load(language, files).0,
            parser: Parser::new(language),
            generator: Generator::new(language),
        }
    }

    pub fn load(language: &Arc<Language>, files: &[Arc<Source>]) -> (Lexicon, Vec<Diagnostic>) {
        Lexicon::load(files, &[], [language.clone(), language.clone()], Trust::NOTHING)
    }

    /// Paraphrases the first `most` readings. `rival` says what the second of two readings is to the first.
    pub(super) fn paraphrase(
        &mut self,
        rivalry: Rivalry,
        most: usize,
        rival: impl Fn(usize, usize) -> Rival,
    ) -> Vec<Paraphrase> {
        let (Rivalry { line, sentence, readings, spans }, language) = (rivalry, Arc::clone(&self.language));
        let reworded = if spans && sentence.tokens.len() <= MAX_REWORDED_TOKENS { MAX_REWORDED_READINGS } else { 0 };
        let changeable: Vec<_> =
            readings.iter().take(reworded).map(|terms| Changeable::new(&language, &self.entries, terms)).collect();
        let (notes, source) = (Notes::new(&language, sentence, readings), &line[sentence.span.clone()]);
        let paraphrase = |number: usize| {
            let rivals = (0..readings.len()).map(|it| if it == number { Rival::No } else { rival(number, it) });
            let rivals: Vec<_> = rivals.collect();
            let all = (0..rivals.len()).filter(|&other| rivals[other] != Rival::No).collect();
            let best = Draft { text: source.into(), rivals: all, derivations: BigUint::ZERO };
            let mut search = Search { rivalry, readings: &changeable, number, rivals, changes: Vec::new(), best };
            self.reword(&mut search);
            let Draft { text, rivals, .. } = search.best;
            Paraphrase { is_reworded: text != source, text, notes: notes.against(number, &rivals) }
        };
        (0..readings.len().min(most)).map(paraphrase).collect()
    }

    fn reword(&mut self, search: &mut Search) {
        let readings = search.readings;
        let Some(reading) = readings.get(search.number).filter(|_| !search.best.rivals.is_empty()) else { return };
        self.improve(search);
        let mut tries = 0..MAX_CHANGES;
        for change in reading.changes() {
            let may_stray = may_stray(change, &search.changes);
            let rivals = search.close().filter(|rival| may_stray || search.best.rivals.contains(rival));
            if rivals.filter_map(|rival| readings.get(rival)).any(|rival| reading.bears_on(change, rival))
                && tries.next().is_some()
            {
                search.changes.push(change);
                if !self.improve(search) {
                    search.changes.pop();
                }
            }
        }
    }

    /// Words the reading with the changes so far, and says whether that gave a better draft.
    fn improve(&mut self, search: &mut Search) -> bool {
        let (reading, Rivalry { line, sentence, .. }) = (&search.readings[search.number], search.rivalry);
        let (terms, order) = (reading.changed(&search.changes), reading.order(&search.changes, sentence.tokens.len()));
        self.generator.begin_sentence();
        let request = Request { wordings: WORDINGS, slack: SLACK, ..Request::default() };
        let wordings = self.generator.generate(&in_order(&terms, &order), request);
        let mut has_improved = false;
        for (rank, wording) in wordings.iter().enumerate().filter(|(_, wording)| only_adds(&wordings[0], wording)) {
            if rank > 0 && search.close_in(&search.best) == 0 {
                break;
            }
            let (mut words, mut text) = (choice::words(&self.language, [wording].into_iter()), String::new());
            words.iter_mut().for_each(|word| word.source = word.source.and_then(|at| Some((*order.get(at)?).into())));
            let spans = self.language.conventions.assemble(line, sentence, &words, false, &mut text);
            // A capital letter is too small a difference to go by.
            if text.to_lowercase() == search.best.text.to_lowercase() {
                continue;
            }
            let word_at = |offset| words.iter().zip(&spans).find(|(_, span)| span.contains(&offset)).map(|it| it.0);
            if let Some(draft) = self.read_back(search, &terms, text, word_at).filter(|it| search.prefers(it, rank)) {
                (search.best, has_improved) = (draft, true);
            }
        }
        has_improved
    }

    /// Finds the rivals that a text still has, with the same changes made to them. `None` if it lacks the reading itself.
    fn read_back<'w>(
        &mut self,
        search: &Search,
        terms: &[GroundTerm],
        text: String,
        word_at: impl Fn(usize) -> Option<&'w Word>,
    ) -> Option<Draft> {
        let language = &*self.language;
        let [sentence] = &language.conventions.split(&text)[..] else { return None };
        let origin = |token: &Token| {
            word_at(token.span.start).map_or((None, false), |word| (word.source.map(|it| it as u16), word.unknown))
        };
        let origins: Vec<_> = sentence.tokens.iter().map(origin).collect();
        let parse = self.parser.parse(&sentence.tokens, sentence.ending.as_deref().unwrap_or_default());
        let bag = parse.pieces.first().filter(|_| parse.spans && parse.limit.is_none())?;

        let changed: Vec<_> = search.readings.iter().map(|reading| reading.changed(&search.changes)).collect();
        let made_from: Vec<_> = terms.iter().collect();
        let optional: Vec<_> = language.grammar.optional.keys().collect();
        let parsed = Parsed { bag, tokens: &origins, made_from: &made_from, language, optional: &optional };
        let mut covered = Covered::new(&coverage::with_riders(&reading::packed(&changed)), &parsed).ok()?;
        covered.contains(terms).ok().filter(|&has| has)?;
        let remains = |&rival: &usize| {
            search.rivals[rival] != Rival::No && changed.get(rival).is_none_or(|it| covered.contains(it) != Ok(false))
        };
        Some(Draft { text, rivals: (0..search.rivals.len()).filter(remains).collect(), derivations: bag.count() })
    }
}

impl Search<'_> {
    fn close(&self) -> impl Iterator<Item = usize> {
        (0..self.rivals.len()).filter(|&rival| self.rivals[rival] == Rival::Close)
    }

    fn close_in(&self, draft: &Draft) -> usize {
        self.close().filter(|rival| draft.rivals.contains(rival)).count()
    }

    /// Whether a draft is better than the best so far. `rank` is that of its wording among those of the same terms.
    fn prefers(&self, draft: &Draft, rank: usize) -> bool {
        let is_narrower = match self.changes.split_last() {
            None => draft.rivals.len() < self.best.rivals.len(),
            Some((&last, earlier)) => may_stray(last, earlier) && draft.derivations < self.best.derivations,
        };
        self.close_in(draft) < self.close_in(&self.best) || rank == 0 && is_narrower
    }
}

impl Paraphrase {
    pub fn whole(&self) -> String {
        if self.notes.is_empty() { self.text.clone() } else { format!("{} [{}]", self.text, self.notes) }
    }
}

/// Once a modifier has moved, one that it leaves behind may gain attachments that are no reading of the sentence.
fn may_stray(change: Change, earlier: &[Change]) -> bool {
    matches!((change, earlier.last()), (Change::Front(_), Some(Change::Front(_))))
}

/// A reading as its own translation, with its words in another order.
fn in_order(reading: &[GroundTerm], order: &[u16]) -> Candidate {
    let mut terms = reading.to_vec();
    for note in terms.iter_mut().map(|term| &mut term.note) {
        note.position = order.iter().position(|&it| it == note.position).map_or(note.position, |at| at as u16);
    }
    terms.sort_by_key(|term| term.note.position);
    let offer = |(number, term): (usize, &GroundTerm)| Offer {
        consumes: smallvec![number],
        produces: smallvec![term.clone()],
        cost: 0,
        rule: None,
    };
    Candidate { cost: 0, bound: 0, offers: terms.iter().enumerate().map(offer).collect(), terms }
}

/// Whether a wording is the plain one, or has all its words and some more, such as a pronoun that could be silent.
fn only_adds(plain: &Wording, other: &Wording) -> bool {
    let mut extra: Vec<_> = other.forms.iter().map(|form| &form.word.text).collect();
    let has_all = plain
        .forms
        .iter()
        .all(|form| extra.iter().position(|&word| *word == form.word.text).map(|at| extra.swap_remove(at)).is_some());
    std::ptr::eq(plain, other)
        || has_all && !extra.is_empty() && extra.iter().all(|word| word.contains(char::is_alphabetic))
}
