//! Keeps each user's standing on each problem in step with their submissions.

use std::collections::HashMap;

use anyhow::Result;
use judge::Verdict;
use sqlx::FromRow;

use super::database::Store;
use super::problems::Version;
use super::sql::{Transaction, sql};
use crate::clock::Moment;
use crate::standing::{Scored, Standing};

/// What a problem's page says of all its submissions.
#[derive(FromRow)]
pub(crate) struct ProblemCounts {
    pub(crate) total: i64,
    /// Those that are queued or running.
    pub(crate) waiting: i64,
    pub(crate) judge_errors: i64,
    /// How many users have a result from other tests or settings than today's.
    pub(crate) outdated: i64,
}

/// A submission, and its result if it has one.
#[derive(Clone, FromRow)]
pub(super) struct Entry {
    pub(super) id: i64,
    pub(super) user_id: i64,
    submitted_at: Moment,
    pub(super) verdict: Option<String>,
    pub(super) score: Option<f64>,
    pub(super) max_score: Option<f64>,
    version: Option<String>,
    needs_review: Option<i64>,
}

#[derive(FromRow)]
pub(super) struct StandingRow {
    pub(super) user_id: i64,
    pub(super) problem_id: i64,
    submissions: i64,
    waiting: i64,
    candidates: String,
}

pub(super) fn verdict_named(code: &str) -> Option<Verdict> {
    serde_json::from_value(code.into()).ok()
}

impl Entry {
    fn scored(&self) -> Option<Scored> {
        Some(Scored {
            id: self.id,
            at: self.submitted_at,
            verdict: verdict_named(self.verdict.as_deref()?)?,
            score: self.score?,
            max_score: self.max_score?,
        })
    }
}

impl StandingRow {
    pub(super) fn standing(&self) -> Result<Standing> {
        Ok(Standing {
            submissions: self.submissions,
            waiting: self.waiting,
            candidates: serde_json::from_str(&self.candidates)?,
        })
    }
}

macro_rules! select_entries {
    ($scope:literal) => {
        concat!(
            "SELECT id, user_id, submitted_at, verdict, score, max_score, version, needs_review
             FROM submissions LEFT JOIN results r ON submission_id = id AND r.round = graded_round
             WHERE problem_id = $1 ",
            $scope,
            " ORDER BY user_id, id"
        )
    };
}

/// Everyone's submissions to a problem. Each user's are together, with the oldest first.
pub(super) const ALL_ENTRIES: &str = select_entries!("");

pub(super) fn standing_of(entries: &[Entry]) -> Standing {
    let scored = Vec::from_iter(entries.iter().filter_map(Entry::scored));
    Standing::of(&scored, entries.len() - scored.len())
}

/// The user's row must be locked.
pub(super) async fn refresh(tx: &mut Transaction, user: i64, problem: i64) -> Result<()> {
    let own = sql(select_entries!("AND user_id = $2"))
        .bind(problem)
        .bind(user);
    let entries = own.all(&mut *tx).await?;
    save(tx, problem, &entries).await
}

/// Locks every user's row, as [`refresh_all`] needs.
pub(super) async fn lock_all(tx: &mut Transaction) -> Result<()> {
    // Two of these at once would otherwise lock the users in different orders.
    sql("UPDATE course SET url = url").run(&mut *tx).await?;
    sql("UPDATE users SET name = name").run(tx).await?;
    Ok(())
}

pub(super) async fn refresh_all(tx: &mut Transaction, problem: i64) -> Result<()> {
    let entries: Vec<Entry> = sql(ALL_ENTRIES).bind(problem).all(&mut *tx).await?;
    for own in Vec::from_iter(entries.chunk_by(|a, b| a.user_id == b.user_id)) {
        save(tx, problem, own).await?;
    }
    Ok(())
}

/// `entries` are one user's, and there is at least one.
async fn save(tx: &mut Transaction, problem: i64, entries: &[Entry]) -> Result<()> {
    let standing = standing_of(entries);
    let versions = entries.iter().filter_map(|it| it.version.as_deref());
    let version = versions.reduce(|one, other| if one == other { one } else { "" });
    let is_error = |it: &&Entry| it.verdict.as_deref() == Some(Verdict::JudgeError.code());
    let needs_review = |id: &i64| {
        entries
            .iter()
            .any(|it| it.id == *id && it.needs_review == Some(1))
    };
    let may_count = [standing.best(), standing.latest()].into_iter().flatten();
    let to_review = may_count.map(|it| it.id).find(needs_review);
    let statement = sql(
        "INSERT INTO standings VALUES ($1, $2, $3, $4, $5, $6, $7, $8, 1)
         ON CONFLICT (user_id, problem_id) DO UPDATE
         SET submissions = $3, waiting = $4, judge_errors = $5, version = $6, to_review = $7,
             candidates = $8, edition = standings.edition + 1",
    )
    .bind(entries[0].user_id)
    .bind(problem)
    .bind(standing.submissions)
    .bind(standing.waiting)
    .bind(entries.iter().filter(is_error).count() as i64)
    .bind(version)
    .bind(to_review)
    .bind(serde_json::to_string(&standing.candidates)?);
    statement.run(tx).await?;
    Ok(())
}

impl Store {
    /// A database from before the standings has none.
    pub(super) async fn add_missing_standings(&self) -> Result<()> {
        let lacking = sql("SELECT id FROM problems p
             WHERE (SELECT COUNT(*) FROM submissions WHERE problem_id = p.id)
                <> (SELECT COALESCE(SUM(submissions), 0) FROM standings WHERE problem_id = p.id)");
        for (problem,) in lacking.all::<(i64,)>(&self.pool).await? {
            let mut tx = self.pool.begin().await?;
            lock_all(&mut tx).await?;
            refresh_all(&mut tx, problem).await?;
            tx.commit().await?;
        }
        Ok(())
    }

    /// Each user's standing on one problem.
    pub(crate) async fn standings_on(&self, problem: i64) -> Result<HashMap<i64, Standing>> {
        let statement = sql(
            "SELECT user_id, problem_id, submissions, waiting, candidates
                             FROM standings WHERE problem_id = $1",
        );
        let rows: Vec<StandingRow> = statement.bind(problem).all(&self.pool).await?;
        rows.iter()
            .map(|row| Ok((row.user_id, row.standing()?)))
            .collect()
    }

    pub(crate) async fn counts(&self, problem: i64, version: &Version) -> Result<ProblemCounts> {
        let statement = sql(
            "SELECT CAST(COALESCE(SUM(submissions), 0) AS BIGINT) AS total,
                    CAST(COALESCE(SUM(judge_errors), 0) AS BIGINT) AS judge_errors,
                    COUNT(CASE WHEN version <> $2 THEN 1 END) AS outdated,
                    (SELECT COUNT(*) FROM submissions
                     WHERE problem_id = $1 AND status <> 'done') AS waiting
             FROM standings WHERE problem_id = $1",
        );
        let statement = statement.bind(problem).bind(version.fingerprint());
        Ok(statement.one(&self.pool).await?)
    }
}
