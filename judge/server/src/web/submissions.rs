//! A user's history, and one submission as it is graded and after.

use askama::Template;
use axum::extract::Path;
use judge::html::{self, Audience};

use super::error::HttpResult;
use super::request::PageRequest;
use super::session::Viewer;
use super::view::{self, BINARY, download, page, redirect};
use crate::store::{FinishedTest, Regrade, Status, SubmissionRow};

#[derive(Template)]
#[template(path = "history.html")]
struct History {
    viewer: Viewer,
    submissions: Vec<SubmissionRow>,
}

#[derive(Template)]
#[template(path = "submission.html")]
struct Page {
    viewer: Viewer,
    submission: SubmissionRow,
    progress: Vec<FinishedTest>,
    /// The result and the listing are HTML.
    result: Option<String>,
    listing: String,
}

pub(super) async fn list(PageRequest { site, viewer, .. }: PageRequest) -> HttpResult {
    let submissions = site.store.submissions_by(viewer.user.id).await?;
    page(&History {
        viewer,
        submissions,
    })
}

pub(super) async fn show(request: PageRequest, Path(id): Path<String>) -> HttpResult {
    let found = request.submission(&id).await?;
    let PageRequest { site, viewer, .. } = request;
    let source = site.store.source(found.row.id).await?;
    let audience = match viewer.user.is_instructor() {
        true => Audience::Instructor,
        false => Audience::Student,
    };
    page(&Page {
        viewer,
        result: found.result.map(|result| html::result(&result, audience)),
        listing: html::listing(&found.row.filename, &source),
        submission: found.row,
        progress: found.progress,
    })
}

pub(super) async fn source(request: PageRequest, Path(id): Path<String>) -> HttpResult {
    let submission = request.submission(&id).await?.row;
    let source = request.site.store.source(submission.id).await?;
    download(&submission.filename, BINARY, source)
}

pub(super) async fn regrade(request: PageRequest, Path(id): Path<String>) -> HttpResult {
    let id = request.submission(&id).await?.row.id;
    request.site.store.regrade(Regrade::Submission(id)).await?;
    redirect(&format!("/submissions/{id}"))
}
