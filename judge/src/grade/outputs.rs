//! A submission that is the outputs themselves, in a problem that asks for those.

use std::collections::{BTreeMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::Context;
use problems::archive::{self, Bounds};
use problems::text::PlainText;
use walkdir::WalkDir;

use super::submission::{BuildFailure, Content, Submission};
use crate::check::Data;
use crate::program::source::{is_authors_own, names};
use crate::program::{Host, Program, SourceError, is_code};
use crate::system::{atomic, cannot, digest};
use crate::task::Task;

const MAX_FILES: usize = 10_000;
const MAX_ARCHIVES: usize = 4;
const ARCHIVE: Bounds = Bounds {
    archive_bytes: 1 << 30,
    file_bytes: 256 << 20,
    unpacked_bytes: 1 << 30,
    files: MAX_FILES,
    outward_links: true,
};

/// The outputs of a submission, as a program that prints them. `None` if it is a program and has
/// no outputs, which is then run to make them.
pub(super) fn collect(
    host: &Host,
    task: &Task,
    submission: &Submission,
    review: &mut Vec<String>,
) -> Result<Option<Program>, BuildFailure> {
    let failed = |why: anyhow::Error| BuildFailure::judge_error(format!("{why:#}"));
    let scratch = host.cache.temporary().map_err(failed)?;
    let mut files = files_of(submission, scratch.path())?;
    // Work on several problems has a folder for each.
    let is_in_its_folder =
        |(path, _): &(PathBuf, Data)| path.iter().any(|it| it == &*task.problem.name);
    if (files.iter()).any(|file| is_in_its_folder(file) && may_be_output(&file.0)) {
        files.retain(is_in_its_folder);
    }
    let all_tests = task.default_groups.iter().flat_map(|group| &group.tests);
    let mut tests = Vec::from_iter(all_tests.map(|test| &*test.name));
    tests.extend(task.tests().map(|(_, test)| &*test.name));
    let outputs = Vec::from_iter(files.iter().filter(|(path, _)| may_be_output(path)));
    let (mut matched, mut missing) = (BTreeMap::new(), Vec::new());
    for case in &task.cases {
        match output_for(&case.name, &tests, &outputs, review) {
            Some(data) => drop(matched.insert(digest::of(&case.name), data)),
            None => missing.push(&case.name),
        }
    }
    if matched.is_empty() && files.iter().any(|(path, _)| is_code(path)) {
        return Ok(None);
    } else if matched.is_empty() && !matches!(submission.content, Content::Reference(_)) {
        let example = tests.last().map_or("1", |name| own_name(name));
        let why = format!(
            "this problem asks for a file with the output of each test, such as {example}.out"
        );
        return Err(SourceError::Invalid(why).into());
    } else if !missing.is_empty() {
        review.push(format!("no output was found for {}", names(missing)));
    }
    keep(host, &matched).map(Some).map_err(failed)
}

/// A submission's files, with its archives opened into `scratch`.
fn files_of(submission: &Submission, scratch: &Path) -> Result<Vec<(PathBuf, Data)>, SourceError> {
    let mut pending = match &submission.content {
        _ if !submission.origins.is_empty() => submission.origins.clone(),
        Content::Path(path, _) => {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            vec![(
                path.canonicalize().unwrap_or(path.clone()),
                name.into_owned(),
            )]
        }
        Content::Files(files) => {
            return Ok(files
                .iter()
                .map(|file| (file.path.clone(), file.content.clone().into()))
                .collect());
        }
        Content::Unreadable(why) => return Err(SourceError::Invalid(why.clone())),
        Content::Reference(_) | Content::Matched { .. } => Vec::new(),
    };
    let (mut files, mut archives) = (Vec::new(), 0);
    while let Some((top, name)) = pending.pop() {
        // Links are not followed, as one could lead to the answers.
        let walk = WalkDir::new(&top)
            .follow_root_links(false)
            .sort_by_file_name();
        for entry in walk.into_iter().filter_entry(is_authors_own) {
            let entry = entry.map_err(|error| SourceError::Io(error.to_string()))?;
            let below = entry
                .path()
                .strip_prefix(&top)
                .ok()
                .filter(|_| entry.depth() > 0);
            let name = below.unwrap_or(name.as_ref()).to_owned();
            if !entry.file_type().is_file() {
                continue;
            } else if archives < MAX_ARCHIVES
                && archive::format::has_ending(&name.to_string_lossy())
            {
                archives += 1;
                let folder = scratch.join(archives.to_string());
                let refused =
                    |why| SourceError::Invalid(format!("{} was not opened: {why}", name.display()));
                archive::unpack_within(entry.path(), &folder, ARCHIVE).map_err(refused)?;
                pending.push((folder, String::new()));
            } else if files.len() < MAX_FILES {
                files.push((name, Data::File(entry.into_path())));
            }
        }
    }
    Ok(files)
}

fn may_be_output(path: &Path) -> bool {
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let is_other = [".in", ".md", ".pdf", ".docx", ".png"].map(|ending| name.ends_with(ending));
    !is_code(path) && !name.starts_with("input") && !is_other.contains(&true)
}

fn own_name(test: &str) -> &str {
    test.rsplit('/').next().unwrap_or(test)
}

/// The numbers in a name, without their leading zeros.
fn numbers(name: &str) -> Vec<&str> {
    let runs = name
        .split(|c: char| !c.is_ascii_digit())
        .filter(|run| !run.is_empty());
    runs.map(|run| run.trim_start_matches('0')).collect()
}

/// The file that is named like a test: with its whole name, with its own name, or with its number,
/// as `output_003.txt` is. A number counts only if no other of the `tests` has it.
fn output_for<'f>(
    test: &str,
    tests: &[&str],
    files: &[&'f (PathBuf, Data)],
    review: &mut Vec<String>,
) -> Option<&'f Data> {
    let own = own_name(test);
    let namesakes = HashSet::<&str>::from_iter(
        tests
            .iter()
            .map(|it| own_name(it))
            .filter(|it| numbers(it) == numbers(own)),
    );
    let has_secret_namesake =
        test.starts_with("sample/") && tests.contains(&&*format!("secret/{own}"));
    let rank = |path: &Path| {
        let (bare, stem) = (path.with_extension(""), path.file_stem()?.to_string_lossy());
        let is_others =
            |other: &&str| *other != test && other.contains('/') && bare.ends_with(other);
        if bare.ends_with(test)
            || bare.ends_with(test.trim_start_matches("secret/")) && !tests.iter().any(is_others)
        {
            Some(0)
        } else if has_secret_namesake {
            None
        } else if stem == own && !tests.iter().any(is_others) {
            Some(1)
        } else {
            let is_same = stem != own && !numbers(own).is_empty() && numbers(&stem) == numbers(own);
            (is_same && namesakes.len() == 1).then_some(2)
        }
    };
    let best = files.iter().filter_map(|(path, _)| rank(path)).min()?;
    let found = Vec::from_iter(files.iter().filter(|(path, _)| rank(path) == Some(best)));
    if let [first, second, ..] = found[..] {
        review.push(format!(
            "{} was taken for the output of {test}, and not {}",
            first.0.display(),
            second.0.display()
        ));
    }
    found.first().map(|(_, data)| data)
}

/// Puts the outputs in the cache, as plain text.
fn keep(host: &Host, outputs: &BTreeMap<String, &Data>) -> anyhow::Result<Program> {
    let hashes = outputs
        .iter()
        .map(|(name, data)| Ok((name, digest::of_stream(data.open()?)?)));
    let folder = host.cache.entry(
        "programs",
        &digest::of(hashes.collect::<anyhow::Result<Vec<_>>>()?),
    )?;
    if !folder.exists() {
        atomic::make_folder(&folder, |draft| {
            let own = draft.join("outputs");
            let open_to_all = |path: &Path| {
                std::fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(0o755))
            };
            std::fs::create_dir(&own).and_then(|()| open_to_all(&own))?;
            outputs.iter().try_for_each(|(name, data)| {
                let (path, mut text) = (own.join(name), PlainText::new(data.open()?));
                let written = std::fs::File::create(&path)
                    .and_then(|mut file| io::copy(&mut text, &mut file));
                written
                    .and_then(|_| open_to_all(&path))
                    .with_context(cannot("write", &path))
            })
        })?;
    }
    Ok(Program::outputs(folder.join("outputs")))
}
