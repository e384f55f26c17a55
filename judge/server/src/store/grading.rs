//! The steps that take a submission from queued to done. Each grading or regrading is a round. A
//! job may run twice, even at the same time, so each step does nothing once its round is over.

use std::time::Duration;

use anyhow::Result;
use judge::{Graded, Verdict};
use serde::{Deserialize, Serialize};
use sqlx::FromRow;

use super::database::Store;
use super::queue::{self, Job};
use super::sql::{Statement, sql};
use crate::clock::{DAY, HOUR, Moment};

/// What a worker needs to grade a submission.
#[derive(FromRow)]
pub(crate) struct Attempt {
    /// The number of attempts in this round, including this one and those whose worker died.
    pub(crate) attempts: i64,
    pub(crate) author: String,
    pub(crate) problem: String,
    pub(crate) revision: String,
    pub(crate) filename: String,
    pub(crate) source: Vec<u8>,
}

/// A test's verdict, shown while the other tests still run. It reveals none of the test's data.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct FinishedTest {
    pub(crate) name: String,
    pub(crate) verdict: Verdict,
}

#[derive(Clone, Copy)]
pub(crate) enum Regrade {
    Submission(i64),
    Problem(i64),
    /// A problem's submissions that ended in JE.
    JudgeErrors(i64),
}

/// Changes a submission, unless the job's round is over.
macro_rules! update_in_round {
    ($job:expr, $changes:literal) => {
        for_job(
            $job,
            concat!(
                "UPDATE submissions SET ",
                $changes,
                " WHERE id = $1 AND round = $2 AND status <> 'done'"
            ),
        )
    };
}

/// Starts another round. A submission that is still queued needs none: it will get the latest
/// tests.
macro_rules! next_round {
    ($scope:literal) => {
        concat!(
            "UPDATE submissions
             SET round = round + 1, status = 'queued', attempts = 0, progress = NULL
             WHERE status <> 'queued' AND ",
            $scope,
            " RETURNING id, round"
        )
    };
}

fn for_job(job: Job, text: &'static str) -> Statement {
    sql(text).bind(job.submission).bind(job.round)
}

impl Store {
    /// Starts an attempt. `None` if the job's round is over.
    pub(crate) async fn start_attempt(&self, job: Job) -> Result<Option<Attempt>> {
        let mut tx = self.pool.begin().await?;
        let start = update_in_round!(
            job,
            "status = 'running', attempts = attempts + 1, progress = NULL"
        );
        if !start.run(&mut tx).await? {
            return Ok(None);
        }
        let attempt = sql(
            "SELECT attempts, u.name AS author, p.name AS problem, revision,
                    filename, content AS source
             FROM submissions s
             JOIN users u ON u.id = user_id
             JOIN problems p ON p.id = problem_id
             JOIN sources ON submission_id = s.id
             WHERE s.id = $1",
        );
        let attempt = attempt.bind(job.submission).one(&mut tx).await?;
        tx.commit().await?;
        Ok(Some(attempt))
    }

    pub(crate) async fn report_progress(&self, job: Job, tests: &[FinishedTest]) -> Result<()> {
        let update = update_in_round!(job, "progress = $3").bind(serde_json::to_string(tests)?);
        update.run(&self.pool).await?;
        Ok(())
    }

    /// Ends the round with its result. Returns `false`, and keeps nothing, if it was over already.
    pub(crate) async fn finish(&self, job: Job, result: &Graded) -> Result<bool> {
        let mut tx = self.pool.begin().await?;
        let end = update_in_round!(
            job,
            "status = 'done', graded_round = round, progress = NULL"
        );
        if !end.run(&mut tx).await? {
            return Ok(false);
        }
        // If the judge failed on any test, the score may be too low, so lists show JE instead.
        let verdict = match result.has_judge_error() {
            true => Verdict::JudgeError,
            false => result.verdict,
        };
        let add = "INSERT INTO results
                     (submission_id, round, graded_at, verdict, score, max_score, report)
                   VALUES ($1, $2, $3, $4, $5, $6, $7)";
        for_job(job, add)
            .bind(Moment::now())
            .bind(verdict.code())
            .bind(result.score)
            .bind(result.max_score)
            .bind(serde_json::to_string(result)?)
            .run(&mut tx)
            .await?;
        tx.commit().await?;
        Ok(true)
    }

    /// Queues a job again after `pause`. It gets a lower priority, since it has been tried already.
    pub(crate) async fn postpone(&self, job: Job, pause: Duration) -> Result<()> {
        let mut tx = self.pool.begin().await?;
        let put_back = update_in_round!(job, "status = 'queued', progress = NULL");
        if put_back.run(&mut tx).await? {
            queue::push(&mut tx, job, Moment::now() + HOUR, Some(pause)).await?;
        }
        Ok(tx.commit().await?)
    }

    /// Queues submissions again, and returns how many.
    pub(crate) async fn regrade(&self, scope: Regrade) -> Result<usize> {
        let now = Moment::now();
        // Regrading a whole class gets a low priority, so that new submissions go first.
        let (text, id, rank_time) = match scope {
            Regrade::Submission(id) => (next_round!("id = $1"), id, now),
            Regrade::Problem(id) => (next_round!("problem_id = $1"), id, now + DAY),
            Regrade::JudgeErrors(id) => {
                let text = next_round!(
                    "problem_id = $1 AND (id, round) IN
                       (SELECT submission_id, round FROM results WHERE verdict = 'JE')"
                );
                (text, id, now + DAY)
            }
        };
        let mut tx = self.pool.begin().await?;
        let rounds: Vec<(i64, i64)> = sql(text).bind(id).all(&mut tx).await?;
        for &(submission, round) in &rounds {
            queue::push(&mut tx, Job { submission, round }, rank_time, None).await?;
        }
        tx.commit().await?;
        self.job_added.notify_one();
        Ok(rounds.len())
    }
}
