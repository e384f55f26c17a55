//! A problem made ready for grading: its tests on disk, its checker built, its limits settled.

pub(crate) mod challenge;
pub(crate) mod setter;
pub(crate) mod testset;

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use problems::{ExampleSubmission, Expectation, Layout, Problem, Scoring, Test, TestGroup};
use tempfile::TempDir;

use crate::check::Checker;
use crate::check::case::{Case, Data};
use crate::program::host::Host;
use crate::program::language::Language;
use crate::system::text::nearest;
use crate::task::challenge::{CHALLENGES, Challenge};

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
}

/// A problem that is ready for grading.
pub struct Task {
    /// With only the groups and tests that were asked for, and with the options applied.
    pub(crate) problem: Problem,
    pub(crate) challenge: Option<&'static Challenge>,
    pub(crate) options: TaskOptions,
    pub(crate) checker: Checker,
    /// In the order of the plan. Empty until the tests are made.
    pub(crate) cases: Vec<Case>,
    /// Whether its one test is an input that the user brought, whose output is to be shown.
    pub(crate) is_own_input: bool,
    /// Holds an unpacked archive, and whatever else must last as long as the task.
    pub(crate) scratch: TempDir,
}

/// A task with no tests yet.
pub(crate) fn load(host: &Host, argument: &Path, options: &TaskOptions) -> Result<Task> {
    let scratch = host.cache.temporary()?;
    let mut problem = Problem::load(&locate(&host.cache, argument)?, scratch.path())?;
    for warning in &problem.warnings {
        host.progress.warn(warning);
    }
    let needs_ours = problem.layout == Layout::Planned && problem.tools.generator.is_none();
    let challenge = Challenge::named(&problem.name).filter(|_| needs_ours);
    select(&mut problem, options)?;
    apply(options, &mut problem);
    let checker = Checker::build(host, &problem, options.checker.as_deref())?;
    Ok(Task {
        problem,
        challenge,
        options: options.clone(),
        checker,
        cases: Vec::new(),
        is_own_input: false,
        scratch,
    })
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
            .and_then(|language| factors.get(language.id))
            .copied()
            .unwrap_or(1.0)
    }

    /// Each test with its group's index, in the order of the plan.
    pub(crate) fn tests(&self) -> impl Iterator<Item = (usize, &Test)> {
        let groups = self.problem.groups.iter().enumerate();
        groups.flat_map(|(index, group)| group.tests.iter().map(move |test| (index, test)))
    }

    /// Joins a test of this group with its data.
    pub(crate) fn case(
        &self,
        group: usize,
        test: &Test,
        input: Data,
        answer: Option<Data>,
    ) -> Case {
        let TestGroup {
            points,
            scoring,
            tests,
            ..
        } = &self.problem.groups[group];
        Case {
            name: test.name.clone(),
            group,
            points: match scoring {
                Scoring::Sum => points / tests.len() as f64,
                _ => *points,
            },
            input,
            answer,
            comparison: test.comparison,
            checker_arguments: test.checker_arguments.clone(),
        }
    }

    /// A case for an input that is not among the tests. It is checked as the last test is.
    pub(crate) fn extra_case(&self, name: &str, input: Data, answer: Option<Data>) -> Result<Case> {
        let (group, last) = self.tests().last().context("the problem has no tests")?;
        Ok(Case {
            name: name.to_owned(),
            ..self.case(group, last, input, answer)
        })
    }
}

/// The folder or zip that a PROBLEM argument means. A built-in name wins over a folder of that name.
pub(crate) fn locate(cache: &crate::system::cache::Cache, argument: &Path) -> Result<PathBuf> {
    let name = argument.to_string_lossy();
    if let Some(challenge) = Challenge::named(&name) {
        return challenge.folder(cache);
    }
    if argument
        .symlink_metadata()
        .is_err_and(|error| error.kind() == io::ErrorKind::NotFound)
    {
        let advice = nearest(&name, CHALLENGES.iter().map(|challenge| challenge.name));
        bail!("`{name}` is neither a folder nor a built-in challenge; {advice}");
    }
    Ok(argument.to_owned())
}

/// Keeps only the groups and the tests that were asked for.
fn select(problem: &mut Problem, options: &TaskOptions) -> Result<()> {
    let TaskOptions { groups, tests, .. } = options;
    // A package's `secret/large` may be asked for as `large`, and likewise a test.
    let is_called = |full: &str, asked: &str| full == asked || full.ends_with(&format!("/{asked}"));
    for asked in groups.iter().filter(|&asked| asked != "all") {
        let names = || problem.groups.iter().map(|group| group.name.as_str());
        ensure!(
            names().any(|name| !name.is_empty()),
            "{} has no groups",
            problem.name
        );
        ensure!(
            names().any(|name| is_called(name, asked)),
            "{} has no group `{asked}`; {}",
            problem.name,
            nearest(asked, names())
        );
    }
    problem.groups.retain(|group| match &groups[..] {
        [] => !group.optional || !tests.is_empty(),
        _ => groups
            .iter()
            .any(|asked| asked == "all" || is_called(&group.name, asked)),
    });
    for asked in tests {
        let names = || {
            problem
                .groups
                .iter()
                .flat_map(|group| &group.tests)
                .map(|test| test.name.as_str())
        };
        ensure!(
            names().any(|name| is_called(name, asked)),
            "{} has no test `{asked}`; {}",
            problem.name,
            nearest(asked, names())
        );
    }
    if !tests.is_empty() {
        for group in &mut problem.groups {
            let all = group.tests.len();
            group
                .tests
                .retain(|test| tests.iter().any(|asked| is_called(&test.name, asked)));
            // Part of an all-or-nothing group earns nothing, and is worth nothing.
            group.points *= match group.scoring {
                problems::Scoring::Sum => group.tests.len() as f64 / all.max(1) as f64,
                _ => f64::from(u8::from(group.tests.len() == all)),
            };
        }
    }
    problem.groups.retain(|group| !group.tests.is_empty());
    ensure!(
        !problem.groups.is_empty(),
        "{} has no tests in the groups asked for",
        problem.name
    );
    Ok(())
}

fn apply(options: &TaskOptions, problem: &mut Problem) {
    let limits = &mut problem.limits;
    if options.time_limit.is_some() {
        limits.time = options.time_limit;
        limits.time_factors.clear();
    }
    limits.memory_mib = options.memory_limit.unwrap_or(limits.memory_mib);
    limits.output_mib = options.output_limit.unwrap_or(limits.output_mib);
    for test in problem.groups.iter_mut().flat_map(|group| &mut group.tests) {
        test.comparison.ignore_case |= options.ignore_case;
        if options.float_tolerance.is_some() {
            test.comparison.absolute_tolerance = options.float_tolerance;
            test.comparison.relative_tolerance = options.float_tolerance;
        }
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
