//! Signing in with a one-time link or through the provider, and signing out.

use anyhow::Context;
use askama::Template;
use axum::extract::{Path, Query, State};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{AppendHeaders, IntoResponse};
use serde::Deserialize;
use tokio::task::spawn_blocking;

use super::error::{HttpError, HttpResult};
use super::request::PageRequest;
use super::session::{self, Cookie};
use super::site::{Site, SiteState};
use super::view::{page, redirect};
use crate::output::log;
use crate::provider::Provider;
use crate::secret::Secret;
use crate::store::{CredentialKind, FIRST_INSTRUCTOR, Member, User};

/// It lies under `/sign-in/`, which a proxy must keep out of its logs.
pub(super) const CALLBACK: &str = "/sign-in/provider/callback";

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct ProviderReply {
    code: String,
    state: String,
    error: String,
}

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
    let cookie = Cookie::Session.header(&site, Some(&session.ok_or_else(invalid_link)?));
    Ok(([cookie], redirect("/")?).into_response())
}

pub(super) async fn go_to_provider(State(site): SiteState, headers: HeaderMap) -> HttpResult {
    let (provider, callback) = (provider(&site).await?, site.base_url(&headers) + CALLBACK);
    let attempt = Secret::random()?;
    let cookie = Cookie::SignIn.header(&site, Some(&attempt));
    let address = ask(move || provider.start(&callback, &attempt)).await?;
    Ok(([cookie], redirect(&address)?).into_response())
}

pub(super) async fn return_from_provider(
    State(site): SiteState,
    Query(reply): Query<ProviderReply>,
    headers: HeaderMap,
) -> HttpResult {
    let (provider, callback) = (provider(&site).await?, site.base_url(&headers) + CALLBACK);
    let attempt = Cookie::SignIn.read(&site, &headers);
    let attempt = attempt.filter(|attempt| attempt.for_provider("state") == reply.state);
    let why = "this sign-in did not start in this browser, or took too long; start again";
    let attempt = attempt.ok_or_else(|| HttpError::bad_request(why))?;
    if reply.code.is_empty() {
        return Err(HttpError::forbidden(format!(
            "the provider did not sign you in: {}",
            reply.error
        )));
    }
    let claim = provider.claim.clone();
    let value = ask(move || provider.finish(&callback, &attempt, reply.code)).await?;
    let no_access = || {
        HttpError::forbidden(format!(
            "`{value}` has no access to this course; ask its instructor"
        ))
    };
    let members = site.store.members().await?;
    let member = member_called(&members, &claim, &value).filter(|it| it.dropped_at.is_none());
    let user = member.ok_or_else(no_access)?.user.id;
    let session = site
        .store
        .issue_unless_revoked(user, CredentialKind::Session)
        .await?;
    let session = Cookie::Session.header(&site, Some(&session.ok_or_else(no_access)?));
    Ok((
        AppendHeaders([session, Cookie::SignIn.header(&site, None)]),
        redirect("/")?,
    )
        .into_response())
}

/// The one member whose sign-in name, or else whose ID, is this value. Case matters only in `sub`,
/// and between two members who differ in nothing else.
fn member_called<'a>(members: &'a [Member], claim: &str, value: &str) -> Option<&'a Member> {
    let with_name = |fits: &dyn Fn(&str) -> bool| {
        let has_it = |member: &&Member| match &member.sign_in_name {
            Some(name) => fits(name),
            // The first instructor's ID is the same in every course, and is nobody's at the provider.
            None => member.user.login != FIRST_INSTRUCTOR && fits(&member.user.login),
        };
        Vec::from_iter(members.iter().filter(has_it))
    };
    let mut found = with_name(&|name| name == value);
    if found.is_empty() && claim != "sub" {
        found = with_name(&|name| name.eq_ignore_ascii_case(value));
    }
    found.pop().filter(|_| found.is_empty())
}

async fn provider(site: &Site) -> HttpResult<Provider> {
    let provider = site.store.provider().await?;
    provider.ok_or_else(|| HttpError::not_found("this course signs in with links only"))
}

async fn ask(
    question: impl FnOnce() -> anyhow::Result<String> + Send + 'static,
) -> HttpResult<String> {
    spawn_blocking(question)
        .await
        .context("cannot ask the provider")?
        .map_err(|error| {
            log(format_args!(
                "a sign-in failed: {}",
                format!("{error:#}").escape_debug()
            ));
            HttpError::new(
                StatusCode::BAD_GATEWAY,
                format!("you could not be signed in: {error}"),
            )
        })
}

pub(super) async fn sign_out(PageRequest { site, viewer, .. }: PageRequest) -> HttpResult {
    site.store.sign_out(&viewer.session).await?;
    Ok(([Cookie::Session.header(&site, None)], redirect("/")?).into_response())
}

fn invalid_link() -> HttpError {
    let why = "this link has been used, replaced or revoked, or is too old; ask your instructor for a new one";
    HttpError::new(StatusCode::GONE, why)
}
