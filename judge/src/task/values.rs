//! Reads the values of a task's options, for flags and files alike. An error says what is expected.

use std::time::Duration;

use crate::system::number_in;

pub(crate) const MAX_POINTS: f64 = 1e6;
const MAX_SECONDS: f64 = 86_400.0;
const MAX_MIB: u64 = 1 << 20;

/// A time limit.
pub fn seconds(text: &str) -> Result<Duration, String> {
    number_in(text, "a number of seconds", 0.001..=MAX_SECONDS).map(Duration::from_secs_f64)
}

/// A limit on memory or output.
pub fn mebibytes(text: &str) -> Result<u64, String> {
    let size = text
        .parse()
        .ok()
        .filter(|size| (1..=MAX_MIB).contains(size));
    size.ok_or_else(|| format!("expected a whole number of MiB from 1 to {MAX_MIB}"))
}

pub(crate) fn points(text: &str) -> Result<f64, String> {
    number_in(text, "a number of points", 0.01..=MAX_POINTS)
}

pub(crate) fn seed(text: &str) -> Result<u64, String> {
    text.parse()
        .map_err(|_| "expected a whole number that is not negative".to_owned())
}

/// The error that is allowed in a number.
pub fn tolerance(text: &str) -> Result<f64, String> {
    let error = text
        .parse()
        .ok()
        .filter(|error| (0.0..f64::INFINITY).contains(error));
    error.ok_or_else(|| "expected a number such as 1e-6".to_owned())
}
