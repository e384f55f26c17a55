//! Sorts a project's source files by how likely it is that the main file must be linked with them.

use std::collections::{HashMap, HashSet};

use super::C;
use crate::program::file::SourceFile;
use crate::program::file_name::{auxiliary_marks, is_copy_of, remoteness};
use crate::program::language::{Files, Language};
use crate::program::lexer::{self, Syntax};

/// More could not be compiled in the compiler's time, nor named in one argument of the shell.
const MAX_OTHERS: usize = 100;

/// The files that may be linked with the main one. A file that is included is not among them.
#[derive(Default)]
pub(super) struct Units<'a> {
    /// Those that belong to the program's headers.
    pub(super) expected: Vec<&'a SourceFile>,
    /// Those that define a function which the program names.
    pub(super) likely: Vec<&'a SourceFile>,
    pub(super) unlikely: Vec<&'a SourceFile>,
    /// Those that are named like an old copy of another.
    pub(super) copies: Vec<&'a SourceFile>,
    named: HashSet<String>,
}

impl<'a> Units<'a> {
    pub(super) fn of(files: &'a Files) -> Self {
        let main = files.main();
        let included = Vec::from_iter(files.used.iter().flat_map(SourceFile::includes));
        let is_unit = |file: &&SourceFile| {
            let name = file.path.file_name().unwrap_or_default().to_string_lossy();
            [Some(&C), Language::of(main)].contains(&Language::of(file))
                && !included
                    .iter()
                    .any(|path| path.rsplit('/').next() == Some(&name))
        };
        let mut units = Self {
            expected: files.used[1..].iter().filter(is_unit).collect(),
            ..Self::default()
        };
        let mut others = Vec::from_iter(files.others.iter().filter(is_unit));
        if others.is_empty() {
            return units;
        }
        others.sort_by_cached_key(|file| (defines_main(file), remoteness(&main.path, &file.path)));
        others.truncate(MAX_OTHERS);
        units.named = files.used.iter().flat_map(tokens).collect();
        for &file in &others {
            let mut all = files.used.iter().chain(others.iter().copied());
            if all.any(|other| is_copy_of(&file.path, &other.path)) {
                units.copies.push(file);
            } else if !defines_main(file) && functions(file).iter().any(|name| units.is_named(name))
            {
                units.likely.push(file);
            } else {
                units.unlikely.push(file);
            }
        }
        units
    }

    pub(super) fn is_empty(&self) -> bool {
        [&self.expected, &self.likely, &self.unlikely, &self.copies]
            .iter()
            .all(|files| files.is_empty())
    }

    /// Names two files of one folder that define the same function, unless their names tell which
    /// is meant.
    pub(super) fn doubt(&self) -> Option<String> {
        let mut definers = HashMap::new();
        for &file in self.expected.iter().chain(&self.likely) {
            for name in functions(file)
                .into_iter()
                .filter(|name| self.is_named(name))
            {
                let first = *definers.entry(name.clone()).or_insert(file);
                if first.content != file.content
                    && first.path.parent() == file.path.parent()
                    && auxiliary_marks(&file.path) <= auxiliary_marks(&first.path)
                {
                    let (first, second) = (first.path.display(), file.path.display());
                    return Some(format!(
                        "{first} and {second} both define {name}, and {first} was preferred"
                    ));
                }
            }
        }
        None
    }

    fn is_named(&self, function: &str) -> bool {
        function
            .rsplit(':')
            .next()
            .is_some_and(|name| self.named.contains(name))
    }
}

fn tokens(file: &SourceFile) -> Vec<String> {
    lexer::tokens(&file.text(), Syntax::C)
}

pub(super) fn defines_main(file: &SourceFile) -> bool {
    tokens(file).windows(2).any(|pair| pair == ["main", "("])
}

/// The functions that a file defines for other files, outside any braces. A method is `Class::name`.
fn functions(file: &SourceFile) -> Vec<String> {
    let (words, mut found) = (tokens(file), Vec::new());
    let (mut depth, mut start) = (0, 0);
    for (index, word) in words.iter().enumerate() {
        let head = &words[start..index];
        if depth == 0 && word == "{" && !head.iter().any(|word| word == "static") {
            match &head[..head.iter().position(|word| word == "(").unwrap_or(0)] {
                [.., class, colon, _, name] if colon == ":" => {
                    found.push(format!("{class}::{name}"))
                }
                [.., name] if name.starts_with(char::is_alphabetic) => found.push(name.clone()),
                _ => {}
            }
        }
        depth += i32::from(word == "{") - i32::from(word == "}");
        if [";", "{", "}"].contains(&word.as_str()) {
            start = index + 1;
        }
    }
    found
}
