//! Aho-Corasick: one search for all the words at once.

use super::Survey;
use crate::trie::Trie;

const JEWEL: u8 = 1;
const BOMB: u8 = 2;

pub(super) fn solve(survey: &Survey<'_>) -> Vec<usize> {
    let (trie, ends) = Trie::new(&[&survey.jewels[..], &survey.bombs[..]].concat());
    let mut kinds = vec![0; trie.fallbacks().len()];
    for (word, &node) in ends.iter().enumerate() {
        kinds[node as usize] |= if word < survey.jewels.len() {
            JEWEL
        } else {
            BOMB
        };
    }
    for (node, fallback) in trie.fallbacks().enumerate() {
        kinds[node] |= kinds[fallback as usize];
    }
    let kinds_in = |mine: &[u8]| {
        let mut node = 0;
        mine.iter().fold(0, |found, &letter| {
            node = trie.step(node, letter);
            found | kinds[node as usize]
        })
    };
    survey
        .mines()
        .enumerate()
        .filter(|(_, mine)| kinds_in(mine) == JEWEL)
        .map(|(index, _)| index)
        .collect()
}
