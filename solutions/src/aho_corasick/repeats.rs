//! Skips the text that an automaton has read before.
//!
//! From the same state, the same letters lead through the same states. So a walk that comes to a
//! state for a second time compares the text with what followed then, 64 letters at a time, and
//! copies the result for as long as they agree. That covers most of a periodic or self-similar text,
//! which is just the kind that keeps a walk deep in the trie.

use super::{Automaton, DEEP, NO_LETTER, State};
use crate::budget::Budget;
use crate::platform::{Simd, huge_page_vec};

/// The letters that are walked and recorded at a time, where the text is new.
const RECORDING: usize = 256;
/// A shorter repeat takes longer to look up than to walk.
const SHORTEST_REPEAT: usize = 16;
/// How many such in a row show that the text is new.
const PATIENCE: usize = 10;
/// The history starts again at this length.
const LONGEST_HISTORY: usize = 1 << 20;
const KNOWN_STEPS: usize = 1 << 14;

/// A step is here the time that eight lanes take for one letter, in an automaton that is all rows.
const STEPS_PER_LOOK_UP: usize = 20;
const STEPS_PER_RECORDED_LETTER: usize = 6;
const STEPS_PER_TRY: usize = 1 << 16;
/// This share of the time of other walks may go to trying again.
const LETTERS_PER_EARNED_STEP: usize = 64;

pub(crate) struct Repeats {
    /// The history: stretches of text with [`NO_LETTER`] before each, the state after each of its
    /// bytes, and that state's low byte.
    letters: Vec<u8>,
    states: Vec<State>,
    ranks: Vec<u8>,
    /// For a state's address, modulo the length, a place in the history where the state may be.
    places: Vec<u32>,
    /// Some deep states, each with a letter and the state that this leads to.
    steps: Vec<(State, u8, State)>,
    /// What lanes would take for a letter of a text that repeats.
    steps_per_letter: usize,
    budget: Budget,
    /// Whether the budget ran out, and has to grow back before the next try.
    is_resting: bool,
}

impl Repeats {
    pub(crate) fn new(automaton: &Automaton) -> Self {
        let deep = automaton.links.len();
        let addresses = (automaton.rows.len() + deep).next_power_of_two();
        Self {
            letters: Vec::with_capacity(LONGEST_HISTORY),
            states: huge_page_vec(LONGEST_HISTORY),
            ranks: Vec::with_capacity(LONGEST_HISTORY),
            places: vec![0; addresses.min(LONGEST_HISTORY / 4)],
            steps: vec![(State::START, NO_LETTER, State::START); KNOWN_STEPS * deep.min(1)],
            steps_per_letter: if deep == 0 { 1 } else { 4 },
            // A text may have to pass through a share of the long words before it repeats.
            budget: Budget::new(
                STEPS_PER_TRY + 2 * automaton.rows.len().min(STEPS_PER_TRY) + deep / 2,
            ),
            is_resting: false,
        }
    }

    /// Fills in `ranks` with the low byte of the state after each letter of `text`, for as long as
    /// that beats lanes. Returns how many letters are done, and the state after them.
    pub(crate) fn walk(
        &mut self,
        simd: impl Simd,
        automaton: &Automaton,
        mut state: State,
        text: &[u8],
        ranks: &mut [u8],
    ) -> (usize, State) {
        self.budget.earn(text.len() / LETTERS_PER_EARNED_STEP);
        if self.is_resting && self.budget.clone().spend(STEPS_PER_TRY).is_none() {
            return (0, state);
        }
        let (mut done, mut short_repeats) = (0, 0);
        while done < text.len() && self.budget.spend(STEPS_PER_LOOK_UP).is_some() {
            let (text, ranks) = (&text[done..], &mut ranks[done..]);
            let followed = follow_word(simd, automaton, &mut state, text, ranks);
            let (copied, is_cut_short) =
                self.copy(simd, &mut state, &text[followed..], &mut ranks[followed..]);
            let copied = followed + copied;
            done += copied;
            self.budget.earn(copied * self.steps_per_letter);
            short_repeats = if copied < SHORTEST_REPEAT {
                short_repeats + 1
            } else {
                0
            };
            let (text, ranks) = (&text[copied..], &mut ranks[copied..]);
            if short_repeats >= PATIENCE || is_cut_short {
                let text = &text[..text.len().min(RECORDING)];
                let extra = STEPS_PER_RECORDED_LETTER - self.steps_per_letter;
                if self.budget.spend(extra * text.len()).is_none() {
                    break;
                }
                state = self.record(automaton, state, text, ranks);
                done += text.len();
            } else if let Some(&letter) = text.first() {
                // The text has left the history here, but may join it again at once.
                state = self.step(automaton, state, letter);
                ranks[0] = state.low_byte();
                done += 1;
            }
        }
        self.is_resting = done < text.len();
        (done, state)
    }

    /// A step that leaves a long word may pass through hundreds of fallbacks, so it is remembered.
    fn step(&mut self, automaton: &Automaton, state: State, letter: u8) -> State {
        if state.address() < DEEP {
            return automaton.step(state, letter);
        }
        let known = &mut self.steps[(3 * state.address() + usize::from(letter)) % KNOWN_STEPS];
        if (known.0, known.1) != (state, letter) {
            *known = (state, letter, automaton.step(state, letter));
        }
        known.2
    }

    /// Follows the history from where it has this state, and returns for how many letters. It also
    /// says whether the history ended too soon, so that recording more would make the next copy longer.
    fn copy(
        &self,
        simd: impl Simd,
        state: &mut State,
        text: &[u8],
        ranks: &mut [u8],
    ) -> (usize, bool) {
        let place = self.places[self.slot(*state)] as usize;
        if self.states.get(place) != Some(state) {
            return (0, false);
        }
        let length = replay(
            simd,
            &self.letters[place + 1..],
            &self.ranks[place + 1..],
            text,
            ranks,
        );
        *state = self.states[place + length];
        let is_at_end = place + 1 + length == self.letters.len();
        (length, is_at_end && length < RECORDING)
    }

    fn record(
        &mut self,
        automaton: &Automaton,
        mut state: State,
        text: &[u8],
        ranks: &mut [u8],
    ) -> State {
        if self.states.len() + text.len() >= LONGEST_HISTORY {
            self.letters.clear();
            self.states.clear();
            self.ranks.clear();
        }
        if self.states.last() != Some(&state) {
            self.letters.push(NO_LETTER);
            self.states.push(state);
            self.ranks.push(0);
        }
        let first = self.states.len() - 1;
        self.letters.extend_from_slice(text);
        self.states
            .extend(text.iter().zip(&mut *ranks).map(|(&letter, rank)| {
                state = automaton.step(state, letter);
                *rank = state.low_byte();
                state
            }));
        self.ranks.extend_from_slice(&ranks[..text.len()]);
        // A state's first place here is the one that most letters follow.
        for place in (first..first + text.len()).rev() {
            let slot = self.slot(self.states[place]);
            self.places[slot] = place as u32;
        }
        state
    }

    fn slot(&self, state: State) -> usize {
        state.address() & (self.places.len() - 1)
    }
}

/// Follows the word that a deep state lies on, which needs no history. Returns for how many letters.
fn follow_word(
    simd: impl Simd,
    automaton: &Automaton,
    state: &mut State,
    text: &[u8],
    ranks: &mut [u8],
) -> usize {
    let Some(place) = state.address().checked_sub(DEEP) else {
        return 0;
    };
    let length = replay(
        simd,
        &automaton.next_letters[place..],
        &automaton.next_ranks[place..],
        text,
        ranks,
    );
    if let Some(&rank) = ranks[..length].last() {
        *state = State::new(state.address() + length, rank);
    }
    length
}

/// Copies the ranks of as many of `letters` as the text starts with, and counts them.
fn replay(
    simd: impl Simd,
    letters: &[u8],
    known_ranks: &[u8],
    text: &[u8],
    ranks: &mut [u8],
) -> usize {
    let length = simd.run(
        #[inline(always)]
        || simd.common_prefix(letters, text),
    );
    ranks[..length].copy_from_slice(&known_ranks[..length]);
    length
}
