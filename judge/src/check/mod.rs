//! Decides whether one output is right.

mod advice;
mod case;
mod code_page;
mod difference;
mod protocol;
mod squeeze;
mod tokens;
mod tolerance;

use std::io::PipeWriter;
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use problems::{Comparison, Layout, Problem};
use sandbox::Spool;

pub(crate) use self::case::{Case, Data};
pub(crate) use self::code_page::Alphabet;
use self::protocol::Protocol;
pub(crate) use self::protocol::{CheckResult, CheckerInput};
use crate::program::{Host, Program, Runner, compile_tool, tool_limits};
use crate::system::digest;

/// How a problem's outputs are checked.
pub(crate) struct Checker {
    /// All of these must accept an output. If there are none, tokens are compared.
    programs: Vec<(Protocol, Program)>,
    is_interactive: bool,
    /// Whether to mention a flag that would accept a wrong answer. This is for plain folders,
    /// which cannot state how they are to be compared.
    suggests_flags: bool,
}

impl Checker {
    /// Compiles the problem's checker, or the `replacement` that the user gave.
    pub(crate) fn build(
        host: &Host,
        problem: &Problem,
        replacement: Option<&Path>,
    ) -> Result<Self> {
        let programs = match (replacement, &problem.checker) {
            (Some(path), _) => {
                ensure!(
                    !problem.interactive,
                    "--checker cannot replace the checker of an interactive problem"
                );
                vec![(Protocol::detect(path)?, compile_tool(host, path)?)]
            }
            (None, problems::Checker::Programs(paths)) => {
                let build = |path: &PathBuf| Ok((Protocol::Kattis, compile_tool(host, path)?));
                paths.iter().map(build).collect::<Result<_>>()?
            }
            (None, _) => Vec::new(),
        };
        Ok(Self {
            programs,
            is_interactive: problem.interactive,
            suggests_flags: problem.layout == Layout::Plain,
        })
    }

    /// A hash that changes when any of its programs does.
    pub(crate) fn fingerprint(&self) -> String {
        let programs = self.programs.iter();
        let names =
            programs.map(|(protocol, program)| (*protocol as u8, program.folder.file_name()));
        digest::of(Vec::from_iter(names))
    }
}

/// A checker with its sandboxes. Each thread has its own.
pub(crate) struct CheckerRunner<'a> {
    checker: &'a Checker,
    runners: Vec<(Protocol, Runner<'a>)>,
}

impl<'a> CheckerRunner<'a> {
    pub(crate) fn new(host: &Host, checker: &'a Checker) -> Self {
        let mut limits = tool_limits();
        // If both sides of an interactive run wait, the submission must run out of time first.
        if checker.is_interactive {
            limits.wall *= 30;
        }
        let runners = checker.programs.iter().map(|(protocol, program)| {
            let runner = Runner::new(host.isolation, program, limits);
            (*protocol, runner.with_exchange())
        });
        Self {
            checker,
            runners: runners.collect(),
        }
    }

    /// Checks what a program printed. If the checker itself fails, that is an error.
    pub(crate) fn check(
        &mut self,
        given: &CheckerInput<'_>,
        output: &Spool,
    ) -> Result<CheckResult> {
        let Some(answer) = &given.case.answer else {
            return Ok(CheckResult::RIGHT);
        };
        if self.runners.is_empty() {
            let compared = self.compare(output, answer, &given.case.comparison);
            return compared.context("cannot compare the output");
        }
        let mut result = CheckResult::RIGHT;
        for (protocol, runner) in &mut self.runners {
            if matches!(result, CheckResult::Right { .. }) {
                result = protocol.check(runner, given, output)?;
            }
        }
        Ok(result)
    }

    /// Runs the checker of an interactive problem, which talks to a submission through two pipes.
    pub(crate) fn run_interactive(
        &mut self,
        given: &CheckerInput<'_>,
        stdin: &impl AsFd,
        stdout: PipeWriter,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<CheckResult> {
        let first = self.runners.first_mut();
        let (_, runner) =
            first.context("the problem is interactive and has no output validator")?;
        protocol::kattis(runner, given, stdin, stdout.into(), cancelled)
    }

    fn compare(&self, output: &Spool, answer: &Data, rules: &Comparison) -> Result<CheckResult> {
        if !rules.space_sensitive && squeeze::same_tokens(output.rewound()?, answer.open()?)? {
            return Ok(CheckResult::RIGHT);
        }
        let Some(difference) = tokens::first_difference(output.rewound()?, answer.open()?, rules)?
        else {
            return Ok(CheckResult::RIGHT);
        };
        let Some(difference) = code_page::remaining(difference, output, answer, rules)? else {
            return Ok(CheckResult::RIGHT);
        };
        let mut message = difference.to_string();
        if self.checker.suggests_flags
            && let Some(hint) = advice::suggest_flag(&difference, output, answer, rules)?
        {
            message += &format!(" ({hint})");
        }
        Ok(CheckResult::Wrong(message))
    }
}
