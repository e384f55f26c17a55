//! `judge harden`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use clap::Args;
use problems::hardened::FORMAT_FILE;

use super::Status;
use super::flags::{self, Machine, PROBLEM, Rules, Tools};
use crate::grade::{Submission, prepare};
use crate::output::harden::Context;
use crate::output::hardened_folder::{HardenedFolder, REPORT_FILE};
use crate::output::html::write_harden_report;
use crate::output::terminal::harden::{Length, render};
use crate::program::Host;
use crate::system::{console, without_colour};
use crate::task::{Task, TaskOptions, values};
use crate::workflow::class::{is_class, open_class};
use crate::workflow::harden::{Hardened, Request, harden};

/// Write a problem with stronger tests, from the tests and the programs that you have
#[derive(Args)]
#[command(after_help = "Exit status: 0 the folder was written; 2 it was not.")]
pub(super) struct Harden {
    #[arg(help = PROBLEM, value_parser = flags::problem())]
    tests: PathBuf,
    /// A source, or a class as `judge grade` takes it
    #[arg(value_name = "PROGRAM")]
    programs: Vec<PathBuf>,
    /// Write the new problem here. Running again keeps your edits of its input.format
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// How long to search, after compiling [default: so that it all takes under a minute]
    #[arg(long, value_name = "S", value_parser = values::seconds)]
    seconds: Option<Duration>,
    /// The seed of the search
    #[arg(long, value_name = "N", default_value = "0")]
    seed: u64,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    /// Write the report as a page, DIR/index.html
    #[arg(long, value_name = "DIR")]
    html: Option<PathBuf>,
    #[command(flatten)]
    tools: Tools,
    #[command(flatten)]
    rules: Rules,
    #[command(flatten)]
    machine: Machine,
}

impl Harden {
    pub(super) fn execute(self) -> Result<Status> {
        let host = self.machine.host()?;
        self.html
            .as_deref()
            .map(flags::ensure_html_folder)
            .transpose()?;
        let mut options = self
            .tools
            .added_to(self.rules.added_to(TaskOptions::default()));
        options.format = self.description(&host, options.format.take())?;
        let task = prepare(&host, &self.tests, &options)?;
        let folder = HardenedFolder::open(&self.out, &task)?;
        let request = Request {
            programs: self.submissions(&host, &task)?,
            earlier_tests: folder.earlier_tests()?,
            deleted_tests: folder.deleted.clone(),
            seed: self.seed,
            time: self.seconds,
        };
        let context = self.context();
        let save = |found: &Hardened| {
            let text = without_colour(&render(&found.report, &context, Length::Whole));
            folder.save(
                found.format.as_deref(),
                &found.tests,
                found.elected.as_ref(),
                &text,
            )?;
            let write_page = |folder| write_harden_report(folder, &found.report, &context);
            self.html.as_deref().map_or(Ok(()), write_page)
        };
        let report = harden(&host, &task, request, &save)?.report;
        match self.json {
            true => console::print_json(&report)?,
            false => {
                let whole = self.out.join(REPORT_FILE).display().to_string();
                console::print(render(&report, &context, Length::Short(&whole)))?;
            }
        }
        Ok(Status::Success)
    }

    /// The description to use in place of the problem's own. An edit in the folder is never lost.
    fn description(&self, host: &Host, given: Option<PathBuf>) -> Result<Option<PathBuf>> {
        Ok(match (HardenedFolder::description_in(&self.out)?, given) {
            (Some((edited, true)), Some(given)) => {
                if std::fs::read(&edited).ok() != std::fs::read(&given).ok() {
                    host.warn(format!(
                        "using {0}, which you have edited, and not {1}; delete {0} to use that",
                        edited.display(),
                        given.display()
                    ));
                }
                Some(edited)
            }
            (own, given) => given.or(own.map(|(path, _)| path)),
        })
    }

    fn submissions(&self, host: &Host, task: &Task) -> Result<Vec<Submission>> {
        let tools = &task.options;
        let ours = [
            &self.html,
            &tools.reference,
            &tools.naive,
            &tools.validator,
            &tools.checker,
        ];
        let ours = ours.into_iter().flatten().chain([&self.tests, &self.out]);
        let ours = Vec::from_iter(ours.map(PathBuf::as_path));
        let mut all = Vec::new();
        for path in &self.programs {
            if !is_class(path) {
                all.push(flags::submission(host, path, None)?);
                continue;
            }
            self.machine.ensure_confined(host)?;
            let class = open_class(host, path, &ours, &[])?;
            for (attempts, members) in class.teams() {
                let upload = &attempts[attempts.len() - 1];
                let authors = members
                    .iter()
                    .map(|&index| &*class.members[index].student.name);
                let authors = Vec::from_iter(authors);
                all.push(Submission {
                    name: authors.join(" & "),
                    ..upload.submission(&host.cache, &Vec::from_iter(&task.main_pattern))?
                });
            }
        }
        Ok(all)
    }

    fn context(&self) -> Context {
        let text = |path: &Path| path.display().to_string();
        let class = self.programs.iter().find(|path| is_class(path));
        let grade = match (class, &self.programs[..]) {
            (Some(class), _) => ["grade".into(), text(&self.out), text(class)],
            (None, [first, ..]) => ["run".into(), text(&self.out), text(first)],
            (None, []) => ["grade".into(), text(&self.out), "CLASS".into()],
        };
        let arguments = std::env::args_os().skip(1);
        let arguments = arguments.map(|word| word.to_string_lossy().into_owned());
        Context {
            description: text(&self.out.join(FORMAT_FILE)),
            again: flags::command_line(&Vec::from_iter(arguments)),
            grade: flags::command_line(&grade),
        }
    }
}
