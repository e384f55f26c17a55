//! The folder that holds what the judge can make again, such as compiled programs and tests.

use std::fs::{self, DirBuilder, File, Permissions};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, io};

use anyhow::{Context, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use tempfile::TempDir;

use super::atomic;
use super::environment::{checkout, variable};
use super::files::cannot;

const TEMPORARY: &str = "judge-temporary";
const KINDS: [&str; 7] = [
    "challenges",
    "prebuilt",
    "programs",
    "results",
    "testdata",
    "timings",
    "toolchains",
];
const DAY: Duration = Duration::from_secs(24 * 60 * 60);

/// The cache. It holds answers and other people's programs, so only its owner may enter it.
#[derive(Debug)]
pub(crate) struct Cache {
    root: PathBuf,
    /// The `testdata` folder of the checkout that the judge was started in.
    checkout_tests: Option<PathBuf>,
    /// Every running judge holds a shared lock on this.
    _in_use: File,
}

impl Cache {
    /// Opens the folder asked for, else `$JUDGE_CACHE`, else the user's, else a temporary one.
    pub(crate) fn open(asked_for: Option<&Path>) -> Result<Self> {
        if let Some(root) = asked_for
            .map(Path::to_owned)
            .or_else(|| variable("JUDGE_CACHE"))
        {
            let made = DirBuilder::new().recursive(true).mode(0o700).create(&root);
            return made
                .and_then(|()| Self::at(root.canonicalize()?, None))
                .with_context(|| format!("cannot use {} as the cache", root.display()));
        }
        let users = variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")));
        let user = rustix::process::geteuid().as_raw();
        users
            .and_then(|folder| private(&folder.join("judge")).ok())
            .map_or_else(
                || private(&env::temp_dir().join(format!("judge-cache-{user}"))),
                Ok,
            )
            .and_then(|root| Self::at(root, checkout().map(|checkout| checkout.join("testdata"))))
            .context("cannot make a cache folder; name one in JUDGE_CACHE")
    }

    /// Removes old files first if no other judge is using the cache, since none is needed then.
    fn at(root: PathBuf, checkout_tests: Option<PathBuf>) -> io::Result<Self> {
        let in_use = File::open(&root)?;
        if in_use.try_lock().is_ok() {
            tidy(&root);
        }
        // Where the file system has no locks, nothing is ever tidied.
        let _ = in_use.lock_shared();
        Ok(Self {
            root,
            checkout_tests,
            _in_use: in_use,
        })
    }

    pub(crate) fn root(&self) -> &Path {
        &self.root
    }

    /// Returns the path of the entry `key` of one kind, and marks the entry as recently used.
    pub(crate) fn entry(&self, kind: &str, key: &str) -> Result<PathBuf> {
        debug_assert!(KINDS.contains(&kind));
        let folder = self.root.join(kind);
        private(&folder).with_context(cannot("make", &folder))?;
        let entry = folder.join(key);
        let _ = File::open(&entry).and_then(|used| used.set_modified(SystemTime::now()));
        Ok(entry)
    }

    /// The folder for a set of generated tests.
    pub(crate) fn tests(&self, name: &str, prefers_checkout: bool) -> Result<PathBuf> {
        let in_checkout = self.checkout_tests.as_ref().filter(|_| prefers_checkout);
        if let Some(folder) = in_checkout.and_then(|tests| private(&tests.join(name)).ok()) {
            return Ok(folder);
        }
        let folder = self.entry("testdata", name)?;
        private(&folder).with_context(cannot("make", &folder))
    }

    /// Makes a folder that is removed on drop or, if the judge is killed, when the next one starts.
    pub(crate) fn temporary(&self) -> Result<TempDir> {
        let parent = self.root.join(TEMPORARY);
        private(&parent)
            .and_then(TempDir::new_in)
            .with_context(|| format!("cannot make a folder in {}", parent.display()))
    }
}

/// Makes a folder if it is missing, and ensures that only this user can enter it.
fn private(folder: &Path) -> io::Result<PathBuf> {
    DirBuilder::new()
        .recursive(true)
        .mode(0o700)
        .create(folder)?;
    let user = rustix::process::geteuid().as_raw();
    let found = folder.metadata()?;
    if found.uid() != user || folder.symlink_metadata()?.uid() != user {
        return Err(io::Error::other("it belongs to another user"));
    }
    if found.mode() & 0o777 != 0o700 {
        fs::set_permissions(folder, Permissions::from_mode(0o700))?;
    }
    folder.canonicalize()
}

/// Removes the temporary files of killed judges and, once a day, entries unused for 30 days.
fn tidy(root: &Path) {
    let entries = |folder: &Path| {
        fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path())
    };
    let remove =
        |path: PathBuf| drop(fs::remove_dir_all(&path).or_else(|_| fs::remove_file(&path)));
    let age = |path: &Path| path.metadata().ok()?.modified().ok()?.elapsed().ok();
    entries(&root.join(TEMPORARY)).for_each(remove);
    let marker = root.join("tidied");
    if age(&marker).is_none_or(|age| age > DAY) && fs::write(&marker, "\n").is_ok() {
        // The user may have named a folder that holds other things too.
        let is_ours = |entry: &PathBuf| {
            let name = entry.file_name().unwrap_or_default().to_string_lossy();
            let digest = name.rsplit('-').next().unwrap_or_default();
            digest.len() == 32 && digest.bytes().all(|digit| digit.is_ascii_hexdigit())
        };
        let kept = KINDS
            .iter()
            .flat_map(|kind| entries(&root.join(kind)))
            .filter(is_ours);
        kept.filter(|entry| age(entry).is_some_and(|age| age > 30 * DAY))
            .for_each(remove);
    }
}

/// Reads a value that [`write_json`] has cached. Returns `None` if it is missing or damaged.
pub(crate) fn read_json<T: DeserializeOwned>(path: &Path) -> Option<T> {
    serde_json::from_slice(&fs::read(path).ok()?).ok()
}

pub(crate) fn write_json(path: &Path, value: &impl Serialize) -> Result<()> {
    atomic::write(path, serde_json::to_vec(value)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn old_entries_and_leftovers_go_but_not_under_a_running_judge() {
        let folder = tempfile::tempdir().unwrap();
        let open = || Cache::open(Some(folder.path())).unwrap();
        let running = open();
        let [old, recent] = [1, 2].map(|key| {
            running
                .entry("programs", &crate::system::digest::of(key))
                .unwrap()
        });
        let bystander = folder.path().join("programs/notes");
        let marker = folder.path().join("tidied");
        for (path, age) in [(&old, 40), (&bystander, 40), (&recent, 1), (&marker, 2)] {
            File::create(path)
                .unwrap()
                .set_modified(SystemTime::now() - age * DAY)
                .unwrap();
        }
        let leftover = running.temporary().unwrap().keep();

        drop(open());
        assert!(old.exists() && leftover.exists());
        drop(running);
        drop(open());
        assert!(!old.exists() && !leftover.exists());
        assert!(recent.exists() && bystander.exists());
    }
}
