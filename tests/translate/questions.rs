use std::io::Write;

use serde_json::Value;

const COLLEAGUES: &str = "Wir treffen die Kollegen in Berlin.";

/// The status, standard output and standard error, with the rules that translate `in` by its attachment.
fn run(arguments: &[&str], typed: &str) -> (Option<i32>, String, String) {
    let mut child = crate::spawn("fixtures/papers/emele-dorna", arguments);
    child.stdin.take().unwrap().write_all(typed.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn an_answer_is_taken_and_then_the_answers_run_out() {
    let (status, output, errors) = run(&["translate", "de-en", "--ask", &format!("{COLLEAGUES}\n{COLLEAGUES}")], "2\n");
    assert_eq!(status, Some(0));
    assert_eq!(output, "We meet the colleagues from Berlin.\nWe meet the colleagues in Berlin.\n");
    assert!(
        errors.contains("2. Wir treffen die Kollegen, die in Berlin sind.") && errors.contains("answers have ended")
    );
}

#[test]
fn readings_are_counted_beyond_those_listed() {
    let (_, output, _) = run(&["readings", "de", "--json", "--max", "1", COLLEAGUES], "");
    let sentence = &serde_json::from_str::<Value>(&output).unwrap()["sentences"][0];
    assert_eq!(sentence["count"], "2");
    assert_eq!(sentence["readings"].as_array().unwrap().len(), 1);
    assert_eq!(sentence["readings"][0]["paraphrase"], "In Berlin treffen wir die Kollegen.");
}

#[test]
fn an_answer_that_is_not_in_the_list_is_bad_usage() {
    let (status, _, errors) = run(&["readings", "de-en", "--answers", "3", COLLEAGUES], "");
    assert!(status == Some(2) && errors.contains("has no answer 3"), "{errors}");
}
