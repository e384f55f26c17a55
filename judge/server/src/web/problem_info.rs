//! What a problem's page shows: its statement, limits and samples.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use anyhow::Result;
use problems::{Limits, Problem, TestData, text};

const MAX_SAMPLE_BYTES: u64 = 16 << 10;

pub(super) struct ProblemInfo {
    pub(super) statement: Statement,
    pub(super) limits: Limits,
    /// Pairs of an input and its answer.
    pub(super) samples: Vec<(String, String)>,
    pub(super) max_score: f64,
}

pub(super) enum Statement {
    Html(String),
    /// A PDF, or the source of one.
    File {
        name: String,
        content: Vec<u8>,
    },
    Missing,
}

impl ProblemInfo {
    pub(super) fn of(problem: &Problem) -> Result<Self> {
        let graded = || problem.groups.iter().filter(|group| !group.optional);
        // An interactive problem shows no samples: its files are for the checker, not the program.
        let public = graded().filter(|group| group.public && !problem.interactive);
        let mut samples = Vec::new();
        for test in public.flat_map(|group| &group.tests) {
            if let TestData::Files { input, answer } = &test.data {
                samples.push((read_sample(input)?, read_sample(answer)?));
            }
        }
        let points: f64 = graded().map(|group| group.points).sum();
        let statement = problem.statement.as_deref().map(read_statement);
        Ok(Self {
            statement: statement.unwrap_or(Ok(Statement::Missing))?,
            limits: problem.limits.clone(),
            samples,
            max_score: (points * 1e6).round() / 1e6,
        })
    }

    /// Formats the time limits, such as `2 s (java 6 s, python 10 s)`.
    pub(super) fn time_limits(&self) -> Option<String> {
        let base = self.limits.time?;
        let seconds = |factor| format!("{} s", base.mul_f64(factor).as_millis() as f64 / 1000.0);
        let factors = self.limits.time_factors.iter();
        let others =
            Vec::from_iter(factors.map(|(id, &factor)| format!("{id} {}", seconds(factor))));
        Some(match others.is_empty() {
            true => seconds(1.0),
            false => format!("{} ({})", seconds(1.0), others.join(", ")),
        })
    }
}

fn read_statement(path: &Path) -> Result<Statement> {
    let content = fs::read(path)?;
    if path.extension().is_some_and(|extension| extension == "md") {
        let html = judge::html::statement(&text::decode(&content));
        return Ok(Statement::Html(html));
    }
    let name = path.file_name().unwrap_or_default().display().to_string();
    Ok(Statement::File { name, content })
}

fn read_sample(path: &Path) -> Result<String> {
    let mut start = Vec::new();
    let mut file = File::open(path)?.take(MAX_SAMPLE_BYTES);
    file.read_to_end(&mut start)?;
    let mut sample = text::decode(&start).to_string();
    if path.metadata()?.len() > MAX_SAMPLE_BYTES {
        sample += "\n(the rest is too long to show)";
    }
    Ok(sample)
}
