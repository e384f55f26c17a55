//! Reads files and folders, with errors that name them.

use std::fs::{self, DirEntry, File};
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use problems::yaml::{self, Node};
use serde::de::DeserializeOwned;

/// For `with_context`: "cannot VERB PATH".
pub(crate) fn cannot(verb: &str, path: &Path) -> impl Fn() -> String {
    move || format!("cannot {verb} {}", path.display())
}

/// Up to `most` bytes from the start of a text.
pub(crate) fn start_of(text: impl Read, most: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    text.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Up to `most` bytes from the start of a file.
pub(crate) fn start_of_file(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    start_of(File::open(path)?, most)
}

/// Reads a JSON file of one of the judge's own formats, which must state this version.
pub(crate) fn read_versioned<T: DeserializeOwned>(path: &Path, known: u32) -> Result<T> {
    let read = || {
        let json: serde_json::Value = serde_json::from_slice(&fs::read(path)?)?;
        let version = &json["version"];
        ensure!(
            version == known,
            "it is of version {version}, and this judge reads version {known}"
        );
        Ok(serde_json::from_value(json)?)
    };
    read().with_context(cannot("read", path))
}

/// Reads a YAML file of one of the judge's own formats, in any encoding. If it states a version, that
/// must be this one.
pub(crate) fn read_yaml(path: &Path, known: u32) -> Result<Node> {
    const MAX_BYTES: u64 = 1 << 20;
    let bytes = start_of_file(path, MAX_BYTES + 1).with_context(cannot("read", path))?;
    ensure!(
        bytes.len() as u64 <= MAX_BYTES,
        "{} is larger than {} MiB",
        path.display(),
        MAX_BYTES >> 20
    );
    let top = yaml::parse(path, &problems::text::decode(&bytes))?;
    if let Some(node) = top.get("version") {
        let version = node.whole_number(0..=u32::MAX)?;
        let why = format!("it is of version {version}, and this judge reads version {known}");
        ensure!(version == known, node.error(why));
    }
    Ok(top)
}

/// What a folder holds, in the order in which a person would list it: `2` comes before `10`.
pub(crate) fn sorted_entries(folder: &Path) -> Result<Vec<DirEntry>> {
    let listed = fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let mut entries = listed.with_context(cannot("read", folder))?;
    let name = |entry: &DirEntry| entry.file_name().to_string_lossy().into_owned();
    entries.sort_by(|left, right| problems::natural_order(&name(left), &name(right)));
    Ok(entries)
}

/// Whether a path has one of these extensions, in upper or lower case.
pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let own = path.extension().unwrap_or_default();
    extensions.iter().any(|one| own.eq_ignore_ascii_case(one))
}
