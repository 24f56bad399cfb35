//! `shakebake check`

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use super::{Ending, Layers};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A data folder to lay on top
    dir: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments, layers: &Layers) -> Ending {
    let data = arguments.dir.iter().try_fold(layers.load()?, crate::Data::with_folder)?;
    let mut diagnostics = Vec::new();
    let languages: BTreeMap<_, _> =
        data.languages().into_iter().map(|code| (code, data.load_language(code, &mut diagnostics))).collect();
    for (left, right) in data.pairs() {
        data.load_hop(&languages[left], &languages[right], &mut diagnostics);
    }
    diagnostics.iter().try_for_each(|diagnostic| writeln!(io::stdout(), "{diagnostic}\n"))?;
    Ok(ExitCode::from(u8::from(diagnostics.iter().any(|diagnostic| diagnostic.is_error))))
}
