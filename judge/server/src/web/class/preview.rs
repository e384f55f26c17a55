//! Whose grade would change with a hardening's tests, and why.

use std::slice;

use anyhow::Result;

use crate::grades::grades;
use crate::standing::Standing;
use crate::store::{Change, Coursework, ProblemRow, Records, Report, Store, User};

/// What adopting the tests would do.
#[derive(Default)]
pub(super) struct Preview {
    /// How many submissions are still being tried on the new tests.
    pub(super) waiting: i64,
    /// How many have come since.
    pub(super) untried: i64,
    pub(super) rows: Vec<GradeChange>,
}

pub(super) struct GradeChange {
    pub(super) student: User,
    pub(super) before: String,
    pub(super) after: String,
    /// The submission that explains it.
    pub(super) submission: Option<i64>,
    pub(super) reason: String,
}

pub(super) async fn preview_of(
    store: &Store,
    coursework: &Coursework,
    problem: &ProblemRow,
    report: &Report,
) -> Result<Preview> {
    let mut preview = Preview {
        waiting: store.trials_waiting(report).await?,
        untried: store.untried(report).await?,
        rows: Vec::new(),
    };
    if preview.waiting > 0 {
        return Ok(preview);
    }
    let mut changes = store.changes(report).await?;
    changes.sort_by_key(|change| change.user);
    let change_of = |user: &User| changes.binary_search_by_key(&user.id, |it| it.user).ok();
    let mut students = store.students().await?;
    students.retain(|user| change_of(user).is_some());
    let mut records = store.records(&students).await?;
    for student in &students {
        let change = change_of(student).map(|index| &changes[index]);
        preview.rows.extend(
            change.and_then(|it| grade_change(coursework, problem, student, it, &mut records)),
        );
    }
    Ok(preview)
}

/// `None` if their grade stays the same.
fn grade_change(
    coursework: &Coursework,
    problem: &ProblemRow,
    student: &User,
    change: &Change,
    records: &mut Records,
) -> Option<GradeChange> {
    // The grade as text, as a number that can be compared, and the submission that it comes from.
    let mut grade_with = |standing: &Standing| {
        let Some(assignment) = &problem.assignment else {
            let counted = standing.for_gradebook();
            let sound = counted.filter(|one| !one.is_judge_error());
            let text = sound.map(|one| format!("{} / {}", one.score, one.max_score));
            return (
                text,
                sound.map(|one| one.share()),
                counted.map(|one| one.id),
            );
        };
        records
            .standings
            .insert((student.id, problem.id), standing.clone());
        let index = coursework
            .problems_of(assignment)
            .iter()
            .position(|it| it.id == problem.id);
        let grades = grades(coursework, assignment, slice::from_ref(student), records);
        let grade = grades.part(0, index.unwrap_or_default());
        let text = grade
            .points
            .map(|points| format!("{points} / {}", problem.points.unwrap_or_default()));
        (text, grade.points, grade.attempt)
    };
    let ((before, old, counted), (after, new, _)) =
        (grade_with(&change.before), grade_with(&change.after));
    let reason = counted
        .and_then(|id| change.reasons.get(&id))
        .filter(|it| !it.is_empty());
    let otherwise = match (new, new > old) {
        (None, _) => "the judge failed on one of their submissions, which adopting regrades",
        (_, true) => "it passes the new tests, which are now a share of the points",
        (_, false) => "it fails no new test, but scores less on the old ones than before",
    };
    (old != new).then(|| GradeChange {
        student: student.clone(),
        before: before.unwrap_or("none".to_owned()),
        after: after.unwrap_or("none".to_owned()),
        submission: counted,
        reason: reason.map_or(otherwise, |it| it).to_owned(),
    })
}
