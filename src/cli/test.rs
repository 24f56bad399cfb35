//! `shakebake test`

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use super::folders::{children, data_folder_of, is_data_folder, is_same_folder, or_here};
use super::output::Output;
use super::progress::Progress;
use super::{Ending, Layers, read_records};
use crate::diagnostic::Source;
use crate::tools::library::Library;
use crate::tools::{counted, suite};
use crate::{Data, Error};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Suites, folders of suites, data folders or .entries files [default: the --data folders, or else this folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Record the new results in the suites
    #[arg(long)]
    accept: bool,
}

/// What runs on the same data.
#[derive(Default)]
struct Batch {
    suites: Vec<PathBuf>,
    /// The folders and files whose entries' examples run. The empty path holds every file.
    examples: Vec<PathBuf>,
}

/// By the data folder to lay on top, if any.
type Batches = BTreeMap<Option<PathBuf>, Batch>;

#[derive(Default)]
struct Totals {
    passed: usize,
    failed: usize,
    accepted: usize,
    mistakes: usize,
}

pub(super) fn run(arguments: &Arguments, layers: &Layers) -> Ending {
    let mut totals = Totals::default();
    for (folder, batch) in batches(&arguments.paths, &layers.folders())? {
        batch.run(&layers.load_with(folder.as_deref())?, arguments.accept, &mut totals)?;
    }
    let Totals { passed, failed, accepted, mistakes } = totals;
    if passed + failed + accepted + mistakes == 0 {
        return Err("found no cases; a suite is a file whose name ends in `.suite`".into());
    }
    let mut summary = format!("{passed} passed, {failed} failed");
    summary.extend((accepted > 0).then(|| format!(", {accepted} accepted")));
    summary.extend((mistakes > 0).then(|| format!(", {}", counted(mistakes, "mistake"))));
    writeln!(io::stdout(), "{summary}")?;
    Ok(ExitCode::from(u8::from(failed + mistakes > 0)))
}

impl Batch {
    fn run(
        &self,
        data: &Data,
        accepts: bool,
        totals: &mut Totals,
    ) -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
        let (mut library, mut mistakes, mut tests) = (Library::new(data), Vec::new(), Vec::new());
        let mut sources: Vec<Arc<Source>> = Vec::new();
        for path in &self.suites {
            let source = Source::new(path.display().to_string(), read_records(path)?);
            tests.extend(suite::read(&source, &mut library, &mut mistakes)?);
            sources.push(source);
        }
        let is_wanted = |file: &Source| self.examples.iter().any(|folder| Path::new(&file.path).starts_with(folder));
        tests.extend(suite::examples(&mut library, is_wanted)?);

        let progress = Progress::new(true);
        progress.start(Some(tests.len() as u64));
        let changes = suite::run(&tests, || progress.advance(1));
        drop(progress);
        for (path, source) in self.suites.iter().zip(&sources).filter(|_| accepts) {
            if let Some(text) = suite::accept(source, &changes) {
                let mut output = Output::open(Some(path))?;
                output.write(text.as_bytes())?;
                output.commit()?;
            }
        }
        mistakes.iter().try_for_each(|mistake| writeln!(io::stdout(), "{mistake}\n"))?;
        changes.iter().try_for_each(|change| writeln!(io::stdout(), "{change}"))?;
        let accepted = changes.iter().filter(|change| accepts && !change.is_example()).count();
        totals.passed += tests.len() - changes.len();
        totals.failed += changes.len() - accepted;
        totals.accepted += accepted;
        totals.mistakes += mistakes.len();
        Ok(())
    }
}

fn batches(paths: &[PathBuf], laid: &[PathBuf]) -> Result<Batches, Error> {
    let mut batches = Batches::new();
    let mut paths = if paths.is_empty() { laid } else { paths }.to_vec();
    if paths.is_empty() && is_data_folder(Path::new(".")) {
        paths.push(".".into());
    } else if paths.is_empty() {
        batches.entry(None).or_default().examples.push(PathBuf::new());
        paths.extend(["tests", "fixtures"].map(PathBuf::from).into_iter().filter(|folder| folder.is_dir()));
    }
    for path in &paths {
        let is_file = !fs::metadata(path).map_err(|error| Error::unreadable(path, error))?.is_dir();
        // A suite lies in its data folder, or in a folder such as `tests` inside it.
        let around = path.ancestors().skip(1).take(1 + usize::from(is_file));
        let folder = around.map(or_here).find(|folder| is_data_folder(folder) && !path.ends_with("fixtures"));
        let mut search = Search { batches: &mut batches, laid };
        match data_folder_of(path).filter(|_| path.extension().is_some_and(|extension| extension == "entries")) {
            Some(folder) => search.add_examples(folder, path.strip_prefix(folder).unwrap_or(path)),
            None => search.visit(path, folder, 0)?,
        }
    }
    Ok(batches)
}

struct Search<'a> {
    batches: &'a mut Batches,
    laid: &'a [PathBuf],
}

impl Search<'_> {
    fn visit<'p>(&mut self, path: &'p Path, mut data: Option<&'p Path>, depth: usize) -> Result<(), Error> {
        if !path.is_dir() {
            let suites = &mut self.batch(data).suites;
            suites.extend((!suites.iter().any(|known| known == path)).then(|| path.to_owned()));
            return Ok(());
        }
        if is_data_folder(path) {
            data = Some(path);
            self.add_examples(path, Path::new(""));
        }
        for child in children(path, depth)? {
            if child.is_dir() || child.extension().is_some_and(|extension| extension == "suite") {
                self.visit(&child, data, depth + 1)?;
            }
        }
        Ok(())
    }

    fn add_examples(&mut self, folder: &Path, within: &Path) {
        let named = self.as_laid(folder).unwrap_or(folder).join(within);
        self.batch(Some(folder)).examples.push(named);
    }

    fn batch(&mut self, data: Option<&Path>) -> &mut Batch {
        let folder = data.filter(|folder| self.as_laid(folder).is_none());
        self.batches.entry(folder.map(Path::to_owned)).or_default()
    }

    fn as_laid(&self, folder: &Path) -> Option<&Path> {
        self.laid.iter().map(PathBuf::as_path).find(|laid| is_same_folder(laid, folder))
    }
}
