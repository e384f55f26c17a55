//! One submission on a task: compile, then run and check each test, then score.

pub(crate) mod own_input;
pub(crate) mod score;
pub(crate) mod test_runner;
pub(crate) mod time_limit;

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use problems::{ExampleSubmission, Scoring};

use crate::check::case::Case;
use crate::grade::test_runner::{TestRunner, Timing};
use crate::program::compile::compile;
use crate::program::file::SourceFile;
use crate::program::host::Host;
use crate::program::language::Language;
use crate::program::run::Program;
use crate::program::source::{self, Author, Source, SourceError};
use crate::report::{Graded, TestResult, Verdict};
use crate::task::Task;

/// Something to be graded.
#[derive(Clone, Debug)]
pub struct Submission {
    /// What the report calls it.
    pub(crate) name: String,
    pub(crate) content: Content,
    /// The language to take it for, whatever its name says.
    pub(crate) language: Option<&'static Language>,
    /// The file or class to start in, whatever its files suggest.
    pub(crate) entrypoint: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Path(PathBuf, Author),
    Files(Vec<SourceFile>),
    /// The reference solution of the task's challenge.
    Reference,
}

impl Submission {
    /// A source file, or a folder with one program in it.
    pub fn from_path(path: &Path) -> Self {
        Self::new(
            path.display().to_string(),
            Content::Path(path.to_owned(), Author::Student),
        )
    }

    /// A source file that is in memory. Its name tells its language, and is never used as a path.
    pub fn from_file(name: &str, content: Vec<u8>) -> Self {
        let last = name
            .rsplit(['/', '\\'])
            .next()
            .filter(|last| !matches!(*last, "" | "." | ".."));
        let file = source::decoded(last.unwrap_or("source").replace('\0', "").into(), content);
        Self::new(name.to_owned(), Content::Files(vec![file]))
    }

    pub(crate) fn example(example: &ExampleSubmission) -> Self {
        Self {
            name: example.name.clone(),
            content: Content::Path(example.path.clone(), Author::Setter),
            language: example.language.as_deref().and_then(Language::with_id),
            entrypoint: example.entrypoint.clone(),
        }
    }

    pub(crate) fn reference() -> Self {
        Self::new("reference".to_owned(), Content::Reference)
    }

    pub(crate) fn new(name: String, content: Content) -> Self {
        Self {
            name,
            content,
            language: None,
            entrypoint: None,
        }
    }

    pub(crate) fn source(&self) -> Result<Source, SourceError> {
        let files = match &self.content {
            Content::Path(path, author) => source::files(path, *author)?,
            Content::Files(files) => files.clone(),
            Content::Reference => {
                return Err(SourceError::Io(
                    "this problem has no built-in reference solution".into(),
                ));
            }
        };
        Source::starting_at(self.entrypoint.as_deref(), files, self.language)
    }
}

/// Why a submission was not run.
pub(crate) struct BuildFailure {
    /// A compile error or a judge error.
    pub(crate) verdict: Verdict,
    pub(crate) language: Option<&'static Language>,
    pub(crate) why: String,
}

impl From<SourceError> for BuildFailure {
    fn from(error: SourceError) -> Self {
        let (verdict, why) = match error {
            SourceError::Invalid(why) => (Verdict::CompileError, why),
            SourceError::Io(why) => (Verdict::JudgeError, why),
        };
        Self {
            verdict,
            language: None,
            why,
        }
    }
}

/// Which tests are skipped once one has failed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SkipPolicy {
    /// Those that can no longer change the score.
    FailedGroups,
    Never,
    AllRemaining,
}

/// Grades one submission. A failure of the judge's own comes back as the verdict `JE`.
pub(crate) fn grade(host: &Host, task: &Task, submission: &Submission) -> Graded {
    grade_watching(host, task, submission, |_| ())
}

/// The same, and tells `watch` of each test as it ends. Tests end in any order, and one that
/// is told of may yet count as skipped, if an earlier one in its group fails.
pub(crate) fn grade_watching(
    host: &Host,
    task: &Task,
    submission: &Submission,
    watch: impl Fn(&TestResult) + Sync,
) -> Graded {
    let program = match program_of(host, task, submission) {
        Ok(program) => program,
        Err(failure) => return score::not_built(task, &submission.name, failure),
    };
    let cases: Vec<&Case> = task.cases.iter().collect();
    let timing = Timing::forgiving(task.time_limit(program.language()));
    let tests = run_cases_watching(
        host,
        task,
        &program,
        &cases,
        timing,
        SkipPolicy::FailedGroups,
        &watch,
    );
    let language = program
        .language()
        .unwrap_or(&crate::program::language::RUST);
    score::tally(task, &submission.name, language, timing.limit, tests)
}

pub(crate) fn program_of(
    host: &Host,
    task: &Task,
    submission: &Submission,
) -> Result<Program, BuildFailure> {
    let failure = |verdict, language, why| BuildFailure {
        verdict,
        language,
        why,
    };
    let own_fault = |language, error: anyhow::Error| {
        failure(Verdict::JudgeError, language, format!("{error:#}"))
    };
    if let (Content::Reference, Some(challenge)) = (&submission.content, task.challenge) {
        return challenge
            .reference_in(task.scratch.path())
            .map_err(|error| own_fault(None, error));
    }
    let source = submission.source()?;
    let language = Some(source.language);
    let compiled = compile(host, &source).map_err(|error| own_fault(language, error))?;
    compiled.map_err(|why| {
        if source.asks_for_python_2() {
            let why = format!(
                "unsupported language: {} is Python 2; the judge takes Python 3",
                source.original_name
            );
            return failure(Verdict::CompileError, None, why);
        }
        failure(Verdict::CompileError, language, why)
    })
}

pub(crate) fn run_cases(
    host: &Host,
    task: &Task,
    program: &Program,
    cases: &[&Case],
    timing: Timing,
    skip: SkipPolicy,
) -> Vec<TestResult> {
    run_cases_watching(host, task, program, cases, timing, skip, &|_| ())
}

/// The results are the same however many tests run at once.
pub(crate) fn run_cases_watching(
    host: &Host,
    task: &Task,
    program: &Program,
    cases: &[&Case],
    timing: Timing,
    skip: SkipPolicy,
    watch: &(dyn Fn(&TestResult) + Sync),
) -> Vec<TestResult> {
    let failures = Failures::new(task, skip);
    let test_runner = || TestRunner::new(host, task, program, timing);
    let mut results = host
        .workers
        .map_with(cases, test_runner, |test_runner, index, case| {
            let result = test_runner.run_test(case, &|| failures.should_skip(index, case));
            failures.note(index, case, &result);
            watch(&result);
            result
        });
    // A test may have finished before an earlier one failed.
    let in_order = Failures::new(task, skip);
    for (index, (result, case)) in results.iter_mut().zip(cases).enumerate() {
        if in_order.should_skip(index, case) {
            *result = TestResult::not_run(&case.name, Verdict::Skipped, None);
        }
        in_order.note(index, case, result);
    }
    results
}

/// The index of the first failed test of each group, so far.
struct Failures<'a> {
    task: &'a Task,
    skip: SkipPolicy,
    first: Vec<AtomicUsize>,
}

impl<'a> Failures<'a> {
    fn new(task: &'a Task, skip: SkipPolicy) -> Self {
        Self {
            task,
            skip,
            first: task
                .problem
                .groups
                .iter()
                .map(|_| AtomicUsize::new(usize::MAX))
                .collect(),
        }
    }

    fn note(&self, index: usize, case: &Case, result: &TestResult) {
        // A group that was skipped has not been passed, for those that require it.
        if result.verdict.rejects() || result.verdict == Verdict::Skipped {
            self.first[case.group].fetch_min(index, Relaxed);
        }
    }

    fn should_skip(&self, index: usize, case: &Case) -> bool {
        let groups = &self.task.problem.groups;
        let own = &groups[case.group];
        let mut failed = (0..groups.len()).filter(|&group| self.first[group].load(Relaxed) < index);
        failed.any(|group| match self.skip {
            SkipPolicy::Never => false,
            SkipPolicy::AllRemaining => true,
            SkipPolicy::FailedGroups if group == case.group => own.scoring != Scoring::Sum,
            SkipPolicy::FailedGroups => own.requires.contains(&groups[group].name),
        })
    }
}
