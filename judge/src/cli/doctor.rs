//! `judge doctor`.

use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use clap::Args;
use sandbox::{Isolation, Limits};

use super::Status;
use super::flags::Machine;
use crate::check::Data;
use crate::output::terminal::Table;
use crate::program::{Host, Language, Program, Runner, Source, compile};
use crate::system::{BAD, BOLD, GOOD, WARNING, console, paint};
use crate::task::Challenge;

const TIMED_RUNS: usize = 15;
/// If equal runs differ by more than this share, timing noise could change a verdict.
const NOISY: f64 = 0.25;

/// Report this machine's compilers, isolation and timing noise
#[derive(Args)]
pub(super) struct Doctor {
    #[command(flatten)]
    machine: Machine,
}

impl Doctor {
    pub(super) fn execute(self) -> Result<Status> {
        let host = self.machine.host()?;
        let section =
            |title: &str, body: String| console::print(format!("{}\n{body}\n", paint(BOLD, title)));
        section("Compilers", compilers(&host).to_string())?;
        let title = format!("Isolation: {}", host.isolation);
        section(&title, isolation().to_string())?;
        section("Timing", timing(&host)?)?;
        let settings = host.toolchains.settings.path.as_ref();
        let settings = settings.map_or("none, so the defaults hold".to_owned(), |path| {
            path.display().to_string()
        });
        console::print(format!(
            "Settings file: {settings}\nCache: {}\n",
            host.cache.root().display()
        ))?;
        Ok(Status::Success)
    }
}

fn compilers(host: &Host) -> Table {
    let mut table = Table::new("<<<");
    let all = Language::all();
    let tried = host.workers.map(&all, |one| try_language(host, one));
    for (language, found) in all.iter().zip(tried) {
        let (mark, about) = found.map_or_else(
            |why| (paint(BAD, "no"), format!("{why:#}")),
            |about| (paint(GOOD, "ok"), about),
        );
        table.push([mark, language.name.to_owned(), about]);
    }
    table
}

/// Builds and runs a program, since a compiler that is there may still not work in the sandbox.
fn try_language(host: &Host, language: &'static Language) -> Result<String> {
    let toolchain = host.toolchain(language)?;
    let compiler = toolchain.compiler.display().to_string();
    if language.smoke_test.is_empty() {
        return Ok(compiler + " (not tried, as the settings give no `test_program`)");
    }
    let program = compile(host, &Source::of_text(language, language.smoke_test)?)?
        .map_err(|why| anyhow!(why))?;
    let mut runner = Runner::new(host.isolation, &program, Limits::default());
    cpu_time(&mut runner, &Data::empty())?;
    Ok(match &*toolchain.installed.version {
        "" => compiler,
        version => format!(
            "{version} ({})",
            [&[compiler], &toolchain.flags[..]].concat().join(" ")
        ),
    })
}

fn isolation() -> Table {
    let mut table = Table::new("<<<");
    let mut add_row = |name: &str, found: Result<String, String>| {
        table.push(match found {
            Ok(about) => [paint(GOOD, "ok"), name.to_owned(), about],
            Err(why) => [paint(WARNING, "no"), name.to_owned(), why],
        })
    };
    for (level, remedy) in [
        (
            Isolation::Namespaces,
            "allow user namespaces (docs/sandbox.md says how, for Ubuntu and Docker)",
        ),
        (
            Isolation::Landlock,
            "use Linux 5.13 or later, with landlock in its list of security modules",
        ),
        (Isolation::User, "it is only a last resort"),
    ] {
        let works = level.probe().map(|()| String::new());
        add_row(
            level.name(),
            works.map_err(|why| format!("{why}; {remedy}")),
        );
    }
    let cgroups = sandbox::cgroup_version().map(|it| format!("version {it} backs up the limits"));
    let otherwise = "none can be written; limits are kept by measuring every 10 ms. With systemd, \
                     `systemd-run --user --scope -p Delegate=yes judge …` gives the judge one";
    add_row("cgroups", cgroups.ok_or(otherwise.to_owned()));
    table
}

/// Times the same work again and again, on as many cores as grading uses.
fn timing(host: &Host) -> Result<String> {
    let challenge =
        Challenge::named("prefix-function").context("this build has no challenge to time")?;
    let folder = host.cache.temporary()?;
    let program: Program = challenge.reference_in(folder.path())?;
    let input = Data::from([&b"abaab".repeat(2_000_000)[..], b"\n"].concat());
    let runner = || Ok(Runner::new(host.isolation, &program, Limits::default()));
    let time = |runner: &mut Runner<'_>, _, _: &()| cpu_time(runner, &input);
    let mut times = host.workers.try_map_with(&[(); TIMED_RUNS], runner, time)?;
    times.sort();
    let (median, slowest) = (times[TIMED_RUNS / 2], times[TIMED_RUNS - 1]);
    let spread = slowest.div_duration_f64(median) - 1.0;
    let (mark, advice) = match spread <= NOISY {
        true => (paint(GOOD, "ok"), ""),
        false => (
            paint(WARNING, "noisy"),
            "; close other programs, or grade with fewer --jobs",
        ),
    };
    Ok(format!(
        "  {mark}  the slowest of {TIMED_RUNS} equal runs took {:.0}% more CPU time than their median of {median:.0?}{advice}\n",
        100.0 * spread
    ))
}

fn cpu_time(runner: &mut Runner<'_>, input: &Data) -> Result<Duration> {
    let (outcome, _) = runner.run_on(&[], input.spool()?)?;
    ensure!(
        outcome.succeeded(),
        "a right program {}",
        runner.describe_failure(&outcome)
    );
    Ok(outcome.cpu)
}
