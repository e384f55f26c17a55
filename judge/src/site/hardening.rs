//! `judge harden`, for a problem on the site.

use std::fs;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};
use problems::Problem;
use serde::{Deserialize, Serialize};

use crate::grade::Submission;
use crate::judge::Judge;
use crate::output::hardened_folder::{HardenedFolder, parts_of};
use crate::output::html::harden_fragment;
use crate::system::cannot;
use crate::task::{Task, ensure_extensible};
use crate::workflow::harden::{self, Request};

/// The server stores this as JSON.
#[derive(Deserialize, Serialize)]
pub struct Hardening {
    /// The report, as a fragment of HTML.
    pub html: String,
    /// The description that the new tests keep.
    pub description: Option<String>,
    /// How many graded tests were added.
    pub added: usize,
}

/// Fails if tests cannot be added to a problem of this format.
pub fn ensure_can_harden(problem: &Problem) -> Result<()> {
    ensure_extensible(problem)
}

/// Writes the problem with its new tests into `out`, which must not exist.
pub fn harden(
    judge: &Judge,
    task: &Task,
    programs: Vec<Submission>,
    time: Option<Duration>,
    out: &Path,
) -> Result<Hardening> {
    let folder = HardenedFolder::open(out, task)?;
    let request = Request {
        programs,
        earlier_tests: folder.earlier_tests()?,
        deleted_tests: folder.deleted.clone(),
        seed: task.options.seed.unwrap_or_default(),
        time,
    };
    // The report names students, so it stays out of the problem's files.
    let found = harden::harden(&judge.host, task, request, &|_| Ok(()))?;
    folder.save(
        found.format.as_deref(),
        &found.tests,
        found.elected.as_ref(),
        "",
    )?;
    keep_tools_in_place(task, out)?;
    Ok(Hardening {
        html: harden_fragment(&found.report, "the description below"),
        description: found.format,
        added: found.report.tests.added,
    })
}

/// The site's settings name these programs by their paths in the problem, so those paths
/// must hold in the new folder too.
fn keep_tools_in_place(task: &Task, out: &Path) -> Result<()> {
    let options = &task.options;
    let tools = [&options.checker, &options.reference, &options.validator];
    for tool in tools.into_iter().flatten().chain(&options.harnesses) {
        for (_, path) in parts_of(tool)? {
            let Ok(below) = path.strip_prefix(&task.problem.root) else {
                continue;
            };
            let copy = out.join(below);
            let folder = copy.parent().unwrap_or(out);
            if !copy.exists() {
                fs::create_dir_all(folder).with_context(cannot("make", folder))?;
                fs::copy(&path, &copy).with_context(cannot("write", &copy))?;
            }
        }
    }
    Ok(())
}
