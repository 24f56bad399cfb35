use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Output};

use serde_json::{Value, json};

fn spawn(arguments: &[&str]) -> Child {
    crate::spawn("fixtures/toy", &[&["translate", "xa-xb"], arguments].concat())
}

fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
    let mut child = spawn(arguments);
    let (mut pipe, input) = (child.stdin.take().unwrap(), input.as_ref());
    std::thread::scope(|scope| {
        scope.spawn(move || pipe.write_all(input));
        child.wait_with_output().unwrap()
    })
}

/// Standard error must hold `message`, and be empty if that is.
#[track_caller]
fn check(arguments: &[&str], input: impl AsRef<[u8]>, status: i32, expected: &str, message: &str) {
    let output = run(arguments, input);
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(errors.contains(message) && errors.is_empty() == message.is_empty(), "{errors}");
    assert_eq!((output.status.code(), &*String::from_utf8_lossy(&output.stdout)), (Some(status), expected));
}

#[test]
fn lines_keep_their_shape() {
    check(
        &[],
        "\u{feff}\t- Black cat.\r\n\r\ncat\0cat\rcat\n  cat",
        0,
        "\t- Gato negro.\r\n\r\ngato\0gato\rgato\n  gato",
        "",
    );
    check(&[], "", 0, "", "");
    check(&["- black cat"], "", 0, "- gato negro\n", "");
}

#[test]
fn encodings_give_the_same_words() {
    let utf16 = |bytes: fn(u16) -> [u8; 2]| "black café\n".encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for input in [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), b"black caf\xe9\n".to_vec()] {
        check(&[], input, 0, "cafetín negro\n", "");
    }
    check(&[], b"cat\ncat \x81\n", 2, "gato\n", "line 2, column 5");
}

#[test]
fn partial_sentences_are_counted_and_marked() {
    check(&["--mark"], "Cat sleep. black blorf\n", 0, "Gato duerme. *blorf negro\n", "1 of 2 sentences is partial");
    check(&["--strict", "blorf"], "", 1, "blorf\n", "1 of 1 sentence is partial");
    check(&["--strict", "cat"], "", 0, "gato\n", "");
}

#[test]
fn json_has_one_object_for_each_line() {
    let output = run(&["--json"], format!("\"Black cat: cat!\"\r\n\nblorf\n{}", "cat, ".repeat(100)));
    let lines: Vec<Value> = output.stdout.lines().map(|line| serde_json::from_str(&line.unwrap()).unwrap()).collect();
    let (source, translation) = ("\"Black cat: cat!\"", "\"Gato negro: gato!\"");
    let sentence = json!({"source": source, "translation": translation, "status": "complete", "readings": "1",
        "covered": "1", "unknown": [], "limit": null, "alternatives": []});
    assert_eq!(lines[0], json!({"source": source, "translation": translation, "sentences": [sentence]}));
    assert_eq!(lines[1], json!({"source": "", "translation": "", "sentences": []}));
    assert_eq!(lines[2]["sentences"][0]["unknown"], json!(["blorf"]));
    assert_eq!(lines[3]["sentences"][0]["limit"], "sentence-length");
    assert_eq!(lines[3]["sentences"][0]["status"], "partial");
}

#[test]
fn the_output_does_not_depend_on_jobs() {
    let input: String =
        (0..2000).map(|number| format!("{number}: {}cat sleep.\n", "black ".repeat(number % 3))).collect();
    let expected: String =
        (0..2000).map(|number| format!("{number}: gato {}duerme.\n", "negro ".repeat(number % 3))).collect();
    for jobs in ["--jobs=1", "-j4"] {
        assert_eq!(run(&[jobs], &input).stdout, expected.as_bytes());
    }
}

#[test]
fn a_pipe_gets_each_answer_before_the_next_line_and_may_close() {
    let mut child = spawn(&[]);
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (line, expected) in [("cat", "gato"), ("black café", "cafetín negro")] {
        writeln!(input, "{line}").unwrap();
        assert_eq!(output.next().unwrap().unwrap(), expected);
    }
    drop(output);
    while writeln!(input, "cat").is_ok() {}
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_file_is_replaced_whole_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("page.HTML");
    let path = file.to_str().unwrap();
    fs::write(&file, "<p><b>black</b> cat</p>").unwrap();
    check(&["--input", path, "--output", path], "", 0, "", "");
    check(&["--output", path], b"cat\n\x81", 2, "", "line 2");
    check(&["--output", path, "--format", "po"], "cat", 2, "", "line 1");
    assert_eq!(fs::read_to_string(&file).unwrap(), "<p>gato <b>negro</b></p>");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn bad_usage_is_refused() {
    check(&["--jsno"], "", 2, "", "unknown flag `--jsno`");
    check(&["-ifile"], "", 2, "", "after a space");
    check(&["--input", "no/such/file"], "", 2, "", "cannot read no/such/file");
    check(&["--output", "no/such/file", "cat"], "", 2, "", "cannot write no/such/file");
    check(&["--all", "--format", "html"], "", 2, "", "add `--json`");
}

#[test]
fn extreme_input_gets_an_answer_or_a_named_refusal() {
    let (word, brackets, tags) = ("a".repeat(1_000_000), "(".repeat(100_000), "<b>".repeat(100_000));
    check(&[], format!("cat. {word}"), 0, &format!("gato. {word}"), "");
    check(&[], format!("{brackets}cat"), 0, &format!("{brackets}gato"), "");
    check(&["--format", "html"], format!("{tags}cat"), 0, &format!("{tags}gato"), "");
    check(&[], word.repeat(9), 2, "", "limit on line length");
}
