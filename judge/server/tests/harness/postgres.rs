//! A PostgreSQL database for one test.

use std::thread;

use sqlx::{AssertSqlSafe, Connection, PgConnection};

use super::skipping::asked_for;

/// Names a database through which tests may make others, as postgres://USER@HOST/DATABASE.
const VARIABLE: &str = "JUDGE_SERVER_TEST_POSTGRES";

/// Dropped with its contents.
pub(crate) struct Postgres {
    pub(crate) url: String,
    name: String,
    maker: String,
}

impl Postgres {
    /// `None`, and a note that the test is skipped, unless PostgreSQL was asked for.
    pub(crate) fn new() -> Option<Self> {
        let maker = asked_for(VARIABLE)?;
        let name = format!("judge_test_{:x}", getrandom::u64().unwrap());
        run(&maker, &format!("CREATE DATABASE {name}")).expect(VARIABLE);
        let (server, _) = maker.rsplit_once('/').expect(VARIABLE);
        let url = format!("{server}/{name}");
        Some(Self { url, name, maker })
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        let _ = run(
            &self.maker,
            &format!("DROP DATABASE {} WITH (FORCE)", self.name),
        );
    }
}

/// On a thread of its own, since the caller may be inside a runtime.
pub(crate) fn run(url: &str, statement: &str) -> sqlx::Result<u64> {
    let execute = async {
        let mut connection = PgConnection::connect(url).await?;
        let done = sqlx::raw_sql(AssertSqlSafe(statement))
            .execute(&mut connection)
            .await?;
        Ok(done.rows_affected())
    };
    let block = || tokio::runtime::Runtime::new()?.block_on(execute);
    thread::scope(|scope| scope.spawn(block).join().unwrap())
}
