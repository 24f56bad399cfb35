//! `shakebake serve`

use std::io::{self, Write};
use std::net::TcpListener;
use std::num::NonZeroUsize;
use std::process::ExitCode;
use std::sync::Arc;

use super::folders::visit_files;
use super::{Ending, Layers, read_records};
use crate::Error;
use crate::diagnostic::Source;
use crate::server::{self, Engine, Settings};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The address to listen on; 0.0.0.0 lets other machines in
    #[arg(long, default_value = "127.0.0.1")]
    host: String,
    /// The port; 0 takes any free one
    #[arg(long, default_value_t = 5000)]
    port: u16,
    /// Let pages from this origin, or from any with *, call the server; repeatable
    #[arg(long, value_name = "ORIGIN")]
    allow_origin: Vec<String>,
    /// How many requests are translated at once [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

pub(super) fn run(arguments: &Arguments, layers: &Layers) -> Ending {
    let Arguments { host, port, allow_origin, jobs } = arguments;
    let listener = TcpListener::bind((host.as_str(), *port))
        .map_err(|error| format!("cannot listen on {host}:{port}: {error}; choose another `--port` or `--host`"))?;
    let own = layers.clone();
    let settings = Settings {
        origins: allow_origin.clone(),
        jobs: jobs.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get),
        watched: [layers.folders(), layers.glossary.clone()].concat(),
    };
    let address = listener.local_addr()?;
    let announce = || _ = writeln!(io::stderr(), "serving http://{address}/; press Ctrl-C to stop");
    server::serve(listener, settings, move || load(&own), announce)?;
    Ok(ExitCode::SUCCESS)
}

fn load(layers: &Layers) -> Result<Engine, Error> {
    let (data, mut paths) = (layers.load()?, Vec::new());
    for folder in layers.folders() {
        visit_files(&folder, 0, &mut |path| {
            paths.extend(path.extension().filter(|&it| it == "suite").map(|_| path.to_owned()));
        })?;
    }
    let read = |path: &std::path::PathBuf| -> Result<Arc<Source>, Error> {
        let text = read_records(path).map_err(|error| Error::new(error.to_string()))?;
        Ok(Source::new(path.display().to_string(), text))
    };
    Engine::new(data, paths.iter().map(read).collect::<Result<_, _>>()?)
}
