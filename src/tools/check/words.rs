//! Words that load but are repeated, untranslated or short of forms.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Symbol;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Mode};
use crate::import::draft::spelling;
use crate::language::Language;
use crate::lexicon::Entry;
use crate::sign::Features;
use crate::tools::lists::{matches, pairs};
use crate::tools::{is_function_word, one_line};

/// A word may have several lines, so long as each says something of its own.
pub(super) fn repeats(language: &Language) -> Vec<Diagnostic> {
    let (grammar, mut warnings) = (&language.grammar, Vec::new());
    let mut earlier: FxHashMap<_, Vec<&Entry>> = FxHashMap::default();
    for entry in language.lexicon.entries() {
        let same = earlier.entry((&entry.predicate, entry.place.source.layer)).or_default();
        let says_the_same = |other: &&&Entry| {
            let (ours, theirs) = (&entry.profile, &other.profile);
            ours.signs.iter().all(|sign| theirs.signs.contains(sign))
                && ours.classes.iter().all(|class| theirs.classes.contains(class))
                && (ours.sorts, &ours.wants) == (theirs.sorts, &theirs.wants)
                && grammar.features(entry) == grammar.features(other)
                && forms(grammar, entry) == forms(grammar, other)
        };
        if let Some(other) = same.iter().find(says_the_same) {
            let warning = entry.place.warning(format!("`{}` is listed twice", entry.name()));
            warnings
                .push(warning.hint(format!("remove this line or {}, or make it a sense with `/label`", other.place)));
        }
        same.push(entry);
    }
    warnings
}

/// `skipped` holds the entries that had errors, whose words would otherwise be reported here as well.
pub(super) fn untranslated(language: &Language, paired: &FxHashSet<Symbol>, skipped: &str) -> Vec<Diagnostic> {
    let grammar = &language.grammar;
    let has_stem = |entry: &Entry| entry.profile.signs.iter().any(|&(sign, _)| grammar.schema(sign).stem().is_some());
    // A plain word may be listed only to lend its forms to its senses.
    let translated = language.lexicon.entries().filter(|entry| paired.contains(&entry.predicate));
    let models: FxHashSet<_> =
        translated.filter(|it| it.name() != it.lemma()).map(|it| (it.lemma(), &it.profile.part)).collect();
    let lonely = language.lexicon.entries().filter(|entry| {
        let is_model = is_function_word(entry) || models.contains(&(entry.name(), &entry.profile.part));
        has_stem(entry) && !paired.contains(&entry.predicate) && !is_model && !skipped.contains(entry.name())
    });
    let warn = |entry: &Entry| {
        let hint =
            format!("pair `{}` with a word of another language in an .entries file, or remove it", entry.predicate);
        entry.place.warning(format!("`{}` has no translation", entry.name())).hint(hint)
    };
    lonely.map(|entry| warn(entry)).collect()
}

pub(super) fn uninflected(language: &Language) -> Vec<Diagnostic> {
    let warn = |entry: &Entry| {
        let (cause, hint) = shortfall(language, entry)?;
        Some(entry.place.warning(format!("`{}` cannot be inflected: {cause}", entry.name())).hint(hint))
    };
    // The given names that all languages share have no part of speech until a grammar takes them up.
    language
        .lexicon
        .entries()
        .filter(|entry| entry.profile.part.is_some() && !is_function_word(entry))
        .filter_map(|entry| warn(entry))
        .collect()
}

fn shortfall(language: &Language, entry: &Entry) -> Option<(String, String)> {
    let grammar = &*language.grammar;
    if entry.profile.signs.is_empty() {
        let mut alike = language.lexicon.entries().filter(|other| other.profile.part == entry.profile.part);
        let model = alike.find(|other| !other.profile.signs.is_empty() && !is_function_word(other));
        let model = model.map(|it| format!(", as in `{}`", one_line(it.place.line()))).unwrap_or_default();
        return Some(("its classes have no sign".into(), format!("name a class that says what it takes{model}")));
    }
    let (own, forms) = (grammar.features(entry), forms(grammar, entry));
    let fits = |(sign, frame): &(_, Features)| {
        let (sign, stated) = (grammar.schema(*sign), own.overridden(frame));
        let mut forms = forms.iter().filter_map(|(_, form)| stated.meet(form));
        sign.attributes.cost(Mode::Generate).is_some()
            && forms.any(|form| sign.allows(&form) && sign.tests.iter().all(|test| test.holds(&entry.profile, &form)))
    };
    if !entry.profile.signs.iter().any(fits) {
        return Some(("none of its forms suits its classes".into(), "check its classes, values and forms".into()));
    }
    let prefix = entry.prefix_word();
    if let Some(class) = grammar.list("prefix-class").next()
        && !prefix.is_empty()
        && !language.lexicon.has_word_of(prefix, class)
    {
        return Some(("its prefix is no word".into(), format!("add the line `{} {class}.`", spelling(prefix))));
    }
    let has_class = |name: &str| grammar.classes.get(name).is_some_and(|class| entry.profile.classes.contains(&class));
    let applies =
        |classes: &str| classes.split(' ').all(|it| has_class(it.trim_start_matches('!')) != it.starts_with('!'));
    let signature = &grammar.signature;
    for (_, needed) in pairs(grammar, "required").filter(|(classes, _)| applies(classes)) {
        if let Some(feature) = signature.get(needed).filter(|&feature| own.get(feature).is_none()) {
            let values = signature.values(signature.feature(feature).kind).join(", ");
            return Some((format!("it has no {needed}"), format!("add one of {values}")));
        }
        let Some(feature) = signature.owner(needed).filter(|_| entry.given.is_none()) else { continue };
        let bit = signature.bit(signature.feature(feature).kind, needed);
        if !forms.iter().any(|(_, form)| form.get(feature) == bit) {
            return Some((
                format!("it has no `{needed}` form"),
                "list it in parentheses, or write `(-)` if there is none".into(),
            ));
        }
    }
    let head = grammar.head_of(&entry.profile, entry.lemma());
    let mut shapes = pairs(grammar, "headwords").filter(|(classes, _)| applies(classes));
    let (_, shapes) = shapes.find(|(_, shapes)| !shapes.split(' ').any(|shape| matches(shape, head).is_some()))?;
    Some((
        "its paradigm does not fit its ending".into(),
        format!("the headword should look like {}", shapes.replace(' ', ", ")),
    ))
}

fn forms(grammar: &Grammar, entry: &Entry) -> Vec<(Symbol, Features)> {
    let mut forms = Vec::new();
    grammar.inflect(entry, |form| forms.extend(form.generated.then(|| (form.text.into(), form.features.clone()))));
    forms
}
