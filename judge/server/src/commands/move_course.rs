//! `judge-server move`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;

use super::flags::{CourseArgs, DATABASE_VARIABLE};
use crate::output::print;
use crate::store::Store;

/// Copy a whole course from SQLite into an empty PostgreSQL database
#[derive(Args)]
pub(super) struct MoveCourse {
    /// The data folder that holds the course. No server or worker may be using it
    #[arg(long, value_name = "DIR")]
    data: PathBuf,
    /// Where it goes, as postgres://USER@HOST/DATABASE
    #[arg(long, value_name = "URL", env = DATABASE_VARIABLE, hide_env_values = true)]
    database: String,
}

impl MoveCourse {
    pub(super) async fn execute(self) -> Result<()> {
        let course = CourseArgs::in_folder(self.data);
        let (source, target) = (
            course.open_existing().await?,
            Store::postgres(&self.database).await?,
        );
        let counts = source.copy_to(&target).await;
        source.close().await;
        target.close().await;
        for (table, rows) in counts.context("nothing was moved")? {
            print(format_args!("{rows:>9} {table}"))?;
        }
        print(
            "moved; from now on, give --database to every command. The SQLite file is left as a backup",
        )
    }
}
