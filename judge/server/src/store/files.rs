//! Files stored by the hash of their content, so that workers on other machines can fetch them.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use blake3::Hash;
use tokio::task::spawn_blocking;

use super::database::Store;
use super::sql::{Statement, sql};

/// Files are split into parts of this size, because a test can be too large for one row.
pub(super) const PART_BYTES: usize = 1 << 20;
/// A transaction ends after this many bytes or rows, so that no submission waits long for it.
const BATCH_BYTES: usize = 4 << 20;
const BATCH_ROWS: usize = 200;

/// The next part of a file. Only the last is shorter than [`PART_BYTES`], and it may be empty.
pub(super) fn read_part(file: impl Read) -> io::Result<Vec<u8>> {
    let mut content = Vec::new();
    file.take(PART_BYTES as u64).read_to_end(&mut content)?;
    Ok(content)
}

/// The hash that a file is stored under.
pub(crate) fn hash_of(path: &Path) -> Result<String> {
    Ok(hashes(path)?.0.to_string())
}

/// The hash of a file, and that of each of its parts.
fn hashes(path: &Path) -> Result<(Hash, Vec<Hash>)> {
    let read = || {
        let (file, mut whole, mut parts) = (File::open(path)?, blake3::Hasher::new(), Vec::new());
        loop {
            let part = read_part(&file)?;
            whole.update(&part);
            parts.push(blake3::hash(&part));
            if part.len() < PART_BYTES {
                return io::Result::Ok((whole.finalize(), parts));
            }
        }
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

impl Store {
    /// Stores files, and returns their hashes. A file's part 0 is written last, and marks it as whole.
    pub(crate) async fn put_files(&self, paths: Vec<PathBuf>) -> Result<Vec<String>> {
        let hash_all = move || {
            let hashed = paths.into_iter().map(|path| Ok((hashes(&path)?, path)));
            hashed.collect::<Result<Vec<_>>>()
        };
        let files = spawn_blocking(hash_all).await??;
        let (mut batch, mut bytes) = (Vec::new(), 0);
        for ((hash, parts), path) in &files {
            let known = sql("SELECT part FROM files WHERE hash = $1 AND part = 0");
            let known: Option<(i64,)> = known.bind(hash.to_string()).first(&self.pool).await?;
            for (part, expected) in parts.iter().enumerate().rev().filter(|_| known.is_none()) {
                let mut file = File::open(path)?;
                io::Seek::seek(&mut file, io::SeekFrom::Start((part * PART_BYTES) as u64))?;
                let content = read_part(file)?;
                let is_same = blake3::hash(&content) == *expected;
                ensure!(is_same, "{} changed while it was read", path.display());
                bytes += content.len();
                let add = "INSERT INTO files (hash, part, content) VALUES ($1, $2, $3)
                           ON CONFLICT DO NOTHING";
                batch.push(
                    sql(add)
                        .bind(hash.to_string())
                        .bind(part as i64)
                        .bind(content),
                );
                if bytes >= BATCH_BYTES || batch.len() >= BATCH_ROWS {
                    self.commit_all(std::mem::take(&mut batch)).await?;
                    bytes = 0;
                }
            }
        }
        self.commit_all(batch).await?;
        Ok(files
            .iter()
            .map(|((hash, _), _)| hash.to_string())
            .collect())
    }

    /// Runs statements in one transaction.
    pub(super) async fn commit_all(&self, statements: Vec<Statement>) -> Result<()> {
        let mut tx = self.pool.begin().await?;
        for statement in statements {
            statement.run(&mut tx).await?;
        }
        Ok(tx.commit().await?)
    }

    /// Writes a stored file to `out`, and checks its hash.
    pub(crate) async fn get_file(&self, hash: &str, mut out: impl Write) -> Result<()> {
        let mut read = blake3::Hasher::new();
        for part in 0_i64.. {
            let next = sql("SELECT content FROM files WHERE hash = $1 AND part = $2");
            let next: Option<(Vec<u8>,)> = next.bind(hash).bind(part).first(&self.pool).await?;
            let Some((content,)) = next else { break };
            read.update(&content);
            out.write_all(&content)?;
            if content.len() < PART_BYTES {
                break;
            }
        }
        ensure!(
            read.finalize().to_string() == hash,
            "the file {hash} is missing from the database, or damaged"
        );
        Ok(())
    }
}
