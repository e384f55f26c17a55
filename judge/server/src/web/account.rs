//! A user's own ways in.

use askama::Template;
use serde::Deserialize;

use super::error::{HttpError, HttpResult};
use super::fields::Fields;
use super::request::PageRequest;
use super::session::Viewer;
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
struct Issued {
    viewer: Viewer,
    owner: User,
    kind: Kind,
    secret: Secret,
    site: String,
}

/// The kind of secret that a form asks for. A session is never one.
pub(super) fn kind_asked_for(fields: &Fields) -> HttpResult<Kind> {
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

/// Shows a link or a token that has just been made for `owner`.
pub(super) fn show_issued(
    request: PageRequest,
    owner: User,
    kind: Kind,
    secret: Secret,
) -> HttpResult {
    page(&Issued {
        viewer: request.viewer,
        site: request.base_url,
        owner,
        kind,
        secret,
    })
}

pub(super) async fn show(PageRequest { viewer, .. }: PageRequest) -> HttpResult {
    page(&Account { viewer })
}

pub(super) async fn issue(request: PageRequest) -> HttpResult {
    let (owner, kind) = (request.viewer.user.clone(), kind_asked_for(&request.form)?);
    let secret = request.site.store.renew(owner.id, kind).await?;
    let secret = secret.ok_or_else(|| HttpError::forbidden("your access has been revoked"))?;
    show_issued(request, owner, kind, secret)
}
