//! A Shake-and-Bake translator.

mod bag;
mod budget;
mod diagnostic;
mod document;
mod encoding;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod invariants;
mod text;
mod transfer;

/// A name or an atom. Short ones live inline, so they are cheap to copy and share no counter between threads.
pub(crate) type Symbol = smol_str::SmolStr;
