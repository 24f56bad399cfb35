//! Runs every suite in `fixtures/`, and the examples of the built-in entries, as `shakebake test` does.

use std::process::Command;

#[test]
fn every_suite_and_example_passes() {
    let empty = tempfile::tempdir().unwrap();
    let fixtures = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures");
    for arguments in [&["test", fixtures][..], &["test"]] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_shakebake"));
        let output = command.args(arguments).current_dir(&empty).env_remove("SHAKEBAKE_DATA").output().unwrap();
        let printed = String::from_utf8([output.stderr, output.stdout].concat()).unwrap();
        let after_count = printed.trim_start_matches(|digit: char| digit.is_ascii_digit());
        insta::allow_duplicates! {
            insta::assert_snapshot!(after_count.trim(), @"passed, 0 failed");
        }
    }
}
