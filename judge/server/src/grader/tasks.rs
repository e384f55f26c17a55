//! What all jobs of one process share: the judge, and the problems that it has prepared.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use anyhow::{Context, Error, Result};
use judge::{Judge, Submission, Task, TaskOptions, site};
use tokio::sync::{OnceCell, oneshot, watch};

use crate::clock::HOUR;
use crate::data_folder::DataFolder;
use crate::problem_files::ProblemFiles;
use crate::problem_settings::Settings;
use crate::store::{ProblemRow, Store, Version};
use crate::work;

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
        let (sender, receiver) = oneshot::channel();
        self.start(move |judge| drop(sender.send(work(judge))))?;
        receiver.await.context("the judge has crashed")?
    }

    /// Like [`Self::with_judge`], and does not wait for the work to end.
    pub(super) fn start(&self, work: impl FnOnce(&Judge) + Send + 'static) -> Result<()> {
        let (judge, nice) = (Arc::clone(&self.judge), self.nice);
        std::thread::Builder::new().spawn(move || {
            // On Linux this holds for one thread and what it starts. Elsewhere it would slow pages too.
            if cfg!(target_os = "linux") {
                let _ = rustix::process::nice(nice);
            }
            work(&judge);
        })?;
        Ok(())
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
        let store = &self.store;
        loop {
            let ((copy, options), known) = (
                self.problem(version).await?,
                store.inferred_time_limit(version).await?,
            );
            let task = self
                .with_judge(move |judge| site::prepare(judge, &copy, &options, known))
                .await?;
            // Another worker may have inferred another limit meanwhile, and then that one holds.
            match site::inferred_time_limit(&task).filter(|_| known.is_none()) {
                Some(limit) => store.keep_time_limit(version, limit).await?,
                None => return Ok(Arc::new(task)),
            }
        }
    }

    /// Writes a submission's files into a new `folder`, and takes them for the problem `version`.
    /// Of a whole homework, that leaves the program for this problem.
    pub(super) async fn submission(
        &self,
        version: &Version,
        id: i64,
        name: String,
        folder: &Path,
    ) -> Result<Submission> {
        let task = self.task(version).await?;
        let path = work::write(&self.store, id, folder).await?;
        let (whole, has_several) = self
            .with_judge(move |judge| {
                let whole = site::submission(judge, &task, &path, &name)?;
                let has_several = site::has_several_programs(&whole);
                Ok((whole, has_several))
            })
            .await?;
        if !has_several {
            return Ok(whole);
        }
        let Some((problems, own)) = self.homework(version).await? else {
            return Ok(whole);
        };
        self.with_judge(move |judge| {
            let problems = Vec::from_iter(problems.iter().map(|(title, task)| (&**title, &**task)));
            Ok(site::part_of_homework(judge, &problems, own, &whole).unwrap_or(whole))
        })
        .await
    }

    /// Each problem of this one's assignment with its title, and the index of this one. `None`
    /// unless there are several.
    async fn homework(
        &self,
        version: &Version,
    ) -> Result<Option<(Vec<(String, Arc<Task>)>, usize)>> {
        let coursework = self.store.coursework(0).await?;
        let is_own = |row: &ProblemRow| row.name() == version.name;
        let own = coursework.problems.iter().find(|row| is_own(row));
        let assignment = own.and_then(|row| row.assignment.as_ref());
        let rows = assignment.map_or(Vec::new(), |it| coursework.problems_of(it));
        let Some(own) = rows.iter().position(|row| is_own(row) && rows.len() > 1) else {
            return Ok(None);
        };
        let mut problems = Vec::new();
        for row in rows {
            let task = self
                .task(if is_own(row) { version } else { &row.version })
                .await;
            let task = task.with_context(|| format!("in the problem {}", row.name()))?;
            problems.push((row.title.clone(), task));
        }
        Ok(Some((problems, own)))
    }

    /// Has the problem prepared again. A fault may be a file that has since gone from the cache.
    pub(super) fn forget(&self, version: &Version) {
        let mut tasks = self.tasks.lock().unwrap_or_else(PoisonError::into_inner);
        tasks.remove(version);
    }
}
