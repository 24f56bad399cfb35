//! Chooses among a bag's readings the one whose covering and wording are cheapest with it.

use crate::generate::{Generator, Request, Wording};
use crate::language::Language;
use crate::text::Word;
use crate::transfer::Candidate;

const MAX_READINGS: usize = 10;
/// A reading that costs this much more than the best is not worth a whole wording.
const MAX_READING_GAP: i32 = 120;
/// Another reading is taken to need a wording as dear as the best one's, up to this much.
const USUAL_WORDING_COST: i32 = 12;

pub(crate) struct Choice {
    pub candidate: Candidate,
    pub wording: Wording,
    /// One derivation uses up the target bag.
    pub is_whole: bool,
}

pub(crate) fn choose(
    generator: &mut Generator,
    candidates: impl Iterator<Item = Candidate>,
    request: Request,
) -> Option<Choice> {
    let (mut best, mut failed): (Option<Choice>, Option<Candidate>) = (None, None);
    let total = |choice: &Choice| choice.candidate.cost + choice.wording.cost;
    for candidate in candidates.take(MAX_READINGS) {
        let is_beaten = |best: &Choice| {
            candidate.bound + (total(best) - best.candidate.bound).min(USUAL_WORDING_COST) >= total(best)
        };
        let is_far = |first: &Candidate| candidate.bound > first.bound + MAX_READING_GAP;
        if best.as_ref().is_some_and(is_beaten) || failed.as_ref().is_some_and(is_far) {
            break;
        }
        match generator.generate(&candidate, request).into_iter().next() {
            Some(wording) => {
                best = best.into_iter().chain([Choice { candidate, wording, is_whole: true }]).min_by_key(total)
            }
            None => _ = failed.get_or_insert(candidate),
        }
        if !generator.has_steps_to_spare()
            || best.as_ref().is_some_and(|it| total(it) - it.candidate.bound <= USUAL_WORDING_COST && failed.is_none())
        {
            break;
        }
    }
    best.or_else(|| {
        failed.map(|candidate| Choice { wording: generator.salvage(&candidate, request), candidate, is_whole: false })
    })
}

/// The written words of a sentence's pieces.
pub(crate) fn words<'a>(language: &Language, pieces: impl Iterator<Item = &'a Wording>) -> Vec<Word> {
    let mut forms = Vec::new();
    for piece in pieces {
        let start = forms.len();
        forms.extend_from_slice(&piece.forms);
        forms.get_mut(start).into_iter().for_each(|first| first.word.seam = start > 0);
    }
    language.grammar.morphology.spelling.write(forms)
}
