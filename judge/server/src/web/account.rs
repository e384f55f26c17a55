//! The account page, where users make their own sign-in links and API tokens.

use askama::Template;
use serde::Deserialize;

use super::error::{HttpError, HttpResult};
use super::form::FormData;
use super::request::PageRequest;
use super::session::Viewer;
use super::view::page;
use crate::secret::Secret;
use crate::store::{CredentialKind, User};

#[derive(Template)]
#[template(path = "account.html")]
struct Account {
    viewer: Viewer,
}

/// The page that shows a new link or token. Only its hash is stored, so it is never shown again.
#[derive(Template)]
#[template(path = "new_credential.html")]
struct NewCredential {
    viewer: Viewer,
    owner: User,
    kind: CredentialKind,
    secret: Secret,
    base_url: String,
}

/// The kind of credential that a form asks for. A form cannot ask for a session.
pub(super) fn requested_kind(form: &FormData) -> HttpResult<CredentialKind> {
    #[derive(Deserialize)]
    #[serde(rename_all = "lowercase")]
    enum RequestedKind {
        Link,
        Token,
    }
    Ok(match form.choice("kind")? {
        RequestedKind::Link => CredentialKind::Link,
        RequestedKind::Token => CredentialKind::Token,
    })
}

/// Shows a link or a token that has just been made for `owner`.
pub(super) fn show_credential(
    request: PageRequest,
    owner: User,
    kind: CredentialKind,
    secret: Secret,
) -> HttpResult {
    page(&NewCredential {
        viewer: request.viewer,
        base_url: request.base_url,
        owner,
        kind,
        secret,
    })
}

pub(super) async fn show(PageRequest { viewer, .. }: PageRequest) -> HttpResult {
    page(&Account { viewer })
}

pub(super) async fn issue(request: PageRequest) -> HttpResult {
    let (owner, kind) = (request.viewer.user.clone(), requested_kind(&request.form)?);
    let store = &request.site.store;
    let secret = store.issue_unless_revoked(owner.id, kind).await?;
    let secret = secret.ok_or_else(|| HttpError::forbidden("your access has been revoked"))?;
    show_credential(request, owner, kind, secret)
}
