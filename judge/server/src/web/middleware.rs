//! What applies to every request: body limits, the cross-site check, error bodies and headers.

use std::future::poll_fn;
use std::pin::Pin;
use std::time::Duration;

use axum::body::{Body, HttpBody};
use axum::extract::{Request, State};
use axum::http::header::{self, CONTENT_TYPE, HOST, HeaderName, ORIGIN};
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use tokio::time::timeout;

use super::error::{HttpError, HttpResult};
use super::site::{Site, SiteState};
use crate::submission_rules::MAX_SOURCE_KIB;

/// Room for the largest source with every byte escaped in JSON.
const MAX_BODY_BYTES: usize = 2 << 20;
/// A client that is cut off while it sends sees a broken connection instead of the error. So a body
/// that is too large is read and dropped, up to this much.
const MAX_DROPPED_BYTES: usize = 128 << 20;
const BODY_TIMEOUT: Duration = Duration::from_secs(60);

const CONTENT_POLICY: &str = "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; \
                      img-src data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";
const HEADERS: [(HeaderName, &str); 4] = [
    (header::CONTENT_SECURITY_POLICY, CONTENT_POLICY),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (header::REFERRER_POLICY, "same-origin"),
    (header::CACHE_CONTROL, "no-store"),
];

pub(super) async fn wrap_request(State(site): SiteState, request: Request, next: Next) -> Response {
    let path = request.uri().path();
    let is_api = path.starts_with("/api/") || path == "/healthz";
    let mut response = match check_request(&site, request, is_api).await {
        Ok(request) => next.run(request).await,
        Err(error) => error.into_response(),
    };
    if let Some(error) = error_in(&mut response) {
        response = if is_api {
            error.as_json()
        } else {
            error.as_page()
        };
    }
    for (name, value) in HEADERS {
        let value = HeaderValue::from_static(value);
        response.headers_mut().insert(name, value);
    }
    response
}

async fn check_request(site: &Site, request: Request, is_api: bool) -> HttpResult<Request> {
    let (head, body) = request.into_parts();
    let Ok(body) = timeout(BODY_TIMEOUT, read_body(body)).await else {
        let why = "the request took too long to arrive";
        return Err(HttpError::new(StatusCode::REQUEST_TIMEOUT, why));
    };
    let body = body?;
    // The API takes no cookie, so another site gains nothing by calling it.
    if !is_api && !head.method.is_safe() && is_cross_site(&head.headers, site.url.as_deref()) {
        return Err(HttpError::forbidden("this form was sent from another site"));
    }
    Ok(Request::from_parts(head, body.into()))
}

async fn read_body(mut body: Body) -> HttpResult<Vec<u8>> {
    let (mut kept, mut size) = (Vec::new(), 0);
    while size <= MAX_DROPPED_BYTES
        && let Some(frame) = poll_fn(|context| Pin::new(&mut body).poll_frame(context)).await
    {
        let frame = frame.map_err(|_| HttpError::bad_request("the request was cut short"))?;
        let data = frame.into_data().unwrap_or_default();
        size += data.len();
        if size <= MAX_BODY_BYTES {
            kept.extend_from_slice(&data);
        }
    }
    if size > MAX_BODY_BYTES {
        let why = format!(
            "that is too large: the limit is {MAX_SOURCE_KIB} KiB for a source, and {} MiB for a request",
            MAX_BODY_BYTES >> 20
        );
        return Err(HttpError::new(StatusCode::PAYLOAD_TOO_LARGE, why));
    }
    Ok(kept)
}

/// Browsers say where a request comes from, and a page cannot change what they say.
fn is_cross_site(headers: &HeaderMap, url: Option<&str>) -> bool {
    let text = |name: &str| Some(headers.get(name)?.to_str().unwrap_or("unreadable"));
    if let Some(relation) = text("sec-fetch-site") {
        return !matches!(relation, "same-origin" | "none");
    }
    text(ORIGIN.as_str()).is_some_and(|origin| {
        let host = origin.split_once("://").map(|(_, host)| host);
        Some(origin) != url && (host.is_none() || host != text(HOST.as_str()))
    })
}

/// The error that a handler returned, or one that replaces a bare 4xx response from axum.
fn error_in(response: &mut Response) -> Option<HttpError> {
    let status = response.status();
    let is_page = |kind: &HeaderValue| kind.as_bytes().starts_with(b"text/html");
    let is_bare =
        status.is_client_error() && !response.headers().get(CONTENT_TYPE).is_some_and(is_page);
    let why = match status {
        StatusCode::NOT_FOUND => "there is nothing at this address",
        StatusCode::METHOD_NOT_ALLOWED => "this address does not take that method",
        _ => "this address is not valid",
    };
    let own = response.extensions_mut().remove();
    own.or_else(|| is_bare.then(|| HttpError::new(status, why)))
}
