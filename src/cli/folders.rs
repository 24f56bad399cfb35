//! Looks into the folders that the user names, and adds files to them.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::Error;

const MAX_DEPTH: usize = 16;

pub(super) fn is_data_folder(folder: &Path) -> bool {
    folder.join("grammars").is_dir() || folder.join("lexicons").is_dir()
}

/// The data folder whose `grammars` or `lexicons` this is or lies in.
pub(super) fn data_folder_of(path: &Path) -> Option<&Path> {
    let top = path.ancestors().find(|folder| folder.ends_with("grammars") || folder.ends_with("lexicons"))?;
    top.parent().map(or_here)
}

/// The parent of a bare name is the empty path, which names nothing.
pub(super) fn or_here(folder: &Path) -> &Path {
    if folder == Path::new("") { Path::new(".") } else { folder }
}

pub(super) fn is_same_folder(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

/// In order, without what is hidden or a build's cache. `depth` counts the folders above, and ends a loop of links.
pub(super) fn children(folder: &Path, depth: usize) -> Result<Vec<PathBuf>, Error> {
    let list = || fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>();
    let mut children = list().map_err(|error| Error::unreadable(folder, error))?;
    children.retain(|child| {
        let is_hidden = child.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        depth < MAX_DEPTH && !is_hidden && !child.join("CACHEDIR.TAG").exists()
    });
    children.sort();
    Ok(children)
}

pub(super) fn visit_files(folder: &Path, depth: usize, visit: &mut impl FnMut(&Path)) -> Result<(), Error> {
    for child in children(folder, depth)? {
        if child.is_dir() { visit_files(&child, depth + 1, visit)? } else { visit(&child) }
    }
    Ok(())
}

/// Writes all of the files or none. Each appears whole, and none takes the place of another.
pub(super) fn create_files(files: &[(PathBuf, String)]) -> io::Result<()> {
    for (done, (path, text)) in files.iter().enumerate() {
        if let Err(error) = create(path, text) {
            files[..done].iter().for_each(|(path, _)| _ = fs::remove_file(path));
            return Err(io::Error::other(format!("cannot write {}: {error}", path.display())));
        }
    }
    Ok(())
}

fn create(path: &Path, text: &str) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    let mut draft = tempfile::Builder::new().make_in(folder, |name| File::create_new(name))?;
    draft.write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    draft.persist_noclobber(path)?;
    Ok(())
}
