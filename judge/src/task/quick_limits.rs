//! How long to wait for a program on a small input.

use std::time::Duration;

/// CPU times that are far above what a small input needs. They save waiting out the problem's own
/// limit for a program that hangs, and are never the reason that a right program fails.
#[derive(Clone, Copy, Debug)]
pub(crate) struct QuickLimits {
    /// For a program under a stress test. If it needs more, it gets the problem's own limit.
    pub(crate) stressed: Duration,
    /// For a mutant on a tiny test, unless the solution itself is nearly as slow.
    pub(crate) mutant: Duration,
    /// For the naive solution, before another is asked for the answer.
    pub(crate) naive: Duration,
}

impl Default for QuickLimits {
    fn default() -> Self {
        Self {
            stressed: Duration::from_secs(2),
            mutant: Duration::from_secs(1),
            naive: Duration::from_secs(2),
        }
    }
}
