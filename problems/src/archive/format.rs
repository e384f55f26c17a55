//! Recognises archives by their first bytes and by their names.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// The endings of the archives that can be unpacked. The longest comes first.
const ENDINGS: [&str; 4] = [".tar.gz", ".tar", ".tgz", ".zip"];
const OTHER_ENDINGS: [&str; 20] = [
    ".7z", ".ace", ".alz", ".arj", ".bz2", ".cab", ".dmg", ".gz", ".iso", ".lz", ".lz4", ".lzh",
    ".lzma", ".rar", ".tbz", ".tbz2", ".txz", ".xz", ".zipx", ".zst",
];

/// A kind of archive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Zip,
    Tar,
    /// Presumably a compressed tar.
    Gzip,
    /// One that cannot be unpacked, by its usual ending.
    Other(&'static str),
}

impl Format {
    /// The format that a regular file's first bytes show, whatever the file is called.
    pub fn of(file: &Path) -> io::Result<Option<Self>> {
        const TAR_MARK_AT: usize = 257;
        let mut start = Vec::new();
        File::open(file)?.take(512).read_to_end(&mut start)?;
        let tar_mark = start.get(TAR_MARK_AT..).unwrap_or_default();
        Ok(Some(match &start[..] {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Zip,
            [0x1F, 0x8B, 8, ..] => Self::Gzip,
            _ if tar_mark.starts_with(b"ustar\0") || tar_mark.starts_with(b"ustar  \0") => {
                Self::Tar
            }
            [b'R', b'a', b'r', b'!', 0x1A, 7, ..] => Self::Other("rar"),
            [b'7', b'z', 0xBC, 0xAF, 0x27, 0x1C, ..] => Self::Other("7z"),
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Self::Other("xz"),
            [0x28, 0xB5, 0x2F, 0xFD, ..] => Self::Other("zst"),
            [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => Self::Other("bz2"),
            _ => return Ok(None),
        }))
    }
}

/// `hw` for `hw.zip` or `hw.tar.gz`. `None` if this is not the name of a zip or a tar.
pub fn stem(name: &str) -> Option<&str> {
    let lower = name.to_ascii_lowercase();
    let ending = ENDINGS.iter().find(|ending| lower.ends_with(*ending))?;
    Some(&name[..name.len() - ending.len()])
}

/// Whether this is the name of an archive, even of one that cannot be unpacked.
pub fn has_ending(name: &str) -> bool {
    let lower = name.to_ascii_lowercase();
    let mut endings = ENDINGS.iter().chain(&OTHER_ENDINGS);
    endings.any(|ending| lower.ends_with(ending))
}
