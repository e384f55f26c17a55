//! The queue: apalis, on the course's own database, so that a job commits with its submission.

use std::num::NonZeroUsize;
use std::pin::pin;
use std::time::Duration;

use anyhow::Result;
use apalis::prelude::{BoxDynError, TaskBuilder, WorkerBuilder, WorkerBuilderExt, WorkerError};
use apalis_postgres::PostgresStorage;
use apalis_sqlite::SqliteStorage;
use serde::{Deserialize, Serialize};
use tokio::sync::watch;
use tokio::time::sleep;

use super::database::Store;
use super::sql::{Pool, Transaction};
use crate::clock::Moment;
use crate::output::log;
use crate::secret::random_number;
use crate::shutdown;

const QUEUE: &str = "grade";
/// With each heartbeat, a worker frees the jobs of those that have missed too many.
const HEARTBEAT: Duration = Duration::from_secs(3);
const MISSED_HEARTBEATS: usize = 5;
const IDLE_POLL: Duration = Duration::from_millis(250);
const PAUSE_AFTER_ERROR: Duration = Duration::from_secs(2);
/// Priorities are 32 bits, the highest first. Counting down the seconds to 2090 makes them turns.
const PRIORITY_ZERO: Moment = Moment(3_786_912_000);

/// One round of grading one submission.
#[derive(Clone, Copy, Debug, Deserialize, Eq, PartialEq, Serialize)]
pub(crate) struct Job {
    pub(crate) submission: i64,
    pub(super) round: i64,
}

/// Jobs are taken in the order of their turns, as soon as a worker is free.
pub(super) async fn push(
    tx: &mut Transaction,
    job: Job,
    rank_time: Moment,
    pause: Option<Duration>,
) -> Result<()> {
    let most = i64::from(i32::MAX);
    // A time long past, since a worker's clock or the database's may be behind ours.
    let start = pause.map_or(Moment(0), |pause| Moment::now() + pause);
    let task = TaskBuilder::new(serde_json::to_vec(&job)?)
        .priority((PRIORITY_ZERO.0 - rank_time.0).clamp(0, most).try_into()?)
        .run_at_timestamp(start.0.try_into()?)
        // The engine would not stop a job that kills its workers, and would drop one that fails
        // too often without a result. So the submission counts the attempts.
        .max_attempts(most.try_into()?)
        .build();
    match tx {
        Transaction::Sqlite(tx) => {
            apalis_sqlite::queries::push_tasks(&mut **tx, QUEUE, &[task]).await?;
        }
        Transaction::Postgres(tx) => {
            apalis_postgres::queries::push_tasks(&mut **tx, QUEUE, vec![task]).await?;
        }
    }
    Ok(())
}

impl Store {
    /// Runs jobs, `slots` at a time, until `stop` changes and those begun have ended. It outlasts
    /// the loss of the database. A job whose `handle` fails is run again.
    pub(crate) async fn work<Handling>(
        &self,
        slots: NonZeroUsize,
        stop: watch::Receiver<bool>,
        handle: impl Fn(Job) -> Handling + Clone + Send + Sync + 'static,
    ) where
        Handling: Future<Output = Result<()>> + Send + 'static,
    {
        while let Err(error) = self
            .work_until_error(slots, stop.clone(), handle.clone())
            .await
        {
            log(format_args!("lost the queue: {error:#}"));
            if *stop.borrow() {
                return;
            }
            sleep(PAUSE_AFTER_ERROR).await;
        }
    }

    /// Works until the first failure of the database.
    async fn work_until_error<Handling>(
        &self,
        slots: NonZeroUsize,
        stop: watch::Receiver<bool>,
        handle: impl Fn(Job) -> Handling + Clone + Send + Sync + 'static,
    ) -> Result<()>
    where
        Handling: Future<Output = Result<()>> + Send + 'static,
    {
        // Under its old name, a worker's heartbeats would keep the jobs that it has lost.
        let name = format!("{}-{:016x}", std::process::id(), random_number()?);
        let stopped = async move {
            shutdown::stopped(stop).await;
            Ok::<_, WorkerError>(())
        };
        let run = move |job: Job| {
            // In a task of its own, a job survives its shift, and a panic is only an error.
            let handling = tokio::spawn(handle(job));
            async move {
                let outcome = handling.await.unwrap_or_else(|panic| Err(panic.into()));
                if let Err(error) = &outcome {
                    log(format_args!("submission {}: {error:#}", job.submission));
                    sleep(PAUSE_AFTER_ERROR).await;
                }
                outcome.map_err(BoxDynError::from)
            }
        };
        macro_rules! run_on {
            ($storage:expr, $config:ty) => {{
                // One job at a time: a batch would wait here while other workers are idle.
                let config = <$config>::default()
                    .queue(QUEUE)
                    .batch_size(1)
                    .heartbeat_interval(HEARTBEAT)
                    .missed_heartbeats(MISSED_HEARTBEATS);
                let worker = WorkerBuilder::new(name.as_str())
                    .backend($storage.with_config(config))
                    .concurrency(slots.get())
                    .build(run);
                self.poll_worker(worker.run_until(stopped)).await
            }};
        }
        Ok(match &self.pool {
            Pool::Sqlite(pool) => run_on!(SqliteStorage::<Job>::new(pool), apalis_sqlite::Config),
            Pool::Postgres(pool) => {
                run_on!(PostgresStorage::<Job>::new(pool), apalis_postgres::Config)
            }
        }?)
    }

    /// An idle worker looks for a job whenever it is polled. The engine's own interval is not used:
    /// a tick that comes as a look ends sets no timer for the next, and the worker sleeps on.
    async fn poll_worker<T>(&self, worker: impl Future<Output = T>) -> T {
        let mut worker = pin!(worker);
        loop {
            tokio::select! {
                biased;
                end = &mut worker => return end,
                () = self.job_added.notified() => {}
                () = sleep(IDLE_POLL) => {}
            }
        }
    }
}
