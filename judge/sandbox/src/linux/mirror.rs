//! Copies of toolchains that the sandbox's user could not otherwise get to.

use std::fs::{self, DirBuilder, Permissions};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt, symlink};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::identity::{allows_others, changes_user, open_to_all};
use crate::error::Doing;
use crate::{Error, Isolation};

/// Outlasts a reboot, can be entered by everyone, and is usually on the disk that `/root` is on.
const MIRRORS: &str = "/var/tmp/judge-toolchains";

pub(crate) fn within_reach(
    isolation: Isolation,
    prefix: &Path,
    parts: &[&str],
) -> Result<PathBuf, Error> {
    let parts: Vec<_> = parts
        .iter()
        .copied()
        .filter(|part| prefix.join(part).exists())
        .collect();
    let is_reachable = |part: &&str| match isolation {
        // The folders above a part are made anew in the sandbox's own tree.
        Isolation::Namespaces => allows_others(&prefix.join(part), 0o4),
        _ => open_to_all(&prefix.join(part)),
    };
    if parts.iter().all(is_reachable) || !changes_user(isolation) {
        return Ok(prefix.to_owned());
    }
    mirror(prefix, &parts).doing(format_args!("copy {} to {MIRRORS}", prefix.display()))
}

fn mirror(prefix: &Path, parts: &[&str]) -> io::Result<PathBuf> {
    let mut hasher = DefaultHasher::new();
    for part in parts.iter().map(|part| prefix.join(part)) {
        (&part, part.metadata()?.modified()?).hash(&mut hasher);
    }
    let mirror = Path::new(MIRRORS).join(format!("{:016x}", hasher.finish()));

    let _ = DirBuilder::new().mode(0o755).create(MIRRORS);
    let found = fs::symlink_metadata(MIRRORS)?;
    if !found.is_dir() || found.uid() != 0 || found.mode() & 0o022 != 0 {
        return Err(io::Error::other(
            "someone else can write to that folder; remove it",
        ));
    }
    if !mirror.exists() {
        open_up(Path::new(MIRRORS))?;
        let draft = tempfile::tempdir_in(MIRRORS)?;
        for part in parts {
            link_or_copy(&prefix.join(part), &draft.path().join(part))?;
        }
        open_up(draft.path())?;
        // Another judge may have finished the same copy first.
        fs::rename(draft.path(), &mirror)
            .or_else(|error| mirror.exists().then_some(()).ok_or(error))?;
    }
    Ok(mirror)
}

/// Makes `target` a tree like `source` that everyone can read and only its owner can change.
pub(super) fn link_or_copy(source: &Path, target: &Path) -> io::Result<()> {
    for entry in WalkDir::new(source) {
        let entry = entry?;
        let below = entry
            .path()
            .strip_prefix(source)
            .map_err(io::Error::other)?;
        let copy = if entry.depth() == 0 {
            target.to_owned()
        } else {
            target.join(below)
        };
        let found = if entry.depth() == 0 {
            source.metadata()?
        } else {
            entry.metadata()?
        };
        if found.is_dir() {
            fs::create_dir(&copy)?;
            open_up(&copy)?;
        } else if found.is_symlink() {
            symlink(fs::read_link(entry.path())?, &copy)?;
        } else if found.is_file()
            && (found.mode() & 0o006 != 0o004 || fs::hard_link(entry.path(), &copy).is_err())
        {
            fs::copy(entry.path(), &copy)?;
            open_up(&copy)?;
        }
    }
    Ok(())
}

fn open_up(path: &Path) -> io::Result<()> {
    fs::set_permissions(path, Permissions::from_mode(0o755))
}
