//! Reloads the data when a file is saved. A mistake is shown, and the last good data keeps serving.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};

use super::{Engine, STACK_BYTES, Server};
use crate::Error;

/// Editors save in several steps, so a reload waits for this much quiet.
const QUIET: Duration = Duration::from_millis(150);

/// Watches for as long as the result is kept.
pub(super) fn start(
    server: &Arc<Server>,
    load: impl Fn() -> Result<Engine, Error> + Send + 'static,
) -> notify::Result<Option<RecommendedWatcher>> {
    let watched: Vec<PathBuf> =
        server.settings.watched.iter().map(|path| path.canonicalize()).collect::<Result<_, _>>()?;
    if watched.is_empty() {
        return Ok(None);
    }
    let ((sender, changes), roots) = (mpsc::sync_channel(1), watched.clone());
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
        let matters = |event: Event| {
            let is_data = |path: &PathBuf| roots.iter().any(|root| path.strip_prefix(root).is_ok_and(is_data));
            event.need_rescan() || (!event.kind.is_access() && event.paths.iter().any(is_data))
        };
        if event.is_ok_and(matters) {
            _ = sender.try_send(());
        }
    })?;
    for path in &watched {
        // A file that is saved by renaming a new one over it can be followed only through its folder.
        match path.parent().filter(|_| path.is_file()) {
            Some(folder) => watcher.watch(folder, RecursiveMode::NonRecursive)?,
            None => watcher.watch(path, RecursiveMode::Recursive)?,
        }
    }
    let server = Arc::clone(server);
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        while changes.recv().is_ok() {
            while changes.recv_timeout(QUIET).is_ok() {}
            reload(&server, load());
        }
    })?;
    Ok(Some(watcher))
}

/// By its path within what is watched, which is empty for a glossary.
fn is_data(path: &Path) -> bool {
    match path.extension().and_then(|extension| extension.to_str()) {
        Some(extension) => matches!(extension, "grammar" | "words" | "entries" | "suite"),
        None => path.as_os_str().is_empty() || path.starts_with("grammars") || path.starts_with("lexicons"),
    }
}

fn reload(server: &Server, engine: Result<Engine, Error>) {
    _ = match &engine {
        Ok(_) => writeln!(io::stderr(), "reloaded the data"),
        Err(error) => writeln!(io::stderr(), "error: {error}\n\nthe last good data is still being served"),
    };
    let mut loaded = server.loaded();
    loaded.reloads += 1;
    loaded.error = engine.as_ref().err().map(Error::to_string);
    let old = engine.map(|engine| std::mem::replace(&mut loaded.engine, Arc::new(engine)));
    // Freeing the old data takes a while, and requests must not wait for it.
    drop(loaded);
    drop(old);
}
