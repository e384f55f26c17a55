//! One way to run a statement on either database. Statements are constants, in the SQL that SQLite
//! and PostgreSQL have in common, so what users type is only ever a bound value.

use sqlx::postgres::PgRow;
use sqlx::sqlite::SqliteRow;
use sqlx::{FromRow, PgPool, Postgres, Result, Sqlite, SqlitePool};

use crate::clock::Moment;

#[derive(Clone)]
pub(super) enum Pool {
    Sqlite(SqlitePool),
    Postgres(PgPool),
}

/// Rolled back unless it is committed.
pub(super) enum Transaction {
    Sqlite(sqlx::Transaction<'static, Sqlite>),
    Postgres(sqlx::Transaction<'static, Postgres>),
}

impl Pool {
    pub(super) async fn begin(&self) -> Result<Transaction> {
        Ok(match self {
            // Otherwise a transaction that reads first fails at once if another has written since.
            Self::Sqlite(pool) => Transaction::Sqlite(pool.begin_with("BEGIN IMMEDIATE").await?),
            Self::Postgres(pool) => Transaction::Postgres(pool.begin().await?),
        })
    }
}

impl Transaction {
    pub(super) async fn commit(self) -> Result<()> {
        match self {
            Self::Sqlite(tx) => tx.commit().await,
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
    Real(f64),
    Text(String),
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
    number: f64 => Self::Real(number);
    text: &str => Self::Text(text.to_owned());
    text: String => Self::Text(text);
    bytes: &[u8] => Self::Bytes(bytes.to_owned());
}

/// What a row of either database can be read into.
pub(super) trait Record:
    for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin
{
}

impl<T: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin> Record for T {}

#[must_use]
pub(super) struct Statement {
    text: &'static str,
    values: Vec<Value>,
}

pub(super) fn sql(text: &'static str) -> Statement {
    Statement {
        text,
        values: Vec::new(),
    }
}

/// Evaluates `$run` with `$query` bound and `$executor` of the right type for the place.
macro_rules! dispatch {
    ($statement:ident, $target:ident, $new:path, |$query:ident, $executor:ident| $run:expr) => {
        match $target.into() {
            Target::Pool(Pool::Sqlite($executor)) => dispatch!($statement, $new, $query, $run),
            Target::Pool(Pool::Postgres($executor)) => dispatch!($statement, $new, $query, $run),
            Target::Transaction(Transaction::Sqlite(tx)) => {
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
        let mut $query = $new($statement.text);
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
        #[derive(Clone, Copy, Debug, Eq, PartialEq, serde::Deserialize, sqlx::Type)]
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
