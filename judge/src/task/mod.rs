//! A problem made ready for grading: its tests on disk, its checker built, its limits settled.

mod challenge;
mod description;
mod load;
mod new_test;
mod quick_limits;
mod samples;
mod storage;
mod testset;
mod tools;
mod trials;
pub(crate) mod values;

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use problems::{
    CheckerProtocol, ExampleSubmission, Expectation, Glob, Problem, Test, TestData, TestGroup,
};
use sandbox::Isolation;
use tempfile::TempDir;

pub(crate) use self::challenge::{CHALLENGES, Challenge, solve_if_asked};
pub(crate) use self::description::read_description;
#[cfg(feature = "site")]
pub use self::load::apply_limits;
pub(crate) use self::load::{folder_or_challenge, load, load_problem};
pub(crate) use self::new_test::{
    NewTest, ensure_extensible, folder_of, has_room_beside, is_added_test,
};
use self::quick_limits::QuickLimits;
use self::samples::Samples;
use self::storage::Storage;
pub(crate) use self::testset::{InvalidTest, generate_and_lock_tests, generate_tests, seed_of};
use self::tools::ProblemTools;
pub(crate) use self::tools::{NoSmallInput, SmallInputs, ToolSession, breach_of};
use crate::check::{Case, Checker, Data};
use crate::program::code_page::{self, ForeignText};
use crate::program::{Harnesses, Language, Program};
use crate::system::start_of;

/// The time limit of a problem that states none, and has no submission to infer one from.
pub(crate) const FALLBACK_TIME_LIMIT: Duration = Duration::from_secs(10);

/// What to change about a problem. The default changes nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TaskOptions {
    /// The master seed of generated tests; by default the one that the lock files pin.
    pub seed: Option<u64>,
    /// The groups to grade, or `all`; by default those that are not optional.
    pub groups: Vec<String>,
    /// The tests to run, by name; by default all in those groups.
    pub tests: Vec<String>,
    /// A pattern for the file that a submission's program starts in, such as `hw1*`.
    pub main: Option<String>,
    /// The CPU time for each test, in every language.
    pub time_limit: Option<Duration>,
    /// The memory for each test, in MiB.
    pub memory_limit: Option<u64>,
    /// The output for each test, in MiB.
    pub output_limit: Option<u64>,
    /// The absolute or relative error allowed in a number.
    pub float_tolerance: Option<f64>,
    /// Whether ASCII letters match in either case.
    pub ignore_case: bool,
    /// The source of a program that checks output.
    pub checker: Option<PathBuf>,
    /// How that program, or the problem's own checker, is called. By default it is found by trial.
    pub checker_protocol: Option<CheckerProtocol>,
    /// The source of the solution that gives answers, in place of the problem's own.
    pub reference: Option<PathBuf>,
    /// The source of a simple solution, which is trusted over the reference where it finishes.
    pub naive: Option<PathBuf>,
    /// A description of the inputs, in place of the problem's `input.format`.
    pub format: Option<PathBuf>,
    /// The source of one more input validator, which exits with 42 if an input is valid.
    pub validator: Option<PathBuf>,
    /// The file that a program reads its input from, or `-` for standard input.
    pub(crate) input_file: Option<String>,
    /// The file that a program writes its output to, or `-` for standard output.
    pub(crate) output_file: Option<String>,
    /// Sources that are built together with a submission, in place of the problem's own.
    pub(crate) harnesses: Vec<PathBuf>,
    /// The source of a right solution, which gives answers if the problem has no other.
    pub(crate) solution: Option<PathBuf>,
    pub(crate) quick_limits: QuickLimits,
}

impl TaskOptions {
    /// The flags that say how one problem's programs start, each with whether it was given.
    pub(crate) fn running_flags(&self) -> [(&'static str, bool); 4] {
        [
            ("--main", self.main.is_some()),
            ("--input-file", self.input_file.is_some()),
            ("--output-file", self.output_file.is_some()),
            ("--harness", !self.harnesses.is_empty()),
        ]
    }
}

/// A problem that is ready for grading.
pub struct Task {
    /// With only the groups and tests that were asked for, and with the options applied.
    pub(crate) problem: Problem,
    /// The groups that are graded if none is asked for, whole.
    pub(crate) default_groups: Vec<TestGroup>,
    pub(crate) tools: Box<dyn ProblemTools>,
    pub(crate) storage: Storage,
    pub(crate) options: TaskOptions,
    pub(crate) checker: Checker,
    pub(crate) harnesses: Arc<Harnesses>,
    /// A package's own grader, and the level that it runs at.
    pub(crate) grader: Option<(Isolation, Program)>,
    /// In the order of the plan. Empty until the tests are made.
    pub(crate) cases: Vec<Case>,
    samples: Samples,
    foreign_text: OnceLock<[ForeignText; 2]>,
    /// The options' `main`, in lower case.
    pub(crate) main_pattern: Option<Glob>,
    /// Whether its one test is an input that the user brought, whose output is to be shown.
    pub(crate) is_own_input: bool,
    /// Whether its time limit comes from the running times of its accepted submissions.
    pub(crate) is_time_limit_inferred: bool,
    /// Holds an unpacked archive, and whatever else must last as long as the task.
    pub(crate) scratch: TempDir,
}

impl Task {
    /// The problem, with only the groups that were asked for.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The CPU time that a program in this language has for each test.
    pub(crate) fn time_limit(&self, language: Option<&Language>) -> Duration {
        let base = self.problem.limits.time.unwrap_or(FALLBACK_TIME_LIMIT);
        base.mul_f64(self.time_factor(language))
    }

    pub(crate) fn time_factor(&self, language: Option<&Language>) -> f64 {
        let factors = &self.problem.limits.time_factors;
        language
            .and_then(|language| {
                language
                    .time_factor_ids()
                    .iter()
                    .find_map(|&id| factors.get(id))
            })
            .copied()
            .unwrap_or(1.0)
    }

    /// Whether a number in an output is wrong unless it has the same digits as in the answer.
    pub(crate) fn compares_numbers_exactly(&self) -> bool {
        let rules = self.tests().last().map(|(_, test)| test.comparison);
        let tolerance = rules.and_then(|it| it.absolute_tolerance.or(it.relative_tolerance));
        self.checker.protocol().is_none() && tolerance.is_none()
    }

    /// The text that is not ASCII near the starts of its inputs, and of its inputs and answers.
    pub(crate) fn foreign_text(&self) -> &[ForeignText; 2] {
        self.foreign_text.get_or_init(|| {
            // A file that cannot be read is reported when its test is run.
            let start = |data: &Data| start_of(data.open().ok()?, code_page::MAX_BYTES as u64).ok();
            let mut inputs = ForeignText::default();
            (self.cases.iter().filter_map(|case| start(&case.input)))
                .for_each(|text| inputs.add(&text));
            let mut all = inputs.clone();
            (self
                .cases
                .iter()
                .filter_map(|case| start(case.answer.as_ref()?)))
            .for_each(|text| all.add(&text));
            [inputs, all]
        })
    }

    /// Each test with its group's index, in the order of the plan.
    pub(crate) fn tests(&self) -> impl Iterator<Item = (usize, &Test)> {
        let groups = self.problem.groups.iter().enumerate();
        groups.flat_map(|(index, group)| group.tests.iter().map(move |test| (index, test)))
    }

    /// The tests whose input or answer must be generated, each with its index among all tests.
    pub(crate) fn generated_tests(&self) -> impl Iterator<Item = (usize, &Test)> {
        let all = self.tests().map(|(_, test)| test).enumerate();
        all.filter(|(_, test)| !matches!(test.data, TestData::Files { .. }))
    }

    /// Fills in the cases, given the input and answer files of [`Self::generated_tests`].
    pub(crate) fn set_cases(&mut self, generated: Vec<[PathBuf; 2]>) {
        let mut generated = generated.into_iter();
        let cases = self.tests().filter_map(|(group, test)| {
            let [input, answer] = match &test.data {
                TestData::Files { input, answer } => [input.clone(), answer.clone()],
                _ => generated.next()?,
            };
            Some(Case::of(
                group,
                test,
                Data::File(input),
                Some(Data::File(answer)),
            ))
        });
        self.cases = cases.collect();
    }

    /// Leaves out the unconfirmed tests, which prove nothing about a problem or its solutions.
    pub(crate) fn leave_out_unconfirmed(&mut self) -> Result<()> {
        // Their group is the last, so the other cases keep the indices of theirs.
        let groups = &mut self.problem.groups;
        groups.retain(|group| !group.is_unconfirmed);
        self.cases.retain(|case| case.group < groups.len());
        ensure!(
            !groups.is_empty(),
            "the unconfirmed tests may be illegal, so they are not verified; choose another group"
        );
        Ok(())
    }

    /// A case for an input that is not among the tests. It is checked as the last test is.
    pub(crate) fn extra_case(&self, name: &str, input: Data, answer: Option<Data>) -> Result<Case> {
        let (group, last) = self.tests().last().context("the problem has no tests")?;
        Ok(Case {
            name: name.to_owned(),
            ..Case::of(group, last, input, answer)
        })
    }
}

/// The problem's own submissions that must pass every test, and that bound the time limit.
pub(crate) fn accepted_examples(problem: &Problem) -> impl Iterator<Item = &ExampleSubmission> {
    let must_pass_all = |rule: &Expectation| {
        rule.tests.is_none() && rule.permitted == [problems::Outcome::Accepted]
    };
    problem.submissions.iter().filter(move |example| {
        let rules = &example.expectations;
        rules.iter().any(must_pass_all) && rules.iter().all(|rule| rule.bounds_time_limit)
    })
}
