//! What applies to every request: the cross-site check, error bodies and headers.

use axum::extract::{Request, State};
use axum::http::header::{self, CONTENT_TYPE, HOST, HeaderName, ORIGIN};
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::body;
use super::error::HttpError;
use super::site::SiteState;

/// A formula may have a `style` attribute. Nothing that a user has written can.
const CONTENT_POLICY: &str = "default-src 'none'; style-src 'self'; style-src-attr 'unsafe-inline'; \
    script-src 'self'; connect-src 'self'; img-src 'self' data:; form-action 'self'; \
    base-uri 'none'; frame-ancestors 'none'";
/// A handler may set any of these itself.
const HEADERS: [(HeaderName, &str); 4] = [
    (header::CONTENT_SECURITY_POLICY, CONTENT_POLICY),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    // An address may hold a sign-in link or a provider's code, so only the origin is passed on.
    // With `no-referrer`, a browser would also hide the `Origin` that the cross-site check needs.
    (header::REFERRER_POLICY, "strict-origin"),
    (header::CACHE_CONTROL, "no-store"),
];

pub(super) async fn wrap_request(State(site): SiteState, request: Request, next: Next) -> Response {
    let request = body::droppable(request);
    let path = request.uri().path();
    let is_api = path.starts_with("/api/") || path == "/healthz";
    // The API takes no cookie, so another site gains nothing by calling it.
    let is_form = !is_api && !request.method().is_safe();
    let mut response = match is_form && is_cross_site(request.headers(), site.url.as_deref()) {
        true => HttpError::forbidden("this form was sent from another site").into_response(),
        false => next.run(request).await,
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
        response.headers_mut().entry(name).or_insert(value);
    }
    response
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
