//! Where the judge keeps what it can make again.

use std::fs::{self, DirBuilder, File, Permissions};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, io};

use anyhow::{Context, Result};
use tempfile::TempDir;

const DAY: Duration = Duration::from_secs(24 * 60 * 60);

/// The cache. It holds answers and other people's programs, so only its owner may enter it.
#[derive(Debug)]
pub(crate) struct Cache {
    root: PathBuf,
    /// The `testdata` folder of the checkout that the judge was started in.
    checkout_tests: Option<PathBuf>,
}

impl Cache {
    /// Opens the folder asked for, else `$JUDGE_CACHE`, else the user's, else a temporary one.
    pub(crate) fn open(asked_for: Option<&Path>) -> Result<Self> {
        if let Some(root) = asked_for
            .map(Path::to_owned)
            .or_else(|| variable("JUDGE_CACHE"))
        {
            let root = DirBuilder::new()
                .recursive(true)
                .mode(0o700)
                .create(&root)
                .and_then(|()| root.canonicalize())
                .with_context(|| format!("cannot use {} as the cache", root.display()))?;
            return Ok(Self {
                root,
                checkout_tests: None,
            });
        }
        let users = variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")));
        let user = rustix::process::geteuid().as_raw();
        let root = users
            .and_then(|folder| private(&folder.join("judge")).ok())
            .map_or_else(
                || private(&env::temp_dir().join(format!("judge-cache-{user}"))),
                Ok,
            )
            .context("cannot make a cache folder; name one in JUDGE_CACHE")?;
        Ok(Self {
            root,
            checkout_tests: checkout().map(|checkout| checkout.join("testdata")),
        })
    }

    pub(crate) fn root(&self) -> &Path {
        &self.root
    }

    /// The place for the entry `key` among the things of one kind.
    pub(crate) fn entry(&self, kind: &str, key: &str) -> Result<PathBuf> {
        let folder = self.root.join(kind);
        if !folder.exists() {
            private(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
        }
        let entry = folder.join(key);
        match File::open(&entry) {
            Ok(used) => drop(used.set_modified(SystemTime::now())),
            // One new entry in sixteen pays for the tidying.
            Err(_) if key.ends_with('0') => remove_older(&folder, 30 * DAY),
            Err(_) => {}
        }
        Ok(entry)
    }

    /// The folder for a set of generated tests.
    pub(crate) fn tests(&self, name: &str, is_built_in: bool) -> Result<PathBuf> {
        let in_checkout = self.checkout_tests.as_ref().filter(|_| is_built_in);
        if let Some(folder) = in_checkout.and_then(|tests| private(&tests.join(name)).ok()) {
            return Ok(folder);
        }
        let folder = self.entry("testdata", name)?;
        private(&folder).with_context(|| format!("cannot make {}", folder.display()))
    }

    /// A folder that goes when it is dropped, or some days after a judge that was killed.
    pub(crate) fn temporary(&self) -> Result<TempDir> {
        let parent = self.root.join("temporary");
        remove_older(&parent, 7 * DAY);
        private(&parent)
            .and_then(TempDir::new_in)
            .with_context(|| format!("cannot make a folder in {}", parent.display()))
    }
}

/// The checkout of this project that the current folder is in.
pub(crate) fn checkout() -> Option<PathBuf> {
    let is_checkout = |folder: &&Path| {
        ["judge/Cargo.toml", "problems/mines/problem.yaml"]
            .iter()
            .all(|file| folder.join(file).exists())
    };
    env::current_dir()
        .ok()?
        .ancestors()
        .find(is_checkout)
        .map(Path::to_owned)
}

/// The path in an environment variable, if it is set and not empty.
pub(crate) fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name)
        .filter(|value| !value.is_empty())
        .map(PathBuf::from)
}

/// Makes sure of a folder that is this user's alone.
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

fn remove_older(folder: &Path, age: Duration) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let modified = entry.metadata().and_then(|found| found.modified());
        if modified.is_ok_and(|time| time.elapsed().is_ok_and(|elapsed| elapsed > age)) {
            let _ = fs::remove_dir_all(entry.path()).or_else(|_| fs::remove_file(entry.path()));
        }
    }
}
