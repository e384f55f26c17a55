//! The fast path for accepting an output: it compares bytes, ignoring only the spacing.

use std::io::{self, BufRead, BufReader, Read};

const CHUNK: usize = 1 << 16;

/// The white space of C's `isspace`.
pub(super) fn is_space(byte: u8) -> bool {
    (byte == b' ') | (byte.wrapping_sub(b'\t') < 5)
}

/// Whether two texts are the same but for their spacing.
pub(super) fn same_tokens(left: impl Read, right: impl Read) -> io::Result<bool> {
    let (mut left, mut right) = (
        BufReader::with_capacity(CHUNK, left),
        BufReader::with_capacity(CHUNK, right),
    );
    // Most right outputs are the answer byte for byte, and never get to the second step.
    let mut last = b' ';
    if skip_common_start(&mut left, &mut right, &mut last)? {
        return Ok(true);
    }
    let squeezed = |source| Squeezed {
        source,
        after_space: is_space(last),
        chunk: Vec::new(),
        taken: 0,
    };
    skip_common_start(
        &mut squeezed(&mut left as &mut dyn BufRead),
        &mut squeezed(&mut right),
        &mut last,
    )
}

/// Skips the bytes that both texts start with, and puts the last of them in `last`. Returns whether
/// both texts have ended.
fn skip_common_start(
    left: &mut impl BufRead,
    right: &mut impl BufRead,
    last: &mut u8,
) -> io::Result<bool> {
    loop {
        let (one, other) = (left.fill_buf()?, right.fill_buf()?);
        let length = one.len().min(other.len());
        if length == 0 || one[..length] != other[..length] {
            return Ok(one.is_empty() && other.is_empty());
        }
        *last = one[length - 1];
        left.consume(length);
        right.consume(length);
    }
}

/// A text with exactly one space after each token, and no other.
struct Squeezed<'a> {
    source: &'a mut dyn BufRead,
    after_space: bool,
    chunk: Vec<u8>,
    taken: usize,
}

impl Squeezed<'_> {
    fn refill(&mut self) -> io::Result<()> {
        let raw = self.source.fill_buf()?;
        let length = raw.len();
        let raw = if raw.is_empty() { b" " } else { raw };
        self.chunk.clear();
        self.chunk.extend(
            raw.iter()
                .map(|&byte| if is_space(byte) { b' ' } else { byte }),
        );
        self.taken = usize::from(self.after_space && self.chunk[0] == b' ');
        self.after_space = self.chunk.ends_with(b" ");
        drop_repeated_spaces(&mut self.chunk);
        self.source.consume(length);
        Ok(())
    }
}

fn drop_repeated_spaces(text: &mut Vec<u8>) {
    let is_repeat = |before: u8, byte: u8| (before == b' ') & (byte == b' ');
    // With no early exit this compiles to vector instructions, and most texts have no repeat.
    let pairs = text.iter().zip(&text[1..]);
    if !pairs.fold(false, |found, (&before, &byte)| {
        found | is_repeat(before, byte)
    }) {
        return;
    }
    let (bytes, mut kept, mut before) = (&mut text[..], 0, 0);
    // Whether a byte is kept cannot be predicted, so it is written anyway and not branched on.
    for index in 0..bytes.len() {
        let byte = bytes[index];
        bytes[kept] = byte;
        kept += usize::from(!is_repeat(before, byte));
        before = byte;
    }
    text.truncate(kept);
}

impl BufRead for Squeezed<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.taken == self.chunk.len()
            && !(self.after_space && self.source.fill_buf()?.is_empty())
        {
            self.refill()?;
        }
        Ok(&self.chunk[self.taken..])
    }

    fn consume(&mut self, amount: usize) {
        self.taken += amount;
    }
}

impl Read for Squeezed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}
