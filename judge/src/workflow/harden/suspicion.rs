//! Notices that the inputs have a rule which the description lacks.
//!
//! Right programs agree on legal inputs. If those that we trust often crash or disagree on ordinary
//! generated ones, then these are illegal, and so are some of those on which they happen to agree.

use input_format::Size;

use super::report::Cause;
use super::vote::Ruling;

/// A mistake at a boundary troubles a few inputs. A missing rule troubles at least one in so many.
const RARITY: usize = 12;
const LEAST_TROUBLED: usize = 2;

#[derive(Default)]
pub(super) struct Suspicion {
    inputs: usize,
    troubled: usize,
}

impl Suspicion {
    pub(super) fn add(&mut self, size: Option<Size>, ruling: &Ruling) {
        use Cause::*;
        if size.is_some_and(|size| size > Size::Tiny) {
            self.inputs += 1;
            self.troubled += usize::from(matches!(
                ruling,
                Ruling::Hangs
                    | Ruling::InDoubt(
                        ReferenceCrashes
                            | Sanitizer
                            | OthersCrash
                            | AcceptedDisagree
                            | Checker
                            | NoMajority
                    )
            ));
        }
    }

    /// Why no new test may be graded, if that is so.
    pub(super) fn hidden_rule(&self) -> Option<String> {
        let Self { inputs, troubled } = *self;
        (troubled >= LEAST_TROUBLED && RARITY * troubled >= inputs).then(|| {
            format!(
                "No new test is graded, since the solutions crash, hang or disagree on {troubled} of \
                 {inputs} ordinary inputs, which suggests a rule that the description lacks"
            )
        })
    }
}
