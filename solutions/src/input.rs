//! Reading an input line by line, without copying it.

use std::error::Error;
use std::fmt::{self, Display};

use memchr::{memchr, memchr_iter};

use crate::message::excerpt;
use crate::platform::{Simd, with_best_simd};

/// Why an input is malformed, and where.
///
/// ```
/// use solutions::{MINES, Method};
///
/// let error = MINES.solve(b"1\nruby\nmany\n", Method::Fast).unwrap_err();
/// assert_eq!(error.to_string(), "line 3: expected the number of bombs, found `many`");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError {
    line: usize,
    message: String,
}

impl InputError {
    /// The line at fault, counted from 1.
    ///
    /// ```
    /// # use solutions::{FIND_ALL, Method};
    /// assert_eq!(FIND_ALL.solve(b"text\n", Method::Fast).unwrap_err().line(), 2);
    /// ```
    pub fn line(&self) -> usize {
        self.line
    }
}

impl Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}

impl Error for InputError {}

/// The solutions keep positions in 30 bits, with room to spare.
const LARGEST_INPUT: usize = 1_000_000_000;

/// A cursor over the lines of an input. It skips blank lines and trims the others.
pub(crate) struct Lines<'a> {
    input: &'a [u8],
    /// Where the line last read starts. Line numbers are only counted for an error.
    current: usize,
    next: usize,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(input: &'a [u8]) -> Result<Self, InputError> {
        let input = input.strip_prefix(b"\xef\xbb\xbf").unwrap_or(input);
        let lines = Self {
            input,
            current: 0,
            next: 0,
        };
        if input.starts_with(b"\xff\xfe") || input.starts_with(b"\xfe\xff") {
            return Err(lines.error("the input is UTF-16 or UTF-32; save it as UTF-8 or ASCII"));
        }
        if input.len() > LARGEST_INPUT {
            return Err(lines.error("the input is larger than 1 GB"));
        }
        Ok(lines)
    }

    /// An error on the line last read.
    pub(crate) fn error(&self, message: impl Into<String>) -> InputError {
        let line = 1 + memchr_iter(b'\n', &self.input[..self.current]).count();
        InputError {
            line,
            message: message.into(),
        }
    }

    /// An error saying that `what` was expected on the line last read, which holds `found`.
    pub(crate) fn unexpected(&self, what: impl Display, found: &[u8]) -> InputError {
        if found.trim_ascii().contains(&b'\r') {
            return self.error("a line ends in CR alone; save the input with LF or CRLF line ends");
        }
        self.error(format!("expected {what}, found `{}`", excerpt(found)))
    }

    /// Moves to the next line that is not blank, and returns all the input from there on.
    fn advance(&mut self) -> &'a [u8] {
        let rest = self.input[self.next..].trim_ascii_start();
        self.current = self.input.len() - rest.len();
        rest
    }

    /// All the input after the line last read, trimmed.
    pub(crate) fn rest(&self) -> &'a [u8] {
        self.input[self.next..].trim_ascii()
    }

    /// The next line, which is not empty.
    pub(crate) fn line(&mut self, what: impl Display) -> Result<&'a [u8], InputError> {
        let rest = self.advance();
        if rest.is_empty() {
            return Err(self.error(format!("expected {what}, found the end of the input")));
        }
        let length = memchr(b'\n', rest).unwrap_or(rest.len());
        self.next = self.current + length;
        Ok(rest[..length].trim_ascii_end())
    }

    /// The next line, which must have no white space inside.
    pub(crate) fn word(&mut self, what: impl Display) -> Result<&'a [u8], InputError> {
        let rest = self.advance();
        let length = with_best_simd!(|simd| simd.word_length(rest));
        if matches!(rest[length..], [b'\n', ..] | [b'\r', b'\n', ..]) {
            self.next = self.current + length;
            return Ok(&rest[..length]);
        }
        let line = self.line(&what)?;
        if line.len() > length {
            return Err(self.unexpected(format_args!("{what}, with no space in it"), line));
        }
        Ok(line)
    }

    /// The next line, which must be `N` whole numbers.
    pub(crate) fn numbers<const N: usize>(
        &mut self,
        what: impl Display,
    ) -> Result<[usize; N], InputError> {
        let line = self.line(&what)?;
        let numbers: Option<Vec<_>> = tokens(line).take(N + 1).map(number).collect();
        numbers
            .and_then(|numbers| numbers.try_into().ok())
            .ok_or_else(|| self.unexpected(what, line))
    }

    /// Checks that nothing follows the line last read. `what` names that line in the error.
    pub(crate) fn end(mut self, what: &str) -> Result<(), InputError> {
        if self.advance().is_empty() {
            return Ok(());
        }
        let line = self.line(what)?;
        Err(self.unexpected(format_args!("nothing after {what}"), line))
    }
}

/// The pieces of `text` between ASCII white space.
pub(crate) fn tokens(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(u8::is_ascii_whitespace)
        .filter(|token| !token.is_empty())
}

/// The value of a token of decimal digits.
pub(crate) fn number(token: &[u8]) -> Option<usize> {
    token.iter().try_fold(0_usize, |value, &byte| {
        value
            .checked_mul(10)?
            .checked_add(char::from(byte).to_digit(10)? as usize)
    })
}
