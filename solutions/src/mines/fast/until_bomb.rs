//! Aho-Corasick along each mine only as far as its first bomb.
//!
//! This is fastest when mines are long and bombs come early. A letter costs several times what it
//! does in `lanes`, but most letters are skipped.

use super::{BOMB, Marks};
use crate::aho_corasick::{Automaton, State};
use crate::budget::Budget;
use crate::platform::Simd;

const STEPS_PER_LETTER: usize = 3;
const STEPS_PER_SKIP: usize = 20;
/// Lanes read about this many letters in a step.
const LETTERS_PER_STEP: usize = 2;

/// Marks the chunk and returns the state after it, or `None` as soon as lanes would be quicker.
pub(super) fn mark(
    simd: impl Simd,
    automaton: &Automaton,
    mut state: State,
    line: &[u8],
    marks: &mut Marks,
) -> Option<State> {
    let mut budget = Budget::new(marks.chunk.len() / 8);
    let (mut position, end) = (marks.chunk.start, marks.chunk.end);
    while position < end {
        budget.spend(STEPS_PER_LETTER)?;
        state = automaton.step(state, line[position]);
        marks.set(position, state.rank(), state.rank() > 0);
        position += 1;
        if state.rank() == BOMB {
            let skipped = simd.word_length(&line[position..end]);
            position += skipped;
            state = State::START;
            budget.earn(skipped / LETTERS_PER_STEP);
            budget.spend(STEPS_PER_SKIP)?;
        }
    }
    Some(state)
}
