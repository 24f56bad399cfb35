//! A Shake-and-Bake translator for Spanish, German and English.
//!
//! ```
//! use shakebake::{Data, Translator};
//!
//! let translator = Translator::new(&Data::built_in(), "en-es")?;
//! let translation = translator.translate("Mary swam across the river.");
//! assert_eq!(translation.text(), "Mary cruzó el río nadando.");
//! assert!(translation.is_complete());
//! # Ok::<(), shakebake::Error>(())
//! ```

#![warn(missing_docs)]

mod bag;
mod budget;
mod cli;
mod coverage;
mod data;
mod diagnostic;
mod document;
mod encoding;
mod error;
mod generate;
mod grammar;
mod import;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod invariants;
mod language;
mod lexicon;
mod morphology;
mod negotiate;
mod notation;
mod parse;
mod server;
mod sign;
#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod stages;
#[cfg(test)]
mod testing;
mod text;
mod tools;
mod transfer;
mod translator;

#[doc(hidden)]
pub use cli::run as run_command_line;
pub use data::Data;
pub use document::Format;
pub use error::Error;
pub use translator::{Sentence, Translation, Translator};

/// A name or an atom. Short ones live inline, so they are cheap to copy and share no counter between threads.
pub(crate) type Symbol = smol_str::SmolStr;
