//! The files of problems. `serve` stores them in the database, and each process fetches a copy.
//!
//! A revision is the hash of a manifest of paths and file hashes, so a copy never goes stale.

use std::fs::{self, File};
use std::io::Cursor;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use problems::{Problem, built_in, is_litter};
use serde::{Deserialize, Serialize};
use tempfile::TempDir;
use walkdir::WalkDir;

use crate::data_folder::DataFolder;
use crate::store::{Origin, Store};

#[derive(Deserialize, Serialize)]
struct ManifestEntry {
    path: PathBuf,
    hash: String,
    executable: bool,
}

/// A problem, and the temporary folder that holds any files that loading it produced.
pub(crate) struct LoadedProblem {
    pub(crate) problem: Problem,
    _scratch: TempDir,
}

#[derive(Clone)]
pub(crate) struct ProblemFiles {
    store: Store,
    copies: PathBuf,
}

impl ProblemFiles {
    pub(crate) fn new(store: &Store, folder: &DataFolder) -> Self {
        Self {
            store: store.clone(),
            copies: folder.problems(),
        }
    }

    pub(crate) async fn publish_challenges(&self) -> Result<()> {
        for name in built_in::names() {
            let mut manifest = Vec::new();
            for (path, content) in built_in::files(name).unwrap_or_default() {
                manifest.push(ManifestEntry {
                    path: path.to_owned(),
                    hash: self.store.put_file(Cursor::new(content)).await?,
                    executable: false,
                });
            }
            let revision = self.put_manifest(&manifest).await?;
            self.publish(name, Origin::Challenge, &revision).await?;
        }
        Ok(())
    }

    /// Stores the files of an instructor's problem, and returns their revision.
    pub(crate) async fn upload(&self, loaded: &LoadedProblem) -> Result<String> {
        let root = &loaded.problem.root;
        ensure!(
            !self.copies.starts_with(root),
            "the data folder is inside it; move one of them"
        );
        let walk = WalkDir::new(root).follow_links(true).sort_by_file_name();
        let wanted =
            |entry: &walkdir::DirEntry| entry.depth() == 0 || !is_litter(entry.file_name());
        let mut manifest = Vec::new();
        for entry in walk.into_iter().filter_entry(wanted) {
            let entry = entry?;
            if entry.file_type().is_file() {
                let put = async { self.store.put_file(File::open(entry.path())?).await };
                let context = || format!("cannot store {}", entry.path().display());
                manifest.push(ManifestEntry {
                    path: entry.path().strip_prefix(root)?.to_owned(),
                    hash: put.await.with_context(context)?,
                    executable: entry.metadata()?.mode() & 0o100 != 0,
                });
            }
        }
        self.put_manifest(&manifest).await
    }

    /// Makes a revision the one that students see and are graded on.
    pub(crate) async fn publish(&self, name: &str, origin: Origin, revision: &str) -> Result<()> {
        let loaded = self.load(&self.local_copy(name, revision).await?)?;
        let title = loaded.problem.title.as_deref().unwrap_or(name);
        self.store.publish(name, title, origin, revision).await
    }

    /// Loads a problem from a folder or a zip.
    pub(crate) fn load(&self, path: &Path) -> Result<LoadedProblem> {
        let scratch = TempDir::new_in(&self.copies)?;
        let problem = Problem::load(path, scratch.path())?;
        Ok(LoadedProblem {
            problem,
            _scratch: scratch,
        })
    }

    /// This machine's copy of a problem, fetched if it is missing.
    pub(crate) async fn local_copy(&self, name: &str, revision: &str) -> Result<PathBuf> {
        let copy = join_inside(&self.copies, &Path::new(revision).join(name))?;
        if !copy.exists() {
            self.fetch(revision, &copy)
                .await
                .with_context(|| format!("cannot fetch the problem {name}"))?;
        }
        Ok(copy)
    }

    async fn put_manifest(&self, manifest: &[ManifestEntry]) -> Result<String> {
        let json = serde_json::to_vec(manifest)?;
        self.store.put_file(Cursor::new(json)).await
    }

    /// Fetches into a temporary folder and renames it, so that no one sees a partial copy.
    async fn fetch(&self, revision: &str, copy: &Path) -> Result<()> {
        let mut json = Vec::new();
        self.store.get_file(revision, &mut json).await?;
        let temporary = TempDir::new_in(&self.copies)?;
        let root = temporary.path().join("problem");
        for entry in serde_json::from_slice::<Vec<ManifestEntry>>(&json)? {
            let path = join_inside(&root, &entry.path)?;
            fs::create_dir_all(path.parent().unwrap_or(&root))?;
            let mode = if entry.executable { 0o755 } else { 0o644 };
            let file = File::options()
                .write(true)
                .create_new(true)
                .mode(mode)
                .open(path)?;
            self.store.get_file(&entry.hash, file).await?;
        }
        fs::create_dir_all(self.copies.join(revision))?;
        match fs::rename(root, copy) {
            // Another job has fetched it meanwhile.
            Err(_) if copy.exists() => Ok(()),
            renamed => Ok(renamed?),
        }
    }
}

fn join_inside(folder: &Path, path: &Path) -> Result<PathBuf> {
    let is_plain = |part| matches!(part, Component::Normal(_));
    ensure!(
        path.components().all(is_plain),
        "{} leads out of its folder",
        path.display()
    );
    Ok(folder.join(path))
}
