//! Sign-in links, sessions and tokens. Only their hashes are kept.

use std::time::Duration;

use anyhow::Result;

use super::database::Store;
use super::sql::{Statement, Transaction, sql, text_enum};
use super::users::{NewUser, Role, User};
use crate::clock::{DAY, Moment};
use crate::secret::Secret;

text_enum! {
    CredentialKind {
        /// A sign-in link, which is exchanged for one session.
        Link = "link",
        /// A browser's cookie.
        Session = "session",
        /// For the API.
        Token = "token",
    }
}

impl CredentialKind {
    pub(crate) fn lifetime(self) -> Option<Duration> {
        match self {
            Self::Link => Some(30 * DAY),
            Self::Session => Some(180 * DAY),
            Self::Token => None,
        }
    }

    pub(crate) fn days(self) -> u64 {
        self.lifetime().unwrap_or_default().as_secs() / DAY.as_secs()
    }
}

/// Makes a new secret. A link or token replaces the user's last one, while sessions accumulate.
pub(super) async fn issue(tx: &mut Transaction, user: i64, kind: CredentialKind) -> Result<Secret> {
    let (secret, now) = (Secret::random()?, Moment::now());
    sql("UPDATE users SET revoked_at = NULL WHERE id = $1")
        .bind(user)
        .run(&mut *tx)
        .await?;
    sql("DELETE FROM credentials
         WHERE user_id = $1 AND kind = $2 AND (kind <> 'session' OR expires_at <= $3)")
    .bind(user)
    .bind(kind.as_str())
    .bind(now)
    .run(&mut *tx)
    .await?;
    sql("INSERT INTO credentials (hash, kind, user_id, expires_at) VALUES ($1, $2, $3, $4)")
        .bind(secret.hash())
        .bind(kind.as_str())
        .bind(user)
        .bind(kind.lifetime().map(|lifetime| now + lifetime))
        .run(tx)
        .await?;
    Ok(secret)
}

/// Locks the user's row against a concurrent revocation. Returns `false` if they are revoked.
async fn lock_unless_revoked(tx: &mut Transaction, user: i64) -> Result<bool> {
    let lock = sql("UPDATE users SET revoked_at = NULL WHERE id = $1 AND revoked_at IS NULL");
    Ok(lock.bind(user).run(tx).await?)
}

fn delete(secret: &Secret) -> Statement {
    sql("DELETE FROM credentials WHERE hash = $1").bind(secret.hash())
}

impl Store {
    /// Adds a user together with a secret of theirs. `None` if the ID is taken.
    pub(crate) async fn add_user(
        &self,
        new_user: &NewUser,
        role: Role,
        kind: CredentialKind,
    ) -> Result<Option<(User, Secret)>> {
        let mut tx = self.pool.begin().await?;
        let added: Option<User> = sql("INSERT INTO users (login, name, role) VALUES ($1, $2, $3)
             ON CONFLICT DO NOTHING RETURNING id, login, name, role")
        .bind(&*new_user.login)
        .bind(&*new_user.name)
        .bind(role.as_str())
        .first(&mut tx)
        .await?;
        let Some(user) = added else { return Ok(None) };
        let secret = issue(&mut tx, user.id, kind).await?;
        tx.commit().await?;
        Ok(Some((user, secret)))
    }

    /// Makes a new secret for the user. If they were revoked, this restores their access.
    pub(crate) async fn issue(&self, user: i64, kind: CredentialKind) -> Result<Secret> {
        let mut tx = self.pool.begin().await?;
        let secret = issue(&mut tx, user, kind).await?;
        tx.commit().await?;
        Ok(secret)
    }

    /// Like `issue`, but returns `None` for a revoked user.
    pub(crate) async fn issue_unless_revoked(
        &self,
        user: i64,
        kind: CredentialKind,
    ) -> Result<Option<Secret>> {
        let mut tx = self.pool.begin().await?;
        if !lock_unless_revoked(&mut tx, user).await? {
            return Ok(None);
        }
        let secret = issue(&mut tx, user, kind).await?;
        tx.commit().await?;
        Ok(Some(secret))
    }

    /// Returns the owner of a secret of this kind, unless it is unknown or has expired, or they
    /// have been dropped.
    pub(crate) async fn authenticate(
        &self,
        secret: &Secret,
        kind: CredentialKind,
    ) -> Result<Option<User>> {
        let statement = sql(
            "SELECT id, login, name, role FROM credentials JOIN users ON id = user_id
             WHERE hash = $1 AND kind = $2 AND (expires_at IS NULL OR expires_at > $3)
               AND dropped_at IS NULL",
        );
        let statement = statement.bind(secret.hash()).bind(kind.as_str());
        Ok(statement.bind(Moment::now()).first(&self.pool).await?)
    }

    /// Exchanges a sign-in link for a session. The link stops working.
    pub(crate) async fn sign_in(&self, link: &Secret) -> Result<Option<Secret>> {
        let Some(user) = self.authenticate(link, CredentialKind::Link).await? else {
            return Ok(None);
        };
        let mut tx = self.pool.begin().await?;
        if !lock_unless_revoked(&mut tx, user.id).await? || !delete(link).run(&mut tx).await? {
            return Ok(None);
        }
        let session = issue(&mut tx, user.id, CredentialKind::Session).await?;
        tx.commit().await?;
        Ok(Some(session))
    }

    pub(crate) async fn sign_out(&self, session: &Secret) -> Result<()> {
        delete(session).run(&self.pool).await?;
        Ok(())
    }

    /// Ends a user's link, token and sessions. Their submissions stay.
    pub(crate) async fn revoke(&self, user: i64) -> Result<()> {
        let mut tx = self.pool.begin().await?;
        sql("UPDATE users SET revoked_at = $2 WHERE id = $1")
            .bind(user)
            .bind(Moment::now())
            .run(&mut tx)
            .await?;
        let delete = sql("DELETE FROM credentials WHERE user_id = $1").bind(user);
        delete.run(&mut tx).await?;
        Ok(tx.commit().await?)
    }
}
