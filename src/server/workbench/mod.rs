//! The page, and what it asks the server. These routes serve the page alone, and may change with it.

mod inspect;
mod lookup;
mod trial;

use std::sync::Arc;

use axum::Router;
use axum::http::header;
use axum::routing::get;
use serde_json::{Value, json};

pub(super) use self::inspect::inspect;
pub(super) use self::lookup::lookup;
pub(super) use self::trial::trial;
use super::engine::name_of;
use super::{Engine, Server};
use crate::Translator;
use crate::diagnostic::Place;

const SCRIPT: &str = "text/javascript; charset=utf-8";
const ASSETS: [(&str, &str, &str); 8] = [
    ("/", "text/html; charset=utf-8", include_str!("../assets/index.html")),
    ("/style.css", "text/css; charset=utf-8", include_str!("../assets/style.css")),
    ("/icon.svg", "image/svg+xml", include_str!("../assets/icon.svg")),
    ("/main.js", SCRIPT, include_str!("../assets/main.js")),
    ("/page.js", SCRIPT, include_str!("../assets/page.js")),
    ("/pictures.js", SCRIPT, include_str!("../assets/pictures.js")),
    ("/sentences.js", SCRIPT, include_str!("../assets/sentences.js")),
    ("/tools.js", SCRIPT, include_str!("../assets/tools.js")),
];

pub(super) fn assets() -> Router<Arc<Server>> {
    ASSETS.into_iter().fold(Router::new(), |router, (path, kind, text)| {
        router.route(path, get(async move || ([(header::CONTENT_TYPE, kind)], text)))
    })
}

pub(super) fn directions(engine: &Engine) -> Value {
    let describe = |(direction, translator): (&String, &Translator)| {
        let (source, target) = (&translator.route.source, &translator.route.target);
        json!({
            "code": direction,
            "names": [name_of(source), name_of(target)],
            "pair": trial::pair(engine, translator),
            "examples": source.grammar.list("examples").collect::<Vec<_>>(),
        })
    };
    engine.translators.iter().map(describe).collect()
}

/// A statement, with its file and line.
fn citation(text: &str, place: &Place) -> Value {
    json!({"text": crate::tools::one_line(text), "place": place.to_string()})
}
