//! How many readings a sentence has, and how many of them its translation expresses.

use num_bigint::BigUint;

use super::{Options, Outcome, Route, Worker};
use crate::budget::Limit;
use crate::text::Word;

pub(crate) struct Ambiguity {
    pub readings: BigUint,
    pub covered: BigUint,
    /// With a limit, the counts are lower bounds.
    pub limit: Option<Limit>,
    /// Other translations, each with the readings that it covers.
    pub alternatives: Vec<(Vec<Word>, BigUint)>,
}

impl Worker {
    pub fn ambiguity(&mut self, _route: &Route, _options: &Options, outcome: &Outcome, _max: usize) -> Ambiguity {
        let readings: BigUint = outcome.parse.pieces.iter().map(|piece| piece.count()).product();
        let covered = BigUint::from(1_u8);
        Ambiguity { limit: (readings > covered).then_some(Limit::Count), readings, covered, alternatives: Vec::new() }
    }
}
