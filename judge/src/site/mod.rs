//! What `judge-server` needs of the judge besides [`crate::Judge`], so that the site and the
//! commands share one way to grade. It is released together with the server, and is not a stable
//! interface for other programs.

mod grades;
mod hardening;
mod reading;
mod submissions;
mod term;
mod verification;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;

pub use self::grades::{AssignmentGrades, Attempt, Grade, LateRules, Rules, Work};
pub use self::hardening::{Hardening, ensure_can_harden, harden};
pub use self::reading::SourceReader;
pub use self::submissions::{has_several_programs, part_of_homework, submission};
pub use self::term::{FilledGradebook, GradebookForm, fill_gradebook};
pub use self::verification::{Verification, build_tools, has_harness, verify};
use crate::grade::settle_time_limit;
use crate::judge::Judge;
pub use crate::output::html::statement_with_files;
use crate::report::Graded;
pub use crate::task::apply_limits;
use crate::task::{Task, TaskOptions, generate_tests, load};
pub use crate::workflow::gradebook::Override;
use crate::workflow::gradebook::Roster;

/// Reads the values of settings, as the commands read those of their flags.
pub mod values {
    use crate::system::number_in;
    use crate::task::values::MAX_POINTS;
    pub use crate::task::values::{mebibytes, seconds, tolerance};
    pub use crate::workflow::gradebook::late::percent;

    pub fn points_from_zero(text: &str) -> Result<f64, String> {
        number_in(text, "a number of points", 0.0..=MAX_POINTS)
    }

    pub fn signed_points(text: &str) -> Result<f64, String> {
        number_in(text, "a number of points", -MAX_POINTS..=MAX_POINTS)
    }
}

/// Like [`Judge::prepare`]. A problem that states no time limit gets `inferred`, if that is known.
pub fn prepare(
    judge: &Judge,
    problem: &Path,
    options: &TaskOptions,
    inferred: Option<Duration>,
) -> Result<Task> {
    let mut task = load(&judge.host, problem, options)?;
    if task.problem.limits.time.is_none() && inferred.is_some() {
        (task.problem.limits.time, task.is_time_limit_inferred) = (inferred, true);
    }
    generate_tests(&judge.host, &mut task)?;
    settle_time_limit(&judge.host, &mut task)?;
    Ok(task)
}

/// Does the work that the programs graded so far had in common, such as precompiling a header, if
/// there were enough of them to expect more. It may take seconds, and grading can go on meanwhile.
pub fn prebuild(judge: &Judge) {
    crate::program::make_missed(&judge.host);
}

/// The time limit, if that comes from the running times of the problem's solutions.
pub fn inferred_time_limit(task: &Task) -> Option<Duration> {
    task.problem
        .limits
        .time
        .filter(|_| task.is_time_limit_inferred)
}

/// Sets the options of `--input-file`, `--output-file` and `--harness`.
pub fn set_running(
    options: &mut TaskOptions,
    files: [Option<String>; 2],
    harness: Option<PathBuf>,
) {
    [options.input_file, options.output_file] = files;
    options.harnesses = Vec::from_iter(harness);
}

/// Makes these tests public in a result, whichever groups they are in.
pub fn mark_samples(result: &mut Graded, names: &HashSet<String>) {
    for test in &mut result.tests {
        test.is_sample = names.contains(&test.name);
    }
}

/// Whether the judge takes a file of this name for a program, or for a part of one.
pub fn is_code(path: &Path) -> bool {
    crate::program::is_code(path)
}

/// Each student's cell under this heading, in the order of [`crate::gradebook::read_roster`].
pub fn roster_column(file: &[u8], heading: &str) -> Result<Vec<String>> {
    Roster::read(file)?.column(heading)
}
