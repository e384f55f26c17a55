//! Splits a path into words, and finds those that mean "input" or "answer".

use std::ops::Range;

use crate::listing::Entry;

const INPUT_WORDS: [&str; 6] = ["in", "inp", "input", "inputs", "stdin", "infile"];

/// In order of preference: next to `1.ans`, `1.out` is probably some program's output.
const ANSWER_WORDS: [&str; 16] = [
    "ans", "answer", "answers", "a", "expected", "exp", "correct", "ok", "out", "output",
    "outputs", "stdout", "outfile", "result", "results", "sol",
];

/// Words so common in names that they mean "answer" only as a file's ending.
const ONLY_AS_ENDING: [&str; 5] = ["a", "exp", "correct", "ok", "sol"];

/// Words and extensions that pairing ignores.
const IGNORED_WORDS: [&str; 2] = ["tests", "test"];
const TEXT_ENDINGS: [&str; 7] = ["txt", "text", "dat", "data", "csv", "tsv", "json"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Input,
    /// Holds the word's index in [`ANSWER_WORDS`].
    Answer(usize),
}

/// A word such as `in` or `ans` that makes a file an input or an answer.
pub(super) struct RoleWord {
    pub(super) word: &'static str,
    pub(super) role: Role,
    pub(super) span: Range<usize>,
}

pub(super) struct ParsedPath<'a> {
    pub(super) entry: &'a Entry,
    /// The path without an extension such as `.txt`.
    pub(super) stem: &'a str,
    pub(super) role_words: Vec<RoleWord>,
    /// The other words and the numbers: what an input and its answer have in common.
    pub(super) key: String,
    /// The path with `*` in place of each role word.
    pub(super) template: String,
}

impl<'a> ParsedPath<'a> {
    pub(super) fn new(entry: &'a Entry) -> Self {
        let stem = match entry.name.rsplit_once('.') {
            Some((stem, ending)) if index_in(ending, &TEXT_ENDINGS).is_some() => stem,
            _ => &entry.name,
        };
        let mut role_words = Vec::new();
        let mut key = String::new();
        for span in words(stem) {
            let word = &stem[span.clone()];
            if let Some(role_word) = RoleWord::at(stem, span) {
                role_words.push(role_word);
            } else if word.starts_with(|c: char| c.is_ascii_digit()) {
                key.extend(["#", word.trim_start_matches('0'), "#"]);
            } else if index_in(word, &IGNORED_WORDS).is_none() {
                key.push_str(&word.to_lowercase());
            }
        }
        let mut template = entry.name.clone();
        for word in role_words.iter().rev() {
            template.replace_range(word.span.clone(), "*");
        }
        Self {
            entry,
            stem,
            role_words,
            key,
            template,
        }
    }

    /// The role that the last role word gives the file.
    pub(super) fn role(&self) -> Option<Role> {
        self.role_words.last().map(|word| word.role)
    }

    /// The role that the file's ending gives it, which no other word overrules.
    pub(super) fn role_of_ending(&self) -> Option<Role> {
        self.role_words
            .last()
            .filter(|word| is_ending(self.stem, &word.span))
            .map(|word| word.role)
    }

    /// The path without its digits: the same for a run of numbered tests.
    pub(super) fn without_digits(&self) -> String {
        self.entry.name.replace(|c: char| c.is_ascii_digit(), "")
    }

    /// The role words that `other` does not have, from last to first.
    pub(super) fn role_words_not_in(&self, other: &Self) -> Vec<&RoleWord> {
        let mut unshared: Vec<&RoleWord> = self.role_words.iter().collect();
        for shared in &other.role_words {
            if let Some(index) = unshared.iter().position(|word| word.word == shared.word) {
                unshared.remove(index);
            }
        }
        unshared.reverse();
        unshared
    }
}

impl RoleWord {
    fn at(stem: &str, span: Range<usize>) -> Option<Self> {
        let (word, role) = role_of(&stem[span.clone()])?;
        (!ONLY_AS_ENDING.contains(&word) || is_ending(stem, &span)).then_some(Self {
            word,
            role,
            span,
        })
    }
}

fn role_of(word: &str) -> Option<(&'static str, Role)> {
    if let Some(index) = index_in(word, &INPUT_WORDS) {
        return Some((INPUT_WORDS[index], Role::Input));
    }
    index_in(word, &ANSWER_WORDS).map(|index| (ANSWER_WORDS[index], Role::Answer(index)))
}

fn is_ending(stem: &str, span: &Range<usize>) -> bool {
    span.end == stem.len() && stem[..span.start].ends_with('.')
}

/// Where `word` is among `words`, ignoring case.
fn index_in(word: &str, words: &[&str]) -> Option<usize> {
    let mut words = words.iter();
    words.position(|known| known.eq_ignore_ascii_case(word))
}

/// The spans of the words and numbers in `text`. A new word also starts at a capital after a small
/// letter, and at a role word after an ignored word, as in `testin`.
fn words(text: &str) -> Vec<Range<usize>> {
    let mut words = Vec::new();
    let mut start = 0;
    while let Some(offset) = text[start..].find(char::is_alphanumeric) {
        start += offset;
        let rest = &text[start..];
        let numeric = rest.starts_with(|c: char| c.is_ascii_digit());
        let ends_run = |c: char| !c.is_alphanumeric() || c.is_ascii_digit() != numeric;
        let run = &rest[..rest.find(ends_run).unwrap_or(rest.len())];
        let length = if numeric || role_of(run).is_some() {
            run.len()
        } else {
            first_word_length(run)
        };
        words.push(start..start + length);
        start += length;
    }
    words
}

fn first_word_length(letters: &str) -> usize {
    let after_ignored = IGNORED_WORDS.iter().find_map(|ignored| {
        let (start, rest) = letters.split_at_checked(ignored.len())?;
        (start.eq_ignore_ascii_case(ignored) && role_of(rest).is_some()).then_some(start.len())
    });
    let case_changes = |pair: &[u8]| pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase();
    let before_capital = || {
        letters
            .as_bytes()
            .windows(2)
            .position(case_changes)
            .map(|index| index + 1)
    };
    after_ignored
        .or_else(before_capital)
        .unwrap_or(letters.len())
}
