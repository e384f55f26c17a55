//! Everything that a course stores, in SQLite or in PostgreSQL.

mod course;
mod credentials;
mod database;
mod files;
mod grading;
mod problems;
mod queue;
mod sql;
mod submissions;
#[cfg(test)]
mod tests;
mod users;

pub(crate) use self::credentials::CredentialKind;
pub(crate) use self::database::Store;
pub(crate) use self::grading::{Attempt, FinishedTest, Regrade};
pub(crate) use self::problems::{Access, Assignment, Origin};
pub(crate) use self::queue::Job;
pub(crate) use self::submissions::{
    IncomingSubmission, RecentActivity, Status, SubmissionDetails, SubmissionRow,
};
pub(crate) use self::users::{FIRST_INSTRUCTOR, Member, NewUser, Role, User};
