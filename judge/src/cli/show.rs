//! `judge show`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::Args;
use problems::{Layout, Problem, TestData};
use tempfile::TempDir;

use super::Status;
use crate::output::terminal::{result, statement};
use crate::program::LANGUAGES;
use crate::system::{BOLD, Cache, cannot, console, paint, printable, start_of_file};
use crate::task::locate;

const MOST_STATEMENT_BYTES: u64 = 1 << 20;
const MOST_SAMPLE_BYTES: u64 = 2000;

/// Show a problem's statement, limits and samples
#[derive(Args)]
pub(super) struct Show {
    /// A built-in challenge, or a problem folder or zip
    problem: PathBuf,
}

impl Show {
    pub(super) fn execute(self) -> Result<Status> {
        let (problem, _folder) = load_problem(&self.problem)?;
        let Some(path) = &problem.statement else {
            bail!("{} has no statement", problem.name)
        };
        let body = match path
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .as_ref()
        {
            "md" => statement::render(&text(path, MOST_STATEMENT_BYTES)?),
            "tex" => printable(&text(path, MOST_STATEMENT_BYTES)?),
            _ => format!(
                "The statement is {}\n",
                printable(&path.display().to_string())
            ),
        };
        let title = paint(
            BOLD,
            printable(problem.title.as_ref().unwrap_or(&problem.name)),
        );
        console::print(format_args!(
            "{title}\n{}\n\n{body}{}",
            limits(&problem),
            samples(&problem)?
        ))?;
        Ok(Status::Success)
    }
}

/// A problem, and the folder that it may have been unpacked into.
pub(super) fn load_problem(argument: &Path) -> Result<(Problem, TempDir)> {
    let cache = Cache::open(None)?;
    let folder = cache.temporary()?;
    Ok((
        Problem::load(&locate(&cache, argument)?, folder.path())?,
        folder,
    ))
}

fn limits(problem: &Problem) -> String {
    let limits = &problem.limits;
    let memory = format!("memory {} MiB", limits.memory_mib);
    let Some(time) = limits.time else {
        return memory;
    };
    let exceptions = LANGUAGES.iter().filter_map(|language| {
        let own = time.mul_f64(*limits.time_factors.get(language.id)?);
        Some(format!(", {} {} s", language.name, own.as_secs_f64()))
    });
    format!(
        "time {} s{}; {memory}",
        time.as_secs_f64(),
        exceptions.collect::<String>()
    )
}

fn samples(problem: &Problem) -> Result<String> {
    // A folder of tests has nothing else to show, and whoever asks has the folder.
    let is_plain = problem.layout == Layout::Plain;
    let mut shown = String::new();
    for test in problem
        .groups
        .iter()
        .filter(|group| (group.public || is_plain) && !problem.interactive)
        .flat_map(|group| &group.tests)
    {
        if let TestData::Files { input, answer } = &test.data {
            shown += &format!("\n{}\n", paint(BOLD, printable(&test.name)));
            shown += &result::block("input", &text(input, MOST_SAMPLE_BYTES)?);
            shown += &result::block("output", &text(answer, MOST_SAMPLE_BYTES)?);
        }
    }
    Ok(shown)
}

fn text(path: &Path, most: u64) -> Result<String> {
    let bytes = start_of_file(path, most).with_context(cannot("read", path))?;
    let more = if bytes.len() as u64 == most {
        "..."
    } else {
        ""
    };
    Ok(problems::text::decode(&bytes).into_owned() + more)
}
