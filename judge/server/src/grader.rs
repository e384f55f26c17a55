//! Grades the queue's jobs. Each attempt either stores a result or puts the job back.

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

struct Grader {
    store: Store,
    files: ProblemFiles,
    judge: Judge,
    /// Prepared problems, by their local folder. Preparing one does not block jobs for the others.
    tasks: Mutex<HashMap<PathBuf, Arc<OnceCell<Arc<Task>>>>>,
}

/// Grades `slots` submissions at a time, until `stop` changes and the jobs begun have ended.
pub(crate) async fn run(
    store: &Store,
    files: ProblemFiles,
    judge: Judge,
    slots: NonZeroUsize,
    stop: watch::Receiver<bool>,
) {
    let level = judge.isolation();
    log(format!("grading {slots} at a time, at isolation {level}"));
    let grader = Arc::new(Grader {
        store: store.clone(),
        files,
        judge,
        tasks: Mutex::default(),
    });
    let handle = move |job| Arc::clone(&grader).handle(job);
    store.work(slots, stop, handle).await;
}

impl Grader {
    async fn handle(self: Arc<Self>, job: Job) -> Result<()> {
        let Some(attempt) = self.store.start_attempt(job).await? else {
            return Ok(());
        };
        let (id, number) = (job.submission, attempt.attempts);
        let outcome = match number {
            ..=MAX_ATTEMPTS => self.grade(job, &attempt).await,
            _ => Err(anyhow!(
                "{MAX_ATTEMPTS} attempts to grade it were interrupted"
            )),
        };
        let mut result = outcome
            .unwrap_or_else(|error| Graded::judge_error(&attempt.filename, format!("{error:#}")));
        result.student = Some(attempt.author);

        if result.has_judge_error() {
            let why = result.message.as_deref().unwrap_or_default();
            log(format_args!("submission {id}, attempt {number}: {why}"));
            // The fault may be a file that has gone from the cache since the tests were made.
            let mut tasks = self.tasks.lock().await;
            tasks.retain(|copy, _| !copy.ends_with(&attempt.problem));
            drop(tasks);
            if number < MAX_ATTEMPTS {
                return self.store.postpone(job, PAUSE_BETWEEN_ATTEMPTS).await;
            }
        }
        if self.store.finish(job, &result).await? {
            let (problem, verdict) = (attempt.problem, result.verdict);
            log(format_args!("submission {id} to {problem}: {verdict}"));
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
                // Failing to report progress is no reason to abandon the grading.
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
