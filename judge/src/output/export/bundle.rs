//! A set of files that is written whole or not at all, as a folder or as a zip.

use std::collections::BTreeMap;
use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Read};
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use walkdir::WalkDir;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::check::Data;
use crate::system::{atomic, cannot, has_extension};

/// Files by their paths. Large ones stay on disk until they are written.
#[derive(Default)]
pub(crate) struct Bundle(BTreeMap<PathBuf, Content>);

#[derive(Clone)]
pub(crate) enum Content {
    /// A text, written as UTF-8 with LF.
    Text(Data),
    /// An exact copy of a file, which stays executable if it is.
    Copy(PathBuf),
    /// An executable text.
    Script(String),
}

/// Where a bundle will go. It is checked before any slow work, so that a bad path fails early.
pub(crate) enum Destination {
    Folder(PathBuf),
    Zip(PathBuf),
}

impl Destination {
    /// A zip if `path` ends in `.zip`, which may replace an older one; else a folder.
    pub(crate) fn at(path: &Path) -> Result<Self> {
        if has_extension(path, &["zip"]) {
            ensure!(
                !path.is_dir(),
                "{} is a folder; name another zip",
                path.display()
            );
            return Ok(Self::Zip(path.to_owned()));
        }
        Self::folder(path)
    }

    /// A folder that is absent or empty, since what is in one may be someone's work.
    pub(crate) fn folder(path: &Path) -> Result<Self> {
        let is_free = match fs::read_dir(path) {
            Ok(mut entries) => entries.next().is_none(),
            Err(_) => path.symlink_metadata().is_err(),
        };
        ensure!(
            is_free,
            "{} already exists; name a new or an empty folder",
            path.display()
        );
        let real = path.canonicalize().or_else(|_| std::path::absolute(path));
        Ok(Self::Folder(real.with_context(|| {
            format!("cannot use `{}`", path.display())
        })?))
    }

    /// The folder's name, or the zip's without its ending.
    pub(crate) fn name(&self) -> String {
        let name = match self {
            Self::Folder(path) => path.file_name(),
            Self::Zip(path) => path.file_stem(),
        };
        name.unwrap_or_default().to_string_lossy().into_owned()
    }
}

impl Bundle {
    pub(crate) fn add(&mut self, path: impl Into<PathBuf>, content: Content) {
        self.0.insert(path.into(), content);
    }

    pub(crate) fn add_text(&mut self, path: impl Into<PathBuf>, text: impl Into<Vec<u8>>) {
        self.add(path, Content::Text(text.into().into()));
    }

    /// Adds, below `path`, a copy of each file in `folder` that is not litter.
    pub(crate) fn add_folder(&mut self, path: impl AsRef<Path>, folder: &Path) -> Result<()> {
        let walk = WalkDir::new(folder)
            .min_depth(1)
            .follow_links(true)
            .into_iter();
        for entry in walk.filter_entry(|entry| !problems::is_litter(entry.file_name())) {
            let entry = entry?;
            if entry.file_type().is_file() {
                let below = path.as_ref().join(entry.path().strip_prefix(folder)?);
                self.add(below, Content::Copy(entry.into_path()));
            }
        }
        Ok(())
    }

    pub(crate) fn remove_folder(&mut self, folder: &Path) {
        self.0.retain(|path, _| !path.starts_with(folder));
    }

    /// Each file with its path, in the order of the paths.
    pub(crate) fn into_files(self) -> impl Iterator<Item = (PathBuf, Content)> {
        self.0.into_iter()
    }

    /// Moves all the files into one folder.
    pub(crate) fn within(self, folder: &str) -> Self {
        let moved = |(path, content)| (Path::new(folder).join::<PathBuf>(path), content);
        Self(self.0.into_iter().map(moved).collect())
    }

    pub(crate) fn write(&self, destination: &Destination) -> Result<()> {
        match destination {
            Destination::Folder(path) => self.write_folder(path),
            Destination::Zip(path) => atomic::write_with(path, |file| {
                self.write_zip(file)
                    .map_err(|error| io::Error::other(format!("{error:#}")))
            }),
        }
    }

    fn write_folder(&self, folder: &Path) -> Result<()> {
        let write = || -> Result<()> {
            // A folder that exists may be some shell's working folder, so it is filled, not replaced.
            let is_there = folder.is_dir();
            let home = folder.parent().filter(|_| !is_there).unwrap_or(folder);
            fs::create_dir_all(home)?;
            let draft = tempfile::Builder::new()
                .prefix(atomic::DRAFT)
                .tempdir_in(home)?;
            for (path, content) in &self.0 {
                let path = draft.path().join(path);
                fs::create_dir_all(path.parent().unwrap_or(draft.path()))?;
                let mut options = OpenOptions::new();
                let mut file = options
                    .write(true)
                    .create_new(true)
                    .mode(content.mode())
                    .open(path)?;
                io::copy(&mut content.open()?, &mut file)?;
            }
            if !is_there {
                return Ok(fs::rename(draft.path(), folder)?);
            }
            for entry in fs::read_dir(draft.path())? {
                let name = entry?.file_name();
                fs::rename(draft.path().join(&name), folder.join(&name))?;
            }
            Ok(())
        };
        write().with_context(cannot("write", folder))
    }

    fn write_zip(&self, file: &mut File) -> Result<()> {
        let mut zip = ZipWriter::new(BufWriter::new(file));
        // Tests run to hundreds of megabytes, and higher levels take many times as long on them.
        let options = SimpleFileOptions::default().compression_level(Some(1));
        for (path, content) in &self.0 {
            zip.start_file(
                path.to_string_lossy(),
                options.unix_permissions(content.mode()),
            )?;
            io::copy(&mut content.open()?, &mut zip)?;
        }
        Ok(io::Write::flush(&mut zip.finish()?)?)
    }
}

impl Content {
    pub(crate) fn open(&self) -> Result<Box<dyn Read + '_>> {
        match self {
            Self::Text(data) => data.open(),
            Self::Script(text) => Ok(Box::new(text.as_bytes())),
            Self::Copy(path) => {
                let file = File::open(path);
                Ok(Box::new(file.with_context(cannot("read", path))?))
            }
        }
    }

    pub(crate) fn mode(&self) -> u32 {
        // Kattis scripts must be executable, and a checkout on Windows loses that permission.
        let is_executable = |path: &Path| {
            ["build", "run"].iter().any(|script| path.ends_with(script))
                || path
                    .metadata()
                    .is_ok_and(|file| file.permissions().mode() & 0o100 != 0)
        };
        match self {
            Self::Copy(path) if is_executable(path) => 0o755,
            Self::Script(_) => 0o755,
            _ => 0o644,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bundle_that_fails_leaves_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let mut bundle = Bundle::default();
        bundle.add_text("a", "written first");
        bundle.add("b", Content::Copy(folder.path().join("absent")));
        for name in ["", "out", "out.zip"] {
            let destination = Destination::at(&folder.path().join(name)).unwrap();
            let error = format!("{:#}", bundle.write(&destination).unwrap_err());
            assert!(error.contains("cannot read"), "{error}");
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
        }
    }
}
