//! Browser sessions and their cookie.

use axum::http::HeaderMap;
use axum::http::header::COOKIE;

use super::error::HttpResult;
use super::site::Site;
use crate::secret::Secret;
use crate::store::CredentialKind::Session;
use crate::store::User;

/// Someone signed in with a browser.
#[derive(Clone)]
pub(super) struct Viewer {
    pub(super) user: User,
    pub(super) session: Secret,
}

pub(super) async fn viewer(site: &Site, headers: &HeaderMap) -> HttpResult<Option<Viewer>> {
    let lines = headers.get_all(COOKIE).into_iter();
    let session = lines
        .flat_map(|line| line.as_bytes().split(|&byte| byte == b';'))
        .filter_map(|cookie| str::from_utf8(cookie).ok()?.trim().split_once('='))
        .find(|&(name, _)| name == cookie_name(site))
        .map(|(_, value)| Secret::from_request(value));
    let Some(session) = session else {
        return Ok(None);
    };
    let user = site.store.authenticate(&session, Session).await?;
    Ok(user.map(|user| Viewer { user, session }))
}

/// The `Set-Cookie` value that stores a session in the browser, or removes it if given `None`.
pub(super) fn cookie(site: &Site, session: Option<&Secret>) -> String {
    let (name, value) = (cookie_name(site), session.map_or("", Secret::reveal));
    let lifetime = session.and(Session.lifetime());
    let seconds = lifetime.unwrap_or_default().as_secs();
    let secure = if site.has_tls() { "; Secure" } else { "" };
    format!("{name}={value}; Path=/; Max-Age={seconds}; HttpOnly; SameSite=Lax{secure}")
}

/// The `__Host-` prefix keeps other hosts of the same domain from setting the cookie.
fn cookie_name(site: &Site) -> &'static str {
    match site.has_tls() {
        true => "__Host-judge-session",
        false => "judge-session",
    }
}
