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
use super::view::{go_to, page};
use crate::secret::Secret;
use crate::store::{Kind, User};

#[derive(Template)]
#[template(path = "sign_in.html")]
struct Offer {
    user: User,
}

/// Spends nothing, because mail scanners open every link that they see.
pub(super) async fn offer(
    State(site): SiteState,
    Path(link): Path<String>,
    headers: HeaderMap,
) -> HttpResult {
    let link = Secret::presented(&link);
    match site.store.holder(&link, Kind::Link).await? {
        Some(user) => page(&Offer { user }),
        // People come back to a site by the link that first brought them.
        None if session::viewer(&site, &headers).await?.is_some() => go_to("/"),
        None => Err(spent()),
    }
}

pub(super) async fn enter(State(site): SiteState, Path(link): Path<String>) -> HttpResult {
    let session = site.store.sign_in(&Secret::presented(&link)).await?;
    let cookie = session::cookie(&site, Some(&session.ok_or_else(spent)?));
    Ok(([(SET_COOKIE, cookie)], go_to("/")?).into_response())
}

pub(super) async fn leave(PageRequest { site, viewer, .. }: PageRequest) -> HttpResult {
    site.store.sign_out(&viewer.session).await?;
    Ok(([(SET_COOKIE, session::cookie(&site, None))], go_to("/")?).into_response())
}

fn spent() -> HttpError {
    let why = "this link has been used, replaced or revoked, or is too old; ask your instructor for a new one";
    HttpError::new(StatusCode::GONE, why)
}
