use serde_json::{Value, json};

use crate::{Desk, assert_holds};

fn objects(printed: &str) -> Vec<Value> {
    printed.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn test_blames_an_entry_and_accepts_a_change() {
    let desk = Desk::new();
    desk.write("mine/lexicons/es-en/my.entries", "perro -> cat.\n");
    desk.write(
        "mine/my.suite",
        "% Pets.\r\nes-en: Veo un perro. => I see a dog.\r\nes: El perros duerme. # no parse\r\n",
    );
    let printed = desk.run(&["test", "mine"], 1);
    let diff = "my.suite:2\n- es-en: Veo un perro. => I see a dog.\n+ es-en: Veo un perro. => I see a cat.\n";
    assert_holds(&printed, &[diff, "my.entries:1: perro -> cat.\n", "1 passed, 1 failed"]);
    desk.run(&["test", "mine/my.suite", "--accept"], 0);
    let accepted = "% Pets.\r\nes-en: Veo un perro. => I see a cat.\r\nes: El perros duerme. # no parse\r\n";
    assert_eq!(desk.read("mine/my.suite"), accepted);
}

#[test]
fn an_example_must_use_its_entry() {
    let desk = Desk::new();
    desk.write("mine/lexicons/es-en/my.entries", "mesa -> desk; example \"Veo un perro.\" = \"I see a dog.\".\n");
    assert_holds(&desk.run(&["test", "mine", "--accept"], 1), &["the example does not use its entry"]);
}

#[test]
fn check_does_not_fail_on_warnings() {
    let desk = Desk::new();
    desk.write("mine/lexicons/es/my.words", "blorfo noun.\n");
    desk.write("mine/lexicons/es/more.words.txt", "");
    assert_holds(&desk.run(&["check", "mine"], 0), &["has no translation", "never read", "0 errors, 2 warnings"]);
}

#[test]
fn lookup_gives_plain_tags_and_no_guesses() {
    let desk = Desk::new();
    let found = objects(&desk.run(&["lookup", "es", "--json", "cruzó", "blorfó", "dámelo"], 0));
    assert_eq!(
        found[0],
        json!({"word": "cruzó", "analyses": [{"lemma": "cruzar", "tags": ["verb", "past", "3", "sg"]}]})
    );
    assert_eq!(found[1]["analyses"], json!([]));
    assert_eq!(found[2]["analyses"][0]["parts"].as_array().unwrap().len(), 3);
    let found = objects(&desk.run(&["lookup", "de", "--json", "Küchenhäusern", "rufe an"], 0));
    assert_eq!(found[0]["analyses"][0]["lemma"], "Küchenhaus");
    assert_eq!(found[1]["analyses"][0]["lemma"], "anrufen");
}

#[test]
fn missing_counts_the_forms_of_a_word_together() {
    let text = "Veo un trasgón. Ella blorfó la casa. Los trasgones duermen mucho.";
    let found = objects(&Desk::new().run(&["missing", "es-en", "--json", text], 0));
    let summary: Vec<Value> = found.iter().map(|word| json!([word["draft"], word["count"], word["example"]])).collect();
    let verb = json!(["blorfar intransitive, transitive.", 1, "Ella blorfó la casa."]);
    assert_eq!(summary, [json!(["trasgón noun.", 2, "Veo un trasgón."]), verb]);
}

#[test]
fn score_reads_either_column_as_the_source() {
    let desk = Desk::new();
    desk.write("pairs.tsv", "en\tes\nI see a dog.\tVeo un perro.\n\nI see a blorfo.\tVeo un blorfo.\n");
    let found = objects(&desk.run(&["score", "es-en", "pairs.tsv", "--swap", "--json"], 0));
    let counts = ["chrf", "sentences", "complete_sentences", "words", "unknown_words"].map(|name| &found[0][name]);
    assert_eq!(json!(counts), json!([100.0, 2, 1, 6, 1]));
}

#[test]
fn explain_names_the_stage_and_the_cause() {
    let desk = Desk::new();
    desk.write("mine/lexicons/es/my.words", "blorfo noun.\n");
    let text = "Veo un zorbo. Veo un blorfo. El perros duerme. Juan toca el piano.";
    let causes = [
        "words: `zorbo` is unknown",
        "transfer: `blorfo_n` has no entry",
        "parsing: \"El\" and \"perros\" clash on num: sg against pl",
        "generation: no derivation uses up the target bag",
        "it has fewer conditions",
    ];
    assert_holds(&desk.run(&["explain", "es-en", "--data", "mine", text], 0), &causes);
}

#[test]
fn new_leaves_a_folder_in_use_alone() {
    let desk = Desk::new();
    desk.write("mine/tests/my.suite", "% Mine.\n");
    assert_holds(&desk.run(&["new", "mine"], 2), &["exists already"]);
    assert!(!desk.0.path().join("mine/lexicons").exists());
}

#[test]
fn completions_and_the_man_page_know_the_flags() {
    let desk = Desk::new();
    assert_holds(&desk.run(&["completions", "bash"], 0), &["--glossary", "--accept"]);
    assert_holds(&desk.run(&["man"], 0), &[".TH shakebake", ".SH IMPORT", "\\-\\-into"]);
}
