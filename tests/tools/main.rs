//! The lexicographer's commands, as a user runs them.

mod commands;
mod glossaries;
mod messages;
mod releases;
mod tutorials;

use std::fs;
use std::process::Command;

use tempfile::TempDir;

const PROGRAM: &str = env!("CARGO_BIN_EXE_shakebake");
const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A folder to work in.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn write(&self, path: &str, text: &str) {
        let path = self.0.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn read(&self, path: &str) -> String {
        fs::read_to_string(self.0.path().join(path)).unwrap_or_default()
    }

    /// Standard output and then standard error.
    #[track_caller]
    fn run(&self, arguments: &[&str], status: i32) -> String {
        let (printed, code) = self.attempt(arguments);
        assert_eq!(code, Some(status), "{printed}");
        printed
    }

    fn attempt(&self, arguments: &[&str]) -> (String, Option<i32>) {
        let output = self.command(arguments).output().unwrap();
        (String::from_utf8([output.stdout, output.stderr].concat()).unwrap(), output.status.code())
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(PROGRAM);
        command.args(arguments).current_dir(&self.0).env_remove("SHAKEBAKE_DATA");
        command
    }
}

#[track_caller]
fn assert_holds(printed: &str, pieces: &[&str]) {
    for piece in pieces {
        assert!(printed.contains(piece), "no `{piece}` in:\n{printed}");
    }
}
