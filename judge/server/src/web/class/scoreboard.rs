//! The class table: each student's grade on each assignment, and best score on each other problem.

use askama::Template;
use axum::extract::Query;
use judge::site::AssignmentGrades;

use crate::grades::grades;
use crate::store::{Assignment, ProblemRow, Records};
use crate::web::error::HttpResult;
use crate::web::paging::{PageQuery, StudentPage};
use crate::web::request::PageRequest;
use crate::web::session::Viewer;
use crate::web::view::{self, page};

#[derive(Template)]
#[template(path = "class/scoreboard.html")]
struct Scoreboard<'a> {
    viewer: &'a Viewer,
    assignments: Vec<(&'a Assignment, AssignmentGrades)>,
    problems: Vec<&'a ProblemRow>,
    class: &'a StudentPage,
    records: &'a Records,
    queued: i64,
    running: i64,
}

pub(in crate::web) async fn show(
    request: PageRequest,
    Query(query): Query<PageQuery>,
) -> HttpResult {
    let (store, coursework) = (&request.site.store, request.coursework().await?);
    let class = query.students(store).await?;
    let records = store.records(&class.students).await?;
    let (queued, running) = store.queue_counts().await?;
    let with_grades = |it| (it, grades(&coursework, it, &class.students, &records));
    page(&Scoreboard {
        viewer: &request.viewer,
        assignments: coursework
            .opened_assignments()
            .into_iter()
            .map(with_grades)
            .collect(),
        problems: coursework
            .other_problems()
            .filter(|it| !it.is_hidden())
            .collect(),
        class: &class,
        records: &records,
        queued,
        running,
    })
}
