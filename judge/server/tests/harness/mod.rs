//! Runs the real executable, and talks to it as browsers and programs do.

mod archive;
mod client;
mod course;
pub(crate) mod postgres;
pub(crate) mod skipping;

use std::thread::sleep;
use std::time::{Duration, Instant};

pub(crate) use archive::{sums, zip};
pub(crate) use client::{Client, Reply};
pub(crate) use course::{Course, Process, Site, isolation};

/// Only there so that a hang ends.
const PATIENCE: Duration = Duration::from_secs(240);

pub(crate) fn wait_for<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        sleep(Duration::from_millis(100));
    }
}

/// What stands between the first `start` and the next `end`.
#[track_caller]
pub(crate) fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    let found = text
        .split_once(start)
        .and_then(|(_, rest)| rest.split_once(end));
    found.unwrap_or_else(|| panic!("no {start:?} in {text}")).0
}

pub(crate) fn fixture(path: &str) -> String {
    format!("{}/tests/{path}", env!("CARGO_MANIFEST_DIR"))
}

pub(crate) fn program(name: &str) -> String {
    std::fs::read_to_string(fixture(&format!("programs/{name}"))).unwrap()
}
