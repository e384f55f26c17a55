//! The form for the university's OpenID Connect provider.

use anyhow::Context;
use askama::Template;
use tokio::task::spawn_blocking;

use crate::provider::Provider;
use crate::web::error::{HttpError, HttpResult};
use crate::web::request::PageRequest;
use crate::web::session::Viewer;
use crate::web::sign_in::CALLBACK;
use crate::web::view::{page, redirect};

#[derive(Template)]
#[template(path = "class/provider.html")]
struct Page<'a> {
    viewer: &'a Viewer,
    callback: String,
    is_on: bool,
    /// The page never shows its secret.
    provider: Provider,
    error: Option<&'a str>,
}

pub(in crate::web) async fn show(request: PageRequest) -> HttpResult {
    let stored = request.site.store.provider().await?;
    let usual = || Provider {
        scopes: "profile email".to_owned(),
        ..Provider::default()
    };
    render(
        &request,
        stored.is_some(),
        stored.unwrap_or_else(usual),
        None,
    )
}

pub(in crate::web) async fn save(request: PageRequest) -> HttpResult {
    let (store, text) = (&request.site.store, |name| {
        request.form.text(name).trim().to_owned()
    });
    if text("switch") == "off" {
        store.set_provider(None).await?;
        return redirect("/class/sign-in");
    }
    let mut provider = Provider {
        issuer: text("issuer"),
        client_id: text("client_id"),
        client_secret: text("client_secret"),
        claim: text("claim"),
        scopes: text("scopes"),
    };
    // The stored secret is never sent to another provider.
    let stored = store.provider().await?;
    let is_same =
        |old: &&Provider| old.issuer == provider.issuer && old.client_id == provider.client_id;
    if let Some(old) = stored
        .as_ref()
        .filter(is_same)
        .filter(|_| provider.client_secret.is_empty())
    {
        provider.client_secret.clone_from(&old.client_secret);
    }
    let (candidate, callback) = (provider.clone(), request.base_url.clone() + CALLBACK);
    let checked = match provider.client_id.is_empty() || provider.claim.is_empty() {
        true => Err("give the client's ID and the claim".to_owned()),
        false => {
            let checked = spawn_blocking(move || candidate.check(&callback)).await;
            checked
                .context("cannot ask a provider")?
                .map_err(|why| format!("{why:#}"))
        }
    };
    if let Err(why) = checked {
        let page = render(&request, stored.is_some(), provider, Some(&why))?;
        return Ok(HttpError::bad_request(why).with_body(page));
    }
    store.set_provider(Some(&provider)).await?;
    redirect("/class/sign-in")
}

fn render(
    request: &PageRequest,
    is_on: bool,
    provider: Provider,
    error: Option<&str>,
) -> HttpResult {
    let callback = request.base_url.clone() + CALLBACK;
    page(&Page {
        viewer: &request.viewer,
        callback,
        is_on,
        provider,
        error,
    })
}
