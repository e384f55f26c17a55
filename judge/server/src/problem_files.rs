//! The files of problems. They are stored in the database, and each process fetches a copy.
//!
//! A revision is the hash of a manifest of paths and file hashes, so a copy never goes stale.

use std::fs::{self, File};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use problems::archive::Bounds;
use problems::{Problem, built_in, is_litter};
use serde::{Deserialize, Serialize};
use tempfile::TempDir;
use tokio::task::spawn_blocking;
use walkdir::{DirEntry, WalkDir};

use crate::data_folder::DataFolder;
use crate::problem_settings::join_inside;
use crate::store::{Origin, Store};

/// The one hidden file that a package may need.
const TIME_LIMIT_FILE: &str = ".timelimit";
/// Where a Library Checker problem finds the headers that were beside its folder.
const SHARED_HEADERS: &str = "common";

#[derive(Deserialize, Serialize)]
struct ManifestEntry {
    path: PathBuf,
    hash: String,
    executable: bool,
}

/// A problem, and the temporary folder that holds any files that loading it produced.
pub(crate) struct LoadedProblem {
    pub(crate) problem: Problem,
    pub(crate) scratch: TempDir,
}

/// The files of a problem on disk, each with its path in the problem.
pub(crate) struct FileList(Vec<(PathBuf, DirEntry)>);

#[derive(Clone)]
pub(crate) struct ProblemFiles {
    store: Store,
    folder: DataFolder,
}

impl FileList {
    /// Links are followed, so what they lead to counts towards the `bounds`.
    pub(crate) fn of(problem: &Problem, bounds: Bounds) -> Result<Self> {
        let shared = problem
            .shared_headers
            .iter()
            .map(|folder| (folder, SHARED_HEADERS));
        let (mut files, mut entries, mut bytes) = (Vec::new(), 0, 0);
        for (root, place) in [(&problem.root, "")].into_iter().chain(shared) {
            let walk = WalkDir::new(root).follow_links(true).sort_by_file_name();
            let is_wanted = |entry: &DirEntry| {
                let name = entry.file_name();
                entry.depth() == 0 || name == TIME_LIMIT_FILE || !is_litter(name)
            };
            for entry in walk.into_iter().filter_entry(is_wanted) {
                let entry = entry?;
                entries += usize::from(entry.depth() > 0);
                if entry.file_type().is_file() {
                    bytes += entry.metadata()?.len();
                    files.push((
                        Path::new(place).join(entry.path().strip_prefix(root)?),
                        entry,
                    ));
                }
                ensure!(
                    entries <= bounds.files && bytes <= bounds.unpacked_bytes,
                    "with what its links lead to, it is over the limit of {} files or {} GiB",
                    bounds.files,
                    bounds.unpacked_bytes >> 30
                );
            }
        }
        Ok(Self(files))
    }
}

impl ProblemFiles {
    pub(crate) fn new(store: &Store, folder: &DataFolder) -> Self {
        Self {
            store: store.clone(),
            folder: folder.clone(),
        }
    }

    pub(crate) async fn publish_challenges(&self) -> Result<()> {
        for name in built_in::names() {
            let scratch = self.folder.scratch()?;
            let (mut places, mut paths) = (Vec::new(), Vec::new());
            for (place, content) in built_in::files(name).unwrap_or_default() {
                paths.push(scratch.path().join(paths.len().to_string()));
                fs::write(&paths[places.len()], content)?;
                places.push((place.to_owned(), false));
            }
            let revision = self.put_revision(places, paths).await?;
            self.publish(name, Origin::Challenge, &revision).await?;
        }
        Ok(())
    }

    /// Stores the files of an instructor's problem, and returns their revision.
    pub(crate) async fn upload(&self, files: FileList) -> Result<String> {
        let (mut places, mut paths) = (Vec::new(), Vec::new());
        for (place, entry) in files.0 {
            places.push((place, entry.metadata()?.mode() & 0o100 != 0));
            paths.push(entry.into_path());
        }
        self.put_revision(places, paths).await
    }

    /// Makes a revision the one that students see and are graded on.
    pub(crate) async fn publish(&self, name: &str, origin: Origin, revision: &str) -> Result<()> {
        let title = self.title(name, revision).await?;
        self.store.publish(name, &title, origin, revision).await
    }

    pub(crate) async fn title(&self, name: &str, revision: &str) -> Result<String> {
        let title = self.load_revision(name, revision).await?.problem.title;
        Ok(title
            .as_deref()
            .unwrap_or(name)
            .replace(char::is_control, " "))
    }

    /// Loads a problem from a folder or a zip.
    pub(crate) async fn load(&self, path: &Path) -> Result<LoadedProblem> {
        let (scratch, path) = (self.folder.scratch()?, path.to_owned());
        let load = move || {
            let problem = Problem::load(&path, scratch.path())?;
            Ok(LoadedProblem { problem, scratch })
        };
        spawn_blocking(load).await?
    }

    pub(crate) async fn load_revision(&self, name: &str, revision: &str) -> Result<LoadedProblem> {
        self.load(&self.local_copy(name, revision).await?).await
    }

    /// This machine's copy of a problem, fetched if it is missing.
    pub(crate) async fn local_copy(&self, name: &str, revision: &str) -> Result<PathBuf> {
        let copy = inside(&self.folder.problems(), &Path::new(revision).join(name))?;
        if !copy.exists() {
            self.fetch(revision, &copy)
                .await
                .with_context(|| format!("cannot fetch the problem {name}"))?;
        }
        Ok(copy)
    }

    /// Each place is a file's path in the problem, and whether it is executable.
    async fn put_revision(
        &self,
        places: Vec<(PathBuf, bool)>,
        paths: Vec<PathBuf>,
    ) -> Result<String> {
        let hashes = self.store.put_files(paths).await?;
        let entry = |((path, executable), hash)| ManifestEntry {
            path,
            hash,
            executable,
        };
        let manifest = Vec::from_iter(places.into_iter().zip(hashes).map(entry));
        let scratch = self.folder.scratch()?;
        let file = scratch.path().join("manifest");
        fs::write(&file, serde_json::to_vec(&manifest)?)?;
        Ok(self.store.put_files(vec![file]).await?.remove(0))
    }

    /// Fetches into a temporary folder and renames it, so that no one sees a partial copy.
    async fn fetch(&self, revision: &str, copy: &Path) -> Result<()> {
        let mut json = Vec::new();
        self.store.get_file(revision, &mut json).await?;
        let temporary = self.folder.scratch()?;
        let root = temporary.path().join("problem");
        for entry in serde_json::from_slice::<Vec<ManifestEntry>>(&json)? {
            let path = inside(&root, &entry.path)?;
            fs::create_dir_all(path.parent().unwrap_or(&root))?;
            let mode = if entry.executable { 0o755 } else { 0o644 };
            let file = File::options()
                .write(true)
                .create_new(true)
                .mode(mode)
                .open(path)?;
            self.store.get_file(&entry.hash, file).await?;
        }
        fs::create_dir_all(self.folder.problems().join(revision))?;
        match fs::rename(root, copy) {
            // Another job has fetched it meanwhile.
            Err(_) if copy.exists() => Ok(()),
            renamed => Ok(renamed?),
        }
    }
}

fn inside(folder: &Path, path: &Path) -> Result<PathBuf> {
    join_inside(folder, path).with_context(|| format!("{} leads out of its folder", path.display()))
}
