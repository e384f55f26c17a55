//! Forces each strategy of the reference solution in turn, for the property tests.

use super::grams::{Grams, LONGEST_STRIDE, Sampling};
use super::lanes::Lanes;
use super::nibbles::Nibbles;
use super::plan::{Search, Strategy};
use super::*;
use crate::budget::Budget;
use crate::platform::{BLOCK, Portable};

/// The name and the result of each, with and without vector instructions.
pub(in crate::mines) fn all(input: &MinesInput<'_>) -> Vec<(String, Vec<usize>)> {
    let mut results = with_best_simd!(|simd| with(simd, "best", input));
    results.extend(with(Portable, "portable", input));
    results
}

fn with<S: Simd>(simd: S, instructions: &str, input: &MinesInput<'_>) -> Vec<(String, Vec<usize>)> {
    let words = || words(&input.jewels, &input.bombs);
    let mut indices = Vec::new();
    solve_with(simd, input, |index| indices.push(index));
    let mut results = vec![(format!("{instructions}, as chosen"), indices)];
    for chunk_size in [BLOCK, 9 * BLOCK, lanes::CHUNK] {
        let mut plans = vec![(
            "as planned".to_owned(),
            plan::choose::<S>(words(), input.line.len()),
        )];
        for (ending, budget) in [
            ("to the end", Budget::UNLIMITED),
            ("giving way", Budget::new(100)),
        ] {
            for (name, strategy) in strategies(&words()) {
                let search = Search {
                    words: words(),
                    strategy,
                    budget,
                    small: true,
                };
                plans.push((format!("{name} {ending}"), vec![search]));
            }
        }
        for (name, searches) in plans {
            let mut indices = Vec::new();
            let mut scanner = Scanner::with_searches(simd, input.line, searches, chunk_size);
            while let Some(mines) = scanner.next_chunk() {
                indices.extend(mines.iter().map(|mine| mine.index));
            }
            results.push((
                format!("{instructions}, {name}, chunks of {chunk_size}"),
                indices,
            ));
        }
    }
    results
}

fn strategies<'a>(words: &[Word<'a>]) -> [(&'static str, Strategy<'a>); 7] {
    let shortest = words
        .iter()
        .map(|word| word.letters.len())
        .min()
        .unwrap_or(1);
    let grams = |stride: usize| {
        let stride = stride.min(LONGEST_STRIDE);
        Strategy::Grams(Grams::new(words, Sampling::new(shortest, stride)))
    };
    let lanes = |table_size| Strategy::Lanes(Box::new(Lanes::new(words, table_size)));
    [
        (
            "nibbles, sharing buckets",
            Strategy::Nibbles(Nibbles::new(words, 2)),
        ),
        (
            "nibbles, exact if short",
            Strategy::Nibbles(Nibbles::new(words, usize::MAX)),
        ),
        ("every gram", grams(1)),
        ("sampled grams", grams(shortest.div_ceil(2))),
        ("lanes with rows", lanes(1 << 20)),
        ("lanes with some rows", lanes(40)),
        ("lanes without rows", lanes(0)),
    ]
}
