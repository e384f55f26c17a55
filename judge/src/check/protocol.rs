//! How a checker is called and how it answers, by the conventions of Kattis and of testlib.

use std::io::Read;
use std::os::fd::AsFd;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use sandbox::{End, Spool, Stdout};

use super::case::{Case, Data};
use crate::program::{Author, Language, Runner, SourceFile, Syntax, lexer, source, tool_limits};
use crate::system::{printable, start_of};

/// The most of a checker's message that is kept.
const MESSAGE_BYTES: u64 = 4096;
/// Signs of an uncaught exception. Python and Java then exit with 1, which testlib takes for WA.
const CRASHES: [&str; 2] = ["Traceback (most recent call last)", "Exception in thread"];

#[derive(Clone, Copy)]
pub(super) enum Protocol {
    /// `checker INPUT ANSWER FEEDBACK_FOLDER < OUTPUT`, exiting with 42 or 43.
    Kattis,
    /// `checker INPUT OUTPUT ANSWER`, exiting with 0 for right and 1 or 2 for wrong.
    Testlib,
}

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
        /// The share of the test's points that the output earns.
        credit: f64,
        message: Option<String>,
        /// The input of the next pass, in a multi-pass problem.
        next_pass: Option<Data>,
    },
    Wrong(String),
}

impl CheckResult {
    pub(super) const RIGHT: Self = Self::Right {
        credit: 1.0,
        message: None,
        next_pass: None,
    };
}

impl Protocol {
    /// Guesses Kattis if the source has both of its exit statuses and does not use testlib.
    pub(super) fn detect(path: &Path) -> Result<Self> {
        let files = source::files(path, Author::Instructor)?;
        let tokens = |file: &SourceFile| {
            let syntax = Language::of(file).map_or(Syntax::C, |language| language.syntax);
            lexer::tokens(&file.text(), syntax)
        };
        let words: Vec<String> = files.iter().flat_map(tokens).collect();
        let has = |wanted: &str| words.iter().any(|word| word == wanted);
        Ok(if has("42") && has("43") && !has("registerTestlibCmd") {
            Self::Kattis
        } else {
            Self::Testlib
        })
    }

    pub(super) fn check(
        self,
        runner: &mut Runner<'_>,
        given: &CheckerInput<'_>,
        output: &Spool,
    ) -> Result<CheckResult> {
        match self {
            Self::Kattis => {
                let stdout = Spool::output(tool_limits().output)?;
                kattis(runner, given, output.rewound()?, (&stdout).into(), &|| {
                    false
                })
            }
            Self::Testlib => testlib(runner, given, output),
        }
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

    let mut text_of = |name: &str| message(&start_of(runner.take_file(name)?, MESSAGE_BYTES).ok()?);
    let said = text_of("judgemessage.txt")
        .or(text_of("teammessage.txt"))
        .or(message(outcome.stderr.as_bytes()));
    let (score, multiplier) = (text_of("score.txt"), text_of("score_multiplier.txt"));
    match outcome.end {
        End::Exited(42) => {}
        End::Exited(43) => return Ok(wrong(said)),
        _ => bail!(
            "the checker, which must exit with 42 or 43, {}",
            runner.describe_failure(&outcome)
        ),
    }
    let number = |text: String| {
        let number = text.parse().ok().filter(|number: &f64| number.is_finite());
        number
            .with_context(|| format!("the checker gave the score `{text}`, which is not a number"))
    };
    let credit = match (multiplier, score) {
        (Some(multiplier), _) => number(multiplier)?,
        (None, Some(score)) if given.case.points > 0.0 => number(score)? / given.case.points,
        _ => 1.0,
    };
    let next_pass = match runner.take_file("nextpass.in") {
        Some(mut file) => {
            let mut input = Vec::new();
            file.read_to_end(&mut input)?;
            Some(input.into())
        }
        None => None,
    };
    Ok(CheckResult::Right {
        credit,
        message: said,
        next_pass,
    })
}

fn testlib(
    runner: &mut Runner<'_>,
    given: &CheckerInput<'_>,
    output: &Spool,
) -> Result<CheckResult> {
    let [input, answer] = given.copy_to(runner)?;
    let arguments = [
        input,
        runner.put_file("test.out", output.rewound()?)?,
        answer,
    ];
    let (outcome, stdout) = runner.run_on(&arguments, Data::empty().spool()?)?;
    let said = message(outcome.stderr.as_bytes())
        .or(message(&start_of(stdout.rewound()?, MESSAGE_BYTES)?));
    let has_crashed = CRASHES.iter().any(|sign| outcome.stderr.contains(sign));
    match outcome.end {
        End::Exited(0) => Ok(CheckResult::RIGHT),
        // Wrong answer, presentation error, extra output, and output that ends too soon.
        End::Exited(1 | 2 | 4 | 8) if !has_crashed => Ok(wrong(said)),
        // `quitp`, which starts its message with "points" and the score.
        End::Exited(7) => {
            let points = said
                .as_deref()
                .and_then(|said| said.split_whitespace().nth(1)?.parse::<f64>().ok());
            let credit = points.context("the checker exited with status 7 and gave no points")?;
            ensure!(
                (0.0..=1.0).contains(&credit),
                "the checker gave {credit} points, and a test's go from 0 to 1"
            );
            Ok(if credit > 0.0 {
                CheckResult::Right {
                    credit,
                    message: said,
                    next_pass: None,
                }
            } else {
                wrong(said)
            })
        }
        _ => bail!("the checker {}", runner.describe_failure(&outcome)),
    }
}

fn wrong(said: Option<String>) -> CheckResult {
    CheckResult::Wrong(said.unwrap_or_else(|| "the checker refused the output".to_owned()))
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
