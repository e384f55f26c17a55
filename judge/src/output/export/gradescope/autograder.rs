//! What the judge does inside Gradescope's container.

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, ensure};
use sandbox::Isolation;

use super::manifest::Manifest;
use super::results::Results;
use super::{GENERATED_TESTS, SETTINGS, generated_files};
use crate::check::Data;
use crate::grade::{Judging, Timing, choose, score};
use crate::program::{Host, Options, Program};
use crate::report::{Graded, TestResult, Verdict};
use crate::system::atomic;
use crate::task::{Task, generate_tests, load};
use crate::workflow::class::Upload;

/// Gradescope may give half a CPU, where a program needs twice its time limit on the clock.
const CLOCK_FACTOR: u32 = 2;

/// The folder that Gradescope puts a submission in.
const NAME: &str = "submission";

/// An autograder that has been unpacked into `source` in Gradescope's folder.
pub(crate) struct Autograder {
    root: PathBuf,
    host: Host,
    manifest: Manifest,
    task: Task,
}

impl Autograder {
    /// Builds the checker and makes the tests, unless that has been done.
    pub(crate) fn open(root: &Path, isolation: Option<Isolation>) -> Result<Self> {
        let source = root.join("source");
        let manifest = Manifest::read(&source)?;
        let host = Host::new(&Options {
            isolation,
            jobs: Some(NonZeroUsize::MIN),
            settings: Some(source.join(SETTINGS)).filter(|file| file.exists()),
            cache: Some(source.join("cache")),
            show_progress: false,
        })?;
        ensure!(
            host.isolation != Isolation::None || isolation.is_some(),
            "this container cannot confine a program, which could then read the answers"
        );
        let mut task = load(
            &host,
            &source.join(&manifest.problem),
            &manifest.options(&source),
        )?;
        task.problem.limits.time = manifest.base_time;
        find_tests(&host, &mut task, &source.join(GENERATED_TESTS))?;
        Ok(Self {
            root: root.to_owned(),
            host,
            manifest,
            task,
        })
    }

    /// Grades the submission, and writes results.json.
    pub(crate) fn grade(&self) -> Result<()> {
        let Self { host, task, .. } = self;
        let upload = Upload::at(&self.root.join(NAME));
        let graded = match upload.submission(&host.cache, None) {
            Ok(submission) => {
                choose(host, task, &submission).grade_with(task, NAME, |program| self.run(program))
            }
            Err(error) => score::not_built(task, NAME, error.into()),
        };
        write(&self.root, &Results::of(&graded, 0, &self.manifest))
    }

    /// Leaves a results.json that says that the student is not to blame.
    pub(crate) fn write_judge_error(root: &Path, cause: &anyhow::Error) -> Result<()> {
        write(root, &Results::fault(Some(&format!("{cause:#}"))))
    }

    /// Rewrites results.json after each test, so that it is true whenever the time runs out.
    fn run(&self, program: &Program) -> Graded {
        let Self { host, task, .. } = self;
        let publish = |done: &[TestResult]| {
            let rest = task.cases.iter().skip(done.len());
            let rest = rest.map(|case| TestResult::not_run(&case.name, Verdict::Skipped, None));
            let tests = done.iter().cloned().chain(rest).collect();
            let graded = score::of_tests(task, NAME, program, tests);
            let unfinished = task.cases.len() - done.len();
            write(
                &self.root,
                &Results::of(&graded, unfinished, &self.manifest),
            )
        };
        // A failure is ignored here, since the final write will fail too and report it.
        let _ = publish(&[]);
        // With one job, tests end in the order of the plan.
        let done = Mutex::new(Vec::new());
        let watch = |test: &TestResult| {
            let mut done = done.lock().unwrap_or_else(PoisonError::into_inner);
            done.push(test.clone());
            let _ = publish(&done);
        };
        let limit = task.time_limit(program.language());
        let cut_off = limit * CLOCK_FACTOR;
        let judging = Judging::new(host, task, program, Timing { limit, cut_off });
        judging.grade(NAME, &watch)
    }
}

/// Fills in the task's cases, with the generated tests in `folder`. Makes that folder if need be.
///
/// The cache is of no use here. It recognises a file by its exact modification time, which a
/// container image keeps only to the second.
fn find_tests(host: &Host, task: &mut Task, folder: &Path) -> Result<()> {
    let indices: Vec<usize> = task.generated_tests().map(|(index, _)| index).collect();
    if !folder.exists() {
        generate_tests(host, task)?;
        atomic::make_folder(folder, |draft| {
            for &index in &indices {
                for (data, place) in task.cases[index].data().zip(generated_files(draft, index)) {
                    if let Data::File(file) = data {
                        fs::rename(file, place).context("cannot keep a test")?;
                    }
                }
            }
            Ok(())
        })?;
    }
    let files = indices.iter().map(|&index| generated_files(folder, index));
    task.set_cases(files.collect());
    Ok(())
}

fn write(root: &Path, results: &Results) -> Result<()> {
    let json = serde_json::to_string_pretty(results)? + "\n";
    atomic::write(&root.join("results/results.json"), json)
}
