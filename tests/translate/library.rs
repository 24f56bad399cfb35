use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use shakebake::{Data, Format, Translator};

static EN_ES: LazyLock<Translator> = LazyLock::new(|| Translator::new(&Data::built_in(), "en-es").unwrap());

#[track_caller]
fn check(translator: &Translator, cases: &[(&str, &str)]) {
    let results: Vec<String> = cases.iter().map(|case| translator.translate(case.0).text().to_owned()).collect();
    assert_eq!(results, cases.iter().map(|case| case.1).collect::<Vec<_>>());
}

#[test]
fn english_as_people_type_it() {
    check(
        &EN_ES,
        &[
            ("We don’t dance.", "No bailamos."),
            ("THE CAT IS BLACK.", "EL GATO ES NEGRO."),
            ("The Red House", "La Casa Roja"),
            ("where is tom?", "¿dónde está Tom?"),
            ("Mr. Green sings.", "El señor Green canta."),
            ("I sing. 🎵 We dance.", "Canto. 🎵 Bailamos."),
            ("Do you want tea/coffee?", "¿Quieres té/café?"),
            ("I have [the book].", "Tengo [el libro]."),
            ("The white dog (my friend) sings.", "El perro blanco (mi amigo) canta."),
            ("Read https://example.org/red?a=1.", "Lee https://example.org/red?a=1."),
            ("I have %d red books.", "Tengo %d libros rojos."),
            ("{name}’s cat is black.", "El gato de {name} es negro."),
        ],
    );
}

#[test]
fn spanish_without_its_marks() {
    check(
        &Translator::new(&Data::built_in(), "es-en").unwrap(),
        &[
            ("Donde esta el gato?", "Where is the cat?"),
            ("Donde vives?", "Where do you live?"),
            ("¿Dónde vives", "Where do you live?"),
            ("La montana es blanca.", "The mountain is white."),
            ("La montan\u{303}a es\u{a0}blan\u{ad}ca.", "The mountain is white."),
            ("VIVO EN ESPANA.", "I LIVE IN SPAIN."),
        ],
    );
}

#[test]
fn german_without_its_umlauts_and_capitals() {
    check(
        &Translator::new(&Data::built_in(), "de-en").unwrap(),
        &[
            ("Die Tuer ist weiss.", "The door is white."),
            ("Ich mag Kaese.", "I like cheese."),
            ("die katze ist schwarz", "the cat is black"),
            ("DIE TÜR IST WEISS.", "THE DOOR IS WHITE."),
            ("„Ich bin müde.“", "“I'm tired.”"),
        ],
    );
}

#[test]
fn documents_keep_their_markup() {
    for (format, source, expected) in [
        (Format::Html, "<p>the <a href=\"a\">black</a>\n cat</p>", "<p>el gato\n <a href=\"a\">negro</a></p>"),
        (Format::Markdown, "# The **white** cat\n\n    the cat\n", "# El gato **blanco**\n\n    the cat\n"),
        (
            Format::Srt,
            "1\n0:01 --> 0:02\nThe <i>black</i>\ncat sings.\n",
            "1\n0:01 --> 0:02\nEl gato\n<i>negro</i> canta.\n",
        ),
        (
            Format::Po,
            "msgid \"the red house\"\nmsgstr \"\"\n",
            "#, fuzzy\nmsgid \"the red house\"\nmsgstr \"la casa roja\"\n",
        ),
    ] {
        assert_eq!(EN_ES.translate_document(source, format).unwrap().text(), expected);
    }
}

#[test]
fn an_overlong_sentence_is_partial_and_loses_no_word() {
    let translation = EN_ES.translate(&"I see the yellow giraffe and ".repeat(25));
    assert!(!translation.is_complete());
    assert_eq!(["jirafa", "amarill"].map(|word| translation.text().matches(word).count()), [25, 25]);
}

/// Words with what each must leave in the translation, and words that may leave nothing.
const SALAD: [(&str, &str); 18] = [
    ("giraffe", "jiraf"),
    ("kitchen", "cocina"),
    ("yellow", "amarill"),
    ("blorf", "blorf"),
    ("Tom", "tom"),
    ("42", "42"),
    ("a@b.org", "a@b.org"),
    ("\n", "\n"),
    ("the", ""),
    ("is", ""),
    ("of", ""),
    ("and", ""),
    ("not", ""),
    ("sees", ""),
    (",", ""),
    ("?", ""),
    ("(", "("),
    (")", ")"),
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_word_is_translated_or_passed_through(words in prop::collection::vec(prop::sample::select(&SALAD[..]), 1..12)) {
        let source = words.iter().map(|word| word.0).collect::<Vec<_>>().join(" ");
        let translation = EN_ES.translate(&source).text().to_lowercase();
        for (_, trace) in words.iter().filter(|word| !word.1.is_empty()) {
            let expected = words.iter().filter(|word| word.1 == *trace).count();
            prop_assert_eq!(translation.matches(trace).count(), expected, "{:?} gave {:?}", source, translation);
        }
    }

    #[test]
    fn any_text_keeps_its_lines(source in "(\\PC{0,12}\n?){0,4}") {
        prop_assert_eq!(EN_ES.translate(&source).text().matches('\n').count(), source.matches('\n').count());
    }
}

#[test]
fn the_public_types_cross_threads_and_an_error_prints_its_message() {
    fn is_shared<T: Clone + Send + Sync + 'static>(_: &T) {}
    let (data, translation) = (Data::built_in(), EN_ES.translate(""));
    let error = Translator::new(&data, "en").err().unwrap();
    is_shared(&(data, EN_ES.clone(), translation, Format::Text, error.clone()));
    assert!(format!("{error:?}").starts_with("unknown direction `en`"));
}
