//! The form that adds or changes an assignment.

use std::collections::HashMap;

use askama::Template;
use axum::extract::Path;
use judge::site::values;

use crate::clock::{self, Moment};
use crate::store::{Assignment, Attempts, Coursework, ProblemRow, checked_name};
use crate::web::error::{HttpError, HttpResult};
use crate::web::request::{PageRequest, assignment_in};
use crate::web::session::Viewer;
use crate::web::view::{page, redirect};

const MAX_PROBLEMS: usize = 50;
const FIELDS: [&str; 8] = [
    "name",
    "opens",
    "due",
    "closes",
    "grace",
    "percent",
    "percent_a_day",
    "attempts",
];

#[derive(Template)]
#[template(path = "class/assignment_form.html")]
struct Page<'a> {
    viewer: &'a Viewer,
    /// 0 for a new one.
    id: i64,
    values: HashMap<&'static str, String>,
    /// Each problem that it may have, whether it is chosen, and its points.
    problems: Vec<(&'a ProblemRow, bool, String)>,
    error: Option<&'a str>,
}

pub(in crate::web) async fn new(request: PageRequest) -> HttpResult {
    show(
        &request,
        &request.coursework().await?,
        &Assignment::default(),
    )
}

pub(in crate::web) async fn edit(request: PageRequest, Path(id): Path<i64>) -> HttpResult {
    let coursework = request.coursework().await?;
    show(&request, &coursework, assignment_in(&coursework, id)?)
}

pub(in crate::web) async fn add(request: PageRequest) -> HttpResult {
    store(&request, &request.coursework().await?, 0).await
}

pub(in crate::web) async fn save(request: PageRequest, Path(id): Path<i64>) -> HttpResult {
    let coursework = request.coursework().await?;
    store(&request, &coursework, assignment_in(&coursework, id)?.id).await
}

fn available(coursework: &Coursework, id: i64) -> impl Iterator<Item = &ProblemRow> {
    let problems = coursework.problems.iter();
    problems.filter(move |problem| problem.assignment_id.is_none_or(|own| own == id))
}

fn show(request: &PageRequest, coursework: &Coursework, assignment: &Assignment) -> HttpResult {
    let time = |moment: Option<Moment>| moment.map(Moment::for_form).unwrap_or_default();
    let percent = |percent: f64| {
        if percent > 0.0 {
            percent.to_string()
        } else {
            String::new()
        }
    };
    let values = [
        assignment.name.clone(),
        time(assignment.opens_at),
        time(assignment.due_at),
        time(assignment.closes_at),
        assignment.grace.clone(),
        percent(assignment.percent),
        percent(assignment.percent_a_day),
        assignment.attempts.as_str().to_owned(),
    ];
    let problems = available(coursework, assignment.id).map(|problem| {
        let points = problem.points.map(|points| points.to_string());
        (
            problem,
            problem.assignment_id.is_some(),
            points.unwrap_or_default(),
        )
    });
    page(&Page {
        viewer: &request.viewer,
        id: assignment.id,
        values: FIELDS.into_iter().zip(values).collect(),
        problems: problems.collect(),
        error: None,
    })
}

/// After a mistake the form is shown again as it was filled in.
async fn store(request: &PageRequest, coursework: &Coursework, id: i64) -> HttpResult {
    let form = &request.form;
    let is_chosen = |problem: &ProblemRow| form.texts("problem").any(|name| name == problem.name());
    let field_of = |problem: &ProblemRow| format!("points-{}", problem.name());
    let saving = async {
        let (assignment, mut problems) = (read_assignment(request, id)?, Vec::new());
        for problem in available(coursework, id).filter(|problem| is_chosen(problem)) {
            let what = format!("the points of {}", problem.name());
            problems.push(
                match form.parsed(&field_of(problem), &what, values::points_from_zero)? {
                    Some(points) => (problem.id, points),
                    None => (
                        problem.id,
                        request.site.problem_info(problem).await?.max_score,
                    ),
                },
            );
        }
        if !(1..=MAX_PROBLEMS).contains(&problems.len()) {
            return Err(HttpError::bad_request(format!(
                "choose from 1 to {MAX_PROBLEMS} problems"
            )));
        }
        let saved = request
            .site
            .store
            .save_assignment(&assignment, &problems)
            .await?;
        saved.ok_or_else(|| {
            HttpError::conflict("another assignment has this name, or one of these problems")
        })
    };
    let error = match saving.await {
        Ok(id) => return redirect(&format!("/class/assignments/{id}")),
        Err(error) => error,
    };
    let problems = available(coursework, id)
        .map(|it| (it, is_chosen(it), form.text(&field_of(it)).to_owned()));
    Ok(error.with_body(page(&Page {
        viewer: &request.viewer,
        id,
        values: FIELDS
            .map(|field| (field, form.text(field).to_owned()))
            .into(),
        problems: problems.collect(),
        error: Some(&error.message),
    })?))
}

fn read_assignment(request: &PageRequest, id: i64) -> HttpResult<Assignment> {
    let form = &request.form;
    let percent =
        |field, what| HttpResult::Ok(form.parsed(field, what, values::percent)?.unwrap_or(0.0));
    let assignment = Assignment {
        id,
        name: form
            .parsed("name", "the name", checked_name)?
            .unwrap_or_default(),
        opens_at: form
            .deadline("opens", "the opening time")?
            .map(Moment::start_of_minute),
        due_at: form.deadline("due", "the due date")?,
        closes_at: form.deadline("closes", "the closing time")?,
        grace: form.text("grace").trim().to_owned(),
        percent: percent("percent", "the penalty")?,
        percent_a_day: percent("percent_a_day", "the penalty for each day")?,
        attempts: match form.text("attempts") {
            "" => Attempts::Best,
            _ => form.choice("attempts")?,
        },
        extension: String::new(),
    };
    let rules = assignment
        .checked_late_rules()
        .map_err(HttpError::bad_request)?;
    let is_about_lateness =
        rules.has_penalty() || assignment.closes_at.is_some() || !assignment.grace.is_empty();
    let mistake = match assignment.due_at {
        _ if assignment.name.is_empty() => "give it a name",
        None if is_about_lateness => "a late policy needs a due date",
        Some(due) if assignment.opens_at.is_some_and(|opens| opens > due) => {
            "it would be due before it opens"
        }
        Some(due) if assignment.closes_at.is_some_and(|closes| closes < due) => {
            "it would close before it is due"
        }
        _ => return Ok(assignment),
    };
    Err(HttpError::bad_request(mistake))
}
