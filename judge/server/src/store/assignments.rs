//! Assignments, and what is decided for single students on them.

use anyhow::Result;
use judge::site::{LateRules, Override};
use sqlx::FromRow;

use super::database::Store;
use super::sql::{sql, text_enum};
use crate::clock::Moment;

text_enum! {
    /// Which of a student's submissions to a problem counts.
    #[derive(Default)]
    Attempts {
        #[default]
        Best = "best",
        Latest = "latest",
    }
}

/// An assignment together with one user's extension.
#[derive(Clone, Debug, Default, FromRow, PartialEq)]
pub(crate) struct Assignment {
    /// 0 for one that has not been stored yet.
    pub(crate) id: i64,
    pub(crate) name: String,
    /// Students see nothing of it before this, or if there is none.
    pub(crate) opens_at: Option<Moment>,
    pub(crate) due_at: Option<Moment>,
    /// When late work stops being taken.
    pub(crate) closes_at: Option<Moment>,
    pub(crate) grace: String,
    pub(crate) percent: f64,
    pub(crate) percent_a_day: f64,
    pub(crate) attempts: Attempts,
    /// A date or a period, or empty.
    pub(crate) extension: String,
}

impl Assignment {
    pub(crate) fn has_opened(&self, now: Moment) -> bool {
        self.opens_at.is_some_and(|opens_at| opens_at <= now)
    }

    /// Fails if the grace period cannot be read.
    pub(crate) fn checked_late_rules(&self) -> Result<LateRules, String> {
        let due = self.due_at.map(Moment::timestamp);
        LateRules::new(due, &self.grace, self.percent, self.percent_a_day)
    }

    /// Those of a stored assignment, which have been checked.
    pub(crate) fn late_rules(&self) -> LateRules {
        self.checked_late_rules().unwrap_or_default()
    }
}

impl Store {
    pub(super) async fn assignments(&self, user: i64) -> Result<Vec<Assignment>> {
        let statement = sql(
            "SELECT id, name, opens_at, due_at, closes_at, grace, percent, percent_a_day, attempts,
                    COALESCE(extension, '') AS extension
             FROM assignments LEFT JOIN assignment_extensions ON assignment_id = id AND user_id = $1",
        );
        let mut all: Vec<Assignment> = statement.bind(user).all(&self.pool).await?;
        all.sort_by_key(|it| (it.due_at.is_none(), it.due_at, it.id));
        Ok(all)
    }

    /// Adds or changes an assignment, and returns its id. `problems` are their ids and points.
    ///
    /// A problem becomes hidden as it joins, so it stays so if it leaves. `None`, and no change, if
    /// the name is taken or a problem is in another assignment.
    pub(crate) async fn save_assignment(
        &self,
        assignment: &Assignment,
        problems: &[(i64, f64)],
    ) -> Result<Option<i64>> {
        let mut tx = self.pool.begin().await?;
        let statement = sql(match assignment.id {
            0 => {
                "INSERT INTO assignments
                   (name, opens_at, due_at, closes_at, grace, percent, percent_a_day, attempts)
                 SELECT $2, $3, $4, $5, $6, $7, $8, $9
                 WHERE NOT EXISTS (SELECT 1 FROM assignments WHERE name = $2 AND id <> $1)
                 RETURNING id"
            }
            _ => {
                "UPDATE assignments
                 SET name = $2, opens_at = $3, due_at = $4, closes_at = $5, grace = $6,
                     percent = $7, percent_a_day = $8, attempts = $9
                 WHERE id = $1
                   AND NOT EXISTS (SELECT 1 FROM assignments WHERE name = $2 AND id <> $1)
                 RETURNING id"
            }
        });
        let saved: Option<(i64,)> = (statement.bind(assignment.id).bind(&*assignment.name))
            .bind(assignment.opens_at)
            .bind(assignment.due_at)
            .bind(assignment.closes_at)
            .bind(&*assignment.grace)
            .bind(assignment.percent)
            .bind(assignment.percent_a_day)
            .bind(assignment.attempts.as_str())
            .first(&mut tx)
            .await?;
        let Some((id,)) = saved else { return Ok(None) };
        sql(RELEASE_PROBLEMS).bind(id).run(&mut tx).await?;
        for &(problem, points) in problems {
            let join = sql(
                "UPDATE problems SET assignment_id = $1, points = $3, access = 'hidden'
                            WHERE id = $2 AND assignment_id IS NULL AND removed_at IS NULL",
            );
            if !join
                .bind(id)
                .bind(problem)
                .bind(points)
                .run(&mut tx)
                .await?
            {
                return Ok(None);
            }
        }
        tx.commit().await?;
        Ok(Some(id))
    }

    pub(crate) async fn open_assignment(&self, id: i64) -> Result<()> {
        let update = sql("UPDATE assignments SET opens_at = $2 WHERE id = $1").bind(id);
        update
            .bind(Moment::now().start_of_minute())
            .run(&self.pool)
            .await?;
        Ok(())
    }

    /// Its problems and their submissions stay.
    pub(crate) async fn delete_assignment(&self, id: i64) -> Result<()> {
        let steps = [
            RELEASE_PROBLEMS,
            "DELETE FROM assignment_extensions WHERE assignment_id = $1",
            "DELETE FROM overrides WHERE assignment_id = $1",
            "DELETE FROM assignments WHERE id = $1",
        ];
        self.commit_all(steps.map(|text| sql(text).bind(id)).into())
            .await
    }

    /// Sets a student's extension, and these overrides. Each is for a problem, or else for the total.
    pub(crate) async fn set_exceptions(
        &self,
        user: i64,
        assignment: i64,
        extension: &str,
        overrides: &[(Option<i64>, Option<Override>)],
    ) -> Result<()> {
        let bound = |text| sql(text).bind(user).bind(assignment);
        let mut steps = vec![bound(
            "DELETE FROM assignment_extensions WHERE user_id = $1 AND assignment_id = $2",
        )];
        if !extension.is_empty() {
            steps.push(
                bound("INSERT INTO assignment_extensions VALUES ($1, $2, $3)").bind(extension),
            );
        }
        for (problem, change) in overrides {
            let bound = |text| bound(text).bind(problem.unwrap_or(0));
            steps.push(bound(
                "DELETE FROM overrides WHERE user_id = $1 AND assignment_id = $2 AND problem_id = $3",
            ));
            steps.extend(change.as_ref().map(|change| {
                let add = bound("INSERT INTO overrides VALUES ($1, $2, $3, $4, $5, $6)");
                add.bind(change.grade)
                    .bind(change.add)
                    .bind(change.comment.as_deref())
            }));
        }
        self.commit_all(steps).await
    }
}

const RELEASE_PROBLEMS: &str =
    "UPDATE problems SET assignment_id = NULL, points = NULL WHERE assignment_id = $1";
