//! `shakebake transfer`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::bags::{self, Printer};
use super::{Ending, Layers, read_text};
use crate::Error;
use crate::bag::{Packed, View};
use crate::budget::Limit;
use crate::diagnostic::Source;
use crate::transfer::{self, Direction, Lexicon};
use crate::translator::Options;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The direction, such as es-en; with neither this nor --rules, the bag passes unchanged
    direction: Option<String>,
    /// Use the bare rules of this file in place of a pair's lexicon
    #[arg(long, value_name = "FILE")]
    rules: Option<PathBuf>,
    /// Apply the bare rules from right to left
    #[arg(long, requires = "rules")]
    reverse: bool,
    /// Read the bag from this file in place of standard input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Prefer entries marked for this domain; repeatable
    #[arg(long, value_name = "NAME")]
    domain: Vec<String>,
    /// How to show the bag
    #[arg(long, value_enum, default_value = "packed")]
    show: View,
}

pub(super) fn run(arguments: &Arguments, layers: &Layers) -> Ending {
    let rules = arguments.rules.as_deref().map(read_rules).transpose()?;
    let direction = arguments.direction.as_deref().filter(|_| rules.is_none());
    let route = direction.map(|direction| layers.load()?.route(direction)).transpose()?;
    let options = Options { domains: arguments.domain.clone(), ..Options::default() };
    let rewrite = |source: &Packed| -> Result<Option<Packed>, Limit> {
        if let Some(rules) = &rules {
            let direction = if arguments.reverse { Direction::Backward } else { Direction::Forward };
            return rules
                .chart(&source.flatten(), direction, transfer::Options { domains: &options.domains })
                .target()
                .map(Some);
        }
        let Some(route) = &route else { return Ok(None) };
        let (target, limit) = route.transfer(&source.flatten(), &options, |chart| chart.target());
        limit.map_or(target.map(Some), Err)
    };
    let mut printer = Printer::new(arguments.show);
    for (source, starts_line) in bags::read(arguments.input.as_deref())? {
        let target = rewrite(&source).map_err(|limit| {
            format!("the bag is past the {} budget: its matches overlap too much to stay packed", limit.name())
        })?;
        let variables = source.variables.clone();
        printer.print(&Packed { variables, ..target.unwrap_or(source) }, starts_line)?;
    }
    Ok(ExitCode::SUCCESS)
}

fn read_rules(path: &Path) -> Result<Lexicon, Box<dyn std::error::Error + Send + Sync>> {
    let (lexicon, diagnostics) = Lexicon::bare(&Source::new(path.display().to_string(), read_text(None, Some(path))?));
    Error::check(diagnostics)?;
    Ok(lexicon)
}
