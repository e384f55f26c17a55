//! Results. The terminal, JSON and every other output are renderings of these types.

use std::fmt;
use std::path::Path;
use std::time::Duration;

use sandbox::Isolation;
use serde::{Deserialize, Serialize, Serializer};

/// The version of the JSON report.
pub(crate) const SCHEMA: u32 = 1;

/// The message of a problem that a student left out of an assignment.
pub(crate) const NOT_HANDED_IN: &str = "not handed in";

/// The outcome of a test or of a submission.
#[derive(Clone, Copy, Debug, Deserialize, Eq, Hash, PartialEq, Serialize)]
#[non_exhaustive]
pub enum Verdict {
    /// The output is right.
    #[serde(rename = "AC")]
    Accepted,
    /// The output is wrong.
    #[serde(rename = "WA")]
    WrongAnswer,
    /// The program took too long.
    #[serde(rename = "TLE")]
    TimeLimit,
    /// The program used too much memory.
    #[serde(rename = "MLE")]
    MemoryLimit,
    /// The program wrote too much.
    #[serde(rename = "OLE")]
    OutputLimit,
    /// The program crashed, or exited with a status other than 0.
    #[serde(rename = "RTE")]
    RunTimeError,
    /// The source could not be built.
    #[serde(rename = "CE")]
    CompileError,
    /// The judge or the problem is at fault. This must never become a student's zero.
    #[serde(rename = "JE")]
    JudgeError,
    /// The test was not run, because its group had already failed.
    #[serde(rename = "SKIP")]
    Skipped,
}

impl Verdict {
    /// The short name, such as `WA`.
    pub fn code(self) -> &'static str {
        self.names().0
    }

    /// The name in words, such as `wrong answer`.
    pub fn in_words(self) -> &'static str {
        self.names().1
    }

    /// Whether this is neither accepted nor skipped.
    pub fn is_failure(self) -> bool {
        !matches!(self, Self::Accepted | Self::Skipped)
    }

    /// Whether the submission is to blame.
    pub(crate) fn rejects(self) -> bool {
        self.is_failure() && self != Self::JudgeError
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Accepted => ("AC", "accepted"),
            Self::WrongAnswer => ("WA", "wrong answer"),
            Self::TimeLimit => ("TLE", "time limit exceeded"),
            Self::MemoryLimit => ("MLE", "memory limit exceeded"),
            Self::OutputLimit => ("OLE", "output limit exceeded"),
            Self::RunTimeError => ("RTE", "run-time error"),
            Self::CompileError => ("CE", "compile error"),
            Self::JudgeError => ("JE", "judge error"),
            Self::Skipped => ("SKIP", "skipped"),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.code())
    }
}

/// The results of some submissions on one problem: what `--json` prints.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of this format.
    pub schema: u32,
    /// The problem's short name.
    pub problem: String,
    /// How the programs were confined.
    pub isolation: Isolation,
    /// One for each submission.
    pub results: Vec<Graded>,
}

impl Report {
    /// A report in the current format.
    pub fn new(problem: &str, isolation: Isolation, results: Vec<Graded>) -> Self {
        Self {
            schema: SCHEMA,
            problem: problem.to_owned(),
            isolation,
            results,
        }
    }
}

/// The result of one submission.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Graded {
    /// Its file or folder, as it was given.
    pub source: String,
    /// Its author's name, where a class is graded.
    pub student: Option<String>,
    /// The id of its language, if that could be determined.
    pub language: Option<String>,
    /// The file that its program starts in, relative to `source`. `None` if no program was found.
    #[serde(default)]
    pub main: Option<String>,
    /// Reasons for a person to look at it, such as a doubt about which file is its program.
    #[serde(default)]
    pub review: Vec<String>,
    /// The verdict of its first failed test, in the order of the plan.
    pub verdict: Verdict,
    /// Its points.
    #[serde(serialize_with = "plain_number")]
    pub score: f64,
    /// The points of the groups that were asked for.
    #[serde(serialize_with = "plain_number")]
    pub max_score: f64,
    /// Why it was not run, or what went wrong in the judge.
    pub message: Option<String>,
    /// The CPU time that its language was allowed for each test.
    #[serde(serialize_with = "plain_number")]
    pub time_limit_ms: f64,
    /// Its score in each group.
    pub groups: Vec<GroupResult>,
    /// Its tests, group after group. Empty if it was not run.
    pub tests: Vec<TestResult>,
}

impl Graded {
    /// The result of a submission that could not be graded at all, through no fault of its own.
    pub fn judge_error(source: &str, why: impl Into<String>) -> Self {
        Self {
            source: source.to_owned(),
            student: None,
            language: None,
            main: None,
            review: Vec::new(),
            verdict: Verdict::JudgeError,
            score: 0.0,
            max_score: 0.0,
            message: Some(why.into()),
            time_limit_ms: 0.0,
            groups: Vec::new(),
            tests: Vec::new(),
        }
    }

    /// Whether the judge failed anywhere, so that the score must not be used.
    pub fn has_judge_error(&self) -> bool {
        let mut verdicts = self
            .tests
            .iter()
            .map(|test| test.verdict)
            .chain([self.verdict]);
        verdicts.any(|verdict| verdict == Verdict::JudgeError)
    }

    /// Whether it stands for a problem that was left out of an assignment.
    pub(crate) fn is_missing(&self) -> bool {
        self.language.is_none() && self.message.as_deref() == Some(NOT_HANDED_IN)
    }

    /// Its verdict, or `JE` if the judge failed on any test at all.
    pub(crate) fn overall_verdict(&self) -> Verdict {
        match self.has_judge_error() {
            true => Verdict::JudgeError,
            false => self.verdict,
        }
    }

    /// Its main file, unless the name of its source says as much.
    pub(crate) fn main_in_folder(&self) -> Option<&str> {
        let main = self.main.as_deref();
        main.filter(|main| !Path::new(&self.source).ends_with(main))
    }

    /// The test that gave it its verdict.
    pub fn first_failure(&self) -> Option<&TestResult> {
        failures(&self.tests).next()
    }

    /// A copy that its author may see. A secret test keeps only its name, verdict, time and memory,
    /// and the message that the checker wrote for the author.
    pub fn without_secrets(&self) -> Self {
        let mut shown = self.clone();
        let groups = self.groups.iter();
        let mut publicity = groups.flat_map(|group| vec![group.public; group.test_count]);
        for test in &mut shown.tests {
            test.remove_secrets(publicity.next() == Some(true) || test.is_sample);
        }
        if self.has_judge_error() {
            shown.message = None;
        }
        shown
    }

    /// Each group with its tests.
    pub fn by_group(&self) -> impl Iterator<Item = (&GroupResult, &[TestResult])> {
        let counts = self.groups.iter().map(|group| group.test_count);
        self.groups.iter().zip(split_by_group(&self.tests, counts))
    }
}

/// The CPU time of the slowest of these tests, in milliseconds.
pub(crate) fn slowest_ms(tests: &[TestResult]) -> Option<f64> {
    tests.iter().map(|test| test.cpu_ms).reduce(f64::max)
}

/// The tests that failed, in order.
pub(crate) fn failures(tests: &[TestResult]) -> impl Iterator<Item = &TestResult> {
    tests.iter().filter(|test| test.verdict.is_failure())
}

/// Splits a submission's tests into its groups, given the number of tests in each.
pub(crate) fn split_by_group(
    mut tests: &[TestResult],
    counts: impl Iterator<Item = usize>,
) -> impl Iterator<Item = &[TestResult]> {
    counts.map(move |count| {
        let own;
        (own, tests) = tests.split_at(count.min(tests.len()));
        own
    })
}

/// The result of one submission on one group.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[non_exhaustive]
pub struct GroupResult {
    /// The group's name; empty in a plain folder of tests.
    pub name: String,
    /// The verdict of its first failed test.
    pub verdict: Verdict,
    /// The points earned.
    #[serde(serialize_with = "plain_number")]
    pub score: f64,
    /// The points on offer.
    #[serde(serialize_with = "plain_number")]
    pub max_score: f64,
    /// Whether students may see its tests. If not, a test's `message` and `evidence` give them away.
    pub public: bool,
    /// How many tests it has.
    pub test_count: usize,
}

/// The result of one submission on one test.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[non_exhaustive]
pub struct TestResult {
    /// The test's name.
    pub name: String,
    /// Its verdict.
    pub verdict: Verdict,
    /// The CPU time of all its threads and processes.
    pub cpu_ms: f64,
    /// The time on the clock.
    pub wall_ms: f64,
    /// Its peak resident memory.
    pub memory_kib: u64,
    /// One line on why it failed.
    pub message: Option<String>,
    /// More on why it failed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub evidence: Option<Box<Evidence>>,
    /// What the checker tells the submission's author, even on a secret test.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub team_message: Option<String>,
    /// Whether `message` is for instructors alone, even on a sample.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_message_private: bool,
    /// Whether an instructor has made it public, though its group is not.
    #[serde(skip)]
    pub(crate) is_sample: bool,
    /// Whether the checker rejected the output although it is the test's own answer.
    #[serde(skip)]
    pub(crate) is_answer_rejected: bool,
    /// Its own score, before its group's rules apply.
    #[serde(skip)]
    pub(crate) score: f64,
}

impl TestResult {
    pub(crate) fn cpu_time(&self) -> Duration {
        Duration::from_secs_f64(self.cpu_ms / 1000.0)
    }

    /// The result of a test on which no program ran.
    pub(crate) fn not_run(name: &str, verdict: Verdict, message: Option<String>) -> Self {
        Self {
            name: name.to_owned(),
            verdict,
            cpu_ms: 0.0,
            wall_ms: 0.0,
            memory_kib: 0,
            message,
            evidence: None,
            team_message: None,
            is_message_private: false,
            is_sample: false,
            is_answer_rejected: false,
            score: 0.0,
        }
    }

    /// Removes what its submission's author may not see.
    pub(crate) fn remove_secrets(&mut self, is_public: bool) {
        // A checker that fails may print secrets, even on a sample.
        let is_secret = !is_public || self.verdict == Verdict::JudgeError;
        if is_secret {
            self.evidence = None;
        }
        if is_secret || self.is_message_private {
            (self.message, self.is_message_private) = (self.team_message.clone(), false);
        }
    }
}

/// What helps a person to see why a test failed.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Evidence {
    /// The input, if it is small.
    pub input: Option<String>,
    /// The answer, if it is small.
    pub answer: Option<String>,
    /// The program's output, if it is small.
    pub output: Option<String>,
    /// The mistake, in the problem's own terms.
    pub explanation: Option<String>,
    /// The last lines of the program's standard error.
    pub stderr: Option<String>,
}

/// Writes 100 and not 100.0.
fn plain_number<S: Serializer>(number: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    let whole = *number as i64;
    if whole as f64 == *number {
        serializer.serialize_i64(whole)
    } else {
        serializer.serialize_f64(*number)
    }
}
