//! A stored submission as files on disk, as `judge grade` would find a student's work.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::problem_settings::join_inside;
use crate::store::Store;

/// Writes a submission's files into a new `folder`. Returns the path of its only file, or else that
/// of the folder.
pub(crate) async fn write(store: &Store, submission: i64, folder: &Path) -> Result<PathBuf> {
    let files = store.files_of(submission).await?;
    let mut whole = folder.to_owned();
    for file in &files {
        let path = match files.len() {
            1 => {
                whole = folder.join(lone_name(&file.name));
                whole.clone()
            }
            _ => join_inside(folder, file.name.as_ref()).context("a file's name is not valid")?,
        };
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        store
            .copy_file(submission, file, File::create(path)?)
            .await?;
    }
    Ok(whole)
}

/// A lone file may have any name, which only tells its language. It is graded even if it is hidden.
fn lone_name(name: &str) -> String {
    match name.rsplit(['/', '\\']).next().unwrap_or_default() {
        "" | "." | ".." => "source".to_owned(),
        last if problems::is_litter(last) => format!("_{last}"),
        last => last.to_owned(),
    }
}
