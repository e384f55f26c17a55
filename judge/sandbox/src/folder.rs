//! Folders that a program has had its hands on.

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

/// Removes everything below `folder`, whatever its modes and depth.
///
/// Each subfolder's own subfolders are moved up before it goes, so no path grows long and
/// nothing recurses.
pub(crate) fn empty(folder: &Path) -> io::Result<()> {
    let unlock = |path: &Path| fs::set_permissions(path, Permissions::from_mode(0o700));
    let mut names = (0u64..).map(|number| folder.join(format!(".{number}")));
    let mut pending = vec![folder.to_owned()];
    while let Some(current) = pending.pop() {
        for entry in fs::read_dir(&current)?.collect::<Vec<_>>() {
            let entry = entry?;
            let mut path = entry.path();
            if !entry.file_type()?.is_dir() {
                fs::remove_file(path)?;
                continue;
            }
            unlock(&path)?;
            if current != folder
                && let Some(free) = names.find(|name| name.symlink_metadata().is_err())
            {
                fs::rename(&path, &free)?;
                path = free;
            }
            pending.push(path);
        }
        if current != folder {
            fs::remove_dir(current)?;
        }
    }
    Ok(())
}

/// Removes a file, or a folder and everything in it. It is no error if there is none.
pub(crate) fn remove(path: &Path) -> io::Result<()> {
    match path.symlink_metadata() {
        Err(_) => Ok(()),
        Ok(found) if !found.is_dir() => fs::remove_file(path),
        Ok(_) => fs::remove_dir(path).or_else(|_| {
            fs::set_permissions(path, Permissions::from_mode(0o700))?;
            empty(path)?;
            fs::remove_dir(path)
        }),
    }
}

#[cfg(test)]
mod tests {
    use rustix::fs::{Mode, OFlags, mkdirat, open, openat};

    use super::*;

    #[test]
    fn a_tree_deeper_than_any_path_is_removed() {
        let outer = tempfile::tempdir().unwrap();
        let mut current = open(outer.path(), OFlags::DIRECTORY, Mode::empty()).unwrap();
        for _ in 0..3000 {
            mkdirat(&current, ".0", Mode::RWXU).unwrap();
            current = openat(&current, ".0", OFlags::DIRECTORY, Mode::empty()).unwrap();
        }
        mkdirat(&current, "locked", Mode::empty()).unwrap();
        remove(&outer.path().join(".0")).unwrap();
        assert_eq!(fs::read_dir(outer.path()).unwrap().count(), 0);
    }

    #[test]
    fn links_are_removed_and_not_followed() {
        let (folder, other) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
        fs::write(other.path().join("kept"), "").unwrap();
        std::os::unix::fs::symlink(other.path(), folder.path().join("link")).unwrap();
        empty(folder.path()).unwrap();
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
        assert!(other.path().join("kept").exists());
    }
}
