//! Copies a course from SQLite to PostgreSQL.

use anyhow::{Context, Result, bail, ensure};
use futures_util::TryStreamExt;
use sqlx::sqlite::SqliteRow;
use sqlx::{AssertSqlSafe, Row, SqlitePool};

use super::database::Store;
use super::grading::queue_again;
use super::hardenings::queue_trials;
use super::queue::{self, Job};
use super::reports::ReportKind;
use super::sql::{Pool, Transaction, Value, sql, sql_with_rows};

/// Each table of a course, after those that it refers to. The queue is made anew from them.
pub(super) const TABLES: [&str; 17] = [
    "course",
    "users",
    "credentials",
    "files",
    "assignments",
    "assignment_extensions",
    "overrides",
    "problems",
    "time_limits",
    "attachments",
    "extensions",
    "submissions",
    "submission_files",
    "results",
    "standings",
    "reports",
    "trials",
];
/// One statement inserts at most this many rows, and little more than this many bytes.
const BATCH_ROWS: usize = 500;
const BATCH_BYTES: usize = 4 << 20;

impl Store {
    /// Copies everything in one transaction. Returns the number of rows in each table.
    pub(crate) async fn copy_to(&self, target: &Self) -> Result<Vec<(&'static str, usize)>> {
        let (Pool::Sqlite(source, _), Some(folder)) = (&self.pool, &self.folder) else {
            bail!("only a course in SQLite can be moved");
        };
        ensure!(
            folder.take_for_itself(),
            "a server or a worker has the course open; stop it first, or what it does next is lost"
        );
        let mut tx = target.pool.begin().await?;
        let used = sql("SELECT (SELECT COUNT(*) FROM users) + (SELECT COUNT(*) FROM problems)");
        let (used,): (i64,) = used.one(&mut tx).await?;
        ensure!(
            used == 0,
            "the PostgreSQL database holds a course already; give an empty one"
        );
        let mut counts = Vec::new();
        for table in TABLES {
            let copied = copy_table(source, &mut tx, table).await;
            counts.push((
                table,
                copied.with_context(|| format!("cannot copy the table {table}"))?,
            ));
        }
        continue_numbering(source, &mut tx).await?;
        queue_unfinished_work(&mut tx).await?;
        tx.commit().await?;
        Ok(counts)
    }
}

async fn copy_table(source: &SqlitePool, tx: &mut Transaction, table: &str) -> Result<usize> {
    let columns = sqlx::query_as("SELECT name, type FROM pragma_table_info($1)").bind(table);
    let columns: Vec<(String, String)> = columns.fetch_all(source).await?;
    let names = Vec::from_iter(columns.iter().map(|(name, _)| name.as_str())).join(", ");
    let insert = format!("INSERT INTO {table} ({names}) OVERRIDING SYSTEM VALUE VALUES");
    let mut rows = sqlx::query(AssertSqlSafe(format!("SELECT {names} FROM {table}"))).fetch(source);
    let (mut batch, mut bytes, mut count) = (Vec::new(), 0, 0);
    while let Some(row) = rows.try_next().await? {
        let values = columns.iter().enumerate();
        let values = values.map(|(index, (_, kind))| value(&row, index, kind));
        let values = values.collect::<Result<Vec<_>>>()?;
        bytes += values.iter().map(size).sum::<usize>();
        batch.push(values);
        count += 1;
        if batch.len() == BATCH_ROWS || bytes >= BATCH_BYTES {
            sql_with_rows(&insert, std::mem::take(&mut batch))
                .run(&mut *tx)
                .await?;
            bytes = 0;
        }
    }
    if !batch.is_empty() {
        sql_with_rows(&insert, batch).run(tx).await?;
    }
    Ok(count)
}

fn value(row: &SqliteRow, index: usize, kind: &str) -> Result<Value> {
    Ok(match kind {
        "INTEGER" => Value::Integer(row.try_get(index)?),
        "REAL" => Value::Real(row.try_get(index)?),
        "TEXT" => Value::Text(row.try_get(index)?),
        _ => Value::Bytes(row.try_get(index)?),
    })
}

fn size(value: &Value) -> usize {
    match value {
        Value::Text(Some(text)) => text.len(),
        Value::Bytes(bytes) => bytes.len(),
        _ => 0,
    }
}

/// New rows get the ids that they would have had in SQLite.
async fn continue_numbering(source: &SqlitePool, tx: &mut Transaction) -> Result<()> {
    let last_ids = sqlx::query_as("SELECT name, seq FROM sqlite_sequence WHERE seq > 0");
    let last_ids: Vec<(String, i64)> = last_ids.fetch_all(source).await?;
    for (table, id) in last_ids {
        let set = sql("SELECT setval(pg_get_serial_sequence($1, 'id'), $2)");
        if TABLES.contains(&&*table) {
            set.bind(table).bind(id).run(&mut *tx).await?;
        }
    }
    Ok(())
}

async fn queue_unfinished_work(tx: &mut Transaction) -> Result<()> {
    let rounds = sql(
        "UPDATE submissions SET status = 'queued', is_parked = 0, progress = NULL
                      WHERE status <> 'done' RETURNING id AS submission, round",
    );
    queue_again(tx, rounds).await?;
    let reports =
        sql("UPDATE reports SET status = 'queued' WHERE status <> 'done' RETURNING id, kind");
    for (report, kind) in reports.all::<(i64, ReportKind)>(&mut *tx).await? {
        queue::push(tx, Job::Report { report }, kind.rank_time(), None).await?;
    }
    let trials = sql(
        "SELECT report_id AS report, submission_id AS submission FROM trials WHERE verdict IS NULL",
    );
    let trials = trials.all(&mut *tx).await?;
    queue_trials(tx, trials).await
}
