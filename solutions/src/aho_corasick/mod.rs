//! Aho-Corasick: KMP for many words at once. It keeps both reference solutions linear at worst.
//!
//! A state is a node of the words' trie: the longest prefix of a word that ends the text read so
//! far. A search spends most of its time in shallow nodes, so each has a row with the next state
//! for every letter. There may be millions of deep nodes, so those store only their children and
//! their fallback, and the nodes along one word are consecutive in memory.

mod builder;
mod repeats;

use std::ops::Range;

pub(crate) use repeats::Repeats;

/// How many texts [`Automaton::walk`] reads at once. Each step waits for the one before it to
/// come from memory, so one text alone leaves the processor idle.
pub(crate) const LANES: usize = 8;

/// A word to search for, not empty and without white space, and its rank: 1, or 2 to outrank 1.
///
/// Only the highest rank in a text is wanted. So a word that holds another of at least its rank
/// need not be found, and the trie leaves out the rest of it.
#[derive(Clone, Copy)]
pub(crate) struct Word<'a> {
    pub(crate) letters: &'a [u8],
    pub(crate) rank: u8,
}

impl<'a> Word<'a> {
    pub(crate) fn with_rank(words: &[&'a [u8]], rank: u8) -> impl Iterator<Item = Self> {
        words.iter().map(move |&letters| Self { letters, rank })
    }
}

/// A node's address. The low two bits hold the highest rank of a word that ends there, or 0.
///
/// A shallow node's address is where its row starts. Those of deep nodes count up from [`DEEP`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct State(u32);

/// The first deep address, and so the most entries that the rows may take.
const DEEP: usize = 8 << 20;

impl State {
    pub(crate) const START: Self = Self(0);

    #[inline(always)]
    fn new(address: usize, rank: u8) -> Self {
        Self((address as u32) << 2 | u32::from(rank))
    }

    /// A byte with the rank in its low two bits.
    #[inline(always)]
    pub(crate) fn low_byte(self) -> u8 {
        self.0 as u8
    }

    pub(crate) fn rank(self) -> u8 {
        self.low_byte() & 3
    }

    #[inline(always)]
    fn address(self) -> usize {
        (self.0 >> 2) as usize
    }
}

/// The part of a deep node that is read only when the text leaves its word.
#[derive(Clone, Copy)]
struct DeepLinks {
    fallback: State,
    /// Where its other children start among the branches, or 0 if it has none.
    first_branch: u32,
}

/// A child of a deep node, other than the one with the next address.
#[derive(Clone, Copy)]
struct Branch {
    letter: u8,
    is_last: bool,
    child: State,
}

/// It is in no word and in no text.
const NO_LETTER: u8 = b'\n';

pub(crate) struct Automaton {
    /// Each byte's column in a row. The bytes that are in no word share column 0.
    columns: [u8; 256],
    rows: Vec<State>,
    /// For each deep node, the letter and the rank of the child that has the next address.
    next_letters: Vec<u8>,
    next_ranks: Vec<u8>,
    links: Vec<DeepLinks>,
    branches: Vec<Branch>,
}

impl Automaton {
    /// How many row entries are worth building for a search of `text_length` bytes.
    pub(crate) fn table_size_for(text_length: usize) -> usize {
        (text_length / 2).clamp(1 << 16, DEEP)
    }

    /// Builds the automaton in time linear in the words' letters.
    pub(crate) fn new(words: &[Word<'_>], table_size: usize) -> Self {
        builder::build(words, table_size, None)
    }

    /// Like `new`, but also returns the state in which each word ends, unique to that word.
    ///
    /// No word may be a substring of a different word.
    pub(crate) fn with_ends(words: &[Word<'_>], table_size: usize) -> (Self, Vec<State>) {
        let mut ends = vec![State::START; words.len()];
        (builder::build(words, table_size, Some(&mut ends)), ends)
    }

    pub(crate) fn has_only_rows(&self) -> bool {
        self.links.is_empty()
    }

    /// The length of the shortest prefix of `text` that holds a word of at least `rank`.
    pub(crate) fn first_end(&self, text: &[u8], rank: u8) -> Option<usize> {
        let mut state = State::START;
        let last = text.iter().position(|&letter| {
            state = self.step(state, letter);
            state.rank() >= rank
        });
        last.map(|last| last + 1)
    }

    /// The next state, if this one is deep and the letter goes on along its word.
    #[inline(always)]
    fn along_word(&self, state: State, letter: u8) -> Option<State> {
        let place = state.address().wrapping_sub(DEEP);
        (*self.next_letters.get(place)? == letter)
            .then(|| State::new(state.address() + 1, self.next_ranks[place]))
    }

    /// Amortised O(1): each iteration moves up the trie, and each letter moves down only once.
    #[inline(always)]
    pub(crate) fn step(&self, mut state: State, letter: u8) -> State {
        let column = usize::from(self.columns[usize::from(letter)]);
        loop {
            // The bounds check doubles as the test for a deep node.
            if let Some(&next) = self.rows.get(state.address() + column) {
                return next;
            }
            if column == 0 {
                // Every fallback would fail too, and each is a cache miss.
                return State::START;
            }
            if let Some(next) = self.along_word(state, letter) {
                return next;
            }
            let links = self.links[state.address() - DEEP];
            for branch in &self.branches[links.first_branch as usize..] {
                if branch.letter == letter {
                    return branch.child;
                } else if branch.is_last {
                    break;
                }
            }
            state = links.fallback;
        }
    }

    /// Reads some letters of each lane's text. `letter` and `visit` take a lane and an index.
    #[inline(always)]
    pub(crate) fn walk(
        &self,
        states: [State; LANES],
        indices: Range<usize>,
        letter: impl Fn(usize, usize) -> u8,
        visit: impl FnMut(usize, usize, State),
    ) -> [State; LANES] {
        let column = |lane, index| self.columns[usize::from(letter(lane, index))];
        if self.has_only_rows() {
            // With nothing but the look-up in the loop, the states stay in registers.
            let rows = &self.rows[..];
            walk_by(states, indices, visit, |state, lane, index| {
                rows[state.address() + usize::from(column(lane, index))]
            })
        } else {
            walk_by(
                states,
                indices,
                visit,
                #[inline(always)]
                |state, lane, index| self.step(state, letter(lane, index)),
            )
        }
    }
}

#[inline(always)]
fn walk_by(
    states: [State; LANES],
    indices: Range<usize>,
    mut visit: impl FnMut(usize, usize, State),
    step: impl Fn(State, usize, usize) -> State,
) -> [State; LANES] {
    // With the result's type, the compiler would keep these in memory instead of registers.
    let mut states = states.map(|state| u64::from(state.0));
    for index in indices {
        for (lane, state) in states.iter_mut().enumerate() {
            let next = step(State(*state as u32), lane, index);
            visit(lane, index, next);
            *state = next.0.into();
        }
    }
    states.map(|state| State(state as u32))
}
