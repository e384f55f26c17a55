//! The tests that a hardening proposes: trying the class's submissions on them, adopting them with
//! those results, and undoing that.

use std::collections::HashMap;

use anyhow::Result;
use judge::Graded;
use serde::{Deserialize, Serialize};

use super::database::Store;
use super::grading::{self, Attempt, Regrade, bind_result};
use super::problems::Version;
use super::queue::{self, Job, Trial};
use super::reports::{Report, ReportKind, ending, select_reports};
use super::sql::{Transaction, sql};
use super::standings::{self, ALL_ENTRIES, Entry, standing_of};
use crate::clock::Moment;
use crate::standing::Standing;

/// What the new tests do to one student's submissions.
#[derive(Deserialize, Serialize)]
pub(crate) struct Change {
    pub(crate) user: i64,
    pub(crate) before: Standing,
    pub(crate) after: Standing,
    /// For each submission in either, the test that it then fails.
    pub(crate) reasons: HashMap<i64, String>,
}

/// The students' submissions, but not the staff's, are tried.
async fn add_trials(tx: &mut Transaction, report: &Report) -> Result<()> {
    let add = sql("INSERT INTO trials (report_id, submission_id)
         SELECT $1, s.id FROM submissions s JOIN users u ON u.id = user_id
         WHERE problem_id = $2 AND role = 'student' AND dropped_at IS NULL
           AND NOT EXISTS (SELECT 1 FROM trials WHERE report_id = $1 AND submission_id = s.id)
         RETURNING report_id AS report, submission_id AS submission");
    let trials = add
        .bind(report.id)
        .bind(report.problem_id)
        .all(&mut *tx)
        .await?;
    queue_trials(tx, trials).await
}

pub(super) async fn queue_trials(tx: &mut Transaction, trials: Vec<Trial>) -> Result<()> {
    let rank_time = ReportKind::Harden.rank_time();
    for trial in trials {
        queue::push(tx, Job::Trial(trial), rank_time, None).await?;
    }
    Ok(())
}

impl Report {
    /// The problem as it is with a hardening's tests.
    pub(crate) fn proposal(&self) -> Option<Version> {
        let revision = self.new_revision.clone()?;
        Some(Version {
            revision,
            ..self.problem.clone()
        })
    }
}

impl Store {
    /// Ends a hardening. If it has made new tests, the class's submissions are tried on them.
    pub(crate) async fn finish_hardening(
        &self,
        report: &Report,
        result: &str,
        new_revision: Option<&str>,
    ) -> Result<()> {
        let mut tx = self.pool.begin().await?;
        if ending(report.id, Ok(result)).run(&mut tx).await? && new_revision.is_some() {
            let propose = sql("UPDATE reports SET new_revision = $2 WHERE id = $1 AND NOT EXISTS
                 (SELECT 1 FROM reports later
                  WHERE later.id > $1 AND later.problem_id = reports.problem_id AND later.kind = 'harden')");
            if propose
                .bind(report.id)
                .bind(new_revision)
                .run(&mut tx)
                .await?
            {
                add_trials(&mut tx, report).await?;
            }
        }
        Ok(tx.commit().await?)
    }

    /// How many of the students' submissions have come since the others were tried.
    pub(crate) async fn untried(&self, report: &Report) -> Result<i64> {
        let statement = sql("SELECT COUNT(*) FROM submissions s JOIN users u ON u.id = user_id
             WHERE problem_id = $2 AND role = 'student' AND dropped_at IS NULL
               AND s.id > (SELECT COALESCE(MAX(submission_id), 0) FROM trials WHERE report_id = $1)");
        let (count,) = statement
            .bind(report.id)
            .bind(report.problem_id)
            .one(&self.pool)
            .await?;
        Ok(count)
    }

    /// Tries those submissions too.
    pub(crate) async fn try_the_rest(&self, report: &Report) -> Result<()> {
        let mut tx = self.pool.begin().await?;
        let forget = sql("UPDATE reports SET changes = NULL WHERE id = $1").bind(report.id);
        if forget.run(&mut tx).await? {
            add_trials(&mut tx, report).await?;
        }
        Ok(tx.commit().await?)
    }

    /// `None` if it has ended, or its report has been dropped.
    pub(crate) async fn start_trial(&self, trial: Trial) -> Result<Option<Attempt>> {
        let bound = |text| sql(text).bind(trial.report).bind(trial.submission);
        let start = bound(
            "UPDATE trials SET attempts = attempts + 1
                           WHERE report_id = $1 AND submission_id = $2 AND verdict IS NULL",
        );
        self.commit_all(vec![start]).await?;
        let attempt = bound(
            "SELECT s.id AS submission, t.attempts, u.name AS author, filename,
                    p.name, new_revision AS revision, r.settings
             FROM trials t
             JOIN reports r ON r.id = report_id
             JOIN submissions s ON s.id = submission_id
             JOIN users u ON u.id = user_id
             JOIN problems p ON p.id = r.problem_id
             WHERE report_id = $1 AND submission_id = $2 AND verdict IS NULL",
        );
        Ok(attempt.first(&self.pool).await?)
    }

    pub(crate) async fn retry_trial(&self, trial: Trial) -> Result<()> {
        let mut tx = self.pool.begin().await?;
        queue_trials(&mut tx, vec![trial]).await?;
        Ok(tx.commit().await?)
    }

    pub(crate) async fn finish_trial(
        &self,
        trial: Trial,
        result: &Graded,
        reason: &str,
    ) -> Result<()> {
        let end = sql("UPDATE trials
             SET reason = $3, verdict = $4, score = $5, max_score = $6, needs_review = $7, report = $8
             WHERE report_id = $1 AND submission_id = $2 AND verdict IS NULL");
        let end = end.bind(trial.report).bind(trial.submission).bind(reason);
        self.commit_all(vec![bind_result(end, result)?]).await
    }

    pub(crate) async fn trials_waiting(&self, report: &Report) -> Result<i64> {
        let statement = sql("SELECT COUNT(*) FROM trials WHERE report_id = $1 AND verdict IS NULL");
        let (count,) = statement.bind(report.id).one(&self.pool).await?;
        Ok(count)
    }

    pub(crate) async fn trial_result(&self, trial: Trial) -> Result<Option<Graded>> {
        let statement = sql("SELECT report FROM trials
                             WHERE report_id = $1 AND submission_id = $2 AND verdict IS NOT NULL");
        let statement = statement.bind(trial.report).bind(trial.submission);
        let found: Option<(String,)> = statement.first(&self.pool).await?;
        Ok(found
            .map(|(json,)| serde_json::from_str(&json))
            .transpose()?)
    }

    /// The students whose scores differ with the new tests. Every trial must have ended. This reads
    /// all submissions to the problem, so its answer is kept.
    pub(crate) async fn changes(&self, report: &Report) -> Result<Vec<Change>> {
        let kept = sql("SELECT changes FROM reports WHERE id = $1 AND changes IS NOT NULL");
        if let Some((json,)) = kept.bind(report.id).first::<(String,)>(&self.pool).await? {
            return Ok(serde_json::from_str(&json)?);
        }
        let trials = sql(
            "SELECT submission_id, verdict, score, max_score, reason FROM trials
                          WHERE report_id = $1 AND verdict IS NOT NULL",
        );
        let trials: Vec<(i64, String, f64, f64, String)> =
            trials.bind(report.id).all(&self.pool).await?;
        let trials: HashMap<i64, _> = trials.into_iter().map(|it| (it.0, it)).collect();
        let entries: Vec<Entry> = sql(ALL_ENTRIES)
            .bind(report.problem_id)
            .all(&self.pool)
            .await?;
        let change = |own: &[Entry]| {
            let mut tried = own.to_vec();
            for entry in &mut tried {
                if let Some((_, verdict, score, max_score, _)) = trials.get(&entry.id) {
                    entry.verdict = Some(verdict.clone());
                    (entry.score, entry.max_score) = (Some(*score), Some(*max_score));
                }
            }
            let (before, after) = (standing_of(own), standing_of(&tried));
            let ids = before
                .candidates
                .iter()
                .chain(&after.candidates)
                .map(|it| it.id);
            let reasons = ids.filter_map(|id| Some((id, trials.get(&id)?.4.clone())));
            let (user, reasons) = (own[0].user_id, reasons.collect());
            (before != after).then_some(Change {
                user,
                before,
                after,
                reasons,
            })
        };
        let changes = Vec::from_iter(
            entries
                .chunk_by(|a, b| a.user_id == b.user_id)
                .filter_map(change),
        );
        let keep = sql("UPDATE reports SET changes = $2 WHERE id = $1
                        AND NOT EXISTS (SELECT 1 FROM trials WHERE report_id = $1 AND verdict IS NULL)");
        self.commit_all(vec![
            keep.bind(report.id).bind(serde_json::to_string(&changes)?),
        ])
        .await?;
        Ok(changes)
    }

    /// The hardening whose tests a problem has now.
    pub(crate) async fn adopted(&self, problem: i64) -> Result<Option<Report>> {
        let adopted = select_reports!(
            "WHERE problem_id = $1 AND kind = 'harden' AND adopted_at IS NOT NULL
               AND new_revision = p.revision ORDER BY r.id DESC"
        );
        Ok(adopted.bind(problem).first(&self.pool).await?)
    }

    /// When a problem last adopted tests that were not undone, even if it has been replaced since.
    pub(crate) async fn last_adoption(&self, problem: i64) -> Result<Option<Moment>> {
        let last = sql("SELECT MAX(adopted_at) FROM reports WHERE problem_id = $1");
        let (moment,) = last.bind(problem).one(&self.pool).await?;
        Ok(moment)
    }

    /// Makes the new tests the problem's, and each trial's result its submission's. The other
    /// submissions are regraded. Returns `false` if the problem has changed since it was hardened.
    pub(crate) async fn adopt(&self, report: &Report, proposal: &Version) -> Result<bool> {
        let mut tx = self.pool.begin().await?;
        standings::lock_all(&mut tx).await?;
        let bound = |text| sql(text).bind(report.id);
        let mark = bound("UPDATE reports SET adopted_at = $2 WHERE id = $1 AND adopted_at IS NULL");
        let switch = sql("UPDATE problems SET revision = $2
                          WHERE id = $1 AND revision = $3 AND settings = $4");
        let switch = (switch.bind(report.problem_id).bind(&*proposal.revision))
            .bind(&*report.problem.revision)
            .bind(&*report.problem.settings);
        if !mark.bind(Moment::now()).run(&mut tx).await? || !switch.run(&mut tx).await? {
            return Ok(false);
        }
        let steps = [
            bound("UPDATE trials
                   SET old_round = (SELECT graded_round FROM submissions WHERE id = submission_id)
                   WHERE report_id = $1 AND verdict <> 'JE'"),
            bound("UPDATE submissions
                   SET round = round + 1, graded_round = round + 1, status = 'done', is_parked = 0,
                       progress = NULL
                   WHERE id IN (SELECT submission_id FROM trials WHERE report_id = $1 AND verdict <> 'JE')"),
            bound("INSERT INTO results (submission_id, round, graded_at, version,
                                        verdict, score, max_score, needs_review, report)
                   SELECT id, round, $2, $3, verdict, score, max_score, needs_review, report
                   FROM trials JOIN submissions ON id = submission_id
                   WHERE report_id = $1 AND verdict <> 'JE'")
            .bind(Moment::now())
            .bind(proposal.fingerprint()),
        ];
        for step in steps {
            step.run(&mut tx).await?;
        }
        self.settle(tx, report.problem_id, proposal).await
    }

    /// Brings back the old tests, and the results that the adoption replaced. Later submissions are
    /// regraded. Returns `false` if the problem no longer has this hardening's tests.
    pub(crate) async fn undo(&self, report: &Report) -> Result<bool> {
        let mut tx = self.pool.begin().await?;
        standings::lock_all(&mut tx).await?;
        let switch = sql(
            "UPDATE problems SET revision = $2 WHERE id = $1 AND revision = $3
                          RETURNING name, revision, settings",
        );
        let switch = switch
            .bind(report.problem_id)
            .bind(&*report.problem.revision);
        let switch = switch.bind(report.new_revision.as_deref());
        let Some(restored): Option<Version> = switch.first(&mut tx).await? else {
            return Ok(false);
        };
        for step in [
            "UPDATE reports SET adopted_at = NULL WHERE id = $1",
            "UPDATE submissions
             SET round = round + 1, status = 'done', is_parked = 0, progress = NULL, graded_round =
               (SELECT old_round FROM trials WHERE report_id = $1 AND submission_id = id)
             WHERE id IN
               (SELECT submission_id FROM trials WHERE report_id = $1 AND old_round IS NOT NULL)",
        ] {
            sql(step).bind(report.id).run(&mut tx).await?;
        }
        self.settle(tx, report.problem_id, &restored).await
    }

    /// Commits a change of tests, with a regrade of every result that is not from them.
    async fn settle(&self, mut tx: Transaction, problem: i64, version: &Version) -> Result<bool> {
        grading::regrade(&mut tx, Regrade::Outdated(problem, version)).await?;
        // A parked submission may have been waiting for a round that has just been ended.
        let parked = sql(
            "UPDATE submissions SET is_parked = 0 WHERE status <> 'done' AND is_parked = 1
                          RETURNING id AS submission, round",
        );
        grading::queue_again(&mut tx, parked).await?;
        standings::refresh_all(&mut tx, problem).await?;
        tx.commit().await?;
        self.job_added.notify_one();
        Ok(true)
    }
}
