//! A problem's page with its form, and the files of its statement.

use std::slice;

use anyhow::Context;
use askama::Template;
use axum::extract::{Path, Query};
use axum::http::header::{CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::response::IntoResponse;

use super::error::{HttpError, HttpResult};
use super::form::FormData;
use super::home::Card;
use super::paging::{PageQuery, SubmissionPage};
use super::problem_info::ProblemInfo;
use super::request::PageRequest;
use super::session::Viewer;
use super::site::problem_in;
use super::statement::{file_name, media_type};
use super::view::{self, BINARY, download, page, redirect};
use crate::clock::Moment;
use crate::standing::Standing;
use crate::store::{Content, IncomingFile, Listing, ProblemRow};
use crate::submission_rules::{MAX_SOURCE_KIB, MAX_SUBMISSION_MIB};
use crate::window::SubmitWindow;

/// A picture that is opened by itself runs no script, and has an origin of its own.
const PICTURE_POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox";

#[derive(Template)]
#[template(path = "problem.html")]
struct Page<'a> {
    viewer: &'a Viewer,
    problem: &'a ProblemRow,
    info: &'a ProblemInfo,
    window: SubmitWindow,
    standing: &'a Standing,
    card: Option<Card<'a>>,
    /// What a submission made now would lose.
    lateness: String,
    submissions: SubmissionPage,
    rate_limit: u32,
    form_state: FormState<'a>,
}

/// The form's contents, shown again after an error so that the student keeps what they pasted.
#[derive(Default)]
struct FormState<'a> {
    source: &'a str,
    extension: String,
    error: Option<&'a str>,
}

pub(super) async fn show(
    request: PageRequest,
    Path(name): Path<String>,
    Query(query): Query<PageQuery>,
) -> HttpResult {
    render(&request, &name, &query, FormState::default()).await
}

pub(super) async fn submit(request: PageRequest, Path(name): Path<String>) -> HttpResult {
    let problem = request.problem(&name).await?;
    let (site, user, form) = (&request.site, &request.viewer.user, &request.form);
    let submitted = async {
        let files = submitted_files(form).map_err(HttpError::bad_request)?;
        site.submit(user, &problem, files).await
    };
    let error = match submitted.await {
        Ok(id) => return redirect(&format!("/submissions/{id}")),
        Err(error) => error,
    };
    let form_state = FormState {
        source: form.text("source"),
        extension: form.text("language").to_owned(),
        error: Some(&error.message),
    };
    Ok(error.with_body(render(&request, &name, &PageQuery::default(), form_state).await?))
}

pub(super) async fn statement(request: PageRequest, Path(name): Path<String>) -> HttpResult {
    let info = request
        .site
        .problem_info(&request.problem(&name).await?)
        .await?;
    let why = "this problem has no statement to download";
    let file = (info.statement.download.as_ref()).ok_or_else(|| HttpError::not_found(why))?;
    download(&file_name(file), BINARY, view::file_body(file).await?)
}

/// A picture or a document that the statement names. The first is 1.
pub(super) async fn file(
    request: PageRequest,
    Path((name, number)): Path<(String, usize)>,
) -> HttpResult {
    let info = request
        .site
        .problem_info(&request.problem(&name).await?)
        .await?;
    let file = info.statement.files.get(number.wrapping_sub(1));
    let file = file.ok_or_else(|| HttpError::not_found("the statement has no such file"))?;
    let (kind, body) = (
        media_type(file).context("no type")?,
        view::file_body(file).await?,
    );
    match kind.starts_with("image/") {
        true => Ok((
            [
                (CONTENT_TYPE, kind),
                (CONTENT_SECURITY_POLICY, PICTURE_POLICY),
            ],
            body,
        )
            .into_response()),
        false => download(&file_name(file), BINARY, body),
    }
}

fn submitted_files(form: &FormData) -> Result<Vec<IncomingFile>, &'static str> {
    let (pasted, extension) = (form.text("source"), form.text("language"));
    let is_known = judge::languages().any(|(_, known)| known == extension);
    let files = Vec::from_iter(form.files("file").cloned());
    match (files.is_empty(), pasted.trim().is_empty()) {
        (false, true) => Ok(files),
        (false, false) => Err("choose a file or paste a source, but not both"),
        (true, true) => Err("choose a file or paste a source"),
        (true, false) if is_known => Ok(vec![IncomingFile {
            name: format!("main.{extension}"),
            content: Content::Text(pasted.into()),
        }]),
        (true, false) => Err("choose the language of what you pasted"),
    }
}

async fn render(
    request: &PageRequest,
    name: &str,
    query: &PageQuery,
    mut form_state: FormState<'_>,
) -> HttpResult {
    let PageRequest { site, viewer, .. } = request;
    let (store, user, now) = (&site.store, &viewer.user, Moment::now());
    let coursework = store.coursework_for(user).await?;
    let problem = problem_in(&coursework, name)?;
    let records = store.records(slice::from_ref(user)).await?;
    let submissions = query
        .submissions(store, Listing::ByAndTo(user.id, problem.id))
        .await?;
    if form_state.extension.is_empty()
        && let Some(last) = store
            .submissions(Listing::By(user.id), None, 1)
            .await?
            .pop()
    {
        form_state.extension = last
            .filename
            .rsplit('.')
            .next()
            .unwrap_or_default()
            .to_owned();
    }
    let (info, assignment) = (
        site.problem_info(problem).await?,
        problem.assignment.as_deref(),
    );
    page(&Page {
        viewer,
        problem,
        info: &info,
        window: SubmitWindow::of(problem, now),
        standing: records.standing(user.id, problem.id),
        card: assignment.map(|it| Card::new(&coursework, it, user, &records)),
        lateness: view::lateness(problem, now),
        submissions,
        rate_limit: site.rate_limit,
        form_state,
    })
}
