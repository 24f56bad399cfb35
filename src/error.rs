//! The library's one error type.

use std::fmt;
use std::path::Path;

use crate::diagnostic::Diagnostic;

/// The most mistakes that one error shows.
const MAX_SHOWN: usize = 20;

/// Why data could not be read or loaded. Its message names the place and gives a hint.
#[derive(Clone)]
pub struct Error {
    message: String,
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), diagnostics: Vec::new() }
    }

    pub(crate) fn unreadable(path: &Path, cause: impl fmt::Display) -> Self {
        Self::new(format!("cannot read {}: {cause}", path.display()))
    }

    /// Fails if any of these is an error and not a warning.
    pub(crate) fn check(mut diagnostics: Vec<Diagnostic>) -> Result<(), Self> {
        diagnostics.retain(|diagnostic| diagnostic.is_error);
        let message = match diagnostics.len() {
            0 => return Ok(()),
            1 => "the data has a mistake".to_owned(),
            count @ ..=MAX_SHOWN => format!("the data has {count} mistakes"),
            count => format!("the data has {count} mistakes, which `shakebake check` lists in full"),
        };
        Err(Self { message, diagnostics })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.diagnostics.iter().take(MAX_SHOWN).try_for_each(|diagnostic| write!(f, "\n\n{diagnostic}"))
    }
}

/// The message too, since this is what `unwrap` and a failing `main` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
