//! `judge-server worker`.

use anyhow::{Context, Result};
use clap::Args;

use super::flags::{CourseArgs, GradingArgs};
use crate::grader;
use crate::shutdown::stop_signal;

/// Grade a course's submissions, beside any number of other workers
#[derive(Args)]
pub(super) struct Worker {
    #[command(flatten)]
    course: CourseArgs,
    #[command(flatten)]
    grading: GradingArgs,
}

impl Worker {
    pub(super) async fn execute(self) -> Result<()> {
        let slots = self.grading.slots();
        let slots = slots.context("a worker needs --jobs of 1 or more")?;
        let store = self.course.open_existing().await?;
        let folder = self.course.folder()?;
        let judge = self.grading.judge(&folder)?;
        let outcome = grader::run(
            &store,
            &folder,
            judge,
            self.grading.nice,
            slots,
            stop_signal()?,
        )
        .await;
        store.close().await;
        outcome
    }
}
