//! Writes results to standard output, or to a file that changes only once they are complete.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

/// Its errors are whole messages, which name the output.
pub(super) struct Output {
    name: String,
    sink: Sink,
}

enum Sink {
    Standard(io::Stdout),
    /// A device or a named pipe, which cannot be replaced.
    Direct(File),
    /// The draft has no name, so even a killed process leaves nothing behind.
    Replace {
        draft: File,
        path: PathBuf,
    },
}

impl Output {
    /// Without a path, or with `-`, standard output. A file that could not be written is refused here, before the work.
    pub fn open(path: Option<&Path>) -> io::Result<Self> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else {
            return Ok(Self { name: "standard output".into(), sink: Sink::Standard(io::stdout()) });
        };
        let name = path.display().to_string();
        Ok(Self { sink: sink(path).map_err(|error| unwritable(&name, &error))?, name })
    }

    pub fn is_terminal(&self) -> bool {
        matches!(&self.sink, Sink::Standard(standard) if standard.is_terminal())
    }

    pub fn is_file(&self) -> bool {
        matches!(self.sink, Sink::Replace { .. })
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let written = match &mut self.sink {
            Sink::Standard(standard) => standard.write_all(bytes).and_then(|()| standard.flush()),
            Sink::Direct(file) | Sink::Replace { draft: file, .. } => file.write_all(bytes),
        };
        written.map_err(|error| unwritable(&self.name, &error))
    }

    /// Puts the new file in place. An output that is dropped instead leaves the old one as it was.
    pub fn commit(self) -> io::Result<()> {
        let Sink::Replace { draft, path } = self.sink else { return Ok(()) };
        replace(draft, &path).map_err(|error| unwritable(&self.name, &error))
    }
}

fn sink(path: &Path) -> io::Result<Sink> {
    let path = match OpenOptions::new().append(true).open(path) {
        // `/dev/stdout` may lead to a file that the shell has open, which must not be swapped from under it.
        Ok(file) if !file.metadata()?.is_file() || path.starts_with("/dev/stdout") || path.starts_with("/dev/fd") => {
            return Ok(Sink::Direct(file));
        }
        // A link stays a link, and the file behind it is replaced.
        Ok(_) => fs::canonicalize(path)?,
        Err(error) if error.kind() == ErrorKind::NotFound => std::path::absolute(path)?,
        Err(error) => return Err(error),
    };
    fs::metadata(folder(&path))?;
    Ok(Sink::Replace { draft: tempfile::tempfile_in(folder(&path))?, path })
}

fn replace(mut draft: File, path: &Path) -> io::Result<()> {
    // Made as any new file is, since a temporary one would be private to its owner.
    let mut new = tempfile::Builder::new().make_in(folder(path), |name| File::create_new(name))?;
    if let Ok(old) = fs::metadata(path) {
        new.as_file().set_permissions(old.permissions())?;
    }
    draft.rewind()?;
    io::copy(&mut draft, new.as_file_mut())?;
    new.as_file().sync_all()?;
    new.persist(path)?;
    Ok(())
}

fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// Keeps the kind, by which a closed pipe is known.
fn unwritable(name: &str, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {name}: {error}"))
}
