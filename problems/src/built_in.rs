//! The folders of the built-in challenges, embedded in the binary.

use std::path::Path;

type Files = &'static [(&'static str, &'static [u8])];

static CHALLENGES: &[(&str, Files)] = include!(concat!(env!("OUT_DIR"), "/challenges.rs"));

/// The names of the challenges, in alphabetical order.
pub fn names() -> impl Iterator<Item = &'static str> {
    CHALLENGES.iter().map(|&(name, _)| name)
}

/// Every file of a challenge, by its path within the challenge's folder.
pub fn files(name: &str) -> Option<Vec<(&'static Path, &'static [u8])>> {
    let (_, files) = CHALLENGES.iter().find(|&&(known, _)| known == name)?;
    Some(
        files
            .iter()
            .map(|&(path, bytes)| (Path::new(path), bytes))
            .collect(),
    )
}
