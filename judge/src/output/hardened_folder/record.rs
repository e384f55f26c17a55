//! `hardened.json`, which lists the files that the judge wrote, so that it can tell a user's own.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path};

use anyhow::{Result, ensure};
use problems::hardened::TEST_PREFIX;
use serde::{Deserialize, Serialize};

use crate::system::read_versioned;

pub(super) const FILE: &str = "hardened.json";
const VERSION: u32 = 1;

#[derive(Clone, Deserialize, PartialEq, Serialize)]
pub(super) struct Record {
    version: u32,
    /// The hash of each file as it was written, by its path in the folder.
    pub(super) files: BTreeMap<String, String>,
    /// The flags that the tests depend on, and that a later run must therefore have too.
    #[serde(default)]
    pub(super) flags: BTreeSet<String>,
    /// The added tests that the user has deleted, and that are not added again.
    #[serde(default)]
    pub(super) deleted: BTreeSet<String>,
}

impl Default for Record {
    fn default() -> Self {
        Self {
            version: VERSION,
            files: BTreeMap::new(),
            flags: BTreeSet::new(),
            deleted: BTreeSet::new(),
        }
    }
}

impl Record {
    /// `None` if the folder is not a hardened one.
    pub(super) fn read(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(FILE);
        if !path.is_file() {
            return Ok(None);
        }
        let record: Self = read_versioned(&path, VERSION)?;
        // A listed file may be removed, so it must be the folder's own.
        let is_name = |part| matches!(part, Component::Normal(_));
        for file in record.files.keys() {
            ensure!(
                !file.is_empty() && Path::new(file).components().all(is_name),
                "{} lists `{file}`, which is not a path inside its folder",
                path.display()
            );
        }
        Ok(Some(record))
    }

    pub(super) fn text(&self) -> Result<String> {
        Ok(serde_json::to_string_pretty(self)? + "\n")
    }

    /// The name and the input file of each test that was added.
    pub(super) fn added_inputs(&self) -> impl Iterator<Item = (&str, &Path)> {
        let inputs = self.files.keys().filter(|file| file.ends_with(".in"));
        inputs
            .map(Path::new)
            .filter_map(|input| Some((added_name(input)?, input)))
    }

    /// The added tests that the user has deleted from the folder, now or earlier.
    pub(super) fn deleted_in(&self, folder: &Path) -> BTreeSet<String> {
        let gone = self
            .added_inputs()
            .filter(|(_, input)| !folder.join(input).exists());
        gone.map(|(name, _)| name.to_owned())
            .chain(self.deleted.clone())
            .collect()
    }

    /// Whether this is a file of a test that was added.
    pub(super) fn has_added(&self, file: &Path) -> bool {
        added_name(file).is_some() && self.files.contains_key(&*file.to_string_lossy())
    }
}

/// The test's name without the prefix, if this path is named like a file of an added test.
pub(super) fn added_name(file: &Path) -> Option<&str> {
    let stem = file.file_stem().filter(|_| file.starts_with("data"))?;
    stem.to_str()?.strip_prefix(TEST_PREFIX)
}
