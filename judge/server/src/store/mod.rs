//! Everything that a course stores, in SQLite or in PostgreSQL.

mod assignments;
mod course;
mod coursework;
mod credentials;
mod database;
mod files;
mod grading;
mod hardenings;
mod problems;
mod queue;
mod records;
mod reports;
mod slots;
mod sql;
mod standings;
mod submission_files;
mod submissions;
#[cfg(test)]
mod tests;
mod transfer;
mod users;

pub(crate) use self::assignments::{Assignment, Attempts};
pub(crate) use self::coursework::{Coursework, ProblemRow};
pub(crate) use self::credentials::CredentialKind;
pub(crate) use self::database::Store;
pub(crate) use self::files::hash_of;
pub(crate) use self::grading::{Attempt, FinishedTest, Regrade, Retry};
pub(crate) use self::hardenings::Change;
pub(crate) use self::problems::{Access, Edit, Origin, Presentation, Version};
pub(crate) use self::queue::{Job, Round, Trial};
pub(crate) use self::records::{Records, RecordsEdition, USERS_A_QUERY};
pub(crate) use self::reports::{Report, ReportKind};
pub(crate) use self::standings::ProblemCounts;
pub(crate) use self::submission_files::{Content, IncomingFile, StoredFile};
pub(crate) use self::submissions::{
    IncomingSubmission, Listing, RecentActivity, Status, SubmissionDetails, SubmissionRow,
};
pub(crate) use self::users::{FIRST_INSTRUCTOR, Member, NewUser, Role, User, checked_name};
