//! The search for one group of words. It skips text that can tell it nothing new, and falls back
//! to another strategy when its own costs too much.

use std::ops::Range;

use super::grams::{Anchor, Grams};
use super::lanes::Lanes;
use super::slices::{self, Slices};
use super::{BOMB, Marks};
use crate::aho_corasick::{Automaton, Word};
use crate::budget::Budget;
use crate::platform::{Sampling, Simd, WIDEST_VECTOR_STRIDE};

/// In blocks. A shorter skip saves less than the short pieces after it cost.
const WORTHWHILE_SKIP: usize = 6;

pub(super) enum Strategy {
    Slices(Slices),
    Grams(Box<Grams>),
    Lanes(Box<Lanes>),
}

/// When a search falls back, and to what.
#[derive(Clone, Copy)]
pub(super) struct Fallback {
    pub(super) budget: Budget,
    /// What each block adds to the budget: the extra time that an automaton would need for it.
    pub(super) steps_per_block: usize,
}

pub(super) struct Search<'a> {
    words: Vec<Word<'a>>,
    pub(super) strategy: Strategy,
    fallback: Fallback,
    budget: Budget,
    /// Once a mine has a mark of this rank, the rest of it is skipped.
    highest_rank: u8,
    /// How many blocks are read before the next look at whether that is so. It is least after a
    /// skip, and doubles each time that none follows.
    piece: usize,
}

impl Strategy {
    pub(super) fn grams(words: &[Word<'_>], sampling: Sampling, anchor: Anchor) -> Self {
        Self::Grams(Box::new(Grams::new(words, sampling, anchor)))
    }

    /// In blocks. A shorter piece would take as long.
    fn shortest_piece(&self) -> usize {
        match self {
            Self::Slices(_) => slices::UNIT,
            _ => 2,
        }
    }

    /// Lanes that start at this position of the line.
    pub(super) fn lanes(words: &[Word<'_>], line: &[u8], start: usize) -> Self {
        let table_size = Automaton::table_size_for(line.len());
        Self::Lanes(Box::new(Lanes::new(words, table_size, &line[..start])))
    }
}

impl<'a> Search<'a> {
    pub(super) fn new(words: Vec<Word<'a>>, strategy: Strategy, fallback: Fallback) -> Self {
        Self {
            highest_rank: words.last().map_or(BOMB, |word| word.rank),
            words,
            piece: strategy.shortest_piece(),
            strategy,
            fallback,
            budget: fallback.budget,
        }
    }

    pub(super) fn mark(&mut self, simd: impl Simd, line: &[u8], marks: &mut Marks) {
        let (mut first, count) = (0, marks.blocks.len());
        while first < count {
            let piece = first..count.min(first + self.piece);
            self.mark_piece(simd, line, piece.clone(), marks);
            let rest = &marks.spaces[piece.end..];
            let skipped = match marks.end_in_marked_mine(piece.clone(), self.highest_rank) {
                true => rest.iter().take_while(|&&spaces| spaces == 0).count(),
                false => 0,
            };
            self.piece = match skipped >= WORTHWHILE_SKIP || self.was_too_long(&piece, marks) {
                true => self.strategy.shortest_piece(),
                false => count.min(2 * self.piece),
            };
            first = piece.end + skipped;
        }
    }

    /// Whether the end of a piece could have been skipped.
    fn was_too_long(&self, piece: &Range<usize>, marks: &Marks) -> bool {
        let middle = piece.end.saturating_sub(WORTHWHILE_SKIP).max(piece.start);
        marks.spaces[middle..piece.end]
            .iter()
            .all(|&spaces| spaces == 0)
            && marks.end_in_marked_mine(piece.start..middle, self.highest_rank)
    }

    fn mark_piece(
        &mut self,
        simd: impl Simd,
        line: &[u8],
        blocks: Range<usize>,
        marks: &mut Marks,
    ) {
        let (words, budget) = (&self.words, &mut self.budget);
        let grams = match &mut self.strategy {
            Strategy::Slices(slices) => return slices.mark(simd, line, blocks, marks),
            Strategy::Lanes(lanes) => return lanes.mark(simd, line, blocks, marks),
            Strategy::Grams(grams) => grams,
        };
        budget.earn(self.fallback.steps_per_block * blocks.len());
        if grams
            .mark(simd, words, line, blocks.clone(), marks, budget)
            .is_some()
        {
            return;
        }
        // The marks made so far are correct, so the next strategy only adds to them.
        let start = marks.positions(&blocks).start;
        self.strategy = match grams.anchor {
            // Words that start alike often end differently, if only in their last few letters.
            Anchor::Front => {
                mark_across(words, line, start, grams.sampling.stride, marks);
                let stride = grams.sampling.stride.min(WIDEST_VECTOR_STRIDE);
                let shortest = words.iter().map(|word| word.letters.len()).min();
                Strategy::grams(
                    words,
                    Sampling::new(shortest.unwrap_or(stride), stride),
                    Anchor::Back,
                )
            }
            Anchor::Back => Strategy::lanes(words, line, start),
        };
        *budget = self.fallback.budget;
        self.mark_piece(simd, line, blocks, marks);
    }
}

/// Marks the words that start within `reach` before `position` and go past it. One sampling may read
/// such a word's gram after that position, and another before it.
fn mark_across(words: &[Word<'_>], line: &[u8], position: usize, reach: usize, marks: &mut Marks) {
    for start in position.saturating_sub(reach)..position {
        for word in words
            .iter()
            .filter(|word| start + word.letters.len() > position)
        {
            if line[start..].starts_with(word.letters) {
                marks.set(position, word.rank, true);
            }
        }
    }
}
