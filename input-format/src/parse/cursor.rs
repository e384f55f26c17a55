//! Steps through one line of a description.

use crate::alphabet::Alphabet;
use crate::values::quoted;

/// The cause of a mistake. The caller knows its line.
pub(super) type Parsed<T> = Result<T, String>;

/// The most characters in an alphabet.
const MAX_LETTERS: usize = 1 << 16;

#[derive(Clone, Copy, Default)]
pub(super) struct Cursor<'a> {
    /// What is left of the line.
    pub(super) rest: &'a str,
    /// Where that starts in the description.
    pub(super) position: usize,
}

impl<'a> Cursor<'a> {
    fn advance(&mut self, bytes: usize) -> &'a str {
        let passed;
        (passed, self.rest) = self.rest.split_at(bytes);
        self.position += bytes;
        passed
    }

    pub(super) fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a str {
        self.advance(self.rest.len() - self.rest.trim_start_matches(is_wanted).len())
    }

    pub(super) fn skip_spaces(&mut self) -> &mut Self {
        self.take_while(char::is_whitespace);
        self
    }

    /// Whether only spaces and a comment are left.
    pub(super) fn is_done(&self) -> bool {
        let rest = self.rest.trim_start();
        rest.is_empty() || rest.starts_with('#')
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let is_there = self.rest.starts_with(text);
        self.advance(if is_there { text.len() } else { 0 });
        is_there
    }

    /// Passes these words if they all come next, and are not the name of a value.
    pub(super) fn eat_words(&mut self, words: &str) -> bool {
        let mut ahead = *self;
        let are_there = (words.split(' ')).all(|word| ahead.skip_spaces().name() == Some(word));
        let is_name = ahead.rest.starts_with('[') || ahead.eat(":") && !ahead.is_done();
        if are_there && !is_name {
            *self = ahead;
        }
        are_there && !is_name
    }

    pub(super) fn expect(&mut self, text: &str) -> Parsed<()> {
        match self.skip_spaces().eat(text) {
            true => Ok(()),
            false => Err(self.expected(&format!("`{text}`"))),
        }
    }

    pub(super) fn expected(&self, what: &str) -> String {
        let found = match self.rest.split_whitespace().next() {
            Some(word) if self.rest.starts_with(word) => quoted(word),
            Some(_) if !self.is_done() => "a space".to_owned(),
            _ => "the end of the line".to_owned(),
        };
        format!("expected {what}, and found {found}")
    }

    pub(super) fn name(&mut self) -> Option<&'a str> {
        let can_start = |letter: char| letter.is_alphabetic() || letter == '_';
        (self.rest.starts_with(can_start))
            .then(|| self.take_while(|letter| letter.is_alphanumeric() || letter == '_'))
    }

    pub(super) fn literal(&mut self) -> Parsed<String> {
        self.expect("\"")?;
        let mut text = String::new();
        while !self.eat("\"") {
            text.push(self.letter().ok_or("this `\"` is never closed")?);
        }
        Ok(text)
    }

    pub(super) fn alphabet(&mut self) -> Parsed<Alphabet> {
        const UNCLOSED: &str = "this `[` is never closed";
        self.expect("[")?;
        let mut letters = Vec::new();
        while !self.eat("]") {
            let first = self.letter().ok_or(UNCLOSED)?;
            let is_run = !self.rest.starts_with("-]") && self.eat("-");
            let last = if is_run { self.letter() } else { Some(first) }.ok_or(UNCLOSED)?;
            if last < first {
                return Err(format!(
                    "`{first}-{last}` runs backwards; a hyphen itself is written `\\-`"
                ));
            }
            letters.extend((first..=last).take(MAX_LETTERS + 1));
            if letters.len() > MAX_LETTERS {
                return Err(format!("an alphabet has at most {MAX_LETTERS} characters"));
            }
        }
        match letters.is_empty() {
            true => Err("`[]` has no characters".to_owned()),
            false => Ok(letters.into_iter().collect()),
        }
    }

    /// One character inside quotes or brackets.
    fn letter(&mut self) -> Option<char> {
        let is_escaped = self.eat("\\");
        let letter = self.rest.chars().next()?;
        self.advance(letter.len_utf8());
        Some(match letter {
            't' if is_escaped => '\t',
            _ => letter,
        })
    }
}
