//! Hardening: finds the inputs that a problem's tests lack, and their answers.
//!
//! It tries many inputs on every program that passes the old tests, and keeps the few that matter.
//! [`legality`] says whether an input may be graded, and [`vote`] whether its answer is certain.

mod budget;
mod coverage;
mod expose;
mod legality;
mod lookalikes;
mod mutants;
mod old_tests;
mod relearn;
pub(crate) mod report;
mod search;
mod small_inputs;
mod solvers;
mod summary;
mod suspicion;
mod trial;
mod vote;
mod widen;

use std::collections::BTreeSet;
use std::time::Duration;

use anyhow::Result;

use self::budget::Budget;
use self::legality::Legality;
use self::report::Report;
use self::search::Search;
use self::solvers::Solvers;
use crate::grade::Submission;
use crate::program::{Host, Source};
use crate::task::{NewTest, Task};

pub(crate) struct Request {
    /// Programs that may be right or wrong.
    pub(crate) programs: Vec<Submission>,
    /// What an earlier run added.
    pub(crate) earlier_tests: Vec<NewTest>,
    /// The names of those that the user has deleted since.
    pub(crate) deleted_tests: BTreeSet<String>,
    pub(crate) seed: u64,
    /// How long to search; by default for what is left of about a minute.
    pub(crate) time: Option<Duration>,
}

/// All that has been found so far.
pub(crate) struct Hardened {
    /// The description that the graded tests keep.
    pub(crate) format: Option<String>,
    pub(crate) tests: Vec<NewTest>,
    /// The program that stands in for a reference solution, if the problem has none.
    pub(crate) elected: Option<Source>,
    pub(crate) report: Report,
}

/// A step of the search: what it does, and the share of the time by which it should end.
type Stage = (&'static str, f64, fn(&mut Search<'_>) -> Result<()>);

/// Time that one stage does not need goes to those after it.
const STAGES: [Stage; 6] = [
    (
        "asking the validator for the limits",
        0.35,
        widen::by_validator,
    ),
    (
        "trying small inputs",
        0.55,
        small_inputs::within_description,
    ),
    (
        "trying inputs beyond the guesses",
        0.7,
        small_inputs::beyond_guesses,
    ),
    ("making full-size tests", 0.82, coverage::add_large),
    ("trying edits of the reference", 1.0, mutants::add_tests),
    ("waiting for slow programs", 1.0, expose::wait_for_slow),
];

/// Calls `save` after each stage, so that an interrupted run loses only the stage that it is in.
pub(crate) fn harden(
    host: &Host,
    task: &Task,
    request: Request,
    save: &dyn Fn(&Hardened) -> Result<()>,
) -> Result<Hardened> {
    let mut budget = Budget::new(request.time);
    let legality = Legality::new(host, task)?;
    let mut solvers = Solvers::build(host, task, &request.programs)?;
    let audit = old_tests::audit(&mut solvers, &legality)?;
    budget.start();
    let mut search = Search::new(solvers, legality, audit, budget, request.seed);
    search.deleted = request.deleted_tests;
    search.keep_earlier(request.earlier_tests)?;
    for (title, share, stage) in STAGES {
        save(&search.summary(false))?;
        search.budget.begin_stage(title, share);
        stage(&mut search)?;
    }
    let hardened = search.summary(true);
    save(&hardened).map(|()| hardened)
}
