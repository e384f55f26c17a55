//! The course's own settings: the seed of its tests, the URL of its site, and its provider.

use anyhow::{Context, Result};

use super::credentials::{self, CredentialKind};
use super::database::Store;
use super::sql::sql;
use super::users::{FIRST_INSTRUCTOR, Role};
use crate::provider::Provider;
use crate::secret::{self, Secret};

impl Store {
    /// Records where the site is served. The first start also picks the seed, adds an instructor,
    /// and returns that instructor's sign-in link.
    pub(crate) async fn record_start(&self, url: &str) -> Result<Option<Secret>> {
        let mut tx = self.pool.begin().await?;
        let is_first =
            sql("INSERT INTO course (id, seed, url) VALUES (1, $1, $2) ON CONFLICT DO NOTHING")
                .bind(secret::random_number()?.cast_signed())
                .bind(url)
                .run(&mut tx)
                .await?;
        let link = if is_first {
            let (id,): (i64,) = sql(
                "INSERT INTO users (login, name, role) VALUES ($1, 'Instructor', $2) RETURNING id",
            )
            .bind(FIRST_INSTRUCTOR)
            .bind(Role::Instructor.as_str())
            .one(&mut tx)
            .await?;
            Some(credentials::issue(&mut tx, id, CredentialKind::Link).await?)
        } else {
            sql("UPDATE course SET url = $1")
                .bind(url)
                .run(&mut tx)
                .await?;
            None
        };
        tx.commit().await?;
        Ok(link)
    }

    /// The master seed of the course's tests. Whoever knows it can generate them.
    pub(crate) async fn seed(&self) -> Result<u64> {
        let (seed,): (i64,) = sql("SELECT seed FROM course").one(&self.pool).await?;
        Ok(seed.cast_unsigned())
    }

    pub(crate) async fn provider(&self) -> Result<Option<Provider>> {
        let (json,): (Option<String>,) = sql("SELECT provider FROM course").one(&self.pool).await?;
        Ok(json.as_deref().map(serde_json::from_str).transpose()?)
    }

    pub(crate) async fn set_provider(&self, provider: Option<&Provider>) -> Result<()> {
        let json = provider.map(serde_json::to_string).transpose()?;
        let update = sql("UPDATE course SET provider = $1").bind(json.as_deref());
        update.run(&self.pool).await?;
        Ok(())
    }

    /// Where the site was last served.
    pub(crate) async fn url(&self) -> Result<String> {
        let found = sql("SELECT url FROM course").first(&self.pool).await?;
        let (url,) = found.context("this course has not been served yet; run `serve` first")?;
        Ok(url)
    }
}
