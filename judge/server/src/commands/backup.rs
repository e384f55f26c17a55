//! `judge-server backup`.

use std::path::{self, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;
use tempfile::NamedTempFile;

use super::flags::CourseArgs;

/// Copy an SQLite course into one file, even while it is being served
#[derive(Args)]
pub(super) struct Backup {
    /// The copy; it must not exist yet
    file: PathBuf,
    #[command(flatten)]
    course: CourseArgs,
}

impl Backup {
    pub(super) async fn execute(self) -> Result<()> {
        ensure!(
            self.course.database.is_none(),
            "back up PostgreSQL with pg_dump"
        );
        let store = self.course.open_existing().await?;
        let copy = async {
            let file = path::absolute(&self.file)?;
            ensure!(!file.exists(), "it exists already");
            let temporary = NamedTempFile::new_in(file.parent().unwrap_or(&file))?;
            store.back_up(temporary.path()).await?;
            temporary.as_file().sync_all()?;
            temporary.persist_noclobber(file)?;
            Ok(())
        };
        let outcome = copy.await;
        store.close().await;
        outcome.with_context(|| format!("cannot write {}", self.file.display()))
    }
}
