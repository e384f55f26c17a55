//! One way to run a statement on either database. Statements are in the SQL that SQLite and
//! PostgreSQL have in common, and what users type is only ever a bound value.

use std::borrow::Cow;
use std::sync::Arc;

use sqlx::postgres::PgRow;
use sqlx::sqlite::SqliteRow;
use sqlx::{AssertSqlSafe, FromRow, PgPool, Postgres, Result, Sqlite, SqlitePool};
use tokio::sync::{Mutex, OwnedMutexGuard};

use crate::clock::Moment;

#[derive(Clone)]
pub(super) enum Pool {
    /// SQLite has one writer. Transactions wait for the lock in turn, and hold no connection
    /// meanwhile, so that they neither starve one another nor keep pages from reading.
    Sqlite(SqlitePool, Arc<Mutex<()>>),
    Postgres(PgPool),
}

/// Rolled back unless it is committed.
pub(super) enum Transaction {
    Sqlite(sqlx::Transaction<'static, Sqlite>, OwnedMutexGuard<()>),
    Postgres(sqlx::Transaction<'static, Postgres>),
}

impl Pool {
    pub(super) async fn begin(&self) -> Result<Transaction> {
        Ok(match self {
            Self::Sqlite(pool, writer) => {
                let turn = Arc::clone(writer).lock_owned().await;
                // Otherwise one that reads first fails at once if another has written since.
                Transaction::Sqlite(pool.begin_with("BEGIN IMMEDIATE").await?, turn)
            }
            Self::Postgres(pool) => Transaction::Postgres(pool.begin().await?),
        })
    }
}

impl Transaction {
    pub(super) async fn commit(self) -> Result<()> {
        match self {
            Self::Sqlite(tx, _turn) => tx.commit().await,
            Self::Postgres(tx) => tx.commit().await,
        }
    }
}

/// Where a statement runs.
pub(super) enum Target<'a> {
    Pool(&'a Pool),
    Transaction(&'a mut Transaction),
}

impl<'a> From<&'a Pool> for Target<'a> {
    fn from(pool: &'a Pool) -> Self {
        Self::Pool(pool)
    }
}

impl<'a> From<&'a mut Transaction> for Target<'a> {
    fn from(tx: &'a mut Transaction) -> Self {
        Self::Transaction(tx)
    }
}

pub(super) enum Value {
    Integer(Option<i64>),
    Real(Option<f64>),
    Text(Option<String>),
    Bytes(Vec<u8>),
}

macro_rules! values {
    ($($name:ident: $kind:ty => $value:expr;)*) => {$(
        impl From<$kind> for Value {
            fn from($name: $kind) -> Self {
                $value
            }
        }
    )*};
}

values! {
    number: i64 => Self::Integer(Some(number));
    number: Option<i64> => Self::Integer(number);
    moment: Moment => Self::Integer(Some(moment.0));
    moment: Option<Moment> => Self::Integer(moment.map(|moment| moment.0));
    flag: bool => Self::Integer(Some(flag.into()));
    number: f64 => Self::Real(Some(number));
    number: Option<f64> => Self::Real(number);
    text: &str => Self::Text(Some(text.to_owned()));
    text: Option<&str> => Self::Text(text.map(str::to_owned));
    text: String => Self::Text(Some(text));
    bytes: Vec<u8> => Self::Bytes(bytes);
}

/// What a row of either database can be read into.
pub(super) trait Record:
    for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin
{
}

impl<T: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin> Record for T {}

#[must_use]
pub(super) struct Statement {
    text: Cow<'static, str>,
    values: Vec<Value>,
}

pub(super) fn sql(text: &'static str) -> Statement {
    Statement {
        text: text.into(),
        values: Vec::new(),
    }
}

/// Ends a statement with a list of rows, such as `($1, $2), ($3, $4)`. `start` must hold nothing
/// that a user has typed.
pub(super) fn sql_with_rows(start: &str, rows: Vec<Vec<Value>>) -> Statement {
    let mut numbers = 1..;
    let lists = rows.iter().map(|row| {
        let places = numbers.by_ref().take(row.len()).map(|it| format!("${it}"));
        format!("({})", Vec::from_iter(places).join(", "))
    });
    Statement {
        text: format!("{start} {}", Vec::from_iter(lists).join(", ")).into(),
        values: rows.into_iter().flatten().collect(),
    }
}

/// Evaluates `$run` with `$query` bound and `$executor` of the right type for the place.
macro_rules! dispatch {
    ($statement:ident, $target:ident, $new:path, |$query:ident, $executor:ident| $run:expr) => {
        match $target.into() {
            Target::Pool(Pool::Sqlite($executor, _)) => dispatch!($statement, $new, $query, $run),
            Target::Pool(Pool::Postgres($executor)) => dispatch!($statement, $new, $query, $run),
            Target::Transaction(Transaction::Sqlite(tx, _)) => {
                let $executor = &mut **tx;
                dispatch!($statement, $new, $query, $run)
            }
            Target::Transaction(Transaction::Postgres(tx)) => {
                let $executor = &mut **tx;
                dispatch!($statement, $new, $query, $run)
            }
        }
    };
    ($statement:ident, $new:path, $query:ident, $run:expr) => {{
        let mut $query = $new(AssertSqlSafe(&*$statement.text));
        for value in $statement.values {
            $query = match value {
                Value::Integer(number) => $query.bind(number),
                Value::Real(number) => $query.bind(number),
                Value::Text(text) => $query.bind(text),
                Value::Bytes(bytes) => $query.bind(bytes),
            };
        }
        $run
    }};
}

impl Statement {
    /// Gives the next of `$1`, `$2` and so on its value.
    pub(super) fn bind(mut self, value: impl Into<Value>) -> Self {
        self.values.push(value.into());
        self
    }

    /// Returns whether any row changed.
    pub(super) async fn run(self, target: impl Into<Target<'_>>) -> Result<bool> {
        dispatch!(self, target, sqlx::query, |query, executor| {
            Ok(query.execute(executor).await?.rows_affected() > 0)
        })
    }

    pub(super) async fn all<T: Record>(self, target: impl Into<Target<'_>>) -> Result<Vec<T>> {
        dispatch!(self, target, sqlx::query_as, |query, executor| {
            query.fetch_all(executor).await
        })
    }

    /// Runs the statement to its end, so that what it writes is committed when this returns.
    pub(super) async fn first<T: Record>(self, target: impl Into<Target<'_>>) -> Result<Option<T>> {
        Ok(self.all(target).await?.into_iter().next())
    }

    pub(super) async fn one<T: Record>(self, target: impl Into<Target<'_>>) -> Result<T> {
        self.first(target).await?.ok_or(sqlx::Error::RowNotFound)
    }
}

/// Defines an enum that is stored in the database, and sent in forms, as text.
macro_rules! text_enum {
    ($(#[$about:meta])* $name:ident { $($(#[$note:meta])* $variant:ident = $word:tt,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Eq, PartialEq, serde::Deserialize, serde::Serialize, sqlx::Type)]
        #[sqlx(type_name = "TEXT")]
        pub(crate) enum $name {
            $($(#[$note])* #[serde(rename = $word)] #[sqlx(rename = $word)] $variant,)*
        }

        impl $name {
            pub(crate) fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)*
                }
            }
        }
    };
}

pub(super) use text_enum;
