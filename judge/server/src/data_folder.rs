//! The data folder, which only its owner may enter.

use std::fs::{self, DirBuilder, File, Permissions};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use tempfile::TempDir;

use crate::output::log;

const DATABASE: &str = "course.sqlite";
const LOCK: &str = "lock";
const CACHE: &str = "judge-cache";
const PROBLEMS: &str = "revisions";
const SCRATCH: &str = "judge-scratch";

#[derive(Clone, Debug)]
pub(crate) struct DataFolder {
    root: PathBuf,
    /// Every process that uses the folder holds a shared lock on this.
    in_use: Arc<File>,
}

impl DataFolder {
    /// Makes the folder if it is missing.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let open = || {
            private_folder(path)?;
            let folder = Self {
                root: path.canonicalize()?,
                in_use: Arc::new(File::open(path)?),
            };
            folder.close_to_others()?;
            private_file(&folder.lock_file())?;
            private_folder(&folder.cache())?;
            private_folder(&folder.problems())?;
            private_folder(&folder.root.join(SCRATCH))?;
            folder.begin_use()?;
            io::Result::Ok(folder)
        };
        open().with_context(|| format!("cannot use {} as the data folder", path.display()))
    }

    /// Whether `path` is a data folder with a database in it.
    pub(crate) fn has_database(path: &Path) -> bool {
        path.join(DATABASE).exists()
    }

    pub(crate) fn root(&self) -> &Path {
        &self.root
    }

    /// The SQLite file, made if it is missing. SQLite gives its journals the same mode.
    pub(crate) fn database(&self) -> Result<PathBuf> {
        let path = self.root.join(DATABASE);
        if !path.exists() {
            private_file(&path).with_context(|| format!("cannot make {}", path.display()))?;
        }
        Ok(path)
    }

    /// The judge's cache: tests and compiled programs.
    pub(crate) fn cache(&self) -> PathBuf {
        self.root.join(CACHE)
    }

    /// This machine's copies of the problems.
    pub(crate) fn problems(&self) -> PathBuf {
        self.root.join(PROBLEMS)
    }

    /// Makes a folder for an upload or a job, which is removed when it is dropped.
    pub(crate) fn scratch(&self) -> Result<TempDir> {
        let parent = self.root.join(SCRATCH);
        TempDir::new_in(&parent).with_context(|| format!("cannot write in {}", parent.display()))
    }

    /// Removes what killed processes have left, if no process has the folder open.
    fn begin_use(&self) -> io::Result<()> {
        if self.in_use.try_lock().is_ok() {
            for entry in fs::read_dir(self.root.join(SCRATCH))? {
                let _ = fs::remove_dir_all(entry?.path());
            }
        }
        self.in_use.lock_shared()
    }

    /// Keeps other processes from opening the folder. Returns `false` if one has it open.
    pub(crate) fn take_for_itself(&self) -> bool {
        self.in_use.try_lock().is_ok()
    }

    /// Waits for an exclusive lock on the folder, which lasts until the file is dropped.
    pub(crate) fn lock(&self) -> Result<File> {
        private_file(&self.lock_file())
            .and_then(|file| file.lock().map(|()| file))
            .with_context(|| format!("cannot lock {}", self.root.display()))
    }

    fn lock_file(&self) -> PathBuf {
        self.root.join(LOCK)
    }

    /// Sets mode 0700, unless the folder holds other files: it may be a shared one, such as `/tmp`.
    fn close_to_others(&self) -> io::Result<()> {
        if self.root.metadata()?.mode() & 0o077 == 0 {
            return Ok(());
        }
        let is_ours = |name: &str| {
            name.starts_with(DATABASE)
                || [LOCK, CACHE, PROBLEMS, SCRATCH, "lost+found"].contains(&name)
        };
        for entry in fs::read_dir(&self.root)? {
            if !is_ours(&entry?.file_name().to_string_lossy()) {
                log(format_args!(
                    "warning: {} holds other files, so it is left open to other users; the \
                     server's own files in it are private",
                    self.root.display()
                ));
                return Ok(());
            }
        }
        fs::set_permissions(&self.root, Permissions::from_mode(0o700))
    }
}

fn private_folder(path: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(path)
}

fn private_file(path: &Path) -> io::Result<File> {
    File::options()
        .create(true)
        .append(true)
        .mode(0o600)
        .open(path)
}
