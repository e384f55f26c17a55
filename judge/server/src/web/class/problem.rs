//! The staff's page for one problem: its access, what `verify` found, and its submissions.

use std::sync::Arc;

use anyhow::Context;
use askama::Template;
use axum::extract::{Path, Query};
use judge::site::Verification;
use serde::Deserialize;

use crate::clock::{self, Moment};
use crate::store::{
    Access, Listing, ProblemCounts, ProblemRow, Regrade, Report, ReportKind, Status,
};
use crate::web::error::HttpResult;
use crate::web::paging::{PageQuery, SubmissionPage};
use crate::web::problem_changes as changes;
use crate::web::problem_info::ProblemInfo;
use crate::web::request::PageRequest;
use crate::web::session::Viewer;
use crate::web::view::{self, page, redirect, staff_path};
use crate::window::SubmitWindow;

#[derive(Template)]
#[template(path = "class/problem.html")]
struct Page {
    viewer: Viewer,
    problem: ProblemRow,
    info: Arc<ProblemInfo>,
    warnings: Vec<String>,
    window: SubmitWindow,
    counts: ProblemCounts,
    /// An upload that is being built, or could not be.
    replacement: Option<Report>,
    verification: Option<Report>,
    found: Option<Verification>,
    /// Whether the page should follow either of the reports.
    is_busy: bool,
    /// Whether the list has only the submissions that a person should look at.
    lists_review: bool,
    has_review: bool,
    submissions: SubmissionPage,
}

#[derive(Deserialize)]
pub(in crate::web) struct Filter {
    review: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum RegradeScope {
    All,
    JudgeErrors,
    Outdated,
}

pub(in crate::web) async fn show(
    request: PageRequest,
    Path(name): Path<String>,
    Query(query): Query<PageQuery>,
    Query(filter): Query<Filter>,
) -> HttpResult {
    let problem = request.problem(&name).await?;
    let (site, store, id) = (&request.site, &request.site.store, problem.id);
    let replacement = store.latest_report(id, ReportKind::Replace).await?;
    let replacement = replacement.filter(|report| report.result.is_none());
    let verification = store.latest_report(id, ReportKind::Verify).await?;
    let verification = verification.filter(|report| report.problem == problem.version);
    let found = verification
        .as_ref()
        .and_then(|report| report.result.as_deref());
    let listing = filter
        .review
        .as_ref()
        .map_or(Listing::To(id), |_| Listing::ToReview(id));
    page(&Page {
        info: site.problem_info(&problem).await?,
        warnings: changes::warnings(site, &problem).await?,
        window: SubmitWindow::of(&problem, Moment::now()),
        counts: store.counts(id, &problem.version).await?,
        found: found
            .map(serde_json::from_str)
            .transpose()
            .context("cannot read a report")?,
        is_busy: replacement
            .iter()
            .chain(&verification)
            .any(|it| it.status != Status::Done),
        lists_review: filter.review.is_some(),
        has_review: !store
            .submissions(Listing::ToReview(id), None, 1)
            .await?
            .is_empty(),
        submissions: query.submissions(store, listing).await?,
        viewer: request.viewer,
        problem,
        replacement,
        verification,
    })
}

pub(in crate::web) async fn schedule(request: PageRequest, Path(name): Path<String>) -> HttpResult {
    let (problem, form) = (request.problem(&name).await?, &request.form);
    let edit = changes::access(
        &problem,
        form.choice("access")?,
        form.deadline("deadline", "the deadline")?,
    )?;
    changes::apply(&request.site, &problem, vec![edit]).await?;
    redirect(&staff_path(&name))
}

pub(in crate::web) async fn verify(request: PageRequest, Path(name): Path<String>) -> HttpResult {
    let problem = request.problem(&name).await?;
    changes::verify(&request.site, problem.id, &problem.version).await?;
    redirect(&staff_path(&name))
}

pub(in crate::web) async fn regrade(request: PageRequest, Path(name): Path<String>) -> HttpResult {
    let problem = request.problem(&name).await?;
    let scope = match request.form.choice("which")? {
        RegradeScope::All => Regrade::Problem(problem.id),
        RegradeScope::JudgeErrors => Regrade::JudgeErrors(problem.id),
        RegradeScope::Outdated => Regrade::Outdated(problem.id, &problem.version),
    };
    request.site.store.regrade(scope).await?;
    redirect(&staff_path(&name))
}
