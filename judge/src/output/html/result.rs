//! One submission's result.

use askama::Template;

use super::render;
use crate::output::summary::{GroupSummary, general_advice, group_name, mebibytes, seconds};
use crate::program::Language;
use crate::report::{Graded, TestResult, Verdict, failures};
use crate::system::printable;
use crate::workflow::gradebook::Row;

const NONE: &str = r#"<abbr class="verdict idle" title="not handed in">none</abbr>"#;

/// Who will read a page.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub enum Audience {
    /// Sees only what [`Graded::without_secrets`] leaves.
    Student,
    /// Sees everything.
    Instructor,
}

/// The verdict and the score, the groups, the first failure explained, and each test.
pub fn result(graded: &Graded, audience: Audience) -> String {
    let graded = match audience {
        Audience::Student => &graded.without_secrets(),
        Audience::Instructor => graded,
    };
    let language = graded.language.as_deref().and_then(Language::with_id);
    render(&Summary {
        graded,
        overall: graded.overall_verdict(),
        language: language.map(|language| language.name),
        groups: graded.by_group().map(GroupSummary::new).collect(),
        failure: graded.first_failure().map(Failure::new),
        failed_sample: (failures(&graded.tests).enumerate())
            .find(|(_, test)| test.is_sample)
            .and_then(|(earlier, test)| (earlier > 0).then(|| Failure::new(test))),
    })
}

/// A verdict's short name as a coloured badge.
pub fn verdict(verdict: Verdict) -> String {
    let class = match verdict {
        Verdict::Accepted => "good",
        Verdict::Skipped => "idle",
        Verdict::JudgeError => "doubtful",
        _ => "bad",
    };
    let words = verdict.in_words();
    format!(r#"<abbr class="verdict {class}" title="{words}">{verdict}</abbr>"#)
}

/// The badge for a student's grade on one problem.
pub(super) fn mark(row: &Row) -> String {
    let mark = row.mark.as_ref().filter(|mark| !mark.is_missing);
    mark.map_or(NONE.to_owned(), |mark| verdict(mark.verdict))
}

#[derive(Template)]
#[template(path = "result.html")]
struct Summary<'a> {
    graded: &'a Graded,
    overall: Verdict,
    language: Option<&'static str>,
    groups: Vec<GroupSummary<'a>>,
    failure: Option<Failure>,
    /// The first failed test that was marked as a sample, unless that is the first failure.
    failed_sample: Option<Failure>,
}

/// A failed test, with all that is known of why.
#[derive(Template)]
#[template(path = "failure.html")]
pub(super) struct Failure {
    verdict: Verdict,
    name: String,
    message: String,
    explanation: Option<String>,
    /// The input, the outputs and standard error, each with its label.
    texts: Vec<(&'static str, String)>,
}

impl Failure {
    pub(super) fn new(test: &TestResult) -> Self {
        let evidence = test.evidence.as_deref().cloned().unwrap_or_default();
        let is_wrong = test.verdict == Verdict::WrongAnswer;
        let message = test
            .message
            .as_deref()
            .unwrap_or(general_advice(test.verdict));
        let texts = [
            ("Input", evidence.input),
            ("Expected", evidence.answer.filter(|_| is_wrong)),
            ("Printed", evidence.output.filter(|_| is_wrong)),
            ("Standard error", evidence.stderr),
        ];
        Self {
            verdict: test.verdict,
            name: printable(&test.name),
            message: printable(message),
            explanation: evidence.explanation.as_deref().map(printable),
            texts: (texts.into_iter())
                .filter_map(|(label, text)| Some((label, printable(&text?))))
                .collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn failed(public: bool, verdict: &str) -> Graded {
        let leak = "<i>leak";
        let evidence = json!({
            "input": leak, "answer": leak, "output": leak, "explanation": leak, "stderr": leak,
        });
        serde_json::from_value(json!({
            "source": "a.py", "language": "python", "verdict": verdict, "score": 0, "max_score": 7,
            "message": (verdict == "JE").then_some(leak), "time_limit_ms": 1000,
            "groups": [{
                "name": "<i>", "verdict": verdict, "score": 0, "max_score": 7, "public": public,
                "test_count": 1,
            }],
            "tests": [{
                "name": "<i>", "verdict": verdict, "cpu_ms": 1, "wall_ms": 1, "memory_kib": 1,
                "message": leak, "evidence": evidence,
            }],
        }))
        .unwrap()
    }

    #[test]
    fn a_student_sees_all_of_a_sample_and_nothing_of_a_secret_test() {
        let leaks = |graded, audience| result(&graded, audience).matches("leak").count();
        assert_eq!(leaks(failed(true, "WA"), Audience::Student), 6);
        assert_eq!(leaks(failed(false, "WA"), Audience::Instructor), 6);
        assert_eq!(leaks(failed(false, "WA"), Audience::Student), 0);
        assert_eq!(leaks(failed(true, "JE"), Audience::Student), 0);
    }

    #[test]
    fn text_stays_text() {
        for verdict in ["WA", "JE"] {
            assert!(!result(&failed(true, verdict), Audience::Instructor).contains("<i>"));
        }
    }

    #[test]
    fn a_judge_error_shows_no_score() {
        let page = result(&failed(true, "JE"), Audience::Student);
        assert!(page.contains("no score") && !page.contains("0 / 7"));
    }
}
