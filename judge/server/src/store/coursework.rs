//! The course's problems and assignments, as one user meets them.

use std::sync::Arc;

use anyhow::Result;
use sqlx::FromRow;

use super::assignments::Assignment;
use super::database::Store;
use super::problems::{Access, Version};
use super::sql::sql;
use super::users::User;
use crate::clock::Moment;

/// A problem together with one user's extension.
#[derive(Clone, Debug, Default, FromRow)]
pub(crate) struct ProblemRow {
    pub(crate) id: i64,
    pub(crate) title: String,
    #[sqlx(flatten)]
    pub(crate) version: Version,
    /// The revision before any hardening.
    pub(crate) base_revision: String,
    pub(crate) edition: i64,
    pub(crate) removed_at: Option<Moment>,
    /// These three apply only while it is in no assignment.
    pub(crate) access: Access,
    pub(crate) deadline: Option<Moment>,
    pub(crate) extension: Option<Moment>,
    pub(crate) assignment_id: Option<i64>,
    /// What it is worth in its assignment.
    pub(crate) points: Option<f64>,
    #[sqlx(skip)]
    pub(crate) assignment: Option<Arc<Assignment>>,
}

pub(crate) struct Coursework {
    /// By name.
    pub(crate) problems: Vec<ProblemRow>,
    pub(crate) removed: Vec<ProblemRow>,
    /// By due date.
    pub(crate) assignments: Vec<Arc<Assignment>>,
}

impl ProblemRow {
    pub(crate) fn name(&self) -> &str {
        &self.version.name
    }

    pub(crate) fn is_hidden(&self) -> bool {
        let is_hidden = |assignment: &Arc<Assignment>| !assignment.has_opened(Moment::now());
        (self.assignment.as_ref()).map_or(self.access == Access::Hidden, is_hidden)
    }
}

impl Coursework {
    pub(crate) fn problems_of(&self, assignment: &Assignment) -> Vec<&ProblemRow> {
        let is_in_it = |problem: &&ProblemRow| problem.assignment_id == Some(assignment.id);
        self.problems.iter().filter(is_in_it).collect()
    }

    /// The problems that are in no assignment.
    pub(crate) fn other_problems(&self) -> impl Iterator<Item = &ProblemRow> {
        self.problems.iter().filter(|it| it.assignment.is_none())
    }

    pub(crate) fn opened_assignments(&self) -> Vec<&Assignment> {
        let all = self.assignments.iter().map(Arc::as_ref);
        all.filter(|it| it.has_opened(Moment::now())).collect()
    }
}

impl Store {
    /// What a user can see.
    pub(crate) async fn coursework_for(&self, user: &User) -> Result<Coursework> {
        let mut all = self.coursework(user.id).await?;
        if !user.is_staff() {
            all.problems.retain(|problem| !problem.is_hidden());
            all.assignments.retain(|it| it.has_opened(Moment::now()));
            all.removed.clear();
        }
        Ok(all)
    }

    /// Everything, with this user's extensions.
    pub(crate) async fn coursework(&self, user: i64) -> Result<Coursework> {
        let statement = sql(
            "SELECT id, name, COALESCE(own_title, title) AS title, revision, settings, base_revision,
                    edition, removed_at, access, p.deadline, e.deadline AS extension,
                    assignment_id, points
             FROM problems p LEFT JOIN extensions e ON problem_id = id AND user_id = $1",
        );
        let mut problems: Vec<ProblemRow> = statement.bind(user).all(&self.pool).await?;
        problems.sort_by(|a, b| ::problems::natural_order(a.name(), b.name()));
        let mut assignments = Vec::new();
        if problems.iter().any(|it| it.assignment_id.is_some()) {
            assignments.extend(self.assignments(user).await?.into_iter().map(Arc::new));
        }
        // One may have been added between the two queries.
        assignments.retain(|one| problems.iter().any(|it| it.assignment_id == Some(one.id)));
        for problem in &mut problems {
            let own = assignments
                .iter()
                .find(|it| Some(it.id) == problem.assignment_id);
            problem.assignment = own.cloned();
        }
        let (removed, problems) = problems.into_iter().partition(|it| it.removed_at.is_some());
        Ok(Coursework {
            problems,
            removed,
            assignments,
        })
    }
}
