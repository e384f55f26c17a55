//! A user's history, and one submission as it is graded and after.

use askama::Template;
use axum::extract::Path;
use judge::html::{self, Audience};

use super::error::HttpResult;
use super::request::PageRequest;
use super::session::Viewer;
use super::view::{self, BINARY, download, page, redirect};
use crate::store::{Entry, Regrade, Status, TestNews};

#[derive(Template)]
#[template(path = "history.html")]
struct History {
    viewer: Viewer,
    entries: Vec<Entry>,
}

#[derive(Template)]
#[template(path = "submission.html")]
struct Page {
    viewer: Viewer,
    entry: Entry,
    progress: Vec<TestNews>,
    /// HTML, as is the listing.
    result: Option<String>,
    listing: String,
}

pub(super) async fn list(PageRequest { site, viewer, .. }: PageRequest) -> HttpResult {
    let entries = site.store.history(viewer.user.id).await?;
    page(&History { viewer, entries })
}

pub(super) async fn show(request: PageRequest, Path(id): Path<String>) -> HttpResult {
    let found = request.submission(&id).await?;
    let PageRequest { site, viewer, .. } = request;
    let source = site.store.source(found.entry.id).await?;
    let audience = match viewer.user.is_instructor() {
        true => Audience::Instructor,
        false => Audience::Student,
    };
    page(&Page {
        viewer,
        result: found.result.map(|result| html::result(&result, audience)),
        listing: html::listing(&found.entry.filename, &source),
        entry: found.entry,
        progress: found.progress,
    })
}

pub(super) async fn source(request: PageRequest, Path(id): Path<String>) -> HttpResult {
    let entry = request.submission(&id).await?.entry;
    let source = request.site.store.source(entry.id).await?;
    download(&entry.filename, BINARY, source)
}

pub(super) async fn regrade(request: PageRequest, Path(id): Path<String>) -> HttpResult {
    let id = request.submission(&id).await?.entry.id;
    request.site.store.regrade(Regrade::Submission(id)).await?;
    redirect(&format!("/submissions/{id}"))
}
