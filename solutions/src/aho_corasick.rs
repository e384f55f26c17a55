//! Aho-Corasick: KMP for many words at once. It is what keeps both references linear.
//!
//! A state is a node of the words' trie: the longest prefix of a word that ends the text read so
//! far. Nodes are numbered by depth. The shallow ones, where a search spends most of its time,
//! have a row with the next state for every letter. The others, which may be millions, have only
//! their children and their fallback, in 10 bytes.

use std::ops::Range;

use crate::machine::roomy_vec;

/// How many texts [`Automaton::walk`] reads at once. Each step waits for the one before it to
/// come from memory, so one text alone leaves the processor idle.
pub(crate) const LANES: usize = 8;

/// The most entries, of four bytes, that the rows may take.
const LARGEST_TABLE: usize = 8 << 20;

/// A word, not empty, and how much finding it matters: 1 or 2.
///
/// Only the highest rank in a text is wanted. So a word that holds another of at least its rank
/// need not be found, and the trie leaves out the rest of it.
#[derive(Clone, Copy)]
pub(crate) struct Word<'a> {
    pub(crate) letters: &'a [u8],
    pub(crate) rank: u8,
}

/// The low two bits are the highest rank of a word that ends here, or 0. The others are where the
/// node's row starts, or for a node without one, the table's size plus its place among those.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct State(u32);

impl State {
    pub(crate) const START: Self = Self(0);

    /// A byte with the rank in its low two bits.
    #[inline(always)]
    pub(crate) fn low_byte(self) -> u8 {
        self.0 as u8
    }

    fn rank(self) -> u8 {
        self.low_byte() & 3
    }

    #[inline(always)]
    fn address(self) -> usize {
        (self.0 >> 2) as usize
    }
}

pub(crate) struct Automaton {
    /// Each byte's column in a row. The bytes that are in no word share column 0.
    columns: [u8; 256],
    width: usize,
    /// How many nodes may have a row.
    rows: usize,
    table: Vec<State>,
    /// For each node, the column of the letter that leads to it, and its rank.
    edges: Vec<(u8, u8)>,
    /// For each node without a row, its fallback and the end of its children's numbers.
    deep: Vec<(State, u32)>,
    /// The number of the first child of the first node without a row.
    first_deep_child: u32,
}

/// A node whose children are yet to be made.
struct Bud {
    fallback: State,
    /// The words that go on below it, as a range of the list being sorted.
    words: Range<usize>,
}

impl Automaton {
    /// How many entries of table a search of `text_length` bytes repays.
    pub(crate) fn table_size_for(text_length: usize) -> usize {
        (text_length / 2).clamp(1 << 16, LARGEST_TABLE)
    }

    /// Builds the automaton level by level, in time linear in the words' letters.
    ///
    /// `ended` is told the index and the state of each word that is not left out.
    pub(crate) fn new(
        words: &[Word<'_>],
        table_size: usize,
        mut ended: impl FnMut(usize, State),
    ) -> Self {
        let mut automaton = Self::without_nodes(words, table_size);
        // Each word's index, under the column of its letter at the current depth.
        let mut order: Vec<(u8, u32)> = (0..words.len() as u32).map(|word| (0, word)).collect();
        let mut level = vec![Bud {
            fallback: State::START,
            words: 0..words.len(),
        }];
        let mut next_level = Vec::new();
        let mut depth = 0;
        while !level.is_empty() {
            for bud in level.drain(..) {
                let below = &mut order[bud.words.clone()];
                for (column, word) in &mut *below {
                    *column = automaton.columns[usize::from(words[*word as usize].letters[depth])];
                }
                below.sort_unstable_by_key(|&(column, _)| column);

                let row = automaton.add_row(bud.fallback);
                let mut start = bud.words.start;
                for group in below.chunk_by_mut(|a, b| a.0 == b.0) {
                    let column = group[0].0;
                    let fallback = if depth == 0 {
                        State::START
                    } else {
                        automaton.follow(bud.fallback, column)
                    };
                    let ending = group.iter().map(|&(_, word)| words[word as usize]);
                    let ranks = ending
                        .filter(|word| word.letters.len() == depth + 1)
                        .map(|word| word.rank);
                    let child =
                        automaton.add_child(row, column, ranks.fold(fallback.rank(), u8::max));

                    let mut kept = group.len();
                    if child.rank() > 0 {
                        kept = 0;
                        for at in 0..group.len() {
                            let word = group[at].1 as usize;
                            if words[word].letters.len() == depth + 1 {
                                ended(word, child);
                            } else if words[word].rank > child.rank() {
                                group[kept] = group[at];
                                kept += 1;
                            }
                        }
                    }
                    next_level.push(Bud {
                        fallback,
                        words: start..start + kept,
                    });
                    start += group.len();
                }
                automaton.close_node(row, bud.fallback);
            }
            (level, next_level) = (next_level, level);
            depth += 1;
        }
        automaton
    }

    fn without_nodes(words: &[Word<'_>], table_size: usize) -> Self {
        let mut columns = [0; 256];
        for word in words {
            word.letters
                .iter()
                .for_each(|&letter| columns[usize::from(letter)] = 1);
        }
        // White space is in no word, so the columns number fewer than 256.
        let mut width = 1;
        for column in columns.iter_mut().filter(|column| **column != 0) {
            *column = width as u8;
            width += 1;
        }
        let nodes = 1 + words.iter().map(|word| word.letters.len()).sum::<usize>();
        let rows = (table_size / width).clamp(1, nodes);
        let mut edges = roomy_vec(nodes);
        edges.push((0, 0));
        let (table, deep) = (roomy_vec(rows * width), roomy_vec(nodes - rows));
        Self {
            columns,
            width,
            rows,
            table,
            edges,
            deep,
            first_deep_child: 0,
        }
    }

    /// Starts the next node's row as a copy of its fallback's, if there is room. Returns where.
    fn add_row(&mut self, fallback: State) -> Option<usize> {
        let row = self.table.len();
        if row == self.rows * self.width {
            return None;
        }
        if row == 0 {
            self.table.resize(self.width, State::START);
        } else {
            self.table
                .extend_from_within(fallback.address()..fallback.address() + self.width);
        }
        Some(row)
    }

    fn add_child(&mut self, parent_row: Option<usize>, column: u8, rank: u8) -> State {
        let child = self.state(self.edges.len(), rank);
        self.edges.push((column, rank));
        if let Some(row) = parent_row {
            self.table[row + usize::from(column)] = child;
        }
        child
    }

    /// Records that all the children of a node have been added.
    fn close_node(&mut self, row: Option<usize>, fallback: State) {
        let end = self.edges.len() as u32;
        match row {
            Some(_) => self.first_deep_child = end,
            None => self.deep.push((fallback, end)),
        }
    }

    fn state(&self, node: usize, rank: u8) -> State {
        let address = node + node.min(self.rows) * (self.width - 1);
        State((address as u32) << 2 | u32::from(rank))
    }

    /// Each turn goes to a shallower node, and each letter goes one deeper: amortised O(1).
    #[inline(always)]
    fn follow(&self, mut state: State, column: u8) -> State {
        while let Some(place) = state.address().checked_sub(self.table.len()) {
            let first = place
                .checked_sub(1)
                .map_or(self.first_deep_child, |before| self.deep[before].1)
                as usize;
            let (fallback, end) = self.deep[place];
            let children = &self.edges[first..end as usize];
            if let Some(at) = children.iter().position(|edge| edge.0 == column) {
                return self.state(first + at, children[at].1);
            }
            state = fallback;
        }
        self.table[state.address() + usize::from(column)]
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
            // With nothing but the look-up in the loop, all the states stay in registers.
            let table = &self.table[..];
            walk_by(states, indices, visit, |state, lane, index| {
                table[state.address() + usize::from(column(lane, index))]
            })
        } else {
            walk_by(states, indices, visit, |state, lane, index| {
                self.follow(state, column(lane, index))
            })
        }
    }

    pub(crate) fn step(&self, state: State, letter: u8) -> State {
        self.follow(state, self.columns[usize::from(letter)])
    }
}

#[inline(always)]
fn walk_by(
    mut states: [State; LANES],
    indices: Range<usize>,
    mut visit: impl FnMut(usize, usize, State),
    step: impl Fn(State, usize, usize) -> State,
) -> [State; LANES] {
    for index in indices {
        for (lane, state) in states.iter_mut().enumerate() {
            *state = step(*state, lane, index);
            visit(lane, index, *state);
        }
    }
    states
}
