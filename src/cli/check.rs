//! `shakebake check`

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::folders::{data_folder_of, is_data_folder, visit_files};
use super::{Ending, Layers};
use crate::Error;
use crate::diagnostic::{Diagnostic, Place, Source};
use crate::tools::check::check;
use crate::tools::counted;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A data folder to lay over the rest, or any file in its grammars/ or lexicons/
    dir: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments, layers: &Layers) -> Ending {
    let dir = arguments.dir.as_deref().map(data_folder).transpose()?;
    let data = layers.load_with(dir)?;
    let mut folders = layers.folders();
    folders.extend(dir.map(Path::to_owned).filter(|dir| !folders.contains(dir)));
    let mut found = Vec::new();
    for folder in folders.iter().flat_map(|folder| [folder.join("grammars"), folder.join("lexicons")]) {
        if folder.is_dir() {
            visit_files(&folder, 0, &mut |path| found.extend(misnamed(path)))?;
        }
    }
    found.extend(check(&data));
    found.iter().try_for_each(|diagnostic| writeln!(io::stdout(), "{diagnostic}\n"))?;
    let errors = found.iter().filter(|diagnostic| diagnostic.is_error).count();
    writeln!(io::stdout(), "{}, {}", counted(errors, "error"), counted(found.len() - errors, "warning"))?;
    Ok(ExitCode::from(u8::from(errors > 0)))
}

fn data_folder(path: &Path) -> Result<&Path, Error> {
    path.metadata().map_err(|error| Error::unreadable(path, error))?;
    Some(path).filter(|path| is_data_folder(path)).or(data_folder_of(path)).ok_or_else(|| {
        let path = path.display();
        Error::new(format!("{path} holds neither grammars/ nor lexicons/; `shakebake new` starts a data folder"))
    })
}

/// Editors add `.txt` to a name, and people drop a letter.
fn misnamed(path: &Path) -> Option<Diagnostic> {
    let (name, extension) = (path.file_name()?.to_string_lossy(), path.extension()?.to_string_lossy());
    let known = ["grammar", "words", "entries"];
    let is_near = crate::diagnostic::nearest(&extension.to_lowercase(), known).is_some() || extension == "entry";
    let is_suspect = (is_near || extension == "txt") && !known.contains(&&*extension) && !name.ends_with('~');
    let place = Place::new(&Source::new(path.display().to_string(), &*name), 0..name.len());
    is_suspect
        .then(|| place.warning("this file is never read").hint("its name must end in .words, .entries or .grammar"))
}
