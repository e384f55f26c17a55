//! What all jobs of one process share: the judge, and the problems that it has prepared.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use anyhow::{Context, Error, Result};
use judge::{Judge, Task, TaskOptions};
use tokio::sync::{OnceCell, oneshot, watch};

use crate::clock::HOUR;
use crate::data_folder::DataFolder;
use crate::problem_files::ProblemFiles;
use crate::problem_settings::Settings;
use crate::store::{Store, Version};

/// A job is given up after this many attempts, counting those whose worker died.
pub(super) const MAX_ATTEMPTS: i64 = 5;

/// A problem that is prepared or being prepared, and when it was last asked for.
type Prepared = (Arc<OnceCell<Arc<Task>>>, Instant);

pub(super) struct Grader {
    pub(super) store: Store,
    pub(super) folder: DataFolder,
    pub(super) files: ProblemFiles,
    pub(super) stop: watch::Receiver<bool>,
    judge: Arc<Judge>,
    /// Preparing one does not block jobs for the others.
    tasks: Mutex<HashMap<Version, Prepared>>,
}

impl Grader {
    pub(super) fn new(
        store: &Store,
        folder: &DataFolder,
        judge: Judge,
        stop: watch::Receiver<bool>,
    ) -> Self {
        Self {
            store: store.clone(),
            folder: folder.clone(),
            files: ProblemFiles::new(store, folder),
            stop,
            judge: Arc::new(judge),
            tasks: Mutex::default(),
        }
    }

    pub(super) fn is_stopping(&self) -> bool {
        *self.stop.borrow()
    }

    /// Runs `work` on a thread of its own, which a stopping process need not wait for.
    pub(super) async fn with_judge<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Judge) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (judge, (sender, receiver)) = (Arc::clone(&self.judge), oneshot::channel());
        std::thread::Builder::new().spawn(move || drop(sender.send(work(&judge))))?;
        receiver.await.context("the judge has crashed")?
    }

    /// This machine's copy of a problem, and its options with the course's seed.
    pub(super) async fn problem(&self, version: &Version) -> Result<(PathBuf, TaskOptions)> {
        let copy = self
            .files
            .local_copy(&version.name, &version.revision)
            .await?;
        let settings = Settings::from_json(&version.settings)?;
        let mut options = settings.options(&copy).map_err(Error::msg)?;
        options.seed = Some(self.store.seed().await?);
        Ok((copy, options))
    }

    pub(super) async fn task(&self, version: &Version) -> Result<Arc<Task>> {
        let cell = {
            let mut tasks = self.tasks.lock().unwrap_or_else(PoisonError::into_inner);
            let fresh = || (Arc::default(), Instant::now());
            let (cell, used) = tasks.entry(version.clone()).or_insert_with(fresh);
            *used = Instant::now();
            let cell = Arc::clone(cell);
            // Each replacement and each change of a setting leaves a version behind.
            tasks.retain(|other, (_, used)| other.name != version.name || used.elapsed() < HOUR);
            cell
        };
        let prepare = || async {
            let (copy, options) = self.problem(version).await?;
            self.with_judge(move |judge| judge.prepare(&copy, &options).map(Arc::new))
                .await
        };
        cell.get_or_try_init(prepare).await.cloned()
    }

    /// Has the problem prepared again. A fault may be a file that has since gone from the cache.
    pub(super) fn forget(&self, version: &Version) {
        let mut tasks = self.tasks.lock().unwrap_or_else(PoisonError::into_inner);
        tasks.remove(version);
    }
}
