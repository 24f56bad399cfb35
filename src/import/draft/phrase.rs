//! Drafts a noun of several words, whose head inflects and whose adjectives agree with it.

use super::{Draft, Drafter, Kind, USUAL_FORM_COST, spelling, unescaped};
use crate::lexicon::Entry;
use crate::sign::{FeatureId, Features};
use crate::text::plain_mark;

const MAX_CELLS: usize = 64;

/// The forms of one word that may stand in the phrase.
type Forms = Vec<(String, Features)>;

/// A word, and the quotes, brackets and commas that stay outside its endings.
pub(super) struct Wrapped<'t> {
    before: &'t str,
    bare: &'t str,
    after: &'t str,
}

impl<'t> Wrapped<'t> {
    pub fn new(word: &'t str) -> Self {
        let rest = word.trim_start_matches(|mark| "\"'([".contains(plain_mark(mark)));
        let bare = rest.trim_end_matches(|mark| "\"')],;:".contains(plain_mark(mark)));
        if bare.is_empty() || bare.contains(['(', '[']) {
            return Self { before: "", bare: word, after: "" };
        }
        Self { before: &word[..word.len() - rest.len()], bare, after: &rest[bare.len()..] }
    }

    pub fn has_marks(&self) -> bool {
        !self.before.is_empty() || !self.after.is_empty()
    }

    fn is_bracketed(&self) -> bool {
        self.before.contains(['(', '['])
    }

    fn is_quoted(&self) -> bool {
        self.after.contains(|mark| plain_mark(mark) == '"')
    }
}

impl<'a> Drafter<'a> {
    pub(super) fn phrase(&self, headword: &str, noun: &Kind, gender: Option<&'a str>) -> Option<Draft> {
        let text = unescaped(headword);
        let words: Vec<Wrapped> = text.split(' ').map(Wrapped::new).collect();
        let (core, at) = self.core(&words, noun);
        let head = words[at].bare;
        let known = self.known(head, noun).into_iter().find(|entry| self.is_common(entry));
        let listed_plural = || self.known(head, noun).into_iter().find(|entry| self.is_plural(&entry.predicate, None));
        let of_plural = self.inflected_from(head, noun).or_else(listed_plural).filter(|_| known.is_none());
        let gender = gender.or_else(|| self.gender_of(known.or(of_plural)?));
        let mut draft = self.draft_head(&noun.headword(head), head, noun, gender)?;
        if let Some(known) = known {
            self.lend(known, &mut draft);
        }
        let plural_class = self.grammar.list("plural-class").next().filter(|_| of_plural.is_some());
        if let Some(class) = plural_class {
            draft.add(class);
            draft.forms.clear();
        }
        let entry = self.try_out(&draft)?;
        self.gender_of(&entry).into_iter().for_each(|gender| draft.add(gender));
        let own = self.grammar.features(&entry).only(|feature| self.tags.agrees_in(feature));
        let modifier =
            |(place, word): (usize, &Wrapped)| self.modifier(word, &own).filter(|_| place < core && place != at);
        let modifiers: Vec<Option<Forms>> = words.iter().enumerate().map(modifier).collect();
        let inflected = if noun.inflects_first { 0 } else { words.len() - 1 };
        if at != inflected || words[at].has_marks() || modifiers.iter().any(Option::is_some) {
            draft.forms = self.cells(&words, (at, &entry), &own, &modifiers);
        }
        draft.headword = headword.to_owned();
        Some(draft)
    }

    /// How many words may agree, and which of them is the head. A preposition, a bracket or a comma ends its search.
    fn core(&self, words: &[Wrapped], noun: &Kind) -> (usize, usize) {
        let is_linker = |at: usize| self.grammar.list("linkers").any(|it| it == words[at].bare);
        let is_aside = |at: usize| words[at].is_bracketed() || words[at - 1].after.contains([',', ';', ':']);
        let end = |ends: &dyn Fn(usize) -> bool| (1..words.len()).find(|&at| ends(at)).unwrap_or(words.len());
        let core = end(&|at| is_linker(at) || is_aside(at));
        let is_noun = |word: &str| !self.known(word, noun).is_empty() || self.inflected_from(word, noun).is_some();
        let is_adjective = |word: &str| self.known_adjective(word).is_some() && !is_noun(word);
        let bare = |at: usize| words[at].bare;
        let head = match noun.inflects_first {
            true => (0..core).find(|&at| !is_adjective(bare(at))).unwrap_or(0),
            false if noun.is_capitalised => {
                let is_head =
                    |&at: &usize| bare(at).starts_with(char::is_uppercase) && (at > 0 || !is_adjective(bare(at)));
                (0..core).find(is_head).unwrap_or(core - 1)
            }
            false => {
                // A quoted word after the others is a label: `type "A"`.
                let is_word = |at: &usize| bare(*at).ends_with(char::is_alphabetic);
                let plain =
                    (0..core).filter(is_word).rfind(|&at| words[at].before.is_empty() && !words[at].is_quoted());
                plain.or_else(|| (0..core).rfind(is_word)).unwrap_or(core - 1)
            }
        };
        // An aside of one word may be an adjective of the head. In a longer one it may be another noun's.
        let is_short_aside = core + 1 == words.len() && !is_linker(core);
        (if noun.inflects_first { core + usize::from(is_short_aside) } else { head + 1 }, head)
    }

    fn known_adjective(&self, word: &str) -> Option<&'a Entry> {
        let adjective = self.kinds.iter().find(|kind| kind.agrees)?;
        let mut entries = self.lemmas(word, adjective).into_iter().flat_map(|lemma| self.known(&lemma, adjective));
        entries.find(|entry| self.has_form(entry, word))
    }

    /// The forms of a word that is written as an adjective which agrees with the head.
    fn modifier(&self, wrapped: &Wrapped, head: &Features) -> Option<Forms> {
        let word = wrapped.bare;
        let adjective = self.kinds.iter().find(|kind| kind.agrees)?;
        let forms_of = |entry: &Entry| {
            let forms = self.forms(entry);
            let written = forms.iter().find(|(text, form)| text == word && form.agrees(head))?.1.clone();
            let agrees = |feature: FeatureId| self.tags.agrees_in(feature);
            written.iter().find(|&(feature, _)| agrees(feature))?;
            let manner = written.only(|feature| !agrees(feature));
            let alike = forms.into_iter().filter(|(_, form)| form.agrees(&manner) && form.agrees(head));
            Some(alike.map(|(text, form)| (text, form.only(agrees))).collect())
        };
        if let Some(entry) = self.known_adjective(word) {
            return forms_of(entry);
        }
        if wrapped.is_bracketed() || self.is_form(word) || !word.chars().all(char::is_lowercase) {
            return None;
        }
        self.lemmas(word, adjective)
            .iter()
            .find_map(|lemma| forms_of(&self.try_out(&self.draft(lemma, adjective, None)?)?))
    }

    /// The whole phrase in each cell of the head's paradigm, with its label.
    fn cells(
        &self,
        words: &[Wrapped],
        (at, head): (usize, &Entry),
        own: &Features,
        modifiers: &[Option<Forms>],
    ) -> Vec<String> {
        let mut cells: Vec<(Vec<String>, Features)> = Vec::new();
        for (text, form) in self.forms(head).into_iter().filter(|(_, form)| self.tags.labels(form)[0].is_empty()) {
            if !cells.iter().any(|(_, earlier)| earlier.includes(&form)) {
                let mut words: Vec<String> = words.iter().map(|word| word.bare.to_owned()).collect();
                words[at] = text;
                cells.push((words, form));
            }
        }
        for (place, forms) in modifiers.iter().enumerate().filter_map(|(place, forms)| Some((place, forms.as_ref()?))) {
            let agree = |(words, cell): &(Vec<String>, Features), (text, form): &(String, Features)| {
                let mut words = words.clone();
                words[place].clone_from(text);
                Some((words, cell.meet(form)?))
            };
            cells = cells.iter().flat_map(|cell| forms.iter().filter_map(move |form| agree(cell, form))).collect();
            cells.truncate(MAX_CELLS);
        }
        let mut merged: Vec<(String, Vec<Features>)> = Vec::new();
        for (forms, cell) in cells {
            let wrapped = words.iter().zip(&forms).map(|(word, form)| [word.before, form, word.after].concat());
            let (text, cell) = (wrapped.collect::<Vec<_>>().join(" "), cell.only(|feature| own.get(feature).is_none()));
            match merged.iter_mut().find(|(known, _)| *known == text) {
                Some((_, labels)) => cell.merge_into(labels),
                None => merged.push((text, vec![cell])),
            }
        }
        let write = |text: &str, label: &Features| {
            Some(self.grammar.write_label(label))
                .filter(|it| !it.is_empty())
                .map(|it| format!("{it}: {}", spelling(text)))
        };
        merged.iter().flat_map(|(text, labels)| labels.iter().filter_map(|label| write(text, label))).collect()
    }

    /// The usual forms that can stand alone.
    fn forms(&self, entry: &Entry) -> Forms {
        let mut forms = Vec::new();
        self.grammar.inflect(entry, |form| {
            let is_usual = form.generated
                && form.parse_cost.is_some_and(|cost| cost <= USUAL_FORM_COST)
                && !form.text.ends_with('+');
            forms.extend(is_usual.then(|| (form.text.to_owned(), form.features.clone())));
        });
        forms
    }
}
