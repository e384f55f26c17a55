//! Chooses how much of the line a search reads before it looks whether it can skip the rest of a mine.
//!
//! Short pieces skip the most, but take longer for each letter. So a piece is short after a chance
//! to skip, and doubles each time that none follows. All amounts are in blocks.

/// What short pieces may lose before they are given up, and how far the line then goes on without.
const CREDIT: usize = 256;
const PAUSE: usize = 1 << 15;
/// Savings beyond this are forgotten, so that a change in the line is soon noticed.
const MOST_SAVINGS: usize = 16 * CREDIT;

pub(super) struct Pieces {
    length: usize,
    savings: usize,
    pause: usize,
}

/// What came of one piece.
pub(super) struct Outcome {
    pub(super) read: usize,
    pub(super) skipped: usize,
    /// The time that its shortness cost, as the blocks that a long piece would read in that time.
    pub(super) lost: usize,
    /// Whether it ended well within a mine that was decided.
    pub(super) could_skip: bool,
}

impl Pieces {
    pub(super) fn new() -> Self {
        Self {
            length: 0,
            savings: CREDIT,
            pause: 0,
        }
    }

    /// The length of the next piece, within these bounds.
    pub(super) fn next(&mut self, shortest: usize, longest: usize) -> usize {
        self.length = if self.pause > 0 {
            longest
        } else {
            self.length.max(shortest).min(longest)
        };
        self.length
    }

    pub(super) fn note(&mut self, outcome: Outcome) {
        self.length = if outcome.could_skip {
            0
        } else {
            2 * self.length
        };
        self.pause = self.pause.saturating_sub(outcome.read);
        match (self.savings + outcome.skipped + outcome.read / CREDIT).checked_sub(outcome.lost) {
            Some(savings) => self.savings = savings.min(MOST_SAVINGS),
            None => (self.savings, self.pause) = (CREDIT, PAUSE),
        }
    }
}
