//! Reads an input a line at a time, and a word at a time within the line.

use std::io::{BufRead, Read};

use crate::format::Spacing;

const MAX_LINE_MIB: u64 = 256;

pub(crate) struct Lines<'a> {
    input: &'a mut dyn BufRead,
    spacing: &'a Spacing,
    /// Without its line break.
    line: String,
    /// How much of the line has been taken.
    taken: usize,
    pub(crate) number: usize,
    pub(crate) has_ended: bool,
}

impl<'a> Lines<'a> {
    /// Starts before the first line.
    pub(crate) fn new(input: &'a mut dyn BufRead, spacing: &'a Spacing) -> Self {
        Self {
            input,
            spacing,
            line: String::new(),
            taken: 0,
            number: 0,
            has_ended: false,
        }
    }

    /// Moves to the next line. After the last one, there is a blank line for ever.
    pub(crate) fn advance(&mut self) -> Result<(), String> {
        if self.has_ended {
            return Ok(());
        }
        let mut bytes = std::mem::take(&mut self.line).into_bytes();
        bytes.clear();
        (self.taken, self.number) = (0, self.number + 1);
        let mut bounded = self.input.take(MAX_LINE_MIB << 20);
        let read = bounded.read_until(b'\n', &mut bytes);
        self.has_ended = read.map_err(|error| format!("cannot be read: {error}"))? == 0;
        if bounded.limit() == 0 {
            return Err(format!("this line is longer than {MAX_LINE_MIB} MiB"));
        }
        self.line = String::from_utf8(bytes).map_err(|_| "this is not UTF-8 text")?;
        let length = self.line.trim_end_matches(['\n', '\r']).len();
        self.line.truncate(length);
        if self.number == 1 && self.line.starts_with('\u{feff}') {
            self.line.remove(0);
        }
        Ok(())
    }

    /// Moves on until there is a word, or the input ends.
    pub(crate) fn skip_blank(&mut self) -> Result<(), String> {
        while self.is_spent() && !self.has_ended {
            self.advance()?;
        }
        Ok(())
    }

    /// Changes whenever something is taken.
    pub(crate) fn position(&self) -> (usize, usize) {
        (self.number, self.taken)
    }

    pub(crate) fn is_untouched(&self) -> bool {
        self.taken == 0
    }

    /// Whether the line has no more words.
    pub(crate) fn is_spent(&self) -> bool {
        self.rest().trim_ascii_start().is_empty()
    }

    /// What is left of the line, with any spaces around it.
    pub(crate) fn rest(&self) -> &str {
        &self.line[self.taken..]
    }

    /// The words that are left in the line.
    pub(crate) fn words(&self) -> impl Iterator<Item = &str> {
        words(self.rest(), self.spacing)
    }

    pub(crate) fn take_word(&mut self) -> &str {
        let (word, after) = first_word(&self.line[self.taken..], self.spacing);
        self.taken = self.line.len() - after.len();
        word
    }

    pub(crate) fn take_rest(&mut self) -> &str {
        let start = std::mem::replace(&mut self.taken, self.line.len());
        &self.line[start..]
    }
}

pub(crate) fn words<'a>(mut text: &'a str, spacing: &'a Spacing) -> impl Iterator<Item = &'a str> {
    std::iter::from_fn(move || {
        (!text.trim_ascii_start().is_empty()).then(|| {
            let word;
            (word, text) = first_word(text, spacing);
            word
        })
    })
}

/// The first word, and what follows its separator.
fn first_word<'a>(text: &'a str, spacing: &Spacing) -> (&'a str, &'a str) {
    let text = text.trim_ascii_start();
    let parts = match spacing.mark() {
        Some(mark) => text.split_once(mark),
        None => text.split_once(|letter: char| letter.is_ascii_whitespace()),
    };
    let (word, after) = parts.unwrap_or((text, ""));
    (word.trim_ascii_end(), after)
}
