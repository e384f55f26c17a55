//! `judge`, with no command.

use std::fs::DirEntry;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;

use super::Status;
use super::flags::{self, Machine, Tests};
use super::run::{Grading, conclusion};
use crate::grade::{Submission, prepare};
use crate::program::Host;
use crate::system::{console, sorted_entries};
use crate::task::{CHALLENGES, Challenge};

const FOLDER: &str = "submissions";

#[derive(Args)]
pub(super) struct NoCommand {
    #[command(flatten)]
    tests: Tests,
    #[command(flatten)]
    machine: Machine,
}

impl NoCommand {
    pub(super) fn execute(self) -> Result<Status> {
        let host = self.machine.host()?;
        let mut work = handed_in(&host)?;
        if work.is_empty() {
            work.extend(CHALLENGES.iter().map(|built_in| (built_in.name, vec![])));
        }
        let mut results = Vec::new();
        for (name, mut submissions) in work {
            let problem = Path::new(name);
            let task = prepare(&host, problem, &self.tests.options())?;
            if submissions.is_empty() {
                submissions.extend(Submission::reference(&task)?);
            }
            let grading = Grading {
                host: &host,
                task: &task,
                problem,
                machine: &self.machine,
            };
            results.extend(grading.grade_and_show(&submissions)?);
        }
        console::print(conclusion(&host, &results))?;
        Ok(Status::of(&results))
    }
}

/// What is in `./submissions`, by challenge.
fn handed_in(host: &Host) -> Result<Vec<(&'static str, Vec<Submission>)>> {
    let mut work = Vec::new();
    if !Path::new(FOLDER).is_dir() {
        return Ok(work);
    }
    let mut has_challenge = false;
    for folder in visible_paths(Path::new(FOLDER))? {
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        if let Some(challenge) = Challenge::named(&name).filter(|_| folder.is_dir()) {
            has_challenge = true;
            let mut paths = visible_paths(&folder)?;
            paths.retain(|path| path.extension().is_none_or(|ending| ending != "md"));
            let submissions = paths.iter().map(|path| flags::submission(host, path, None));
            let submissions: Vec<_> = submissions.collect::<Result<_>>()?;
            work.extend((!submissions.is_empty()).then_some((challenge.name, submissions)));
        } else {
            let (path, advice) = (folder.display(), Challenge::suggestion(&name));
            host.warn(format!("{path} is not the folder of a challenge; {advice}"));
        }
    }
    ensure!(
        !has_challenge || !work.is_empty(),
        "the challenges' folders in ./{FOLDER} hold nothing to grade"
    );
    Ok(work)
}

fn visible_paths(folder: &Path) -> Result<Vec<PathBuf>> {
    let is_hidden = |name: &str| name.starts_with('.') || problems::is_litter(name);
    let mut entries = sorted_entries(folder)?;
    entries.retain(|entry| !is_hidden(&entry.file_name().to_string_lossy()));
    Ok(entries.iter().map(DirEntry::path).collect())
}
