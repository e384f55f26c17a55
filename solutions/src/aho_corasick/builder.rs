//! Grows the trie level by level, so that a node's fallback is complete before the node is made.

use std::mem;
use std::ops::Range;

use super::{Automaton, DEEP, DeepLinks, DeepNode, State, Word};
use crate::platform::huge_page_vec;

/// Deeper nodes get no row: a text there follows one word, which rows would scatter in memory.
const DEEPEST_ROW: usize = 24;
/// A table of this many entries fits in the cache, so up to this size any depth may have rows.
const CACHED_TABLE: usize = 1 << 16;
/// Never a real column, since the five white-space bytes are in no word.
const NO_COLUMN: u8 = u8::MAX;

/// A node whose children are yet to be made.
struct PendingNode {
    state: State,
    fallback: State,
    /// The words that pass through it, as a range of the list of entries.
    words: Range<usize>,
    /// The longest such word's length. The addresses after a deep node are reserved for that word.
    longest: usize,
}

/// The column of a word's letter at the current depth, and the word's index.
type Entry = (u8, u32);

struct Builder<'a> {
    automaton: Automaton,
    words: &'a [Word<'a>],
    /// Where to note each word's last state, if that is wanted.
    ends: Option<&'a mut [State]>,
    width: usize,
    /// How many row entries are allocated, and the limit on that number.
    table_used: usize,
    table_size: usize,
    /// The depth of the nodes whose children are being added.
    depth: usize,
    next_level: Vec<PendingNode>,
}

pub(super) fn build(
    words: &[Word<'_>],
    table_size: usize,
    ends: Option<&mut [State]>,
) -> Automaton {
    let (columns, width) = number_letters(words);
    let letters: usize = words.iter().map(|word| word.letters.len()).sum();
    let rows = huge_page_vec(table_size.min((letters + 1) * width));
    let automaton = Automaton {
        columns,
        rows,
        deep: huge_page_vec(letters),
        links: huge_page_vec(letters),
        branches: Vec::new(),
    };
    let mut builder = Builder {
        automaton,
        words,
        ends,
        width,
        table_used: width,
        table_size,
        depth: 0,
        next_level: Vec::new(),
    };

    let mut entries: Vec<Entry> = (0..words.len() as u32).map(|word| (0, word)).collect();
    let mut level = vec![PendingNode {
        state: State::START,
        fallback: State::START,
        words: 0..words.len(),
        longest: 0,
    }];
    while !level.is_empty() {
        for node in level.drain(..) {
            builder.add_children(&node, &mut entries[node.words.clone()]);
        }
        mem::swap(&mut level, &mut builder.next_level);
        builder.depth += 1;
    }
    builder.automaton
}

/// Each byte's column, and the number of columns.
fn number_letters(words: &[Word<'_>]) -> ([u8; 256], usize) {
    let mut columns = [0; 256];
    for word in words {
        word.letters
            .iter()
            .for_each(|&letter| columns[usize::from(letter)] = 1);
    }
    let mut width = 1;
    for column in columns.iter_mut().filter(|column| **column != 0) {
        *column = width;
        width += 1;
    }
    (columns, width.into())
}

impl Builder<'_> {
    /// Makes a child for each letter that comes next in one of the node's words.
    fn add_children(&mut self, node: &PendingNode, entries: &mut [Entry]) {
        for (column, word) in &mut *entries {
            let letter = self.words[*word as usize].letters[self.depth];
            *column = self.automaton.columns[usize::from(letter)];
        }
        entries.sort_unstable_by_key(|&(column, _)| column);

        self.start_node(node);
        let mut start = node.words.start;
        for group in entries.chunk_by_mut(|a, b| a.0 == b.0) {
            let column = group[0].0;
            let fallback = if self.depth == 0 {
                State::START
            } else {
                self.automaton.follow(node.fallback, column)
            };
            let (mut rank, mut longest) = (fallback.rank(), 0);
            for word in group.iter().map(|&(_, word)| self.words[word as usize]) {
                longest = longest.max(word.letters.len());
                if word.letters.len() == self.depth + 1 {
                    rank = rank.max(word.rank);
                }
            }
            let words = start..start + group.len();
            start = words.end;
            if longest == self.depth + 1 && self.ends.is_none() && node.state.address() < DEEP {
                // A leaf has the same transitions as its fallback, so the two can share a row.
                let leaf = State::new(fallback.address(), rank);
                self.automaton.rows[node.state.address() + usize::from(column)] = leaf;
                continue;
            }
            let state = self.add_child(node, column, rank, longest);
            let kept = if rank == 0 {
                group.len()
            } else {
                self.drop_finished_words(group, state, &mut longest)
            };
            self.next_level.push(PendingNode {
                state,
                fallback,
                words: words.start..words.start + kept,
                longest,
            });
        }
    }

    /// Gives the node its fallback's transitions. Its children then replace some of them.
    fn start_node(&mut self, node: &PendingNode) {
        let Automaton {
            rows,
            links,
            branches,
            ..
        } = &mut self.automaton;
        match node.state.address().checked_sub(DEEP) {
            Some(place) => {
                links[place] = DeepLinks {
                    fallback: node.fallback,
                    first_branch: branches.len() as u32,
                }
            }
            None if self.depth == 0 => rows.resize(self.width, State::START),
            None => rows
                .extend_from_within(node.fallback.address()..node.fallback.address() + self.width),
        }
    }

    fn add_child(&mut self, parent: &PendingNode, column: u8, rank: u8, longest: usize) -> State {
        let address = parent.state.address();
        let Some(place) = address.checked_sub(DEEP) else {
            let child = State::new(self.allocate(longest), rank);
            self.automaton.rows[address + usize::from(column)] = child;
            return child;
        };
        let node = &mut self.automaton.deep[place];
        if longest == parent.longest && node.next.0 == NO_COLUMN {
            node.next = (column, rank);
            return State::new(address + 1, rank);
        }
        node.branch_count += 1;
        let child = State::new(self.allocate(longest), rank);
        self.automaton.branches.push((column, child));
        child
    }

    /// The address of a new node. Once one gets no row, no later one does, so a node with a row
    /// always has a fallback with a row.
    fn allocate(&mut self, longest: usize) -> usize {
        let room = if self.depth < DEEPEST_ROW {
            self.table_size
        } else {
            self.table_size.min(CACHED_TABLE)
        };
        if self.table_used + self.width <= room {
            self.table_used += self.width;
            return self.table_used - self.width;
        }
        let Automaton { deep, links, .. } = &mut self.automaton;
        let place = deep.len();
        let end = place + longest - self.depth;
        deep.resize(
            end,
            DeepNode {
                next: (NO_COLUMN, 0),
                branch_count: 0,
            },
        );
        links.resize(
            end,
            DeepLinks {
                fallback: State::START,
                first_branch: 0,
            },
        );
        DEEP + place
    }

    /// Moves the words that are still worth finding beyond `state` to the front, and counts them.
    fn drop_finished_words(
        &mut self,
        group: &mut [Entry],
        state: State,
        longest: &mut usize,
    ) -> usize {
        let mut kept = 0;
        *longest = 0;
        for at in 0..group.len() {
            let index = group[at].1 as usize;
            let Word { letters, rank } = self.words[index];
            if letters.len() == self.depth + 1 {
                if let Some(ends) = &mut self.ends {
                    ends[index] = state;
                }
            } else if rank > state.rank() {
                *longest = letters.len().max(*longest);
                group[kept] = group[at];
                kept += 1;
            }
        }
        kept
    }
}
