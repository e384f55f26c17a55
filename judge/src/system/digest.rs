//! Names for cached things, made from all that they depend on.

use std::hash::{Hash, Hasher};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// 128 bits that stand for `value`, in hexadecimal.
///
/// They may differ between builds, so they suit caches and nothing that is kept.
pub(crate) fn of(value: impl Hash) -> String {
    let mut hasher = Blake3(blake3::Hasher::new());
    value.hash(&mut hasher);
    short(hasher.0.finalize())
}

/// 128 bits that stand for `content`, the same everywhere and for ever.
pub(crate) fn of_content(content: &[u8]) -> String {
    short(blake3::hash(content))
}

/// A UUID that stands for `content`: of version 8, which leaves the method to its maker.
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

/// A file's size and time of change, which tell that it has changed without reading it.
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
