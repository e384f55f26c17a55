//! `judge`, with no command.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use clap::Args;

use super::Status;
use super::flags::{Machine, Tests};
use super::run::{Grading, conclusion};
use crate::grade::{Submission, prepare};
use crate::program::Host;
use crate::system::console;
use crate::task::{CHALLENGES, Challenge};

const FOLDER: &str = "submissions";

#[derive(Args)]
pub(super) struct Bare {
    #[command(flatten)]
    tests: Tests,
    #[command(flatten)]
    machine: Machine,
}

impl Bare {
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
    for folder in entries(Path::new(FOLDER))? {
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        if let Some(challenge) = Challenge::named(&name).filter(|_| folder.is_dir()) {
            has_challenge = true;
            let is_notes = |path: &&std::path::PathBuf| {
                path.extension().is_some_and(|extension| extension == "md")
            };
            let submissions: Vec<_> = entries(&folder)?
                .iter()
                .filter(|path| !is_notes(path))
                .map(|path| Submission::from_path(path))
                .collect();
            work.extend((!submissions.is_empty()).then_some((challenge.name, submissions)));
        } else {
            let advice = Challenge::suggestion(&name);
            host.progress.warn(format_args!(
                "{} is not the folder of a challenge; {advice}",
                folder.display()
            ));
        }
    }
    ensure!(
        !has_challenge || !work.is_empty(),
        "the challenges' folders in ./{FOLDER} hold nothing to grade"
    );
    Ok(work)
}

fn entries(folder: &Path) -> Result<Vec<std::path::PathBuf>> {
    let listed = std::fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = listed.with_context(|| format!("cannot read {}", folder.display()))?;
    let name = |entry: &std::fs::DirEntry| entry.file_name().to_string_lossy().into_owned();
    entries
        .retain(|entry| !name(entry).starts_with('.') && !problems::is_litter(entry.file_name()));
    entries.sort_by(|left, right| problems::natural_order(&name(left), &name(right)));
    Ok(entries.iter().map(std::fs::DirEntry::path).collect())
}
