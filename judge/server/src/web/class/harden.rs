//! Hardening a problem: asking for a report, showing it, and adopting or undoing its tests.

use std::sync::Arc;

use anyhow::Context;
use askama::Template;
use axum::extract::Path;
use judge::html::{self, Audience};
use judge::site::{Hardening, values};

use super::preview::{Preview, preview_of};
use crate::grader::HardenRequest;
use crate::store::{Listing, ProblemRow, Report, ReportKind, Status, SubmissionRow, Trial};
use crate::web::error::{HttpError, HttpResult};
use crate::web::problem_info::ProblemInfo;
use crate::web::request::PageRequest;
use crate::web::session::Viewer;
use crate::web::site::problem_in;
use crate::web::view::{self, page, redirect, staff_path};

const MAX_SECONDS: f64 = 900.0;
const MAX_SOLUTIONS_LISTED: usize = 20;

#[derive(Template)]
#[template(path = "class/harden.html")]
struct Page<'a> {
    viewer: &'a Viewer,
    problem: &'a ProblemRow,
    info: Arc<ProblemInfo>,
    report: Option<Report>,
    found: Option<Hardening>,
    /// The hardening whose tests the problem has.
    adopted: Option<Report>,
    preview: Option<Preview>,
    is_busy: bool,
    /// What the form starts with.
    request: HardenRequest,
    solutions: Vec<SubmissionRow>,
}

#[derive(Template)]
#[template(path = "class/trial.html")]
struct TrialPage {
    viewer: Viewer,
    problem: ProblemRow,
    submission: SubmissionRow,
    /// This is HTML.
    result: String,
}

pub(in crate::web) async fn show(request: PageRequest, Path(name): Path<String>) -> HttpResult {
    let (site, store, coursework) = (
        &request.site,
        &request.site.store,
        request.coursework().await?,
    );
    let problem = problem_in(&coursework, &name)?;
    let info = site.problem_info(problem).await?;
    let report = store.latest_report(problem.id, ReportKind::Harden).await?;
    let (found, asked) = (
        findings_of(report.as_ref())?,
        next_request(report.as_ref(), &info)?,
    );
    let mut preview = None;
    if let Some(report) = report.as_ref().filter(|it| can_adopt(it, problem)) {
        preview = Some(preview_of(store, &coursework, problem, report).await?);
    }
    let solutions = Listing::StaffSolutions(problem.id);
    page(&Page {
        viewer: &request.viewer,
        problem,
        info,
        is_busy: report.as_ref().is_some_and(|it| it.status != Status::Done)
            || preview.as_ref().is_some_and(|it| it.waiting > 0),
        report,
        found,
        adopted: store.adopted(problem.id).await?,
        preview,
        request: asked,
        solutions: store
            .submissions(solutions, None, MAX_SOLUTIONS_LISTED)
            .await?,
    })
}

fn findings_of(report: Option<&Report>) -> anyhow::Result<Option<Hardening>> {
    let json = report.and_then(|report| report.result.as_deref());
    Ok(json.map(serde_json::from_str).transpose()?)
}

/// The last request with the description that it came to, so that no edit is lost.
fn next_request(last: Option<&Report>, info: &ProblemInfo) -> anyhow::Result<HardenRequest> {
    let Some(report) = last else {
        let description = info.description.clone();
        return Ok(HardenRequest {
            description,
            ..HardenRequest::default()
        });
    };
    let mut request: HardenRequest = serde_json::from_str(&report.request)?;
    let found = findings_of(last)?.and_then(|found| found.description);
    request.description = found.unwrap_or(request.description);
    Ok(request)
}

fn can_adopt(report: &Report, problem: &ProblemRow) -> bool {
    report.new_revision.is_some()
        && report.adopted_at.is_none()
        && report.problem == problem.version
}

/// One submission's result on the new tests.
pub(in crate::web) async fn trial(
    request: PageRequest,
    Path((name, id)): Path<(String, String)>,
) -> HttpResult {
    let (problem, submission) = (
        request.problem(&name).await?,
        request.submission(&id).await?.row,
    );
    let trial = Trial {
        report: latest(&request, &problem).await?.id,
        submission: submission.id,
    };
    let result = request.site.store.trial_result(trial).await?;
    let result =
        result.ok_or_else(|| HttpError::not_found("it has not been tried on the new tests"))?;
    let result = html::result(&result, Audience::Instructor);
    page(&TrialPage {
        viewer: request.viewer,
        problem,
        submission,
        result,
    })
}

pub(in crate::web) async fn start(request: PageRequest, Path(name): Path<String>) -> HttpResult {
    let (site, form, problem) = (&request.site, &request.form, request.problem(&name).await?);
    let info = site.problem_info(&problem).await?;
    if let Some(why) = &info.cannot_harden {
        return Err(HttpError::conflict(why));
    }
    // The button on the problem's page has no fields.
    let asked = match form.texts("description").next() {
        Some(_) => read_request(&request, &problem).await?,
        None => next_request(
            site.store
                .latest_report(problem.id, ReportKind::Harden)
                .await?
                .as_ref(),
            &info,
        )?,
    };
    let asked = serde_json::to_string(&asked).context("cannot write a request")?;
    site.store
        .request_report(problem.id, ReportKind::Harden, &problem.version, &asked)
        .await?;
    back_to(&name)
}

async fn read_request(request: &PageRequest, problem: &ProblemRow) -> HttpResult<HardenRequest> {
    let (site, form) = (&request.site, &request.form);
    let solutions = Listing::StaffSolutions(problem.id);
    let solutions = site
        .store
        .submissions(solutions, None, MAX_SOLUTIONS_LISTED)
        .await?;
    let solution = |text: &str| {
        let mut ids = solutions.iter().map(|row| row.id);
        ids.find(|id| id.to_string() == text)
            .ok_or("choose one of the staff's accepted submissions".to_owned())
    };
    let seconds = |text: &str| {
        let seconds = values::seconds(text).ok().map(|time| time.as_secs_f64());
        let fitting = seconds.filter(|seconds| (1.0..=MAX_SECONDS).contains(seconds));
        fitting.ok_or(format!("expected a number from 1 to {MAX_SECONDS}"))
    };
    Ok(HardenRequest {
        reference: form.parsed("reference", "the reference solution", solution)?,
        naive: form.parsed("naive", "the naive solution", solution)?,
        description: form.text("description").replace("\r\n", "\n"),
        seconds: form.parsed("seconds", "the seconds", seconds)?,
    })
}

/// The form names the report that it showed, so that no other is adopted unseen.
pub(in crate::web) async fn adopt(request: PageRequest, Path(name): Path<String>) -> HttpResult {
    let (store, problem) = (&request.site.store, request.problem(&name).await?);
    let report = latest(&request, &problem).await?;
    let changed = || HttpError::conflict("the problem or its report has changed; look at it again");
    let is_shown =
        request.form.text("report") == report.id.to_string() && can_adopt(&report, &problem);
    let proposal = report.proposal().filter(|_| is_shown).ok_or_else(changed)?;
    if request.form.text("first") == "try" {
        store.try_the_rest(&report).await?;
    } else if store.trials_waiting(&report).await? > 0 || !store.adopt(&report, &proposal).await? {
        return Err(changed());
    }
    back_to(&name)
}

pub(in crate::web) async fn undo(request: PageRequest, Path(name): Path<String>) -> HttpResult {
    let (store, problem) = (&request.site.store, request.problem(&name).await?);
    let adopted = store.adopted(problem.id).await?;
    match adopted.filter(|report| request.form.text("report") == report.id.to_string()) {
        Some(report) if store.undo(&report).await? => back_to(&name),
        _ => Err(HttpError::conflict(
            "the problem does not have those tests now",
        )),
    }
}

async fn latest(request: &PageRequest, problem: &ProblemRow) -> HttpResult<Report> {
    let report = request
        .site
        .store
        .latest_report(problem.id, ReportKind::Harden)
        .await?;
    report.ok_or_else(|| HttpError::not_found("this problem has not been hardened"))
}

fn back_to(name: &str) -> HttpResult {
    redirect(&(staff_path(name) + "/harden"))
}
