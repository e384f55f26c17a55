//! A result as Gradescope's results.json.

use serde::Serialize;

use super::manifest::{Manifest, Visibility};
use crate::output::summary::{GroupSummary, general_advice, group_name, mebibytes, seconds};
use crate::output::terminal::result;
use crate::report::{Graded, GroupResult, TestResult, Verdict, failures};
use crate::system::{counted, first_lines, printable, without_colour};

const FAULT: &str = "The autograder failed, and the fault is not yours. This 0 is not your grade: \
                     please tell your instructor, who can run the autograder again.";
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
    pub(super) fn fault(cause: Option<&str>) -> Self {
        let entry = |cause| {
            Entry::new(
                "Why the autograder failed",
                false,
                printable(cause),
                Visibility::Hidden,
            )
        };
        Self::new(
            0.0,
            FAULT.to_owned(),
            cause.map(entry).into_iter().collect(),
        )
    }

    /// `unfinished` is how many tests there was no time for.
    pub(super) fn of(graded: &Graded, unfinished: usize, manifest: &Manifest) -> Self {
        if graded.has_judge_error() {
            return Self::fault(graded.message.as_deref());
        }
        let shown = graded.without_secrets();
        let scale = manifest.points.filter(|_| graded.max_score > 0.0);
        let scale = scale.map_or(1.0, |points| points / graded.max_score);
        let mut entries = Vec::new();
        for (group, tests) in shown.by_group() {
            if group.public {
                entries.extend(tests.iter().map(Entry::of_sample));
            }
            let visibility = if group.public {
                Visibility::Visible
            } else {
                manifest.visibility
            };
            if !group.public || group.max_score > 0.0 {
                entries.push(Entry::of_group(group, tests, scale, visibility));
            }
        }
        if let Some(test) = graded.first_failure() {
            entries.push(Entry::new(
                "The first failure, for instructors",
                false,
                in_full(test),
                Visibility::Hidden,
            ));
        }
        if !graded.review.is_empty() {
            let reasons = printable(&graded.review.join("\n"));
            entries.push(Entry::new(
                "For an instructor to look at",
                false,
                reasons,
                Visibility::Hidden,
            ));
        }
        let mut summary = summary(&shown, unfinished, manifest.visibility);
        if let Some(main) = &graded.main {
            summary += &format!("\nMain file: {}", printable(main));
        }
        Self::new(graded.score * scale, summary, entries)
    }
}

/// What a student reads first. It gives nothing away of groups that they may not see yet.
fn summary(graded: &Graded, unfinished: usize, visibility: Visibility) -> String {
    if let Some(message) = &graded.message {
        let first = first_lines(message, MAX_LINES);
        return format!(
            "The submission could not be built:\n\n{}",
            printable(&first)
        );
    }
    let limit = format!(
        "Each test had {} s of CPU time.",
        graded.time_limit_ms / 1000.0
    );
    match (unfinished, visibility) {
        (0, Visibility::Visible) => format!("Verdict: {}. {limit}", graded.verdict.in_words()),
        (0, _) => format!("The submission was run. {limit}"),
        _ => format!(
            "The autograder's time ran out with {} still to run, and those have earned nothing. \
             If your program is within the time limit, tell your instructor, who can allow more \
             time. {limit}",
            counted(unfinished, "test")
        ),
    }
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
