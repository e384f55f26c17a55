//! Listing, uploading, changing and removing problems.

use std::collections::BTreeMap;

use anyhow::Context;
use axum::extract::{Path, Request, State};
use axum::http::StatusCode;
use axum::response::IntoResponse;
use axum::{Extension, Json};
use jiff::tz::TimeZone;
use judge::site::Verification;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::clock::Moment;
use crate::problem_settings::Settings;
use crate::store::{Access, ProblemRow, Regrade, Report, ReportKind, User};
use crate::web::body::{self, Limit};
use crate::web::error::{HttpError, HttpResult};
use crate::web::problem_changes::{self as changes, Uploaded};
use crate::web::problem_info::TestInfo;
use crate::web::site::{Site, SiteState};
use crate::window::SubmitWindow;

/// What is left out stays as it is.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Patch {
    access: Option<Access>,
    deadline: Option<String>,
    title: Option<String>,
    statement: Option<String>,
    samples: Option<Vec<String>>,
    settings: Option<BTreeMap<String, Value>>,
}

pub(in crate::web) async fn list(
    State(site): SiteState,
    Extension(user): Extension<User>,
) -> HttpResult {
    let problems = site.store.coursework_for(&user).await?.problems;
    Ok(Json(json!({ "problems": Vec::from_iter(problems.iter().map(summary)) })).into_response())
}

pub(in crate::web) async fn show(
    State(site): SiteState,
    Extension(user): Extension<User>,
    Path(name): Path<String>,
) -> HttpResult {
    describe(&site, &user, &name, StatusCode::OK).await
}

pub(in crate::web) async fn upload(
    State(site): SiteState,
    Extension(user): Extension<User>,
    Path(name): Path<String>,
    request: Request,
) -> HttpResult {
    changes::check_name(&name)?;
    let scratch = site.folder.scratch()?;
    let archive = scratch.path().join("upload");
    body::save(body::pieces(request, Limit::Problem)?, &archive).await?;
    let status = match changes::upload(&site, &name, &archive).await? {
        Uploaded::Added => StatusCode::CREATED,
        Uploaded::Replaced => StatusCode::OK,
        Uploaded::Pending => StatusCode::ACCEPTED,
    };
    describe(&site, &user, &name, status).await
}

pub(in crate::web) async fn change(
    State(site): SiteState,
    Extension(user): Extension<User>,
    Path(name): Path<String>,
    request: Request,
) -> HttpResult {
    let patch: Patch = serde_json::from_slice(&body::text(request).await?).map_err(|error| {
        HttpError::bad_request(format!("expected a JSON object of changes: {error}"))
    })?;
    let (problem, mut edits) = (site.problem(&user, &name).await?, Vec::new());
    if patch.access.is_some() || patch.deadline.is_some() {
        let deadline = match patch.deadline.as_deref() {
            None => problem.deadline,
            Some("") => None,
            Some(text) => {
                Some(Moment::deadline(text, &TimeZone::system()).map_err(HttpError::bad_request)?)
            }
        };
        edits.push(changes::access(
            &problem,
            patch.access.unwrap_or(problem.access),
            deadline,
        )?);
    }
    edits.extend(patch.title.as_deref().map(changes::title).transpose()?);
    edits.extend(
        patch
            .statement
            .as_deref()
            .map(changes::statement)
            .transpose()?,
    );
    if let Some(names) = &patch.samples {
        let names = Vec::from_iter(names.iter().map(String::as_str));
        edits.push(changes::samples(&site, &problem, &names).await?);
    }
    if let Some(values) = patch.settings {
        let mut settings = Settings::from_json(&problem.version.settings)?;
        for (key, value) in values {
            let text = match value {
                Value::Null => String::new(),
                Value::String(text) => text,
                other => other.to_string(),
            };
            settings.set(&key, &text).map_err(HttpError::bad_request)?;
        }
        edits.push(changes::settings(&site, &problem, &settings).await?);
    }
    changes::apply(&site, &problem, edits).await?;
    describe(&site, &user, &name, StatusCode::OK).await
}

pub(in crate::web) async fn remove(
    State(site): SiteState,
    Extension(user): Extension<User>,
    Path(name): Path<String>,
) -> HttpResult {
    changes::remove(&site, &site.problem(&user, &name).await?).await?;
    Ok(StatusCode::NO_CONTENT.into_response())
}

pub(in crate::web) async fn regrade(
    State(site): SiteState,
    Extension(user): Extension<User>,
    Path(name): Path<String>,
) -> HttpResult {
    let problem = site.problem(&user, &name).await?;
    let queued = site.store.regrade(Regrade::Problem(problem.id)).await?;
    Ok((StatusCode::ACCEPTED, Json(json!({ "queued": queued }))).into_response())
}

fn summary(problem: &ProblemRow) -> Value {
    json!({
        "name": problem.name(),
        "title": problem.title,
        "assignment": problem.assignment.as_ref().map(|assignment| &assignment.name),
        "hidden": problem.is_hidden(),
        "open": SubmitWindow::of(problem, Moment::now()).is_open(),
    })
}

async fn describe(site: &Site, user: &User, name: &str, status: StatusCode) -> HttpResult {
    let (store, problem) = (&site.store, site.problem(user, name).await?);
    let info = site.problem_info(&problem).await?;
    let test = |test: &TestInfo| json!({ "name": test.name, "sample": test.is_public || info.marked.contains(&test.name) });
    let progress = |report: &Report| json!({ "status": report.status, "error": report.error });
    let mut whole = summary(&problem);
    whole["tests"] = info.tests.iter().map(test).collect();
    whole["settings"] = json!(Settings::from_json(&problem.version.settings)?);
    whole["warnings"] = json!(changes::warnings(site, &problem).await?);
    whole["needs_regrade"] =
        (store.counts(problem.id, &problem.version).await?.outdated > 0).into();
    let replacement = store.latest_report(problem.id, ReportKind::Replace).await?;
    whole["replacement"] = replacement.as_ref().map(progress).into();
    let verification = store.latest_report(problem.id, ReportKind::Verify).await?;
    let verification = verification.filter(|report| report.problem == problem.version);
    whole["verification"] = verification.as_ref().map(progress).into();
    if let Some(json) = verification.and_then(|report| report.result) {
        let found: Verification = serde_json::from_str(&json).context("cannot read a report")?;
        whole["verification"]["verified"] = found.is_verified.into();
        whole["verification"]["text"] = found.text.into();
    }
    Ok((status, Json(whole)).into_response())
}
