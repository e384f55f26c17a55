//! What `judge verify` finds, for a problem's page.

use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::prepare;
use crate::grade::{Submission, choose};
use crate::judge::Judge;
use crate::output::terminal::findings;
use crate::system::{counted, without_colour};
use crate::task::{Task, TaskOptions};
use crate::workflow::verify;

/// The server stores this as JSON.
#[derive(Deserialize, Serialize)]
pub struct Verification {
    pub is_verified: bool,
    /// What the judge has settled for itself, such as a checker's protocol.
    pub facts: Vec<String>,
    /// What `judge verify` prints.
    pub text: String,
}

/// Fails if the problem cannot be graded at all. A harness cannot be compiled alone, so it is tried
/// with a submission that was `accepted` before.
pub fn verify(
    judge: &Judge,
    problem: &Path,
    options: &TaskOptions,
    inferred: Option<Duration>,
    accepted: Option<&Submission>,
) -> Result<Verification> {
    let mut options = options.clone();
    options.groups = vec!["all".to_owned()];
    let mut task = prepare(judge, problem, &options, inferred)?;
    task.leave_out_unconfirmed()?;
    let found = verify::verify(&judge.host, &task)?;

    let mut facts = vec![format!("It has {}.", counted(task.cases.len(), "test"))];
    facts.push(match task.checker.protocol().map(|it| it.name()) {
        Some(name) => format!("A checker decides, and is called by the {name} protocol."),
        None => "Output is compared with the answer, token by token.".to_owned(),
    });
    facts.extend(task.is_time_limit_inferred.then(|| {
        let seconds = task.time_limit(None).as_secs_f64();
        format!("The time limit of {seconds} s comes from its accepted solutions.")
    }));
    if has_harness(&task) && accepted.is_none() {
        facts.push("To check its harness, submit a right solution.".to_owned());
    }
    let failure = accepted.and_then(|submission| {
        let why = choose(&judge.host, &task, submission).program.err()?;
        let name = &submission.name;
        Some(format!(
            "{name} was accepted, and does not compile with the harness as it is now:\n{why}\n\n"
        ))
    });
    Ok(Verification {
        is_verified: found.faults.is_empty() && found.errors.is_empty() && failure.is_none(),
        facts,
        text: failure.unwrap_or_default() + &without_colour(&findings::render(&found)),
    })
}

/// Whether the problem supplies a main program that calls the submission.
pub fn has_harness(task: &Task) -> bool {
    task.harnesses.has_main()
}

/// Fails if a generator, a validator or a solution that gives answers does not build.
pub fn build_tools(judge: &Judge, task: &Task) -> Result<()> {
    task.tools.session(&judge.host).map(drop)
}
