//! One student's extension and overrides on one assignment.

use std::slice;

use askama::Template;
use axum::extract::Path;
use judge::site::{Override, values};

use crate::clock;
use crate::store::User;
use crate::web::error::{HttpError, HttpResult};
use crate::web::form::FormData;
use crate::web::home::Card;
use crate::web::request::{PageRequest, assignment_in};
use crate::web::session::Viewer;
use crate::web::view::{self, page, redirect};

const MAX_COMMENT_CHARS: usize = 2000;
/// What the fields for the whole assignment end in. Those for a problem end in its id.
const TOTAL: &str = "total";

#[derive(Template)]
#[template(path = "class/exceptions.html")]
struct Page<'a> {
    viewer: &'a Viewer,
    student: &'a User,
    card: Card<'a>,
    extension: &'a str,
    /// The title, the end of the fields' names, and the grade, addition and comment of each override.
    rows: Vec<(String, String, [String; 3])>,
    error: Option<&'a str>,
}

pub(in crate::web) async fn show(request: PageRequest, Path(ids): Path<(i64, i64)>) -> HttpResult {
    render(&request, ids, None).await
}

pub(in crate::web) async fn save(
    request: PageRequest,
    Path((id, user)): Path<(i64, i64)>,
) -> HttpResult {
    let (form, coursework) = (&request.form, request.coursework().await?);
    let (assignment, student) = (
        assignment_in(&coursework, id)?,
        request.member(user).await?.user,
    );
    let read = || {
        let check = |text: &str| match assignment.due_at {
            Some(_) => assignment
                .late_rules()
                .check_extension(text)
                .map(|()| text.to_owned()),
            None => Err("the assignment has no due date".to_owned()),
        };
        let mut overrides = vec![(None, read_override(form, TOTAL)?)];
        for problem in coursework.problems_of(assignment) {
            overrides.push((
                Some(problem.id),
                read_override(form, &problem.id.to_string())?,
            ));
        }
        HttpResult::Ok((
            form.parsed("extension", "the extension", check)?
                .unwrap_or_default(),
            overrides,
        ))
    };
    match read() {
        Ok((extension, overrides)) => {
            request
                .site
                .store
                .set_exceptions(student.id, id, &extension, &overrides)
                .await?;
            redirect(&format!("/class/assignments/{id}/students/{user}"))
        }
        Err(error) => {
            Ok(error.with_body(render(&request, (id, user), Some(&error.message)).await?))
        }
    }
}

fn read_override(form: &FormData, end: &str) -> HttpResult<Option<Override>> {
    let comment = |text: &str| match text.chars().count() <= MAX_COMMENT_CHARS {
        true => Ok(text.replace(char::is_control, " ")),
        false => Err(format!("it has more than {MAX_COMMENT_CHARS} characters")),
    };
    let change = Override {
        grade: form.parsed(&format!("grade-{end}"), "a grade", values::points_from_zero)?,
        add: form.parsed(
            &format!("add-{end}"),
            "the points to add",
            values::signed_points,
        )?,
        comment: form.parsed(&format!("comment-{end}"), "a comment", comment)?,
    };
    match (change.grade, change.add, &change.comment) {
        (Some(_), Some(_), _) => Err(HttpError::bad_request(
            "give a new grade or points to add, not both",
        )),
        (None, None, None) => Ok(None),
        _ => Ok(Some(change)),
    }
}

/// After a mistake the form is shown as it was filled in.
async fn render(request: &PageRequest, (id, user): (i64, i64), error: Option<&str>) -> HttpResult {
    let (store, form, student) = (
        &request.site.store,
        &request.form,
        request.member(user).await?.user,
    );
    let coursework = store.coursework(user).await?;
    let assignment = assignment_in(&coursework, id)?;
    let records = store.records(slice::from_ref(&student)).await?;
    let row = |title: &str, problem: Option<i64>| {
        let end = problem.map_or(TOTAL.to_owned(), |id| id.to_string());
        let number = |number: Option<f64>| number.map(|it| it.to_string()).unwrap_or_default();
        let values = match (error, records.by_hand(user, id, problem)) {
            (None, Some(it)) => [
                number(it.grade),
                number(it.add),
                it.comment.unwrap_or_default(),
            ],
            _ => ["grade", "add", "comment"]
                .map(|field| form.text(&format!("{field}-{end}")).to_owned()),
        };
        (title.to_owned(), end, values)
    };
    let problems = coursework.problems_of(assignment).into_iter();
    let rows = problems.map(|problem| row(&problem.title, Some(problem.id)));
    page(&Page {
        viewer: &request.viewer,
        student: &student,
        card: Card::new(&coursework, assignment, &student, &records),
        extension: error.map_or(&assignment.extension, |_| form.text("extension")),
        rows: rows.chain([row("The total", None)]).collect(),
        error,
    })
}
