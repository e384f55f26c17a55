//! What the pages show of a problem's files: its statement, limits, tests and samples.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use judge::TaskOptions;
use problems::{Limits, Problem, Test, TestData, TestGroup, text};
use tokio::task::spawn_blocking;
use walkdir::WalkDir;

use super::statement::Statement;
use crate::problem_files::{LoadedProblem, ProblemFiles};
use crate::problem_settings::Settings;
use crate::store::{Presentation, ProblemRow, Store, hash_of};

const MAX_SAMPLE_BYTES: u64 = 16 << 10;
/// A test with a larger input cannot be marked as a sample.
const MAX_MARKED_BYTES: u64 = 1 << 20;
const MAX_PROGRAMS_LISTED: usize = 200;

pub(super) struct ProblemInfo {
    pub(super) statement: Statement,
    pub(super) is_statement_edited: bool,
    pub(super) attachments: Vec<String>,
    pub(super) limits: Limits,
    /// The tests that are graded.
    pub(super) tests: Vec<TestInfo>,
    /// Pairs of an input and its answer.
    pub(super) samples: Vec<(String, String)>,
    /// The names of the tests that an instructor has made samples.
    pub(super) marked: HashSet<String>,
    pub(super) max_score: f64,
    pub(super) warnings: Vec<String>,
    /// The paths of the sources in it, any of which may be chosen as one of its programs.
    pub(super) programs: Vec<String>,
    /// The description of its inputs, or empty.
    pub(super) description: String,
    pub(super) cannot_harden: Option<String>,
    /// Holds the statement's files.
    _base: LoadedProblem,
}

pub(super) struct TestInfo {
    pub(super) name: String,
    /// Whether the problem itself makes it a sample.
    pub(super) is_public: bool,
    /// The hash of its input, if it can be marked as a sample. A mark goes by this, so that it
    /// follows a test that is renamed, and never passes to a secret test that takes its name.
    pub(super) hash: Option<String>,
}

impl ProblemInfo {
    pub(super) async fn read(
        store: &Store,
        files: &ProblemFiles,
        row: &ProblemRow,
    ) -> Result<Self> {
        let presentation = store.presentation(row.id).await?;
        let base = files.load_revision(row.name(), &row.base_revision).await?;
        let mut current = files
            .load_revision(row.name(), &row.version.revision)
            .await?;
        let inferred = store.inferred_time_limit(&row.version).await?;
        current.problem.limits.time = current.problem.limits.time.or(inferred);
        let mut attachments = HashMap::new();
        for (name, hash) in &presentation.attachments {
            let folder = base
                .scratch
                .path()
                .join(format!("attachment-{}", attachments.len()));
            fs::create_dir(&folder)?;
            store
                .get_file(hash, File::create(folder.join(name))?)
                .await?;
            attachments.insert(name.clone(), folder.join(name));
        }
        let options = Settings::from_json(&row.version.settings)?.options_for(&current.problem);
        let read = move || Self::of(&current, base, presentation, &attachments, options);
        let info = spawn_blocking(read).await?;
        info.with_context(|| format!("cannot read the problem {}", row.name()))
    }

    fn of(
        current: &LoadedProblem,
        base: LoadedProblem,
        presentation: Presentation,
        attachments: &HashMap<String, PathBuf>,
        options: Result<TaskOptions, String>,
    ) -> Result<Self> {
        let problem = &current.problem;
        let graded = || problem.groups.iter().filter(|group| !group.optional);
        let (mut tests, mut samples, mut marked) = (Vec::new(), Vec::new(), HashSet::new());
        for (group, test) in
            graded().flat_map(|group| group.tests.iter().map(move |it| (group, it)))
        {
            let info = TestInfo::of(problem, group, test)?;
            let is_marked = info
                .hash
                .as_ref()
                .is_some_and(|it| presentation.samples.contains(it));
            if let Some((input, answer)) =
                files_to_show(problem, test).filter(|_| group.public || is_marked)
            {
                samples.push((read_sample(input)?, read_sample(answer)?));
            }
            marked.extend(is_marked.then(|| test.name.clone()));
            tests.push(info);
        }
        let points: f64 = graded().map(|group| group.points).sum();
        let description = problem.input_format.as_ref().map(fs::read).transpose()?;
        let mut names = Vec::from_iter(attachments.keys().cloned());
        names.sort();
        Ok(Self {
            is_statement_edited: presentation.statement.is_some(),
            statement: Statement::read(
                &base,
                !presentation.is_given,
                presentation.statement,
                attachments,
            )?,
            attachments: names,
            warnings: problem
                .warnings
                .iter()
                .chain(options.as_ref().err())
                .map(|it| shortened(it, problem))
                .collect(),
            limits: limits(problem, &options.unwrap_or_default()),
            tests,
            samples,
            marked,
            max_score: (points * 1e6).round() / 1e6,
            programs: programs_in(&base.problem.root),
            description: text::decode(&description.unwrap_or_default()).into_owned(),
            cannot_harden: judge::site::ensure_can_harden(problem)
                .err()
                .map(|why| why.to_string()),
            _base: base,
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

impl TestInfo {
    fn of(problem: &Problem, group: &TestGroup, test: &Test) -> Result<Self> {
        let is_small = |input: &&Path| {
            input
                .metadata()
                .is_ok_and(|it| it.len() <= MAX_MARKED_BYTES)
        };
        let input = files_to_show(problem, test).map(|(input, _)| input);
        Ok(Self {
            name: test.name.clone(),
            is_public: group.public,
            hash: input
                .filter(is_small)
                .filter(|_| !group.public)
                .map(hash_of)
                .transpose()?,
        })
    }
}

/// An interactive problem shows no samples: its files are for the checker, not the program.
fn files_to_show<'a>(problem: &Problem, test: &'a Test) -> Option<(&'a Path, &'a Path)> {
    match &test.data {
        TestData::Files { input, answer } if !problem.interactive => Some((input, answer)),
        _ => None,
    }
}

/// A message without the path of this machine's copy.
fn shortened(message: &str, problem: &Problem) -> String {
    message.replace(&format!("{}/", problem.root.display()), "")
}

fn limits(problem: &Problem, options: &TaskOptions) -> Limits {
    let mut limits = problem.limits.clone();
    judge::site::apply_limits(options, &mut limits);
    limits
}

fn programs_in(root: &Path) -> Vec<String> {
    let files = WalkDir::new(root).sort_by_file_name().into_iter().flatten();
    let sources = files.filter(|it| it.file_type().is_file() && judge::site::is_code(it.path()));
    let paths =
        sources.filter_map(|it| Some(it.path().strip_prefix(root).ok()?.to_str()?.to_owned()));
    paths.take(MAX_PROGRAMS_LISTED).collect()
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
