//! Hardening a problem: the report, the grades that its tests would change, adopting and undoing.

use std::slice;
use std::sync::Arc;

use anyhow::Context;
use askama::Template;
use axum::extract::Path;
use judge::html::{self, Audience};
use judge::site::{Hardening, values};

use crate::grader::HardenRequest;
use crate::grades::grades;
use crate::standing::Standing;
use crate::store::{
    Change, Coursework, Listing, ProblemRow, Records, Report, ReportKind, Status, SubmissionRow,
    Trial, User,
};
use crate::web::error::{HttpError, HttpResult};
use crate::web::problem_info::ProblemInfo;
use crate::web::request::PageRequest;
use crate::web::session::Viewer;
use crate::web::site::{Site, problem_in};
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

/// What adopting the tests would do.
#[derive(Default)]
struct Preview {
    /// How many submissions are still being tried on the new tests.
    waiting: i64,
    /// How many have come since.
    untried: i64,
    rows: Vec<GradeChange>,
}

struct GradeChange {
    student: User,
    before: String,
    after: String,
    /// The submission that explains it.
    submission: Option<i64>,
    reason: String,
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
        preview = Some(preview_of(site, &coursework, problem, report).await?);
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

async fn preview_of(
    site: &Site,
    coursework: &Coursework,
    problem: &ProblemRow,
    report: &Report,
) -> HttpResult<Preview> {
    let store = &site.store;
    let mut preview = Preview {
        waiting: store.trials_waiting(report).await?,
        untried: store.untried(report).await?,
        rows: Vec::new(),
    };
    if preview.waiting > 0 {
        return Ok(preview);
    }
    let mut changes = store.changes(report).await?;
    changes.sort_by_key(|change| change.user);
    let change_of = |user: &User| changes.binary_search_by_key(&user.id, |it| it.user).ok();
    let mut students = store.students().await?;
    students.retain(|user| change_of(user).is_some());
    let mut records = store.records(&students).await?;
    for student in &students {
        let change = change_of(student).map(|index| &changes[index]);
        preview.rows.extend(
            change.and_then(|it| grade_change(coursework, problem, student, it, &mut records)),
        );
    }
    Ok(preview)
}

/// `None` if their grade stays the same.
fn grade_change(
    coursework: &Coursework,
    problem: &ProblemRow,
    student: &User,
    change: &Change,
    records: &mut Records,
) -> Option<GradeChange> {
    // The grade as text, as a number that can be compared, and the submission that it comes from.
    let mut grade_with = |standing: &Standing| {
        let Some(assignment) = &problem.assignment else {
            let counted = standing.for_gradebook();
            let sound = counted.filter(|one| !one.is_judge_error());
            let text = sound.map(|one| format!("{} / {}", one.score, one.max_score));
            return (
                text,
                sound.map(|one| one.share()),
                counted.map(|one| one.id),
            );
        };
        records
            .standings
            .insert((student.id, problem.id), standing.clone());
        let index = coursework
            .problems_of(assignment)
            .iter()
            .position(|it| it.id == problem.id);
        let grades = grades(coursework, assignment, slice::from_ref(student), records);
        let grade = grades.part(0, index.unwrap_or_default());
        let text = grade
            .points
            .map(|points| format!("{points} / {}", problem.points.unwrap_or_default()));
        (text, grade.points, grade.attempt)
    };
    let ((before, old, counted), (after, new, _)) =
        (grade_with(&change.before), grade_with(&change.after));
    let reason = counted
        .and_then(|id| change.reasons.get(&id))
        .filter(|it| !it.is_empty());
    let otherwise = match (new, new > old) {
        (None, _) => "the judge failed on one of their submissions, which adopting regrades",
        (_, true) => "it passes the new tests, which are now a share of the points",
        (_, false) => "it fails no new test, but scores less on the old ones than before",
    };
    (old != new).then(|| GradeChange {
        student: student.clone(),
        before: before.unwrap_or("none".to_owned()),
        after: after.unwrap_or("none".to_owned()),
        submission: counted,
        reason: reason.map_or(otherwise, |it| it).to_owned(),
    })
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
