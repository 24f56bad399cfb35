//! Words the answers to a question, for a reader who has the sentence at hand.

use std::collections::BTreeSet;

use super::notes::distinct;
use super::paraphrase::{Paraphrase, Paraphraser, Rival, Rivalry};

/// A shortened paraphrase keeps this many words on each side of what differs, and is worth it if it loses so many.
const CONTEXT: usize = 3;
const FEWEST_DROPPED: usize = 4;

impl Paraphraser {
    /// One text for each answer. `sides` gives the answer that each reading belongs to, in order. With
    /// `needs_wordings`, there are none unless all but one are clear with no notes.
    pub(super) fn answers(&mut self, rivalry: Rivalry, sides: &[usize], needs_wordings: bool) -> Option<Vec<String>> {
        let rival = |one: usize, other: usize| if sides[one] == sides[other] { Rival::No } else { Rival::Close };
        let mut paraphrases = self.paraphrase(rivalry, sides.len(), rival);
        let unclear = paraphrases.iter().zip(sides).filter(|(it, _)| !it.is_reworded || !it.notes.is_empty());
        if needs_wordings && unclear.map(|(_, side)| side).collect::<BTreeSet<_>>().len() > 1 {
            return None;
        }
        let is_reworded = paraphrases.iter().any(|it| it.is_reworded || it.notes.is_empty());
        shorten(&mut paraphrases);
        let mut texts = paraphrases.into_iter().map(|it| if is_reworded { it.whole() } else { it.notes });
        let answer = |side: &[usize]| distinct(texts.by_ref().take(side.len())).join(" / ");
        Some(super::numbered(sides.chunk_by(|one, other| one == other).map(answer)))
    }
}

/// Leaves out a long beginning or end that all the paraphrases share.
fn shorten(paraphrases: &mut [Paraphrase]) {
    let texts: Vec<Vec<String>> = paraphrases.iter().map(|it| it.text.split(' ').map(Into::into).collect()).collect();
    let Some(shortest) = texts.iter().min_by_key(|words| words.len()) else { return };
    let shared = |from_end: bool| {
        let at = |words: &[String], count| if from_end { words.len() - 1 - count } else { count };
        let agree = |&count: &usize| texts.iter().all(|words| words[at(words, count)] == shortest[at(shortest, count)]);
        (0..shortest.len()).take_while(agree).count()
    };
    let start = shared(false);
    let dropped = |shared: usize| Some(shared.saturating_sub(CONTEXT)).filter(|&it| it >= FEWEST_DROPPED).unwrap_or(0);
    let (start, end) = (dropped(start), dropped(shared(true).min(shortest.len() - start)));
    for (paraphrase, words) in paraphrases.iter_mut().zip(&texts) {
        let (before, after) = (if start > 0 { "… " } else { "" }, if end > 0 { " …" } else { "" });
        paraphrase.text = format!("{before}{}{after}", words[start..words.len() - end].join(" "));
    }
}
