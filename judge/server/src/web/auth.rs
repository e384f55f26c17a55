//! Who may do what. A protected handler gets its user and its form only through this middleware,
//! and no body is read before its sender's role has been checked.

use std::sync::Arc;

use axum::body::Body;
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::http::header::AUTHORIZATION;
use axum::middleware::Next;
use blake3::Hash;

use super::body::Limit;
use super::error::{HttpError, HttpResult};
use super::form::FormData;
use super::request::PageRequest;
use super::session;
use super::site::Site;
use crate::secret::Secret;
use crate::store::CredentialKind::Token;
use crate::store::{Role, User};

#[derive(Clone, Copy)]
pub(super) struct Guard {
    /// The lowest role that may pass.
    pub(super) role: Role,
    pub(super) limit: Limit,
}

/// Requires a valid session cookie, and the session's CSRF token in any form that is posted.
pub(super) async fn require_session(
    State((site, guard)): State<(Arc<Site>, Guard)>,
    request: Request,
    next: Next,
) -> HttpResult {
    let why = "you are not signed in; the home page says how to";
    let viewer = session::viewer(&site, request.headers()).await?;
    let viewer = viewer.ok_or_else(|| HttpError::new(StatusCode::UNAUTHORIZED, why))?;
    require_role(&viewer.user, guard.role)?;
    let (mut head, body) = request.into_parts();
    let mut form = FormData::default();
    if !head.method.is_safe() {
        let request = Request::from_parts(head.clone(), body);
        form = FormData::read(request, guard.limit, &site.folder).await?;
        let token = viewer.session.csrf_token();
        if !form.text("key").parse().is_ok_and(|key: Hash| key == token) {
            let why = "this form did not come from your session; load its page again";
            return Err(HttpError::forbidden(why));
        }
    }
    let base_url = site.base_url(&head.headers);
    head.extensions.insert(PageRequest {
        site,
        viewer,
        form,
        base_url,
    });
    Ok(next.run(Request::from_parts(head, Body::empty())).await)
}

/// Requires a valid API token.
pub(super) async fn require_token(
    State((site, role)): State<(Arc<Site>, Role)>,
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
    require_role(&user, role)?;
    request.extensions_mut().insert(user);
    Ok(next.run(request).await)
}

fn require_role(user: &User, lowest: Role) -> HttpResult<()> {
    let who = match lowest {
        Role::Assistant if !user.is_staff() => "instructors and teaching assistants",
        Role::Instructor if !user.is_instructor() => "instructors",
        _ => return Ok(()),
    };
    Err(HttpError::forbidden(format!("only {who} may do this")))
}
