//! Students and instructors.

use anyhow::Result;
use sqlx::FromRow;

use super::database::Store;
use super::sql::{sql, text_enum};
use crate::clock::Moment;

/// The ID of the instructor that the first start adds.
pub(crate) const FIRST_INSTRUCTOR: &str = "instructor";
const MAX_NAME_CHARS: usize = 200;

text_enum! {
    Role {
        Student = "student",
        Instructor = "instructor",
    }
}

#[derive(Clone, Debug, FromRow)]
pub(crate) struct User {
    pub(crate) id: i64,
    /// The ID that the roster gives them.
    pub(crate) login: String,
    pub(crate) name: String,
    pub(crate) role: Role,
}

impl User {
    pub(crate) fn is_instructor(&self) -> bool {
        self.role == Role::Instructor
    }
}

/// A user, and how many valid credentials of each kind they have.
#[derive(Debug, FromRow)]
pub(crate) struct Member {
    #[sqlx(flatten)]
    pub(crate) user: User,
    pub(crate) revoked_at: Option<Moment>,
    pub(crate) links: i64,
    pub(crate) sessions: i64,
    pub(crate) tokens: i64,
}

/// An ID and a name that have been validated.
#[derive(Debug)]
pub(crate) struct NewUser {
    pub(super) login: String,
    pub(super) name: String,
}

impl NewUser {
    /// If `login` is empty, the name serves as the ID.
    pub(crate) fn new(login: &str, name: &str) -> Result<Self, String> {
        // A spreadsheet's cell may hold line breaks and tabs.
        let name = &*Vec::from_iter(name.split_whitespace()).join(" ");
        let login = Some(login.trim()).filter(|login| !login.is_empty());
        let login = login.unwrap_or(name);
        if name.is_empty() {
            return Err("the name is empty".to_owned());
        }
        if login == FIRST_INSTRUCTOR {
            return Err(format!("the ID `{login}` is kept for the first instructor"));
        }
        for text in [name, login] {
            if text.chars().count() > MAX_NAME_CHARS {
                return Err(format!(
                    "a name or an ID has at most {MAX_NAME_CHARS} characters"
                ));
            }
            if text.contains(char::is_control) {
                return Err(format!("{text:?} has a control character in it"));
            }
        }
        Ok(Self {
            login: login.to_owned(),
            name: name.to_owned(),
        })
    }

    pub(crate) fn login(&self) -> &str {
        &self.login
    }
}

macro_rules! select_members {
    ($rest:literal) => {
        concat!(
            "SELECT u.id, login, name, role, revoked_at,
                    COUNT(CASE WHEN kind = 'link' THEN 1 END) AS links,
                    COUNT(CASE WHEN kind = 'session' THEN 1 END) AS sessions,
                    COUNT(CASE WHEN kind = 'token' THEN 1 END) AS tokens
             FROM users u LEFT JOIN credentials
               ON user_id = u.id AND (expires_at IS NULL OR expires_at > $1) ",
            $rest
        )
    };
}

impl Store {
    /// Adds as students those whose ID is new, and renames the rest. Returns how many were new.
    pub(crate) async fn enrol(&self, new_users: &[NewUser]) -> Result<usize> {
        let mut tx = self.pool.begin().await?;
        let mut added = 0;
        for NewUser { login, name } in new_users {
            let bound = |text| sql(text).bind(&**login).bind(&**name);
            let add = "INSERT INTO users (login, name, role) VALUES ($1, $2, 'student')
                       ON CONFLICT DO NOTHING";
            if bound(add).run(&mut tx).await? {
                added += 1;
            } else {
                let rename = "UPDATE users SET name = $2 WHERE login = $1";
                bound(rename).run(&mut tx).await?;
            }
        }
        tx.commit().await?;
        Ok(added)
    }

    pub(crate) async fn member(&self, id: i64) -> Result<Option<Member>> {
        let statement = sql(select_members!("WHERE u.id = $2 GROUP BY u.id")).bind(Moment::now());
        Ok(statement.bind(id).first(&self.pool).await?)
    }

    /// Everyone, by name.
    pub(crate) async fn members(&self) -> Result<Vec<Member>> {
        let statement = sql(select_members!("GROUP BY u.id")).bind(Moment::now());
        let mut members: Vec<Member> = statement.all(&self.pool).await?;
        // The two databases would sort differently.
        members.sort_by_cached_key(|Member { user, .. }| (user.name.to_lowercase(), user.id));
        Ok(members)
    }

    pub(crate) async fn students(&self) -> Result<Vec<User>> {
        let users = self.members().await?.into_iter().map(|member| member.user);
        Ok(users.filter(|user| !user.is_instructor()).collect())
    }
}
