//! Printing millions of numbers, several times faster than `write!`.

use std::io::{self, Write};

const BUFFER_SIZE: usize = 1 << 16;
const FIELD_SIZE: usize = 16;

/// A number in decimal and the byte after it, padded so that copying it is one move.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    /// The text, in little-endian order.
    bytes: u128,
    length: usize,
}

impl Field {
    /// `number` has at most 15 digits.
    #[inline]
    pub(crate) fn new(number: usize, separator: u8) -> Self {
        if number >= 10_000_000 {
            return Self::long(number, separator);
        }
        // Split into groups of 4, 2 and 1 digits, all at once. Multiplications replace divisions.
        let number = number as u64;
        let fours = (number / 10_000) | (number % 10_000) << 32;
        let hundreds = (fours * 10_486) >> 20 & 0x0000_007f_0000_007f;
        let twos = hundreds | (fours - hundreds * 100) << 16;
        let tens = (twos * 103) >> 10 & 0x000f_000f_000f_000f;
        let digits = tens | (twos - tens * 10) << 8;

        let seven = digits >> 8;
        let leading_zeros = (seven | 1 << 48).trailing_zeros() / 8;
        let text = seven | 0x0030_3030_3030_3030 | u64::from(separator) << 56;
        Self {
            bytes: (text >> (8 * leading_zeros)).into(),
            length: 8 - leading_zeros as usize,
        }
    }

    #[cold]
    fn long(number: usize, separator: u8) -> Self {
        let digits = number.to_string();
        let bytes = digits
            .bytes()
            .rfold(separator.into(), |bytes: u128, digit| {
                bytes << 8 | u128::from(digit)
            });
        Self {
            bytes,
            length: digits.len() + 1,
        }
    }
}

/// A buffered writer of fields. It keeps the first error for [`Printer::finish`].
pub(crate) struct Printer<'w> {
    out: &'w mut dyn Write,
    buffer: Box<[u8; BUFFER_SIZE + FIELD_SIZE]>,
    length: usize,
    outcome: io::Result<()>,
}

impl<'w> Printer<'w> {
    pub(crate) fn new(out: &'w mut dyn Write) -> Self {
        Self {
            out,
            buffer: Box::new([0; _]),
            length: 0,
            outcome: Ok(()),
        }
    }

    #[inline]
    pub(crate) fn print(&mut self, field: Field) {
        if self.length >= BUFFER_SIZE {
            self.flush();
        }
        self.buffer[self.length..][..FIELD_SIZE].copy_from_slice(&field.bytes.to_le_bytes());
        self.length += field.length;
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.flush();
        self.outcome
    }

    #[cold]
    fn flush(&mut self) {
        if self.outcome.is_ok() {
            self.outcome = self.out.write_all(&self.buffer[..self.length]);
        }
        self.length = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_every_length_print_as_write_prints_them() {
        let powers =
            (1..10).flat_map(|exponent| [10_usize.pow(exponent) - 1, 10_usize.pow(exponent)]);
        let (mut printed, mut written) = (Vec::new(), Vec::new());
        let mut printer = Printer::new(&mut printed);
        for number in (0..20_000)
            .chain((0..12_000_000).step_by(997))
            .chain(powers)
        {
            printer.print(Field::new(number, b' '));
            write!(written, "{number} ").unwrap();
        }
        printer.finish().unwrap();
        assert!(printed == written);
    }
}
