//! One file of a source.

use std::borrow::Cow;
use std::path::PathBuf;

#[derive(Clone, Debug, Hash)]
pub(crate) struct SourceFile {
    /// Its place in the source's folder.
    pub(crate) path: PathBuf,
    /// Plain UTF-8 with LF if it is code; otherwise as it came.
    pub(crate) content: Vec<u8>,
}

impl SourceFile {
    pub(crate) fn text(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.content)
    }

    /// The names in its `#include` lines.
    pub(crate) fn includes(&self) -> Vec<String> {
        let included = |line: &str| {
            let rest = line
                .trim_start()
                .strip_prefix('#')?
                .trim_start()
                .strip_prefix("include")?;
            rest.split(['"', '<', '>']).nth(1).map(str::to_owned)
        };
        self.text().lines().filter_map(included).collect()
    }

    /// Its path, in a form that no compiler takes for an option.
    pub(crate) fn argument(&self) -> String {
        let path = self.path.to_string_lossy();
        if path.starts_with(['-', '@']) {
            format!("./{path}")
        } else {
            path.into_owned()
        }
    }
}
