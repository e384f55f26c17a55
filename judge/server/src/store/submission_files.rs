//! The files that a submission consists of.

use std::fs::File;
use std::io::{Read, Write};
use std::path::PathBuf;

use anyhow::Result;
use sqlx::FromRow;

use super::database::Store;
use super::files::{PART_BYTES, read_part};
use super::sql::{Transaction, sql};

/// A file that has not been stored yet.
#[derive(Clone)]
pub(crate) struct IncomingFile {
    pub(crate) name: String,
    pub(crate) content: Content,
}

#[derive(Clone)]
pub(crate) enum Content {
    Text(Vec<u8>),
    /// An upload on disk, and its size.
    Upload(PathBuf, u64),
}

#[derive(FromRow)]
pub(crate) struct StoredFile {
    /// The first is 0.
    pub(crate) number: i64,
    pub(crate) name: String,
    pub(crate) bytes: i64,
}

impl IncomingFile {
    pub(crate) fn bytes(&self) -> u64 {
        match &self.content {
            Content::Text(text) => text.len() as u64,
            Content::Upload(_, bytes) => *bytes,
        }
    }

    pub(crate) fn open(&self) -> Result<Box<dyn Read + Send + '_>> {
        Ok(match &self.content {
            Content::Text(text) => Box::new(&text[..]),
            Content::Upload(path, _) => Box::new(File::open(path)?),
        })
    }

    pub(crate) fn read(&self) -> Result<Vec<u8>> {
        let mut content = Vec::new();
        self.open()?.read_to_end(&mut content)?;
        Ok(content)
    }
}

pub(super) async fn add(
    tx: &mut Transaction,
    submission: i64,
    files: &[IncomingFile],
) -> Result<()> {
    for (number, file) in (0_i64..).zip(files) {
        let mut reader = file.open()?;
        for part in 0_i64.. {
            let content = read_part(&mut reader)?;
            let is_last = content.len() < PART_BYTES;
            sql(
                "INSERT INTO submission_files (submission_id, number, part, name, content)
                 VALUES ($1, $2, $3, $4, $5)",
            )
            .bind(submission)
            .bind(number)
            .bind(part)
            .bind(&*file.name)
            .bind(content)
            .run(&mut *tx)
            .await?;
            if is_last {
                break;
            }
        }
    }
    Ok(())
}

impl Store {
    pub(crate) async fn files_of(&self, submission: i64) -> Result<Vec<StoredFile>> {
        let statement = sql(
            "SELECT number, name, CAST(SUM(LENGTH(content)) AS BIGINT) AS bytes FROM submission_files
             WHERE submission_id = $1 GROUP BY number, name ORDER BY number",
        );
        Ok(statement.bind(submission).all(&self.pool).await?)
    }

    pub(crate) async fn copy_file(
        &self,
        submission: i64,
        file: &StoredFile,
        mut out: impl Write,
    ) -> Result<()> {
        for part in 0..=file.bytes / PART_BYTES as i64 {
            let statement = sql("SELECT content FROM submission_files
                                 WHERE submission_id = $1 AND number = $2 AND part = $3");
            let statement = statement.bind(submission).bind(file.number).bind(part);
            let (content,): (Vec<u8>,) = statement.one(&self.pool).await?;
            out.write_all(&content)?;
        }
        Ok(())
    }
}
