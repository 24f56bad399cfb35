//! Bags as text: reading the notation, and writing its views.

mod check;
mod contexts;
mod fstructure;
mod read;
#[cfg(test)]
mod tests;
mod views;
mod write;

#[cfg(any(test, fuzzing))]
pub(crate) use read::read;
pub(crate) use read::read_all;
pub(crate) use views::{MOST_LISTED, View};

/// How deep brackets may nest. The writer names any part that would go deeper.
const DEEPEST: usize = 100;
