//! What the judge does inside Gradescope's container.

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, ensure};
use sandbox::Isolation;

use super::manifest::{Contents, Manifest, Visibility};
use super::results::{Progress, Results, notes_for_instructors};
use super::{GENERATED_TESTS, SETTINGS, generated_files};
use crate::check::Data;
use crate::grade::{Judging, Timing, score};
use crate::program::{Host, Options, Program};
use crate::report::{Graded, TestResult, Verdict};
use crate::system::atomic;
use crate::task::{Task, generate_tests, load};
use crate::workflow::assignment::{Assignment, Problem};
use crate::workflow::class::Upload;

/// Gradescope may give half a CPU, where a program needs twice its time limit on the clock.
const CLOCK_FACTOR: u32 = 2;

/// The folder that Gradescope puts a submission in.
const NAME: &str = "submission";

/// An autograder that has been unpacked into `source` in Gradescope's folder.
pub(crate) struct Autograder {
    root: PathBuf,
    host: Host,
    assignment: Assignment,
    visibility: Visibility,
}

impl Autograder {
    /// Builds the checker and makes the tests, unless that has been done.
    pub(crate) fn open(root: &Path, isolation: Option<Isolation>) -> Result<Self> {
        let source = root.join("source");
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
        let (assignment, visibility) = load_assignment(&host, &source)?;
        Ok(Self {
            root: root.to_owned(),
            host,
            assignment,
            visibility,
        })
    }

    /// Grades the submission, and writes results.json. Returns what only instructors may read.
    pub(crate) fn grade(&self) -> Result<String> {
        let Self {
            host, assignment, ..
        } = self;
        let upload = Upload::at(&self.root.join(NAME));
        let submission = upload.submission(&host.cache, &assignment.main_patterns());
        let mut progress = Vec::from_iter(assignment.problems.iter().map(Progress::not_begun));
        let all = assignment.grade(host, NAME, submission, |index, program| {
            let graded = self.run(index, program, &progress);
            progress[index] = Progress::finished(graded.clone());
            graded
        });
        let notes = notes_for_instructors(assignment, &all);
        self.write(&Vec::from_iter(all.into_iter().map(Progress::finished)))?;
        Ok(notes)
    }

    /// Leaves a results.json that says that the student is not to blame.
    pub(crate) fn write_judge_error(root: &Path) -> Result<()> {
        write(root, &Results::fault())
    }

    fn write(&self, progress: &[Progress]) -> Result<()> {
        write(
            &self.root,
            &Results::of(&self.assignment, progress, self.visibility),
        )
    }

    /// Rewrites results.json after each test, so that it is true whenever the time runs out.
    fn run(&self, problem: usize, program: &Program, so_far: &[Progress]) -> Graded {
        let (host, task) = (&self.host, &self.assignment.problems[problem].task);
        let publish = |done: &[TestResult]| {
            let rest = task.cases.iter().skip(done.len());
            let rest = rest.map(|case| TestResult::not_run(&case.name, Verdict::Skipped, None));
            let tests = done.iter().cloned().chain(rest).collect();
            let mut all = so_far.to_vec();
            all[problem] = Progress {
                graded: Some(score::of_tests(task, NAME, program, tests)),
                unfinished: task.cases.len() - done.len(),
            };
            self.write(&all)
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

fn load_assignment(host: &Host, source: &Path) -> Result<(Assignment, Visibility)> {
    let mut visibility = Visibility::Visible;
    let mut problem_in = |folder: &Path, name: Option<&String>| -> Result<Problem> {
        let manifest = Manifest::read(folder)?;
        let mut task = load(
            host,
            &folder.join(&manifest.problem),
            &manifest.options(folder),
        )?;
        task.problem.limits.time = manifest.base_time;
        find_tests(host, &mut task, &folder.join(GENERATED_TESTS))?;
        visibility = manifest.visibility;
        let name = name.unwrap_or(&task.problem.name).clone();
        Ok(Problem::new(name, manifest.points, task))
    };
    let assignment = match Contents::read(source)? {
        None => Assignment::of_bare_problem(problem_in(source, None)?),
        Some(Contents { name, problems, .. }) => Assignment {
            name,
            problems: (problems.iter().enumerate())
                .map(|(index, name)| problem_in(&source.join(Contents::folder(index)), Some(name)))
                .collect::<Result<_>>()?,
            is_bare_problem: false,
        },
    };
    Ok((assignment, visibility))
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
