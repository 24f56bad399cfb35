//! Bags as the input and output of `parse`, `transfer` and `generate`.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::read_text;
use crate::bag::{self, MOST_LISTED, Packed, View};
use crate::diagnostic::Source;

/// Each bag, and whether its sentence starts a line.
pub(super) fn read(input: Option<&Path>) -> io::Result<Vec<(Packed, bool)>> {
    let name = input.map_or("standard input".into(), |path| path.display().to_string());
    bag::read_all(&Source::new(name, read_text(None, input)?)).map_err(|error| {
        let message = error.to_string();
        io::Error::other(message.strip_prefix("error: ").unwrap_or(&message))
    })
}

pub(super) struct Printer {
    view: View,
    has_printed: bool,
}

impl Printer {
    pub fn new(view: View) -> Self {
        Self { view, has_printed: false }
    }

    pub fn print(&mut self, bag: &Packed, starts_line: bool) -> io::Result<()> {
        let mut output = BufWriter::new(io::stdout().lock());
        if std::mem::replace(&mut self.has_printed, true) && !matches!(self.view, View::Count | View::Dot) {
            writeln!(output, "{}", if starts_line { "---" } else { "+++" })?;
        }
        let mut written = Ok(());
        let shown = bag.show(self.view, |line| {
            written = writeln!(output, "{line}");
            written.is_ok()
        });
        written.and_then(|()| output.flush())?;
        shown.map_err(|_| {
            io::Error::other(format!("the list is past its limit of {MOST_LISTED} readings; try `--show count`"))
        })
    }
}
