//! What a student hands in on the site, taken as `judge grade` takes it.

use std::path::Path;

use anyhow::{Result, anyhow};

use crate::grade::{Matching, Submission, choose_outputs};
use crate::judge::Judge;
use crate::task::Task;
use crate::workflow::class::Upload;

/// A file, a folder or an archive. The path must last for as long as the submission is in use.
pub fn submission(judge: &Judge, task: &Task, path: &Path, name: &str) -> Result<Submission> {
    let patterns = Vec::from_iter(&task.main_pattern);
    let found = Upload::at(path).submission(&judge.host.cache, &patterns);
    Ok(Submission {
        name: name.to_owned(),
        ..found.map_err(|error| anyhow!("{error}"))?
    })
}

/// Whether it could be a whole homework.
pub fn has_several_programs(submission: &Submission) -> bool {
    submission.project().is_ok_and(|project| {
        let (programs, strays) = project.programs_and_strays();
        programs.len() + strays.len() > 1
    })
}

/// The program for the problem at the index `own` of an assignment, if the submission has programs
/// for its other problems too. Each of `problems` has its title.
pub fn part_of_homework(
    judge: &Judge,
    problems: &[(&str, &Task)],
    own: usize,
    submission: &Submission,
) -> Option<Submission> {
    let (titles, tasks): (Vec<&str>, Vec<&Task>) = problems.iter().copied().unzip();
    if choose_outputs(&judge.host, tasks[own], submission).is_some() {
        return None;
    }
    let project = submission.project().ok()?;
    Matching::new(&judge.host, &tasks, &titles, submission, &project)
        .part_for(own, &submission.name)
}
