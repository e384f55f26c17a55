//! The sandbox's own folder on the host.

use std::fs::DirBuilder;
use std::io::ErrorKind;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, chown};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::identity::{Identity, allows_others, is_world_readable};
use crate::error::Context;
use crate::setup::Paths;
use crate::{Error, Isolation, Setup, folder, link_or_copy};

/// Where any user may leave files.
const SHARED_TEMP_FOLDERS: [&str; 5] = ["/tmp", "/var/tmp", "/dev/shm", "/run/lock", "/dev/mqueue"];
/// The most files and folders that a run may make.
pub(super) const MAX_ENTRIES: usize = 4096;

pub(super) struct WorkFolder {
    pub(super) path: PathBuf,
    /// Where the sandbox's folders are on the host.
    pub(super) paths: Paths,
}

impl WorkFolder {
    pub(super) fn create(setup: &Setup, identity: &Identity) -> Result<Self, Error> {
        // Without namespaces, a separate user must be able to reach this folder on the host.
        let must_be_reachable = identity.is_separate() && setup.isolation != Isolation::Namespaces;
        let mut parent = std::env::temp_dir();
        if must_be_reachable && !is_world_readable(&parent) {
            parent = PathBuf::from("/tmp");
        }
        let step = format!("make a folder in {}", parent.display());
        let path = folder::create_unique(&parent).context(&step)?;
        let mut work = Self {
            paths: Paths::on_host(setup, &path),
            path,
        };
        let mode = if identity.is_separate() { 0o710 } else { 0o700 };
        chown(&work.path, None, identity.id())
            .and_then(|()| folder::set_mode(&work.path, mode))
            .context(&step)?;
        if setup.exchange {
            make_folder(&work.paths.exchange, identity)?;
        }
        if must_be_reachable && let Some(program) = &setup.program {
            work.paths.program = work.path.join("program");
            link_or_copy(program, &work.paths.program).context("copy the program")?;
        }
        Ok(work)
    }
}

impl Drop for WorkFolder {
    fn drop(&mut self) {
        let _ = folder::remove(&self.path);
    }
}

/// Makes a folder that only the sandbox's user can use.
pub(super) fn make_folder(path: &Path, identity: &Identity) -> Result<(), Error> {
    let made = DirBuilder::new().mode(0o700).create(path);
    made.and_then(|()| chown(path, identity.id(), identity.id()))
        .context(format_args!("make {}", path.display()))
}

/// Whether a folder holds more than `bytes`, too many entries, or entries that cannot be read.
pub(super) fn exceeds_quota(folder: &Path, bytes: u64) -> bool {
    let mut total = 0;
    for (count, entry) in WalkDir::new(folder).into_iter().enumerate() {
        match entry.and_then(|entry| entry.metadata()) {
            Ok(found) => total += found.blocks() * 512,
            Err(error) => match error.io_error().map(|error| error.kind()) {
                Some(ErrorKind::NotFound | ErrorKind::NotADirectory) => continue,
                _ => return true,
            },
        }
        if total > bytes || count > MAX_ENTRIES {
            return true;
        }
    }
    false
}

/// Removes what a run has left on the host.
pub(super) fn remove_leftovers(
    isolation: Isolation,
    paths: &Paths,
    identity: &Identity,
) -> Result<(), Error> {
    folder::remove(&paths.scratch).context("remove the scratch folder")?;
    if isolation != Isolation::User {
        return Ok(());
    }
    let mut pending: Vec<PathBuf> = SHARED_TEMP_FOLDERS.map(PathBuf::from).into();
    pending.extend(Some(std::env::temp_dir()).filter(|own| !pending.contains(own)));
    while let Some(common) = pending.pop() {
        for entry in folder::entries(common) {
            let Ok(found) = entry.metadata() else {
                continue;
            };
            if Some(found.uid()) == identity.id() {
                folder::remove(&entry.path()).context("remove what a program left behind")?;
            } else if found.is_dir() && allows_others(&entry.path(), 0o3) {
                pending.push(entry.path());
            }
        }
    }
    Ok(())
}
