//! Submitting, and asking for the result.

use axum::extract::{Path, Request, State};
use axum::http::StatusCode;
use axum::http::header::LOCATION;
use axum::response::IntoResponse;
use axum::{Extension, Json};
use judge::Graded;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::store::{Content, IncomingFile, Status, User};
use crate::web::body::{self, Limit};
use crate::web::error::{HttpError, HttpResult};
use crate::web::form::{self, FormData};
use crate::web::site::SiteState;

#[derive(Deserialize)]
struct NewSubmission {
    problem: String,
    filename: Option<String>,
    source: Option<String>,
    files: Option<Vec<NewFile>>,
}

#[derive(Deserialize)]
struct NewFile {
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

pub(in crate::web) async fn submit(
    State(site): SiteState,
    Extension(user): Extension<User>,
    request: Request,
) -> HttpResult {
    // The form holds its files on disk until it is dropped.
    let form;
    let (problem, files) = if form::boundary(request.headers()).is_some() {
        form = FormData::read(request, Limit::Submission, &site.folder).await?;
        form.file("the files to submit, in the field `file`")?;
        (
            form.text("problem").to_owned(),
            form.files("file").cloned().collect(),
        )
    } else {
        // Any other content type is taken for JSON, since `curl -d` calls it a form.
        read_json(&body::text(request).await?).map_err(|why| {
            HttpError::bad_request(format!(
                "expected a JSON object with problem, and either filename and source or a list of those in files: {why}"
            ))
        })?
    };
    let id = site
        .submit(&user, &site.problem(&user, &problem).await?, files)
        .await?;
    let location = [(LOCATION, format!("/api/submissions/{id}"))];
    Ok((StatusCode::CREATED, location, Json(json!({ "id": id }))).into_response())
}

fn read_json(body: &[u8]) -> Result<(String, Vec<IncomingFile>), String> {
    let new: NewSubmission = serde_json::from_slice(body).map_err(|error| error.to_string())?;
    let files = match (new.filename, new.source, new.files) {
        (Some(filename), Some(source), None) => vec![NewFile { filename, source }],
        (None, None, Some(files)) => files,
        (.., Some(_)) => return Err("it has both".to_owned()),
        (None, ..) => return Err("missing field `filename`".to_owned()),
        _ => return Err("missing field `source`".to_owned()),
    };
    let file = |file: NewFile| IncomingFile {
        name: file.filename,
        content: Content::Text(file.source.into()),
    };
    Ok((new.problem, files.into_iter().map(file).collect()))
}

pub(in crate::web) async fn show(
    State(site): SiteState,
    Extension(user): Extension<User>,
    Path(id): Path<String>,
) -> HttpResult {
    let found = site.submission(&user, &id).await?;
    let mut result = None;
    if found.row.status == Status::Done {
        let problems = site.store.coursework_for(&user).await?.problems;
        let problem = problems.iter().find(|it| it.id == found.row.problem_id);
        result = site.result_for(&user, &found, problem).await?;
    }
    let status = SubmissionStatus {
        id: found.row.id,
        problem: found.row.problem,
        status: found.row.status.as_str(),
        result,
    };
    Ok(Json(status).into_response())
}
