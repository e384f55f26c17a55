//! What all jobs of one process share: the judge, and the problems that it has prepared.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use anyhow::{Context, Error, Result};
use judge::{Judge, Task, TaskOptions, site};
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
    /// How far the priority of grading is lowered, so that pages stay quick while every core is busy.
    nice: i32,
    /// Preparing one does not block jobs for the others.
    tasks: Mutex<HashMap<Version, Prepared>>,
}

impl Grader {
    pub(super) fn new(
        store: &Store,
        folder: &DataFolder,
        judge: Judge,
        nice: i32,
        stop: watch::Receiver<bool>,
    ) -> Self {
        Self {
            store: store.clone(),
            folder: folder.clone(),
            files: ProblemFiles::new(store, folder),
            stop,
            judge: Arc::new(judge),
            nice,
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
        let nice = self.nice;
        std::thread::Builder::new().spawn(move || {
            // On Linux this holds for one thread and what it starts. Elsewhere it would slow pages too.
            if cfg!(target_os = "linux") {
                let _ = rustix::process::nice(nice);
            }
            let _ = sender.send(work(&judge));
        })?;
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
        cell.get_or_try_init(|| self.prepare(version))
            .await
            .cloned()
    }

    async fn prepare(&self, version: &Version) -> Result<Arc<Task>> {
        let (store, revision) = (&self.store, &version.revision);
        loop {
            let ((copy, options), known) = (
                self.problem(version).await?,
                store.inferred_time_limit(revision).await?,
            );
            let task = self
                .with_judge(move |judge| site::prepare(judge, &copy, &options, known))
                .await?;
            // Another worker may have inferred another limit meanwhile, and then that one holds.
            match site::inferred_time_limit(&task).filter(|_| known.is_none()) {
                Some(limit) => store.keep_time_limit(revision, limit).await?,
                None => return Ok(Arc::new(task)),
            }
        }
    }

    /// The name and the title of each problem in this one's assignment, with its own first. Empty
    /// unless there are several.
    pub(super) async fn problem_names(&self, name: &str) -> Result<Vec<Vec<String>>> {
        let mut problems = self.store.coursework(0).await?.problems;
        let own = problems
            .iter()
            .find(|it| it.name() == name)
            .and_then(|it| it.assignment_id);
        problems.retain(|it| own.is_some() && it.assignment_id == own);
        problems.sort_by_key(|it| it.name() != name);
        let names = problems.iter().filter(|_| problems.len() > 1);
        Ok(names
            .map(|it| vec![it.name().to_owned(), it.title.clone()])
            .collect())
    }

    /// Has the problem prepared again. A fault may be a file that has since gone from the cache.
    pub(super) fn forget(&self, version: &Version) {
        let mut tasks = self.tasks.lock().unwrap_or_else(PoisonError::into_inner);
        tasks.remove(version);
    }
}
