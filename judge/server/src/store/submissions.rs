//! Adding submissions, and looking them up.

use anyhow::Result;
use judge::{Graded, Verdict};
use sqlx::FromRow;

use super::database::Store;
use super::grading::FinishedTest;
use super::queue::{self, Job};
use super::sql::{Target, sql, text_enum};
use crate::clock::{HOUR, MINUTE, Moment};

text_enum! {
    Status {
        Queued = "queued",
        Running = "running",
        Done = "done",
    }
}

/// A submission that has not been stored yet.
pub(crate) struct IncomingSubmission<'a> {
    pub(crate) user: i64,
    pub(crate) problem: i64,
    pub(crate) filename: &'a str,
    pub(crate) source: &'a [u8],
    pub(crate) at: Moment,
}

/// What the rate limit needs to know about a user's submissions.
#[derive(Debug, FromRow)]
pub(crate) struct RecentActivity {
    pub(crate) in_last_minute: i64,
    pub(crate) first_in_last_minute: Option<Moment>,
    /// Submissions with no result yet. Regrades do not count, since the student did not start them.
    pub(crate) waiting: i64,
}

/// A submission, as lists show it. During a regrade it keeps its last verdict and score.
#[derive(Clone, Debug, FromRow)]
pub(crate) struct SubmissionRow {
    pub(crate) id: i64,
    pub(crate) user_id: i64,
    pub(crate) author: String,
    pub(crate) problem_id: i64,
    pub(crate) problem: String,
    pub(crate) filename: String,
    pub(crate) submitted_at: Moment,
    pub(crate) status: Status,
    pub(crate) verdict: Option<String>,
    pub(crate) score: Option<f64>,
    pub(crate) max_score: Option<f64>,
}

impl SubmissionRow {
    pub(crate) fn verdict(&self) -> Option<Verdict> {
        serde_json::from_value(self.verdict.clone()?.into()).ok()
    }

    pub(crate) fn is_judge_error(&self) -> bool {
        self.verdict.as_deref() == Some(Verdict::JudgeError.code())
    }
}

/// A submission and all that is known of its grading, as of one moment.
pub(crate) struct SubmissionDetails {
    pub(crate) row: SubmissionRow,
    /// The latest result. During a regrade it is that of the previous round.
    pub(crate) result: Option<Graded>,
    pub(crate) progress: Vec<FinishedTest>,
}

macro_rules! select_submissions {
    ($columns:literal, $rest:literal) => {
        concat!(
            "SELECT s.id, user_id, u.name AS author, problem_id, p.name AS problem, filename,
                    submitted_at, status, verdict, score, max_score",
            $columns,
            " FROM submissions s
              JOIN users u ON u.id = user_id
              JOIN problems p ON p.id = problem_id
              LEFT JOIN results r ON submission_id = s.id AND r.round = graded_round ",
            $rest
        )
    };
}

async fn recent(target: Target<'_>, incoming: &IncomingSubmission<'_>) -> Result<RecentActivity> {
    let statement = sql(
        "SELECT COUNT(*) AS in_last_minute, MIN(submitted_at) AS first_in_last_minute,
                (SELECT COUNT(*) FROM submissions
                 WHERE user_id = $1 AND status <> 'done' AND graded_round IS NULL) AS waiting
         FROM submissions WHERE user_id = $1 AND submitted_at > $2",
    );
    let statement = statement.bind(incoming.user).bind(incoming.at - MINUTE);
    Ok(statement.one(target).await?)
}

impl Store {
    /// Commits a submission and its job together, if `check` passes. Returns its id.
    pub(crate) async fn submit<E>(
        &self,
        incoming: &IncomingSubmission<'_>,
        check: impl Fn(&RecentActivity) -> Result<(), E>,
    ) -> Result<Result<i64, E>> {
        // This first check refuses most of a flood without taking a lock that others wait for.
        if let Err(error) = check(&recent((&self.pool).into(), incoming).await?) {
            return Ok(Err(error));
        }
        let mut tx = self.pool.begin().await?;
        // Lock the user's row, or many simultaneous submissions would all pass the check.
        let lock = sql("UPDATE users SET name = name WHERE id = $1").bind(incoming.user);
        lock.run(&mut tx).await?;
        let recent = recent((&mut tx).into(), incoming).await?;
        if let Err(error) = check(&recent) {
            return Ok(Err(error));
        }

        let (id,): (i64,) = sql(
            "INSERT INTO submissions (user_id, problem_id, filename, submitted_at)
             VALUES ($1, $2, $3, $4) RETURNING id",
        )
        .bind(incoming.user)
        .bind(incoming.problem)
        .bind(incoming.filename)
        .bind(incoming.at)
        .one(&mut tx)
        .await?;
        sql("INSERT INTO sources (submission_id, content) VALUES ($1, $2)")
            .bind(id)
            .bind(incoming.source)
            .run(&mut tx)
            .await?;
        let job = Job {
            submission: id,
            round: 1,
        };
        // Each waiting submission lowers the priority of the student's next by an hour, which is
        // longer than any job. So a flood uses only spare time, yet every job is graded eventually.
        let rank_time = incoming.at + HOUR * u32::try_from(recent.waiting)?;
        queue::push(&mut tx, job, rank_time, None).await?;
        tx.commit().await?;
        self.job_added.notify_one();
        Ok(Ok(id))
    }

    pub(crate) async fn details(&self, id: i64) -> Result<Option<SubmissionDetails>> {
        #[derive(FromRow)]
        struct Columns {
            #[sqlx(flatten)]
            row: SubmissionRow,
            report: Option<String>,
            progress: Option<String>,
        }
        let statement = sql(select_submissions!(", report, progress", "WHERE s.id = $1")).bind(id);
        let Some(found): Option<Columns> = statement.first(&self.pool).await? else {
            return Ok(None);
        };
        let result = found.report.as_deref().map(serde_json::from_str);
        Ok(Some(SubmissionDetails {
            row: found.row,
            result: result.transpose()?,
            progress: serde_json::from_str(found.progress.as_deref().unwrap_or("[]"))?,
        }))
    }

    pub(crate) async fn source(&self, id: i64) -> Result<Vec<u8>> {
        let statement = sql("SELECT content FROM sources WHERE submission_id = $1");
        let (content,) = statement.bind(id).one(&self.pool).await?;
        Ok(content)
    }

    /// One user's submissions, the latest first.
    pub(crate) async fn submissions_by(&self, user: i64) -> Result<Vec<SubmissionRow>> {
        let text = select_submissions!("", "WHERE user_id = $1 ORDER BY s.id DESC");
        Ok(sql(text).bind(user).all(&self.pool).await?)
    }

    /// Everyone's submissions to one problem, the latest first.
    pub(crate) async fn submissions_to(&self, problem: i64) -> Result<Vec<SubmissionRow>> {
        let text = select_submissions!("", "WHERE problem_id = $1 ORDER BY s.id DESC");
        Ok(sql(text).bind(problem).all(&self.pool).await?)
    }

    /// How many submissions are queued, and how many are running.
    pub(crate) async fn queue_counts(&self) -> Result<(i64, i64)> {
        let statement = sql("SELECT COUNT(CASE WHEN status = 'queued' THEN 1 END),
                    COUNT(CASE WHEN status = 'running' THEN 1 END)
             FROM submissions WHERE status <> 'done'");
        Ok(statement.one(&self.pool).await?)
    }
}
