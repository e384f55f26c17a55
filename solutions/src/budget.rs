//! A limit on work that is the same on every machine.

use crate::platform::Simd;

/// The steps that a search may still take before another search replaces it.
///
/// A step takes up to about a nanosecond: the comparison of two letters, or one operation on a block.
#[derive(Clone, Copy)]
pub(crate) struct Budget(u64);

/// The fixed cost of one call of [`Budget::equal`]: the branch that ends it is hard to predict.
const STEPS_PER_ATTEMPT: usize = 3;
/// A vector comparison costs one mispredicted branch, and then a step for every few letters.
pub(crate) const STEPS_PER_COMPARISON: usize = 10;
pub(crate) const LETTERS_PER_STEP: usize = 16;

impl Budget {
    pub(crate) const UNLIMITED: Self = Self(u64::MAX);
    pub(crate) const UP_TO_A_SECOND: Self = Self(600_000_000);

    pub(crate) fn new(steps: usize) -> Self {
        Self(steps as u64)
    }

    pub(crate) fn earn(&mut self, steps: usize) {
        self.0 = self.0.saturating_add(steps as u64);
    }

    /// `None` once the budget has run out.
    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Option<()> {
        self.0 = self.0.checked_sub(steps as u64)?;
        Some(())
    }

    /// Whether `text` starts with `word`, by a vector comparison. `None` once the budget has run out.
    #[inline(always)]
    pub(crate) fn starts_with(
        &mut self,
        simd: impl Simd,
        text: &[u8],
        word: &[u8],
    ) -> Option<bool> {
        let common = simd.common_prefix(word, text);
        self.spend(STEPS_PER_COMPARISON + common / LETTERS_PER_STEP)?;
        Some(common == word.len())
    }

    /// Compares two strings until they differ or one ends. `None` once the budget has run out.
    #[inline]
    pub(crate) fn equal(&mut self, left: &[u8], right: &[u8]) -> Option<bool> {
        let length = left.len().min(right.len());
        let difference = first_difference(&left[..length], &right[..length]);
        self.spend(STEPS_PER_ATTEMPT + difference.map_or(length, |at| at + 1))?;
        Some(difference.is_none())
    }
}

/// Where two strings of the same length first differ. It compares eight letters at a time.
#[inline]
fn first_difference(left: &[u8], right: &[u8]) -> Option<usize> {
    let mut start = 0;
    for (&a, &b) in left.as_chunks().0.iter().zip(right.as_chunks().0) {
        match u64::from_le_bytes(a) ^ u64::from_le_bytes(b) {
            0 => start += 8,
            bits => return Some(start + bits.trailing_zeros() as usize / 8),
        }
    }
    (start..left.len()).find(|&at| left[at] != right[at])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comparison_costs_a_step_for_each_letter_up_to_the_first_difference() {
        for length in 0..20 {
            for differs_from in 0..=length {
                let mut other = vec![b'a'; differs_from];
                other.resize(20, b'b');
                let mut budget = Budget::new(STEPS_PER_ATTEMPT + length.min(differs_from + 1));
                let equal = budget.equal(&vec![b'a'; length], &other);
                assert_eq!((equal, budget.0), (Some(differs_from == length), 0));
            }
        }
    }
}
