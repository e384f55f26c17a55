//! Aho-Corasick over eight stretches of a chunk at once.
//!
//! This is fastest when words or near misses are everywhere, as with short words or few letters. It
//! compares no words, so its time does not depend on how often they occur. White space is in no
//! word and leads back to the start state, so it needs no special case.

use std::array;
use std::ops::Range;

use super::Marks;
use super::grams::LONGEST_STRIDE;
use super::until_bomb;
use crate::aho_corasick::{Automaton, LANES, State, Word};
use crate::platform::{BLOCK, Simd};

/// Not a multiple of 4 KiB, or all the lanes would compete for the same sets of the cache.
const STRETCH: usize = (16 << 10) + 5 * BLOCK;
pub(super) const CHUNK: usize = LANES * STRETCH;
/// The letters between two checks of whether a second walk has met the first.
const SEGMENT: usize = 2 * BLOCK;

pub(super) struct Lanes {
    automaton: Automaton,
    /// Where the last chunk ended, and in which state.
    reached: (usize, State),
    /// The low byte of the state after each letter of the chunk.
    ranks: Vec<u8>,
    /// For how many chunks in a row the [`until_bomb`] shortcut has failed or was not tried.
    shortcut_failures: usize,
}

impl Lanes {
    pub(super) fn new(words: &[Word<'_>], table_size: usize) -> Self {
        Self {
            automaton: Automaton::new(words, table_size),
            reached: (0, State::START),
            ranks: Vec::new(),
            shortcut_failures: 0,
        }
    }

    /// Whether `word` contains one of these words of at least its rank, and so can be dropped.
    pub(super) fn covers(&self, word: Word<'_>) -> bool {
        self.automaton.first_end(word.letters, word.rank).is_some()
    }

    /// Marks the words that end in the chunk.
    pub(super) fn mark(&mut self, simd: impl Simd, line: &[u8], marks: &mut Marks) {
        let state = self.state_at(line, marks.chunk.start);
        // While the shortcut fails, it is tried again only after 1, 2, 4, 8, … chunks.
        let worth_trying = self.shortcut_failures.count_ones() <= 1;
        let shortcut = worth_trying
            .then(|| until_bomb::mark(simd, &self.automaton, state, line, marks))
            .flatten();
        self.shortcut_failures = if shortcut.is_some() {
            0
        } else {
            self.shortcut_failures + 1
        };
        let state = shortcut.unwrap_or_else(|| self.mark_every_letter(simd, state, line, marks));
        self.reached = (marks.chunk.end, state);
    }

    fn mark_every_letter(
        &mut self,
        simd: impl Simd,
        state: State,
        line: &[u8],
        marks: &mut Marks,
    ) -> State {
        let chunk = &line[marks.chunk.clone()];
        self.ranks.truncate(chunk.len());
        self.ranks.resize(marks.blocks.len() * BLOCK, 0);
        let ranks = &mut self.ranks[..chunk.len()];
        let state = walk(&self.automaton, state, chunk, ranks);
        simd.run(
            #[inline(always)]
            || {
                for (ranks, [jewels, bombs]) in
                    self.ranks.as_chunks().0.iter().zip(&mut marks.blocks)
                {
                    let found = simd.low_bits(ranks);
                    *jewels |= found[0];
                    *bombs |= found[1];
                }
            },
        );
        state
    }

    fn state_at(&self, line: &[u8], position: usize) -> State {
        if self.reached.0 == position {
            return self.reached.1;
        }
        // Either a space is next, or another search has marked the words that start further back.
        let run_up = &line[position.saturating_sub(LONGEST_STRIDE)..position];
        run_up.iter().fold(State::START, |state, &letter| {
            self.automaton.step(state, letter)
        })
    }
}

/// Fills in `ranks`, and returns the state after `text`.
///
/// Each lane should start in the final state of the lane before it, which is not known at first. So
/// each starts in the start state, and is then walked again from the right state until the two
/// walks reach the same state. That takes no more letters than the longest word has.
fn walk(automaton: &Automaton, first: State, text: &[u8], ranks: &mut [u8]) -> State {
    let stretch = text.len() / LANES;
    let segments = (0..stretch)
        .step_by(SEGMENT)
        .map(|start| start..stretch.min(start + SEGMENT));
    let after = |ends: [State; LANES]| {
        array::from_fn(|lane| lane.checked_sub(1).map_or(first, |before| ends[before]))
    };

    let mut ends = after([State::START; LANES]);
    let mut checkpoints = Vec::new();
    for segment in segments.clone() {
        ends = walk_segment(automaton, ends, segment, text, ranks);
        checkpoints.push(ends);
    }
    let mut states = after(ends);
    let met = segments.zip(checkpoints).any(|(segment, checkpoint)| {
        states = walk_segment(automaton, states, segment, text, ranks);
        states == checkpoint
    });

    // If a word spans a whole stretch, only the first two lanes are sure to be right.
    let (done, mut state) = if met {
        (LANES, ends[LANES - 1])
    } else {
        (2, states[1])
    };
    for index in done * stretch..text.len() {
        state = automaton.step(state, text[index]);
        ranks[index] = state.low_byte();
    }
    state
}

#[inline(never)]
fn walk_segment(
    automaton: &Automaton,
    states: [State; LANES],
    segment: Range<usize>,
    text: &[u8],
    ranks: &mut [u8],
) -> [State; LANES] {
    // With the stretch a constant, the lanes share one index register and need no bounds checks.
    if text.len() == CHUNK && ranks.len() == CHUNK && segment.end <= STRETCH {
        walk_stretches(automaton, states, segment, STRETCH, text, ranks)
    } else {
        walk_stretches(automaton, states, segment, text.len() / LANES, text, ranks)
    }
}

#[inline(always)]
fn walk_stretches(
    automaton: &Automaton,
    states: [State; LANES],
    segment: Range<usize>,
    stretch: usize,
    text: &[u8],
    ranks: &mut [u8],
) -> [State; LANES] {
    automaton.walk(
        states,
        segment,
        |lane, index| text[lane * stretch + index],
        |lane, index, state| ranks[lane * stretch + index] = state.low_byte(),
    )
}
