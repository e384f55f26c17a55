//! Reads a description of a problem's inputs.

use std::path::Path;

use anyhow::{Context, Result};

use crate::system::{cannot, start_of_file};

/// Far more than a description may have, so that parsing refuses a file that was cut off here.
const MAX_BYTES: u64 = 1 << 20;

/// The text of a description, however it was saved.
pub(crate) fn read_description(path: &Path) -> Result<String> {
    let bytes = start_of_file(path, MAX_BYTES).with_context(cannot("read", path))?;
    Ok(problems::text::decode(&bytes).into_owned())
}
