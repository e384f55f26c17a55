//! The queue: apalis, on the course's own database, so that a job commits with its submission.

use std::fmt;
use std::num::NonZeroUsize;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, ensure};
use apalis::prelude::{BoxDynError, TaskBuilder, WorkerBuilder, WorkerBuilderExt, WorkerError};
use apalis_postgres::PostgresStorage;
use apalis_sqlite::SqliteStorage;
use serde::{Deserialize, Serialize};
use tokio::sync::{RwLock, watch};
use tokio::time::sleep;

use super::database::Store;
use super::sql::{Pool, Transaction};
use crate::clock::Moment;
use crate::output::log;
use crate::secret::random_number;
use crate::shutdown;

const QUEUE: &str = "grade";
/// At each heartbeat, a worker requeues the jobs of workers that have missed too many.
pub(super) const HEARTBEAT: Duration = Duration::from_secs(3);
pub(super) const MISSED_HEARTBEATS: usize = 5;
const IDLE_POLL: Duration = Duration::from_millis(250);
const PAUSE_AFTER_ERROR: Duration = Duration::from_secs(2);
/// A job's priority is the number of seconds from its rank time to this moment, in 2090. So earlier
/// times have higher priorities, and they fit in the 32 bits that apalis has for them.
const PRIORITY_ZERO: Moment = Moment(3_786_912_000);

/// The queue keeps these as JSON, and a job may outlast an upgrade.
#[derive(Clone, Copy, Debug, Deserialize, Eq, PartialEq, Serialize)]
#[serde(untagged)]
pub(crate) enum Job {
    Grade(Round),
    Trial(Trial),
    Report { report: i64 },
}

/// One round of grading one submission.
#[derive(Clone, Copy, Debug, Deserialize, Eq, PartialEq, Serialize, sqlx::FromRow)]
pub(crate) struct Round {
    pub(crate) submission: i64,
    pub(super) round: i64,
}

/// Grading one submission on the tests that a hardening proposes.
#[derive(Clone, Copy, Debug, Deserialize, Eq, PartialEq, Serialize, sqlx::FromRow)]
pub(crate) struct Trial {
    pub(crate) report: i64,
    pub(crate) submission: i64,
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Grade(round) => write!(f, "submission {}", round.submission),
            Self::Trial(trial) => write!(f, "the trial of submission {}", trial.submission),
            Self::Report { report } => write!(f, "report {report}"),
        }
    }
}

/// Queues a job. Jobs are taken in the order of their `rank_time`, but never wait for that time.
pub(super) async fn push(
    tx: &mut Transaction,
    job: Job,
    rank_time: Moment,
    pause: Option<Duration>,
) -> Result<()> {
    let most = i64::from(i32::MAX);
    // Without a pause it starts in 1970, since a worker's clock or the database's may be behind.
    let start = pause.map_or(Moment(0), |pause| Moment::now() + pause);
    let task = TaskBuilder::new(serde_json::to_vec(&job)?)
        .priority((PRIORITY_ZERO.0 - rank_time.0).clamp(0, most).try_into()?)
        .run_at_timestamp(start.0.try_into()?)
        // apalis would not stop a job that kills its workers, and would drop one that fails too
        // often without a result. So the submission's own row counts the attempts instead.
        .max_attempts(most.try_into()?)
        .build();
    match tx {
        Transaction::Sqlite(tx, _) => {
            apalis_sqlite::queries::push_tasks(&mut **tx, QUEUE, &[task]).await?;
        }
        Transaction::Postgres(tx) => {
            apalis_postgres::queries::push_tasks(&mut **tx, QUEUE, vec![task]).await?;
        }
    }
    Ok(())
}

impl Store {
    /// Runs jobs, `slots` at a time, until `stop` changes and those begun have ended. It reconnects
    /// if the database goes away. A job whose `handle` fails is run again.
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
        // The name is new each time, or the heartbeats would keep lost jobs from being requeued.
        let name = format!("{}-{:016x}", std::process::id(), random_number()?);
        // Once apalis is told to stop, it no longer drives its own transactions or sends heartbeats.
        // SQLite would then stay locked, so it is told only when the jobs that have begun are done.
        let (begun, is_stopping) = (Arc::new(RwLock::new(())), stop.clone());
        let all_done = Arc::clone(&begun);
        let stopped = async move {
            shutdown::stopped(stop).await;
            drop(all_done.write().await);
            Ok::<_, WorkerError>(())
        };
        let run = move |job: Job| {
            let (begun, stop, handle) = (Arc::clone(&begun), is_stopping.clone(), handle.clone());
            // In its own task, a job outlives a lost connection, and a panic becomes an error.
            let handling = tokio::spawn(async move {
                let _running = begun.read().await;
                let is_stopping = *stop.borrow();
                ensure!(!is_stopping, "it is left for the next worker");
                handle(job).await
            });
            async move {
                let outcome = handling.await.unwrap_or_else(|panic| Err(panic.into()));
                if let Err(error) = &outcome {
                    log(format_args!("{job}: {error:#}"));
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
            Pool::Sqlite(pool, _) => {
                run_on!(SqliteStorage::<Job>::new(pool), apalis_sqlite::Config)
            }
            Pool::Postgres(pool) => {
                run_on!(PostgresStorage::<Job>::new(pool), apalis_postgres::Config)
            }
        }?)
    }

    /// Polls the worker regularly, which makes it look for a job if it is idle. apalis's own
    /// interval is not used: a tick that comes just as a query ends sets no new timer, and the
    /// worker hangs.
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
