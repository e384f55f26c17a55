//! A user's history, and one submission as it is graded and after.

use std::fs::File;

use anyhow::Context;
use askama::Template;
use axum::extract::{Path, Query};
use judge::html::{self, Audience};
use serde::Deserialize;

use super::error::{HttpError, HttpResult};
use super::paging::{PageQuery, SubmissionPage};
use super::request::PageRequest;
use super::session::Viewer;
use super::view::{self, BINARY, download, page, redirect};
use crate::store::{FinishedTest, Listing, ProblemRow, Regrade, Status, StoredFile, SubmissionRow};
use crate::submission_rules::has_archive_name;
use crate::work;

/// The most source that one page shows.
const MAX_LISTED_BYTES: usize = 1 << 20;

#[derive(Template)]
#[template(path = "history.html")]
struct History {
    viewer: Viewer,
    submissions: SubmissionPage,
}

#[derive(Template)]
#[template(path = "submission.html")]
struct Page {
    viewer: Viewer,
    submission: SubmissionRow,
    lateness: String,
    progress: Vec<FinishedTest>,
    /// The result and the listings are HTML.
    result: Option<String>,
    files: Vec<(StoredFile, Option<String>)>,
    has_archive: bool,
}

#[derive(Template)]
#[template(path = "code.html")]
struct Code {
    viewer: Viewer,
    id: i64,
    /// These are HTML.
    listings: Vec<String>,
    left_out: usize,
}

#[derive(Deserialize)]
pub(super) struct WhichFile {
    #[serde(default)]
    file: i64,
}

pub(super) async fn list(request: PageRequest, Query(query): Query<PageQuery>) -> HttpResult {
    let PageRequest { site, viewer, .. } = request;
    let submissions = query
        .submissions(&site.store, Listing::By(viewer.user.id))
        .await?;
    page(&History {
        viewer,
        submissions,
    })
}

pub(super) async fn show(request: PageRequest, Path(id): Path<String>) -> HttpResult {
    let found = request.submission(&id).await?;
    let PageRequest { site, viewer, .. } = request;
    let (store, user, row) = (&site.store, &viewer.user, &found.row);
    let problems = store.coursework(row.user_id).await?.problems;
    let is_its = |it: &&ProblemRow| it.id == row.problem_id && (user.is_staff() || !it.is_hidden());
    let problem = problems.iter().find(is_its);
    let result = site.result_for(user, &found, problem).await?;

    let stored = store.files_of(row.id).await?;
    let has_archive = stored.iter().any(|file| has_archive_name(&file.name));
    let (is_lone_source, mut room, mut files) = (
        stored.len() == 1 && !has_archive,
        MAX_LISTED_BYTES,
        Vec::new(),
    );
    for file in stored {
        let mut listing = None;
        if (is_lone_source || judge::site::is_code(file.name.as_ref()))
            && let Some(left) = room.checked_sub(file.bytes as usize)
        {
            let mut source = Vec::new();
            store.copy_file(row.id, &file, &mut source).await?;
            (listing, room) = (Some(html::listing(&file.name, &source)), left);
        }
        files.push((file, listing));
    }
    let audience = if user.is_staff() {
        Audience::Instructor
    } else {
        Audience::Student
    };
    page(&Page {
        lateness: problem.map_or(String::new(), |it| view::lateness(it, row.submitted_at)),
        result: result.map(|result| html::result(&result, audience)),
        viewer,
        files,
        has_archive,
        submission: found.row,
        progress: found.progress,
    })
}

pub(super) async fn source(
    request: PageRequest,
    Path(id): Path<String>,
    Query(which): Query<WhichFile>,
) -> HttpResult {
    let (store, id) = (&request.site.store, request.submission(&id).await?.row.id);
    let file = store
        .files_of(id)
        .await?
        .into_iter()
        .find(|file| file.number == which.file);
    let file = file.ok_or_else(|| HttpError::not_found("the submission has no such file"))?;
    let scratch = request.site.folder.scratch()?;
    let copy = scratch.path().join("file");
    store
        .copy_file(
            id,
            &file,
            File::create(&copy).context("cannot copy a file")?,
        )
        .await?;
    download(&file.name, BINARY, view::file_body(&copy).await?)
}

/// The code in a submission, with its archives opened.
pub(super) async fn code(request: PageRequest, Path(id): Path<String>) -> HttpResult {
    let id = request.submission(&id).await?.row.id;
    let PageRequest { site, viewer, .. } = request;
    let scratch = site.folder.scratch()?;
    let path = work::write(&site.store, id, &scratch.path().join("work")).await?;
    // The result says why an archive cannot be opened.
    let files = site
        .reading(move |reader| Ok(reader.code_in(&path).unwrap_or_default()))
        .await?;
    let mut bytes = 0;
    let listed = files.iter().take_while(|(_, content)| {
        bytes += content.len();
        bytes <= MAX_LISTED_BYTES
    });
    let listings = Vec::from_iter(listed.map(|(name, content)| html::listing(name, content)));
    let left_out = files.len() - listings.len();
    page(&Code {
        viewer,
        id,
        listings,
        left_out,
    })
}

pub(super) async fn regrade(request: PageRequest, Path(id): Path<String>) -> HttpResult {
    let id = request.submission(&id).await?.row.id;
    request.site.store.regrade(Regrade::Submission(id)).await?;
    redirect(&format!("/submissions/{id}"))
}
