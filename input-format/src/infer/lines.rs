//! Splits an input into lines of values.

use std::io::{self, BufRead};
use std::mem;

/// A way to split inputs. The structure is searched for under each way that could apply.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    /// Blank lines mean nothing.
    Plain,
    /// A blank line is an empty value, or the end of a block.
    WithBlanks,
    /// The whole input is taken as one line.
    AnySpacing,
    Separator(&'static str),
}

#[derive(Clone, Default)]
pub(super) struct Line {
    /// The text without its surrounding spaces. A sample keeps only the start of a long one.
    pub(super) text: Vec<u8>,
    /// How many values the whole line has.
    pub(super) width: usize,
    pub(super) follows_blank: bool,
}

impl Line {
    pub(super) fn tokens(&self) -> Tokens<'_> {
        Tokens { rest: &self.text }
    }
}

pub(super) struct Tokens<'a> {
    pub(super) rest: &'a [u8],
}

impl<'a> Iterator for Tokens<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        let mut end = 0;
        while end < self.rest.len() && !self.rest[end].is_ascii_whitespace() {
            end += 1;
        }
        let (token, rest) = self.rest.split_at(end);
        self.rest = rest.trim_ascii_start();
        (end > 0).then_some(token)
    }
}

/// Lines that are looked at one at a time.
pub(super) trait Source {
    fn peek(&self) -> Option<&Line>;
    fn advance(&mut self);
    /// How many lines have been passed.
    fn position(&self) -> usize;
}

/// Streams the lines of an input. A failure to read looks like the end, until `finish` reports it.
pub(super) struct LineReader<R> {
    input: R,
    layout: Layout,
    next: Line,
    /// How many blank lines are still to be given out before `next`.
    blanks: usize,
    blank: Line,
    index: usize,
    /// Whether the last line that was read has a line break.
    pub(super) has_line_break: bool,
    error: Option<io::Error>,
}

impl<R: BufRead> LineReader<R> {
    pub(super) fn new(mut input: R, layout: Layout) -> Self {
        const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
        if (input.fill_buf()).is_ok_and(|start| start.starts_with(BYTE_ORDER_MARK)) {
            input.consume(BYTE_ORDER_MARK.len());
        }
        let mut reader = Self {
            input,
            layout,
            next: Line::default(),
            blanks: 0,
            blank: Line::default(),
            index: 0,
            has_line_break: false,
            error: None,
        };
        reader.read();
        reader
    }

    pub(super) fn finish(self) -> io::Result<()> {
        self.error.map_or(Ok(()), Err)
    }

    /// Reads the next line that has values. At the end, `next` is left with none.
    fn read(&mut self) {
        let mut text = mem::take(&mut self.next.text);
        let mut blanks = 0;
        loop {
            text.clear();
            let read = match self.layout {
                Layout::AnySpacing => self.input.read_to_end(&mut text),
                _ => self.input.read_until(b'\n', &mut text),
            };
            if !matches!(read, Ok(1..)) {
                (self.next, self.error) = (Line::default(), read.err());
                return;
            }
            self.has_line_break = text.ends_with(b"\n");
            if matches!(self.layout, Layout::Separator(_)) {
                let commas = text.iter_mut().filter(|byte| **byte == b',');
                commas.for_each(|comma| *comma = b' ');
            }
            text.truncate(text.trim_ascii_end().len());
            if !text.is_empty() {
                break;
            }
            blanks += 1;
        }
        if text[0].is_ascii_whitespace() {
            text.drain(..text.len() - text.trim_ascii_start().len());
        }
        if self.layout == Layout::WithBlanks {
            self.blanks = mem::take(&mut blanks);
        }
        self.next = Line {
            width: Tokens { rest: &text }.count(),
            text,
            follows_blank: blanks > 0,
        };
    }
}

impl<R: BufRead> Source for LineReader<R> {
    fn peek(&self) -> Option<&Line> {
        match (self.blanks, self.next.width) {
            (_, 0) => None,
            (0, _) => Some(&self.next),
            _ => Some(&self.blank),
        }
    }

    fn position(&self) -> usize {
        self.index
    }

    fn advance(&mut self) {
        self.index += 1;
        match self.blanks {
            0 => self.read(),
            _ => self.blanks -= 1,
        }
    }
}

/// The value of an integer that is written as a range would have it.
pub(super) fn integer(token: &[u8]) -> Option<i128> {
    let (sign, digits) = match token {
        [b'-', digits @ ..] => (-1, digits),
        _ => (1, token),
    };
    if digits.is_empty() || digits.len() > 20 || (digits[0] == b'0' && token.len() > 1) {
        return None;
    }
    let mut value = 0;
    for &digit in digits {
        if !digit.is_ascii_digit() {
            return None;
        }
        value = value * 10 + i128::from(digit - b'0');
    }
    Some(sign * value)
}

/// Whether a value is a number of any kind, however long and however written.
pub(super) fn is_numeric(token: &[u8]) -> bool {
    let digits = token.strip_prefix(b"-").unwrap_or(token);
    let mut parts = digits.splitn(2, |&byte| byte == b'.');
    parts.all(|part| !part.is_empty() && part.iter().all(u8::is_ascii_digit))
}
