//! The format and limits of the warm-ups.

use std::ops::Range;

use crate::input::Input;
use crate::reader::{InvalidInput, LOWERCASE, Reader};

pub(super) const MAX_LENGTH: usize = 1_000_000;

/// A string, or a text and a pattern.
#[derive(Clone)]
pub(super) struct Lines<const N: usize>(pub(super) [Vec<u8>; N]);

impl<const N: usize> Input for Lines<N> {
    fn parse(bytes: &[u8]) -> Result<Self, InvalidInput> {
        let mut reader = Reader::new(bytes);
        let mut lines = [const { Vec::new() }; N];
        for line in &mut lines {
            line.extend_from_slice(reader.string("a string", 1..=MAX_LENGTH, LOWERCASE)?);
        }
        reader.end()?;
        Ok(Self(lines))
    }

    fn render(&self) -> Vec<u8> {
        let mut bytes = self.0.join(&b'\n');
        bytes.push(b'\n');
        bytes
    }

    fn lengths(&self) -> Vec<usize> {
        self.0.iter().map(Vec::len).collect()
    }

    fn cut(&mut self, axis: usize, stretch: Range<usize>) {
        self.0[axis].drain(stretch);
    }

    fn pattern_text_axes(&self) -> Vec<(usize, usize)> {
        (1..N).map(|pattern| (pattern, 0)).collect()
    }
}
