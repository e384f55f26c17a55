//! An assignment's grades. The judge's library works them out, as it does for `judge grade`.

use judge::site::{AssignmentGrades, Attempt, Rules, Work};

use crate::clock::Moment;
use crate::standing::Standing;
use crate::store::{Assignment, Attempts, Coursework, Records, User};

/// Its students are in the order of `students`, and its problems in that of the coursework.
pub(crate) fn grades(
    coursework: &Coursework,
    assignment: &Assignment,
    students: &[User],
    records: &Records,
) -> AssignmentGrades {
    let problems = coursework.problems_of(assignment);
    let rules = Rules {
        name: assignment.name.clone(),
        problems: (problems.iter())
            .map(|it| (it.name().to_owned(), it.points.unwrap_or_default()))
            .collect(),
        late: assignment.late_rules(),
        counts_best: assignment.attempts == Attempts::Best,
    };
    let work = |user: &User| {
        let by_hand = |problem| records.by_hand(user.id, assignment.id, problem);
        let own = |problem: i64| {
            (
                attempts(records.standing(user.id, problem)),
                by_hand(Some(problem)),
            )
        };
        Work {
            student: user.for_gradebook(),
            extension: records.extension(user.id, assignment.id).to_owned(),
            problems: problems.iter().map(|problem| own(problem.id)).collect(),
            total_override: by_hand(None),
        }
    };
    AssignmentGrades::new(&rules, &Vec::from_iter(students.iter().map(work)))
}

fn attempts(standing: &Standing) -> Vec<Attempt> {
    let graded = standing.candidates.iter().map(|one| Attempt {
        id: one.id,
        at: one.at.timestamp(),
        result: Some((one.verdict, one.share())),
    });
    let waiting = (standing.waiting > 0).then(|| Attempt {
        id: 0,
        at: Moment::now().timestamp(),
        result: None,
    });
    graded.chain(waiting).collect()
}
