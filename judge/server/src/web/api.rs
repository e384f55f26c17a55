//! The JSON API.

use axum::body::Bytes;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::http::header::LOCATION;
use axum::response::IntoResponse;
use axum::{Extension, Json};
use judge::Graded;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::error::{HttpError, HttpResult};
use super::site::SiteState;
use crate::store::{Status, User};

#[derive(Deserialize)]
struct NewSubmission {
    problem: String,
    filename: String,
    source: String,
}

#[derive(Serialize)]
struct SubmissionStatus {
    id: i64,
    problem: String,
    status: &'static str,
    result: Option<Graded>,
}

/// Takes JSON under any content type, since `curl -d` sends it as a form.
pub(super) async fn submit(
    State(site): SiteState,
    Extension(user): Extension<User>,
    body: Bytes,
) -> HttpResult {
    let new: NewSubmission = serde_json::from_slice(&body).map_err(|error| {
        HttpError::bad_request(format!(
            "expected a JSON object with the strings problem, filename and source: {error}"
        ))
    })?;
    let problem = site.assignment(&user, &new.problem).await?;
    let id = site
        .submit(&user, &problem, &new.filename, new.source.as_bytes())
        .await?;
    let location = [(LOCATION, format!("/api/submissions/{id}"))];
    Ok((StatusCode::CREATED, location, Json(json!({ "id": id }))).into_response())
}

pub(super) async fn show(
    State(site): SiteState,
    Extension(user): Extension<User>,
    Path(id): Path<String>,
) -> HttpResult {
    let found = site.submission(&user, &id).await?;
    let result = found.result.filter(|_| found.row.status == Status::Done);
    let status = SubmissionStatus {
        id: found.row.id,
        problem: found.row.problem,
        status: found.row.status.as_str(),
        result: match user.is_instructor() {
            true => result,
            false => result.map(|result| result.without_secrets()),
        },
    };
    Ok(Json(status).into_response())
}

pub(super) async fn health(State(site): SiteState) -> HttpResult {
    let (queued, running) = site.store.queue_counts().await?;
    Ok(Json(json!({ "status": "ok", "queued": queued, "running": running })).into_response())
}
