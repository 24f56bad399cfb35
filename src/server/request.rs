//! A request's fields, wherever the client put them, and the JSON that goes back.

use std::time::Duration;

use axum::body::Bytes;
use axum::extract::{FromRequest, Multipart, Request};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde_json::{Map, Value, json};

use super::MAX_BODY_BYTES;

/// A body that takes longer would hold a place in the queue for nothing.
const BODY_TIME: Duration = Duration::from_secs(30);

pub(super) fn reply(answer: &Value) -> Response {
    ([(header::CONTENT_TYPE, "application/json")], answer.to_string()).into_response()
}

#[derive(Debug)]
pub(super) struct Refusal(pub StatusCode, pub String);

impl Refusal {
    pub fn bad(message: impl Into<String>) -> Self {
        Self(StatusCode::BAD_REQUEST, message.into())
    }

    pub fn too_large(what: &str, limit: usize) -> Self {
        Self(StatusCode::PAYLOAD_TOO_LARGE, format!("{what} is past its limit of {limit} bytes"))
    }

    fn unreadable(status: StatusCode, message: String) -> Self {
        if status == StatusCode::PAYLOAD_TOO_LARGE {
            Self::too_large("the body", MAX_BODY_BYTES)
        } else {
            Self::bad(message)
        }
    }
}

impl From<crate::Error> for Refusal {
    fn from(error: crate::Error) -> Self {
        Self::bad(error.to_string())
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (self.0, reply(&json!({"error": self.1}))).into_response()
    }
}

pub(super) struct Fields(Map<String, Value>);

impl Fields {
    /// The body's fields override the query string's.
    pub async fn read(request: Request) -> Result<Self, Refusal> {
        let mut fields = Self(Map::new());
        fields.add_form(request.uri().query().unwrap_or_default().as_bytes());
        let slow = |_| Refusal(StatusCode::REQUEST_TIMEOUT, "the body took too long to arrive".into());
        tokio::time::timeout(BODY_TIME, fields.add_body(request)).await.map_err(slow)??;
        Ok(fields)
    }

    async fn add_body(&mut self, request: Request) -> Result<(), Refusal> {
        let kind = request.headers().get(header::CONTENT_TYPE).and_then(|kind| kind.to_str().ok());
        let kind = kind.unwrap_or_default().to_ascii_lowercase();
        if kind.starts_with("multipart/") {
            let broken = |error: axum::extract::multipart::MultipartError| {
                Refusal::unreadable(error.status(), error.body_text())
            };
            let mut form =
                Multipart::from_request(request, &()).await.map_err(|error| Refusal::bad(error.body_text()))?;
            while let Some(field) = form.next_field().await.map_err(broken)? {
                let name = field.name().unwrap_or_default().to_owned();
                self.0.insert(name, decode(&field.bytes().await.map_err(broken)?)?.into());
            }
            return Ok(());
        }
        let body = Bytes::from_request(request, &())
            .await
            .map_err(|error| Refusal::unreadable(error.status(), error.body_text()))?;
        // `curl -d` calls JSON a form.
        if (kind.contains("json") && !body.is_empty()) || body.trim_ascii_start().starts_with(b"{") {
            let object: Map<String, Value> = serde_json::from_str(&decode(&body)?)
                .map_err(|error| Refusal::bad(format!("the body is not a JSON object: {error}")))?;
            self.0.extend(object);
        } else {
            self.add_form(&body);
        }
        Ok(())
    }

    fn add_form(&mut self, form: &[u8]) {
        self.0.extend(form_urlencoded::parse(form).map(|(name, value)| (name.into_owned(), value.into())));
    }

    pub fn get(&self, name: &str) -> Option<&Value> {
        self.0.get(name).filter(|value| !value.is_null())
    }

    pub fn optional(&self, name: &str) -> Result<Option<&str>, Refusal> {
        self.get(name)
            .map(|value| value.as_str().ok_or_else(|| Refusal::bad(format!("`{name}` must be a string"))))
            .transpose()
    }

    pub fn required(&self, name: &str) -> Result<&str, Refusal> {
        self.optional(name)?.ok_or_else(|| Refusal::bad(format!("the field `{name}` is missing")))
    }

    /// A number, which a form sends as a string. Without the field it is 0.
    pub fn count(&self, name: &str) -> Result<usize, Refusal> {
        let count = match self.get(name) {
            None => Some(0),
            Some(Value::String(digits)) => digits.trim().parse().ok().or(digits.is_empty().then_some(0)),
            Some(number) => number.as_u64().and_then(|number| number.try_into().ok()),
        };
        count.ok_or_else(|| Refusal::bad(format!("`{name}` must be a whole number, 0 or more")))
    }

    pub fn is_set(&self, name: &str) -> bool {
        self.get(name).is_some_and(|value| value == true || value == "true")
    }
}

fn decode(bytes: &[u8]) -> Result<String, Refusal> {
    crate::encoding::decode(bytes).map_err(|error| Refusal::bad(error.to_string()))
}
