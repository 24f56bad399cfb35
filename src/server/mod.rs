//! The workbench and LibreTranslate's API, over HTTP.

mod api;
mod detect;
mod engine;
mod guard;
mod request;
#[cfg(test)]
mod tests;
mod watch;
mod workbench;

use std::net::TcpListener;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use axum::Router;
use axum::extract::{DefaultBodyLimit, Request, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodRouter, get, post};
use serde_json::{Value, json};
use tokio::sync::{Semaphore, oneshot};

pub(crate) use self::engine::Engine;
use self::request::{Fields, Refusal, reply};
use crate::Error;

const MAX_BODY_BYTES: usize = 1 << 20;
/// Requests that are being read, are waiting or are being translated.
const MAX_QUEUE: usize = 256;
/// How long requests in hand may take to finish after Ctrl-C.
const GRACE: Duration = Duration::from_secs(3);
const STACK_BYTES: usize = 8 << 20;

pub(crate) struct Settings {
    /// Other origins whose pages may call the server.
    pub origins: Vec<String>,
    pub jobs: usize,
    /// The data folders and glossaries.
    pub watched: Vec<PathBuf>,
}

struct Server {
    settings: Settings,
    is_loopback: bool,
    loaded: Mutex<Loaded>,
    queue: Arc<Semaphore>,
}

struct Loaded {
    /// The last data that had no mistake.
    engine: Arc<Engine>,
    /// What is wrong with the files now.
    error: Option<String>,
    reloads: u64,
}

/// What a route does, away from the threads that serve connections.
type Job = fn(&Engine, &Fields) -> Result<Value, Refusal>;

/// Serves until it is interrupted. `load` is called at the start, and again whenever a watched file changes.
pub(crate) fn serve(
    listener: TcpListener,
    settings: Settings,
    load: impl Fn() -> Result<Engine, Error> + Send + 'static,
    announce: impl FnOnce(),
) -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .max_blocking_threads(settings.jobs)
        .thread_stack_size(STACK_BYTES)
        .build()?;
    let server = Arc::new(Server::new(settings, listener.local_addr()?.ip().is_loopback(), load()?));
    let _watcher = watch::start(&server, load)?;
    listener.set_nonblocking(true)?;
    let served = runtime.block_on(async {
        let interrupted = interruption()?;
        let (stop, stopped) = oneshot::channel();
        let serving = axum::serve(tokio::net::TcpListener::from_std(listener)?, router(server));
        let serving = tokio::spawn(serving.with_graceful_shutdown(async { _ = stopped.await }).into_future());
        announce();
        interrupted.await;
        _ = stop.send(());
        _ = tokio::time::timeout(GRACE, serving).await;
        Ok(())
    });
    runtime.shutdown_background();
    served
}

#[cfg(unix)]
fn interruption() -> std::io::Result<impl Future<Output = ()>> {
    use std::task::Poll;
    use tokio::signal::unix::{SignalKind, signal};
    let mut signals = [signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?];
    Ok(std::future::poll_fn(move |context| {
        if signals.iter_mut().any(|signal| signal.poll_recv(context).is_ready()) {
            Poll::Ready(())
        } else {
            Poll::Pending
        }
    }))
}

#[cfg(not(unix))]
fn interruption() -> std::io::Result<impl Future<Output = ()>> {
    Ok(async { _ = tokio::signal::ctrl_c().await })
}

fn router(server: Arc<Server>) -> Router {
    let languages = async |State(server): State<Arc<Server>>| reply(&api::languages(&server.loaded().engine));
    let status = async |State(server): State<Arc<Server>>| {
        let Loaded { engine, error, reloads } = &*server.loaded();
        reply(&json!({"reloads": reloads, "error": error, "directions": workbench::directions(engine)}))
    };
    workbench::assets()
        .route("/translate", queued(api::translate))
        .route("/detect", queued(api::detect))
        .route("/languages", get(languages).post(languages))
        .route("/health", get(async || reply(&json!({"status": "ok"}))))
        .route("/workbench/status", get(status))
        .route("/workbench/inspect", queued(workbench::inspect))
        .route("/workbench/lookup", queued(workbench::lookup))
        .route("/workbench/trial", queued(workbench::trial))
        .fallback(async || Refusal(StatusCode::NOT_FOUND, "there is no such page".into()))
        .method_not_allowed_fallback(async || {
            Refusal(StatusCode::METHOD_NOT_ALLOWED, "this page takes another method".into())
        })
        .layer(DefaultBodyLimit::max(MAX_BODY_BYTES))
        .layer(axum::middleware::from_fn_with_state(Arc::clone(&server), guard::guard))
        .with_state(server)
}

fn queued(job: Job) -> MethodRouter<Arc<Server>> {
    post(async move |State(server): State<Arc<Server>>, request: Request| {
        server.run(job, request).await.into_response()
    })
}

impl Server {
    fn new(settings: Settings, is_loopback: bool, engine: Engine) -> Self {
        let loaded = Mutex::new(Loaded { engine: Arc::new(engine), error: None, reloads: 0 });
        Self { settings, is_loopback, loaded, queue: Arc::new(Semaphore::new(MAX_QUEUE)) }
    }

    fn loaded(&self) -> MutexGuard<'_, Loaded> {
        self.loaded.lock().unwrap_or_else(PoisonError::into_inner)
    }

    async fn run(&self, job: Job, request: Request) -> Result<Response, Refusal> {
        let busy =
            |_| Refusal(StatusCode::TOO_MANY_REQUESTS, format!("{MAX_QUEUE} requests are waiting; try again soon"));
        let place = Arc::clone(&self.queue).try_acquire_owned().map_err(busy)?;
        let fields = Fields::read(request).await?;
        let engine = Arc::clone(&self.loaded().engine);
        let (sender, receiver) = oneshot::channel();
        tokio::task::spawn_blocking(move || {
            // A client that has gone costs nothing more.
            if !sender.is_closed() {
                _ = sender.send(job(&engine, &fields).map(|answer| reply(&answer)));
            }
            drop(place);
        });
        receiver.await.map_err(|_| Refusal(StatusCode::INTERNAL_SERVER_ERROR, "the translation failed".into()))?
    }
}
