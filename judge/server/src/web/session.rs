//! Browser sessions and the cookies.

use axum::http::header::{COOKIE, SET_COOKIE};
use axum::http::{HeaderMap, HeaderName};

use super::error::HttpResult;
use super::site::Site;
use crate::clock::MINUTE;
use crate::secret::Secret;
use crate::store::CredentialKind::Session;
use crate::store::User;

/// Someone signed in with a browser.
#[derive(Clone)]
pub(super) struct Viewer {
    pub(super) user: User,
    pub(super) session: Secret,
}

/// What a browser keeps.
#[derive(Clone, Copy)]
pub(super) enum Cookie {
    Session,
    /// Ties a return from the provider to the browser that went there.
    SignIn,
}

pub(super) async fn viewer(site: &Site, headers: &HeaderMap) -> HttpResult<Option<Viewer>> {
    let Some(session) = Cookie::Session.read(site, headers) else {
        return Ok(None);
    };
    let user = site.store.authenticate(&session, Session).await?;
    Ok(user.map(|user| Viewer { user, session }))
}

impl Cookie {
    pub(super) fn read(self, site: &Site, headers: &HeaderMap) -> Option<Secret> {
        let (lines, wanted) = (headers.get_all(COOKIE).into_iter(), self.name(site));
        lines
            .flat_map(|line| line.as_bytes().split(|&byte| byte == b';'))
            .filter_map(|cookie| str::from_utf8(cookie).ok()?.trim().split_once('='))
            .find(|&(name, value)| name == wanted && !value.is_empty())
            .map(|(_, value)| Secret::from_request(value))
    }

    /// The header that stores a secret in the browser, or removes it if given `None`.
    pub(super) fn header(self, site: &Site, secret: Option<&Secret>) -> (HeaderName, String) {
        let (name, value) = (self.name(site), secret.map_or("", Secret::reveal));
        let lifetime = secret.and(match self {
            Self::Session => Session.lifetime(),
            Self::SignIn => Some(15 * MINUTE),
        });
        let seconds = lifetime.unwrap_or_default().as_secs();
        let secure = if site.has_tls() { "; Secure" } else { "" };
        let cookie =
            format!("{name}={value}; Path=/; Max-Age={seconds}; HttpOnly; SameSite=Lax{secure}");
        (SET_COOKIE, cookie)
    }

    /// The `__Host-` prefix keeps other hosts of the same domain from setting the cookie.
    fn name(self, site: &Site) -> String {
        let prefix = if site.has_tls() { "__Host-" } else { "" };
        match self {
            Self::Session => format!("{prefix}judge-session"),
            Self::SignIn => format!("{prefix}judge-sign-in"),
        }
    }
}
