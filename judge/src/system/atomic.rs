//! Files and folders that appear whole or not at all.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use anyhow::{Context, Result};

use super::files::cannot;

/// The prefix of a file or folder that is still being written.
pub(crate) const DRAFT: &str = ".draft-";

/// Replaces the file at `path` with `content`, making its folder if need be.
pub(crate) fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    write_with(path, |file| io::Write::write_all(file, content.as_ref()))
}

/// Replaces the file at `path` with what `fill` writes.
pub(crate) fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> Result<()> {
    let replace = || -> io::Result<()> {
        // Write to a link's target, and keep the permissions of an existing file.
        let path = &path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let existing = path.metadata().ok();
        if existing.as_ref().is_some_and(|found| !found.is_file()) {
            return fill(&mut File::create(path)?);
        }
        let mode = existing.map_or(Permissions::from_mode(0o666), |found| found.permissions());
        let mut draft = tempfile::Builder::new()
            .prefix(DRAFT)
            .permissions(mode)
            .tempfile_in(made_parent(path)?)?;
        fill(draft.as_file_mut())?;
        draft.persist(path)?;
        Ok(())
    };
    replace().with_context(cannot("write", path))
}

/// Makes the folder `path` with what `fill` puts in it, unless another process gets there first.
pub(crate) fn make_folder(path: &Path, fill: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
    let draft = made_parent(path)
        .and_then(|parent| tempfile::Builder::new().prefix(DRAFT).tempdir_in(parent))
        .with_context(cannot("make", path))?;
    fill(draft.path())?;
    match fs::rename(draft.path(), path) {
        Err(_) if path.is_dir() => Ok(()),
        renamed => renamed.with_context(cannot("make", path)),
    }
}

fn made_parent(path: &Path) -> io::Result<&Path> {
    let parent = path
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    let parent = parent.unwrap_or(Path::new("."));
    fs::create_dir_all(parent)?;
    Ok(parent)
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("grades.csv");
        write(&path, "old").unwrap();
        let failed = write_with(&path, |file| {
            file.write_all(b"half")?;
            Err(io::Error::other("disk full"))
        });
        assert!(format!("{:#}", failed.unwrap_err()).ends_with("grades.csv: disk full"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
