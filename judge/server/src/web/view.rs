//! Building responses, and the functions that templates call.

use std::fmt::Display;

use anyhow::Context;
use askama::Template;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::{Html, IntoResponse, Redirect};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::error::HttpResult;
use crate::store::{Status, SubmissionRow};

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
