//! Authentication. A protected handler gets its user and its form only through this middleware.

use axum::Extension;
use axum::body::Body;
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::http::header::AUTHORIZATION;
use axum::middleware::Next;
use blake3::Hash;

use super::error::{HttpError, HttpResult};
use super::form::FormData;
use super::request::PageRequest;
use super::session;
use super::site::SiteState;
use crate::secret::Secret;
use crate::store::CredentialKind::Token;

/// Requires a valid session cookie, and the session's CSRF token in any form that is posted.
pub(super) async fn require_session(
    State(site): SiteState,
    request: Request,
    next: Next,
) -> HttpResult {
    let why = "you are not signed in; open your sign-in link, or ask your instructor for a new one";
    let viewer = session::viewer(&site, request.headers()).await?;
    let viewer = viewer.ok_or_else(|| HttpError::new(StatusCode::UNAUTHORIZED, why))?;
    let (mut head, body) = request.into_parts();
    let form = if head.method.is_safe() {
        FormData::default()
    } else {
        let form = FormData::read(Request::from_parts(head.clone(), body)).await;
        let token = viewer.session.csrf_token();
        let form = form.filter(|form| form.text("key").parse().is_ok_and(|key: Hash| key == token));
        let why = "this form did not come from your session; load its page again";
        form.ok_or_else(|| HttpError::forbidden(why))?
    };
    let base_url = site.base_url(&head.headers);
    head.extensions.insert(PageRequest {
        site,
        viewer,
        form,
        base_url,
    });
    Ok(next.run(Request::from_parts(head, Body::empty())).await)
}

pub(super) async fn require_instructor(
    Extension(page): Extension<PageRequest>,
    request: Request,
    next: Next,
) -> HttpResult {
    match page.viewer.user.is_instructor() {
        true => Ok(next.run(request).await),
        false => Err(HttpError::forbidden("only instructors may do this")),
    }
}

/// Requires a valid API token.
pub(super) async fn require_token(
    State(site): SiteState,
    mut request: Request,
    next: Next,
) -> HttpResult {
    let unknown = |why| HttpError::new(StatusCode::UNAUTHORIZED, why);
    let header = request.headers().get(AUTHORIZATION);
    let token = header
        .and_then(|header| header.to_str().ok()?.split_once(' '))
        .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"))
        .map(|(_, token)| Secret::from_request(token))
        .ok_or_else(|| unknown("send the header `Authorization: Bearer TOKEN`"))?;
    let user = site.store.authenticate(&token, Token).await?;
    let user = user.ok_or_else(|| unknown("this token is unknown, replaced or revoked"))?;
    request.extensions_mut().insert(user);
    Ok(next.run(request).await)
}
