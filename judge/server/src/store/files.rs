//! Files stored by the hash of their content, so that workers on other machines can fetch them.

use std::io::{Read, Seek, Write};

use anyhow::{Result, ensure};

use super::database::Store;
use super::sql::sql;

/// Files are split into parts of this size, because a test can be too large for one row.
const PART_BYTES: u64 = 1 << 20;

impl Store {
    /// Stores a file in one transaction, and returns its hash.
    pub(crate) async fn put_file(&self, mut file: impl Read + Seek) -> Result<String> {
        let hash = blake3::Hasher::new().update_reader(&mut file)?.finalize();
        let known = sql("SELECT part FROM files WHERE hash = $1 AND part = 0");
        let known: Option<(i64,)> = known.bind(hash.to_string()).first(&self.pool).await?;
        if known.is_some() {
            return Ok(hash.to_string());
        }

        file.rewind()?;
        let mut tx = self.pool.begin().await?;
        let mut written = blake3::Hasher::new();
        for part in 0_i64.. {
            let mut content = Vec::new();
            let size = (&mut file).take(PART_BYTES).read_to_end(&mut content)?;
            written.update(&content);
            sql("INSERT INTO files (hash, part, content) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING")
                .bind(hash.to_string())
                .bind(part)
                .bind(&content[..])
                .run(&mut tx)
                .await?;
            if (size as u64) < PART_BYTES {
                break;
            }
        }
        ensure!(written.finalize() == hash, "it changed while it was read");
        tx.commit().await?;
        Ok(hash.to_string())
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
        }
        ensure!(
            read.finalize().to_string() == hash,
            "the file {hash} is missing from the database, or damaged"
        );
        Ok(())
    }
}
