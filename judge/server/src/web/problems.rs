//! The list of problems, and a problem's page with its form.

use askama::Template;
use axum::extract::{Path, State};
use axum::http::HeaderMap;

use super::error::{HttpError, HttpResult};
use super::form::FormData;
use super::problem_info::{ProblemInfo, Statement};
use super::request::PageRequest;
use super::session::{self, Viewer};
use super::site::SiteState;
use super::view::{self, BINARY, download, page, redirect};
use crate::clock::Moment;
use crate::score::ProblemScore;
use crate::store::{Access, Assignment, SubmissionRow};
use crate::submission_rules::{MAX_SOURCE_KIB, SubmitWindow};

#[derive(Template)]
#[template(path = "welcome.html")]
struct Welcome;

#[derive(Template)]
#[template(path = "problems.html")]
struct List<'a> {
    viewer: Viewer,
    rows: Vec<(&'a Assignment, SubmitWindow, ProblemScore<'a>)>,
}

#[derive(Template)]
#[template(path = "problem.html")]
struct Page<'a> {
    viewer: &'a Viewer,
    problem: &'a Assignment,
    info: &'a ProblemInfo,
    window: SubmitWindow,
    score: ProblemScore<'a>,
    submissions: &'a [SubmissionRow],
    rate_limit: u32,
    form_state: FormState<'a>,
}

/// The form's contents, shown again after an error so that the student keeps what they pasted.
#[derive(Default)]
struct FormState<'a> {
    source: &'a str,
    extension: &'a str,
    error: Option<&'a str>,
}

pub(super) async fn list(State(site): SiteState, headers: HeaderMap) -> HttpResult {
    let Some(viewer) = session::viewer(&site, &headers).await? else {
        return page(&Welcome);
    };
    let problems = site.store.assignments(&viewer.user).await?;
    let history = site.store.submissions_by(viewer.user.id).await?;
    let rows = problems.iter().map(|problem| {
        let score = ProblemScore::in_problem(&history, problem.id);
        (problem, SubmitWindow::of(problem, Moment::now()), score)
    });
    let rows = rows.collect();
    page(&List { viewer, rows })
}

pub(super) async fn show(request: PageRequest, Path(name): Path<String>) -> HttpResult {
    let problem = request.problem(&name).await?;
    render(&request, &problem, FormState::default()).await
}

pub(super) async fn submit(request: PageRequest, Path(name): Path<String>) -> HttpResult {
    let problem = request.problem(&name).await?;
    let (site, user, form) = (&request.site, &request.viewer.user, &request.form);
    let submitted = async {
        let (filename, source) = submitted_file(form).map_err(HttpError::bad_request)?;
        site.submit(user, &problem, &filename, source).await
    };
    let error = match submitted.await {
        Ok(id) => return redirect(&format!("/submissions/{id}")),
        Err(error) => error,
    };
    let form_state = FormState {
        source: form.text("source"),
        extension: form.text("language"),
        error: Some(&error.message),
    };
    Ok(error.with_body(render(&request, &problem, form_state).await?))
}

pub(super) async fn statement(request: PageRequest, Path(name): Path<String>) -> HttpResult {
    let problem = request.problem(&name).await?;
    let why = "this problem has no statement to download";
    match &request.site.problem_info(&problem).await?.statement {
        Statement::File { name, content } => download(name, BINARY, content.clone()),
        _ => Err(HttpError::not_found(why)),
    }
}

/// The filename and the source.
fn submitted_file(form: &FormData) -> Result<(String, &[u8]), &'static str> {
    let (pasted, extension) = (form.text("source"), form.text("language"));
    let is_known = judge::languages().any(|(_, known)| known == extension);
    match (form.file("file"), pasted.trim().is_empty()) {
        (Some((name, content)), true) => Ok((name.to_owned(), content)),
        (Some(_), false) => Err("choose a file or paste a source, but not both"),
        (None, true) => Err("choose a file or paste a source"),
        (None, false) if is_known => Ok((format!("main.{extension}"), pasted.as_bytes())),
        (None, false) => Err("choose the language of what you pasted"),
    }
}

async fn render(
    request: &PageRequest,
    problem: &Assignment,
    mut form_state: FormState<'_>,
) -> HttpResult {
    let PageRequest { site, viewer, .. } = request;
    let history = site.store.submissions_by(viewer.user.id).await?;
    let own = history.iter().filter(|row| row.problem_id == problem.id);
    let submissions: Vec<SubmissionRow> = own.cloned().collect();
    if let ("", Some(last)) = (form_state.extension, history.first()) {
        form_state.extension = last.filename.rsplit('.').next().unwrap_or_default();
    }
    let info = site.problem_info(problem).await?;
    page(&Page {
        viewer,
        problem,
        info: &info,
        window: SubmitWindow::of(problem, Moment::now()),
        score: ProblemScore::of(&submissions),
        submissions: &submissions,
        rate_limit: site.rate_limit,
        form_state,
    })
}
