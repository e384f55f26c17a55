//! The tests that `judge harden` adds to a problem.

use problems::hardened::TEST_PREFIX;

use crate::check::Data;

/// A test that is to be added.
#[derive(Clone, Debug)]
pub(crate) struct NewTest {
    /// A safe stem for its files, such as `small-1a2b3c4d`. It gets [`TEST_PREFIX`] in front.
    pub(crate) name: String,
    pub(crate) input: Data,
    pub(crate) answer: Data,
    /// Whether its input is known to be legal, so that it is graded.
    pub(crate) is_confirmed: bool,
}

/// Whether the test or the case of this name, such as `secret/hardened-small-1`, was added.
pub(crate) fn is_added_test(name: &str) -> bool {
    let own_name = name.rsplit('/').next().unwrap_or(name);
    own_name.starts_with(TEST_PREFIX)
}
