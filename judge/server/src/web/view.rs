//! Building responses, and the functions that templates call.

use std::borrow::Borrow;
use std::fmt::Display;
use std::path::Path;

use anyhow::Context;
use askama::Template;
use axum::body::Body;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::{Html, IntoResponse, Redirect};
use futures_util::stream;
use judge::site::{Grade, Override};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use tokio::io::AsyncReadExt;

use super::error::HttpResult;
use crate::clock::Moment;
use crate::output::sentence;
use crate::store::{Assignment, Attempts, ProblemRow, Status, SubmissionRow};
use crate::window::SubmitWindow;

pub(super) const BINARY: &str = "application/octet-stream";
pub(super) const CSV: &str = "text/csv; charset=utf-8";
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_');

pub(super) fn page(template: &impl Template) -> HttpResult {
    let html = template.render().context("cannot render a page")?;
    Ok(Html(html).into_response())
}

pub(super) fn redirect(path: &str) -> HttpResult {
    Ok(Redirect::to(path).into_response())
}

/// A file that the browser saves and never renders.
pub(super) fn download(name: &str, kind: &str, content: impl IntoResponse) -> HttpResult {
    let is_unsafe = |c: char| !c.is_ascii_alphanumeric() && !"-.".contains(c);
    let (plain, encoded) = (name.replace(is_unsafe, "_"), path_segment(name));
    let disposition = format!("attachment; filename=\"{plain}\"; filename*=UTF-8''{encoded}");
    let headers = [(CONTENT_TYPE, kind), (CONTENT_DISPOSITION, &disposition)];
    Ok((headers, content).into_response())
}

/// Sends a file in pieces. It may be deleted once this returns.
pub(super) async fn file_body(path: &Path) -> HttpResult<Body> {
    let file = tokio::fs::File::open(path)
        .await
        .context("cannot read a file")?;
    Ok(Body::from_stream(stream::try_unfold(
        file,
        async |mut file| {
            let mut piece = Vec::with_capacity(1 << 16);
            std::io::Result::Ok((file.read_buf(&mut piece).await? > 0).then_some((piece, file)))
        },
    )))
}

/// The path of the staff's page for a problem.
pub(super) fn staff_path(problem: &str) -> String {
    format!("/class/problems/{}", path_segment(problem))
}

/// Percent-encodes a name for use as one segment of a URL's path.
pub(super) fn path_segment(name: &str) -> impl Display {
    utf8_percent_encode(name, RESERVED)
}

/// A submission's verdict, or its status if it has none yet, as HTML.
pub(super) fn badge(row: &SubmissionRow) -> String {
    match (row.status, row.verdict()) {
        (Status::Done, Some(verdict)) => judge::html::verdict(verdict),
        (status, _) => format!(r#"<span class="verdict idle">{}</span>"#, status.as_str()),
    }
}

/// The score out of the maximum. It is empty if there is no result, or a judge error.
pub(super) fn score(row: &SubmissionRow) -> String {
    let points = row
        .score
        .zip(row.max_score)
        .filter(|_| !row.is_judge_error());
    points.map_or(String::new(), |(score, most)| format!("{score} / {most}"))
}

/// A sum of grades, without what adding has left in its last digits.
pub(super) fn points(points: &f64) -> f64 {
    (points * 100.0).round() / 100.0 + 0.0
}

/// What a submission made at this moment loses, such as `2 days late, 20% off`. It may be empty.
pub(super) fn lateness(problem: &ProblemRow, at: Moment) -> String {
    problem
        .assignment
        .as_ref()
        .map_or(String::new(), |assignment| {
            (assignment.late_rules()).lateness_in_words(at.timestamp(), &assignment.extension)
        })
}

/// Which submission counts, and what late work loses, in sentences.
pub(super) fn policy(assignment: &Assignment) -> String {
    let mut text = match assignment.attempts {
        Attempts::Best => "The best submission to each problem counts.".to_owned(),
        Attempts::Latest => "The latest submission to each problem counts.".to_owned(),
    };
    let losses = [
        (assignment.percent, ""),
        (assignment.percent_a_day, " for each day that has begun"),
    ];
    let losses = losses.iter().filter(|(percent, _)| *percent > 0.0);
    let losses = Vec::from_iter(losses.map(|(percent, when)| format!("{percent}%{when}")));
    if !losses.is_empty() {
        text += &format!(" Late work loses {}.", losses.join(", and "));
    }
    if !assignment.grace.is_empty() {
        text += &format!(" There is a grace period of {}.", assignment.grace);
    }
    text
}

/// An assignment's window as a sentence that starts with its due date.
pub(super) fn due(window: &SubmitWindow) -> String {
    match window {
        SubmitWindow::Until(due) => format!("Due {due}."),
        SubmitWindow::Extended(due) => format!("Due {due}, by an extension."),
        SubmitWindow::Open => "No due date.".to_owned(),
        _ => sentence(&window.to_string()),
    }
}

pub(super) fn grade(grade: &Grade) -> String {
    let otherwise = if grade.is_pending { "pending" } else { "–" };
    grade
        .points
        .map_or(otherwise.to_owned(), |points| points.to_string())
}

pub(super) fn is_full(grade: &Grade, full_marks: impl Borrow<f64>) -> bool {
    grade.points >= Some(*full_marks.borrow())
}

/// What a grade has lost for being late, and any change by hand.
pub(super) fn remarks(grade: &Grade) -> String {
    let lateness = Some(grade.lateness.clone()).filter(|text| !text.is_empty());
    let by_hand = grade.by_hand.as_ref().map(Override::to_string);
    Vec::from_iter([lateness, by_hand].into_iter().flatten()).join("; ")
}
