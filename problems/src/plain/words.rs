//! A path read as words, some of which say "input" or "answer".

use std::ops::Range;

use crate::listing::Entry;

const INPUT_WORDS: [&str; 6] = ["in", "inp", "input", "inputs", "stdin", "infile"];

/// The surest come first: beside `1.ans`, `1.out` is probably what some program printed.
const ANSWER_WORDS: [&str; 16] = [
    "ans", "answer", "answers", "a", "expected", "exp", "correct", "ok", "out", "output",
    "outputs", "stdout", "outfile", "result", "results", "sol",
];

/// Words so common in names that they mean "answer" only as a file's ending.
const ONLY_AS_ENDING: [&str; 5] = ["a", "exp", "correct", "ok", "sol"];

/// Words and endings that tell no test from another.
const FILLERS: [&str; 2] = ["tests", "test"];
const TEXT_ENDINGS: [&str; 7] = ["txt", "text", "dat", "data", "csv", "tsv", "json"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Input,
    /// With the word's place among [`ANSWER_WORDS`].
    Answer(usize),
}

/// A word that gives a file a role.
pub(super) struct Mark {
    pub(super) word: &'static str,
    pub(super) role: Role,
    pub(super) span: Range<usize>,
}

pub(super) struct Spelling<'a> {
    pub(super) entry: &'a Entry,
    /// The path without a text ending.
    pub(super) stem: &'a str,
    pub(super) marks: Vec<Mark>,
    /// The other words and the numbers: what an input and its answer have in common.
    pub(super) key: String,
    /// The path as it is spelled, without its marks.
    pub(super) shape: String,
}

impl<'a> Spelling<'a> {
    pub(super) fn of(entry: &'a Entry) -> Self {
        let stem = match entry.name.rsplit_once('.') {
            Some((stem, ending)) if is_among(ending, &TEXT_ENDINGS) => stem,
            _ => &entry.name,
        };
        let mut marks = Vec::new();
        let mut key = String::new();
        for span in words(stem) {
            let word = &stem[span.clone()];
            if let Some(mark) = Mark::at(stem, span) {
                marks.push(mark);
            } else if word.starts_with(|c: char| c.is_ascii_digit()) {
                key.extend(["#", word.trim_start_matches('0'), "#"]);
            } else if !is_among(word, &FILLERS) {
                key.push_str(&word.to_lowercase());
            }
        }
        let mut shape = entry.name.clone();
        for mark in marks.iter().rev() {
            shape.replace_range(mark.span.clone(), "*");
        }
        Self {
            entry,
            stem,
            marks,
            key,
            shape,
        }
    }

    /// What the last mark says.
    pub(super) fn role(&self) -> Option<Role> {
        self.marks.last().map(|mark| mark.role)
    }

    /// The role that the file's ending gives it, which no other word overrules.
    pub(super) fn ending(&self) -> Option<Role> {
        self.marks
            .last()
            .filter(|mark| is_ending(self.stem, &mark.span))
            .map(|mark| mark.role)
    }

    /// The path without its digits: the same for a run of numbered tests.
    pub(super) fn pattern(&self) -> String {
        self.entry.name.replace(|c: char| c.is_ascii_digit(), "")
    }

    /// The marks that `other` has no match for, last first.
    pub(super) fn marks_beyond(&self, other: &Self) -> Vec<&Mark> {
        let mut beyond: Vec<&Mark> = self.marks.iter().collect();
        for shared in &other.marks {
            if let Some(index) = beyond.iter().position(|mark| mark.word == shared.word) {
                beyond.remove(index);
            }
        }
        beyond.reverse();
        beyond
    }
}

impl Mark {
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
    let place = |words: &[&str]| {
        words
            .iter()
            .position(|known| known.eq_ignore_ascii_case(word))
    };
    let input = place(&INPUT_WORDS).map(|index| (INPUT_WORDS[index], Role::Input));
    input.or_else(|| place(&ANSWER_WORDS).map(|index| (ANSWER_WORDS[index], Role::Answer(index))))
}

fn is_ending(stem: &str, span: &Range<usize>) -> bool {
    span.end == stem.len() && stem[..span.start].ends_with('.')
}

fn is_among(word: &str, words: &[&str]) -> bool {
    words.iter().any(|known| known.eq_ignore_ascii_case(word))
}

/// Where the words and numbers are. A capital after a small letter starts a word, and so does a
/// mark after a filler, as in `testin`.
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
            first_word(run)
        };
        words.push(start..start + length);
        start += length;
    }
    words
}

fn first_word(letters: &str) -> usize {
    let after_filler = FILLERS.iter().find_map(|filler| {
        let (start, rest) = letters.split_at_checked(filler.len())?;
        (start.eq_ignore_ascii_case(filler) && role_of(rest).is_some()).then_some(start.len())
    });
    let is_hump = |pair: &[u8]| pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase();
    let before_capital = || {
        letters
            .as_bytes()
            .windows(2)
            .position(is_hump)
            .map(|index| index + 1)
    };
    after_filler
        .or_else(before_capital)
        .unwrap_or(letters.len())
}
