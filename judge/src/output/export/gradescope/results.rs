//! A result as Gradescope's results.json.
//!
//! Gradescope hides a student's total while any test is hidden from them. So what is for instructors
//! alone is no test here: it goes to standard output.

use serde::Serialize;

use super::manifest::Visibility;
use crate::output::summary::{GroupSummary, general_advice, group_name, mebibytes, seconds};
use crate::output::terminal::result;
use crate::report::{Graded, GroupResult, TestResult, Verdict, failures};
use crate::system::{counted, first_lines, printable, without_colour};
use crate::workflow::assignment::{Assignment, Problem};

const FAULT: &str = "The autograder failed, and the fault is not yours. This 0 is not your grade: \
                     please tell your instructor, who can run the autograder again.";
const FAULT_IN_PART: &str = "The autograder failed on this problem, and the fault is not yours. \
                             Your score lacks its points: please tell your instructor.";
/// The most lines shown of a compiler's errors, and of a group's tests.
const MAX_LINES: usize = 100;

/// Gradescope renders an output as HTML unless it is told otherwise.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Format {
    Text,
}

#[derive(Serialize)]
pub(super) struct Results {
    score: f64,
    output: String,
    output_format: Format,
    visibility: Visibility,
    stdout_visibility: Visibility,
    tests: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
    name: String,
    name_format: Format,
    #[serde(skip_serializing_if = "Option::is_none")]
    score: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_score: Option<f64>,
    status: &'static str,
    output: String,
    output_format: Format,
    visibility: Visibility,
}

/// How far the grading of one problem has come.
#[derive(Clone)]
pub(super) struct Progress {
    /// `None` until it has begun.
    pub(super) graded: Option<Graded>,
    /// How many tests have yet to run.
    pub(super) unfinished: usize,
}

impl Progress {
    pub(super) fn not_begun(problem: &Problem) -> Self {
        Self {
            graded: None,
            unfinished: problem.task.cases.len(),
        }
    }

    pub(super) fn finished(graded: Graded) -> Self {
        Self {
            graded: Some(graded),
            unfinished: 0,
        }
    }
}

impl Results {
    fn new(score: f64, output: String, tests: Vec<Entry>) -> Self {
        Self {
            score: rounded(score),
            output,
            output_format: Format::Text,
            visibility: Visibility::Visible,
            stdout_visibility: Visibility::Hidden,
            tests,
        }
    }

    /// The results when the judge has failed. Gradescope needs a score, so the text explains the 0.
    pub(super) fn fault() -> Self {
        Self::new(0.0, FAULT.to_owned(), Vec::new())
    }

    /// `progress` has one for each problem, and `visibility` is that of the secret groups.
    pub(super) fn of(
        assignment: &Assignment,
        progress: &[Progress],
        visibility: Visibility,
    ) -> Self {
        let (mut score, mut summaries, mut entries) = (0.0, Vec::new(), Vec::new());
        for (problem, Progress { graded, unfinished }) in assignment.problems.iter().zip(progress) {
            let start = match assignment.is_bare_problem {
                true => String::new(),
                false => printable(&format!("{}: ", problem.name)),
            };
            let summary = match graded {
                None => out_of_time(*unfinished),
                Some(graded) if graded.has_judge_error() => match progress.len() {
                    1 => return Self::fault(),
                    _ => FAULT_IN_PART.to_owned(),
                },
                Some(graded) => {
                    let shown = graded.without_secrets();
                    let scale = problem.points / graded.max_score;
                    let scale = if scale.is_finite() { scale } else { 1.0 };
                    score += graded.score * scale;
                    entries.extend(entries_of(&shown, scale, visibility).into_iter().map(
                        |entry| Entry {
                            name: format!("{start}{}", entry.name),
                            ..entry
                        },
                    ));
                    summary(&shown, *unfinished, visibility)
                }
            };
            summaries.push(start + &summary);
        }
        Self::new(score, summaries.join("\n\n"), entries)
    }
}

/// The first failure on each problem in full, and any reasons to look at the submission.
pub(super) fn notes_for_instructors(assignment: &Assignment, results: &[Graded]) -> String {
    let mut notes = String::new();
    for (problem, graded) in assignment.problems.iter().zip(results) {
        let cause = graded
            .message
            .as_deref()
            .filter(|_| graded.has_judge_error());
        let review = Some(graded.review.join("\n")).filter(|all| !all.is_empty());
        for (title, text) in [
            ("Why the autograder failed", cause.map(printable)),
            ("The first failure", graded.first_failure().map(in_full)),
            (
                "For an instructor to look at",
                review.as_deref().map(printable),
            ),
        ] {
            let name = printable(&problem.name);
            notes.extend(text.map(|text| format!("{title}, in {name}:\n{}\n\n", text.trim_end())));
        }
    }
    notes
}

/// An entry for each sample and each group. Each point of the problem is worth `scale`.
fn entries_of(shown: &Graded, scale: f64, visibility: Visibility) -> Vec<Entry> {
    let mut entries = Vec::new();
    for (group, tests) in shown.by_group() {
        if group.public {
            entries.extend(tests.iter().map(Entry::of_sample));
        }
        let visibility = if group.public {
            Visibility::Visible
        } else {
            visibility
        };
        if !group.public || group.max_score > 0.0 {
            entries.push(Entry::of_group(group, tests, scale, visibility));
        }
    }
    entries
}

/// What a student reads first. It gives nothing away of groups that they may not see yet.
fn summary(graded: &Graded, unfinished: usize, visibility: Visibility) -> String {
    let limit = format!(
        "Each test had {} s of CPU time.",
        graded.time_limit_ms / 1000.0
    );
    let outcome = match (&graded.message, unfinished, visibility) {
        _ if graded.is_missing() => {
            "Not handed in: none of your files was found to be for this problem.".to_owned()
        }
        (Some(message), ..) => {
            let first = printable(&first_lines(message, MAX_LINES));
            format!("The submission could not be built:\n\n{first}")
        }
        (_, 0, Visibility::Visible) => format!("Verdict: {}. {limit}", graded.verdict.in_words()),
        (_, 0, _) => format!("The submission was run. {limit}"),
        _ => format!("{} {limit}", out_of_time(unfinished)),
    };
    let main = graded
        .main
        .as_ref()
        .map(|main| format!("\nMain file: {}", printable(main)));
    outcome + &main.unwrap_or_default()
}

fn out_of_time(unfinished: usize) -> String {
    format!(
        "The autograder's time ran out with {} still to run, and those have earned nothing. \
         If your program is within the time limit, tell your instructor, who can allow more time.",
        counted(unfinished, "test")
    )
}

impl Entry {
    fn new(name: &str, is_passed: bool, output: String, visibility: Visibility) -> Self {
        Self {
            name: name.to_owned(),
            name_format: Format::Text,
            score: None,
            max_score: None,
            status: if is_passed { "passed" } else { "failed" },
            output,
            output_format: Format::Text,
            visibility,
        }
    }

    fn of_sample(test: &TestResult) -> Self {
        let output = if test.verdict.is_failure() {
            in_full(test)
        } else {
            line(test)
        };
        Self::new(
            &test.name,
            test.verdict == Verdict::Accepted,
            output,
            Visibility::Visible,
        )
    }

    fn of_group(
        group: &GroupResult,
        tests: &[TestResult],
        scale: f64,
        visibility: Visibility,
    ) -> Self {
        let passed = GroupSummary::new((group, tests)).passed;
        let mut output = match tests.len() {
            0 => "Not run.\n".to_owned(),
            all => format!("{passed} of {} passed.\n", counted(all, "test")),
        };

        let is_listed =
            |test: &&TestResult| test.verdict.is_failure() || test.team_message.is_some();
        output.extend(tests.iter().filter(is_listed).take(MAX_LINES).map(line));
        if let Some(first) = failures(tests).next().filter(|_| !group.public) {
            output += general_advice(first.verdict);
        }
        let name = &group_name(&group.name);
        Self {
            score: Some(rounded(group.score * scale)),
            max_score: Some(rounded(group.max_score * scale)),
            ..Self::new(name, group.verdict == Verdict::Accepted, output, visibility)
        }
    }
}

fn line(test: &TestResult) -> String {
    let (time, memory) = (seconds(test.cpu_ms), mebibytes(test.memory_kib));
    let said = test.team_message.as_ref();
    let said = said.map_or(String::new(), |said| format!(": {}", printable(said)));
    format!(
        "{}: {} ({time}, {memory}){said}\n",
        printable(&test.name),
        test.verdict.in_words()
    )
}

fn in_full(test: &TestResult) -> String {
    without_colour(&result::failure(test))
}

/// Rounds to four decimals, since students read these points, and turns -0 into 0.
fn rounded(points: f64) -> f64 {
    (points * 1e4).round() / 1e4 + 0.0
}
