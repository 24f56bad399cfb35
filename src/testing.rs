//! What the engine's property tests share.

use std::sync::{Arc, LazyLock};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::Data;
use crate::bag::Bag;
use crate::language::Language;
use crate::parse::Parser;

/// The tiny language with free word order.
pub(crate) static FREE_ORDER: LazyLock<Arc<Language>> = LazyLock::new(|| {
    let data = Data::built_in().with_folder(concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/toy")).unwrap();
    data.language("xc").unwrap()
});

pub(crate) fn config(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1992), failure_persistence: None, ..ProptestConfig::default() }
}

/// A sentence of `FREE_ORDER`, with up to so many adjectives and prepositional phrases on each noun.
pub(crate) fn sentence(adjectives: usize, phrases: usize) -> impl Strategy<Value = String> {
    let noun = move || {
        (0..=adjectives, prop_oneof![Just("dog"), Just("cat")])
            .prop_map(|(old, noun)| format!("the {}{noun}", "old ".repeat(old)))
    };
    let phrase = move || prop::collection::vec(noun(), 1..=phrases + 1).prop_map(|nouns| nouns.join(" near "));
    (phrase(), phrase(), any::<bool>()).prop_map(|(one, other, is_verb_first)| match is_verb_first {
        true => format!("sees {one} {other}"),
        false => format!("{one} sees {other}"),
    })
}

pub(crate) fn parse(language: &Arc<Language>, text: &str) -> Bag {
    let mut parse = Parser::new(language).parse(&language.conventions.split(text)[0].tokens, ".");
    assert!(parse.spans && parse.limit.is_none(), "{text}");
    parse.pieces.remove(0)
}
