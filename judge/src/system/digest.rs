//! Hashes, which serve as cache keys and in lock files.

use std::hash::{Hash, Hasher};
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// A 128-bit hash of `value`, in hexadecimal.
///
/// It may differ between builds of the judge, so use it only for caches.
pub(crate) fn of(value: impl Hash) -> String {
    let mut hasher = Blake3(blake3::Hasher::new());
    value.hash(&mut hasher);
    short(hasher.0.finalize())
}

/// A 128-bit hash of `content` that is the same on every machine and in every release.
pub(crate) fn of_content(content: &[u8]) -> String {
    short(blake3::hash(content))
}

/// [`of_content`] for what is too large to hold in memory.
pub(crate) fn of_stream(content: impl Read) -> io::Result<String> {
    Ok(short(
        blake3::Hasher::new().update_reader(content)?.finalize(),
    ))
}

/// A UUID derived from `content`. It has version 8, which allows any method.
pub(crate) fn uuid(content: &[u8]) -> String {
    let hex = of_content(content);
    let parts = [
        &hex[..8],
        &hex[8..12],
        &hex[13..16],
        &hex[17..20],
        &hex[20..],
    ];
    format!(
        "{}-{}-8{}-a{}-{}",
        parts[0], parts[1], parts[2], parts[3], parts[4]
    )
}

/// A file's size and modification time. They show that it has changed without reading it.
pub(crate) type Stamp = (u64, i64, i64);

/// Returns `None` if there is no such file.
pub(crate) fn stamp(path: &Path) -> Option<Stamp> {
    let file = path.metadata().ok()?;
    Some((file.len(), file.mtime(), file.mtime_nsec()))
}

fn short(hash: blake3::Hash) -> String {
    hash.to_hex()[..32].to_owned()
}

struct Blake3(blake3::Hasher);

impl Hasher for Blake3 {
    fn write(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    fn finish(&self) -> u64 {
        self.0
            .finalize()
            .as_bytes()
            .first_chunk()
            .copied()
            .map_or(0, u64::from_le_bytes)
    }
}
