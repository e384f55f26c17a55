//! `judge run`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;

use super::Status;
use super::flags::{self, Machine, PROBLEM_OR_ASSIGNMENT, Rules, Tests};
use super::run_assignment::run_assignment;
use crate::grade::{Submission, grade, prepare, prepare_own_input};
use crate::output::terminal::result;
use crate::program::{Host, map_compiling};
use crate::report::{Graded, Report, Verdict};
use crate::system::{BAD, GOOD, console, paint};
use crate::task::{Task, TaskOptions};
use crate::workflow::assignment::is_assignment;

/// Grade each source
#[derive(Args)]
pub(super) struct Run {
    #[arg(help = PROBLEM_OR_ASSIGNMENT, value_parser = flags::problem())]
    problem: PathBuf,
    /// A source file, or a folder that holds a program. For an assignment, files are taken together
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    /// Run on this input (- for standard input), show the output, and check it if the problem can
    #[arg(long, value_name = "FILE", conflicts_with_all = ["test", "groups", "seed"])]
    input: Option<PathBuf>,
    /// Run only this test; may be given more than once
    #[arg(long, value_name = "NAME")]
    test: Vec<String>,
    /// Compile each source as c, cpp, csharp, go, java, javascript, kotlin, pypy, python, rust or a
    /// language from the settings, whatever its name
    #[arg(long, value_name = "ID")]
    language: Option<String>,
    #[command(flatten)]
    tests: Tests,
    #[command(flatten)]
    rules: Rules,
    #[command(flatten)]
    machine: Machine,
}

impl Run {
    pub(super) fn execute(self) -> Result<Status> {
        let host = self.machine.host()?;
        let options = self.rules.added_to(TaskOptions {
            tests: self.test.clone(),
            ..self.tests.options()
        });
        if is_assignment(&self.problem) {
            ensure!(
                self.input.is_none() && self.language.is_none(),
                "--input and --language are for one problem, and {} is an assignment",
                self.problem.display()
            );
            let file = flags::assignment(&self.problem, &options)?;
            return run_assignment(&host, &file, &self.sources, &self.machine, self.json);
        }
        let submission = |path: &PathBuf| flags::submission(&host, path, self.language.as_deref());
        let submissions: Vec<_> = self.sources.iter().map(submission).collect::<Result<_>>()?;
        let task = match &self.input {
            Some(input) => prepare_own_input(&host, &self.problem, &options, input)?,
            None => prepare(&host, &self.problem, &options)?,
        };
        let grading = Grading {
            host: &host,
            task: &task,
            problem: &self.problem,
            machine: &self.machine,
        };
        if self.json {
            let results = grading.grade(&submissions);
            let report = Report::new(&task.problem.name, host.isolation, results);
            return console::print_json(&report).map(|()| Status::of(&report.results));
        }
        let results = grading.grade_and_show(&submissions)?;
        if results.len() > 1 {
            console::print(conclusion(&host, &results))?;
        }
        Ok(Status::of(&results))
    }
}

/// Grades submissions on a task, and prints the command that repeats a failed test.
pub(super) struct Grading<'a> {
    pub(super) host: &'a Host,
    pub(super) task: &'a Task,
    pub(super) problem: &'a Path,
    pub(super) machine: &'a Machine,
}

impl Grading<'_> {
    fn grade(&self, submissions: &[Submission]) -> Vec<Graded> {
        let Self { host, task, .. } = self;
        let title = format!("grading {}", task.problem.name);
        let steps = submissions.len() * task.cases.len();
        let bar = host.progress.bar(title, steps);
        let sources = |submission: &Submission| submission.likely_sources(task);
        map_compiling(host, submissions, sources, |submission| {
            grade(host, task, submission, |_| bar.advance())
        })
    }

    pub(super) fn grade_and_show(&self, submissions: &[Submission]) -> Result<Vec<Graded>> {
        let results = self.grade(submissions);
        for (submission, graded) in submissions.iter().zip(&results) {
            let name = &self.task.problem.name;
            console::print(match self.task.is_own_input {
                true => result::render_own_input(name, graded),
                false => result::render(name, graded, |test| self.repeat(submission, test)) + "\n",
            })?;
        }
        Ok(results)
    }

    /// The command that runs one test again, under the same rules.
    fn repeat(&self, submission: &Submission, test: &str) -> String {
        let language = flags::flag(
            "--language",
            submission.language.map(|language| language.id),
        );
        let flags = [
            language,
            flags::words(&self.task.options),
            self.machine.words(),
        ];
        flags::repeat_command(self.problem, &submission.name, test, flags.concat())
    }
}

/// The last line after several results.
pub(super) fn conclusion(host: &Host, results: &[Graded]) -> String {
    let is_accepted = |result: &&Graded| result.verdict == Verdict::Accepted;
    let (accepted, all) = (results.iter().filter(is_accepted).count(), results.len());
    let words = match accepted == all {
        true => paint(GOOD, "all accepted"),
        false => paint(BAD, format!("{accepted} of {all} accepted")),
    };
    format!("{words} (isolation: {})\n", host.isolation)
}
