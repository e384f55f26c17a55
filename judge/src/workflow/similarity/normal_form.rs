//! What is left of a program once all that is easy to change has been taken out.

use std::collections::HashSet;

use super::dead_code::live_statements;
use super::names::{chosen_names, function_name};
use super::statements::{Class, Code, Statement, Token};

/// These can be added or swapped with no thought, so they are left out. They are in order.
const IGNORED: [&str; 24] = [
    "auto",
    "bool",
    "boolean",
    "char",
    "const",
    "double",
    "final",
    "float",
    "inline",
    "int",
    "let",
    "long",
    "mut",
    "pass",
    "private",
    "protected",
    "pub",
    "public",
    "short",
    "static",
    "std",
    "unsigned",
    "var",
    "void",
];
/// The hashes that stand for any name of the author's, and for the end of a statement.
const NAME: u64 = 1;
const END: u64 = 2;

pub(super) struct NormalForm {
    /// One for each function, and for each stretch of code between them. No match crosses from one to
    /// the next, so their order does not matter.
    pub(super) runs: Vec<Vec<Word>>,
    /// The text of each string.
    pub(super) strings: Vec<Vec<u8>>,
}

#[derive(Clone, Copy)]
pub(super) struct Word {
    pub(super) hash: u64,
    /// The index of its file, and where it starts there.
    pub(super) file: usize,
    pub(super) start: usize,
}

/// The statements of the starter code, each as it is written and in its normal form.
#[derive(Default)]
pub(super) struct StarterCode(HashSet<u64>);

impl StarterCode {
    pub(super) fn add(&mut self, code: &Code<'_>) {
        let is_chosen = chosen_names(code);
        for statement in &code.statements {
            (self.0).extend(hashes(code, statement, &words(code, statement, &is_chosen)));
        }
    }

    fn has(&self, code: &Code<'_>, statement: &Statement, words: &[Word]) -> bool {
        !self.0.is_empty()
            && hashes(code, statement, words)
                .iter()
                .any(|hash| self.0.contains(hash))
    }
}

impl NormalForm {
    pub(super) fn of(code: &Code<'_>, starter: &StarterCode) -> Self {
        let is_chosen = chosen_names(code);
        let is_live = live_statements(code, &is_chosen);
        let (mut runs, mut strings) = (Vec::<Vec<Word>>::new(), Vec::new());
        // For each statement, the head of the function that it is in.
        let mut functions = Vec::new();
        let mut last_place = None;
        for (index, statement) in code.statements.iter().enumerate() {
            let own = function_name(code, statement).map(|_| index);
            functions.push(own.or_else(|| functions[statement.parent?]));
            if !is_live[index] || says_nothing(code, statement) {
                continue;
            }
            let words = words(code, statement, &is_chosen);
            if words.len() == 1 || starter.has(code, statement, &words) {
                continue;
            }
            let literals = code
                .of(statement)
                .iter()
                .filter(|it| it.class == Class::Literal);
            strings.extend(literals.map(content));
            let place = Some((statement.file, functions[index]));
            match runs.last_mut().filter(|_| place == last_place) {
                Some(run) => run.extend(words),
                None => runs.push(words),
            }
            last_place = place;
        }
        Self { runs, strings }
    }

    pub(super) fn length(&self) -> usize {
        self.runs.iter().map(Vec::len).sum()
    }
}

/// Whether a statement only declares names, or is a string that serves as a comment.
fn says_nothing(code: &Code<'_>, statement: &Statement) -> bool {
    let tokens = code.of(statement);
    let is_plain = |token: &Token<'_>| token.class != Class::Mark || token.mark() == b',';
    let is_declaration =
        tokens.len() > 1 && tokens[0].text != "return" && tokens.iter().all(is_plain);
    !statement.has_body && (is_declaration || tokens.iter().all(|it| it.class == Class::Literal))
}

fn words(code: &Code<'_>, statement: &Statement, is_chosen: &[bool]) -> Vec<Word> {
    let (tokens, file) = (code.of(statement), statement.file);
    let mut words = Vec::with_capacity(tokens.len() + 1);
    for token in tokens {
        let hash = match token.class {
            Class::Name if is_chosen[token.symbol as usize] => NAME,
            Class::Keyword if IGNORED.binary_search(&token.text).is_ok() => continue,
            Class::Mark if token.mark() == b':' => continue,
            Class::Literal => hash_bytes(&content(token)),
            _ => hash_bytes(token.text.as_bytes()),
        };
        words.push(Word {
            hash,
            file,
            start: token.start,
        });
    }
    let start = tokens[tokens.len() - 1].start;
    words.push(Word {
        hash: END,
        file,
        start,
    });
    words
}

/// A literal without its quotes, and without the names that it may hold in braces.
fn content(literal: &Token<'_>) -> Vec<u8> {
    let (mut bytes, mut is_in_braces) = (Vec::new(), false);
    for &byte in literal.text.trim_matches(['"', '\'']).as_bytes() {
        is_in_braces &= byte != b'}';
        bytes.extend((!is_in_braces).then_some(byte));
        is_in_braces |= byte == b'{';
    }
    bytes
}

fn hashes(code: &Code<'_>, statement: &Statement, words: &[Word]) -> [u64; 2] {
    let written = code
        .of(statement)
        .iter()
        .map(|token| hash_bytes(token.text.as_bytes()));
    [written.fold(0, mix), hash_words(words)]
}

pub(super) fn hash_words(words: &[Word]) -> u64 {
    words
        .iter()
        .fold(words.len() as u64, |hash, word| mix(hash, word.hash))
}

pub(super) fn hash_bytes(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .fold(u64::MAX, |hash, &byte| mix(hash, byte.into()))
}

/// A quick hash that is the same on every machine, so that the scores are too.
fn mix(hash: u64, next: u64) -> u64 {
    let mixed = (hash.rotate_left(23) ^ next).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    mixed ^ (mixed >> 29)
}
