//! The folder that `judge harden` writes: the problem that it was given, with more tests.

mod package;
mod plain;
mod programs;
mod record;
#[cfg(test)]
mod tests;
mod writer;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, bail, ensure};
use problems::Layout;
use problems::hardened::{FORMAT_FILE, TEST_PREFIX, UNCONFIRMED_FOLDER};

#[cfg(feature = "site")]
pub(crate) use self::programs::parts_of;
use self::record::Record;
use self::writer::Writer;
use super::export::Content;
use crate::check::Data;
use crate::program::Source;
use crate::system::{Progress, cannot, digest, sorted_entries};
use crate::task::{NewTest, Task, TaskOptions, ensure_extensible};

pub(crate) const REPORT_FILE: &str = "report.txt";

/// Files by their paths in the folder.
type Files = BTreeMap<PathBuf, Content>;

/// The problem as it is before any test is added.
#[derive(Default)]
struct Original {
    files: Files,
    /// The folder for confirmed tests.
    graded_folder: PathBuf,
    /// The settings that each test in that folder needs beside it, if the folder's are not enough.
    test_settings: Option<PathBuf>,
    warnings: Vec<String>,
}

/// A folder to save the results of hardening in, again and again while they grow.
pub(crate) struct HardenedFolder {
    path: PathBuf,
    /// The folder of the problem that is hardened, which may itself be a hardened one.
    problem_root: PathBuf,
    original: Original,
    /// The names of the added tests that the user has deleted.
    pub(crate) deleted: BTreeSet<String>,
    writer: Mutex<Writer>,
    progress: Progress,
}

impl HardenedFolder {
    /// Checks that `out` can be used, and writes nothing. The task must outlive the result.
    pub(crate) fn open(out: &Path, task: &Task) -> Result<Self> {
        ensure_extensible(&task.problem)?;
        let path = real_path(out).with_context(cannot("use", out))?;
        let problem_root = task.problem.root.clone();
        let record = Record::read(&path)?;
        let is_in_place = path == problem_root && record.is_some();
        if !is_in_place {
            ensure_apart(out, &path, &problem_root)?;
        }
        let flags = flags_of(&task.options);
        match &record {
            None => ensure_unused(out, &path)?,
            Some(_) if is_in_place => {}
            Some(record) => ensure_same_flags(out, record, &flags)?,
        }
        let deleted = record.as_ref().map(|it| it.deleted_in(&path));
        let deleted = deleted.unwrap_or_default();
        let mut original = match task.problem.layout {
            Layout::Plain => plain::as_planned_problem(task)?,
            _ => package::copy(task)?,
        };
        if is_in_place {
            // Writing them would make the user's own files count as ours.
            let is_itself = |file: &Path, content: &Content| matches!(content, Content::Copy(source) if *source == path.join(file));
            (original.files).retain(|file, content| !is_itself(file, content));
        }
        let progress = Progress::new(false);
        original.warnings.iter().for_each(|it| progress.warn(it));
        Ok(Self {
            writer: Mutex::new(Writer::new(
                path.clone(),
                record,
                is_in_place,
                (flags, deleted.clone()),
            )),
            deleted,
            path,
            problem_root,
            original,
            progress,
        })
    }

    /// The description that a folder has, and whether its user has changed or written it.
    pub(crate) fn description_in(out: &Path) -> Result<Option<(PathBuf, bool)>> {
        let file = out.join(FORMAT_FILE);
        let Some(content) = fs::File::open(&file).ok().filter(|_| file.is_file()) else {
            return Ok(None);
        };
        let hash = digest::of_stream(content).with_context(cannot("read", &file))?;
        let record = Record::read(out)?.unwrap_or_default();
        Ok(Some((file, record.files.get(FORMAT_FILE) != Some(&hash))))
    }

    /// The tests that earlier runs added, to this folder or to the problem that is hardened. Those
    /// that are not saved again are left out of the folder.
    pub(crate) fn earlier_tests(&self) -> Result<Vec<NewTest>> {
        let mut tests = BTreeMap::new();
        for folder in [&self.problem_root, &self.path] {
            let record = Record::read(folder)?.unwrap_or_default();
            for (name, listed) in record.added_inputs() {
                let input = folder.join(listed);
                let answer = input.with_extension("ans");
                if !input.is_file() || !answer.is_file() {
                    continue;
                }
                // They are read now, since saving may remove their files.
                let test = NewTest {
                    name: name.to_owned(),
                    input: Data::Bytes(Data::File(input).bytes()?),
                    answer: Data::Bytes(Data::File(answer).bytes()?),
                    is_confirmed: !listed.starts_with(UNCONFIRMED_FOLDER),
                };
                tests.insert(test.name.clone(), test);
            }
        }
        Ok(tests.into_values().collect())
    }

    /// Brings the folder up to date. `solution` is the accepted submission of a problem without a
    /// reference solution. The folder is a problem that loads at every moment after the first call.
    pub(crate) fn save(
        &self,
        format: Option<&str>,
        tests: &[NewTest],
        solution: Option<&Source>,
        report: &str,
    ) -> Result<()> {
        let text = |text: &str| Content::Text(text.as_bytes().to_vec().into());
        let mut added = solution.map(programs::elected).unwrap_or_default();
        added.insert(REPORT_FILE.into(), text(report));
        added.extend(format.map(|format| (FORMAT_FILE.into(), text(format))));
        added.extend(tests.iter().flat_map(|test| self.files_of(test)));

        let mut writer = self.writer.lock().unwrap_or_else(PoisonError::into_inner);
        let wanted = self.original.files.iter().chain(&added);
        for warning in writer.update(wanted.collect())? {
            self.progress.warn(warning);
        }
        Ok(())
    }

    fn files_of(&self, test: &NewTest) -> Files {
        let folder = match test.is_confirmed {
            true => &self.original.graded_folder,
            false => Path::new(UNCONFIRMED_FOLDER),
        };
        let path = |ending| folder.join(format!("{TEST_PREFIX}{}.{ending}", test.name));
        let mut files = Files::from([
            (path("in"), Content::Text(test.input.clone())),
            (path("ans"), Content::Text(test.answer.clone())),
        ]);
        let settings = self.original.test_settings.clone();
        let settings = settings.filter(|_| test.is_confirmed);
        files.extend(settings.map(|settings| (path("yaml"), Content::Copy(settings))));
        files
    }
}

/// The absolute path without links, even if its last parts do not exist yet.
fn real_path(path: &Path) -> Result<PathBuf> {
    let mut real = PathBuf::new();
    for part in std::path::absolute(path)?.components() {
        match part {
            Component::ParentDir => drop(real.pop()),
            _ => real.push(part),
        }
        real = fs::canonicalize(&real).unwrap_or(real);
    }
    Ok(real)
}

/// Fails if writing to `path` could change the problem at `root`.
fn ensure_apart(out: &Path, path: &Path, root: &Path) -> Result<()> {
    let relation = match (path.starts_with(root), root.starts_with(path)) {
        (false, false) => return Ok(()),
        (true, true) => "is",
        (true, false) => "lies inside",
        (false, true) => "holds",
    };
    bail!(
        "{} {relation} the folder of the tests, which is never changed; give --out a new folder \
         beside that, such as {}-hardened",
        out.display(),
        root.display()
    )
}

/// The given flags that decide which inputs are legal and which outputs are right.
fn flags_of(options: &TaskOptions) -> BTreeSet<String> {
    let flags = [
        ("--reference", options.reference.is_some()),
        ("--naive", options.naive.is_some()),
        ("--validator", options.validator.is_some()),
        ("--checker", options.checker.is_some()),
        ("--float-tolerance", options.float_tolerance.is_some()),
        ("--ignore-case", options.ignore_case),
        ("--time-limit", options.time_limit.is_some()),
        ("--memory-limit", options.memory_limit.is_some()),
        ("--output-limit", options.output_limit.is_some()),
    ];
    let given = flags.into_iter().filter(|(_, is_given)| *is_given);
    given.map(|(flag, _)| flag.to_owned()).collect()
}

/// A flag that is forgotten would silently take its safeguard out of the folder.
fn ensure_same_flags(out: &Path, record: &Record, flags: &BTreeSet<String>) -> Result<()> {
    // A checker does the work of these two, and cannot be given with them.
    let is_replaced = |flag: &str| {
        flags.contains("--checker") && ["--float-tolerance", "--ignore-case"].contains(&flag)
    };
    let missing = record.flags.difference(flags).map(String::as_str);
    let missing = Vec::from_iter(missing.filter(|flag| !is_replaced(flag)));
    ensure!(
        missing.is_empty(),
        "{} was made with {}, which this command lacks; add that, or give --out a new folder",
        out.display(),
        missing.join(" and ")
    );
    Ok(())
}

/// Fails if there is anything at `path` that may be someone's work, apart from a description.
fn ensure_unused(out: &Path, path: &Path) -> Result<()> {
    if path.symlink_metadata().is_err() {
        return Ok(());
    }
    let shown = out.display();
    ensure!(path.is_dir(), "{shown} is a file; give --out a folder");
    let mut names = sorted_entries(path)?.into_iter().map(|it| it.file_name());
    ensure!(
        names.all(|name| name == FORMAT_FILE || problems::is_litter(&name)),
        "{shown} already holds files that `judge harden` did not write; give --out a new or an \
         empty folder"
    );
    Ok(())
}
