//! How many jobs the course's workers can run at once, so that nobody is given all of them.

use std::num::NonZeroUsize;
use std::time::Duration;

use anyhow::Result;

use super::database::Store;
use super::queue::{HEARTBEAT, MISSED_HEARTBEATS};
use super::sql::{Target, Transaction, sql};
use crate::clock::Moment;
use crate::secret::random_number;

fn oldest_heartbeat() -> Moment {
    Moment::now() - HEARTBEAT * MISSED_HEARTBEATS as u32
}

async fn total(target: Target<'_>) -> Result<i64> {
    let statement =
        sql("SELECT CAST(COALESCE(SUM(slots), 0) AS BIGINT) FROM graders WHERE seen_at >= $1");
    let (slots,) = statement.bind(oldest_heartbeat()).one(target).await?;
    Ok(slots)
}

/// How many jobs one user may have running: all but one, where there are several.
pub(super) async fn share(target: Target<'_>) -> Result<i64> {
    Ok((total(target).await? - 1).max(1))
}

pub(super) async fn running_reports(tx: &mut Transaction) -> Result<i64> {
    let (count,) = sql("SELECT COUNT(*) FROM reports WHERE status = 'running'")
        .one(tx)
        .await?;
    Ok(count)
}

impl Store {
    /// Counts this process's slots among the course's while `work` runs.
    pub(crate) async fn offering<T>(
        &self,
        slots: NonZeroUsize,
        work: impl Future<Output = T>,
    ) -> Result<T> {
        let name = format!("{:016x}", random_number()?);
        let announce = || {
            let statement = sql("INSERT INTO graders VALUES ($1, $2, $3)
                                 ON CONFLICT (name) DO UPDATE SET seen_at = $3");
            let statement = statement.bind(&*name).bind(slots.get() as i64);
            self.commit_all(vec![statement.bind(Moment::now())])
        };
        announce().await?;
        let repeat = async {
            loop {
                tokio::time::sleep(HEARTBEAT).await;
                // The queue reports a database that is down.
                let _ = announce().await;
            }
        };
        let outcome = tokio::select! {
            outcome = work => outcome,
            outcome = repeat => outcome,
        };
        let leave = sql("DELETE FROM graders WHERE name = $1 OR seen_at < $2").bind(name);
        let leave = leave.bind(oldest_heartbeat()).run(&self.pool);
        let _ = tokio::time::timeout(Duration::from_secs(2), leave).await;
        Ok(outcome)
    }

    pub(crate) async fn has_workers(&self) -> Result<bool> {
        Ok(total((&self.pool).into()).await? > 0)
    }
}
