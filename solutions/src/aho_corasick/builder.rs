//! Grows the trie level by level, so that a node's fallback is complete before the node is made.

use std::mem;
use std::ops::Range;

use super::{Automaton, Branch, DEEP, DeepLinks, NO_LETTER, State, Word};
use crate::platform::{Portable, Simd, huge_page_vec, prefetch};

/// Deeper nodes get no row: a text there follows one word, which rows would scatter in memory.
const DEEPEST_ROW: usize = 24;
/// A table of this many entries fits in the cache, so up to this size any depth may have rows.
const CACHED_TABLE: usize = 1 << 16;
/// A larger one is still worth its cache misses if it leaves no deep node, whose steps must branch.
const COMPLETE_TABLE: usize = 1 << 20;
/// Words are compared no further ahead than this, which keeps the time for each letter constant.
const LONGEST_SHARED: usize = 56;
/// How many chains ahead the memory of one is asked for.
const LOOK_AHEAD: usize = 6;

/// A node whose children are yet to be made.
struct PendingNode {
    state: State,
    fallback: State,
    /// The words that pass through it, as a range of the list of entries.
    words: Range<usize>,
    /// The longest such word's length. The addresses after a deep node are reserved for that word.
    longest: usize,
    /// For how many more letters its words are known to agree, and to go on after that.
    shared: usize,
}

/// A deep node that only one word passes through. Most nodes of long words are such, and they take
/// a quicker path than the others.
struct Chain<'a> {
    /// Its index among the deep nodes.
    place: usize,
    fallback: State,
    depth: usize,
    /// That word, and its index.
    word: Word<'a>,
    index: usize,
}

impl Chain<'_> {
    #[inline(always)]
    fn prefetch(&self, automaton: &Automaton) {
        prefetch(self.word.letters, self.depth);
        prefetch(&automaton.links, self.place + 4);
        for place in [self.place, self.fallback.address().wrapping_sub(DEEP)] {
            prefetch(&automaton.next_letters, place);
            prefetch(&automaton.next_ranks, place);
        }
    }

    /// Adds the next node, and returns whether the word goes on. It runs ahead of the other words
    /// while its fallback follows nodes that are there already, since memory is then read in order.
    fn extend(&mut self, automaton: &mut Automaton) -> bool {
        let Self {
            mut place,
            mut fallback,
            mut depth,
            word,
            ..
        } = *self;
        let mut next = automaton.step(fallback, word.letters[depth]);
        let goes_on = loop {
            let letter = word.letters[depth];
            automaton.links[place].fallback = automaton.first_useful(fallback, letter);
            (fallback, depth) = (next, depth + 1);
            let rank = fallback.rank().max(if depth == word.letters.len() {
                word.rank
            } else {
                0
            });
            automaton.next_letters[place] = letter;
            automaton.next_ranks[place] = rank;
            place += 1;
            if rank >= word.rank {
                break false;
            }
            match automaton.along_word(fallback, word.letters[depth]) {
                Some(state) => next = state,
                None => break true,
            }
        };
        automaton.links[place].fallback = fallback;
        (self.place, self.fallback, self.depth) = (place, fallback, depth);
        goes_on
    }
}

impl Automaton {
    /// Where a node with a child for `letter` falls back to. As in Knuth's table, a fallback whose only
    /// child has the same letter would fail too, and is passed over. Periodic words have hundreds of those.
    #[inline(always)]
    fn first_useful(&self, fallback: State, letter: u8) -> State {
        let place = fallback.address().wrapping_sub(DEEP);
        match self.next_letters.get(place) == Some(&letter) && self.links[place].first_branch == 0 {
            true => self.links[place].fallback,
            false => fallback,
        }
    }
}

/// A word's letter at the current depth, and the word's index.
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
    /// The lower limit that holds from [`DEEPEST_ROW`] on.
    deep_table_size: usize,
    /// The depth of the nodes whose children are being added.
    depth: usize,
    next_level: Vec<PendingNode>,
    chains: Vec<Chain<'a>>,
}

pub(super) fn build<'a>(
    words: &'a [Word<'a>],
    table_size: usize,
    ends: Option<&'a mut [State]>,
) -> Automaton {
    let (columns, width) = number_letters(words);
    let letters: usize = words.iter().map(|word| word.letters.len()).sum();
    let rows = huge_page_vec(table_size.min((letters + 1) * width));
    let automaton = Automaton {
        columns,
        rows,
        next_letters: huge_page_vec(letters),
        next_ranks: huge_page_vec(letters),
        links: huge_page_vec(letters),
        // The first stands for all the nodes that have none.
        branches: vec![Branch {
            letter: NO_LETTER,
            is_last: true,
            child: State::START,
        }],
    };
    let mut builder = Builder {
        automaton,
        words,
        ends,
        width,
        table_used: width,
        table_size,
        deep_table_size: table_size.min(if (letters + 1) * width <= COMPLETE_TABLE {
            COMPLETE_TABLE
        } else {
            CACHED_TABLE
        }),
        depth: 0,
        next_level: Vec::new(),
        chains: Vec::new(),
    };

    let mut entries: Vec<Entry> = (0..words.len() as u32).map(|word| (0, word)).collect();
    let mut level = vec![PendingNode {
        state: State::START,
        fallback: State::START,
        words: 0..words.len(),
        longest: 0,
        shared: 0,
    }];
    while !level.is_empty() || !builder.chains.is_empty() {
        for node in level.drain(..) {
            builder.add_children(&node, &mut entries[node.words.clone()]);
        }
        builder.extend_chains();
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
        if let (&mut [(_, word)], Some(place)) =
            (&mut *entries, node.state.address().checked_sub(DEEP))
        {
            let (index, fallback, depth) = (word as usize, node.fallback, self.depth);
            let word = self.words[index];
            return self.chains.push(Chain {
                place,
                fallback,
                depth,
                word,
                index,
            });
        }
        self.start_node(node);
        if node.shared > 0 {
            let letter = self.words[entries[0].1 as usize].letters[self.depth];
            let fallback = self.automaton.step(node.fallback, letter);
            if fallback.rank() == 0 {
                let state = self.add_child(node, letter, 0, node.longest);
                let (words, shared) = (node.words.clone(), node.shared - 1);
                return self.next_level.push(PendingNode {
                    state,
                    fallback,
                    words,
                    shared,
                    ..*node
                });
            }
        }
        for (letter, word) in &mut *entries {
            *letter = self.words[*word as usize].letters[self.depth];
        }
        entries.sort_unstable_by_key(|&(letter, _)| letter);

        let mut start = node.words.start;
        for group in entries.chunk_by_mut(|a, b| a.0 == b.0) {
            let letter = group[0].0;
            let fallback = if self.depth == 0 {
                State::START
            } else {
                self.automaton.step(node.fallback, letter)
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
                self.set_in_row(node.state, letter, leaf);
                continue;
            }
            let state = self.add_child(node, letter, rank, longest);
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
                shared: if kept == node.words.len() && kept > 1 {
                    self.shared_letters(group)
                } else {
                    0
                },
            });
        }
    }

    /// For how many letters after the next some words agree and go on, up to [`LONGEST_SHARED`].
    fn shared_letters(&self, group: &[Entry]) -> usize {
        let rest =
            |&(_, word): &Entry| self.words[word as usize].letters[self.depth + 1..].split_last();
        let (mut rests, mut shared) = (
            group
                .iter()
                .map(|entry| rest(entry).map_or(&[][..], |it| it.1)),
            LONGEST_SHARED,
        );
        let first = rests.next().unwrap_or_default();
        for other in rests {
            shared = Portable.common_prefix(&first[..shared.min(first.len())], other);
            if shared == 0 {
                break;
            }
        }
        shared
    }

    /// Does for each chain what [`Self::add_children`] would.
    fn extend_chains(&mut self) {
        let (automaton, chains, mut index) = (&mut self.automaton, &mut self.chains, 0);
        while index < chains.len() {
            if let Some(later) = chains
                .get(index + LOOK_AHEAD)
                .filter(|later| later.depth <= self.depth)
            {
                later.prefetch(automaton);
            }
            if chains[index].depth > self.depth || chains[index].extend(automaton) {
                index += 1;
                continue;
            }
            let chain = chains.swap_remove(index);
            if let Some(ends) = self
                .ends
                .as_mut()
                .filter(|_| chain.depth == chain.word.letters.len())
            {
                ends[chain.index] = State::new(DEEP + chain.place, chain.word.rank);
            }
        }
    }

    /// Gives the node its fallback's transitions. Its children then replace some of them.
    fn start_node(&mut self, node: &PendingNode) {
        let Automaton { rows, links, .. } = &mut self.automaton;
        match node.state.address().checked_sub(DEEP) {
            Some(place) => links[place].fallback = node.fallback,
            None if self.depth == 0 => rows.resize(self.width, State::START),
            None => rows
                .extend_from_within(node.fallback.address()..node.fallback.address() + self.width),
        }
    }

    fn set_in_row(&mut self, parent: State, letter: u8, child: State) {
        let column = usize::from(self.automaton.columns[usize::from(letter)]);
        self.automaton.rows[parent.address() + column] = child;
    }

    fn add_child(&mut self, parent: &PendingNode, letter: u8, rank: u8, longest: usize) -> State {
        let address = parent.state.address();
        let Some(place) = address.checked_sub(DEEP) else {
            let child = State::new(self.allocate(longest), rank);
            self.set_in_row(parent.state, letter, child);
            return child;
        };
        if longest == parent.longest && self.automaton.next_letters[place] == NO_LETTER {
            self.automaton.next_letters[place] = letter;
            self.automaton.next_ranks[place] = rank;
            self.automaton.links[place].fallback =
                self.automaton.first_useful(parent.fallback, letter);
            return State::new(address + 1, rank);
        }
        let child = State::new(self.allocate(longest), rank);
        let Automaton {
            links, branches, ..
        } = &mut self.automaton;
        let count = branches.len();
        match links[place].first_branch {
            0 => links[place].first_branch = count as u32,
            _ => branches[count - 1].is_last = false,
        }
        branches.push(Branch {
            letter,
            is_last: true,
            child,
        });
        child
    }

    /// The address of a new node. Once one gets no row, no later one does, so a node with a row
    /// always has a fallback with a row.
    fn allocate(&mut self, longest: usize) -> usize {
        let room = if self.depth < DEEPEST_ROW {
            self.table_size
        } else {
            self.deep_table_size
        };
        if self.table_used + self.width <= room {
            self.table_used += self.width;
            return self.table_used - self.width;
        }
        let Automaton {
            next_letters,
            next_ranks,
            links,
            ..
        } = &mut self.automaton;
        let place = links.len();
        let end = place + longest - self.depth;
        next_letters.resize(end, NO_LETTER);
        next_ranks.resize(end, 0);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_leaves_periodic_words_in_a_few_fallbacks() {
        let letters = [b"ab".repeat(500), b"ba".repeat(499), b"ba".repeat(498)]
            .map(|start| [&start[..], b"c"].concat());
        let words = letters.each_ref().map(|letters| Word { letters, rank: 1 });
        let automaton = Automaton::new(&words, 0);
        let mut state = State::START;
        for &letter in &letters[0] {
            state = automaton.step(state, letter);
            let fallback =
                |state: &State| Some(automaton.links[state.address().checked_sub(DEEP)?].fallback);
            assert!(std::iter::successors(Some(state), fallback).count() < 10);
        }
        assert_eq!(state.rank(), 1);
    }
}
