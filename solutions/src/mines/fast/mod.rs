//! The reference: exact, and linear at worst.
//!
//! The line is taken in chunks, without being split into mines. A search marks a letter of each
//! word that it finds, and [`tally`] turns the marks into indices. There are three searches:
//! [`nibbles`] for few words, [`grams`] for many or long words, and [`lanes`] for any words. The
//! first two only point at places to compare, and give way to the next once that costs too much.

mod grams;
mod lanes;
mod marks;
mod nibbles;
mod plan;
#[cfg(test)]
pub(super) mod strategies;
mod tally;

use super::Survey;
use crate::aho_corasick::Word;
use crate::machine::{Simd, with_best_simd};
use marks::{BOMB, JEWEL, Marks};
use plan::Search;
use tally::Tally;

/// Calls `report` with batches of the answer's indices, in order.
pub(super) fn solve(survey: &Survey<'_>, report: &mut dyn FnMut(&[usize])) {
    with_best_simd!(|simd| {
        let searches = plan::choose(simd, words(survey), survey.line.len());
        sweep(simd, survey.line, searches, lanes::CHUNK, report);
    });
}

fn words<'a>(survey: &Survey<'a>) -> Vec<Word<'a>> {
    let jewels = survey.jewels.iter().map(|&letters| Word {
        letters,
        rank: JEWEL,
    });
    jewels
        .chain(survey.bombs.iter().map(|&letters| Word {
            letters,
            rank: BOMB,
        }))
        .collect()
}

/// `chunk_size` is a whole number of blocks.
fn sweep(
    simd: impl Simd,
    line: &[u8],
    mut searches: Vec<Search<'_>>,
    chunk_size: usize,
    report: &mut dyn FnMut(&[usize]),
) {
    let mut tally = Tally::default();
    let mut marks = Marks::default();
    let mut start = 0;
    while start < line.len() {
        let chunk = start..line.len().min(start + chunk_size);
        marks.reset(chunk.clone());
        for search in &mut searches {
            search.mark(simd, line, &mut marks);
        }
        report(tally.read(simd, &line[chunk.clone()], &marks));
        start = chunk.end;
        if tally.is_in_bombed_mine() {
            start += simd.word_length(&line[start..]);
        }
    }
    report(tally.finish());
}
