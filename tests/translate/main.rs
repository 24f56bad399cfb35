//! Text and documents, through the library with the real languages and through the command with a toy pair.

mod command;
mod library;
mod questions;
