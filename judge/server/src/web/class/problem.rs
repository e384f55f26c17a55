//! Running one problem: opening and closing it, its submissions, and regrading them.

use askama::Template;
use axum::Extension;
use axum::extract::{Path, Query, State};
use serde::Deserialize;

use crate::admission::Window;
use crate::clock::{self, Moment};
use crate::store::{Access, Assignment, Entry, Regrade, Status};
use crate::web::fields::Fields;
use crate::web::refusal::Outcome;
use crate::web::session::Viewer;
use crate::web::site::Shared;
use crate::web::view::{self, go_to, page, segment};

const PAGE_LENGTH: usize = 100;

#[derive(Template)]
#[template(path = "class/problem.html")]
struct Page<'a> {
    viewer: Viewer,
    window: Window,
    problem: Assignment,
    total: usize,
    waiting: usize,
    judge_errors: usize,
    entries: &'a [Entry],
    /// Where the next page starts.
    older: Option<i64>,
}

#[derive(Deserialize)]
pub(in crate::web) struct Start {
    /// The id of the latest submission to list.
    from: Option<i64>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Which {
    All,
    JudgeErrors,
}

pub(in crate::web) async fn show(
    State(site): Shared,
    Extension(viewer): Extension<Viewer>,
    Path(name): Path<String>,
    Query(start): Query<Start>,
) -> Outcome {
    let problem = site.assignment(&viewer.user, &name).await?;
    let all = site.store.entries(problem.id).await?;
    let rest = &all[all.partition_point(|entry| entry.id > start.from.unwrap_or(i64::MAX))..];
    page(&Page {
        viewer,
        window: Window::of(&problem, Moment::now()),
        problem,
        total: all.len(),
        waiting: all
            .iter()
            .filter(|entry| entry.status != Status::Done)
            .count(),
        judge_errors: all.iter().filter(|entry| entry.is_judge_error()).count(),
        entries: &rest[..rest.len().min(PAGE_LENGTH)],
        older: rest.get(PAGE_LENGTH).map(|entry| entry.id),
    })
}

pub(in crate::web) async fn schedule(
    State(site): Shared,
    Extension(viewer): Extension<Viewer>,
    Extension(fields): Extension<Fields>,
    Path(name): Path<String>,
) -> Outcome {
    let problem = site.assignment(&viewer.user, &name).await?;
    let (access, deadline) = (fields.choice("access")?, fields.deadline("deadline")?);
    site.store.schedule(problem.id, access, deadline).await?;
    back_to(&problem)
}

pub(in crate::web) async fn regrade(
    State(site): Shared,
    Extension(viewer): Extension<Viewer>,
    Extension(fields): Extension<Fields>,
    Path(name): Path<String>,
) -> Outcome {
    let problem = site.assignment(&viewer.user, &name).await?;
    let which = match fields.choice("which")? {
        Which::All => Regrade::Problem(problem.id),
        Which::JudgeErrors => Regrade::JudgeErrors(problem.id),
    };
    site.store.regrade(which).await?;
    back_to(&problem)
}

fn back_to(problem: &Assignment) -> Outcome {
    go_to(&format!("/class/problems/{}", segment(&problem.name)))
}
