//! Signing in with a one-time link, and signing out.

use askama::Template;
use axum::extract::{Path, State};
use axum::http::header::SET_COOKIE;
use axum::http::{HeaderMap, StatusCode};
use axum::response::IntoResponse;

use super::error::{HttpError, HttpResult};
use super::request::PageRequest;
use super::session;
use super::site::SiteState;
use super::view::{page, redirect};
use crate::secret::Secret;
use crate::store::{CredentialKind, User};

#[derive(Template)]
#[template(path = "sign_in.html")]
struct Confirmation {
    user: User,
}

/// Shows the sign-in button. It does not use the link up, because mail scanners open every link.
pub(super) async fn confirm(
    State(site): SiteState,
    Path(link): Path<String>,
    headers: HeaderMap,
) -> HttpResult {
    let link = Secret::from_request(&link);
    match site.store.authenticate(&link, CredentialKind::Link).await? {
        Some(user) => page(&Confirmation { user }),
        // People often return to the site through their old sign-in link.
        None if session::viewer(&site, &headers).await?.is_some() => redirect("/"),
        None => Err(invalid_link()),
    }
}

pub(super) async fn sign_in(State(site): SiteState, Path(link): Path<String>) -> HttpResult {
    let session = site.store.sign_in(&Secret::from_request(&link)).await?;
    let cookie = session::cookie(&site, Some(&session.ok_or_else(invalid_link)?));
    Ok(([(SET_COOKIE, cookie)], redirect("/")?).into_response())
}

pub(super) async fn sign_out(PageRequest { site, viewer, .. }: PageRequest) -> HttpResult {
    site.store.sign_out(&viewer.session).await?;
    Ok(([(SET_COOKIE, session::cookie(&site, None))], redirect("/")?).into_response())
}

fn invalid_link() -> HttpError {
    let why = "this link has been used, replaced or revoked, or is too old; ask your instructor for a new one";
    HttpError::new(StatusCode::GONE, why)
}
