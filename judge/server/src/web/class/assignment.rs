//! The list of assignments, and the class's grades on one.

use askama::Template;
use axum::extract::{Path, Query};
use judge::site::AssignmentGrades;

use crate::clock::Moment;
use crate::grades::grades;
use crate::store::{Assignment, Coursework, Listing, ProblemRow, Records};
use crate::web::error::HttpResult;
use crate::web::paging::{PageQuery, StudentPage};
use crate::web::request::{PageRequest, assignment_in};
use crate::web::session::Viewer;
use crate::web::view::{self, page, redirect};
use crate::window::SubmitWindow;

#[derive(Template)]
#[template(path = "class/assignments.html")]
struct List {
    viewer: Viewer,
    coursework: Coursework,
}

#[derive(Template)]
#[template(path = "class/assignment.html")]
struct Page<'a> {
    viewer: &'a Viewer,
    assignment: &'a Assignment,
    window: SubmitWindow,
    problems: Vec<&'a ProblemRow>,
    /// The problems that have submissions for a person to look at.
    to_review: Vec<&'a ProblemRow>,
    class: StudentPage,
    grades: AssignmentGrades,
    records: Records,
}

pub(in crate::web) async fn list(request: PageRequest) -> HttpResult {
    let coursework = request.coursework().await?;
    page(&List {
        viewer: request.viewer,
        coursework,
    })
}

pub(in crate::web) async fn show(
    request: PageRequest,
    Path(id): Path<i64>,
    Query(query): Query<PageQuery>,
) -> HttpResult {
    let (store, coursework) = (&request.site.store, request.coursework().await?);
    let assignment = assignment_in(&coursework, id)?;
    let (problems, mut to_review) = (coursework.problems_of(assignment), Vec::new());
    for &problem in &problems {
        let first = store
            .submissions(Listing::ToReview(problem.id), None, 1)
            .await?;
        to_review.extend(first.first().map(|_| problem));
    }
    let class = query.students(store).await?;
    let records = store.records(&class.students).await?;
    page(&Page {
        viewer: &request.viewer,
        assignment,
        window: SubmitWindow::of_assignment(assignment, Moment::now()),
        grades: grades(&coursework, assignment, &class.students, &records),
        problems,
        to_review,
        class,
        records,
    })
}

pub(in crate::web) async fn open(request: PageRequest, Path(id): Path<i64>) -> HttpResult {
    if !assignment_in(&request.coursework().await?, id)?.has_opened(Moment::now()) {
        request.site.store.open_assignment(id).await?;
    }
    redirect(&format!("/class/assignments/{id}"))
}

pub(in crate::web) async fn delete(request: PageRequest, Path(id): Path<i64>) -> HttpResult {
    assignment_in(&request.coursework().await?, id)?;
    request.site.store.delete_assignment(id).await?;
    redirect("/class/assignments")
}
