//! The cache's folders that many builds read, such as a precompiled header, and whether one can
//! be trusted.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

use super::language::{INPUTS, Prebuild};
use super::toolchain::Toolchain;
use crate::system::{Cache, atomic, digest, read_json, write_json};

/// A cache entry holds the folder itself, and its [`Seal`].
const FILES: &str = "files";
const SEAL: &str = "seal";

/// All that a prebuilt folder is made from.
#[derive(Clone, Debug, Hash)]
pub(super) struct Recipe {
    pub(super) prebuild: Prebuild,
    pub(super) toolchain: Arc<Toolchain>,
}

/// Hashes of a folder as it was made. A compiler checks little of what it reads there: GCC uses a
/// precompiled header whose sources have changed, and may crash on a damaged one.
#[derive(Deserialize, Serialize)]
struct Seal {
    /// Of the sizes and times of its files, and of the system's files that went into them.
    stamps: String,
    content: String,
}

/// What this judge knows of the prebuilt folders.
#[derive(Debug, Default)]
pub(super) struct Prebuilts {
    /// The stamps of those whose content has been checked, which is too slow to do for each build.
    checked: Mutex<HashSet<String>>,
    /// How many builds had to do without each, by its key.
    missed: Mutex<HashMap<String, (Recipe, usize)>>,
    /// Those that are being made, and those that could not be.
    begun: Mutex<HashSet<String>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Recipe {
    pub(super) fn key(&self) -> String {
        digest::of(self)
    }

    fn entry(&self, cache: &Cache) -> Result<PathBuf> {
        cache.entry("prebuilt", &self.key())
    }

    /// Stores the folder that `fill` makes, and returns its place.
    pub(super) fn store(
        &self,
        cache: &Cache,
        fill: impl FnOnce(&Path) -> Result<()>,
    ) -> Result<PathBuf> {
        let entry = self.entry(cache)?;
        atomic::make_folder(&entry, |draft| {
            let folder = draft.join(FILES);
            fill(&folder)?;
            let (stamps, content) = (stamps(&folder), content(&folder)?);
            write_json(&draft.join(SEAL), &Seal { stamps, content })
        })?;
        Ok(entry.join(FILES))
    }
}

impl Prebuilts {
    /// The recipe's folder, if it is in the cache. One that is stale or broken is removed.
    pub(super) fn find(&self, cache: &Cache, recipe: &Recipe) -> Option<PathBuf> {
        let entry = recipe.entry(cache).ok().filter(|entry| entry.exists())?;
        let folder = entry.join(FILES);
        let mut checked = lock(&self.checked);
        let is_sound = |seal: &Seal| {
            seal.stamps == stamps(&folder)
                && (checked.contains(&seal.stamps)
                    || content(&folder).is_ok_and(|found| found == seal.content))
        };
        if let Some(seal) = read_json(&entry.join(SEAL)).filter(is_sound) {
            checked.insert(seal.stamps);
            return Some(folder);
        }
        // It is moved away first, so that it goes all at once.
        if let Ok(bin) = cache.temporary() {
            let _ = fs::rename(&entry, bin.path().join(FILES));
        }
        None
    }

    pub(super) fn note_miss(&self, recipe: Recipe) {
        lock(&self.missed)
            .entry(recipe.key())
            .or_insert((recipe, 0))
            .1 += 1;
    }

    /// The recipes that would have repaid by now. Their counts start again.
    #[cfg(feature = "site")]
    pub(super) fn take_missed(&self) -> Vec<Recipe> {
        let mut missed = lock(&self.missed);
        let repaid = missed.extract_if(|_, (recipe, count)| *count >= recipe.prebuild.repaid_by);
        repaid.map(|(_, (recipe, _))| recipe).collect()
    }

    /// Calls `make`, unless another thread is doing so or it has failed before.
    pub(super) fn unless_begun(&self, recipe: &Recipe, make: impl FnOnce() -> bool) {
        let is_first = lock(&self.begun).insert(recipe.key());
        if is_first && make() {
            lock(&self.begun).remove(&recipe.key());
        }
    }
}

fn files(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let all = WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter()
        .flatten();
    all.filter(|entry| !entry.file_type().is_dir())
        .map(|entry| entry.into_path())
}

fn stamps(folder: &Path) -> String {
    let inputs = fs::read_to_string(folder.join(INPUTS)).unwrap_or_default();
    let all = files(folder).chain(inputs.lines().map(PathBuf::from));
    digest::of(Vec::from_iter(all.map(|path| {
        let name = path.strip_prefix(folder).unwrap_or(&path).to_owned();
        (name, digest::stamp(&path))
    })))
}

fn content(folder: &Path) -> Result<String> {
    let each = files(folder).map(|path| digest::of_stream(File::open(path)?));
    Ok(digest::of(each.collect::<Result<Vec<_>, _>>()?))
}
