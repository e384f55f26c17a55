//! A limit on work that is the same on every machine.

/// The steps that a search may still take before another search replaces it.
///
/// A step is about a nanosecond: the comparison of two letters, or one operation on a block.
#[derive(Clone, Copy)]
pub(crate) struct Budget(u64);

/// The fixed cost of one call of [`Budget::equal`]: the branch that ends it is hard to predict.
const STEPS_PER_ATTEMPT: usize = 3;
/// A vector comparison costs one mispredicted branch, and then a step for every few letters.
pub(crate) const STEPS_PER_COMPARISON: usize = 10;
pub(crate) const LETTERS_PER_STEP: usize = 16;

impl Budget {
    pub(crate) const UNLIMITED: Self = Self(u64::MAX);
    pub(crate) const ABOUT_A_SECOND: Self = Self(600_000_000);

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

    /// Compares two sequences until they differ or one ends. `None` once the budget has run out.
    pub(crate) fn equal<'a>(
        &mut self,
        left: impl IntoIterator<Item = &'a u8>,
        right: impl IntoIterator<Item = &'a u8>,
    ) -> Option<bool> {
        let mut steps = STEPS_PER_ATTEMPT;
        let equal = left.into_iter().zip(right).all(|(a, b)| {
            steps += 1;
            a == b
        });
        self.spend(steps)?;
        Some(equal)
    }
}
