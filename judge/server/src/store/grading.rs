//! The steps that take a submission from queued to done. Each grading or regrading is a round. A
//! job may run twice, even at the same time, so each step does nothing once its round is over.

use std::time::Duration;

use anyhow::Result;
use judge::{Graded, Verdict};
use serde::{Deserialize, Serialize};
use sqlx::FromRow;

use super::database::Store;
use super::problems::Version;
use super::queue::{self, Job, Round};
use super::sql::{Statement, Transaction, sql};
use super::{slots, standings, users};
use crate::clock::{DAY, HOUR, Moment};

/// What a worker needs to grade a submission.
#[derive(FromRow)]
pub(crate) struct Attempt {
    pub(crate) submission: i64,
    /// The number of attempts in this round, including this one and those whose worker died.
    pub(crate) attempts: i64,
    pub(crate) author: String,
    pub(crate) filename: String,
    #[sqlx(flatten)]
    pub(crate) problem: Version,
}

/// A test's verdict, shown while the other tests still run. It reveals none of the test's data.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct FinishedTest {
    pub(crate) name: String,
    pub(crate) verdict: Verdict,
}

/// Why an attempt is given up.
#[derive(Clone, Copy)]
pub(crate) enum Retry {
    /// It failed. The next waits this long, and has a lower priority.
    After(Duration),
    /// The worker is stopping, so the attempt does not count.
    Interrupted,
}

#[derive(Clone, Copy)]
pub(crate) enum Regrade<'a> {
    Submission(i64),
    Problem(i64),
    /// A problem's submissions that ended in JE.
    JudgeErrors(i64),
    /// A problem's submissions that were graded with another version than this.
    Outdated(i64, &'a Version),
}

/// Changes a submission, unless the job's round is over.
macro_rules! update_in_round {
    ($job:expr, $changes:literal) => {
        for_round(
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
        sql(concat!(
            "UPDATE submissions
             SET round = round + 1, status = 'queued', attempts = 0, progress = NULL
             WHERE status <> 'queued' AND ",
            $scope,
            " RETURNING id AS submission, round"
        ))
    };
}

fn for_round(job: Round, text: &'static str) -> Statement {
    sql(text).bind(job.submission).bind(job.round)
}

/// Binds a result's verdict, score, full marks, need for review and report, in that order.
pub(super) fn bind_result(statement: Statement, result: &Graded) -> Result<Statement> {
    // If the judge failed on any test, the score may be too low, so lists show JE instead.
    let verdict = match result.has_judge_error() {
        true => Verdict::JudgeError,
        false => result.verdict,
    };
    Ok((statement.bind(verdict.code()).bind(result.score))
        .bind(result.max_score)
        .bind(!result.review.is_empty())
        .bind(serde_json::to_string(result)?))
}

/// Locks the row of a submission's author. Returns the ids of the author and of the problem.
async fn lock_author(tx: &mut Transaction, submission: i64) -> Result<(i64, i64)> {
    let owner = sql("SELECT user_id, problem_id FROM submissions WHERE id = $1").bind(submission);
    let (user, problem) = owner.one(&mut *tx).await?;
    users::lock(tx, user).await?;
    Ok((user, problem))
}

/// Queues the rounds that a statement returns, behind new submissions.
pub(super) async fn queue_again(tx: &mut Transaction, rounds: Statement) -> Result<()> {
    for job in rounds.all::<Round>(&mut *tx).await? {
        let delay = if job.round == 1 { HOUR } else { DAY };
        queue::push(tx, Job::Grade(job), Moment::now() + delay, None).await?;
    }
    Ok(())
}

/// Returns how many submissions were queued.
pub(super) async fn regrade(tx: &mut Transaction, scope: Regrade<'_>) -> Result<usize> {
    let statement = match scope {
        Regrade::Submission(id) => next_round!("id = $1").bind(id),
        Regrade::Problem(id) => next_round!("problem_id = $1").bind(id),
        Regrade::JudgeErrors(id) => next_round!(
            "problem_id = $1 AND EXISTS (SELECT 1 FROM results r
               WHERE submission_id = id AND r.round = graded_round AND verdict = 'JE')"
        )
        .bind(id),
        Regrade::Outdated(id, version) => next_round!(
            "problem_id = $1 AND (status = 'running' OR EXISTS (SELECT 1 FROM results r
               WHERE submission_id = id AND r.round = graded_round AND version <> $2))"
        )
        .bind(id)
        .bind(version.fingerprint()),
    };
    // Regrading a whole class gets a low priority, so that new submissions go first.
    let rank_time = match scope {
        Regrade::Submission(_) => Moment::now(),
        _ => Moment::now() + DAY,
    };
    let rounds: Vec<Round> = statement.all(&mut *tx).await?;
    for &job in &rounds {
        queue::push(tx, Job::Grade(job), rank_time, None).await?;
    }
    Ok(rounds.len())
}

impl Store {
    /// Starts an attempt. `None` if the job's round is over, or if its author has their share of
    /// the slots already. The submission is then parked until one of those has been graded.
    pub(crate) async fn start_attempt(&self, job: Round) -> Result<Option<Attempt>> {
        let mut tx = self.pool.begin().await?;
        let (user, _) = lock_author(&mut tx, job.submission).await?;
        let others = sql("SELECT COUNT(*) FROM submissions
             WHERE user_id = $1 AND status <> 'done' AND status = 'running' AND id <> $2");
        let (others,): (i64,) = others.bind(user).bind(job.submission).one(&mut tx).await?;
        if others > 0
            && others + slots::running_reports(&mut tx).await?
                >= slots::share((&mut tx).into()).await?
        {
            let park = update_in_round!(job, "status = 'queued', is_parked = 1, progress = NULL");
            park.run(&mut tx).await?;
            tx.commit().await?;
            return Ok(None);
        }
        let start = update_in_round!(
            job,
            "status = 'running', is_parked = 0, attempts = attempts + 1, progress = NULL"
        );
        if !start.run(&mut tx).await? {
            return Ok(None);
        }
        let attempt = sql(
            "SELECT s.id AS submission, attempts, u.name AS author, filename,
                    p.name, revision, settings
             FROM submissions s
             JOIN users u ON u.id = user_id
             JOIN problems p ON p.id = problem_id
             WHERE s.id = $1",
        );
        let attempt = attempt.bind(job.submission).one(&mut tx).await?;
        tx.commit().await?;
        Ok(Some(attempt))
    }

    pub(crate) async fn report_progress(&self, job: Round, tests: &[FinishedTest]) -> Result<()> {
        let update = update_in_round!(job, "progress = $3").bind(serde_json::to_string(tests)?);
        self.commit_all(vec![update]).await
    }

    /// Ends the round with its result. Returns `false`, and keeps nothing, if it was over already.
    pub(crate) async fn finish(
        &self,
        job: Round,
        version: &Version,
        result: &Graded,
    ) -> Result<bool> {
        let mut tx = self.pool.begin().await?;
        let (user, problem) = lock_author(&mut tx, job.submission).await?;
        let end = update_in_round!(
            job,
            "status = 'done', is_parked = 0, graded_round = round, progress = NULL"
        );
        if !end.run(&mut tx).await? {
            return Ok(false);
        }
        let add = "INSERT INTO results (submission_id, round, graded_at, version,
                                        verdict, score, max_score, needs_review, report)
                   VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)";
        let add = for_round(job, add)
            .bind(Moment::now())
            .bind(version.fingerprint());
        bind_result(add, result)?.run(&mut tx).await?;
        standings::refresh(&mut tx, user, problem).await?;
        let next_parked = sql("UPDATE submissions SET is_parked = 0
             WHERE id IN (SELECT id FROM submissions
                          WHERE user_id = $1 AND status <> 'done' AND is_parked = 1
                          ORDER BY round, id LIMIT 1)
             RETURNING id AS submission, round");
        queue_again(&mut tx, next_parked.bind(user)).await?;
        tx.commit().await?;
        Ok(true)
    }

    /// Queues a job again.
    pub(crate) async fn retry(&self, job: Round, why: Retry) -> Result<()> {
        let mut tx = self.pool.begin().await?;
        let (rank_time, pause) = match why {
            Retry::After(pause) => (Moment::now() + HOUR, Some(pause)),
            Retry::Interrupted => (Moment::now() - HOUR, None),
        };
        let put_back = update_in_round!(
            job,
            "status = 'queued', progress = NULL, attempts = attempts - $3"
        );
        if put_back.bind(pause.is_none()).run(&mut tx).await? {
            queue::push(&mut tx, Job::Grade(job), rank_time, pause).await?;
        }
        Ok(tx.commit().await?)
    }

    /// Queues submissions again, and returns how many.
    pub(crate) async fn regrade(&self, scope: Regrade<'_>) -> Result<usize> {
        let mut tx = self.pool.begin().await?;
        let count = regrade(&mut tx, scope).await?;
        tx.commit().await?;
        self.job_added.notify_one();
        Ok(count)
    }
}
