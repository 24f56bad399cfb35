use std::sync::Arc;

use crate::Data;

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
