//! Tests of the crate as its users see it, in one binary so that they link once.

mod binaries;
mod explanations;
mod inputs;
mod kmp;
mod second_opinions;

use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run.
fn seeded() -> Config {
    Config {
        rng_seed: RngSeed::Fixed(1970),
        failure_persistence: None,
        ..Config::with_cases(500)
    }
}
