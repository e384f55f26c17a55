//! The names of what `judge harden` adds to a problem's folder.

/// The description of the inputs, at the top of the folder.
pub const FORMAT_FILE: &str = "input.format";

/// The folder of the tests whose inputs may not be legal.
pub const UNCONFIRMED_FOLDER: &str = "data/unconfirmed";

/// What the name of each added test starts with.
pub const TEST_PREFIX: &str = "hardened-";
