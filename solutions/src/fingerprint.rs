//! Polynomial hashing modulo the prime 2⁶¹ − 1, for the cross-checks.
//!
//! No answer depends on it: a collision could only make a cross-check disagree with the reference.

const MODULUS: u64 = (1 << 61) - 1;

/// The point at which a sequence, read as a polynomial, is evaluated.
#[derive(Clone, Copy)]
pub(crate) struct Base(u64);

impl Base {
    pub(crate) const ACROSS: Self = Self(0x0b5a_d4ec_eda1_ce2b);
    pub(crate) const DOWN: Self = Self(0x1278_c5a4_d841_9fe7);

    /// The fingerprint of a sequence after `item` is appended to it.
    pub(crate) fn append(self, fingerprint: u64, item: u64) -> u64 {
        // Adding 1 makes a leading zero change the fingerprint.
        multiply_add(fingerprint, self.0, item + 1)
    }

    pub(crate) fn fingerprint(self, items: impl IntoIterator<Item = u64>) -> u64 {
        items
            .into_iter()
            .fold(0, |fingerprint, item| self.append(fingerprint, item))
    }

    /// Replaces `prefixes` by the fingerprints of all prefixes of `text`, the empty one first.
    pub(crate) fn prefixes(self, text: &[u8], prefixes: &mut Vec<u64>) {
        let mut fingerprint = 0;
        prefixes.clear();
        prefixes.push(fingerprint);
        prefixes.extend(text.iter().map(|&byte| {
            fingerprint = self.append(fingerprint, byte.into());
            fingerprint
        }));
    }

    pub(crate) fn window(self, length: usize) -> Window {
        let (mut power, mut square) = (1, self.0);
        for bit in 0..usize::BITS - length.leading_zeros() {
            if length >> bit & 1 == 1 {
                power = multiply_add(power, square, 0);
            }
            square = multiply_add(square, square, 0);
        }
        Window {
            negated_power: MODULUS - power,
        }
    }
}

/// Takes the fingerprints of substrings of one length.
#[derive(Clone, Copy)]
pub(crate) struct Window {
    negated_power: u64,
}

impl Window {
    /// The fingerprint of the text between the ends of two prefixes, from the prefixes' own.
    pub(crate) fn between(self, shorter: u64, longer: u64) -> u64 {
        multiply_add(shorter, self.negated_power, longer)
    }
}

fn multiply_add(a: u64, b: u64, c: u64) -> u64 {
    let wide = u128::from(a) * u128::from(b) + u128::from(c);
    let folded = (wide as u64 & MODULUS) + (wide >> 61) as u64;
    folded.min(folded.wrapping_sub(MODULUS))
}
