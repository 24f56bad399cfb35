//! Every search counts its steps, and says which budget stopped it.

/// The budget that cut a search or a count short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    SentenceLength,
    Parse,
    /// The edges of one span in the parser.
    Chart,
    Transfer,
    Generation,
    Count,
    /// The trial translations behind the questions about one sentence.
    Questions,
}

impl Limit {
    pub fn name(self) -> &'static str {
        match self {
            Self::SentenceLength => "sentence-length",
            Self::Parse => "parse",
            Self::Chart => "chart",
            Self::Generation => "generation",
            Self::Transfer => "transfer",
            Self::Count => "count",
            Self::Questions => "questions",
        }
    }
}

#[derive(Debug)]
pub(crate) struct Budget {
    /// `None` once overspent.
    left: Option<usize>,
    limit: Limit,
}

impl Budget {
    pub fn new(steps: usize, limit: Limit) -> Self {
        Self { left: Some(steps), limit }
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Limit> {
        self.left = self.left.and_then(|left| left.checked_sub(steps));
        self.limit().map_or(Ok(()), Err)
    }

    /// The limit, if it has been hit.
    pub fn limit(&self) -> Option<Limit> {
        self.left.is_none().then_some(self.limit)
    }
}
