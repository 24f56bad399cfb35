//! Text and documents, through the library with the real languages and through the command with a toy pair.

mod command;
mod library;
mod questions;

use std::process::{Child, Command, Stdio};

/// Starts the command over a data folder of the repository, with all three streams piped.
fn spawn(data: &str, arguments: &[&str]) -> Child {
    Command::new(env!("CARGO_BIN_EXE_shakebake"))
        .args(["--data", &format!("{}/{data}", env!("CARGO_MANIFEST_DIR"))])
        .args(arguments)
        .env_remove("SHAKEBAKE_DATA")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}
