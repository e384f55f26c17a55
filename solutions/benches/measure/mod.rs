//! What the benchmarks share: a clock and a source of letters.

use std::hint::black_box;
use std::ops::RangeInclusive;

use rand::rngs::ChaCha8Rng;
use rand::{Rng, SeedableRng};
use rustix::time::{ClockId, clock_gettime};

/// The least CPU time of three calls, in milliseconds. Other load disturbs it less than wall time.
pub(crate) fn least_cpu_ms<T>(mut work: impl FnMut() -> T) -> f64 {
    let now = || {
        let time = clock_gettime(ClockId::ThreadCPUTime);
        time.tv_sec as f64 * 1e3 + time.tv_nsec as f64 / 1e6
    };
    let mut once = || {
        let start = now();
        black_box(work());
        now() - start
    };
    once().min(once()).min(once())
}

/// A random generator that gives the same numbers on every run.
pub(crate) struct SeededRng(ChaCha8Rng);

impl SeededRng {
    pub(crate) fn new() -> Self {
        Self(ChaCha8Rng::seed_from_u64(1977))
    }

    pub(crate) fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + self.0.next_u32() as usize % (range.end() - range.start() + 1)
    }

    pub(crate) fn letters(&mut self, alphabet: &[u8], length: usize) -> Vec<u8> {
        (0..length)
            .map(|_| alphabet[self.within(0..=alphabet.len() - 1)])
            .collect()
    }
}
