//! When no wording uses up the bag: the best phrase that can be made, then the best from what is left, and so on.

use super::items::is_weighty;
use super::stems::copied_text;
use super::{Generator, Goal, Request, Wording};
use crate::bag::{ENDING, GroundTerm, Value};
use crate::morphology::Spelled;
use crate::text::Word;
use crate::transfer::Candidate;

impl Generator {
    pub fn salvage(&mut self, candidate: &Candidate, request: Request) -> Wording {
        let request = Request { is_piece: true, wordings: 1, ..request };
        let (mut whole, mut left): (Option<Wording>, Vec<usize>) = (None, (0..candidate.terms.len()).collect());
        let is_heavy = |generator: &Self, term: usize| is_weighty(&candidate.terms[term], &generator.language.grammar);
        while self.steps_left > 0 && (whole.is_none() || left.iter().any(|&term| is_heavy(self, term))) {
            let mut sizes = std::iter::successors(Some(left.len()), |&size| (size > 1).then_some(size / 2));
            let found = sizes.find_map(|size| Some((size, self.word(candidate, &left[..size], request, Goal::Most)?)));
            let Some((size, Some(phrase))) = found.map(|(size, found)| (size, found.into_iter().next())) else { break };
            if phrase.unplaced.len() == size {
                break;
            }
            left.splice(..size, phrase.unplaced.iter().copied());
            match &mut whole {
                Some(whole) => insert(whole, phrase.forms, &phrase.offers),
                None => whole = Some(phrase),
            }
        }
        let nothing = whole.is_none();
        let mut whole = whole.unwrap_or_else(|| Wording { unplaced: left.clone(), ..Wording::default() });
        for term in left.into_iter().filter(|&term| nothing || is_heavy(self, term)) {
            let Some(at) = candidate.offers.iter().position(|offer| offer.consumes[..] == [term]) else { continue };
            let produced = candidate.offers[at].produces.iter();
            let words =
                produced.filter(|term| is_weighty(term, &self.language.grammar)).filter_map(|term| self.cite(term));
            insert(&mut whole, words.collect(), &[at]);
        }
        let ending = candidate.terms.iter().find(|term| term.name == ENDING);
        if let Some(Value::Atom(mark)) = ending.and_then(|term| term.args.first()) {
            whole.ending = mark.clone();
        }
        whole
    }

    /// A term's word as a dictionary would list it.
    fn cite(&self, term: &GroundTerm) -> Option<Spelled> {
        let lexicon = &self.language.lexicon;
        let listed = lexicon.with_predicate(&term.name).chain(lexicon.function_words(&term.name)).next();
        let (text, entry) = match (copied_text(term, &lexicon.grammar), listed) {
            (Some(text), _) => (text, None),
            (_, Some(entry)) => (entry.headword.trim_matches('+').into(), Some(entry.clone())),
            // A stem that the language lacks is copied. A shared term has no spelling to copy.
            _ => (term.name.rsplit_once('_')?.0.into(), None),
        };
        let source = Some(term.note.position.into());
        Some(Spelled {
            inflects_first: false,
            word: Word { text, source, copied: entry.is_none(), unknown: term.note.foreign, ..Word::default() },
            entry,
        })
    }
}

/// Puts a phrase after the word that came last before it in the source.
fn insert(whole: &mut Wording, mut phrase: Vec<Spelled>, offers: &[usize]) {
    whole.offers.extend(offers);
    let start = phrase.iter().filter_map(|form| form.word.source).min();
    let earlier =
        whole.forms.iter().enumerate().filter(|(_, form)| form.word.source.is_some() && form.word.source <= start);
    let mut at = earlier.max_by_key(|(_, form)| form.word.source).map_or(0, |(at, _)| at + 1);
    if whole.forms.iter().all(|form| form.word.source <= start) {
        at = whole.forms.len();
    }
    while at > 0
        && at < whole.forms.len()
        && (whole.forms[at - 1].word.text.ends_with('+') || whole.forms[at].word.text.starts_with('+'))
    {
        at += 1;
    }
    if let Some(first) = phrase.first_mut() {
        first.word.seam = true;
        whole.forms.get_mut(at).into_iter().for_each(|next| next.word.seam = true);
    }
    whole.forms.splice(at..at, phrase);
}
