//! Problems written into a temporary folder.

use std::fs;
use std::io::{Cursor, Write};
use std::path::PathBuf;

use problems::{LoadError, Problem, Scoring, Test};
use tempfile::TempDir;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

pub(crate) struct Fixture(TempDir);

impl Fixture {
    pub(crate) fn new() -> Self {
        let fixture = Self(tempfile::tempdir().unwrap());
        fs::create_dir(fixture.path("")).unwrap();
        fixture
    }

    /// A package of version 2025-09 with one test, and `more` in its problem.yaml.
    pub(crate) fn package(more: &str) -> Self {
        Self::legacy(&format!("problem_format_version: 2025-09\n{more}"))
    }

    pub(crate) fn legacy(settings: &str) -> Self {
        Self::new().file("problem.yaml", settings).tests("sample/1")
    }

    /// A path in the problem's folder.
    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.beside("sum").join(name)
    }

    /// A path outside the problem's folder.
    pub(crate) fn beside(&self, name: &str) -> PathBuf {
        self.0.path().canonicalize().unwrap().join(name)
    }

    fn vacant(&self, name: &str) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }

    pub(crate) fn file(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        fs::write(self.vacant(name), contents).unwrap();
        self
    }

    /// An empty file for each word.
    pub(crate) fn files(self, names: &str) -> Self {
        names
            .split_whitespace()
            .fold(self, |fixture, name| fixture.file(name, ""))
    }

    /// An input and an answer below `data` for each word.
    pub(crate) fn tests(self, names: &str) -> Self {
        let add = |fixture: Self, name| fixture.files(&format!("data/{name}.in data/{name}.ans"));
        names.split_whitespace().fold(self, add)
    }

    pub(crate) fn link(self, name: &str, target: &str) -> Self {
        std::os::unix::fs::symlink(target, self.vacant(name)).unwrap();
        self
    }

    pub(crate) fn try_load(&self) -> Result<Problem, LoadError> {
        Problem::load(&self.path(""), &self.beside("scratch"))
    }

    pub(crate) fn load(&self) -> Problem {
        self.try_load().unwrap()
    }

    #[track_caller]
    pub(crate) fn is_refused(&self, expected: &str) {
        assert_says(self.try_load().unwrap_err(), expected);
    }

    #[track_caller]
    pub(crate) fn warns(&self, expected: &str) {
        assert_says(self.load().warnings.join("\n"), expected);
    }
}

#[track_caller]
pub(crate) fn assert_says(message: impl ToString, expected: &str) {
    let message = message.to_string();
    assert!(
        message.contains(expected),
        "{message:?} does not say {expected:?}"
    );
}

pub(crate) fn tests_of(problem: &Problem) -> Vec<&Test> {
    problem
        .groups
        .iter()
        .flat_map(|group| &group.tests)
        .collect()
}

pub(crate) fn names_of(problem: &Problem) -> Vec<&str> {
    tests_of(problem)
        .iter()
        .map(|test| test.name.as_str())
        .collect()
}

pub(crate) fn groups_of(problem: &Problem) -> Vec<(&str, f64, Scoring)> {
    problem
        .groups
        .iter()
        .map(|group| (group.name.as_str(), group.points, group.scoring))
        .collect()
}

/// A zip. Contents that start with `->` make a link, and with `#!` an executable.
pub(crate) fn zip(files: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for &(name, contents) in files {
        let mode = if contents.starts_with("#!") {
            0o755
        } else {
            0o644
        };
        let options = SimpleFileOptions::default().unix_permissions(mode);
        if let Some(target) = contents.strip_prefix("->") {
            zip.add_symlink(name, target, options).unwrap();
        } else {
            zip.start_file(name, options).unwrap();
            zip.write_all(contents.as_bytes()).unwrap();
        }
    }
    zip.finish().unwrap().into_inner()
}
