//! The folder that keeps one problem's generated tests for one seed.
//!
//! Each test has `NAME.in`, `NAME.ans` and a record `NAME.json`, which is written last. A test is
//! reused only if its record matches both files and the current generator and solutions.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

use crate::check::Data;
use crate::system::{Cache, atomic, cannot, digest, read_json, write_json};
use crate::task::storage::Storage;

pub(super) struct TestCache {
    folder: PathBuf,
}

/// The record of a cached test.
#[derive(Deserialize, Serialize)]
pub(super) struct Record {
    pub(super) name: String,
    /// The hash of its recipe.
    pub(super) origin: String,
    /// The hashes of its input and its answer.
    pub(super) hashes: [String; 2],
    /// The method that gave the same answer as the reference solution.
    pub(super) confirmed_by: Option<String>,
    /// A hash of everything that it was made from.
    key: String,
    stamps: [Option<digest::Stamp>; 2],
}

/// A test that has been generated, validated and solved.
pub(crate) struct GeneratedTest {
    pub(crate) input: Data,
    pub(crate) answer: Data,
    pub(super) confirmed_by: Option<String>,
}

impl TestCache {
    pub(super) fn open(cache: &Cache, storage: &Storage) -> Result<Self> {
        let folder = cache.tests(&storage.tests_name, storage.prefers_checkout)?;
        Ok(Self { folder })
    }

    /// Where a test's input and answer are.
    pub(super) fn files(&self, name: &str) -> [PathBuf; 2] {
        ["in", "ans"].map(|extension| self.file(name, extension))
    }

    pub(super) fn find(&self, name: &str, key: &str) -> Option<Record> {
        let record: Record = read_json(&self.file(name, "json"))?;
        (record.key == key && record.stamps == self.stamps(name)).then_some(record)
    }

    /// Waits until no other judge is making tests here, and clears up after any that was killed.
    pub(super) fn lock(&self) -> Result<File> {
        let turn = File::open(&self.folder).with_context(cannot("open", &self.folder))?;
        // Without file locks two judges may do the same work, which does no harm.
        if turn.lock().is_ok() {
            let entries = WalkDir::new(&self.folder).into_iter().flatten();
            let is_draft = |name: &OsStr| name.to_string_lossy().starts_with(atomic::DRAFT);
            for draft in entries.filter(|entry| is_draft(entry.file_name())) {
                let _ = fs::remove_file(draft.path());
            }
        }
        Ok(turn)
    }

    pub(super) fn put(
        &self,
        name: &str,
        origin: &str,
        key: &str,
        made: &GeneratedTest,
    ) -> Result<Record> {
        let (input, answer) = (made.input.bytes()?, made.answer.bytes()?);
        atomic::write(&self.file(name, "in"), &*input)?;
        atomic::write(&self.file(name, "ans"), &*answer)?;
        let record = Record {
            name: name.to_owned(),
            origin: origin.to_owned(),
            hashes: [digest::of_content(&input), digest::of_content(&answer)],
            confirmed_by: made.confirmed_by.clone(),
            key: key.to_owned(),
            stamps: self.stamps(name),
        };
        write_json(&self.file(name, "json"), &record)?;
        Ok(record)
    }

    fn file(&self, name: &str, extension: &str) -> PathBuf {
        self.folder.join(format!("{name}.{extension}"))
    }

    fn stamps(&self, name: &str) -> [Option<digest::Stamp>; 2] {
        self.files(name).map(|path| digest::stamp(&path))
    }
}
