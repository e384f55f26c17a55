//! Memory for a large table that is read at random.
//!
//! Huge pages need 512 times fewer page faults to fill, and address translations to read.

use std::ops::{Deref, DerefMut, Range};

/// The size of a huge page on the common processors.
const HUGE_PAGE: usize = 2 << 20;
/// A smaller table has so few ordinary pages that clearing a huge one would take longer.
const SMALLEST_TABLE: usize = HUGE_PAGE / 16;

/// An empty vector of the given capacity. The system is asked to back it with huge pages, where
/// whole ones fit.
pub(crate) fn huge_page_vec<T>(capacity: usize) -> Vec<T> {
    // With room to spare, the end of a large one lies on a huge page too.
    let spare = if capacity * size_of::<T>() < HUGE_PAGE {
        0
    } else {
        HUGE_PAGE / size_of::<T>()
    };
    let vec = Vec::<T>::with_capacity(capacity + spare);
    advise(&vec);
    vec
}

/// Numbers that lie wholly on huge pages, if there are enough of them.
pub(crate) struct HugeTable {
    memory: Vec<u32>,
    used: Range<usize>,
}

impl HugeTable {
    pub(crate) fn zeros(length: usize) -> Self {
        let bytes = length * size_of::<u32>();
        if bytes < SMALLEST_TABLE {
            return Self {
                memory: vec![0; length],
                used: 0..length,
            };
        }
        // The allocator takes fresh pages for this, and the spare ones are never touched.
        let memory = vec![0; (bytes.next_multiple_of(HUGE_PAGE) + HUGE_PAGE) / size_of::<u32>()];
        advise(&memory);
        let start = memory.as_ptr().addr().wrapping_neg() % HUGE_PAGE / size_of::<u32>();
        Self {
            memory,
            used: start..start + length,
        }
    }
}

impl Deref for HugeTable {
    type Target = [u32];

    #[inline(always)]
    fn deref(&self) -> &[u32] {
        &self.memory[self.used.clone()]
    }
}

impl DerefMut for HugeTable {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [u32] {
        &mut self.memory[self.used.clone()]
    }
}

#[cfg(target_os = "linux")]
fn advise<T>(vec: &Vec<T>) {
    let start = vec.as_ptr().addr().next_multiple_of(HUGE_PAGE);
    let end = (vec.as_ptr().addr() + vec.capacity() * size_of::<T>()) / HUGE_PAGE * HUGE_PAGE;
    if start < end {
        let address = vec.as_ptr().with_addr(start).cast_mut().cast();
        // SAFETY: the range lies inside the vector's allocation, and this advice changes no
        // byte of it. If it is refused, the pages are merely small.
        unsafe { libc::madvise(address, end - start, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn advise<T>(_: &Vec<T>) {}
