//! What the library tells of one sentence.

use serde::Serialize;

use super::report::SentenceReport;

/// A sentence with its translation and its ambiguity. It serialises as a sentence of `translate --json` does.
#[derive(Debug, Serialize)]
#[serde(transparent)]
pub struct Sentence(SentenceReport);

impl Sentence {
    pub(super) fn new(report: SentenceReport) -> Self {
        Self(report)
    }

    /// The sentence as it was written.
    pub fn source(&self) -> &str {
        &self.0.source
    }

    /// Its translation.
    pub fn translation(&self) -> &str {
        &self.0.translation
    }

    /// Whether it was parsed, transferred and generated whole, with no unknown word.
    pub fn is_complete(&self) -> bool {
        self.0.status == "complete"
    }

    /// How many readings it has, in decimal digits, since the number can outgrow 64 bits.
    pub fn readings(&self) -> &str {
        &self.0.readings
    }

    /// How many of them the translation expresses.
    pub fn covered(&self) -> &str {
        &self.0.covered
    }

    /// The name of a budget that cut a search short. The counts are then lower bounds.
    pub fn limit(&self) -> Option<&str> {
        self.0.limit
    }
}
