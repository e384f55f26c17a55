//! A limit on brute force that is the same on every machine.

/// The steps that a naive solution may still take. A step is one comparison of two letters.
pub(crate) struct Budget(u64);

/// What starting an attempt costs, in steps: the branch that ends it is hard to predict.
const STEPS_PER_ATTEMPT: u64 = 3;

impl Budget {
    pub(crate) const UNLIMITED: Self = Self(u64::MAX);
    pub(crate) const ABOUT_A_SECOND: Self = Self(600_000_000);

    /// `None` once the budget has run out.
    pub(crate) fn spend(&mut self, steps: u64) -> Option<()> {
        self.0 = self.0.checked_sub(steps)?;
        Some(())
    }

    /// Compares two sequences until they differ or one ends. `None` once the budget has run out.
    pub(crate) fn agree<'a>(
        &mut self,
        left: impl IntoIterator<Item = &'a u8>,
        right: impl IntoIterator<Item = &'a u8>,
    ) -> Option<bool> {
        let mut steps = STEPS_PER_ATTEMPT;
        let agree = left.into_iter().zip(right).all(|(a, b)| {
            steps += 1;
            a == b
        });
        self.spend(steps)?;
        Some(agree)
    }
}
