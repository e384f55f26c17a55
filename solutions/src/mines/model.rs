//! One KMP search per word, all fed the same letter. O(k·(m + n)) for k words.
//!
//! A search remembers only how much of its word it has matched, so the mines are read once, from
//! left to right, however many words there are.

use super::MinesInput;
use crate::kmp::{Matcher, Stream};

pub(super) fn solve(input: &MinesInput<'_>) -> Vec<usize> {
    // The tables are built once, not once per mine.
    let jewels: Vec<_> = input.jewels.iter().map(|word| Matcher::new(word)).collect();
    let bombs: Vec<_> = input.bombs.iter().map(|word| Matcher::new(word)).collect();

    let mut indices = Vec::new();
    for (index, mine) in input.mines().enumerate() {
        if has_jewel_and_no_bomb(mine, &jewels, &bombs) {
            indices.push(index);
        }
    }
    indices
}

fn has_jewel_and_no_bomb(mine: &[u8], jewels: &[Matcher<u8>], bombs: &[Matcher<u8>]) -> bool {
    // Every search starts afresh, so that no word can match across two mines.
    let mut jewel_searches: Vec<_> = jewels.iter().map(Matcher::stream).collect();
    let mut bomb_searches: Vec<_> = bombs.iter().map(Matcher::stream).collect();

    let mut has_jewel = false;
    for letter in mine {
        if some_word_ends(&mut bomb_searches, letter) {
            // Nothing in the rest of the mine can undo a bomb.
            return false;
        }
        // A jewel does not settle it: a bomb may still follow.
        has_jewel = has_jewel || some_word_ends(&mut jewel_searches, letter);
    }
    has_jewel
}

/// Feeds `letter` to every search, and tells whether it completes any word.
fn some_word_ends(searches: &mut [Stream<u8>], letter: &u8) -> bool {
    let mut ended = false;
    for search in searches {
        ended |= search.push(letter).is_some();
    }
    ended
}
