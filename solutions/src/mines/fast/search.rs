//! The search for one group of words. It skips text that can tell it nothing new, and falls back
//! to another strategy when its own costs too much.

use std::ops::Range;

use super::grams::Grams;
use super::lanes::Lanes;
use super::pieces::{Outcome, Pieces};
use super::short_walks::ShortWalks;
use super::slices::{self, Slices};
use super::{BOMB, Marks, rarest};
use crate::aho_corasick::{Automaton, Word};
use crate::budget::Budget;
use crate::platform::{Sampling, Simd};

/// In blocks. Less than this is no reason for short pieces.
const SHORTEST_SKIP: usize = 2;

pub(super) enum Strategy {
    Slices {
        slices: Slices,
        /// The same words, for short walks.
        automaton: Box<Automaton>,
        /// In nanoseconds for each letter.
        time: f64,
    },
    Grams(Box<Grams>),
    Lanes(Box<Lanes>),
}

/// A budget to start with, and what each block of the line adds to it.
pub(super) type Allowance = (Budget, usize);

pub(super) struct Search<'a> {
    words: Vec<Word<'a>>,
    pub(super) strategy: Strategy,
    allowance: Allowance,
    /// The allowance of the rarest grams. They are tried after the words' first, and before lanes.
    last_allowance: Allowance,
    /// Once a mine has a mark of this rank, the rest of it is skipped.
    highest_rank: u8,
    pieces: Pieces,
    short_walks: ShortWalks,
}

impl Strategy {
    pub(super) fn slices(words: &[Word<'_>], time: f64) -> Self {
        Self::Slices {
            slices: Slices::new(words),
            automaton: Box::new(Automaton::new(words, Automaton::table_size_for(0))),
            time,
        }
    }

    pub(super) fn grams(words: &[Word<'_>], sampling: Sampling, starts: Option<Vec<u32>>) -> Self {
        Self::Grams(Box::new(Grams::new(words, sampling, starts)))
    }

    /// In blocks. A shorter piece would take as long.
    fn shortest_piece(&self) -> usize {
        match self {
            Self::Slices { .. } => slices::UNIT,
            _ => 2,
        }
    }

    /// See [`Outcome::lost`].
    fn lost_on(&self, blocks: usize) -> usize {
        match self {
            Self::Slices { .. } => 1,
            Self::Grams(_) => 2,
            Self::Lanes(lanes) => lanes.lost_on(blocks),
        }
    }

    /// Lanes that start at this position of the line.
    pub(super) fn lanes(words: &[Word<'_>], line: &[u8], start: usize) -> Self {
        let table_size = Automaton::table_size_for(line.len());
        Self::Lanes(Box::new(Lanes::new(words, table_size, &line[..start])))
    }
}

impl<'a> Search<'a> {
    pub(super) fn new(
        words: Vec<Word<'a>>,
        strategy: Strategy,
        [allowance, last_allowance]: [Allowance; 2],
    ) -> Self {
        Self {
            highest_rank: words.last().map_or(BOMB, |word| word.rank),
            words,
            pieces: Pieces::new(),
            short_walks: ShortWalks::new(),
            strategy,
            allowance,
            last_allowance,
        }
    }

    pub(super) fn mark(&mut self, simd: impl Simd, line: &[u8], marks: &mut Marks) {
        let rival = match &self.strategy {
            Strategy::Slices {
                automaton, time, ..
            } => Some((&**automaton, *time)),
            Strategy::Lanes(lanes) => Some((&lanes.automaton, lanes.time())),
            Strategy::Grams(_) => None,
        };
        let done = rival.and_then(|(automaton, time)| {
            (self.short_walks).mark(simd, automaton, self.highest_rank, time, line, marks)
        });
        let done = done.unwrap_or_default();
        for blocks in [0..done.start, done.end..marks.blocks.len()] {
            self.mark_in_pieces(simd, line, blocks, marks);
        }
    }

    fn mark_in_pieces(
        &mut self,
        simd: impl Simd,
        line: &[u8],
        blocks: Range<usize>,
        marks: &mut Marks,
    ) {
        let (mut first, count) = (blocks.start, marks.blocks.len());
        while first < blocks.end {
            let length = self.pieces.next(self.strategy.shortest_piece(), count);
            let piece = first..blocks.end.min(first + length);
            self.mark_piece(simd, line, piece.clone(), marks);
            let rest = &marks.spaces[piece.end..];
            let skipped = match marks.end_in_marked_mine(piece.clone(), self.highest_rank) {
                true => rest.iter().take_while(|&&spaces| spaces == 0).count(),
                false => 0,
            };
            self.pieces.note(Outcome {
                read: piece.len(),
                skipped,
                lost: self.strategy.lost_on(piece.len()),
                could_skip: skipped >= SHORTEST_SKIP || self.was_too_long(&piece, marks),
            });
            first = piece.end + skipped;
        }
    }

    /// Whether the end of a piece could have been skipped.
    fn was_too_long(&self, piece: &Range<usize>, marks: &Marks) -> bool {
        let middle = piece.end.saturating_sub(SHORTEST_SKIP).max(piece.start);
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
        let (words, (budget, steps_per_block)) = (&self.words, &mut self.allowance);
        let grams = match &mut self.strategy {
            Strategy::Slices { slices, .. } => return slices.mark(simd, line, blocks, marks),
            Strategy::Lanes(lanes) => return lanes.mark(simd, line, blocks, marks),
            Strategy::Grams(grams) => grams,
        };
        budget.earn(*steps_per_block * blocks.len());
        if grams
            .mark(simd, words, line, blocks.clone(), marks, budget)
            .is_some()
        {
            return;
        }
        // The marks made so far are correct, so the next strategy only adds to them.
        let start = marks.positions(&blocks).start;
        self.strategy = match grams.starts {
            None => {
                mark_across(words, line, start, grams.sampling.stride, marks);
                let from = start.min(line.len().saturating_sub(rarest::SAMPLE));
                let (sampling, starts) =
                    rarest::choose(words, &line[from..line.len().min(from + rarest::SAMPLE)]);
                Strategy::grams(words, sampling, Some(starts))
            }
            Some(_) => Strategy::lanes(words, line, start),
        };
        self.allowance = self.last_allowance;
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
