//! What hardening has found, for a person to read. This is also its JSON.

use serde::Serialize;

use crate::report::Verdict;

/// The most of an input or an output that is shown.
pub(super) const EXCERPT_BYTES: usize = 300;
const EXCERPT_LINES: usize = 12;

#[derive(Serialize)]
pub(crate) struct Report {
    pub(crate) schema: u32,
    pub(crate) problem: String,
    pub(crate) seed: u64,
    /// False until the last stage has ended.
    pub(crate) complete: bool,
    pub(crate) programs: ProgramCounts,
    pub(crate) tests: TestCounts,
    pub(crate) mutants: MutantCounts,
    /// The graded tests that programs fail. Each program is under the smallest that it fails.
    pub(crate) findings: Vec<Finding>,
    /// The unconfirmed tests, those that would show the most first.
    pub(crate) questions: Vec<Question>,
    pub(crate) doubts: Vec<Doubt>,
    /// What else is uncertain.
    pub(crate) notes: Vec<String>,
    /// Whether the description has lines that are marked as guesses.
    pub(crate) has_guesses: bool,
}

/// These count the programs that the user gave, apart from the reference and the naive solution.
#[derive(Serialize)]
pub(crate) struct ProgramCounts {
    pub(crate) given: usize,
    pub(crate) not_compiled: usize,
    /// They pass the old tests.
    pub(crate) passing: usize,
    /// Of those, they fail a graded test.
    pub(crate) shown_wrong: usize,
    /// They were only cut off on one, before the time limit.
    pub(crate) slow: usize,
    /// They fail only unconfirmed tests.
    pub(crate) wrong_if_confirmed: usize,
}

#[derive(Serialize)]
pub(crate) struct TestCounts {
    pub(crate) old: usize,
    pub(crate) added: usize,
    pub(crate) unconfirmed: usize,
    pub(crate) inputs_tried: usize,
}

#[derive(Clone, Copy, Default, Serialize)]
pub(crate) struct MutantCounts {
    pub(crate) tried: usize,
    pub(crate) rejected_by_old_tests: usize,
    pub(crate) rejected_by_new_tests: usize,
}

/// A test, and the programs that fail it.
#[derive(Serialize)]
pub(crate) struct Finding {
    pub(crate) test: String,
    pub(crate) input: String,
    pub(crate) expected: String,
    pub(crate) failures: Vec<Side>,
}

#[derive(Serialize)]
pub(crate) struct Question {
    /// Why the input may not be legal.
    pub(crate) claim: String,
    /// What to do to the description if it is.
    pub(crate) edit: String,
    #[serde(flatten)]
    pub(crate) finding: Finding,
}

/// Programs that do the same with an input.
#[derive(Clone, Default, Serialize)]
pub(crate) struct Side {
    pub(crate) programs: Vec<String>,
    /// What they print, unless they crash or are cut off.
    pub(crate) output: Option<String>,
    /// The verdict of a crash or a broken limit.
    pub(crate) verdict: Option<Verdict>,
    /// How the run ended, if there is no output.
    pub(crate) message: Option<String>,
}

/// An input on which the programs give cause to distrust an answer or one another.
#[derive(Clone, Serialize)]
pub(crate) struct Doubt {
    pub(crate) cause: Cause,
    /// The old test that has this input.
    pub(crate) test: Option<String>,
    /// On how many inputs that was seen. This is the smallest of them.
    pub(crate) count: usize,
    pub(crate) input: String,
    pub(crate) sides: Vec<Side>,
}

/// From the most pressing.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Cause {
    OldAnswer,
    ReferenceLoses,
    ReferenceOutvoted,
    ReferenceCrashes,
    Sanitizer,
    Unstable,
    OthersCrash,
    NaiveAlone,
    AcceptedDisagree,
    Checker,
    NoMajority,
    Rounding,
}

impl Finding {
    pub(crate) fn program_count(&self) -> usize {
        self.failures.iter().map(|side| side.programs.len()).sum()
    }
}

impl Doubt {
    pub(super) fn new(cause: Cause, input: &[u8], sides: Vec<Side>) -> Self {
        Self {
            cause,
            test: None,
            count: 1,
            input: excerpt(input),
            sides,
        }
    }
}

impl Cause {
    /// What was seen, and what to do about it.
    pub(crate) fn in_words(self) -> [&'static str; 2] {
        match self {
            Self::OldAnswer => [
                "The programs contradict an old answer",
                "The test was kept as it is. If its answer is wrong, correct it in the original folder.",
            ],
            Self::ReferenceLoses => [
                "The reference loses to the naive solution",
                "The tests have the naive solution's answers. Correct the reference, or give a --checker if several answers are right.",
            ],
            Self::ReferenceOutvoted => [
                "Most programs contradict the reference",
                "Such inputs are not tests. Give a simple solution with --naive to settle who is right.",
            ],
            Self::ReferenceCrashes => [
                "The reference crashes",
                "Such inputs are not tests. Correct the reference, or narrow the description if they are illegal.",
            ],
            Self::Sanitizer => [
                "The reference trips a sanitizer",
                "Such inputs are not tests. Correct the reference, or narrow the description if they are illegal.",
            ],
            Self::Unstable => [
                "The solution that gives the answers changes its output from run to run",
                "Only answers that other programs confirm became tests. Correct it, or give a --checker if several answers are right.",
            ],
            Self::OthersCrash => [
                "The naive solution or most programs crash",
                "Such inputs are not tests, since they may be illegal. If they are legal, give a --validator, or delete every mark `# guess`.",
            ],
            Self::NaiveAlone => [
                "The naive solution stands alone against the others",
                "Such inputs are not tests. See which side is right, and correct the other.",
            ],
            Self::AcceptedDisagree => [
                "The problem's accepted solutions disagree",
                "Such inputs are not tests. If they are legal, give a simple solution with --naive to settle who is right.",
            ],
            Self::Checker => [
                "The checker fails, or rejects the answer itself",
                "Such inputs are not tests. If they are legal, the checker or the reference is wrong.",
            ],
            Self::NoMajority => [
                "There is no clear majority",
                "Such inputs are not tests. Give a --reference, or a --checker if several answers are right.",
            ],
            Self::Rounding => [
                "Outputs differ only in rounding",
                "Such inputs are not tests. Give --float-tolerance, so that no right program fails.",
            ],
        }
    }
}

/// The start of a text, which ends with `…` if there is more.
pub(super) fn excerpt(text: &[u8]) -> String {
    let lines = text
        .split_inclusive(|&byte| byte == b'\n')
        .take(EXCERPT_LINES);
    let length = lines.map(<[u8]>::len).sum::<usize>().min(EXCERPT_BYTES);
    let more = if length < text.len() { "…" } else { "" };
    format!("{}{more}", String::from_utf8_lossy(&text[..length]))
}
