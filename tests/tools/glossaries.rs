use std::sync::LazyLock;

use shakebake::{Data, Translator};

use crate::{Desk, ROOT, assert_holds};

static WORKSHOP: LazyLock<Data> = LazyLock::new(|| with_glossary("workshop.csv"));

fn with_glossary(name: &str) -> Data {
    Data::built_in().with_glossary(format!("{ROOT}/fixtures/glossaries/{name}")).unwrap()
}

#[track_caller]
fn check(translator: &Translator, cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        let translation = translator.translate(source);
        assert_eq!((translation.text(), translation.is_complete()), (*expected, true));
    }
}

#[test]
fn terms_inflect_and_agree_in_every_direction() {
    let data = with_glossary("parts.csv");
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

/// Each row is one sentence in English, Spanish and German, and must come out of English and go back into it.
#[track_caller]
fn check_both_ways(data: &Data, rows: &[[&str; 3]]) {
    for (direction, from, to) in [("en-es", 0, 1), ("es-en", 1, 0), ("en-de", 0, 2), ("de-en", 2, 0)] {
        let cases: Vec<_> = rows.iter().map(|row| (row[from], row[to])).collect();
        check(&Translator::new(data, direction).unwrap(), &cases);
    }
}

#[test]
fn a_term_stays_text_whatever_marks_it_holds() {
    let rows = [
        [r#"The 12" pipes are new."#, r#"Los tubos de 12" son nuevos."#, r#"Die 12"-Rohre sind neu."#],
        ["I like C++.", "Me gusta C++.", "Ich mag C++."],
        ["The C# compilers are new.", "Los compiladores de C# son nuevos.", "Die C#-Compiler sind neu."],
        [
            r#"The "smart" meters are new."#,
            r#"Los contadores "inteligentes" son nuevos."#,
            "Die „intelligenten“ Zähler sind neu.",
        ],
        ["We see the cams (fixed).", "Vemos las levas (fijas).", "Wir sehen die Nocken (fest)."],
        ["I see the sprockets, large.", "Veo los piñoncillos, grandes.", "Ich sehe die Ritzel, groß."],
        ["The 3.5 mm jacks are new.", "Los conectores de 3.5 mm son nuevos.", "Die 3,5-mm-Klinken sind neu."],
        ["The <br> elements are new.", "Los elementos <br> son nuevos.", "Die <br>-Elemente sind neu."],
        ["The A/B tests are new.", "Las pruebas A/B son nuevas.", "Die A/B-Tests sind neu."],
        [r#"The "widgets" are red."#, "Los «chismes» son rojos.", "Die „Dingsel“ sind rot."],
        ["The R&D teams are new.", "Los equipos de I+D son nuevos.", "Die F&E-Teams sind neu."],
        ["The 50% rules are new.", "Las reglas del 50% son nuevas.", "Die 50%-Regeln sind neu."],
        ["The gaskets [x] are new.", "Las juntas [x] son nuevas.", "Die Dichtringe [x] sind neu."],
        [r#"The a". b <-> c is new."#, "El cacharro{x} es nuevo.", r"Der Ding\n ist neu."],
    ];
    check_both_ways(&with_glossary("marks.csv"), &rows);
}

#[test]
fn a_verb_of_several_words_comes_apart_and_beats_an_idiom() {
    let rows = [
        ["We commission the machine.", "Ponemos en marcha la máquina.", "Wir nehmen die Maschine in Betrieb."],
        ["Commission it!", "¡Ponlo en marcha!", "Nimm es in Betrieb!"],
        ["He wants to commission it.", "Él quiere ponerlo en marcha.", "Er will es in Betrieb nehmen."],
        ["He provisions the book.", "Él aprovisiona el libro.", "Er stellt das Buch zur Verfügung."],
        ["She frets.", "Ella se hace mala sangre.", "Sie macht sich Sorgen."],
        ["He hankers for the book.", "Él suspira por el libro.", "Er verzehrt sich nach dem Buch."],
        ["The plan hinges on the book.", "El plan pivota sobre el libro.", "Der Plan hängt vom Buch ab."],
        ["He scoffs at me.", "Él se mofa de mí.", "Er mokiert sich über mich."],
        // The lexicon lists the German verb with no object.
        ["I resoften the bread.", "Reblandezco el pan.", "Ich weiche das Brot auf."],
    ];
    check_both_ways(&with_glossary("verbs.csv"), &rows);
    let glossary = format!("{ROOT}/fixtures/glossaries/verbs.csv");
    let printed = Desk::new().run(&["lookup", "de", "--glossary", &glossary, "nahm in Betrieb"], 0);
    assert_holds(&printed, &["in Betrieb nehmen: verb past 3 sg"]);
}

#[test]
fn an_imported_acronym_is_not_emphasis() {
    let desk = Desk::new();
    desk.write("terms.csv", "en,de\nZQ,Zählwerk\n");
    desk.run(&["import", "en-de", "terms.csv", "--into", "mine"], 0);
    assert_eq!(desk.run(&["translate", "en-de", "--data", "mine", "The ZQ is NEW."], 0), "Das Zählwerk ist NEU.\n");
}

#[test]
fn a_term_learns_from_its_translation_and_its_parts() {
    let rows = [
        ["I see the doctor.", "Veo al galeno.", "Ich sehe den Medikus."],
        ["The eagle ray is red.", "El águila marina es roja.", "Der Meeradler ist rot."],
        ["The cars are stainless.", "Los coches son inoxidables.", "Die Autos sind rostfrei."],
        ["He deburred the key.", "Él desbarbó la llave.", "Er entgratete den Schlüssel."],
        ["She logs in.", "Ella inicia sesión.", "Sie meldet sich an."],
        ["The wiper blades are old.", "Los limpiaparabrisas son viejos.", "Die Wischerblätter sind alt."],
        ["The glorpmen are tired.", "Los zorbistas están cansados.", "Die Glorpanten sind müde."],
        ["He zapped it out.", "Él lo zapeó.", "Er zappte es aus."],
        ["The systems are open source.", "Los sistemas son de código abierto.", "Die Systeme sind quelloffen."],
        ["I see the lightweight cars.", "Veo los coches ultraligeros.", "Ich sehe die ultraleichten Autos."],
    ];
    check_both_ways(&WORKSHOP, &rows);
}

#[test]
fn a_noun_with_no_singular_translates_one_that_has_it() {
    check(&Translator::new(&WORKSHOP, "de-en").unwrap(), &[("Der Schnibbler ist rot.", "The scissors are red.")]);
    let cases = [
        ("The eye guard is red.", "Las gafas son rojas."),
        ("I see an eye guard.", "Veo unas gafas."),
        ("The widgets are red.", "Las tuercazas son rojas."),
        ("I see your safety specs.", "Veo tus gafas de protección."),
    ];
    check(&Translator::new(&WORKSHOP, "en-es").unwrap(), &cases);
}

#[test]
fn a_term_leaves_other_words_and_the_first_capital_alone() {
    let cases = [
        ("He runs the program.", "Él ejecuta el programa."),
        ("The dog ran into the wall.", "El perro chocó con la pared."),
        ("iGlorps are expensive.", "Los iGlorps son caros."),
    ];
    check(&Translator::new(&WORKSHOP, "en-es").unwrap(), &cases);
}

#[test]
fn a_dictionary_may_cite_a_prefix_after_its_verb() {
    let desk = Desk::new();
    let entry = r#"<e><p><l>blorf<s n="vblex"/></l><r>ziehen<g><b/>empor</g><s n="vblex"/></r></p></e>"#;
    desk.write("words.dix", &format!("<dictionary>{entry}</dictionary>"));
    desk.run(&["import", "en-de", "words.dix", "--into", "mine"], 0);
    let printed = desk.run(&["translate", "en-de", "--data", "mine", "He blorfs it. He has blorfed it."], 0);
    assert_eq!(printed, "Er zieht es empor. Er hat es emporgezogen.\n");
}
