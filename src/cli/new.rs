//! `shakebake new`

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use super::Ending;
use super::folders::create_files;

#[derive(rust_embed::Embed)]
#[folder = "fixtures/starter"]
struct Starter;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The folder to make
    dir: PathBuf,
}

pub(super) fn run(Arguments { dir }: &Arguments) -> Ending {
    let file = |name: &str| Some((dir.join(name), String::from_utf8_lossy(&Starter::get(name)?.data).into_owned()));
    let mut files: Vec<_> = Starter::iter().filter_map(|name| file(&name)).collect();
    files.sort();
    if let Some((path, _)) = files.iter().find(|(path, _)| path.exists()) {
        return Err(format!("{} exists already; name another folder", path.display()).into());
    }
    create_files(&files)?;
    files.iter().try_for_each(|(path, _)| writeln!(io::stdout(), "wrote {}", path.display()))?;
    _ = writeln!(io::stderr(), "try `shakebake test {0}`, and translate with `--data {0}`", dir.display());
    Ok(ExitCode::SUCCESS)
}
