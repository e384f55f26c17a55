//! Adding, changing and removing problems.

use std::time::Duration;

use anyhow::Result;
use sqlx::FromRow;

use super::database::Store;
use super::sql::{Statement, sql, text_enum};
use crate::clock::Moment;

text_enum! {
    #[derive(Default)]
    Access {
        /// Takes submissions until its deadline.
        Open = "open",
        /// Can be read, and takes submissions only from those with an extension.
        Closed = "closed",
        /// Students cannot see it.
        #[default]
        Hidden = "hidden",
    }
}

/// Where a problem's files come from.
#[derive(Clone, Copy)]
pub(crate) enum Origin {
    Challenge,
    /// `--problem`.
    Flag,
    Upload,
}

/// All that decides how a submission to a problem is graded.
#[derive(Clone, Debug, Default, Eq, FromRow, Hash, PartialEq)]
pub(crate) struct Version {
    pub(crate) name: String,
    pub(crate) revision: String,
    /// A JSON object.
    pub(crate) settings: String,
}

/// What an instructor has added to a problem's page.
pub(crate) struct Presentation {
    pub(crate) statement: Option<String>,
    /// The hashes of the inputs of the tests that are marked as samples.
    pub(crate) samples: Vec<String>,
    /// The name and the hash of each picture.
    pub(crate) attachments: Vec<(String, String)>,
    /// Whether its files came from `--problem`.
    pub(crate) is_given: bool,
}

/// One change to a problem.
pub(crate) enum Edit {
    Access(Access, Option<Moment>),
    Settings(String),
    Samples(Vec<String>),
    /// For these two, `None` brings back the problem's own.
    Title(Option<String>),
    Statement(Option<String>),
    Attachment {
        name: String,
        hash: String,
    },
    Remove,
    Restore,
}

impl Version {
    /// What a result records of it.
    pub(crate) fn fingerprint(&self) -> String {
        match &*self.settings {
            "{}" => self.revision.clone(),
            settings => blake3::hash([&self.revision, settings].concat().as_bytes()).to_string(),
        }
    }
}

/// Adds a problem or gives it new files.
///
/// A challenge never takes the place of an instructor's own or hardened problem. A folder from
/// `--problem` that has not changed does not undo what has been uploaded or adopted since.
pub(super) fn publication(name: &str, title: &str, origin: Origin, revision: &str) -> Statement {
    let text = match origin {
        Origin::Challenge => {
            "INSERT INTO problems (name, title, origin, revision, base_revision)
             VALUES ($1, $2, 'challenge', $3, $3)
             ON CONFLICT (name) DO UPDATE SET title = $2, revision = $3, base_revision = $3
             WHERE problems.origin = 'challenge' AND problems.revision = problems.base_revision"
        }
        Origin::Flag => {
            "INSERT INTO problems (name, title, origin, revision, base_revision, given_revision)
             VALUES ($1, $2, 'folder', $3, $3, $3)
             ON CONFLICT (name) DO UPDATE
             SET title = $2, origin = 'folder', revision = $3, base_revision = $3,
                 given_revision = $3, removed_at = NULL
             WHERE COALESCE(problems.given_revision, '') <> $3"
        }
        Origin::Upload => {
            "INSERT INTO problems (name, title, origin, revision, base_revision, access)
             VALUES ($1, $2, 'folder', $3, $3, 'hidden')
             ON CONFLICT (name) DO UPDATE
             SET title = $2, origin = 'folder', revision = $3, base_revision = $3, removed_at = NULL"
        }
    };
    sql(text).bind(name).bind(title).bind(revision)
}

impl Store {
    pub(crate) async fn publish(
        &self,
        name: &str,
        title: &str,
        origin: Origin,
        revision: &str,
    ) -> Result<()> {
        let mut statements = Vec::new();
        if matches!(origin, Origin::Upload) {
            // An earlier upload that is still being built must not come after this one.
            let cancel = "DELETE FROM reports WHERE kind = 'replace'
                          AND problem_id IN (SELECT id FROM problems WHERE name = $1)";
            statements.push(sql(cancel).bind(name));
        }
        statements.push(publication(name, title, origin, revision));
        self.commit_all(statements).await
    }

    /// Makes all of these changes, or none.
    pub(crate) async fn edit(&self, problem: i64, edits: Vec<Edit>) -> Result<()> {
        let bound = |text| sql(text).bind(problem);
        let mut statements = vec![bound(
            "UPDATE problems SET edition = edition + 1 WHERE id = $1",
        )];
        for edit in edits {
            statements.push(match edit {
                Edit::Access(access, deadline) => {
                    bound("UPDATE problems SET access = $2, deadline = $3 WHERE id = $1")
                        .bind(access.as_str())
                        .bind(deadline)
                }
                Edit::Settings(json) => {
                    bound("UPDATE problems SET settings = $2 WHERE id = $1").bind(json)
                }
                Edit::Samples(hashes) => bound("UPDATE problems SET samples = $2 WHERE id = $1")
                    .bind(serde_json::to_string(&hashes)?),
                Edit::Title(text) => {
                    bound("UPDATE problems SET own_title = $2 WHERE id = $1").bind(text.as_deref())
                }
                Edit::Statement(text) => {
                    bound("UPDATE problems SET statement = $2 WHERE id = $1").bind(text.as_deref())
                }
                Edit::Attachment { name, hash } => bound(
                    "INSERT INTO attachments (problem_id, name, hash) VALUES ($1, $2, $3)
                     ON CONFLICT (problem_id, name) DO UPDATE SET hash = $3",
                )
                .bind(name)
                .bind(hash),
                Edit::Remove => bound(
                    "UPDATE problems SET removed_at = $2, access = 'hidden'
                     WHERE id = $1 AND assignment_id IS NULL",
                )
                .bind(Moment::now()),
                Edit::Restore => bound("UPDATE problems SET removed_at = NULL WHERE id = $1"),
            });
        }
        self.commit_all(statements).await
    }

    pub(crate) async fn presentation(&self, problem: i64) -> Result<Presentation> {
        let own = sql(
            "SELECT statement, samples, base_revision, given_revision FROM problems WHERE id = $1",
        );
        let (statement, samples, base, given): (_, String, String, Option<String>) =
            own.bind(problem).one(&self.pool).await?;
        let attachments = sql("SELECT name, hash FROM attachments WHERE problem_id = $1");
        Ok(Presentation {
            statement,
            samples: serde_json::from_str(&samples)?,
            attachments: attachments.bind(problem).all(&self.pool).await?,
            is_given: given == Some(base),
        })
    }

    pub(crate) async fn inferred_time_limit(&self, version: &Version) -> Result<Option<Duration>> {
        let kept = sql("SELECT milliseconds FROM time_limits WHERE version = $1")
            .bind(version.fingerprint());
        let kept: Option<(i64,)> = kept.first(&self.pool).await?;
        Ok(kept.map(|(milliseconds,)| Duration::from_millis(milliseconds.unsigned_abs())))
    }

    /// The first limit that is given for a version is kept.
    pub(crate) async fn keep_time_limit(&self, version: &Version, limit: Duration) -> Result<()> {
        let add = sql("INSERT INTO time_limits VALUES ($1, $2) ON CONFLICT DO NOTHING");
        let show = sql("UPDATE problems SET edition = edition + 1 WHERE revision = $1");
        self.commit_all(vec![
            add.bind(version.fingerprint())
                .bind(limit.as_millis() as i64),
            show.bind(&*version.revision),
        ])
        .await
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
