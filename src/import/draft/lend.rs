//! What a draft takes from known words: forms, values, sorts and frames.

use super::{Draft, Drafter, Kind, escaped};
use crate::Symbol;
use crate::lexicon::Entry;
use crate::transfer::Vocabulary;

/// In parsing, so that the frames that the lexicon lists come first.
const WIDENED_COST: i32 = 20;

impl<'a> Drafter<'a> {
    pub(super) fn lend(&self, model: &Entry, draft: &mut Draft) {
        draft.forms = self.grammar.listed_forms(model);
        let has_class = |name| self.grammar.classes.get(name).is_some_and(|it| model.profile.classes.contains(&it));
        let lent = self.grammar.list("lent-values").filter(|name| self.has_value(model, name) || has_class(name));
        lent.for_each(|name| draft.add(name));
    }

    pub(super) fn with_forms_of(&self, model: &Entry, mut draft: Draft) -> Option<Draft> {
        self.lend(model, &mut draft);
        // The forms of a word with a paradigm of its own cannot be lent.
        let is_lent = !(draft.forms.is_empty() && self.is_function_word(&model.headword));
        (is_lent && self.try_out(&draft).is_some()).then_some(draft)
    }

    /// A further sense of a known word, if a new word of its kind would have a wanted frame that this one lacks.
    pub fn widened(&self, predicate: &str, kind: &Kind, wanted: u32) -> Option<Draft> {
        let entry = self.language.lexicon.with_predicate(predicate).next()?;
        let lacking = Some(wanted & !self.language.arities(predicate)).filter(|&lacking| lacking != 0)?;
        let is_plain = self.known(&entry.headword, kind).iter().any(|known| known.predicate == predicate);
        let bar = if entry.prefix().is_empty() { "" } else { "|" };
        let headword = format!("{}{bar}{}/term", escaped(entry.prefix()), escaped(entry.lemma()));
        let items = self.draft(&entry.headword, kind, None).filter(|_| is_plain)?.items;
        let draft = Draft { headword, items: format!("{items} cost={WIDENED_COST}"), forms: Vec::new() };
        self.with_forms_of(entry, draft).filter(|draft| self.arities(draft) & lacking != 0)
    }

    /// The narrowest sorts that all these senses have, in order.
    pub fn shared_sorts(&self, predicates: &[Symbol]) -> Vec<&'a str> {
        let (sorts, lexicon) = (&self.grammar.sorts, &self.language.lexicon);
        let entries = predicates.iter().flat_map(|predicate| lexicon.with_predicate(predicate));
        let shared = entries.map(|entry| entry.profile.sorts).reduce(|one, other| one & other).unwrap_or_default();
        let is_narrowest =
            |name: &&str| sorts.get(name).is_some_and(|bit| shared & bit != 0 && sorts.below(bit) & shared == bit);
        let mut names: Vec<&str> = sorts.names().filter(is_narrowest).collect();
        names.sort_unstable();
        names
    }

    /// Unless they clash, as a sort may also be a class.
    pub fn add_sorts(&self, draft: &mut Draft, sorts: &[&str]) {
        let mut sorted = draft.clone();
        sorts.iter().for_each(|sort| sorted.add(sort));
        if !sorts.is_empty() && self.try_out(&sorted).is_some() {
            *draft = sorted;
        }
    }

    /// Whether a word has no singular. It is drafted, or else has the predicate.
    pub fn is_plural(&self, predicate: &str, draft: Option<&Draft>) -> bool {
        self.grammar.list("plural-class").any(|class| match draft {
            Some(draft) => draft.has(class),
            None => self.language.is_a(predicate, class),
        })
    }

    /// Takes a draft for a plural, if its head has the shape of one.
    pub fn make_plural(&self, draft: &mut Draft, kind: &Kind) {
        let head = kind.head(&draft.headword);
        if draft.forms.is_empty() && self.lemmas(head, kind).iter().any(|lemma| lemma != head) {
            self.grammar.list("plural-class").for_each(|class| draft.add(class));
        }
    }

    /// A bit for each number of arguments that a draft would take.
    pub fn arities(&self, draft: &Draft) -> u32 {
        self.try_out(draft).map_or(0, |entry| self.language.arities_of(&entry))
    }
}
