//! Blocks of 64 bytes, and masks that have a bit for each of their bytes.

use std::iter;

pub(crate) const BLOCK: usize = 64;
pub(super) type Block = [u8; BLOCK];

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

/// The mask from `test` for what follows the whole blocks of some equally long texts. Its other bits
/// are 0.
#[inline(always)]
pub(crate) fn on_tail<const N: usize>(texts: [&[u8]; N], test: impl Fn([&Block; N]) -> u64) -> u64 {
    let unused = (BLOCK - texts[0].len() % BLOCK) as u32;
    if texts[0].len() < BLOCK {
        return test(texts.map(padded).each_ref()) & u64::MAX.unbounded_shr(unused);
    }
    // Reading some bytes again is quicker than a copy.
    let last = |index: usize| texts[index].last_chunk().expect("it is a block long");
    test(std::array::from_fn(last)).unbounded_shr(unused)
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
