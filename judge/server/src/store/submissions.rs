//! Adding submissions, and looking them up.

use std::collections::HashMap;

use anyhow::Result;
use judge::{Graded, Verdict};
use sqlx::FromRow;

use super::database::Store;
use super::grading::FinishedTest;
use super::queue::{self, Job, Round};
use super::sql::{Target, Value, sql, sql_with_rows, text_enum};
use super::submission_files::{self, IncomingFile};
use super::{standings, users};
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
    /// There is at least one.
    pub(crate) files: &'a [IncomingFile],
    pub(crate) at: Moment,
}

impl IncomingSubmission<'_> {
    /// What lists and results call it.
    fn filename(&self) -> String {
        match self.files.len() - 1 {
            0 => self.files[0].name.clone(),
            others => format!("{} and {others} more", self.files[0].name),
        }
    }
}

/// Whose submissions to list.
#[derive(Clone, Copy)]
pub(crate) enum Listing {
    By(i64),
    To(i64),
    /// One user's, to one problem.
    ByAndTo(i64, i64),
    /// Those to a problem that may count, and that a person should look at.
    ToReview(i64),
    /// The staff's accepted solutions of a problem.
    StaffSolutions(i64),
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
        standings::verdict_named(self.verdict.as_deref()?)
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
    /// The fingerprint of the version that the result is from.
    pub(crate) version: Option<String>,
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
        users::lock(&mut tx, incoming.user).await?;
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
        .bind(incoming.filename())
        .bind(incoming.at)
        .one(&mut tx)
        .await?;
        submission_files::add(&mut tx, id, incoming.files).await?;
        standings::refresh(&mut tx, incoming.user, incoming.problem).await?;
        let job = Job::Grade(Round {
            submission: id,
            round: 1,
        });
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
            version: Option<String>,
            progress: Option<String>,
        }
        let statement = sql(select_submissions!(
            ", report, version, progress",
            "WHERE s.id = $1"
        ))
        .bind(id);
        let Some(found): Option<Columns> = statement.first(&self.pool).await? else {
            return Ok(None);
        };
        let result = found.report.as_deref().map(serde_json::from_str);
        Ok(Some(SubmissionDetails {
            row: found.row,
            result: result.transpose()?,
            version: found.version,
            progress: serde_json::from_str(found.progress.as_deref().unwrap_or("[]"))?,
        }))
    }

    /// The latest results of these submissions, by their ids.
    pub(crate) async fn results(&self, ids: &[i64]) -> Result<HashMap<i64, Graded>> {
        if ids.is_empty() {
            return Ok(HashMap::new());
        }
        let statement = sql_with_rows(
            "SELECT id, report FROM submissions
             JOIN results r ON submission_id = id AND r.round = graded_round WHERE id IN",
            vec![ids.iter().copied().map(Value::from).collect()],
        );
        let rows: Vec<(i64, String)> = statement.all(&self.pool).await?;
        rows.iter()
            .map(|(id, report)| Ok((*id, serde_json::from_str(report)?)))
            .collect()
    }

    /// Up to `count` submissions, the latest first, whose ids are at most `from`.
    pub(crate) async fn submissions(
        &self,
        listing: Listing,
        from: Option<i64>,
        count: usize,
    ) -> Result<Vec<SubmissionRow>> {
        macro_rules! latest {
            ($scope:literal, $($id:ident),*) => {
                sql(concat!(
                    select_submissions!("", "WHERE s.id <= $1 AND "),
                    $scope,
                    " ORDER BY s.id DESC LIMIT $2"
                ))
                .bind(from.unwrap_or(i64::MAX))
                .bind(count as i64)
                $(.bind($id))*
            };
        }
        let statement = match listing {
            Listing::By(user) => latest!("user_id = $3", user),
            Listing::To(problem) => latest!("problem_id = $3", problem),
            Listing::ByAndTo(user, problem) => latest!("user_id = $3 AND problem_id = $4", user, problem),
            Listing::ToReview(problem) => latest!(
                "role = 'student' AND dropped_at IS NULL AND s.id IN
                   (SELECT to_review FROM standings WHERE problem_id = $3 AND to_review IS NOT NULL)",
                problem
            ),
            Listing::StaffSolutions(problem) => latest!(
                "verdict = 'AC' AND s.id IN
                   (SELECT own.id FROM users staff CROSS JOIN submissions own
                    WHERE role <> 'student' AND own.user_id = staff.id AND own.problem_id = $3)",
                problem
            ),
        };
        Ok(statement.all(&self.pool).await?)
    }

    /// How many submissions are queued, and how many are running.
    pub(crate) async fn queue_counts(&self) -> Result<(i64, i64)> {
        let statement = sql("SELECT COUNT(CASE WHEN status = 'queued' THEN 1 END),
                    COUNT(CASE WHEN status = 'running' THEN 1 END)
             FROM submissions WHERE status <> 'done'");
        Ok(statement.one(&self.pool).await?)
    }
}
