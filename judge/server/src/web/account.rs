//! A user's own ways in.

use askama::Template;
use axum::Extension;
use axum::extract::State;
use axum::http::HeaderMap;
use serde::Deserialize;

use super::fields::Fields;
use super::refusal::{Outcome, Refusal};
use super::session::Viewer;
use super::site::Shared;
use super::view::page;
use crate::secret::Secret;
use crate::store::{Kind, User};

#[derive(Template)]
#[template(path = "account.html")]
struct Account {
    viewer: Viewer,
}

/// The only showing of a new link or token.
#[derive(Template)]
#[template(path = "issued.html")]
pub(super) struct Issued {
    pub(super) viewer: Viewer,
    pub(super) owner: User,
    pub(super) kind: Kind,
    pub(super) secret: Secret,
    pub(super) site: String,
}

/// The kind of secret that a form asks for. A session is never one.
pub(super) fn kind_asked_for(fields: &Fields) -> Outcome<Kind> {
    #[derive(Deserialize)]
    #[serde(rename_all = "lowercase")]
    enum Asked {
        Link,
        Token,
    }
    Ok(match fields.choice("kind")? {
        Asked::Link => Kind::Link,
        Asked::Token => Kind::Token,
    })
}

pub(super) async fn show(Extension(viewer): Extension<Viewer>) -> Outcome {
    page(&Account { viewer })
}

pub(super) async fn issue(
    State(site): Shared,
    Extension(viewer): Extension<Viewer>,
    Extension(fields): Extension<Fields>,
    headers: HeaderMap,
) -> Outcome {
    let kind = kind_asked_for(&fields)?;
    let secret = site.store.renew(viewer.user.id, kind).await?;
    page(&Issued {
        secret: secret.ok_or_else(|| Refusal::forbidden("your access has been revoked"))?,
        owner: viewer.user.clone(),
        site: site.address(&headers),
        viewer,
        kind,
    })
}
