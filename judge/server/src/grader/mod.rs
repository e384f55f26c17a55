//! Does the queue's jobs. Each attempt either stores a result or puts the job back.

mod reports;
mod submissions;
mod tasks;

use std::num::NonZeroUsize;
use std::sync::Arc;

use anyhow::Result;
use judge::Judge;
use tokio::sync::watch;

pub(crate) use self::reports::HardenRequest;
use self::tasks::Grader;
use crate::data_folder::DataFolder;
use crate::output::log;
use crate::store::{Job, Store};

/// Does `slots` jobs at a time, until `stop` changes and the gradings begun have ended.
pub(crate) async fn run(
    store: &Store,
    folder: &DataFolder,
    judge: Judge,
    nice: i32,
    slots: NonZeroUsize,
    stop: watch::Receiver<bool>,
) -> Result<()> {
    let level = judge.isolation();
    let grader = Arc::new(Grader::new(store, folder, judge, nice, stop.clone()));
    let handle = move |job| {
        let grader = Arc::clone(&grader);
        async move {
            match job {
                Job::Grade(round) => submissions::grade(&grader, round).await,
                Job::Trial(trial) => submissions::try_new_tests(&grader, trial).await,
                Job::Report { report } => reports::make(&grader, report).await,
            }
        }
    };
    let work = async {
        log(format!("grading {slots} at a time, at isolation {level}"));
        store.work(slots, stop, handle).await;
    };
    store.offering(slots, work).await
}
