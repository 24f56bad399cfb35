use std::collections::BTreeSet;

use super::*;
use crate::{Data, Translator};

/// The built-in data, with one passage of a file replaced.
fn edited(path: &str, old: &str, new: &str) -> Data {
    let data = Data::built_in();
    let text = data.files().find(|(own, _)| *own == path).map_or("", |(_, file)| file.built_in);
    assert!(text.contains(old), "{path} lacks {old}");
    data.with_files([(path.to_owned(), path.to_owned(), text.replacen(old, new, 1))])
}

/// The first built-in file under a folder with a line that starts in this way, and that line.
fn line(folder: &str, start: &str) -> (String, &'static str) {
    let data = Data::built_in();
    let mut files = data.files().filter(|(path, _)| path.starts_with(folder));
    files.find_map(|(path, file)| Some((path.into(), file.built_in.lines().find(|it| it.starts_with(start))?))).unwrap()
}

#[test]
fn rules_compiled_word_by_word_are_those_of_the_whole_lexicon() {
    let own = "- perro <-> dog. gato <-> cat. casa <-> house; domain law. true # perro(X) -> neg(X).";
    let route = edited("lexicons/es-en/own.entries", "", own).route("es-en").unwrap();
    let lexicon = &route.hops[0].lexicon;
    for direction in [Direction::Forward, Direction::Backward] {
        let first = |rule: &Rule| match &rule.body {
            Body::Rename(name, _) => Some(name.clone()),
            Body::General(it) => it.patterns[..it.consumed].first().map(|term| term.head.names[0].text.clone()),
        };
        let mut whole: Vec<&Rule> = lexicon.rules(direction).iter().collect();
        whole.sort_by_cached_key(|rule| first(rule));
        let names: BTreeSet<_> = whole.iter().map(|rule| first(rule)).chain([Some("perro_n".into())]).collect();
        let found = names.iter().flat_map(|name| lexicon.rules_for(name.as_deref(), direction, |_| true));
        assert!(whole.len() > 10_000 && found.eq(whole));
    }
}

#[test]
fn an_edit_is_checked_with_all_that_depends_on_it() {
    let (words, word) = line("lexicons/es/", "perro ");
    let (entries, entry) = line("lexicons/es-en/", "perro <->");
    let (templates, template) = line("lexicons/es-en/", "template fixed-object-as-fixed-own-object-for(");
    let broken = format!("{template} Verb, Spec, Number, Noun, A, B, C) {{ Verb <-> blorf. }}\ntemplate other(");
    let cases = [
        (edited(&entries, entry, "perro <-> dgo."), "no word `dgo`"),
        (edited(&words, word, ""), "no word `perro`"),
        (edited("lexicons/es/own.words", "", "- gustar. gustar noun."), "`gustar"),
        (edited(&templates, template, &format!("{broken}Owner, Subject,")), "no word `blorf`"),
    ];
    for (data, message) in cases {
        let error = Translator::new(&data, "es-en").err().map(|error| error.to_string()).unwrap_or_default();
        assert!(error.contains(message), "{message}: {error}");
    }
}

#[test]
fn an_edit_to_a_grammar_casts_doubt_on_every_entry_of_its_language() {
    let data = edited("grammars/es/own.grammar", "", "class own.");
    let file = &data.pair_files("es", "en")[0];
    assert!(data.trust(["es", "en"]).known_statements(file).is_some_and(|known| known.is_empty()));
    assert!(data.trust(["de", "en"]).known_statements(file).is_none());
}
