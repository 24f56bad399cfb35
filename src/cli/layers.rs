//! `--data` and `--glossary`, which every command takes.

use std::path::{Path, PathBuf};

use super::folders::{children, is_data_folder, is_same_folder};
use super::warn;
use crate::import::Skip;
use crate::{Data, Error};

/// For each glossary.
const MOST_WARNINGS: usize = 5;

#[derive(Clone, clap::Args)]
pub(super) struct Layers {
    /// Lay a folder holding grammars/ and lexicons/ over the built-in data; repeatable [env: SHAKEBAKE_DATA]
    #[arg(long, global = true, value_name = "DIR")]
    data: Vec<PathBuf>,
    /// Rank the terms of a CSV, TSV, xlsx or TBX file above everything else; repeatable
    #[arg(long, global = true, value_name = "FILE")]
    pub glossary: Vec<PathBuf>,
}

impl Layers {
    /// The folders of the environment variable, then those of the flags.
    pub fn folders(&self) -> Vec<PathBuf> {
        let variable = std::env::var_os("SHAKEBAKE_DATA").unwrap_or_default();
        let listed = std::env::split_paths(&variable).filter(|folder| !folder.as_os_str().is_empty());
        listed.chain(self.data.iter().cloned()).collect()
    }

    pub fn load(&self) -> Result<Data, Error> {
        self.load_with(None)
    }

    /// With one more folder on top, unless it is among them already.
    pub fn load_with(&self, top: Option<&Path>) -> Result<Data, Error> {
        let mut folders = self.folders();
        folders.extend(top.filter(|top| !folders.iter().any(|it| is_same_folder(it, top))).map(Path::to_owned));
        let data = folders.iter().try_fold(Data::built_in(), Data::with_folder)?;
        for folder in folders.iter().filter(|folder| !is_data_folder(folder)) {
            if !children(folder, 0)?.is_empty() {
                let folder = folder.display();
                warn(format!("nothing in {folder} is read; put the files in {folder}/lexicons/LANG or LANG-LANG"));
            }
        }
        self.glossary.iter().try_fold(data, |data, file| with_glossary(data, file))
    }
}

fn with_glossary(data: Data, file: &Path) -> Result<Data, Error> {
    let mut skipped = Vec::new();
    let data = data.with_glossary_noting(file, &mut skipped)?;
    for Skip { line, text, reason } in skipped.iter().take(MOST_WARNINGS) {
        warn(format!("{}: line {line}: skipped `{text}`: {reason}", file.display()));
    }
    if skipped.len() > MOST_WARNINGS {
        warn(format!("{}: skipped {} more", file.display(), skipped.len() - MOST_WARNINGS));
    }
    Ok(data)
}
