//! Keeps both ends of a program's standard error, however much it writes.

use std::io::{self, Write};

/// How much is kept of each end. A compiler's first lines matter, and a crashed program's last.
const KEPT_BYTES: usize = 8 << 10;

#[derive(Default)]
pub(crate) struct Excerpt {
    head: Vec<u8>,
    tail: Vec<u8>,
    is_cut: bool,
}

impl Excerpt {
    pub(crate) fn into_text(mut self) -> String {
        if self.is_cut {
            self.head.extend_from_slice(b"\n[...]\n");
        }
        self.head.append(&mut self.tail);
        String::from_utf8_lossy(&self.head).into_owned()
    }
}

impl Write for Excerpt {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (head, rest) = bytes.split_at(bytes.len().min(KEPT_BYTES - self.head.len()));
        self.head.extend_from_slice(head);
        let excess = (self.tail.len() + rest.len()).saturating_sub(KEPT_BYTES);
        self.is_cut |= excess > 0;
        self.tail.drain(..excess.min(self.tail.len()));
        self.tail
            .extend_from_slice(&rest[rest.len().saturating_sub(KEPT_BYTES)..]);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn excerpt(text: &str, chunk: usize) -> String {
        let mut excerpt = Excerpt::default();
        for piece in text.as_bytes().chunks(chunk) {
            excerpt.write_all(piece).unwrap();
        }
        excerpt.into_text()
    }

    #[test]
    fn what_fits_is_kept_whole() {
        let text = "ab".repeat(KEPT_BYTES);
        assert_eq!(excerpt(&text, 777), text);
    }

    #[test]
    fn a_flood_keeps_both_ends() {
        let (head, tail) = ("h".repeat(KEPT_BYTES), "t".repeat(KEPT_BYTES));
        let text = format!("{head}{}{tail}", "x".repeat(100_000));
        for chunk in [1, 1000, 200_000] {
            assert_eq!(excerpt(&text, chunk), format!("{head}\n[...]\n{tail}"));
        }
    }
}
