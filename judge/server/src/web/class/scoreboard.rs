//! The class table: each student's best score on each problem.

use std::collections::HashMap;

use askama::Template;

use crate::score::ProblemScore;
use crate::store::{Access, Assignment, User};
use crate::web::error::HttpResult;
use crate::web::request::PageRequest;
use crate::web::session::Viewer;
use crate::web::view::{self, page};

#[derive(Template)]
#[template(path = "class/scoreboard.html")]
struct Scoreboard<'a> {
    viewer: Viewer,
    shown: Vec<Assignment>,
    hidden: Vec<Assignment>,
    rows: Vec<(User, Vec<ProblemScore<'a>>)>,
    queued: i64,
    running: i64,
}

pub(in crate::web) async fn show(PageRequest { site, viewer, .. }: PageRequest) -> HttpResult {
    let problems = site.store.assignments(&viewer.user).await?.into_iter();
    let (hidden, shown): (Vec<_>, Vec<_>) =
        problems.partition(|problem| problem.access == Access::Hidden);
    let mut submissions = Vec::new();
    for problem in &shown {
        submissions.push(site.store.submissions_to(problem.id).await?);
    }
    let students = site.store.students().await?;
    let (queued, running) = site.store.queue_counts().await?;

    let columns = Vec::from_iter(submissions.iter().map(|all| ProblemScore::by_user(all)));
    let rows = students.into_iter().map(|student| {
        let cell = |column: &HashMap<_, _>| column.get(&student.id).copied().unwrap_or_default();
        let cells = columns.iter().map(cell).collect();
        (student, cells)
    });
    page(&Scoreboard {
        viewer,
        shown,
        hidden,
        rows: rows.collect(),
        queued,
        running,
    })
}
