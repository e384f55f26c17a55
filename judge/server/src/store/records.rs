//! All that the grades of some users come from.

use std::collections::HashMap;

use anyhow::Result;
use judge::site::Override;

use super::database::Store;
use super::sql::{Value, sql, sql_with_rows};
use super::standings::StandingRow;
use super::users::User;
use crate::standing::Standing;

pub(crate) const USERS_A_QUERY: usize = 200;

#[derive(Default)]
pub(crate) struct Records {
    /// By user and problem.
    pub(crate) standings: HashMap<(i64, i64), Standing>,
    /// By user and assignment.
    extensions: HashMap<(i64, i64), String>,
    /// By user, assignment and problem.
    overrides: HashMap<(i64, i64, i64), Override>,
}

/// While this, the assignment and its problems stay the same, so do the attempts that count.
#[derive(PartialEq)]
pub(crate) struct RecordsEdition {
    standings: i64,
    extensions: Vec<(i64, String)>,
}

impl Records {
    pub(crate) fn standing(&self, user: i64, problem: i64) -> &Standing {
        static NOTHING: Standing = Standing {
            submissions: 0,
            waiting: 0,
            candidates: Vec::new(),
        };
        self.standings.get(&(user, problem)).unwrap_or(&NOTHING)
    }

    /// Empty if there is none.
    pub(crate) fn extension(&self, user: i64, assignment: i64) -> &str {
        self.extensions.get(&(user, assignment)).map_or("", |it| it)
    }

    /// That of a problem, or else of the total.
    pub(crate) fn by_hand(
        &self,
        user: i64,
        assignment: i64,
        problem: Option<i64>,
    ) -> Option<Override> {
        self.overrides
            .get(&(user, assignment, problem.unwrap_or(0)))
            .cloned()
    }
}

impl Store {
    pub(crate) async fn records(&self, users: &[User]) -> Result<Records> {
        let mut records = Records::default();
        for some in users.chunks(USERS_A_QUERY) {
            let of_them = |select: &str| {
                let ids = some.iter().map(|user| Value::from(user.id));
                sql_with_rows(&format!("{select} WHERE user_id IN"), vec![ids.collect()])
            };
            let standings = of_them(
                "SELECT user_id, problem_id, submissions, waiting, candidates FROM standings",
            );
            for row in standings.all::<StandingRow>(&self.pool).await? {
                (records.standings).insert((row.user_id, row.problem_id), row.standing()?);
            }
            let extensions =
                of_them("SELECT user_id, assignment_id, extension FROM assignment_extensions");
            for (user, assignment, text) in extensions.all(&self.pool).await? {
                records.extensions.insert((user, assignment), text);
            }
            let overrides = of_them(
                "SELECT user_id, assignment_id, problem_id, grade, added, comment FROM overrides",
            );
            for (user, assignment, problem, grade, add, comment) in
                overrides.all(&self.pool).await?
            {
                let change = Override {
                    grade,
                    add,
                    comment,
                };
                records
                    .overrides
                    .insert((user, assignment, problem), change);
            }
        }
        Ok(records)
    }

    /// It takes far less time than the records of a whole class.
    pub(crate) async fn records_edition(&self, assignment: i64) -> Result<RecordsEdition> {
        let standings = sql(
            "SELECT CAST(COALESCE(SUM(edition), 0) AS BIGINT) FROM standings
             WHERE problem_id IN (SELECT id FROM problems WHERE assignment_id = $1)",
        );
        let (standings,) = standings.bind(assignment).one(&self.pool).await?;
        let extensions = sql("SELECT user_id, extension FROM assignment_extensions
             WHERE assignment_id = $1 ORDER BY user_id");
        Ok(RecordsEdition {
            standings,
            extensions: extensions.bind(assignment).all(&self.pool).await?,
        })
    }
}
