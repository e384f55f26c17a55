//! `judge verify`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, anyhow};
use clap::Args;

use super::Status;
use super::flags::{self, Machine, Rules, Tests, Tools};
use crate::grade::prepare;
use crate::output::terminal::{findings, result};
use crate::program::Host;
use crate::system::{BAD, BOLD, GOOD, console, counted, paint, printable, without_colour};
use crate::task::{CHALLENGES, InvalidTest, Task, values};
use crate::workflow::mutate::{self, WrongSolution};
use crate::workflow::stress::caveat;
use crate::workflow::verify::verify;

/// Check that a problem's tests are valid and tell right from wrong
#[derive(Args)]
#[command(mut_group("Tools", |flags| flags.requires("problem")))]
pub(super) struct Verify {
    /// A built-in challenge, or a problem folder or zip [default: every built-in challenge]
    #[arg(value_parser = super::flags::problem())]
    problem: Option<PathBuf>,
    /// Instead, make small edits to a right solution, and report any wrong one that the tests
    /// accept
    #[arg(long)]
    mutate: bool,
    /// Add the input that each such edit fails as a new test
    #[arg(long, requires = "mutate")]
    add: bool,
    /// The solution to edit [default: --reference, or an accepted submission]
    #[arg(long, value_name = "SOURCE", requires_all = ["mutate", "problem"])]
    solution: Option<PathBuf>,
    /// How long to search for an input that each accepted edit fails
    #[arg(long, value_name = "S", default_value = "2", value_parser = values::seconds, requires = "mutate")]
    seconds: Duration,
    #[command(flatten)]
    tests: Tests,
    #[command(flatten)]
    tools: Tools,
    #[command(flatten)]
    rules: Rules,
    #[command(flatten)]
    machine: Machine,
}

impl Verify {
    pub(super) fn execute(self) -> Result<Status> {
        let host = self.machine.host()?;
        let problems = match self.problem.as_deref() {
            Some(problem) => vec![problem],
            None => CHALLENGES.iter().map(|one| Path::new(one.name)).collect(),
        };
        let options = self.rules.added_to(self.tests.options());
        let mut options = self.tools.added_to(options);
        options.solution.clone_from(&self.solution);
        if options.groups.is_empty() && !self.mutate {
            options.groups.push("all".to_owned());
        }
        let mut worst = Status::Success;
        for problem in problems {
            let status = match prepare(&host, problem, &options) {
                Ok(mut task) => {
                    task.leave_out_unconfirmed()?;
                    self.verify_one(&host, &task)?
                }
                // Finding such faults is this command's job, so this is a result and not an error.
                Err(error) if error.is::<InvalidTest>() => {
                    let why = printable(&format!("{error:#}"));
                    console::print(format!("  {} {why}\n\n", paint(BAD, "fault:")))?;
                    Status::Rejected
                }
                Err(error) => return Err(error),
            };
            worst = worst.max(status);
        }
        let words = match worst {
            Status::Success => paint(GOOD, "verified"),
            _ => paint(BAD, "not verified"),
        };
        console::print(format!("{words} (isolation: {})\n", host.isolation))?;
        Ok(worst)
    }

    fn verify_one(&self, host: &Host, task: &Task) -> Result<Status> {
        let tests = counted(task.cases.len(), "test");
        let title = format!("{}: {tests}", task.problem.name);
        console::print(format!("{}\n", paint(BOLD, printable(&title))))?;
        let status = if self.mutate {
            self.test_mutants(host, task)?
        } else {
            Self::check(host, task)?
        };
        console::print("\n")?;
        Ok(status)
    }

    fn check(host: &Host, task: &Task) -> Result<Status> {
        let found = verify(host, task)?;
        console::print(findings::render(&found))?;
        Ok(match (found.errors.is_empty(), found.faults.is_empty()) {
            (false, _) => Status::Error,
            (_, false) => Status::Rejected,
            _ => Status::Success,
        })
    }

    fn test_mutants(&self, host: &Host, task: &Task) -> Result<Status> {
        let folder = self.add.then(|| mutate::folder_for_new_tests(task));
        let folder = folder.transpose()?;
        let solution = match &self.solution {
            Some(path) => Some(flags::submission(host, path, None)?),
            None => None,
        };
        let report = mutate::mutate(host, task, solution, self.seconds).map_err(|error| {
            let Some(WrongSolution(_, found)) = error.downcast_ref() else {
                return error;
            };
            let shown = without_colour(&result::counterexample(found));
            anyhow!("{error}:\n{shown}")
        })?;
        console::print(findings::render_mutants(&report))?;
        if !report.wrong_survivors.is_empty() {
            caveat(task).iter().for_each(|caveat| host.warn(caveat));
        }
        if let Some(folder) = folder {
            let survivors = report.wrong_survivors.iter();
            let added = survivors.map(|one| mutate::add_as_test(&one.counterexample, &folder));
            for path in added.collect::<Result<BTreeSet<_>>>()? {
                console::print(format!("  added {}\n", path.display()))?;
            }
        }
        Ok(if report.wrong_survivors.is_empty() {
            Status::Success
        } else {
            Status::Rejected
        })
    }
}
