//! Students, teaching assistants and instructors.

use anyhow::Result;
use judge::gradebook::Student;
use sqlx::FromRow;

use super::database::Store;
use super::sql::{Transaction, sql, text_enum};
use crate::clock::Moment;

/// The ID of the instructor that the first start adds.
pub(crate) const FIRST_INSTRUCTOR: &str = "instructor";
const MAX_NAME_CHARS: usize = 200;

text_enum! {
    Role {
        Student = "student",
        Assistant = "assistant",
        Instructor = "instructor",
    }
}

#[derive(Clone, Debug, FromRow, PartialEq)]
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

    /// Whether they may see every student's work.
    pub(crate) fn is_staff(&self) -> bool {
        self.role != Role::Student
    }

    pub(crate) fn for_gradebook(&self) -> Student {
        let id = Some(self.login.clone()).filter(|login| *login != self.name);
        Student::new(&*self.name, id)
    }
}

/// A user, and how many valid credentials of each kind they have.
#[derive(Debug, FromRow)]
pub(crate) struct Member {
    #[sqlx(flatten)]
    pub(crate) user: User,
    pub(crate) revoked_at: Option<Moment>,
    pub(crate) dropped_at: Option<Moment>,
    pub(crate) sign_in_name: Option<String>,
    pub(crate) links: i64,
    pub(crate) sessions: i64,
    pub(crate) tokens: i64,
}

/// An ID and a name that have been validated.
#[derive(Debug)]
pub(crate) struct NewUser {
    pub(super) login: String,
    pub(super) name: String,
    sign_in_name: Option<String>,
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
        Ok(Self {
            login: checked_name(login)?,
            name: checked_name(name)?,
            sign_in_name: None,
        })
    }

    pub(crate) fn with_sign_in_name(self, name: &str) -> Result<Self, String> {
        let sign_in_name = Some(checked_name(name.trim())?).filter(|name| !name.is_empty());
        Ok(Self {
            sign_in_name,
            ..self
        })
    }

    pub(crate) fn login(&self) -> &str {
        &self.login
    }
}

/// Fails unless the text is fit to be the name of somebody or something.
pub(crate) fn checked_name(text: &str) -> Result<String, String> {
    if text.chars().count() > MAX_NAME_CHARS {
        Err(format!(
            "a name or an ID has at most {MAX_NAME_CHARS} characters"
        ))
    } else if text.contains(char::is_control) {
        Err(format!("{text:?} has a control character in it"))
    } else {
        Ok(text.to_owned())
    }
}

/// Locks a user's row. Whatever changes their submissions takes this lock first.
pub(super) async fn lock(tx: &mut Transaction, user: i64) -> Result<()> {
    let lock = sql("UPDATE users SET name = name WHERE id = $1").bind(user);
    lock.run(tx).await?;
    Ok(())
}

/// The two databases would sort differently.
fn sort_key(user: &User) -> (String, i64) {
    (user.name.to_lowercase(), user.id)
}

macro_rules! select_members {
    ($rest:literal) => {
        concat!(
            "SELECT u.id, login, name, role, revoked_at, dropped_at, sign_in_name,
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
        for user in new_users {
            let bound = |text| {
                let statement = sql(text).bind(&*user.login).bind(&*user.name);
                statement.bind(user.sign_in_name.as_deref())
            };
            let add = "INSERT INTO users (login, name, sign_in_name, role)
                       VALUES ($1, $2, $3, 'student') ON CONFLICT DO NOTHING";
            if bound(add).run(&mut tx).await? {
                added += 1;
            } else {
                let rename = "UPDATE users SET name = $2, sign_in_name = COALESCE($3, sign_in_name)
                              WHERE login = $1";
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
        members.sort_by_cached_key(|member| sort_key(&member.user));
        Ok(members)
    }

    /// The students who have not been dropped, by name.
    pub(crate) async fn students(&self) -> Result<Vec<User>> {
        let statement = sql(
            "SELECT id, login, name, role FROM users WHERE role = 'student' AND dropped_at IS NULL",
        );
        let mut students: Vec<User> = statement.all(&self.pool).await?;
        students.sort_by_cached_key(sort_key);
        Ok(students)
    }

    pub(crate) async fn set_role(&self, user: i64, role: Role, sign_in_name: &str) -> Result<()> {
        sql("UPDATE users SET role = $2, sign_in_name = $3 WHERE id = $1")
            .bind(user)
            .bind(role.as_str())
            .bind(Some(sign_in_name).filter(|name| !name.is_empty()))
            .run(&self.pool)
            .await?;
        Ok(())
    }

    /// A dropped user has no access and is in no gradebook. Nothing of theirs is deleted.
    pub(crate) async fn set_dropped(&self, user: i64, is_dropped: bool) -> Result<()> {
        let update = sql("UPDATE users SET dropped_at = $2 WHERE id = $1").bind(user);
        update
            .bind(is_dropped.then(Moment::now))
            .run(&self.pool)
            .await?;
        Ok(())
    }
}
