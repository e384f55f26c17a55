//! The course's problems, and who may submit to them until when.

use anyhow::Result;
use sqlx::FromRow;

use super::database::Store;
use super::sql::{sql, text_enum};
use super::users::User;
use crate::clock::Moment;

text_enum! {
    Access {
        /// Takes submissions until its deadline.
        Open = "open",
        /// Can be read, and takes submissions only from those with an extension.
        Closed = "closed",
        /// Students cannot see it.
        Hidden = "hidden",
    }
}

text_enum! {
    Origin {
        Challenge = "challenge",
        Folder = "folder",
    }
}

/// A problem together with one user's extension.
#[derive(Clone, Debug, FromRow)]
pub(crate) struct Assignment {
    pub(crate) id: i64,
    pub(crate) name: String,
    pub(crate) title: String,
    pub(crate) revision: String,
    pub(crate) access: Access,
    pub(crate) deadline: Option<Moment>,
    pub(crate) extension: Option<Moment>,
}

impl Store {
    /// Adds a problem or gives it new files. A challenge never takes the place of an instructor's
    /// own problem of the same name.
    pub(crate) async fn publish(
        &self,
        name: &str,
        title: &str,
        origin: Origin,
        revision: &str,
    ) -> Result<()> {
        sql(
            "INSERT INTO problems (name, title, origin, revision) VALUES ($1, $2, $3, $4)
             ON CONFLICT (name) DO UPDATE SET title = $2, origin = $3, revision = $4
             WHERE problems.origin = 'challenge' OR $3 = 'folder'",
        )
        .bind(name)
        .bind(title)
        .bind(origin.as_str())
        .bind(revision)
        .run(&self.pool)
        .await?;
        Ok(())
    }

    /// The problems that a user can see.
    pub(crate) async fn assignments(&self, user: &User) -> Result<Vec<Assignment>> {
        let mut all = self.all_assignments(user.id).await?;
        all.retain(|problem| user.is_instructor() || problem.access != Access::Hidden);
        Ok(all)
    }

    /// Every problem, with this user's extensions.
    pub(crate) async fn all_assignments(&self, user: i64) -> Result<Vec<Assignment>> {
        let statement = sql(
            "SELECT id, name, title, revision, access, p.deadline, e.deadline AS extension
             FROM problems p LEFT JOIN extensions e ON problem_id = id AND user_id = $1",
        );
        let mut all: Vec<Assignment> = statement.bind(user).all(&self.pool).await?;
        all.sort_by(|a, b| ::problems::natural_order(&a.name, &b.name));
        Ok(all)
    }

    pub(crate) async fn set_access(
        &self,
        problem: i64,
        access: Access,
        deadline: Option<Moment>,
    ) -> Result<()> {
        sql("UPDATE problems SET access = $2, deadline = $3 WHERE id = $1")
            .bind(problem)
            .bind(access.as_str())
            .bind(deadline)
            .run(&self.pool)
            .await?;
        Ok(())
    }

    /// Gives a student an extension, or removes it if `until` is `None`.
    pub(crate) async fn set_extension(
        &self,
        user: i64,
        problem: i64,
        until: Option<Moment>,
    ) -> Result<()> {
        let bound = |text| sql(text).bind(user).bind(problem);
        let statement = match until {
            Some(until) => bound(
                "INSERT INTO extensions (user_id, problem_id, deadline) VALUES ($1, $2, $3)
                 ON CONFLICT (user_id, problem_id) DO UPDATE SET deadline = $3",
            )
            .bind(until),
            None => bound("DELETE FROM extensions WHERE user_id = $1 AND problem_id = $2"),
        };
        statement.run(&self.pool).await?;
        Ok(())
    }
}
