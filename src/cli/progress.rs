//! A progress bar on standard error, shown only on a terminal and only once a run has proved to be long.

use std::io::{self, IsTerminal};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

const DELAY: Duration = Duration::from_secs(1);

/// The bar is wiped when this is dropped.
pub(super) struct Progress(Option<ProgressBar>);

impl Progress {
    /// A bar is not wanted where it would mix with the results or with the user's typing.
    pub fn new(is_wanted: bool) -> Self {
        Self(
            (is_wanted && io::stderr().is_terminal())
                .then(|| ProgressBar::hidden().with_finish(ProgressFinish::AndClear)),
        )
    }

    /// Without a total, the steps are taken for bytes.
    pub fn start(&self, total: Option<u64>) {
        let Some(bar) = &self.0 else { return };
        let template =
            if total.is_some() { "{wide_bar} {percent:>3}%, {eta} left" } else { "{spinner} {bytes} in {elapsed}" };
        ProgressStyle::with_template(template).into_iter().for_each(|style| bar.set_style(style));
        total.into_iter().for_each(|total| bar.set_length(total));
    }

    pub fn advance(&self, steps: usize) {
        let Some(bar) = &self.0 else { return };
        if bar.is_hidden() && bar.elapsed() > DELAY {
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        bar.inc(steps as u64);
    }
}
