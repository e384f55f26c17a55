//! Memory for a large table that is read at random.

/// The size of a huge page on the common processors.
#[cfg(target_os = "linux")]
const HUGE_PAGE: usize = 2 << 20;

/// An empty vector of the given capacity, which the system is asked to back with huge pages.
///
/// Huge pages need 512 times fewer page faults to fill, and address translations to read.
pub(crate) fn huge_page_vec<T>(capacity: usize) -> Vec<T> {
    let vec = Vec::<T>::with_capacity(capacity);
    #[cfg(target_os = "linux")]
    {
        let start = vec.as_ptr().addr().next_multiple_of(HUGE_PAGE);
        let end = (vec.as_ptr().addr() + capacity * size_of::<T>()) / HUGE_PAGE * HUGE_PAGE;
        if start < end {
            let address = vec.as_ptr().with_addr(start).cast_mut().cast();
            // SAFETY: the range lies inside the vector's allocation, and this advice changes no
            // byte of it. If it is refused, the pages are merely small.
            unsafe { libc::madvise(address, end - start, libc::MADV_HUGEPAGE) };
        }
    }
    vec
}
