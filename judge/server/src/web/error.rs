//! HTTP errors, which are sent as JSON to programs and as a page to people.

use std::time::Duration;

use askama::Template;
use axum::Json;
use axum::http::header::{RETRY_AFTER, WWW_AUTHENTICATE};
use axum::http::{HeaderValue, StatusCode};
use axum::response::{Html, IntoResponse, Response};
use serde_json::json;

use crate::output::log;
use crate::submission_rules::SubmitError;

pub(super) type HttpResult<T = Response> = Result<T, HttpError>;

#[derive(Clone, Debug, Template)]
#[template(path = "error.html")]
pub(super) struct HttpError {
    pub(super) status: StatusCode,
    pub(super) message: String,
    retry_after: Option<Duration>,
}

impl HttpError {
    pub(super) fn new(status: StatusCode, message: impl Into<String>) -> Self {
        Self {
            status,
            message: message.into(),
            retry_after: None,
        }
    }

    pub(super) fn bad_request(message: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    pub(super) fn forbidden(message: impl Into<String>) -> Self {
        Self::new(StatusCode::FORBIDDEN, message)
    }

    pub(super) fn not_found(message: impl Into<String>) -> Self {
        Self::new(StatusCode::NOT_FOUND, message)
    }

    pub(super) fn conflict(message: impl Into<String>) -> Self {
        Self::new(StatusCode::CONFLICT, message)
    }

    pub(super) fn as_json(&self) -> Response {
        let mut response = self.with_body(Json(json!({ "error": self.message })));
        if self.status == StatusCode::UNAUTHORIZED {
            let scheme = HeaderValue::from_static("Bearer");
            response.headers_mut().insert(WWW_AUTHENTICATE, scheme);
        }
        response
    }

    pub(super) fn as_page(&self) -> Response {
        match self.render() {
            Ok(html) => self.with_body(Html(html)),
            Err(_) => self.with_body(self.message.clone()),
        }
    }

    pub(super) fn with_body(&self, body: impl IntoResponse) -> Response {
        let wait = self.retry_after.map(|wait| [(RETRY_AFTER, wait.as_secs())]);
        (self.status, wait, body).into_response()
    }
}

impl std::error::Error for HttpError {}

/// The response has no body yet. `middleware::wrap_request` adds JSON or a page, by the route.
impl IntoResponse for HttpError {
    fn into_response(self) -> Response {
        (self.status, axum::Extension(self)).into_response()
    }
}

impl From<SubmitError> for HttpError {
    fn from(error: SubmitError) -> Self {
        let (status, retry_after) = match error {
            SubmitError::Closed(_) => (StatusCode::FORBIDDEN, None),
            SubmitError::Filename
            | SubmitError::Empty
            | SubmitError::Paths(_)
            | SubmitError::Archive(_) => (StatusCode::BAD_REQUEST, None),
            SubmitError::SourceTooLarge { .. } | SubmitError::TooLarge => {
                (StatusCode::PAYLOAD_TOO_LARGE, None)
            }
            SubmitError::TooOften { wait, .. } | SubmitError::TooManyWaiting { wait, .. } => {
                (StatusCode::TOO_MANY_REQUESTS, Some(wait))
            }
        };
        Self {
            retry_after,
            ..Self::new(status, error.to_string())
        }
    }
}

/// An internal error. Its cause goes to the log, and the client gets a general message.
impl From<anyhow::Error> for HttpError {
    fn from(error: anyhow::Error) -> Self {
        log(format_args!("a request failed: {error:#}"));
        let message =
            "the server failed; try again, and if it keeps failing, look for the cause in its log";
        Self::new(StatusCode::SERVICE_UNAVAILABLE, message)
    }
}
