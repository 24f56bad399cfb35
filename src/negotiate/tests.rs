use std::sync::LazyLock;

use super::*;
use crate::Data;

static DATA: LazyLock<Data> = LazyLock::new(Data::built_in);
static GERMAN_ENGLISH: LazyLock<Translator> = LazyLock::new(|| Translator::new(&DATA, "de-en").unwrap());
static GERMAN_JAPANESE: LazyLock<Translator> = LazyLock::new(|| {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/papers/emele-dorna");
    Translator::new(&DATA.clone().with_folder(folder).unwrap(), "de-ja").unwrap()
});
static SPANISH_ENGLISH: LazyLock<Translator> = LazyLock::new(|| Translator::new(&DATA, "es-en").unwrap());

const COLLEAGUES: &str = "Wir treffen die Kollegen in Berlin.";

fn list(language: &Arc<crate::language::Language>, text: &str, max: usize) -> Listing {
    let entries = DATA.pair_files(&language.code, &language.code);
    Paraphraser::new(language, &entries).list(text, &language.conventions.split(text)[0], max)
}

fn paraphrases(listing: &Listing) -> Vec<&str> {
    listing.readings.iter().map(|reading| reading.paraphrase.as_str()).collect()
}

#[track_caller]
fn check_first(language: &Arc<crate::language::Language>, text: &str, expected: &[&str]) {
    let listing = list(language, text, expected.len());
    let (mut found, mut expected) = (paraphrases(&listing), expected.to_vec());
    found.sort();
    expected.sort();
    assert_eq!(found, expected);
}

#[test]
fn the_entries_for_paraphrases_load() {
    for language in [&SPANISH_ENGLISH.route.source, &SPANISH_ENGLISH.route.target, &GERMAN_ENGLISH.route.source] {
        let (_, mistakes) = Paraphraser::load(language, &DATA.pair_files(&language.code, &language.code));
        assert!(mistakes.is_empty(), "{mistakes:#?}");
    }
}

#[test]
fn an_attachment_is_shown_by_fronting_or_by_a_relative_clause() {
    let (spanish, german) = (&SPANISH_ENGLISH.route.source, &GERMAN_ENGLISH.route.source);
    let english = ["With the dog, I saw the man.", "I saw the man who is with the dog."];
    check_first(&GERMAN_ENGLISH.route.target, "I saw the man with the dog.", &english);
    let photo = ["En el parque encontré la foto.", "Encontré la foto que está en el parque."];
    check_first(spanish, "Encontré la foto en el parque.", &photo);
    check_first(
        german,
        COLLEAGUES,
        &["In Berlin treffen wir die Kollegen.", "Wir treffen die Kollegen, die in Berlin sind."],
    );
    assert_eq!(list(german, "In Berlin treffen wir die Kollegen.", 1).count, "1");
}

#[test]
fn who_does_what_is_shown_by_the_passive() {
    let passives = ["Die Frau wird von der Katze gesehen.", "Die Katze wird von der Frau gesehen."];
    check_first(&GERMAN_ENGLISH.route.source, "Die Katze sieht die Frau.", &passives);
}

#[test]
fn scope_is_shown_by_turning_the_conjuncts_round_or_by_repeating() {
    let listing = list(&GERMAN_ENGLISH.route.source, "Ich kenne alte Männer und Frauen.", 3);
    for wording in ["Ich kenne Frauen und alte Männer.", "Ich kenne alte Männer und alte Frauen."] {
        assert!(paraphrases(&listing).iter().any(|it| it.starts_with(wording)), "{listing:#?}");
    }
}

#[test]
fn each_owner_is_named_where_a_possessive_repeats() {
    let listing = list(&SPANISH_ENGLISH.route.source, "Veo su casa y su perro.", 5);
    for wording in ["Veo la casa de ella y el perro de él.", "Veo la casa de él y el perro de ella."] {
        assert!(paraphrases(&listing).contains(&wording), "{listing:#?}");
    }
}

#[test]
fn a_sense_is_shown_by_a_synonym_or_a_gloss_and_never_by_its_label() {
    let bank = ["Die Bank ist alt. [Bank: ein Geldinstitut]", "Die Sitzbank ist alt."];
    check_first(&GERMAN_ENGLISH.route.source, "Die Bank ist alt.", &bank);
    let spanish = &SPANISH_ENGLISH.route.source;
    let glosses = glosses::Glosses::new(spanish);
    assert_eq!(glosses.of_word("saber/taste_v", "sabe")[0], "tener sabor");
    assert_eq!(glosses.of_word("perro/unglossed_n", "perro"), ["sustantivo", "en otro sentido"]);
}

#[test]
fn a_note_on_a_repeated_word_says_which_is_meant() {
    let listing = list(&GERMAN_ENGLISH.route.target, "I read the book and you read a story.", 4);
    let notes = "[read the: in the past; read a: in the present]";
    assert!(paraphrases(&listing).iter().any(|it| it.ends_with(notes)), "{listing:#?}");
}

#[test]
fn an_answer_overrules_the_guess_at_a_pronoun() {
    let text = "Ella vio su casa.";
    let negotiation = SPANISH_ENGLISH.negotiate(text, &[]);
    let [Settled { question, .. }] = &negotiation.questions[..] else { panic!("{negotiation:#?}") };
    assert_eq!(negotiation.translation, "She saw her house.");
    let his = question.answers.iter().position(|answer| answer.paraphrase == "Ella vio la casa de él.").unwrap();
    assert_eq!(SPANISH_ENGLISH.negotiate(text, &[his]).translation, "She saw his house.");
}

#[test]
fn far_fetched_readings_are_not_asked_about() {
    for text in ["Vi al hombre con el perro.", "Espero a mi hermana en la estación.", "Tengo una casa."] {
        let negotiation = SPANISH_ENGLISH.negotiate(text, &[]);
        assert!(negotiation.questions.is_empty(), "{negotiation:#?}");
    }
}

#[test]
fn notes_tell_apart_what_no_wording_does() {
    let listing = list(&GERMAN_ENGLISH.route.target, "I read the book.", 10);
    assert_eq!(
        paraphrases(&listing),
        ["I read the book. [read: in the present]", "I read the book. [read: in the past]"]
    );
}

#[test]
fn no_two_readings_have_the_same_paraphrase() {
    let route = &SPANISH_ENGLISH.route;
    for (language, text) in [
        (&route.target, "I saw the green light on the hill with a telescope."),
        (&route.target, "We saw the dog with the dog with the dog."),
        (&route.source, "Le dio su libro en el parque."),
        (&GERMAN_ENGLISH.route.source, "Sie kennen ihr Haus."),
    ] {
        let listing = list(language, text, 20);
        let distinct: std::collections::BTreeSet<_> = paraphrases(&listing).into_iter().collect();
        assert!(distinct.len() > 2 && distinct.len() == listing.readings.len(), "{listing:#?}");
        assert!(listing.readings.is_sorted_by_key(|reading| reading.cost));
    }
}

#[test]
fn an_ambiguity_that_the_translation_keeps_is_not_asked_about() {
    let negotiation = GERMAN_ENGLISH.negotiate(COLLEAGUES, &[]);
    assert!(negotiation.questions.is_empty());
    assert_eq!(negotiation.translation, GERMAN_ENGLISH.translate(COLLEAGUES).text());
}

#[test]
fn each_answer_gives_the_translation_that_it_promised() {
    let negotiation = GERMAN_JAPANESE.negotiate(COLLEAGUES, &[]);
    let [Settled { question, .. }] = &negotiation.questions[..] else { panic!("{negotiation:#?}") };
    for (number, particle) in ["-de", "-no"].into_iter().enumerate() {
        let expected = format!("Watashi tachi -ga berurin {particle} dooryoo -to aimasu.");
        assert_eq!(question.answers[number].translation, expected);
        assert_eq!(GERMAN_JAPANESE.negotiate(COLLEAGUES, &[number]).translation, expected);
    }
}

#[test]
fn independent_choices_are_asked_about_one_at_a_time() {
    let text = "Veo su casa y sus perros.";
    let negotiation = SPANISH_ENGLISH.negotiate(text, &[]);
    let their = |settled: &Settled| settled.question.answers.iter().position(|it| it.paraphrase.contains("ellos"));
    let answers: Vec<_> = negotiation.questions.iter().map(|settled| their(settled).unwrap_or(0)).collect();
    assert_eq!(answers.len(), 2, "{negotiation:#?}");
    assert_eq!(SPANISH_ENGLISH.negotiate(text, &answers).translation, "I see their house and their dogs.");
}

#[test]
fn attachments_that_one_wording_serves_are_not_asked_about_beside_a_choice_that_matters() {
    let nouns = ["Hund", "Freund", "Buch", "Auto", "Kind", "Ball"];
    let text = format!("Wir sehen ihren Vater mit dem {}.", nouns.join(" mit dem "));
    let negotiation = GERMAN_ENGLISH.negotiate(&text, &[1]);
    assert_eq!(negotiation.questions.len(), 1, "{negotiation:#?}");
    assert!(negotiation.translation.starts_with("We see their father with"), "{negotiation:#?}");
}

#[test]
fn a_long_chain_that_one_wording_serves_brings_no_question() {
    let nouns =
        ["Hund", "Freund", "Lehrer", "Arzt", "Vater", "Bruder", "Sohn", "Onkel", "Vogel", "Ball", "Hut", "Apfel"];
    let negotiation =
        GERMAN_ENGLISH.negotiate(&format!("Wir sehen den Mann mit dem {}.", nouns.join(" mit dem ")), &[]);
    assert!(negotiation.questions.is_empty(), "{negotiation:#?}");
}

#[test]
fn a_chain_is_settled_with_at_most_one_question_for_each_phrase() {
    let places = ["dem Haus", "der Schule", "dem Park", "der Stadt", "dem Zug"];
    let text = format!("Wir sehen den Hund in {}.", places.join(" in "));
    let negotiation = GERMAN_JAPANESE.negotiate(&text, &[]);
    assert!((1..=places.len()).contains(&negotiation.questions.len()), "{negotiation:#?}");
    assert_eq!(negotiation.translation, GERMAN_JAPANESE.translate(&text).text());
}
