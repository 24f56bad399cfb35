//! The lexicographer's tools.

pub(crate) mod explain;
