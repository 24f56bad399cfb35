//! `shakebake languages`

use std::io::{self, Write};
use std::process::ExitCode;

use super::{Ending, Layers};

pub(super) fn run(layers: &Layers) -> Ending {
    writeln!(io::stdout(), "{}", layers.load()?.directions().join("\n"))?;
    Ok(ExitCode::SUCCESS)
}
