//! Bags on the command line, and the readings that a translation covers.

use std::io::Write;
use std::process::{Command, Output, Stdio};

use serde_json::Value;

fn run(arguments: &[&str], input: &str) -> Output {
    let mut child = Command::new(env!("CARGO_BIN_EXE_shakebake"))
        .args(arguments)
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .env_remove("SHAKEBAKE_DATA")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut pipe = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        scope.spawn(move || pipe.write_all(input.as_bytes()));
        child.wait_with_output().unwrap()
    })
}

#[track_caller]
fn printed(arguments: &[&str], input: &str) -> String {
    let output = run(arguments, input);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The first sentence of each line.
fn sentences(arguments: &[&str], input: &str) -> Vec<Value> {
    let first = |line| serde_json::from_str::<Value>(line).unwrap()["sentences"][0].take();
    printed(arguments, input).lines().map(first).collect()
}

#[test]
fn bare_rules_transfer_a_bag_either_way() {
    let telescope = ["transfer", "--input", "fixtures/bags/telescope.bag"];
    let target = printed(&[&telescope[..], &["--rules", "fixtures/bags/telescope.rules"]].concat(), "");
    assert_eq!(printed(&[&telescope[..], &["--show", "count"]].concat(), ""), "20\n");
    assert_eq!(printed(&["transfer", "--show", "count"], &target), "30\n");
    let reverse = ["transfer", "--rules", "fixtures/bags/chain.rules", "--reverse"];
    assert_eq!(printed(&reverse, "1:[PRED meet]\n---\ncolleague(2)."), "treffen(1).\n---\nkollege(2).\n");
}

#[test]
fn bad_bags_and_rules_are_refused_with_their_place() {
    for (arguments, input, message) in [
        (&["transfer"][..], "a(1),\n@b.", "standard input:2:1"),
        (&["transfer"], &"[".repeat(100_000), "nesting limit"),
        (&["transfer", "--rules", "fixtures/bags/telescope.bag"], "a(1).", "telescope.bag:2:1"),
        (&["transfer", "--rules", "no-such.rules"], "a(1).", "no-such.rules"),
    ] {
        let output = run(arguments, input);
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && output.stdout.is_empty() && errors.contains(message), "{errors}");
        assert!(errors.len() < 20_000);
    }
}

#[test]
fn the_three_stages_say_what_translate_says() {
    let text = "Me gustan los perros. ¿Tienes hambre?\n\nel gato negro\n\"María cruzó el río nadando.\"\n\
        El blorf duerme.\nPerro el come de la.\nEl perro «negro» (el mío) come PAN.\n  42\n* * *\n";
    let source = printed(&["parse", "es"], text);
    for (direction, target) in [("es-en", "en"), ("es-de", "de")] {
        let bags = printed(&["transfer", direction], &source);
        assert_eq!(printed(&["generate", target], &bags), printed(&["translate", direction], text));
    }
}

#[test]
fn a_wording_covers_the_attachments_that_it_keeps() {
    let nouns = ["Hund", "Freund", "Lehrer", "Arzt", "Vater", "Bruder", "Sohn", "Onkel"];
    let chain: String = nouns.iter().map(|noun| format!(" mit dem {noun}")).collect();
    let text =
        format!("Wir treffen die Kollegen in Berlin.\nIn Berlin treffen wir die Kollegen.\nWir sehen den Mann{chain}.");
    let found = sentences(&["translate", "de-en", "--json"], &text);
    for (sentence, count) in found.iter().zip(["2", "1", "4862"]) {
        assert!(
            sentence["readings"] == count && sentence["covered"] == count && sentence["limit"].is_null(),
            "{sentence}"
        );
    }
    assert!(found[1]["translation"].as_str().unwrap().starts_with("In Berlin"));
}

#[test]
fn all_adds_the_readings_that_the_first_leaves_out() {
    let sentence = &sentences(&["translate", "es-en", "--json", "--all"], "Su perro duerme.")[0];
    let count = |field: &str| sentence[field].as_str().unwrap().parse::<u32>().unwrap();
    assert!(0 < count("covered") && count("covered") < count("readings"), "{sentence}");
    let all = sentence.to_string();
    assert!(["His dog", "Her dog", "Their dog", "Your dog"].iter().all(|start| all.contains(start)), "{all}");
}

#[test]
fn all_offers_a_dearer_wording_of_the_same_phrase() {
    let sentence = &sentences(&["translate", "en-es", "--json", "--all", "--formal"], "You eat bread.")[0];
    assert!(sentence.to_string().contains("Usted come pan."), "{sentence}");
}

#[test]
fn all_repeats_no_wording() {
    let sentence = &sentences(&["translate", "en-de", "--json", "--all"], "I know her phone number.")[0];
    let alternatives = sentence["alternatives"].as_array().unwrap();
    let wordings = alternatives.iter().chain([sentence]).map(|it| it["translation"].as_str().unwrap());
    assert_eq!(wordings.collect::<std::collections::BTreeSet<_>>().len(), alternatives.len() + 1, "{sentence}");
}
