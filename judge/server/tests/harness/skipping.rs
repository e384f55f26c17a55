//! Tests that need more than a Rust toolchain.

use std::io::{self, Write};
use std::{env, thread};

/// The variable's value, or `None` and a note that this test is skipped.
pub(crate) fn asked_for(variable: &str) -> Option<String> {
    let value = env::var(variable).ok().filter(|value| !value.is_empty());
    if value.is_none() {
        skip(&format!("{variable} is not set"));
    }
    value
}

/// The note goes around the test runner, which hides what a test that passes prints.
pub(crate) fn skip(why: &str) {
    let test = thread::current().name().unwrap_or_default().to_owned();
    let _ = writeln!(io::stderr(), "skipped {test}: {why}");
}
