//! `judge-server sign-in-link`.

use anyhow::{Context, Result};
use clap::Args;

use super::flags::CourseArgs;
use crate::output::print;
use crate::store::{CredentialKind, FIRST_INSTRUCTOR};

/// Print a new one-time sign-in link
#[derive(Args)]
pub(super) struct SignInLink {
    /// The user's ID in the roster, or their name if they have none
    #[arg(default_value = FIRST_INSTRUCTOR)]
    id: String,
    #[command(flatten)]
    course: CourseArgs,
}

impl SignInLink {
    pub(super) async fn execute(self) -> Result<()> {
        let store = self.course.open_existing().await?;
        let site = store.url().await?;
        let members = store.members().await?;
        let member = members.iter().find(|member| member.user.login == self.id);
        let member = member.with_context(|| format!("nobody has the ID `{}`", self.id))?;
        let link = store.issue(member.user.id, CredentialKind::Link).await?;
        store.close().await;
        print(link.sign_in_url(&site))
    }
}
