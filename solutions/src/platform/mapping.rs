//! Maps standard input into memory, since copying a large input takes longer than searching it.

use std::fs::File;
use std::io::{self, Seek, SeekFrom};
use std::os::fd::{AsFd, AsRawFd};
use std::{ptr, slice};

/// Smaller files are as quick to copy. This also excludes `/proc`, whose files report false sizes.
const SMALLEST: usize = 1 << 16;

pub(crate) struct Mapping {
    address: *mut libc::c_void,
    length: usize,
    /// The file position at the start. The bytes before it were already read, and are skipped.
    offset: usize,
}

impl Mapping {
    /// Maps and consumes standard input, if it is a large regular file.
    pub(super) fn of_standard_input() -> Option<Self> {
        let mut file = File::from(io::stdin().as_fd().try_clone_to_owned().ok()?);
        let metadata = file.metadata().ok().filter(|metadata| metadata.is_file())?;
        let length = usize::try_from(metadata.len()).ok()?;
        let offset = usize::try_from(file.stream_position().ok()?).ok()?;
        if length.saturating_sub(offset) < SMALLEST {
            return None;
        }
        // SAFETY: the kernel chooses the address, so no memory in use is replaced.
        let address = unsafe {
            libc::mmap(
                ptr::null_mut(),
                length,
                libc::PROT_READ,
                libc::MAP_PRIVATE,
                file.as_raw_fd(),
                0,
            )
        };
        if address == libc::MAP_FAILED {
            return None;
        }
        let mapping = Self {
            address,
            length,
            offset,
        };
        file.seek(SeekFrom::End(0)).ok().map(|_| mapping)
    }

    pub(super) fn bytes(&self) -> &[u8] {
        // SAFETY: `length` readable bytes stay mapped until `self` is dropped. Like every reader
        // of a mapped file, this relies on nobody rewriting it meanwhile, as `Solver::run` says.
        let file = unsafe { slice::from_raw_parts(self.address.cast(), self.length) };
        &file[self.offset..]
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: this is the range that `mmap` returned, and no borrow of it outlives `self`.
        unsafe { libc::munmap(self.address, self.length) };
    }
}
