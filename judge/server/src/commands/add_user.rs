//! `judge-server add-user`.

use anyhow::{Context, Error, Result};
use clap::Args;

use super::flags::CourseArgs;
use crate::output::print;
use crate::store::{CredentialKind, NewUser, Role};

/// Add a student, and print their API token
#[derive(Args)]
pub(super) struct AddUser {
    /// Their name, as pages and the gradebook show it
    name: String,
    /// Their ID in the roster [default: their name]
    #[arg(long)]
    id: Option<String>,
    /// Add an instructor
    #[arg(long)]
    instructor: bool,
    /// Add a teaching assistant
    #[arg(long, conflicts_with = "instructor")]
    assistant: bool,
    #[command(flatten)]
    course: CourseArgs,
}

impl AddUser {
    pub(super) async fn execute(self) -> Result<()> {
        let id = self.id.unwrap_or_default();
        let new_user = NewUser::new(&id, &self.name).map_err(Error::msg)?;
        let role = match (self.instructor, self.assistant) {
            (true, _) => Role::Instructor,
            (_, true) => Role::Assistant,
            _ => Role::Student,
        };
        let store = self.course.open().await?;
        let added = store
            .add_user(&new_user, role, CredentialKind::Token)
            .await?;
        store.close().await;
        let (_, token) = added.with_context(|| {
            let id = new_user.login();
            format!("`{id}` is in the course already; to add a namesake, give them an --id")
        })?;
        print(token.reveal())
    }
}
