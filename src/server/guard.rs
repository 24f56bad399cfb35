//! Keeps other sites' pages from using a server on the user's own machine.

use std::net::IpAddr;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::{HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::Server;
use super::request::Refusal;

const POLICY: &str = "default-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'";

pub(super) async fn guard(State(server): State<Arc<Server>>, request: Request, next: Next) -> Response {
    let sent = request.headers().clone();
    let text = |name| sent.get(name).map(|value: &HeaderValue| value.to_str().unwrap_or_default());
    let host = text(header::HOST);
    // A site can make its own name lead to this machine, but the name then shows here.
    if server.is_loopback && !host.is_none_or(is_local) {
        return Refusal(StatusCode::FORBIDDEN, "this server answers only to localhost; see `--host`".into())
            .into_response();
    }
    let foreign =
        text(header::ORIGIN).filter(|origin| origin.split_once("://").is_none_or(|(_, own)| Some(own) != host));
    let is_allowed =
        |origin: &str| server.settings.origins.iter().any(|it| it == "*" || it.trim_end_matches('/') == origin);
    if foreign.is_some_and(|origin| !is_allowed(origin)) {
        return Refusal(StatusCode::FORBIDDEN, "pages from other origins need `--allow-origin`".into()).into_response();
    }
    let foreign = foreign.and_then(|origin| HeaderValue::from_str(origin).ok());
    let is_preflight = foreign.is_some() && request.method() == Method::OPTIONS;
    let mut response = if is_preflight { StatusCode::NO_CONTENT.into_response() } else { next.run(request).await };
    let headers = response.headers_mut();
    headers.insert(header::CONTENT_SECURITY_POLICY, HeaderValue::from_static(POLICY));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers.insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    if let Some(origin) = foreign {
        headers.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin);
        headers.insert(header::ACCESS_CONTROL_ALLOW_METHODS, HeaderValue::from_static("GET, POST"));
        headers.insert(header::ACCESS_CONTROL_ALLOW_HEADERS, HeaderValue::from_static("Content-Type, Authorization"));
    }
    response
}

fn is_local(host: &str) -> bool {
    let name = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |(name, _)| name);
    name.eq_ignore_ascii_case("localhost")
        || name.trim_matches(['[', ']']).parse().is_ok_and(|address: IpAddr| address.is_loopback())
}
