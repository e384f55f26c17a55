//! What `judge verify` finds, for a problem's page.

use std::path::Path;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::grade::prepare;
use crate::output::terminal::findings;
use crate::system::{counted, without_colour};
use crate::task::load;
use crate::workflow::verify;
use crate::{Judge, TaskOptions};

/// The server stores this as JSON.
#[derive(Deserialize, Serialize)]
pub struct Verification {
    pub is_verified: bool,
    /// What the judge has settled for itself, such as a checker's protocol.
    pub facts: Vec<String>,
    /// What `judge verify` prints.
    pub text: String,
}

/// Fails if the problem cannot be graded at all.
pub fn verify(judge: &Judge, problem: &Path, options: &TaskOptions) -> Result<Verification> {
    let mut options = options.clone();
    options.groups = vec!["all".to_owned()];
    let mut task = prepare(&judge.host, problem, &options)?;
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
    Ok(Verification {
        is_verified: found.faults.is_empty() && found.errors.is_empty(),
        facts,
        text: without_colour(&findings::render(&found)),
    })
}

/// Fails if a program of the problem does not build, or a test cannot be made.
pub fn build_tools(judge: &Judge, problem: &Path, options: &TaskOptions) -> Result<()> {
    let task = load(&judge.host, problem, options)?;
    task.tools.session(&judge.host)?;
    prepare(&judge.host, problem, options).map(drop)
}
