//! Finds a term in a language's lexicon, or else drafts the line that would add it.

mod guess;
mod kind;
mod lend;
mod phrase;

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(crate) use self::kind::Kind;
use self::phrase::Wrapped;
use crate::diagnostic::Source;
use crate::grammar::Grammar;
use crate::language::Language;
use crate::lexicon::{Entry, Lexicon, read_headword};
use crate::notation::quoted;
use crate::tools::lists::{matches, pairs};
use crate::tools::tags::Tags;

/// The fewest letters in the last part of a compound, and before it.
const MIN_PART: usize = 3;
/// A form that costs more is rare or marked. Up to this, a cost only breaks ties.
const USUAL_FORM_COST: i32 = 1;

pub(crate) struct Drafter<'a> {
    pub language: &'a Language,
    grammar: &'a Grammar,
    tags: Tags<'a>,
    pub kinds: Vec<Kind<'a>>,
    /// All the senses of each word, the plain one first.
    by_headword: FxHashMap<&'a str, Vec<&'a Entry>>,
    /// A lexicon with no content words, to try drafts on.
    bare: Lexicon,
}

/// A line of a `.words` file.
#[derive(Clone)]
pub(crate) struct Draft {
    /// As it is written there, with any bar and sense label but no quotes.
    pub headword: String,
    pub items: String,
    pub forms: Vec<String>,
}

impl<'a> Drafter<'a> {
    pub fn new(language: &'a Language) -> Self {
        let grammar = &*language.grammar;
        let mut by_headword: FxHashMap<&str, Vec<&Entry>> = FxHashMap::default();
        language.lexicon.entries().for_each(|entry| by_headword.entry(&entry.headword).or_default().push(entry));
        by_headword.values_mut().for_each(|senses| senses.sort_by_key(|it| it.name() != it.headword));
        let bare = Lexicon::load(Arc::clone(&language.grammar), &[], &mut Vec::new());
        let mut drafter = Self { language, grammar, tags: Tags::new(grammar), kinds: Vec::new(), by_headword, bare };
        drafter.kinds = pairs(grammar, "parts").map(|(part, name)| Kind::new(&drafter, part, name)).collect();
        drafter
    }

    pub fn kind(&self, name: &str) -> Option<&Kind<'a>> {
        self.kinds.iter().find(|kind| kind.name == name)
    }

    pub fn has_capital_nouns(&self) -> bool {
        self.kinds.iter().any(|kind| kind.is_capitalised)
    }

    /// The value for the first of these labels that is a gender.
    pub fn gender<'l>(&self, labels: impl IntoIterator<Item = &'l str>) -> Option<&'a str> {
        let value = |label| pairs(self.grammar, "genders").find(|(_, labels)| labels.split(' ').any(|it| it == label));
        labels.into_iter().find_map(value).map(|(value, _)| value)
    }

    pub fn has_value(&self, entry: &Entry, value: &str) -> bool {
        let signature = &self.grammar.signature;
        let test =
            |it| Some(self.grammar.features(entry).get(it)? & signature.bit(signature.feature(it).kind, value)? != 0);
        signature.owner(value).and_then(test).unwrap_or(false)
    }

    /// The senses that a cited term already has. Those with a particle or the like are other words.
    pub fn known(&self, text: &str, kind: &Kind) -> Vec<&'a Entry> {
        let headword = kind.headword(text);
        // A prefix that is written apart may be listed as joined.
        let joined = Some(unescaped(&headword.replace(" |", ""))).filter(|it| self.is_headword(it));
        let name = joined.unwrap_or_else(|| unescaped(&headword));
        let is_of_kind = |entry: &&Entry| entry.profile.part.as_deref() == Some(kind.part);
        let mut senses: Vec<&Entry> = match self.by_headword.get(name.as_str()) {
            Some(senses) => senses.iter().copied().filter(is_of_kind).collect(),
            None => self.language.lexicon.named(&name).iter().map(|entry| &**entry).filter(is_of_kind).collect(),
        };
        let is_marked = |entry: &Entry| {
            let label = entry.name().get(entry.headword.len() + 1..).and_then(|label| label.split('-').next());
            label.is_some_and(|label| entry.name() != name && self.is_particle(label, kind))
        };
        senses.retain(|entry| !is_marked(entry));
        senses
    }

    /// Whether a sense's label is a word that goes with it, and not a hint at its meaning.
    fn is_particle(&self, label: &str, kind: &Kind) -> bool {
        let is_closed = |entry: &&Entry| {
            self.kinds.iter().any(|kind| !kind.has_drafts() && entry.profile.part.as_deref() == Some(kind.part))
        };
        kind.citations.iter().any(|(_, headword)| headword.split_once('/').is_some_and(|it| it.1 == label))
            || self.by_headword.get(label).is_some_and(|senses| senses.iter().any(is_closed))
    }

    /// `None` if the language has no draft for a word of this shape. A gender that is given overrides any guess.
    pub fn draft(&self, text: &str, kind: &Kind, gender: Option<&'a str>) -> Option<Draft> {
        let headword = kind.headword(text);
        if kind.is_nominal && (headword.contains(' ') || Wrapped::new(text).has_marks()) {
            return self.phrase(&headword, kind, gender);
        }
        let head = kind.head(&headword);
        let mut draft = self.draft_head(&headword, head, kind, gender)?;
        let borrows = headword.contains(' ') && !kind.is_proper;
        if let Some(model) = self.known(&unescaped(head), kind).first().filter(|_| borrows) {
            draft = self.with_forms_of(model, draft)?;
        }
        // One line that does not load would stop the whole layer.
        Some(draft).filter(|draft| !headword.contains(['|', '/']) || self.try_out(draft).is_some())
    }

    /// The word that a draft's separable prefix is when it stands apart, if the language lacks it.
    pub fn draft_prefix(&self, draft: &Draft) -> Option<Draft> {
        let class = self.grammar.list("prefix-class").next().filter(|_| draft.headword.contains('|'))?;
        let (name, length, _) = read_headword(&draft.headword);
        let prefix = name[..length].trim_end();
        (!prefix.is_empty() && !self.language.lexicon.has_word_of(prefix, class))
            .then(|| Draft::new(&escaped(prefix), class))
    }

    /// A word that is spelled like another language's, as a sense so that it meets no word of this one.
    pub fn stand_in(&self, name: &str, kind: &Kind) -> Option<Draft> {
        let headword = format!("{}/copy", escaped(&name.replace('/', " ")));
        Some(Draft { forms: Vec::new(), ..Draft::new(&headword, kind.drafts.last()?.1) })
    }

    /// Drafts a headword by its head: as a compound of a known word, or else by the first pattern that fits.
    fn draft_head(&self, headword: &str, head: &str, kind: &Kind, gender: Option<&'a str>) -> Option<Draft> {
        let model = self.last_part(head, kind).filter(|model| gender.is_none_or(|it| self.has_value(model, it)));
        let gender = gender.or_else(|| self.gender_of(model?));
        let genders = || pairs(self.grammar, "genders").map(|(value, _)| value);
        let fit = |&(pattern, template): &(&str, &str)| {
            let stem = matches(pattern, if pattern.contains([' ', '/']) { headword } else { head })?;
            let mut draft = Draft::new(headword, template);
            let stated = genders().find(|value| draft.has(value));
            match (stated, gender) {
                (Some(stated), Some(gender)) if stated != gender => return None,
                (None, Some(gender)) => draft.items = format!("{} {gender}", draft.items),
                _ => {}
            }
            draft.forms.iter_mut().for_each(|form| *form = spelling(&form.replace('*', &unescaped(stem))));
            Some(draft)
        };
        let mut draft = kind.drafts.iter().find_map(fit)?;
        // A sense or a prefixed word takes the forms of its plain word, if there is one.
        let is_alone =
            || !headword.contains(['|', '/']) || self.known(head, kind).is_empty() && !headword.contains('|');
        let ends_in_head = !(kind.inflects_first && headword.contains(' '));
        if let Some(model) = model.filter(|model| model.given.is_some() && ends_in_head && is_alone()) {
            draft.forms = vec![format!("like {}", spelling(model.name()))];
        }
        Some(draft)
    }

    /// The longest known word that ends this one.
    fn last_part(&self, word: &str, kind: &Kind) -> Option<&'a Entry> {
        let plain = |end: &str| {
            let is_plain = |it: &&Entry| it.name() == it.lemma() && it.profile.part.as_deref() == Some(kind.part);
            let senses = self.by_headword.get(kind.cased(end).as_str())?;
            senses.iter().copied().find(is_plain).filter(|entry| self.is_common(entry))
        };
        let unseparated = word.rsplit('|').next().unwrap_or(word);
        let ends = kind.prefixes.iter().filter_map(|prefix| unseparated.strip_prefix(prefix));
        if let Some(model) = ends.filter_map(plain).find(|model| model.given.is_some()) {
            return Some(model);
        }
        if let Some((_, end)) = word.rsplit_once('-').filter(|_| kind.has_compounds) {
            return plain(end).or_else(|| self.last_part(end, kind));
        }
        let starts = word.char_indices().map(|(at, _)| at).skip(MIN_PART).take_while(|at| word.len() - at >= MIN_PART);
        starts.filter(|_| kind.has_compounds).find_map(|at| {
            let (start, end) = word.split_at(at);
            // Many words end in the shortest ones by chance, so there the start must be a word too.
            // So it must where the kind has prefixes, or a letter after one would pass for its end.
            let is_start = || self.is_form(start.trim_end_matches('|')) || self.is_form(&format!("{start}+"));
            let is_likely = || end.len() > MIN_PART && kind.prefixes.is_empty() || is_start();
            plain(end).filter(|_| is_likely())
        })
    }

    /// Whether a word has none of the classes that keep it from being a model for others.
    fn is_common(&self, entry: &Entry) -> bool {
        let mut special = self.grammar.list("special-classes").filter_map(|name| self.grammar.classes.get(name));
        !special.any(|class| entry.profile.classes.contains(&class))
    }

    fn gender_of(&self, entry: &Entry) -> Option<&'a str> {
        pairs(self.grammar, "genders").map(|(value, _)| value).find(|value| self.has_value(entry, value))
    }

    /// The entry that a draft would make.
    fn try_out(&self, draft: &Draft) -> Option<Entry> {
        let lexicon =
            if draft.forms.iter().any(|it| it.starts_with("like ")) { &self.language.lexicon } else { &self.bare };
        let file = Source::new("", draft.to_string());
        let lexicon = lexicon.overlaid(std::slice::from_ref(&file), &mut Vec::new());
        lexicon
            .named(&draft.name())
            .first()
            .filter(|it| Arc::ptr_eq(&it.place.source, &file))
            .map(|it| Entry::clone(it))
    }
}

impl Draft {
    /// A template is the items, and then any one form in parentheses.
    fn new(headword: &str, template: &str) -> Self {
        let (items, form) =
            template.split_once(" (").map_or((template, None), |(items, it)| (items, it.strip_suffix(')')));
        Self {
            headword: headword.to_owned(),
            items: items.to_owned(),
            forms: form.into_iter().map(str::to_owned).collect(),
        }
    }

    pub fn has(&self, item: &str) -> bool {
        self.items.split(' ').any(|known| known == item)
    }

    pub fn add(&mut self, item: &str) {
        if !self.has(item) {
            self.items = format!("{} {item}", self.items);
        }
    }

    /// What an entry calls it, without its suffix.
    pub fn name(&self) -> String {
        unescaped(&self.headword)
    }
}

impl fmt::Display for Draft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_plain = self.headword.chars().all(|letter| letter.is_alphanumeric() || "/|".contains(letter));
        write!(f, "{0}{1}{0} {2}", if is_plain { "" } else { "\"" }, self.headword, self.items)?;
        if self.forms.is_empty() { write!(f, ".") } else { write!(f, " ({}).", self.forms.join(", ")) }
    }
}

/// A word for an entry or a list of forms, in quotes if it needs them.
pub(crate) fn spelling(text: &str) -> String {
    let is_plain = text.chars().all(|it| it.is_ascii_alphanumeric() || it == '_' || it >= 'À' && it.is_alphabetic());
    if is_plain && !matches!(text, "like" | "also") { text.to_owned() } else { quoted(text) }
}

fn escaped(text: &str) -> String {
    text.chars().flat_map(|letter| r#"\"/|"#.contains(letter).then_some('\\').into_iter().chain([letter])).collect()
}

fn unescaped(headword: &str) -> String {
    let (mut name, mut letters) = (String::new(), headword.chars());
    while let Some(letter) = letters.next() {
        name.extend(if letter == '\\' { letters.next() } else { Some(letter).filter(|&it| it != '|') });
    }
    name
}
