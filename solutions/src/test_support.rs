//! What the property tests of every challenge share.

use proptest::collection::{SizeRange, vec};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::budget::Budget;
use crate::challenge::Challenge;

/// The same cases on every run.
pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1977),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Small alphabets make near misses common. The others have letters that differ in one bit only,
/// and letters on both sides of white space and of the sign bit.
pub(crate) fn alphabet() -> impl Strategy<Value = &'static [u8]> {
    const ALPHABETS: &[&[u8]] = &[
        b"a",
        b"ab",
        b"aaaaaaaaaaab",
        b"abc",
        b"acgt",
        b"abcdefghijklmnopqrstuvwxyz",
        b"aAq\xe1",
        b"\0\x0b!~\x7f\x80\xa0\xfd",
    ];
    select(ALPHABETS)
}

pub(crate) fn string(
    alphabet: &'static [u8],
    length: impl Into<SizeRange>,
) -> impl Strategy<Value = Vec<u8>> {
    vec(select(alphabet), length)
}

/// What `write` prints, in a form that a failed assertion can show.
pub(crate) fn printed(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut output = Vec::new();
    write(&mut output).unwrap();
    output.escape_ascii().to_string()
}

/// Asserts that every solution to `C` prints what the naive one does, and returns that output.
pub(crate) fn assert_methods_agree<C: Challenge>(input: &C::Input<'_>) -> String {
    let mut budget = Budget::UNLIMITED;
    let text = |answer| printed(|out| C::print(&answer, out));
    let naive = text(C::naive(input, &mut budget).unwrap());
    assert_eq!(text(C::model(input)), naive, "model");
    assert_eq!(text(C::cross_check(input)), naive, "cross-check");
    assert_eq!(printed(|out| C::fast(input, out)), naive, "fast");
    naive
}
