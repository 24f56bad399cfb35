use std::sync::Arc;

use proptest::prelude::*;

use super::Openings;
use crate::Data;
use crate::diagnostic::Source;
use crate::language::Language;

/// Every word of the grammars, which holds the irregular ones, and a spread of the others.
#[test]
fn every_generated_form_analyses_back() {
    let data = Data::built_in();
    for code in data.languages() {
        let language = data.language(code).unwrap();
        let (lexicon, mut forms) = (&language.lexicon, 0);
        let is_sampled = |&(at, entry): &(usize, &Arc<crate::lexicon::Entry>)| {
            at % 23 == 0 || entry.place.source.path.starts_with("grammars")
        };
        for (_, entry) in lexicon.entries().enumerate().filter(is_sampled) {
            language.grammar.inflect(entry, |form| {
                let analyses = lexicon.analyse(form.text, false);
                let is_found = analyses
                    .iter()
                    .any(|it| Arc::ptr_eq(&it.entry, entry) && it.features == *form.features && !it.lenient);
                assert!(is_found || form.parse_cost.is_none(), "{} of {}", form.text, entry.predicate);
                forms += 1;
            });
        }
        assert!(forms > 1_000, "{code} has {forms} forms");
    }
}

/// Checks that each form's initial is foreseen for its entry and its cell, and counts the initials foreseen.
fn foresee(language: &Language) -> usize {
    let (grammar, openings) = (&language.grammar, Openings::new(&language.grammar.morphology));
    let count = |entry: &Arc<crate::lexicon::Entry>| {
        let starts = openings.starts(grammar, entry);
        grammar.inflect(entry, |form| {
            let initial = 1 << grammar.morphology.spelling.initial(form.text);
            let is_foreseen = starts.any & initial != 0 && openings.cells(entry, starts, initial)(form.cell);
            assert!(is_foreseen, "{} of {}", form.text, entry.predicate);
        });
        starts.any.count_ones() as usize
    };
    language.lexicon.entries().map(count).sum()
}

#[test]
fn the_initials_of_all_shipped_forms_are_foreseen_with_few_to_spare() {
    let data = Data::built_in();
    for code in data.languages() {
        let language = data.language(code).unwrap();
        assert!(foresee(&language) < 3 * language.lexicon.entries().count(), "{code}");
    }
}

fn rewrite() -> impl Strategy<Value = String> {
    ("\\^?([abcäh]|\\{[vk]\\*?\\}){0,3}", "([abcä]|\\{[12]\\}){0,3}").prop_map(|(from, to)| {
        let is_repeated = |number: &usize| *number > from.matches('{').count();
        let to = (1..3).filter(is_repeated).fold(to, |to, number| to.replace(&format!("{{{number}}}"), ""));
        format!("\"{from}\" -> \"{to}\"")
    })
}

proptest! {
    #![proptest_config(crate::testing::config(400))]

    #[test]
    fn initials_are_foreseen_for_any_paradigm(
        changes in prop::collection::vec(prop::collection::vec(rewrite(), 1..3), 2),
        joins in prop::collection::vec("((lemma|prefix|stem|\"[ab]{0,2}\"|(one|two)\\((lemma|stem|prefix stem|\"c\" lemma)\\)) ){1,2}", 3),
        words in prop::collection::vec("\"([abc]{1,2}\\|)?[abcäh]{1,5}( a)?\" word( \\([abch]{1,4}\\))?\\.\n", 30),
        inflected in "first|last",
    ) {
        let grammar = format!(
            "letters v = \"aä\". letters k = \"bc\". fold \"ä\" = \"\". class word: paradigm=word.
             change one = {}. change two = {}.
             paradigm word {{ given stem. inflect {inflected}. part stem = {}. form = {}. form = {}. }}",
            changes[0].join(" | "), changes[1].join(" | "), joins[0], joins[1], joins[2],
        );
        let (files, mut mistakes) = ([Source::new("a.grammar", grammar), Source::new("a.words", words.concat())], Vec::new());
        foresee(&Language::load("xx", &files, &mut mistakes));
        prop_assert!(mistakes.is_empty(), "{}", mistakes[0]);
    }
}
