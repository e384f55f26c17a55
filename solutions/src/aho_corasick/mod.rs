//! Aho-Corasick: KMP for many words at once. It keeps both reference solutions linear at worst.
//!
//! A state is a node of the words' trie: the longest prefix of a word that ends the text read so
//! far. A search spends most of its time in shallow nodes, so each has a row with the next state
//! for every letter. There may be millions of deep nodes, so those store only their children and
//! their fallback, and the nodes along one word are consecutive in memory.

mod builder;

use std::ops::Range;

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

/// The part of a deep node that is read while the text follows one word. It is small, for speed.
#[derive(Clone, Copy)]
struct DeepNode {
    /// The column and the rank of the child that has the next address.
    next: (u8, u8),
    /// How many other children there are.
    branch_count: u8,
}

/// The part of a deep node that is read only when the text leaves that word.
#[derive(Clone, Copy)]
struct DeepLinks {
    fallback: State,
    first_branch: u32,
}

pub(crate) struct Automaton {
    /// Each byte's column in a row. The bytes that are in no word share column 0.
    columns: [u8; 256],
    rows: Vec<State>,
    deep: Vec<DeepNode>,
    links: Vec<DeepLinks>,
    /// The column and the state of every child of a deep node other than its `next` child.
    branches: Vec<(u8, State)>,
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

    /// The length of the shortest prefix of `text` that holds a word of at least `rank`.
    pub(crate) fn first_end(&self, text: &[u8], rank: u8) -> Option<usize> {
        let mut state = State::START;
        let last = text.iter().position(|&letter| {
            state = self.step(state, letter);
            state.rank() >= rank
        });
        last.map(|last| last + 1)
    }

    #[inline]
    pub(crate) fn step(&self, state: State, letter: u8) -> State {
        self.follow(state, self.columns[usize::from(letter)])
    }

    /// Amortised O(1): each iteration moves up the trie, and each letter moves down only once.
    #[inline(always)]
    fn follow(&self, mut state: State, column: u8) -> State {
        loop {
            // The bounds check doubles as the test for a deep node.
            if let Some(&next) = self.rows.get(state.address() + usize::from(column)) {
                return next;
            }
            let place = state.address() - DEEP;
            let DeepNode { next, branch_count } = self.deep[place];
            if next.0 == column {
                return State::new(state.address() + 1, next.1);
            }
            if column == 0 {
                // Every fallback would fail too, and each is a cache miss.
                return State::START;
            }
            let DeepLinks {
                fallback,
                first_branch,
            } = self.links[place];
            let branches = &self.branches[first_branch as usize..][..branch_count.into()];
            if let Some(&(_, child)) = branches.iter().find(|branch| branch.0 == column) {
                return child;
            }
            state = fallback;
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
        if self.deep.is_empty() {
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
                |state, lane, index| self.follow(state, column(lane, index)),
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
