//! Tests on 64 bytes at once. Each returns a mask with a bit per byte; bit 0 is the first byte.

use std::iter;

pub(crate) const BLOCK: usize = 64;
pub(super) type Block = [u8; BLOCK];

/// The most consecutive bytes that [`Simd::nibble_hits`] tests.
pub(crate) const PLACES: usize = 6;

/// Maps a byte to eight flags: the AND of the entries for its low nibble and its high nibble.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct NibbleTable {
    pub(super) low: [u8; 16],
    pub(super) high: [u8; 16],
}

impl NibbleTable {
    pub(crate) fn insert(&mut self, byte: u8, bits: u8) {
        self.low[usize::from(byte % 16)] |= bits;
        self.high[usize::from(byte / 16)] |= bits;
    }

    pub(crate) fn insert_everywhere(&mut self, bits: u8) {
        self.low
            .iter_mut()
            .chain(&mut self.high)
            .for_each(|set| *set |= bits);
    }

    #[inline(always)]
    pub(crate) fn get(&self, byte: u8) -> u8 {
        self.low[usize::from(byte % 16)] & self.high[usize::from(byte / 16)]
    }
}

/// A set of instructions. Having a value of the type proves that the processor has them.
pub(crate) trait Simd: Copy {
    /// Whether [`Simd::nibble_hits`] is as quick as the other operations.
    const SHUFFLES: bool;

    /// Calls `work` with these instructions enabled.
    ///
    /// They apply only to code that is inlined into it. So every hot loop is an `#[inline(always)]`
    /// closure passed to this, and what the loop calls is marked likewise.
    fn run<R>(self, work: impl FnOnce() -> R) -> R;

    /// Where two blocks are equal.
    fn equal(self, left: &Block, right: &Block) -> u64;

    /// The positions `i` where `blocks[k][i] == letters[k]` for every `k`.
    fn all_hold<const N: usize>(self, blocks: [&Block; N], letters: [u8; N]) -> u64;

    /// Where a block has ASCII white space.
    fn spaces(self, block: &Block) -> u64;

    /// Which bytes have bit 0 set, and which bit 1.
    fn low_bits(self, block: &Block) -> [u64; 2];

    /// For each class, the positions `i` where one of its bits is in `tables[k].get(window[i + k])`
    /// for every `k`.
    fn nibble_hits(
        self,
        tables: &[NibbleTable],
        window: &[u8; BLOCK + PLACES],
        classes: [u8; 3],
    ) -> [u64; 3];

    /// How many bytes of `text` come before its first white space.
    fn word_length(self, text: &[u8]) -> usize {
        self.run(
            #[inline(always)]
            || {
                let (blocks, tail) = text.as_chunks();
                for (index, block) in blocks.iter().enumerate() {
                    let spaces = self.spaces(block);
                    if spaces != 0 {
                        return index * BLOCK + spaces.trailing_zeros() as usize;
                    }
                }
                text.len() - tail.len() + self.spaces(&padded(tail)).trailing_zeros() as usize
            },
        )
    }

    /// How many bytes at the start of `word` are also at the start of `text`.
    #[inline(always)]
    fn common_prefix(self, word: &[u8], text: &[u8]) -> usize {
        let mut done = 0;
        while done < word.len() {
            let (Some(left), Some(right)) =
                (word[done..].first_chunk(), text[done..].first_chunk())
            else {
                break;
            };
            let equal = self.equal(left, right);
            if equal != u64::MAX {
                return done + equal.trailing_ones() as usize;
            }
            done += BLOCK;
        }
        while let (Some(&left), Some(&right)) =
            (word[done..].first_chunk(), text[done..].first_chunk())
        {
            let different = u64::from_le_bytes(left) ^ u64::from_le_bytes(right);
            if different != 0 {
                return done + different.trailing_zeros() as usize / 8;
            }
            done += 8;
        }
        done + iter::zip(&word[done..], &text[done..])
            .take_while(|(a, b)| a == b)
            .count()
    }
}

/// Calls `read` on the first `N` of `bytes`, padded with spaces if there are fewer.
#[inline(always)]
pub(crate) fn with_block<const N: usize, R>(bytes: &[u8], read: impl FnOnce(&[u8; N]) -> R) -> R {
    let copy;
    read(match bytes.first_chunk() {
        Some(block) => block,
        None => {
            copy = padded(bytes);
            &copy
        }
    })
}

/// A copy of the first `N` of `bytes`, padded with spaces if there are fewer.
#[cold]
pub(crate) fn padded<const N: usize>(bytes: &[u8]) -> [u8; N] {
    let mut block = [b' '; N];
    let length = bytes.len().min(N);
    block[..length].copy_from_slice(&bytes[..length]);
    block
}

/// The positions of the set bits, ascending.
#[inline(always)]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    iter::from_fn(move || {
        let lowest = (bits != 0).then_some(bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(lowest)
    })
}
