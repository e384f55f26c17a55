//! Makes the kernel kill a run first when memory runs out, in its cgroup or on the whole host.
//!
//! The monitor must keep its ordinary score. If it were killed, the verdict would be JE.

use std::fs::File;
use std::os::unix::fs::FileExt;

/// This process's `oom_score_adj`, if it may be changed.
pub(super) struct OomScore(Option<File>);

impl OomScore {
    /// Call it before the run's own `/proc` is mounted, which is read-only.
    pub(super) fn open() -> Self {
        let mut options = File::options();
        Self(
            options
                .read(true)
                .write(true)
                .open("/proc/self/oom_score_adj")
                .ok(),
        )
    }

    /// Gives the highest score to the children that `start` makes.
    pub(super) fn highest_for<T>(self, start: impl FnOnce() -> T) -> T {
        let Some(file) = self.0 else { return start() };
        let mut own = [0; 8];
        let length = file.read_at(&mut own, 0).unwrap_or(0);
        let _ = file.write_at(b"1000", 0);
        let started = start();
        let _ = file.write_at(&own[..length], 0);
        started
    }
}
