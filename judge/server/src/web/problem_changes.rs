//! Uploading, changing and removing a problem. Pages and the API share these steps.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Context;
use problems::archive::Archive;
use problems::{Checker, Layout, Problem, TestData};
use tokio::task::spawn_blocking;

use super::body;
use super::error::{HttpError, HttpResult};
use super::site::Site;
use super::statement::MAX_MARKDOWN_BYTES;
use crate::clock::Moment;
use crate::problem_files::FileList;
use crate::problem_settings::Settings;
use crate::store::{Access, Edit, Origin, ProblemRow, ReportKind, Status, Version, checked_name};

const MAX_NAME_BYTES: usize = 100;
const MAX_SAMPLES: usize = 50;
/// How long a request waits for a replacement to be built. A proxy gives up after a minute.
const PATIENCE: Duration = Duration::from_secs(40);
const POLL_INTERVAL: Duration = Duration::from_millis(100);

pub(super) enum Uploaded {
    Added,
    Replaced,
    /// The old files stay until a worker has built the new ones.
    Pending,
}

/// A problem's name is also that of its folder.
pub(super) fn check_name(name: &str) -> HttpResult<()> {
    let is_odd = |letter: char| letter.is_control() || "/\\".contains(letter);
    match name.trim() == name
        && (1..=MAX_NAME_BYTES).contains(&name.len())
        && !name.starts_with('.')
        && !name.contains(is_odd)
    {
        true => Ok(()),
        false => Err(HttpError::bad_request(format!(
            "a problem's name has 1 to {MAX_NAME_BYTES} bytes, holds no slash, and starts with no dot or space"
        ))),
    }
}

/// Adds or replaces a problem. No program of it is run here.
pub(super) async fn upload(site: &Site, name: &str, archive: &Path) -> HttpResult<Uploaded> {
    let refuse = |why: String| {
        let why = why.replace(&*archive.to_string_lossy(), "the upload");
        HttpError::bad_request(format!("nothing was changed: {why}"))
    };
    let path = archive.to_owned();
    let opened = spawn_blocking(move || Archive::open(&path, body::PROBLEM).map(drop)).await;
    opened
        .context("cannot open an upload")?
        .map_err(|why| refuse(why.to_string()))?;
    let loaded = site
        .files
        .load(archive)
        .await
        .map_err(|why| refuse(format!("{why:#}")))?;
    let listing =
        spawn_blocking(move || (FileList::of(&loaded.problem, body::PROBLEM), loaded)).await;
    let (files, loaded) = listing.context("cannot list an upload")?;
    let root = format!("{}/", loaded.problem.root.display());
    let files = files.map_err(|why| refuse(format!("{why:#}").replace(&root, "")))?;

    let coursework = site.store.coursework(0).await?;
    let is_it = |problem: &&ProblemRow| problem.name() == name;
    let old = coursework.problems.iter().find(is_it);
    let kept = old.or(coursework.removed.iter().find(is_it));
    let settings = kept
        .map_or("{}", |problem| &problem.version.settings)
        .to_owned();
    let options = Settings::from_json(&settings)?.options_for(&loaded.problem);
    let advice = match old {
        Some(_) => "change that setting first",
        None => {
            "a removed problem of this name has that setting, so choose another name, or bring it back and change it"
        }
    };
    let options = options.map_err(|why| refuse(format!("{why}; {advice}")))?;

    let revision = site.files.upload(files).await?;
    site.files.local_copy(name, &revision).await?;
    let title = site
        .files
        .title(name, &revision)
        .await
        .map_err(|why| refuse(format!("{why:#}")))?;
    let version = Version {
        name: name.to_owned(),
        revision,
        settings,
    };
    if let Some(kept) =
        kept.filter(|_| options.checker.is_some() || needs_building(&loaded.problem))
    {
        let outcome = replace_once_built(site, kept.id, &version).await?;
        // A removed problem is in nobody's way, so it need not wait for a worker.
        if old.is_some() {
            return Ok(outcome);
        }
    }
    site.store
        .publish(name, &title, Origin::Upload, &version.revision)
        .await?;
    let problems = site.store.coursework(0).await?.problems;
    if let Some(problem) = problems.iter().find(is_it) {
        verify(site, problem.id, &problem.version).await?;
    }
    Ok(old.map_or(Uploaded::Added, |_| Uploaded::Replaced))
}

/// Whether grading depends on a program of the problem, which only a worker can try.
fn needs_building(problem: &Problem) -> bool {
    let mut tests = problem.groups.iter().flat_map(|group| &group.tests);
    problem.checker != Checker::Tokens
        || problem.checking.grader.is_some()
        || problem.interactive
        || problem.limits.time.is_none()
        || tests.any(|test| !matches!(test.data, TestData::Files { .. }))
}

async fn replace_once_built(site: &Site, problem: i64, version: &Version) -> HttpResult<Uploaded> {
    let (store, start) = (&site.store, Instant::now());
    let id = store
        .request_report(problem, ReportKind::Replace, version, "{}")
        .await?;
    while start.elapsed() < PATIENCE && store.has_workers().await? {
        let report = store.latest_report(problem, ReportKind::Replace).await?;
        let report = report.filter(|report| report.id == id);
        let report =
            report.ok_or_else(|| HttpError::conflict("a later upload has taken its place"))?;
        match (report.status, report.error) {
            (_, Some(why)) => {
                return Err(HttpError::bad_request(format!(
                    "nothing was changed: {why}"
                )));
            }
            (Status::Done, None) => return Ok(Uploaded::Replaced),
            _ => tokio::time::sleep(POLL_INTERVAL).await,
        }
    }
    Ok(Uploaded::Pending)
}

pub(super) async fn verify(site: &Site, problem: i64, version: &Version) -> HttpResult<()> {
    site.store
        .request_report(problem, ReportKind::Verify, version, "{}")
        .await?;
    Ok(())
}

pub(super) async fn remove(site: &Site, problem: &ProblemRow) -> HttpResult<()> {
    ensure_unassigned(problem, "take it out of that first")?;
    Ok(site.store.edit(problem.id, vec![Edit::Remove]).await?)
}

pub(super) fn ensure_unassigned(problem: &ProblemRow, advice: &str) -> HttpResult<()> {
    problem.assignment.as_ref().map_or(Ok(()), |assignment| {
        let (name, assignment) = (problem.name(), &assignment.name);
        Err(HttpError::conflict(format!(
            "{name} is in the assignment {assignment}; {advice}"
        )))
    })
}

/// Makes the changes, and has the problem verified again if they could change a grade.
pub(super) async fn apply(site: &Site, problem: &ProblemRow, edits: Vec<Edit>) -> HttpResult<()> {
    let mut version = problem.version.clone();
    for edit in &edits {
        if let Edit::Settings(json) = edit {
            version.settings.clone_from(json);
        }
    }
    site.store.edit(problem.id, edits).await?;
    match version == problem.version {
        true => Ok(()),
        false => verify(site, problem.id, &version).await,
    }
}

pub(super) fn access(
    problem: &ProblemRow,
    access: Access,
    deadline: Option<Moment>,
) -> HttpResult<Edit> {
    ensure_unassigned(problem, "that decides when it is open")?;
    Ok(Edit::Access(access, deadline))
}

pub(super) async fn settings(
    site: &Site,
    problem: &ProblemRow,
    settings: &Settings,
) -> HttpResult<Edit> {
    let base = site
        .files
        .load_revision(problem.name(), &problem.base_revision)
        .await?
        .problem;
    let is_hardened = problem.base_revision != problem.version.revision;
    let old = Settings::from_json(&problem.version.settings)?;
    if is_hardened && base.layout == Layout::Plain && old.is_fixed_by_hardening(settings) {
        let why = "the hardened tests were made with these settings; undo the hardening first";
        return Err(HttpError::conflict(why));
    }
    settings
        .options_for(&base)
        .map_err(HttpError::bad_request)?;
    Ok(Edit::Settings(settings.to_json()))
}

pub(super) async fn samples(site: &Site, problem: &ProblemRow, names: &[&str]) -> HttpResult<Edit> {
    if names.len() > MAX_SAMPLES {
        return Err(HttpError::bad_request(format!(
            "at most {MAX_SAMPLES} tests can be samples"
        )));
    }
    let (info, mut hashes) = (site.problem_info(problem).await?, Vec::new());
    for name in names {
        let test = info.tests.iter().find(|test| test.name == *name);
        let test =
            test.ok_or_else(|| HttpError::bad_request(format!("there is no test `{name}`")))?;
        if test.hash.is_none() && !test.is_public {
            let why = format!(
                "`{name}` is generated, interactive or too large, so it cannot be a sample"
            );
            return Err(HttpError::bad_request(why));
        }
        hashes.extend(test.hash.clone());
    }
    Ok(Edit::Samples(hashes))
}

/// An empty title brings back the problem's own.
pub(super) fn title(text: &str) -> HttpResult<Edit> {
    let title = checked_name(text.trim()).map_err(HttpError::bad_request)?;
    Ok(Edit::Title(Some(title).filter(|title| !title.is_empty())))
}

/// An empty statement brings back the problem's own.
pub(super) fn statement(markdown: &str) -> HttpResult<Edit> {
    if markdown.len() > MAX_MARKDOWN_BYTES {
        let why = format!("a statement has at most {} MiB", MAX_MARKDOWN_BYTES >> 20);
        return Err(HttpError::bad_request(why));
    }
    let markdown = markdown.replace("\r\n", "\n").replace('\0', "\u{fffd}");
    Ok(Edit::Statement(
        Some(markdown).filter(|text| !text.trim().is_empty()),
    ))
}

/// What was ignored in a problem's files, and whether a replacement has taken its hardened tests.
pub(super) async fn warnings(site: &Site, problem: &ProblemRow) -> HttpResult<Vec<String>> {
    let mut warnings = site.problem_info(problem).await?.warnings.clone();
    let adopted_at = site.store.last_adoption(problem.id).await?;
    warnings.extend(adopted_at.filter(|_| problem.version.revision == problem.base_revision).map(|moment| {
        format!("the hardened tests of {moment} went with the old files; harden again before you regrade")
    }));
    Ok(warnings)
}
