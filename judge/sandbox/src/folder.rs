//! Copying folders for a program to read, and removing the folders that it has written to.

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::path::Path;

use walkdir::WalkDir;

/// Copies a file or a tree to the new path `target`, which everyone can read and only its owner can
/// change. If `source` is one executable file, everyone can also execute `target`.
///
/// A file that already has such a mode is hard-linked where possible.
#[doc(hidden)]
pub fn link_or_copy(source: &Path, target: &Path) -> io::Result<()> {
    for entry in WalkDir::new(source) {
        let entry = entry?;
        let (path, is_root) = (entry.path(), entry.depth() == 0);
        let (copy, found) = if is_root {
            (target.to_owned(), source.metadata()?)
        } else {
            let below = path.strip_prefix(source).map_err(io::Error::other)?;
            (target.join(below), entry.metadata()?)
        };
        let must_execute = is_root && found.mode() & 0o111 != 0;
        let can_link = found.mode() & 0o006 == 0o004 && (!must_execute || found.mode() & 1 != 0);
        if found.is_dir() {
            fs::create_dir(&copy)?;
            set_mode(&copy, 0o755)?;
        } else if found.is_symlink() {
            symlink(fs::read_link(path)?, &copy)?;
        } else if found.is_file() && (!can_link || fs::hard_link(path, &copy).is_err()) {
            fs::copy(path, &copy)?;
            // Python compiles a module anew on every start if its time is not the one it has noted.
            let _ = fs::File::open(&copy).and_then(|copy| copy.set_modified(found.modified()?));
            set_mode(&copy, 0o755)?;
        }
    }
    Ok(())
}

/// Makes a folder with a new name in `parent`. The caller has to remove it.
#[cfg(target_os = "linux")]
pub(crate) fn create_unique(parent: impl AsRef<Path>) -> io::Result<std::path::PathBuf> {
    Ok(tempfile::TempDir::with_prefix_in("judge-", parent)?.keep())
}

/// The entries of `folder` that can be read. There are none if the folder cannot be.
#[cfg(target_os = "linux")]
pub(crate) fn entries(folder: impl AsRef<Path>) -> impl Iterator<Item = fs::DirEntry> {
    fs::read_dir(folder).into_iter().flatten().flatten()
}

pub(crate) fn set_mode(path: &Path, mode: u32) -> io::Result<()> {
    fs::set_permissions(path, Permissions::from_mode(mode))
}

/// Removes everything below `folder`, whatever its modes and depth.
///
/// Nested folders are moved up into `folder` before their parent is removed, so no path grows too
/// long and no recursion is needed.
pub(crate) fn empty(folder: &Path) -> io::Result<()> {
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
            set_mode(&path, 0o700)?;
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
            set_mode(path, 0o700)?;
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
    fn others_can_read_and_execute_the_copy_of_an_executable() {
        for mode in [0o700, 0o744, 0o755, 0o777] {
            let folder = tempfile::tempdir().unwrap();
            let [source, target] = ["source", "target"].map(|name| folder.path().join(name));
            fs::write(&source, "").unwrap();
            set_mode(&source, mode).unwrap();
            link_or_copy(&source, &target).unwrap();
            let modes = [source, target].map(|path| path.metadata().unwrap().mode() & 0o777);
            assert_eq!(modes, [mode, 0o755]);
        }
    }

    #[test]
    fn a_copy_keeps_the_time_of_its_source() {
        let folder = tempfile::tempdir().unwrap();
        let [source, target] = ["source", "target"].map(|name| folder.path().join(name));
        let time = std::time::UNIX_EPOCH;
        fs::File::create(&source)
            .unwrap()
            .set_modified(time)
            .unwrap();
        set_mode(&source, 0o600).unwrap();
        link_or_copy(&source, &target).unwrap();
        assert_eq!(target.metadata().unwrap().modified().unwrap(), time);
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
