//! Flags that several commands share.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::{Args, value_parser};
use problems::{CheckerProtocol, Problem};
use sandbox::Isolation;

use crate::grade::Submission;
use crate::program::{Host, Language, Options};
use crate::system::{Progress, cannot, quoted};
use crate::task::{Challenge, TaskOptions};
use crate::workflow::class::Upload;

/// The help for a PROBLEM argument.
pub(super) const PROBLEM: &str =
    "A built-in challenge, a problem folder or zip, or a folder of tests";

const MAX_SECONDS: f64 = 86_400.0;
const MAX_MIB: u64 = 1 << 20;

/// The flags from which a [`Host`] is made: the cores, the isolation, the compilers and the cache.
#[derive(Args)]
#[command(next_help_heading = "Machine")]
pub(super) struct Machine {
    /// How many programs run at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Require namespaces, landlock, user or none [default: the strongest that works]
    #[arg(long, value_name = "NAME")]
    pub(super) isolation: Option<Isolation>,
    /// Compilers and their flags [default: ./judge.yaml, if there is one]
    #[arg(long, value_name = "FILE")]
    settings: Option<PathBuf>,
}

impl Machine {
    pub(super) fn host(&self) -> Result<Host> {
        let (isolation, jobs, settings) = (self.isolation, self.jobs, self.settings.clone());
        Host::new(&Options {
            isolation,
            jobs,
            settings,
            show_progress: true,
            cache: None,
        })
    }

    /// Fails if students' programs would run unconfined, unless the user has asked for that.
    pub(super) fn ensure_confined(&self, host: &Host) -> Result<()> {
        ensure!(
            host.isolation != Isolation::None || self.isolation.is_some(),
            "this machine cannot confine students' programs, so they could read the answers and \
             change your files; see `judge doctor`, or accept that with --isolation none"
        );
        Ok(())
    }

    /// The flags that could change a verdict.
    pub(super) fn words(&self) -> Vec<String> {
        let settings = self.settings.as_deref().map(Path::display);
        let mut words = flag("--isolation", self.isolation);
        words.extend(flag("--settings", settings));
        words
    }
}

/// Which tests there are.
#[derive(Args)]
#[command(next_help_heading = "Tests")]
pub(super) struct Tests {
    /// Generate other tests than the public ones, from a seed of your own
    #[arg(long, value_name = "N")]
    pub(super) seed: Option<u64>,
    /// The groups to use, or `all` [default: all but the optional ones]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub(super) groups: Vec<String>,
}

impl Tests {
    pub(super) fn options(&self) -> TaskOptions {
        TaskOptions {
            seed: self.seed,
            groups: self.groups.clone(),
            ..TaskOptions::default()
        }
    }
}

/// Which program runs, what it may use, and how its output is checked.
#[derive(Args)]
#[command(next_help_heading = "Limits and checking")]
pub(super) struct Rules {
    /// The file that a program starts in, such as 'hw1*' [default: the one that passes the samples]
    #[arg(long, value_name = "PATTERN")]
    main: Option<String>,
    /// CPU time for each test, the same for every language
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Resident memory for each test
    #[arg(long, value_name = "MIB", value_parser = value_parser!(u64).range(1..=MAX_MIB))]
    memory_limit: Option<u64>,
    /// Output for each test
    #[arg(long, value_name = "MIB", value_parser = value_parser!(u64).range(1..=MAX_MIB))]
    output_limit: Option<u64>,
    /// Accept numbers within this absolute or relative error
    #[arg(long, value_name = "ERROR", value_parser = tolerance)]
    float_tolerance: Option<f64>,
    /// Accept letters in either case
    #[arg(long)]
    ignore_case: bool,
    /// Check output with this program, written for testlib, Kattis or CMS
    #[arg(long, value_name = "SOURCE", conflicts_with_all = ["float_tolerance", "ignore_case"])]
    checker: Option<PathBuf>,
    /// How the checker is called: testlib, kattis or cms [default: found by trying it]
    #[arg(long, value_name = "NAME")]
    checker_protocol: Option<CheckerProtocol>,
}

impl Rules {
    pub(super) fn added_to(&self, options: TaskOptions) -> TaskOptions {
        TaskOptions {
            main: self.main.clone(),
            time_limit: self.time_limit,
            memory_limit: self.memory_limit,
            output_limit: self.output_limit,
            float_tolerance: self.float_tolerance,
            ignore_case: self.ignore_case,
            checker: self.checker.clone(),
            checker_protocol: self.checker_protocol,
            ..options
        }
    }
}

/// The description of the inputs, and the programs that answer and validate new ones.
#[derive(Args)]
#[command(next_help_heading = "Making new inputs")]
pub(super) struct Tools {
    /// The description of the inputs [default: the problem's input.format]
    #[arg(long, value_name = "FILE")]
    format: Option<PathBuf>,
    /// The solution that gives the answers [default: the plan's, or an accepted submission]
    #[arg(long, value_name = "SOURCE")]
    reference: Option<PathBuf>,
    /// A simple solution, which is trusted over the reference wherever it finishes
    #[arg(long, value_name = "SOURCE")]
    naive: Option<PathBuf>,
    /// A program that reads an input, and exits with 42 if it is valid
    #[arg(long, value_name = "SOURCE")]
    validator: Option<PathBuf>,
}

impl Tools {
    pub(super) fn added_to(&self, options: TaskOptions) -> TaskOptions {
        TaskOptions {
            format: self.format.clone(),
            reference: self.reference.clone(),
            naive: self.naive.clone(),
            validator: self.validator.clone(),
            ..options
        }
    }
}

/// The flags that would set these options again, except for the choice of groups and tests.
pub(super) fn words(options: &TaskOptions) -> Vec<String> {
    let seconds = options.time_limit.map(|limit| limit.as_secs_f64());
    [
        flag("--seed", options.seed),
        flag("--main", options.main.as_ref()),
        flag("--time-limit", seconds),
        flag("--memory-limit", options.memory_limit),
        flag("--output-limit", options.output_limit),
        flag("--float-tolerance", options.float_tolerance),
        Vec::from_iter(options.ignore_case.then(|| "--ignore-case".to_owned())),
        flag("--checker", options.checker.as_deref().map(Path::display)),
        flag(
            "--checker-protocol",
            options.checker_protocol.map(CheckerProtocol::name),
        ),
    ]
    .concat()
}

pub(super) fn flag(name: &str, value: Option<impl ToString>) -> Vec<String> {
    value.map_or(Vec::new(), |value| vec![name.to_owned(), value.to_string()])
}

/// Writes a command of the judge so that the user can paste it into a shell.
pub(super) fn command_line(words: &[String]) -> String {
    // Cargo sets this for what it runs, and then `judge` is probably not on the path.
    let is_cargo = std::env::var_os("CARGO_BIN_EXE_judge").is_none()
        && std::env::var("CARGO_PKG_NAME").is_ok_and(|name| name == "judge");
    let start = if is_cargo {
        "cargo run -p judge --"
    } else {
        "judge"
    };
    words.iter().fold(start.to_owned(), |line, word| {
        format!("{line} {}", quoted(word))
    })
}

/// Reads a PROBLEM argument. A folder that holds a problem wins over the built-in challenge of its
/// name, and one that holds only a student's programs does not.
pub(super) fn problem() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().map(folder_or_challenge)
}

fn folder_or_challenge(argument: PathBuf) -> PathBuf {
    let name = argument.to_string_lossy();
    if Challenge::named(&name).is_none() || !argument.is_dir() {
        return argument;
    }
    let folder = Path::new(".").join(&argument);
    let has_tests =
        || tempfile::tempdir().is_ok_and(|it| Problem::load(&folder, it.path()).is_ok());
    let progress = Progress::new(false);
    if problems::has_settings(&folder) || has_tests() {
        progress.warn(format!(
            "using the folder ./{name}, not the built-in challenge; for that, run the judge from \
             another folder"
        ));
        return folder;
    }
    progress.warn(format!(
        "using the built-in challenge {name}, since the folder ./{name} holds no problem"
    ));
    argument
}

/// The submission at a path that the user typed. A mistyped path is an error, not a verdict.
pub(super) fn submission(
    host: &Host,
    path: &Path,
    language: Option<&'static Language>,
) -> Result<Submission> {
    path.metadata().with_context(cannot("read", path))?;
    let upload = Upload::at(path);
    let submission = match upload.has_archive() {
        true => upload.submission(&host.cache, None)?,
        false => Submission::from_path(path),
    };
    Ok(Submission {
        language,
        ..submission
    })
}

pub(super) fn ensure_html_folder(path: &Path) -> Result<()> {
    let shown = path.display();
    ensure!(
        !path.is_file(),
        "{shown} is a file, and --html takes a folder"
    );
    Ok(())
}

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    number_in(text, "a number of seconds", 0.001..=MAX_SECONDS).map(Duration::from_secs_f64)
}

pub(super) fn points(text: &str) -> Result<f64, String> {
    number_in(text, "a number of points", 0.01..=1e6)
}

pub(super) fn percent(text: &str) -> Result<f64, String> {
    number_in(text.trim_end_matches('%'), "a percentage", 0.0..=100.0)
}

fn number_in(text: &str, what: &str, range: RangeInclusive<f64>) -> Result<f64, String> {
    let number = text.parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("expected {what} from {} to {}", range.start(), range.end()))
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|error| (0.0..f64::INFINITY).contains(error))
        .ok_or("expected a number such as 1e-6")
}
