use shakebake::{Data, Translator};

use crate::{Desk, ROOT, assert_holds};

#[track_caller]
fn check(translator: &Translator, cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        let translation = translator.translate(source);
        assert_eq!((translation.text(), translation.is_complete()), (*expected, true));
    }
}

#[test]
fn terms_inflect_and_agree_in_every_direction() {
    let data = Data::built_in().with_glossary(format!("{ROOT}/fixtures/glossaries/parts.csv")).unwrap();
    let translator = |direction| Translator::new(&data, direction).unwrap();
    let spanish = translator("en-es");
    check(
        &spanish,
        &[
            ("The sprockets are red.", "Los piñoncillos son rojos."),
            ("The heat sinks are new.", "Los disipadores de calor son nuevos."),
            ("We frobnicated the flex shafts.", "Frobnicamos los árboles flexibles."),
            ("The tables are glorpous.", "Los tableros son glorposos."),
            ("I see a pin.", "Veo una patilla."),
        ],
    );
    check(&spanish.domain("machines"), &[("I see a pin.", "Veo una clavija.")]);
    check(&translator("es-en"), &[("Los árboles flexibles son rojos.", "The flex shafts are red.")]);
    check(
        &translator("es-de"),
        &[
            ("Veo el piñoncillo.", "Ich sehe das Kettenritzel."),
            ("Trabajo con un árbol flexible.", "Ich arbeite mit einer biegsamen Welle."),
        ],
    );
}

#[test]
fn a_glossary_joins_two_languages_that_have_no_lexicon() {
    let desk = Desk::new();
    desk.write("terms.tsv", "Spanish\tGerman\npiñoncillo\tZahnung\nperro\tKöter\n");
    let printed = desk.run(&["translate", "es-de", "--glossary", "terms.tsv", "El perro ve los piñoncillos."], 0);
    assert_eq!(printed, "Der Köter sieht die Zahnungen.\n");
}

#[test]
fn an_import_adds_fallbacks_and_overwrites_nothing() {
    let desk = Desk::new();
    desk.write("terms.csv", "en,es,pos\nmutt,perro,\nsprocket,piñoncillo,\ndog,perro,\nwhoso,quien,pronoun\n");
    desk.write("mine/lexicons/es/fallback.terms.words", "% My own.\n");
    let printed = desk.run(&["import", "en-es", "terms.csv", "--into", "mine"], 0);
    assert_holds(&printed, &["imported 2 entries", "has it already\n  line 4: dog = perro", "own classes\n  line 5"]);
    assert_eq!(desk.read("mine/lexicons/es/fallback.terms.words"), "% My own.\n");
    assert_holds(&desk.read("mine/skipped.terms-2.tsv"), &["4\tdog = perro\t"]);
    assert_eq!(desk.run(&["check", "mine"], 0), "0 errors, 0 warnings\n");
    let printed = desk.run(&["translate", "es-en", "--data", "mine", "El perro ve los piñoncillos."], 0);
    assert_eq!(printed, "The dog sees the sprockets.\n");

    desk.write("bad.tbx", "<tbx>\n</tbz>");
    assert_holds(&desk.run(&["import", "en-es", "bad.tbx", "--into", "other"], 2), &["bad.tbx: line 2"]);
    assert!(!desk.0.path().join("other").exists());
}

#[test]
fn a_term_with_brackets_is_found_without_them() {
    let desk = Desk::new();
    desk.write("terms.csv", "en,es\nsprocket (ISO),piñoncillo (ISO)\ncam,leva (fija)\n");
    let printed = desk.run(&["translate", "en-es", "--glossary", "terms.csv", "The sprocket (ISO) has a cam."], 0);
    assert_eq!(printed, "El piñoncillo (ISO) tiene una leva (fija).\n");
}

#[test]
fn short_words_and_acronyms_are_parts_of_terms() {
    let desk = Desk::new();
    desk.write("terms.csv", "en,de\nsprocket,Kettenrad\nZORB key,ZORB-Taste\nZQ,Zählwerk\n");
    let text = "The sprockets are new. The ZORB keys are new. The ZQ is NEW.";
    let printed = desk.run(&["translate", "en-de", "--glossary", "terms.csv", text], 0);
    assert_eq!(printed, "Die Kettenräder sind neu. Die ZORB-Tasten sind neu. Das Zählwerk ist NEU.\n");
}
