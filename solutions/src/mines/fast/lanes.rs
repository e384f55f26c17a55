//! Aho-Corasick over eight stretches of a chunk at once.
//!
//! Wins when words or near misses are everywhere, as with short words or few letters: it compares
//! nothing, so its time does not depend on them. White space is in no word and leads back to the
//! start, so it needs no test either.

use super::Marks;
use super::grams::LONGEST_STRIDE;
use crate::aho_corasick::{Automaton, LANES, State, Word};
use crate::machine::{BLOCK, Simd};

/// Not a multiple of 4 KiB, or all the lanes would compete for the same sets of the cache.
const STRETCH: usize = (16 << 10) + 5 * BLOCK;
pub(super) const CHUNK: usize = LANES * STRETCH;

pub(super) struct Lanes {
    automaton: Automaton,
    /// Where the last chunk ended, and in which state.
    reached: (usize, State),
    /// The low byte of the state after each letter of the chunk.
    ranks: Vec<u8>,
}

impl Lanes {
    pub(super) fn new(words: &[Word<'_>], table_size: usize) -> Self {
        Self {
            automaton: Automaton::new(words, table_size, |_, _| {}),
            reached: (0, State::START),
            ranks: Vec::new(),
        }
    }

    /// Marks the words that end in the chunk.
    pub(super) fn mark(&mut self, simd: impl Simd, line: &[u8], marks: &mut Marks) {
        let chunk = &line[marks.chunk.clone()];
        let state = self.state_at(line, marks.chunk.start);
        self.ranks.truncate(chunk.len());
        self.ranks.resize(marks.blocks.len() * BLOCK, 0);
        let ranks = &mut self.ranks[..chunk.len()];
        let state = match (chunk.first_chunk(), ranks.first_chunk_mut()) {
            (Some(chunk), Some(ranks)) => walk::<CHUNK>(&self.automaton, state, chunk, ranks),
            _ => walk_any(&self.automaton, state, chunk, ranks),
        };
        self.reached = (marks.chunk.end, state);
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

/// With the length a constant, the lanes share one index register and need no bounds checks.
#[inline(never)]
fn walk<const N: usize>(
    automaton: &Automaton,
    state: State,
    text: &[u8; N],
    ranks: &mut [u8; N],
) -> State {
    walk_any(automaton, state, text, ranks)
}

/// Fills in `ranks`, and returns the state after `text`.
#[inline(always)]
fn walk_any(automaton: &Automaton, mut state: State, text: &[u8], ranks: &mut [u8]) -> State {
    let stretch = text.len() / LANES;
    let ends = automaton.walk(
        [State::START; LANES],
        stretch,
        |lane, index| text[lane * stretch + index],
        |lane, index, state| ranks[lane * stretch + index] = state.low_byte(),
    );
    // Each lane began as if nothing came before it. Redo it from the true state until the two
    // agree, which takes no more letters than the longest word has.
    for (lane, end) in ends.into_iter().enumerate() {
        let mut assumed = State::START;
        for index in lane * stretch..(lane + 1) * stretch {
            if state == assumed {
                break;
            }
            (state, assumed) = (
                automaton.step(state, text[index]),
                automaton.step(assumed, text[index]),
            );
            ranks[index] = state.low_byte();
        }
        if state == assumed {
            state = end;
        }
    }
    for index in LANES * stretch..text.len() {
        state = automaton.step(state, text[index]);
        ranks[index] = state.low_byte();
    }
    state
}
