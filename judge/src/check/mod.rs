//! Decides whether an output is right.

mod advice;
pub(crate) mod case;
mod protocol;
mod squeeze;
mod tokens;

use std::io::PipeWriter;
use std::os::fd::AsFd;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use problems::{Layout, Problem, Scoring};
use sandbox::Spool;

use self::case::{Case, Data};
use self::protocol::Protocol;
use crate::program::compile::compile_tool;
use crate::program::host::Host;
use crate::program::run::{Program, Runner, tool_limits};
use crate::task::Task;

/// A task's checking programs, all of which must accept. With none, tokens are compared.
#[derive(Default)]
pub(crate) struct Checker(Vec<(Protocol, Program)>);

impl Checker {
    /// Changes when any of its programs does.
    pub(crate) fn fingerprint(&self) -> String {
        let programs = self
            .0
            .iter()
            .map(|(protocol, program)| (*protocol as u8, program.folder.file_name()));
        crate::system::digest::of(Vec::from_iter(programs))
    }
}

/// What a checker makes of an output. A checker that fails gives an error instead.
pub(crate) enum CheckResult {
    Right {
        /// The share of the test's points that it earns.
        credit: f64,
        message: Option<String>,
        /// The input of the next pass, in a multi-pass problem.
        next_pass: Option<Data>,
    },
    Wrong(String),
}

impl CheckResult {
    const RIGHT: Self = Self::Right {
        credit: 1.0,
        message: None,
        next_pass: None,
    };
}

pub(crate) fn build_checker(host: &Host, problem: &Problem, own: Option<&Path>) -> Result<Checker> {
    let programs = match (own, &problem.checker) {
        (Some(path), _) => {
            ensure!(
                !problem.interactive,
                "--checker cannot stand in for an interactive problem's own"
            );
            vec![(Protocol::detect(path)?, compile_tool(host, path)?)]
        }
        (None, problems::Checker::Programs(paths)) => {
            let build =
                |path: &std::path::PathBuf| Ok((Protocol::Kattis, compile_tool(host, path)?));
            paths.iter().map(build).collect::<Result<_>>()?
        }
        (None, _) => Vec::new(),
    };
    Ok(Checker(programs))
}

/// A task's checker at work, for one thread.
pub(crate) struct CheckerRunner<'a> {
    task: &'a Task,
    programs: Vec<(Protocol, Runner<'a>)>,
}

impl<'a> CheckerRunner<'a> {
    pub(crate) fn new(host: &Host, task: &'a Task) -> Self {
        let mut limits = tool_limits();
        // In a conversation the submission's clock is the one that must run out.
        if task.problem.interactive {
            limits.wall *= 30;
        }
        let seat = |(protocol, program): &'a (Protocol, Program)| {
            (
                *protocol,
                Runner::new(host.isolation, program, limits).with_exchange(),
            )
        };
        Self {
            task,
            programs: task.checker.0.iter().map(seat).collect(),
        }
    }

    /// Checks what a program printed for `input`, which is the case's own in the first pass.
    pub(crate) fn check(
        &mut self,
        case: &Case,
        input: &Data,
        output: &Spool,
        is_first_pass: bool,
    ) -> Result<CheckResult> {
        let Some(answer) = &case.answer else {
            return Ok(CheckResult::RIGHT);
        };
        if self.programs.is_empty() {
            return self
                .compare(case, answer, output)
                .context("cannot compare the output");
        }
        let checker_input = protocol::CheckerInput {
            case,
            input,
            answer,
            worth: self.worth(case),
            is_first_pass,
        };
        let mut check_result = CheckResult::RIGHT;
        for (protocol, runner) in &mut self.programs {
            if matches!(check_result, CheckResult::Right { .. }) {
                check_result = protocol.check(runner, &checker_input, output)?;
            }
        }
        Ok(check_result)
    }

    /// Has the checker of an interactive problem talk to a submission through these pipes.
    pub(crate) fn run_interactive(
        &mut self,
        case: &Case,
        input: &Data,
        is_first_pass: bool,
        (hears, says): (&impl AsFd, PipeWriter),
        cancelled: &dyn Fn() -> bool,
    ) -> Result<CheckResult> {
        let no_answer = Vec::new().into();
        let answer = case.answer.as_ref().unwrap_or(&no_answer);
        let checker_input = protocol::CheckerInput {
            case,
            input,
            answer,
            worth: self.worth(case),
            is_first_pass,
        };
        let (_, runner) = self
            .programs
            .first_mut()
            .context("the problem is interactive and has no output validator")?;
        protocol::kattis(runner, &checker_input, hears, says.into(), cancelled)
    }

    fn compare(&self, case: &Case, answer: &Data, output: &Spool) -> Result<CheckResult> {
        let rules = &case.comparison;
        if !rules.space_sensitive && squeeze::same_tokens(output.rewound()?, answer.open()?)? {
            return Ok(CheckResult::RIGHT);
        }
        let Some(difference) = tokens::first_difference(output.rewound()?, answer.open()?, rules)?
        else {
            return Ok(CheckResult::RIGHT);
        };
        // Only a plain folder has no way to say for itself how it is to be compared.
        let suggest_flag = match self.task.problem.layout {
            Layout::Plain => advice::suggest_flag(&difference, output, answer, rules)?,
            _ => None,
        };
        Ok(CheckResult::Wrong(format!(
            "{difference}{}",
            suggest_flag
                .map(|suggest_flag| format!(" ({suggest_flag})"))
                .unwrap_or_default()
        )))
    }

    /// The most points that a test can earn.
    fn worth(&self, case: &Case) -> f64 {
        let group = &self.task.problem.groups[case.group];
        match group.scoring {
            Scoring::Sum => group.points / group.tests.len() as f64,
            _ => group.points,
        }
    }
}
