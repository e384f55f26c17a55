//! The parts of two programs that match, by greedy string tiling as in JPlag: the longest first.

use std::collections::HashMap;

use super::fingerprints::of_run;
use super::index::Index;
use super::normal_form::{NormalForm, Word, hash_words};

/// The fewest words of a part.
const SHORTEST: usize = 6;
/// Repetitive code would match itself everywhere, so a run of words is tried at only so many places.
const MOST_PLACES: usize = 32;
/// The search stops once it has found stretches of this many words together.
const MOST_WORDS: usize = 1_000_000;
/// A part is left out unless its fingerprints weigh this much together.
const LEAST_WEIGHT: f32 = 0.5;

/// The words of each part in either program, in the order of the first.
pub(super) fn matching_parts(programs: [&NormalForm; 2], index: &Index) -> Vec<[Vec<Word>; 2]> {
    let [one, other] = programs.map(|program| program.runs.concat());
    let mut places = HashMap::<u64, Vec<usize>>::new();
    for (place, words) in other.windows(SHORTEST).enumerate() {
        let known = places.entry(hash_words(words)).or_default();
        known.extend((known.len() < MOST_PLACES).then_some(place));
    }
    let is_same = |left: usize, right: usize| {
        one.get(left)
            .zip(other.get(right))
            .is_some_and(|(a, b)| a.hash == b.hash)
    };
    let (mut stretches, mut found) = (Vec::new(), 0);
    for (left, words) in one.windows(SHORTEST).enumerate() {
        for &right in places.get(&hash_words(words)).into_iter().flatten() {
            if found < MOST_WORDS && (left == 0 || right == 0 || !is_same(left - 1, right - 1)) {
                let length = (0..)
                    .take_while(|step| is_same(left + step, right + step))
                    .count();
                stretches.push((length, left, right));
                found += length;
            }
        }
    }
    stretches.sort_by_key(|&(length, ..)| std::cmp::Reverse(length));

    let mut is_taken = [vec![false; one.len()], vec![false; other.len()]];
    let mut parts = Vec::new();
    for (length, left, right) in stretches {
        let is_free = |step: usize| !is_taken[0][left + step] && !is_taken[1][right + step];
        let free = Vec::from_iter((0..length).filter(|&step| is_free(step)));
        for steps in free
            .chunk_by(|step, next| step + 1 == *next)
            .filter(|it| it.len() >= SHORTEST)
        {
            let [left, right] =
                [left, right].map(|start| start + steps[0]..start + steps[0] + steps.len());
            is_taken[0][left.clone()].fill(true);
            is_taken[1][right.clone()].fill(true);
            parts.push([one[left].to_vec(), other[right].to_vec()]);
        }
    }
    let weight = |words: &[Word]| {
        of_run(words)
            .filter_map(|hash| index.weight_of(hash))
            .sum::<f32>()
    };
    parts.retain(|[words, _]| weight(words) >= LEAST_WEIGHT);
    parts.sort_by_key(|[words, _]| (words[0].file, words[0].start));
    parts
}
