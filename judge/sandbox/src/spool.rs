//! Anonymous files for a run's input and output.

use std::fs::{File, Permissions};
use std::io::{self, Read, Seek};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::PermissionsExt;

/// Inputs up to this size stay in memory; larger ones go to disk.
const INPUT_IN_MEMORY: u64 = 64 << 20;
/// An output stays in memory if its limit is at most this. Few outputs come near their limit.
const OUTPUT_IN_MEMORY: u64 = 256 << 20;

/// A file with no name, for one run's input or output.
///
/// A program that was given the test file itself could learn its path, or reopen it for writing.
/// Unlike a pipe, a file needs no thread to feed or drain it, and supports `seek` and `mmap`.
#[derive(Debug)]
pub struct Spool(File);

impl Spool {
    /// A copy of `content`, which is about `size` bytes long.
    pub fn input(mut content: impl Read, size: u64) -> io::Result<Self> {
        let file = anonymous_file(size <= INPUT_IN_MEMORY)?;
        let buffer = usize::try_from(size)
            .unwrap_or(usize::MAX)
            .clamp(1 << 13, 1 << 18);
        let mut writer = io::BufWriter::with_capacity(buffer, file);
        io::copy(&mut content, &mut writer)?;
        let mut file = writer.into_inner()?;
        file.rewind()?;
        seal(&file);
        Ok(Self(file))
    }

    /// An empty file for up to about `limit` bytes.
    pub fn output(limit: u64) -> io::Result<Self> {
        anonymous_file(limit <= OUTPUT_IN_MEMORY).map(Self)
    }

    /// The file, positioned at its start.
    pub fn rewound(&self) -> io::Result<&File> {
        let mut file = &self.0;
        file.rewind()?;
        Ok(file)
    }
}

impl AsFd for Spool {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
fn anonymous_file(in_memory: bool) -> io::Result<File> {
    #[cfg(target_os = "linux")]
    if in_memory {
        use rustix::fs::{MemfdFlags, memfd_create};
        if let Ok(file) = memfd_create("spool", MemfdFlags::CLOEXEC | MemfdFlags::ALLOW_SEALING) {
            return Ok(file.into());
        }
    }
    let file = tempfile::tempfile()?;
    // The sandbox's user may open it again as /dev/stdin or /dev/stdout.
    file.set_permissions(Permissions::from_mode(0o666))?;
    Ok(file)
}

/// Makes an input immutable, so it cannot serve as uncounted memory. This has no effect on disk.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
fn seal(file: &File) {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{SealFlags, fcntl_add_seals};
        let _ = fcntl_add_seals(file, SealFlags::WRITE | SealFlags::GROW | SealFlags::SHRINK);
    }
}
