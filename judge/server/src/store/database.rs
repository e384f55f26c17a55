//! Opening, migrating, backing up and closing the database.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use apalis_postgres::PostgresStorage;
use apalis_sqlite::SqliteStorage;
use sqlx::migrate::{MigrateError, Migrator};
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{ConnectOptions, Connection};
use tokio::sync::Notify;

use super::sql::{Pool, sql};
use crate::data_folder::DataFolder;

const CONNECTIONS: u32 = 10;
/// How long a statement waits for a connection, and again for SQLite's one writer.
const TIMEOUT: Duration = Duration::from_secs(10);

#[derive(Clone)]
pub(crate) struct Store {
    pub(super) pool: Pool,
    /// Wakes this process's workers when a job is added, so that they need not wait for their poll.
    pub(super) job_added: Arc<Notify>,
    /// With SQLite, the folder stays marked as in use for as long as the database is open.
    pub(super) folder: Option<DataFolder>,
}

impl Store {
    /// Opens the folder's database, and brings its schema up to date.
    pub(crate) async fn sqlite(folder: &DataFolder) -> Result<Self> {
        // SQLite has no lock of its own that would keep two processes from migrating at once.
        let _lock = folder.lock()?;
        let path = folder.database()?;
        let options = SqliteConnectOptions::new()
            .filename(&path)
            .journal_mode(SqliteJournalMode::Wal)
            .synchronous(SqliteSynchronous::Full)
            .busy_timeout(TIMEOUT);
        let open = async {
            let pool = SqlitePoolOptions::new()
                .max_connections(CONNECTIONS)
                .acquire_timeout(TIMEOUT)
                .connect_with(options)
                .await?;
            let ours = with_own_table(sqlx::migrate!("migrations/sqlite"));
            explain_error(ours.run(&pool).await)?;
            // Not `SqliteStorage::setup`, which stops commits from waiting for the disk.
            explain_error(SqliteStorage::migrations().run(&pool).await)?;
            Self::new(Pool::Sqlite(pool, Arc::default()), Some(folder.clone())).await
        };
        open.await
            .with_context(|| format!("cannot open {}", path.display()))
    }

    /// Connects, and brings the schema up to date. No error quotes the URL: it may hold a password.
    pub(crate) async fn postgres(url: &str) -> Result<Self> {
        let form = "--database must be like postgres://USER@HOST/DATABASE";
        ensure!(
            url.starts_with("postgres://") || url.starts_with("postgresql://"),
            "{form}; leave it out for SQLite"
        );
        let options: PgConnectOptions = url.parse().context(form)?;
        let address = format!("{}:{}", options.get_host(), options.get_port());
        let open = async {
            // A pool would retry until its time is up, and then not say what went wrong.
            let mut connection = tokio::time::timeout(TIMEOUT, options.connect())
                .await
                .context("it does not answer")?
                .map_err(|error| match error.as_database_error() {
                    Some(error) => anyhow!("{}", error.message()),
                    None => anyhow!("{error}"),
                })?;
            let ours = with_own_table(sqlx::migrate!("migrations/postgres"));
            explain_error(ours.run(&mut connection).await)?;
            explain_error(PostgresStorage::migrations().run(&mut connection).await)?;
            anyhow::Ok(connection.close().await?)
        };
        open.await
            .with_context(|| format!("cannot open the database at {address}"))?;
        let pool = PgPoolOptions::new()
            .max_connections(CONNECTIONS)
            .acquire_timeout(TIMEOUT)
            .connect_lazy_with(options);
        Self::new(Pool::Postgres(pool), None).await
    }

    async fn new(pool: Pool, folder: Option<DataFolder>) -> Result<Self> {
        let store = Self {
            pool,
            job_added: Arc::default(),
            folder,
        };
        store.add_missing_standings().await?;
        Ok(store)
    }

    /// Copies an SQLite database as it is at one moment into `file`, which must be empty.
    pub(crate) async fn back_up(&self, file: &Path) -> Result<()> {
        let name = file.to_str().context("its name is not UTF-8")?;
        sql("VACUUM INTO $1").bind(name).run(&self.pool).await?;
        Ok(())
    }

    /// Leaves an SQLite database as one file, if no other process has it open.
    pub(crate) async fn close(&self) {
        match &self.pool {
            Pool::Sqlite(pool, _) => pool.close().await,
            Pool::Postgres(pool) => pool.close().await,
        }
    }
}

/// Records our migrations in a table of their own, because apalis uses the default one.
fn with_own_table(mut migrations: Migrator) -> Migrator {
    migrations.dangerous_set_table_name("course_migrations");
    migrations
}

fn explain_error(outcome: Result<(), MigrateError>) -> Result<()> {
    if let Err(MigrateError::VersionMissing(version)) = outcome {
        bail!("a newer judge-server has migrated it to version {version}; upgrade this one");
    }
    outcome.context("cannot migrate it")
}
