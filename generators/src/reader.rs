//! Strict reading of an input, line by line.

use std::ops::RangeInclusive;

/// Where and how an input breaks its challenge's format or limits.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {fault}")]
pub struct InvalidInput {
    line: usize,
    fault: String,
}

pub(crate) const LOWERCASE: RangeInclusive<u8> = b'a'..=b'z';

pub(crate) struct Reader<'a> {
    rest: &'a [u8],
    /// The number of the line last asked for, from 1.
    line: usize,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(input: &'a [u8]) -> Self {
        Self {
            rest: input,
            line: 0,
        }
    }

    /// An error about the line last read.
    pub(crate) fn fault(&self, fault: impl Into<String>) -> InvalidInput {
        InvalidInput {
            line: self.line,
            fault: fault.into(),
        }
    }

    pub(crate) fn line(&mut self, what: &str) -> Result<&'a [u8], InvalidInput> {
        self.line += 1;
        if self.rest.is_empty() {
            return Err(self.fault(format!("expected {what}, found the end of the input")));
        }
        let end = self.rest.iter().position(|&byte| byte == b'\n');
        let end = end.ok_or_else(|| self.fault("the line does not end in a newline"))?;
        let line = &self.rest[..end];
        self.rest = &self.rest[end + 1..];
        Ok(line)
    }

    /// Reads a line of numbers, each from 1 to its maximum, with one space between them.
    pub(crate) fn numbers<const N: usize>(
        &mut self,
        what: &str,
        maxima: [usize; N],
    ) -> Result<[usize; N], InvalidInput> {
        let line = self.line(what)?;
        let mut fields = line.splitn(N, |&byte| byte == b' ');
        let mut numbers = [0; N];
        for (number, maximum) in numbers.iter_mut().zip(maxima) {
            let found = fields.next().and_then(positive_number);
            *number = found.filter(|&found| found <= maximum).ok_or_else(|| {
                let ranges = maxima.map(|maximum| format!("1 to {maximum}")).join(", ");
                let start = line[..line.len().min(40)].escape_ascii();
                self.fault(format!("expected {what} ({ranges}), found `{start}`"))
            })?;
        }
        Ok(numbers)
    }

    /// Reads a line that is one string.
    pub(crate) fn string(
        &mut self,
        what: &str,
        lengths: RangeInclusive<usize>,
        alphabet: RangeInclusive<u8>,
    ) -> Result<&'a [u8], InvalidInput> {
        let line = self.line(what)?;
        self.check(line, what, lengths, alphabet)?;
        Ok(line)
    }

    /// Checks a string from the line last read.
    pub(crate) fn check(
        &self,
        string: &[u8],
        what: &str,
        lengths: RangeInclusive<usize>,
        alphabet: RangeInclusive<u8>,
    ) -> Result<(), InvalidInput> {
        if let Some(stray) = string.iter().find(|byte| !alphabet.contains(byte)) {
            let (first, last) = (char::from(*alphabet.start()), char::from(*alphabet.end()));
            let stray = stray.escape_ascii();
            return Err(self.fault(format!(
                "{what} holds `{stray}`, expected only `{first}` to `{last}`"
            )));
        }
        if !lengths.contains(&string.len()) {
            let expected = match lengths.into_inner() {
                (shortest, longest) if shortest == longest => shortest.to_string(),
                (shortest, longest) => format!("{shortest} to {longest}"),
            };
            let found = string.len();
            return Err(self.fault(format!("{what} has length {found}, expected {expected}")));
        }
        Ok(())
    }

    pub(crate) fn end(mut self) -> Result<(), InvalidInput> {
        self.line += 1;
        match self.rest {
            [] => Ok(()),
            _ => Err(self.fault("expected the end of the input")),
        }
    }
}

/// Parses a number that has no sign and no leading zero.
fn positive_number(field: &[u8]) -> Option<usize> {
    match field {
        [b'1'..=b'9', ..] => str::from_utf8(field).ok()?.parse().ok(),
        _ => None,
    }
}
