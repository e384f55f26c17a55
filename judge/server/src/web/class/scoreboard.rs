//! The class table: each student's best score on each problem.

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

    let columns = Vec::from_iter(
        submissions
            .iter()
            .map(|submissions| ProblemScore::by_user(submissions)),
    );
    let rows = students.into_iter().map(|student| {
        let cells = columns
            .iter()
            .map(|column| column.get(&student.id).copied());
        let cells = cells.map(Option::unwrap_or_default).collect();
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
