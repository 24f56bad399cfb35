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
    Paraphraser::new(language).list(text, &language.conventions.split(text)[0], max)
}

fn paraphrases(listing: &Listing) -> Vec<&str> {
    listing.readings.iter().map(|reading| reading.paraphrase.as_str()).collect()
}

#[test]
fn a_wording_has_its_own_reading_alone() {
    let german = &GERMAN_ENGLISH.route.source;
    let listing = list(german, COLLEAGUES, 10);
    assert_eq!(paraphrases(&listing), ["In Berlin treffen wir die Kollegen.", "Die Kollegen in Berlin treffen wir."]);
    for paraphrase in paraphrases(&listing) {
        assert_eq!(list(german, paraphrase, 1).count, "1");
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
fn a_chain_is_settled_with_at_most_one_question_for_each_phrase() {
    let places = ["dem Haus", "der Schule", "dem Park", "der Stadt", "dem Zug"];
    let text = format!("Wir sehen den Hund in {}.", places.join(" in "));
    let negotiation = GERMAN_JAPANESE.negotiate(&text, &[]);
    assert!((1..=places.len()).contains(&negotiation.questions.len()), "{negotiation:#?}");
    assert_eq!(negotiation.translation, GERMAN_JAPANESE.translate(&text).text());
}
