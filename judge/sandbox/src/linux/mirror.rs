//! Copies of toolchains that the sandbox's user could not otherwise get to.

use std::fs::{self, DirBuilder};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};

use super::identity::{allows_others, changes_user, open_to_all};
use crate::error::Context;
use crate::folder::set_mode;
use crate::{Error, Isolation, link_or_copy};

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
    mirror(prefix, &parts).context(format_args!("copy {} to {MIRRORS}", prefix.display()))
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
        set_mode(Path::new(MIRRORS), 0o755)?;
        let draft = tempfile::tempdir_in(MIRRORS)?;
        for part in parts {
            link_or_copy(&prefix.join(part), &draft.path().join(part))?;
        }
        set_mode(draft.path(), 0o755)?;
        // Another judge may have finished the same copy first.
        fs::rename(draft.path(), &mirror)
            .or_else(|error| mirror.exists().then_some(()).ok_or(error))?;
    }
    Ok(mirror)
}
