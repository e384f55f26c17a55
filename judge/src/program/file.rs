//! One file of a source.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use crate::program::language::{C, CPP, Language, PYTHON};
use crate::program::lexer::bare_code;

#[derive(Clone, Debug, Hash)]
pub(crate) struct SourceFile {
    /// Its place in the source's folder.
    pub(crate) path: PathBuf,
    /// Plain UTF-8 with LF if it is code; otherwise as it came.
    pub(crate) content: Vec<u8>,
}

impl SourceFile {
    pub(crate) fn new(path: PathBuf, content: Vec<u8>) -> Self {
        let mut file = Self { path, content };
        if file.is_code() && !file.declares_its_encoding() {
            file.content = problems::text::decode(&file.content)
                .into_owned()
                .into_bytes();
        }
        file
    }

    pub(crate) fn text(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.content)
    }

    pub(crate) fn language(&self) -> Option<&'static Language> {
        let claimed = Language::of_file(&self.path)?;
        // A capital `.C` is C++ by tradition, and C when all of the name is in capitals.
        let is_cpp = self
            .path
            .extension()
            .is_some_and(|extension| extension == "C")
            && ["std::", "using namespace", "<iostream>", "<cstdio>"]
                .iter()
                .any(|sign| self.text().contains(sign));
        Some(if is_cpp { &CPP } else { claimed })
    }

    pub(crate) fn is_code(&self) -> bool {
        is_code(&self.path)
    }

    /// Its text without comments and literals.
    pub(crate) fn bare_code(&self) -> String {
        bare_code(&self.text(), self.language().unwrap_or(&C))
    }

    /// Its names, numbers and single marks, in order.
    pub(crate) fn words(&self) -> Vec<String> {
        let is_letter = |c: char| c.is_alphanumeric() || c == '_' || c == '$';
        let characters: Vec<char> = self.bare_code().chars().collect();
        let words = characters.chunk_by(|&left, &right| is_letter(left) && is_letter(right));
        words
            .filter(|word| !word[0].is_whitespace())
            .map(String::from_iter)
            .collect()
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

    /// Python reads a file with a `coding:` line for itself, and knows more code pages than we do.
    fn declares_its_encoding(&self) -> bool {
        let declares = |line: &str| {
            let line = line.to_lowercase();
            line.starts_with('#')
                && (line.contains("coding:") || line.contains("coding="))
                && !line.contains("utf")
        };
        self.language() == Some(&PYTHON) && self.text().lines().take(2).any(declares)
    }
}

/// Whether a name is that of a file in one of the languages, or of a header.
pub(crate) fn is_code(path: &Path) -> bool {
    let extension = path
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    Language::of_file(path).is_some() || ["h", "hh", "hpp", "hxx", "inc"].contains(&&*extension)
}
