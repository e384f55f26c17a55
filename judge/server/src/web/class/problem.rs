//! The instructors' page for one problem: its access and deadline, its submissions, and regrading.

use askama::Template;
use axum::extract::{Path, Query};
use serde::Deserialize;

use crate::clock::{self, Moment};
use crate::store::{Access, Assignment, Regrade, Status, SubmissionRow};
use crate::submission_rules::SubmitWindow;
use crate::web::error::HttpResult;
use crate::web::request::PageRequest;
use crate::web::session::Viewer;
use crate::web::view::{self, page, path_segment, redirect};

const PAGE_LENGTH: usize = 100;

#[derive(Template)]
#[template(path = "class/problem.html")]
struct Page<'a> {
    viewer: Viewer,
    window: SubmitWindow,
    problem: Assignment,
    total: usize,
    waiting: usize,
    judge_errors: usize,
    submissions: &'a [SubmissionRow],
    /// Where the next page starts.
    older: Option<i64>,
}

#[derive(Deserialize)]
pub(in crate::web) struct Pagination {
    /// The id of the latest submission to list.
    from: Option<i64>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum RegradeScope {
    All,
    JudgeErrors,
}

pub(in crate::web) async fn show(
    request: PageRequest,
    Path(name): Path<String>,
    Query(query): Query<Pagination>,
) -> HttpResult {
    let problem = request.problem(&name).await?;
    let all = request.site.store.submissions_to(problem.id).await?;
    let rest = &all[all.partition_point(|row| row.id > query.from.unwrap_or(i64::MAX))..];
    let waiting = all.iter().filter(|it| it.status != Status::Done);
    page(&Page {
        viewer: request.viewer,
        window: SubmitWindow::of(&problem, Moment::now()),
        problem,
        total: all.len(),
        waiting: waiting.count(),
        judge_errors: all.iter().filter(|row| row.is_judge_error()).count(),
        submissions: &rest[..rest.len().min(PAGE_LENGTH)],
        older: rest.get(PAGE_LENGTH).map(|row| row.id),
    })
}

pub(in crate::web) async fn schedule(request: PageRequest, Path(name): Path<String>) -> HttpResult {
    let problem = request.problem(&name).await?;
    let PageRequest { site, form, .. } = request;
    let (access, deadline) = (form.choice("access")?, form.deadline("deadline")?);
    site.store.set_access(problem.id, access, deadline).await?;
    back_to(&problem)
}

pub(in crate::web) async fn regrade(request: PageRequest, Path(name): Path<String>) -> HttpResult {
    let problem = request.problem(&name).await?;
    let scope = match request.form.choice("which")? {
        RegradeScope::All => Regrade::Problem(problem.id),
        RegradeScope::JudgeErrors => Regrade::JudgeErrors(problem.id),
    };
    request.site.store.regrade(scope).await?;
    back_to(&problem)
}

fn back_to(problem: &Assignment) -> HttpResult {
    redirect(&format!("/class/problems/{}", path_segment(&problem.name)))
}
