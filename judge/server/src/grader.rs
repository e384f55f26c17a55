//! What a worker does with a job: claim it, grade it, and store the result or put it back.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, anyhow};
use judge::{Graded, Judge, Submission, Task, TaskOptions};
use tokio::sync::{Mutex, OnceCell, watch};
use tokio::task::spawn_blocking;
use tokio::time::sleep;

use crate::output::log;
use crate::problem_files::ProblemFiles;
use crate::store::{Attempt, FinishedTest, Job, Store};

const MAX_ATTEMPTS: i64 = 5;
const PAUSE_BETWEEN_ATTEMPTS: Duration = Duration::from_secs(2);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(500);

pub(crate) struct Grader {
    store: Store,
    files: ProblemFiles,
    judge: Judge,
    slots: NonZeroUsize,
    /// By the folder of the problem's copy. Each is made once, while other problems' jobs go on.
    tasks: Mutex<HashMap<PathBuf, Arc<OnceCell<Arc<Task>>>>>,
}

impl Grader {
    pub(crate) fn new(
        store: &Store,
        files: &ProblemFiles,
        judge: Judge,
        slots: NonZeroUsize,
    ) -> Arc<Self> {
        Arc::new(Self {
            store: store.clone(),
            files: files.clone(),
            judge,
            slots,
            tasks: Mutex::default(),
        })
    }

    /// Grades until `stop` changes and the jobs begun have ended.
    pub(crate) async fn work(self: Arc<Self>, stop: watch::Receiver<bool>) {
        let (slots, isolation) = (self.slots, self.judge.isolation());
        log(format_args!(
            "grading {slots} at a time, at isolation {isolation}"
        ));
        let store = self.store.clone();
        let handle = move |job| Arc::clone(&self).handle(job);
        store.work(slots, stop, handle).await;
    }

    async fn handle(self: Arc<Self>, job: Job) -> Result<()> {
        let Some(attempt) = self.store.start_attempt(job).await? else {
            return Ok(());
        };
        let outcome = match attempt.attempts {
            ..=MAX_ATTEMPTS => self.grade(job, &attempt).await,
            _ => Err(anyhow!(
                "{MAX_ATTEMPTS} attempts to grade it were cut short"
            )),
        };
        let mut result = outcome
            .unwrap_or_else(|error| Graded::judge_error(&attempt.filename, format!("{error:#}")));
        result.student = Some(attempt.author);

        let id = job.submission;
        if result.has_judge_error() {
            let why = result.message.as_deref().unwrap_or_default();
            log(format_args!(
                "submission {id}, attempt {}: {why}",
                attempt.attempts
            ));
            // The fault may be a file that has gone from the cache since the tests were made.
            let mut tasks = self.tasks.lock().await;
            tasks.retain(|copy, _| !copy.ends_with(&attempt.problem));
            drop(tasks);
            if attempt.attempts < MAX_ATTEMPTS {
                return self.store.postpone(job, PAUSE_BETWEEN_ATTEMPTS).await;
            }
        }
        if self.store.finish(job, &result).await? {
            log(format_args!(
                "submission {id} to {}: {}",
                attempt.problem, result.verdict
            ));
        }
        Ok(())
    }

    async fn grade(self: &Arc<Self>, job: Job, attempt: &Attempt) -> Result<Graded> {
        let task = self.task(&attempt.problem, &attempt.revision).await?;
        let submission = Submission::from_file(&attempt.filename, attempt.source.clone());
        let (sender, mut progress) = watch::channel(Vec::new());
        let this = Arc::clone(self);
        let mut grading = pin!(spawn_blocking(move || {
            this.judge.grade_watching(&task, &submission, |test| {
                let (name, verdict) = (test.name.clone(), test.verdict);
                sender.send_modify(|tests| tests.push(FinishedTest { name, verdict }));
            })
        }));
        loop {
            tokio::select! {
                result = &mut grading => return Ok(result?),
                () = sleep(PROGRESS_INTERVAL) => {}
            }
            if progress.has_changed().unwrap_or(false) {
                let tests = progress.borrow_and_update().clone();
                // Progress is a courtesy, and no reason to drop a run.
                let _ = self.store.report_progress(job, &tests).await;
            }
        }
    }

    /// A problem with its tests made from the course's seed.
    async fn task(self: &Arc<Self>, name: &str, revision: &str) -> Result<Arc<Task>> {
        let copy = self.files.local_copy(name, revision).await?;
        let cell = Arc::clone(self.tasks.lock().await.entry(copy.clone()).or_default());
        let prepare = || async {
            let mut options = TaskOptions::default();
            options.seed = Some(self.store.seed().await?);
            let this = Arc::clone(self);
            let task = spawn_blocking(move || this.judge.prepare(&copy, &options)).await??;
            anyhow::Ok(Arc::new(task))
        };
        cell.get_or_try_init(prepare).await.cloned()
    }
}
