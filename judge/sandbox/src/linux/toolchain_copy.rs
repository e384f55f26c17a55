//! Copies of toolchains that the sandbox's user could not otherwise get to.

use std::fs::{self, DirBuilder};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};

use super::identity::{allows_others, changes_user, is_world_readable};
use crate::error::Context;
use crate::folder::set_mode;
use crate::{Error, Isolation, link_or_copy};

/// This place survives a reboot, is open to everyone, and is usually on the same disk as `/root`.
const COPIES: &str = "/var/tmp/judge-toolchains";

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
        _ => is_world_readable(&prefix.join(part)),
    };
    if parts.iter().all(is_reachable) || !changes_user(isolation) {
        return Ok(prefix.to_owned());
    }
    find_or_make(prefix, &parts).context(format_args!("copy {} to {COPIES}", prefix.display()))
}

fn find_or_make(prefix: &Path, parts: &[&str]) -> io::Result<PathBuf> {
    let mut hasher = DefaultHasher::new();
    for part in parts.iter().map(|part| prefix.join(part)) {
        (&part, part.metadata()?.modified()?).hash(&mut hasher);
    }
    let copy = Path::new(COPIES).join(format!("{:016x}", hasher.finish()));

    let _ = DirBuilder::new().mode(0o755).create(COPIES);
    let found = fs::symlink_metadata(COPIES)?;
    if !found.is_dir() || found.uid() != 0 || found.mode() & 0o022 != 0 {
        return Err(io::Error::other(
            "someone else can write to that folder; remove it",
        ));
    }
    if !copy.exists() {
        set_mode(Path::new(COPIES), 0o755)?;
        let temporary = tempfile::tempdir_in(COPIES)?;
        for part in parts {
            link_or_copy(&prefix.join(part), &temporary.path().join(part))?;
        }
        set_mode(temporary.path(), 0o755)?;
        // Another judge may have finished the same copy first.
        fs::rename(temporary.path(), &copy)
            .or_else(|error| copy.exists().then_some(()).ok_or(error))?;
    }
    Ok(copy)
}
