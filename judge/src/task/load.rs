//! Loads a problem, and applies the user's options to it.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result, anyhow, bail, ensure};
use problems::execution::Streams;
use problems::grader::CheckerScore;
use problems::{Glob, Limits, Problem, Test};
use tempfile::TempDir;

use super::challenge::Challenge;
use super::samples::Samples;
use super::storage::Storage;
use super::tools::{BuiltIn, FromFormat, ProblemTools, Sandboxed};
use super::trials::trial_cases;
use super::{Task, TaskOptions};
use crate::check::Checker;
use crate::program::{Harnesses, Host, Language, compile_tool};
use crate::system::{Cache, Progress, cannot, composed, has_extension};

/// Loads a task. Its cases stay empty until its tests are generated.
pub(crate) fn load(host: &Host, argument: &Path, options: &TaskOptions) -> Result<Task> {
    let (mut problem, scratch) = load_problem(&host.cache, argument)?;
    for warning in &problem.warnings {
        host.warn(warning);
    }
    for why in problem
        .limits
        .time_factors
        .keys()
        .filter_map(|id| Language::named(id).err())
    {
        host.warn(format!("in `time_factors`, {why}"));
    }
    apply_tools(options, &mut problem)?;
    apply_streams(options, &mut problem)?;
    let harnesses = Arc::new(Harnesses::load(&problem, &options.harnesses)?);
    let (tools, storage) = choose_tools(host, &problem, options, &harnesses);
    apply(options, &mut problem);
    let mut default_groups = problem.groups.clone();
    default_groups.retain(|group| !group.optional);
    let samples = Samples::of(&problem);
    select(&mut problem, options)?;
    let checker = Checker::build(
        host,
        &problem,
        options.checker.as_deref(),
        options.checker_protocol,
        || {
            trial_cases(
                host,
                &problem,
                &default_groups,
                &*tools,
                &harnesses,
                options.seed,
            )
        },
    )?;
    warn_about_comparison(host, &problem, options, &checker);
    let grader = problem
        .checking
        .grader
        .as_deref()
        .map(|path| compile_tool(host, path));
    Ok(Task {
        grader: grader.transpose()?.map(|program| (host.isolation, program)),
        harnesses,
        problem,
        default_groups,
        tools,
        storage,
        options: options.clone(),
        checker,
        cases: Vec::new(),
        samples,
        foreign_text: OnceLock::new(),
        main_pattern: options.main.as_deref().map(main_pattern).transpose()?,
        is_own_input: false,
        is_time_limit_inferred: false,
        scratch,
    })
}

fn main_pattern(text: &str) -> Result<Glob> {
    let plain = composed(text).to_lowercase().replace('\\', "/");
    // A pattern may match at any depth, so these starts add nothing.
    let plain = plain.trim_start_matches("./").trim_start_matches("**/");
    Glob::new(plain).map_err(|why| anyhow!("--main {text} {why}"))
}

/// This is the one place that tells the kinds of problem apart.
fn choose_tools(
    host: &Host,
    problem: &Problem,
    options: &TaskOptions,
    harnesses: &Arc<Harnesses>,
) -> (Box<dyn ProblemTools>, Storage) {
    let challenge = Challenge::copied_in(problem);
    let given = [&options.reference, &options.naive, &options.validator];
    if challenge.is_some() && given.into_iter().any(Option::is_some) {
        host.warn(
            "a built-in challenge answers and validates the inputs that it makes with its own \
             programs, and not with --reference, --naive or --validator",
        );
    }
    let programs: Box<dyn ProblemTools> = match challenge {
        Some(challenge) => Box::new(BuiltIn(challenge)),
        None => Box::new(Sandboxed::new(problem, options, harnesses)),
    };
    let tools = match &problem.input_format {
        Some(description) => Box::new(FromFormat::new(description, programs)),
        None => programs,
    };
    let storage = match challenge.is_some_and(|challenge| challenge.name == problem.name) {
        true => Storage::of_challenge(&host.cache, problem, options.seed),
        false => Storage::of_folder(&host.cache, problem, options.seed),
    };
    (tools, storage)
}

/// Warns about a way to compare output that does not do what its author is likely to think.
fn warn_about_comparison(host: &Host, problem: &Problem, options: &TaskOptions, checker: &Checker) {
    if checker.protocol().is_some() {
        if options.ignore_case || options.float_tolerance.is_some() {
            host.warn(
                "--ignore-case and --float-tolerance change nothing, since a checker decides",
            );
        }
        return;
    }
    let tests = problem.groups.iter().flat_map(|group| &group.tests);
    let tolerances = tests.flat_map(|test| {
        let rules = test.comparison;
        [rules.absolute_tolerance, rules.relative_tolerance]
    });
    let largest = tolerances.flatten().fold(0.0, f64::max);
    if largest >= 1.0 {
        host.warn(format!(
            "a tolerance of {largest} accepts numbers that are far off, integers included; a small \
             one is written with a minus sign, as in 1e-6"
        ));
    }
}

/// The PROBLEM argument for what a user wrote in the folder `base`. A folder that holds a problem wins
/// over the built-in challenge of its name, and one that holds only a student's programs does not.
pub(crate) fn folder_or_challenge(base: &Path, written: &Path) -> PathBuf {
    let name = written.to_string_lossy();
    if Challenge::named(&name).is_none() {
        return base.join(written);
    }
    let folder = Path::new(".").join(base).join(written);
    if !folder.is_dir() {
        return written.to_owned();
    }
    let has_tests =
        || tempfile::tempdir().is_ok_and(|it| Problem::load(&folder, it.path()).is_ok());
    let (progress, shown) = (Progress::new(false), folder.display());
    if problems::has_settings(&folder) || has_tests() {
        progress.warn(format!(
            "using the folder {shown}, not the built-in challenge; for that, run the judge from \
             another folder"
        ));
        return folder;
    }
    progress.warn(format!(
        "using the built-in challenge {name}, since the folder {shown} holds no problem"
    ));
    written.to_owned()
}

/// Reads the problem that a PROBLEM argument names. Also returns the temporary folder that it may
/// have been unpacked into. A folder with a built-in name must be given as `./NAME`.
pub(crate) fn load_problem(cache: &Cache, argument: &Path) -> Result<(Problem, TempDir)> {
    let name = argument.to_string_lossy();
    let path = match (Challenge::named(&name), argument.symlink_metadata()) {
        (Some(challenge), _) => challenge.folder(cache)?,
        (None, Err(error)) if error.kind() == io::ErrorKind::NotFound => {
            let advice = Challenge::suggestion(&name);
            bail!("`{name}` is neither a folder nor a built-in challenge; {advice}")
        }
        _ if argument.is_file() && has_extension(argument, &["yaml", "yml"]) => bail!(
            "{name} is no problem; give a problem's folder. An assignment's file is for `judge run`, \
             `judge grade` and `judge export gradescope`"
        ),
        _ => argument.to_owned(),
    };
    let scratch = cache.temporary()?;
    Ok((Problem::load(&path, scratch.path())?, scratch))
}

/// Keeps only the groups and the tests that were asked for.
fn select(problem: &mut Problem, options: &TaskOptions) -> Result<()> {
    let TaskOptions { groups, tests, .. } = options;
    let name = &problem.name;
    let ensure_known = |kind: &str, asked: &str, known: &[&str]| {
        if known.iter().any(|known| is_called(known, asked)) {
            return Ok(());
        }
        let advice = problems::suggestion(asked, known);
        bail!("{name} has no {kind} `{asked}`; {advice}")
    };
    let known = Vec::from_iter(problem.groups.iter().map(|group| &*group.name));
    for asked in groups.iter().filter(|&asked| asked != "all") {
        ensure!(!known.concat().is_empty(), "{name} has no groups");
        ensure_known("group", asked, &known)?;
    }
    problem.groups.retain(|group| match &groups[..] {
        [] => !group.optional || !tests.is_empty(),
        _ => groups
            .iter()
            .any(|asked| asked == "all" || is_called(&group.name, asked)),
    });
    if !tests.is_empty() {
        let all_tests = problem.groups.iter().flat_map(|group| &group.tests);
        let known = Vec::from_iter(all_tests.map(|test| &*test.name));
        for asked in tests {
            ensure_known("test", asked, &known)?;
        }
        for group in &mut problem.groups {
            let worth = |tests: &[Test]| tests.iter().map(|test| test.scores.accepted).sum::<f64>();
            let (all, whole) = (group.tests.len(), worth(&group.tests));
            group
                .tests
                .retain(|test| tests.iter().any(|asked| is_called(&test.name, asked)));
            // Part of an all-or-nothing group earns nothing, and is worth nothing.
            group.points *= match group.scoring {
                problems::Scoring::Sum if whole > 0.0 => worth(&group.tests) / whole,
                _ => f64::from(u8::from(group.tests.len() == all)),
            };
        }
    }
    problem.groups.retain(|group| !group.tests.is_empty());
    ensure!(
        !problem.groups.is_empty(),
        "{name} has no tests in the groups asked for"
    );
    Ok(())
}

/// A package's `secret/large` may be asked for as `large`, and likewise a test.
fn is_called(full: &str, asked: &str) -> bool {
    full == asked || full.ends_with(&format!("/{asked}"))
}

/// Puts the tools that the user gave in place of the problem's own. A validator is added to them.
fn apply_tools(options: &TaskOptions, problem: &mut Problem) -> Result<()> {
    let existing = |what: &str, given: &Option<PathBuf>| -> Result<_> {
        if let Some(path) = given {
            path.metadata()
                .with_context(cannot(&format!("read the {what}"), path))?;
        }
        Ok(given.clone())
    };
    let tools = &mut problem.tools;
    tools.reference =
        existing("reference solution", &options.reference)?.or(tools.reference.take());
    tools.naive = existing("naive solution", &options.naive)?.or(tools.naive.take());
    problem.input_format =
        existing("description", &options.format)?.or(problem.input_format.take());
    let validator = existing("validator", &options.validator)?;
    ensure!(
        validator.is_none() || !problem.validation.exits_with_zero,
        "--validator cannot be added to the validators of {}, which follow other rules",
        problem.name
    );
    problem.input_validators.extend(validator);
    Ok(())
}

fn apply_streams(options: &TaskOptions, problem: &mut Problem) -> Result<()> {
    let streams = &mut problem.execution.streams;
    for (flag, given, stream) in [
        ("--input-file", &options.input_file, &mut streams.input),
        ("--output-file", &options.output_file, &mut streams.output),
    ] {
        let Some(name) = given else { continue };
        *stream = Streams::file_name(name).map_err(|why| anyhow!("in {flag} {name}, {why}"))?;
        ensure!(
            stream.is_none() || !problem.interactive,
            "{flag} cannot be used with an interactive problem"
        );
    }
    Ok(())
}

/// Puts the limits that the options give in place of a problem's own.
pub fn apply_limits(options: &TaskOptions, limits: &mut Limits) {
    if options.time_limit.is_some() {
        limits.time = options.time_limit;
        limits.time_factors.clear();
    }
    limits.memory_mib = options.memory_limit.unwrap_or(limits.memory_mib);
    limits.output_mib = options.output_limit.unwrap_or(limits.output_mib);
}

fn apply(options: &TaskOptions, problem: &mut Problem) {
    apply_limits(options, &mut problem.limits);
    for test in problem.groups.iter_mut().flat_map(|group| &mut group.tests) {
        // What a package says of its own validator does not bind another checker.
        if options.checker.is_some() && test.scores.from_checker == CheckerScore::Forbidden {
            test.scores.from_checker = CheckerScore::Counts;
        }
        test.only_checker = test.only_checker.filter(|_| options.checker.is_none());
        test.comparison.ignore_case |= options.ignore_case;
        if options.float_tolerance.is_some() {
            test.comparison.absolute_tolerance = options.float_tolerance;
            test.comparison.relative_tolerance = options.float_tolerance;
        }
    }
}
