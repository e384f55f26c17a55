//! Work on a whole problem that the workers do, and what came of it.

use std::time::Duration;

use anyhow::Result;
use sqlx::FromRow;

use super::database::Store;
use super::problems::{Origin, Version, publication};
use super::queue::{self, Job};
use super::slots;
use super::sql::{Statement, Transaction, sql, text_enum};
use super::submissions::Status;
use crate::clock::{DAY, HOUR, Moment};

/// How long a report waits if the others have all the slots that reports may have.
const PAUSE_WHILE_BUSY: Duration = Duration::from_secs(3);

text_enum! {
    ReportKind {
        /// Builds new files, which take the place of the old ones only if that succeeds.
        Replace = "replace",
        Verify = "verify",
        Harden = "harden",
    }
}

#[derive(FromRow)]
pub(crate) struct Report {
    pub(crate) id: i64,
    pub(crate) problem_id: i64,
    pub(crate) kind: ReportKind,
    /// What it is about.
    #[sqlx(flatten)]
    pub(crate) problem: Version,
    /// This and `result` are JSON.
    pub(crate) request: String,
    pub(crate) requested_at: Moment,
    pub(crate) status: Status,
    pub(crate) attempts: i64,
    pub(crate) result: Option<String>,
    pub(crate) error: Option<String>,
    pub(crate) new_revision: Option<String>,
    pub(crate) adopted_at: Option<Moment>,
}

impl ReportKind {
    /// An instructor waits for a replacement. The rest comes after every submission and regrade.
    pub(super) fn rank_time(self) -> Moment {
        match self {
            Self::Replace => Moment::now() - HOUR,
            Self::Verify => Moment::now() + 7 * DAY,
            Self::Harden => Moment::now() + 8 * DAY,
        }
    }
}

macro_rules! select_reports {
    ($rest:literal) => {
        sql(concat!(
            "SELECT r.id, problem_id, kind, name, r.revision, r.settings, request, requested_at,
                    status, attempts, result, error, new_revision, adopted_at
             FROM reports r JOIN problems p ON p.id = problem_id ",
            $rest
        ))
    };
}
pub(super) use select_reports;

/// Ends a report. It changes no row if the report has ended or has been dropped.
pub(super) fn ending(id: i64, outcome: Result<&str, &str>) -> Statement {
    sql("UPDATE reports SET status = 'done', result = $2, error = $3
         WHERE id = $1 AND status <> 'done'")
    .bind(id)
    .bind(outcome.ok())
    // PostgreSQL takes no NUL in a text.
    .bind(outcome.err().map(|why| why.replace('\0', " ")).as_deref())
}

/// Drops the earlier reports of this kind, unless their tests were adopted. One that is running
/// stays until the next time, so that its slot is still counted. A replacement must not go on.
async fn add(
    tx: &mut Transaction,
    problem: i64,
    kind: ReportKind,
    version: &Version,
    request: &str,
) -> Result<i64> {
    let bound = |text| sql(text).bind(problem).bind(kind.as_str());
    macro_rules! dropped {
        ($start:literal) => {
            concat!(
                $start,
                " IN (SELECT id FROM reports WHERE problem_id = $1 AND kind = $2 AND adopted_at IS NULL
                        AND (status <> 'running' OR kind = 'replace'))"
            )
        };
    }
    for drop in [
        dropped!("UPDATE reports SET status = 'done' WHERE id"),
        dropped!("DELETE FROM trials WHERE report_id"),
        dropped!("DELETE FROM reports WHERE id"),
    ] {
        bound(drop).run(&mut *tx).await?;
    }
    let (report,) = bound(
        "INSERT INTO reports (problem_id, kind, revision, settings, request, requested_at)
         VALUES ($1, $2, $3, $4, $5, $6) RETURNING id",
    )
    .bind(&*version.revision)
    .bind(&*version.settings)
    .bind(request)
    .bind(Moment::now())
    .one(&mut *tx)
    .await?;
    queue::push(tx, Job::Report { report }, kind.rank_time(), None).await?;
    Ok(report)
}

impl Store {
    /// Queues a report, and returns its id.
    pub(crate) async fn request_report(
        &self,
        problem: i64,
        kind: ReportKind,
        version: &Version,
        request: &str,
    ) -> Result<i64> {
        let mut tx = self.pool.begin().await?;
        let id = add(&mut tx, problem, kind, version, request).await?;
        tx.commit().await?;
        self.job_added.notify_one();
        Ok(id)
    }

    pub(crate) async fn latest_report(
        &self,
        problem: i64,
        kind: ReportKind,
    ) -> Result<Option<Report>> {
        let latest =
            select_reports!("WHERE problem_id = $1 AND kind = $2 ORDER BY r.id DESC LIMIT 1");
        Ok(latest
            .bind(problem)
            .bind(kind.as_str())
            .first(&self.pool)
            .await?)
    }

    /// `None` if it has ended or been dropped, or has to wait because reports take long and must
    /// leave a slot for submissions.
    pub(crate) async fn start_report(&self, id: i64) -> Result<Option<Report>> {
        let mut tx = self.pool.begin().await?;
        sql("UPDATE course SET url = url").run(&mut tx).await?;
        let start = sql(
            "UPDATE reports SET status = 'running', attempts = attempts + 1
                         WHERE id = $1 AND status <> 'done'",
        );
        if !start.bind(id).run(&mut tx).await? {
            return Ok(None);
        }
        let report: Report = select_reports!("WHERE r.id = $1")
            .bind(id)
            .one(&mut tx)
            .await?;
        let running = slots::running_reports(&mut tx).await?;
        let is_crowded = running > slots::share((&mut tx).into()).await?;
        tx.commit().await?;
        if is_crowded && report.kind != ReportKind::Replace {
            self.put_back_report(&report).await?;
            return Ok(None);
        }
        Ok(Some(report))
    }

    /// Queues it again. The attempt does not count.
    pub(crate) async fn put_back_report(&self, report: &Report) -> Result<()> {
        let mut tx = self.pool.begin().await?;
        let put_back = sql(
            "UPDATE reports SET status = 'queued', attempts = attempts - 1
                            WHERE id = $1 AND status <> 'done'",
        );
        if put_back.bind(report.id).run(&mut tx).await? {
            let job = Job::Report { report: report.id };
            queue::push(
                &mut tx,
                job,
                report.kind.rank_time(),
                Some(PAUSE_WHILE_BUSY),
            )
            .await?;
        }
        Ok(tx.commit().await?)
    }

    /// Ends a report with its JSON, or with why there is none.
    pub(crate) async fn finish_report(&self, id: i64, outcome: Result<&str, &str>) -> Result<()> {
        self.commit_all(vec![ending(id, outcome)]).await
    }

    /// Puts a replacement's files in place of the problem's, unless a later upload has come or the
    /// problem has been removed. Then it has them verified. If the settings have changed meanwhile,
    /// it has the files built again with those.
    pub(crate) async fn finish_replacement(&self, report: &Report, title: &str) -> Result<()> {
        let (mut tx, version) = (self.pool.begin().await?, &report.problem);
        let kept = sql("SELECT settings FROM problems WHERE id = $1 AND removed_at IS NULL");
        let kept: Option<(String,)> = kept.bind(report.problem_id).first(&mut tx).await?;
        if let Some((settings,)) = kept.as_ref().filter(|(it,)| *it != version.settings) {
            let update = sql("UPDATE reports SET settings = $2 WHERE id = $1");
            update
                .bind(report.id)
                .bind(&**settings)
                .run(&mut tx)
                .await?;
            tx.commit().await?;
            return self.put_back_report(report).await;
        }
        if ending(report.id, Ok("{}")).run(&mut tx).await? && kept.is_some() {
            let publish = publication(&version.name, title, Origin::Upload, &version.revision);
            publish.run(&mut tx).await?;
            add(
                &mut tx,
                report.problem_id,
                ReportKind::Verify,
                version,
                "{}",
            )
            .await?;
        }
        Ok(tx.commit().await?)
    }
}
