//! Who is asking. A handler gets its user, and its form, only from here.

use axum::Extension;
use axum::body::Body;
use axum::extract::{Request, State};
use axum::http::header::{AUTHORIZATION, COOKIE};
use axum::http::{HeaderMap, StatusCode};
use axum::middleware::Next;

use super::fields::Fields;
use super::{Outcome, Refusal, Shared, Site};
use crate::secret::Secret;
use crate::store::{Kind, User};

/// Someone signed in with a browser.
#[derive(Clone)]
pub(super) struct Viewer {
    pub(super) user: User,
    pub(super) session: Secret,
}

/// Lets in a signed-in browser, and of its forms those that carry its session's key.
pub(super) async fn browsers(State(site): Shared, request: Request, next: Next) -> Outcome {
    let why = "you are not signed in; open your sign-in link, or ask your instructor for a new one";
    let viewer = site.viewer(request.headers()).await?;
    let viewer = viewer.ok_or_else(|| Refusal::new(StatusCode::UNAUTHORIZED, why))?;
    let (mut head, body) = request.into_parts();
    if !head.method.is_safe() {
        let fields = Fields::read(Request::from_parts(head.clone(), body)).await;
        let key = viewer.session.form_key();
        let has_key = |fields: &Fields| {
            fields
                .text("key")
                .parse()
                .is_ok_and(|given: blake3::Hash| given == key)
        };
        let why = "this form did not come from your session; load its page again";
        let fields = fields
            .filter(has_key)
            .ok_or_else(|| Refusal::forbidden(why))?;
        head.extensions.insert(fields);
    }
    head.extensions.insert(viewer);
    Ok(next.run(Request::from_parts(head, Body::empty())).await)
}

pub(super) async fn instructors(
    Extension(viewer): Extension<Viewer>,
    request: Request,
    next: Next,
) -> Outcome {
    match viewer.user.teaches() {
        true => Ok(next.run(request).await),
        false => Err(Refusal::forbidden("this is for instructors")),
    }
}

/// Lets in the holder of a token.
pub(super) async fn programs(State(site): Shared, mut request: Request, next: Next) -> Outcome {
    let unknown = |why| Refusal::new(StatusCode::UNAUTHORIZED, why);
    let header = request.headers().get(AUTHORIZATION);
    let token = header
        .and_then(|header| header.to_str().ok()?.split_once(' '))
        .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"))
        .map(|(_, token)| Secret::presented(token))
        .ok_or_else(|| unknown("send the header `Authorization: Bearer TOKEN`"))?;
    let user = site.store.holder(&token, Kind::Token).await?;
    let user = user.ok_or_else(|| unknown("this token is unknown, replaced or revoked"))?;
    request.extensions_mut().insert(user);
    Ok(next.run(request).await)
}

impl Site {
    pub(super) async fn viewer(&self, headers: &HeaderMap) -> Outcome<Option<Viewer>> {
        let lines = headers.get_all(COOKIE).into_iter();
        let session = lines
            .flat_map(|line| line.as_bytes().split(|&byte| byte == b';'))
            .filter_map(|cookie| str::from_utf8(cookie).ok()?.trim().split_once('='))
            .find(|&(name, _)| name == self.cookie_name())
            .map(|(_, value)| Secret::presented(value));
        let Some(session) = session else {
            return Ok(None);
        };
        let user = self.store.holder(&session, Kind::Session).await?;
        Ok(user.map(|user| Viewer { user, session }))
    }

    /// The header that keeps a session in the browser, or with `None` removes it.
    pub(super) fn cookie(&self, session: Option<&Secret>) -> String {
        let (name, value) = (self.cookie_name(), session.map_or("", Secret::reveal));
        let seconds = session
            .and(Kind::Session.lifetime())
            .unwrap_or_default()
            .as_secs();
        let secure = if self.has_tls() { "; Secure" } else { "" };
        format!("{name}={value}; Path=/; Max-Age={seconds}; HttpOnly; SameSite=Lax{secure}")
    }

    /// With the prefix, no other host of the same domain can set it.
    fn cookie_name(&self) -> &'static str {
        match self.has_tls() {
            true => "__Host-judge-session",
            false => "judge-session",
        }
    }
}
