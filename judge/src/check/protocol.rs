//! How a checker is called and how it answers, by the conventions of testlib, Kattis and CMS.

use std::io::Read;
use std::os::fd::AsFd;

use anyhow::{Context, Result, bail, ensure};
use problems::CheckerProtocol;
use problems::grader::{CheckerScore, exceeds};
use sandbox::{End, Outcome, Spool, Stdout};

use super::case::{Case, Data};
use super::tolerance;
use crate::program::{Runner, tool_limits};
use crate::system::{printable, start_of};

/// The most of a checker's message that is kept.
const MESSAGE_BYTES: u64 = 4096;
/// Signs of an uncaught exception. Python and Java then exit with 1, which testlib takes for WA.
const CRASHES: [&str; 2] = ["Traceback (most recent call last)", "Exception in thread"];

/// What a checker is given, besides the output.
pub(crate) struct CheckerInput<'a> {
    pub(crate) case: &'a Case,
    /// The case's own input in the first pass. In a later pass, what the checker asked for.
    pub(crate) input: &'a Data,
    /// The checker's folder is emptied before the first pass of a test, and kept for the others.
    pub(crate) is_first_pass: bool,
}

/// What a checker says of an output.
pub(crate) enum CheckResult {
    Right {
        /// The test's score, if the checker gives one.
        score: Option<f64>,
        feedback: Feedback,
        /// The input of the next pass, in a multi-pass problem.
        next_pass: Option<Data>,
    },
    Wrong(Feedback),
}

/// A checker's words, and whom they are for.
#[derive(Default)]
pub(crate) struct Feedback {
    pub(crate) message: Option<String>,
    /// Whether `message` is for instructors alone, even on a sample.
    pub(crate) is_private: bool,
    /// What is meant for the student, even on a secret test.
    pub(crate) team_message: Option<String>,
    /// Whether the output that was rejected is the test's own answer.
    pub(crate) rejects_answer: bool,
}

impl From<Option<String>> for Feedback {
    fn from(message: Option<String>) -> Self {
        Self {
            message,
            ..Self::default()
        }
    }
}

impl CheckResult {
    pub(super) fn right() -> Self {
        Self::Right {
            score: None,
            feedback: Feedback::default(),
            next_pass: None,
        }
    }

    fn wrong(mut feedback: Feedback) -> Self {
        let plain = || "the checker refused the output".to_owned();
        feedback.message.get_or_insert_with(plain);
        Self::Wrong(feedback)
    }

    /// The result of an output that earns this share of its test's points. With none, it is wrong.
    fn with_share(share: f64, case: &Case, said: Option<String>) -> Result<Self> {
        let score = score_of_share(share, case)?;
        Ok(match share > 0.0 {
            true => Self::Right {
                score: Some(score),
                feedback: said.into(),
                next_pass: None,
            },
            false => Self::wrong(said.into()),
        })
    }
}

impl CheckerInput<'_> {
    /// Gives the checker the input and the answer, and returns their paths.
    fn copy_to(&self, runner: &mut Runner<'_>) -> Result<[String; 2]> {
        if self.is_first_pass {
            runner.clear_exchange()?;
        }
        let answer = self.case.answer.clone().unwrap_or_else(Data::empty);
        Ok([
            runner.put_file("test.in", self.input.open()?)?,
            runner.put_file("test.ans", answer.open()?)?,
        ])
    }
}

/// Runs a checker on an output. If the checker itself fails, that is an error.
pub(super) fn check(
    protocol: CheckerProtocol,
    runner: &mut Runner<'_>,
    given: &CheckerInput<'_>,
    output: &Spool,
) -> Result<CheckResult> {
    if protocol == CheckerProtocol::Kattis {
        let stdout = Spool::output(tool_limits().output)?;
        return kattis(runner, given, output.rewound()?, (&stdout).into(), &|| {
            false
        });
    }
    let [input, answer] = given.copy_to(runner)?;
    let output = runner.put_file("test.out", output.rewound()?)?;
    let is_cms = protocol == CheckerProtocol::Cms;
    let arguments = match is_cms {
        true => [input, answer, output],
        false => [input, output, answer],
    };
    let (outcome, stdout) = runner.run_on(&arguments, Data::empty().spool()?)?;
    let stdout = start_of(stdout.rewound()?, MESSAGE_BYTES)?;
    match is_cms {
        true => cms(runner, given.case, &outcome, &stdout),
        false => testlib(runner, given.case, &outcome, &stdout),
    }
}

pub(super) fn kattis(
    runner: &mut Runner<'_>,
    given: &CheckerInput<'_>,
    stdin: &impl AsFd,
    stdout: Stdout<'_>,
    cancelled: &dyn Fn() -> bool,
) -> Result<CheckResult> {
    let [input, answer] = given.copy_to(runner)?;
    let feedback = input.trim_end_matches("test.in").to_owned();
    let arguments = [
        &[input, answer, feedback],
        &given.case.checker_arguments[..],
    ]
    .concat();
    let outcome = runner.run_unless(cancelled, &arguments, stdin, stdout)?;

    let mut text_of = |name: &str| {
        let start = start_of(runner.take_file(name)?, MESSAGE_BYTES).ok()?;
        Some(message(&start).unwrap_or_default())
    };
    let (score, multiplier) = (text_of("score.txt"), text_of("score_multiplier.txt"));
    let [for_judges, for_team, error] = ["judgemessage.txt", "teammessage.txt", "judgeerror.txt"]
        .map(|name| text_of(name).filter(|text| !text.is_empty()));
    let is_right = match outcome.end {
        End::Exited(42) => true,
        End::Exited(43) => false,
        _ => bail!(
            "the checker, which must exit with 42 or 43, {}{}",
            runner.describe_failure(&outcome),
            (error.or(for_judges)).map_or(String::new(), |said| format!("\n{said}"))
        ),
    };
    let said = for_judges.or(for_team.clone());
    let said = said.or(message(outcome.stderr.as_bytes()));
    let feedback = Feedback {
        is_private: said.is_some(),
        message: said,
        team_message: for_team,
        rejects_answer: false,
    };
    let score = score_in_files(score, multiplier, given.case, is_right)?;
    if !is_right {
        return Ok(CheckResult::wrong(feedback));
    }
    let next_pass = match runner.take_file("nextpass.in") {
        Some(mut file) => {
            let mut input = Vec::new();
            file.read_to_end(&mut input)?;
            Some(input.into())
        }
        None => None,
    };
    Ok(CheckResult::Right {
        score,
        feedback,
        next_pass,
    })
}

/// The score that a Kattis validator gave, from the texts of its two files for that.
fn score_in_files(
    score: Option<String>,
    multiplier: Option<String>,
    case: &Case,
    is_right: bool,
) -> Result<Option<f64>> {
    let scores = &case.scores;
    let Some(text) = score.as_ref().or(multiplier.as_ref()) else {
        return Ok(None);
    };
    if scores.from_checker == CheckerScore::Ignored {
        return Ok(None);
    }
    ensure!(
        score.is_none() || multiplier.is_none(),
        "the checker wrote both score.txt and score_multiplier.txt"
    );
    let number = number(text)?;
    if !is_right {
        // Older validators write a 0 when they reject, which changes nothing.
        ensure!(
            number == 0.0 || number == scores.rejected,
            "the checker rejected the output, and yet gave it the score {number}"
        );
        return Ok(None);
    }
    ensure!(
        scores.from_checker != CheckerScore::Forbidden,
        "the checker gave the score {number} to a test that is only passed or failed; that needs \
         `type: scoring`, with `validation: custom score` or a `score_aggregation` of sum or min"
    );
    if multiplier.is_some() {
        return score_of_share(number, case).map(Some);
    }
    let (lowest, highest) = (scores.lowest, scores.highest);
    ensure!(
        !exceeds(number, highest) && !exceeds(lowest, number),
        "the checker gave the score {number}, and this test's range is {lowest} to {highest}; if \
         the score is meant, give the test's folder a `range` or a `max_score` that allows it"
    );
    Ok(Some(number.clamp(lowest, highest)))
}

fn testlib(
    runner: &Runner<'_>,
    case: &Case,
    outcome: &Outcome,
    stdout: &[u8],
) -> Result<CheckResult> {
    let said = message(outcome.stderr.as_bytes()).or(message(stdout));
    let stdout = String::from_utf8_lossy(stdout);
    // The verdict starts a line. A checker's own notes may come before it.
    let after = |verdict: &str| {
        let mut lines = outcome.stderr.lines().chain(stdout.lines());
        lines.find_map(|line| line.strip_prefix(verdict))
    };
    let percent = after("partially correct (")
        .and_then(|rest| rest.split_once(')')?.0.parse::<u16>().ok())
        .map(i32::from);
    // Further along a line, a sign may only be the checker quoting the output.
    let has_crashed =
        (outcome.stderr.lines()).any(|line| CRASHES.iter().any(|sign| line.starts_with(sign)));
    match (outcome.end, percent) {
        // `_pc(n)` exits with n, or with 50 + n under TESTSYS, so it can look like any verdict.
        (End::Exited(status), Some(percent))
            if [0, percent % 256, (50 + percent) % 256].contains(&status) =>
        {
            ensure!(
                percent <= 100,
                "the checker gave _pc({percent}), and that is a percentage, from 0 to 100"
            );
            CheckResult::with_share(f64::from(percent) / 100.0, case, said)
        }
        (End::Exited(0), _) => Ok(CheckResult::right()),
        // Wrong answer, presentation error, extra output, and output that ends too soon.
        (End::Exited(1 | 2 | 4 | 8), _) if !has_crashed => Ok(CheckResult::wrong(said.into())),
        // `quitp`.
        (End::Exited(7), _) => {
            let points = after("points ").and_then(|rest| rest.split_whitespace().next());
            let points = points.context("the checker exited with status 7 and gave no points")?;
            CheckResult::with_share(number(points)?, case, said)
        }
        _ => bail!("the checker {}", runner.describe_failure(outcome)),
    }
}

/// Only the first line of each stream counts, as in CMS.
fn cms(runner: &Runner<'_>, case: &Case, outcome: &Outcome, stdout: &[u8]) -> Result<CheckResult> {
    ensure!(
        outcome.succeeded(),
        "the checker, which must exit with 0, {}",
        runner.describe_failure(outcome)
    );
    let first_line = |text: &[u8]| message(text.split(|&byte| byte == b'\n').next()?);
    let score = first_line(stdout).context("the checker printed no score")?;
    let said = first_line(outcome.stderr.as_bytes());
    let said = match said.as_deref().and_then(|it| it.strip_prefix("translate:")) {
        Some("success") => None,
        Some("partial") => Some("the output is partly right".to_owned()),
        Some("wrong") => Some("the output is not right".to_owned()),
        _ => said,
    };
    CheckResult::with_share(number(&score)?, case, said)
}

fn number(text: &str) -> Result<f64> {
    tolerance::number(text.as_bytes())
        .with_context(|| format!("the checker gave the score `{text}`, which is not a number"))
}

fn score_of_share(share: f64, case: &Case) -> Result<f64> {
    ensure!(
        share >= 0.0 && !exceeds(share, 1.0),
        "the checker gave {share} as the share of the test's points, which goes from 0 to 1"
    );
    Ok(share.min(1.0) * case.scores.accepted)
}

/// What a checker wrote, on one line.
fn message(bytes: &[u8]) -> Option<String> {
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(MESSAGE_BYTES as usize)]);
    let line = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .collect::<Vec<_>>()
        .join("; ");
    (!line.is_empty()).then(|| printable(&line))
}
