//! Entries by their headwords and sense labels.

use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::Entry;
use crate::Symbol;

/// Upper layers first.
type Namesakes = SmallVec<[Arc<Entry>; 2]>;

/// A copy shares everything with its original.
#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    /// The names of the large layers, in a table that is quicker to fill and smaller than a persistent one.
    base: Arc<FxHashMap<Symbol, Namesakes>>,
    /// The names that have changed since the base was shared or lost a word.
    overlay: im::HashMap<Symbol, Namesakes, FxBuildHasher>,
}

impl Names {
    /// A withdrawn name stays, with no entries.
    pub fn get(&self, name: &str) -> Option<&[Arc<Entry>]> {
        let changed = if self.overlay.is_empty() { None } else { self.overlay.get(name) };
        changed.or_else(|| self.base.get(name)).map(|entries| &**entries)
    }

    /// Puts a layer's entries before those that are known.
    pub fn add(&mut self, entries: &[Arc<Entry>]) {
        if let Some(base) = Arc::get_mut(&mut self.base).filter(|_| self.overlay.is_empty()) {
            base.reserve(entries.len());
            for entry in entries.iter().rev() {
                base.entry(entry.name().into()).or_default().insert(0, Arc::clone(entry));
            }
            return;
        }
        for entry in entries.iter().rev() {
            self.overlaid(entry.name()).insert(0, Arc::clone(entry));
        }
    }

    /// Says whether there was such an entry.
    pub fn remove(&mut self, name: &str, is_withdrawn: impl Fn(&Entry) -> bool) -> bool {
        let is_known = self.get(name).unwrap_or_default().iter().any(|entry| is_withdrawn(entry));
        if is_known {
            self.overlaid(name).retain(|entry| !is_withdrawn(entry));
        }
        is_known
    }

    fn overlaid(&mut self, name: &str) -> &mut Namesakes {
        self.overlay.entry(name.into()).or_insert_with(|| self.base.get(name).cloned().unwrap_or_default())
    }
}
