//! Shares the time of a search among its stages.

use std::time::{Duration, Instant};

/// By default the search ends this long after the command began, so that it all takes a minute.
const USUAL_END: Duration = Duration::from_secs(42);
/// But it has at least this long, however slow the compilers were.
const LEAST: Duration = Duration::from_secs(15);

pub(super) struct Budget {
    asked_for: Option<Duration>,
    started: Instant,
    total: Duration,
    /// What the current stage does.
    pub(super) title: &'static str,
    /// When the current stage should end.
    pub(super) deadline: Instant,
}

impl Budget {
    pub(super) fn new(asked_for: Option<Duration>) -> Self {
        let now = Instant::now();
        Self {
            asked_for,
            started: now,
            total: Duration::ZERO,
            title: "trying the tests of an earlier run",
            deadline: now + Duration::from_secs(86_400),
        }
    }

    /// Call this once the programs are compiled.
    pub(super) fn start(&mut self) {
        let rest = USUAL_END.saturating_sub(self.started.elapsed()).max(LEAST);
        (self.total, self.started) = (self.asked_for.unwrap_or(rest), Instant::now());
    }

    pub(super) fn begin_stage(&mut self, title: &'static str, share: f64) {
        (self.title, self.deadline) = (title, self.started + self.total.mul_f64(share));
    }

    /// The moment when this share of the stage's remaining time will have passed.
    pub(super) fn after(&self, share: f64) -> Instant {
        let now = Instant::now();
        now + self.deadline.saturating_duration_since(now).mul_f64(share)
    }

    pub(super) fn is_spent(&self) -> bool {
        Instant::now() >= self.deadline
    }
}
