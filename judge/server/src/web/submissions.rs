//! A user's history, and one submission as it is graded and after.

use askama::Template;
use axum::Extension;
use axum::extract::{Path, State};
use judge::html::{self, Audience};

use super::refusal::Outcome;
use super::session::Viewer;
use super::site::Shared;
use super::view::{self, download, go_to, page};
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

pub(super) async fn list(State(site): Shared, Extension(viewer): Extension<Viewer>) -> Outcome {
    let entries = site.store.history(viewer.user.id).await?;
    page(&History { viewer, entries })
}

pub(super) async fn show(
    State(site): Shared,
    Extension(viewer): Extension<Viewer>,
    Path(id): Path<String>,
) -> Outcome {
    let found = site.submission(&viewer.user, &id).await?;
    let source = site.store.source(found.entry.id).await?;
    let audience = match viewer.user.teaches() {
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

pub(super) async fn source(
    State(site): Shared,
    Extension(viewer): Extension<Viewer>,
    Path(id): Path<String>,
) -> Outcome {
    let entry = site.submission(&viewer.user, &id).await?.entry;
    let source = site.store.source(entry.id).await?;
    download(&entry.filename, "application/octet-stream", source)
}

pub(super) async fn regrade(
    State(site): Shared,
    Extension(viewer): Extension<Viewer>,
    Path(id): Path<String>,
) -> Outcome {
    let id = site.submission(&viewer.user, &id).await?.entry.id;
    site.store.regrade(Regrade::Submission(id)).await?;
    go_to(&format!("/submissions/{id}"))
}
