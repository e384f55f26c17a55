//! Gradebooks: the term's or one assignment's in any course site's form, and one problem's.

use anyhow::Context;
use askama::Template;
use axum::extract::{Path, Query};
use judge::Graded;
use judge::gradebook::{Gradebook, Student};
use judge::site::{AssignmentGrades, FilledGradebook, GradebookForm, fill_gradebook};
use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use serde::Deserialize;
use tokio::task::spawn_blocking;

use crate::grades::grades;
use crate::store::{Assignment, USERS_A_QUERY, User};
use crate::web::error::{HttpError, HttpResult};
use crate::web::request::{PageRequest, assignment_in};
use crate::web::session::Viewer;
use crate::web::view::{self, page};

#[derive(Template)]
#[template(path = "class/gradebook.html")]
struct Page<'a> {
    viewer: &'a Viewer,
    assignments: Vec<&'a Assignment>,
    chosen: &'a str,
    /// What makes a grade likely to change, or leaves it empty.
    cautions: Vec<String>,
}

#[derive(Template)]
#[template(path = "class/filled.html")]
struct FilledPage<'a> {
    viewer: &'a Viewer,
    filename: &'a str,
    filled: &'a FilledGradebook,
    /// The file, as part of a `data:` address.
    content: String,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(in crate::web) struct Choice {
    /// The id of an assignment, or empty for the whole term.
    assignment: String,
    form: String,
}

pub(in crate::web) async fn show(request: PageRequest, Query(choice): Query<Choice>) -> HttpResult {
    let (coursework, mut cautions) = (request.coursework().await?, Vec::new());
    for problem in coursework
        .problems
        .iter()
        .filter(|it| it.assignment.is_some())
    {
        let (counts, name) = (
            request
                .site
                .store
                .counts(problem.id, &problem.version)
                .await?,
            problem.name(),
        );
        let all = [
            (counts.waiting, "submissions that are still to be graded"),
            (
                counts.judge_errors,
                "judge errors, which may leave a grade empty",
            ),
            (counts.outdated, "results from before its last change"),
        ];
        let present = all.into_iter().filter(|&(count, _)| count > 0);
        cautions.extend(present.map(|(_, what)| format!("{name} has {what}.")));
    }
    let students = request.site.store.students().await?;
    if students
        .iter()
        .any(|user| user.for_gradebook().id.is_none())
    {
        cautions.push("Some students have no ID, so a course site cannot find them in a download. Fill in its own gradebook instead.".to_owned());
    }
    page(&Page {
        viewer: &request.viewer,
        assignments: coursework.assignments.iter().map(AsRef::as_ref).collect(),
        chosen: &choice.assignment,
        cautions,
    })
}

pub(in crate::web) async fn download(
    request: PageRequest,
    Query(choice): Query<Choice>,
) -> HttpResult {
    let is_it = |form: &GradebookForm| choice.form.is_empty() || form.key == choice.form;
    let form = GradebookForm::all().into_iter().find(is_it);
    let form = form.ok_or_else(|| HttpError::bad_request("there is no such form of gradebook"))?;
    let (students, all) = class_grades(&request, &choice.assignment).await?;
    let (name, csv) = match (&all[..], choice.assignment.is_empty()) {
        ([one], false) if form.is_own() => (one.name(), one.to_csv()),
        ([one], false) => (one.name(), form.write(&students, &all)),
        _ => ("gradebook", form.write(&students, &all)),
    };
    view::download(&format!("{name}.csv"), view::CSV, csv)
}

/// The page says where the grades went before it offers the file.
pub(in crate::web) async fn fill(request: PageRequest) -> HttpResult {
    let upload = request
        .form
        .file("the gradebook that your course site has exported")?;
    let (students, all) = class_grades(&request, request.form.text("assignment")).await?;
    let file = upload.read()?;
    let filled = spawn_blocking(move || fill_gradebook(&file, &students, all)).await;
    let filled = (filled.context("cannot fill in a gradebook")?).map_err(|why| {
        HttpError::bad_request(format!("this gradebook cannot be filled in: {why:#}"))
    })?;
    page(&FilledPage {
        viewer: &request.viewer,
        filename: &upload.name,
        content: percent_encode(&filled.file, NON_ALPHANUMERIC).to_string(),
        filled: &filled,
    })
}

/// The grades on one assignment, or on all that have opened if `chosen` is empty.
async fn class_grades(
    request: &PageRequest,
    chosen: &str,
) -> HttpResult<(Vec<Student>, Vec<AssignmentGrades>)> {
    let (store, coursework) = (&request.site.store, request.coursework().await?);
    let assignments = match chosen {
        "" => coursework.opened_assignments(),
        id => vec![assignment_in(&coursework, id.parse().unwrap_or_default())?],
    };
    let students = store.students().await?;
    let records = store.records(&students).await?;
    let all = assignments
        .iter()
        .map(|it| grades(&coursework, it, &students, &records));
    Ok((
        students.iter().map(User::for_gradebook).collect(),
        all.collect(),
    ))
}

/// Each student's best score, as `judge grade --csv` writes it for a single problem.
pub(in crate::web) async fn of_problem(
    request: PageRequest,
    Path(name): Path<String>,
) -> HttpResult {
    let (site, problem) = (&request.site, request.problem(&name).await?);
    let standings = site.store.standings_on(problem.id).await?;
    let counted = |user: &User| standings.get(&user.id)?.for_gradebook();
    let max_score = site.problem_info(&problem).await?.max_score;
    let mut gradebook = Gradebook::new(max_score);
    for some in site.store.students().await?.chunks(USERS_A_QUERY) {
        let ids = Vec::from_iter(some.iter().filter_map(counted).map(|one| one.id));
        let mut results = site.store.results(&ids).await?;
        for user in some {
            let is_waiting = standings.get(&user.id).is_some_and(|it| it.waiting > 0);
            // A result from before a change of tests may be out of other full marks.
            let scaled = counted(user).and_then(|one| {
                let mut result = results.remove(&one.id)?;
                result.score = one.share() * max_score;
                Some(result)
            });
            let not_graded = || is_waiting.then(|| Graded::judge_error("", "not graded yet"));
            gradebook.add(
                user.for_gradebook(),
                false,
                scaled.or_else(not_graded).as_ref(),
            );
        }
    }
    view::download(&format!("{name}.csv"), view::CSV, gradebook.to_csv())
}
