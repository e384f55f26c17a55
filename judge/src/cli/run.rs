//! `judge run`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;

use super::Status;
use super::flags::{self, Machine, PROBLEM, Rules, Tests};
use crate::grade::{Submission, grade, prepare, prepare_own_input};
use crate::output::terminal::result;
use crate::program::{Host, Language};
use crate::report::{Graded, Report, Verdict};
use crate::system::{BAD, GOOD, console, paint};
use crate::task::{Task, TaskOptions};

/// Grade each source
#[derive(Args)]
pub(super) struct Run {
    #[arg(help = PROBLEM)]
    problem: PathBuf,
    /// A source file, or a folder with one program in it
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
    /// Take each source for c, cpp, java, python or rust, whatever its name
    #[arg(long, value_name = "ID", value_parser = Language::named)]
    language: Option<&'static Language>,
    #[command(flatten)]
    tests: Tests,
    #[command(flatten)]
    rules: Rules,
    #[command(flatten)]
    machine: Machine,
}

impl Run {
    pub(super) fn execute(self) -> Result<Status> {
        let submissions = self
            .sources
            .iter()
            .map(|path| flags::submission(path, self.language));
        let submissions: Vec<_> = submissions.collect::<Result<_>>()?;
        let host = self.machine.host()?;
        let options = self.rules.added_to(TaskOptions {
            tests: self.test.clone(),
            ..self.tests.options()
        });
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
        let results = if self.json {
            grading.grade(&submissions)
        } else {
            grading.grade_and_show(&submissions)?
        };
        let status = Status::of(&results);
        if self.json {
            console::print_json(&Report::new(&task.problem.name, host.isolation, results))?;
        } else if results.len() > 1 {
            console::print(conclusion(&host, &results))?;
        }
        Ok(status)
    }
}

/// A task, with what it takes to say how to repeat one of its tests.
pub(super) struct Grading<'a> {
    pub(super) host: &'a Host,
    pub(super) task: &'a Task,
    pub(super) problem: &'a Path,
    pub(super) machine: &'a Machine,
}

impl Grading<'_> {
    fn grade(&self, submissions: &[Submission]) -> Vec<Graded> {
        let Self { host, task, .. } = self;
        let bar = host.progress.bar(
            format_args!("grading {}", task.problem.name),
            submissions.len() * task.cases.len(),
        );
        host.workers.map(submissions, |submission| {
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

    fn repeat(&self, submission: &Submission, test: &str) -> String {
        flags::command_line(
            &[
                vec![
                    "run".to_owned(),
                    self.problem.display().to_string(),
                    submission.name.clone(),
                ],
                flags::flag("--test", Some(test)),
                flags::flag(
                    "--language",
                    submission.language.map(|language| language.id),
                ),
                flags::words(&self.task.options),
                self.machine.words(),
            ]
            .concat(),
        )
    }
}

/// The last line after several results.
pub(super) fn conclusion(host: &Host, results: &[Graded]) -> String {
    let accepted = results
        .iter()
        .filter(|result| result.verdict == Verdict::Accepted)
        .count();
    let words = match accepted == results.len() {
        true => paint(GOOD, "all accepted"),
        false => paint(
            BAD,
            format_args!("{accepted} of {} accepted", results.len()),
        ),
    };
    format!("{words} (isolation: {})\n", host.isolation)
}
