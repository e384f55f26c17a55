//! Aho-Corasick over eight stretches of a chunk at once.
//!
//! This is fastest when words or near misses are everywhere, as with short words or few letters. It
//! compares no words, so its time does not depend on how often they occur. White space is in no
//! word and leads back to the start state, so it needs no special case.

use std::array;
use std::ops::Range;

use super::Marks;
use crate::aho_corasick::{Automaton, LANES, Repeats, State, Word};
use crate::platform::{BLOCK, Simd};

/// Not a multiple of 4 KiB, or all the lanes would compete for the same sets of the cache.
const STRETCH: usize = (16 << 10) + 5 * BLOCK;
pub(super) const CHUNK: usize = LANES * STRETCH;
/// The letters between two checks of whether a second walk has met the first.
const SEGMENT: usize = 2 * BLOCK;
/// In a shorter text, the lanes would spend most of their time on finding their first states.
const SHORTEST_TEXT: usize = 2 * LANES * SEGMENT;

pub(super) struct Lanes {
    pub(super) automaton: Automaton,
    repeats: Repeats,
    /// Where the last piece of the line ended, and in which state.
    reached: (usize, State),
    /// The low byte of the state after each letter of the piece.
    ranks: Vec<u8>,
}

impl Lanes {
    /// A search that goes on after `read`, the start of the line.
    pub(super) fn new(words: &[Word<'_>], table_size: usize, read: &[u8]) -> Self {
        let automaton = Automaton::new(words, table_size);
        let longest = words.iter().map(|word| word.letters.len()).max();
        let run_up = &read[read.len().saturating_sub(longest.unwrap_or(0))..];
        let state =
            (run_up.iter()).fold(State::START, |state, &letter| automaton.step(state, letter));
        Self {
            repeats: Repeats::new(&automaton),
            automaton,
            reached: (read.len(), state),
            ranks: Vec::new(),
        }
    }

    /// Whether `word` contains one of these words of at least its rank, and so can be dropped.
    pub(super) fn covers(&self, word: Word<'_>) -> bool {
        self.automaton.first_end(word.letters, word.rank).is_some()
    }

    /// The nanoseconds for each letter that short walks have to beat. With deep nodes they have to beat
    /// more, because they walk each such node, where lanes may skip a repeat.
    pub(super) fn time(&self) -> f64 {
        if self.automaton.has_only_rows() {
            0.8
        } else {
            0.45
        }
    }

    /// How many more blocks could be read in the time that a piece of this many takes, if it were long.
    pub(super) fn lost_on(&self, blocks: usize) -> usize {
        // A single lane is several times slower than eight, unless deep nodes hold those up.
        match blocks * BLOCK < SHORTEST_TEXT && self.automaton.has_only_rows() {
            true => 3 * blocks,
            false => 1,
        }
    }

    /// Marks the words that end in these blocks.
    pub(super) fn mark(
        &mut self,
        simd: impl Simd,
        line: &[u8],
        blocks: Range<usize>,
        marks: &mut Marks,
    ) {
        let positions = marks.positions(&blocks);
        // Text is only skipped within a mine in which nothing more is sought.
        let goes_on = self.reached.0 == positions.start;
        let state = if goes_on {
            self.reached.1
        } else {
            State::START
        };
        let (text, padded) = (&line[positions.clone()], blocks.len() * BLOCK);
        if self.ranks.len() < padded {
            self.ranks.resize(padded, 0);
        }
        let (ranks, padding) = self.ranks[..padded].split_at_mut(text.len());
        padding.fill(0);
        let (done, state) = self.repeats.walk(simd, &self.automaton, state, text, ranks);
        let state = walk(&self.automaton, state, &text[done..], &mut ranks[done..]);
        self.reached = (positions.end, state);
        simd.run(
            #[inline(always)]
            || {
                for (ranks, [jewels, bombs]) in self
                    .ranks
                    .as_chunks()
                    .0
                    .iter()
                    .zip(&mut marks.blocks[blocks])
                {
                    let found = simd.low_bits::<2>(ranks);
                    *jewels |= found[0];
                    *bombs |= found[1];
                }
            },
        );
    }
}

/// Fills in `ranks`, and returns the state after `text`.
///
/// Each lane should start in the final state of the lane before it, which is not known at first. So
/// each starts in the start state, and is then walked again from the right state until the two
/// walks reach the same state. That takes no more letters than the longest word has.
fn walk(automaton: &Automaton, first: State, text: &[u8], ranks: &mut [u8]) -> State {
    if text.len() < SHORTEST_TEXT {
        return walk_alone(automaton, first, text, ranks);
    }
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
    let (done, state) = if met {
        (LANES * stretch, ends[LANES - 1])
    } else {
        (2 * stretch, states[1])
    };
    walk_alone(automaton, state, &text[done..], &mut ranks[done..])
}

fn walk_alone(automaton: &Automaton, mut state: State, text: &[u8], ranks: &mut [u8]) -> State {
    for (&letter, rank) in text.iter().zip(ranks) {
        state = automaton.step(state, letter);
        *rank = state.low_byte();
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
