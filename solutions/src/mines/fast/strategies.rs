//! Forces each strategy of the reference solution in turn, for the property tests.

use super::grams::Anchor;
use super::lanes::Lanes;
use super::search::{Fallback, Search, Strategy};
use super::slices::{LONGEST_WORD, Slices};
use super::*;
use crate::budget::Budget;
use crate::platform::{BLOCK, Portable, Sampling};

/// The name and the result of each, with and without vector instructions.
pub(in crate::mines) fn all(input: &MinesInput<'_>) -> Vec<(String, Vec<usize>)> {
    let mut results = with_best_simd!(|simd| with(simd, "best", input));
    results.extend(with(Portable, "portable", input));
    results
}

fn with<S: Simd>(simd: S, instructions: &str, input: &MinesInput<'_>) -> Vec<(String, Vec<usize>)> {
    let words = || words(&input.jewels, &input.bombs);
    let indices = solve_with(simd, input).unwrap();
    let mut results = vec![(format!("{instructions}, as chosen"), indices)];
    for chunk_size in [BLOCK, 9 * BLOCK, lanes::CHUNK] {
        let mut plans = vec![(
            "as planned".to_owned(),
            plan::choose::<S>(words(), input.line),
        )];
        for (ending, budget) in [
            ("to the end", Budget::UNLIMITED),
            ("giving way", Budget::new(100)),
        ] {
            for (name, strategy) in strategies(&words()) {
                if matches!(strategy, Strategy::Grams(_)) || ending == "to the end" {
                    let fallback = Fallback {
                        budget,
                        steps_per_block: 1,
                    };
                    let search = Search::new(words(), strategy, fallback);
                    plans.push((format!("{name} {ending}"), vec![search]));
                }
            }
        }
        for (name, searches) in plans {
            let indices = Scanner::with_searches(simd, input.line, searches, chunk_size)
                .indices()
                .unwrap();
            results.push((
                format!("{instructions}, {name}, chunks of {chunk_size}"),
                indices,
            ));
        }
    }
    results
}

/// Every strategy that can take these words.
fn strategies(words: &[Word<'_>]) -> Vec<(String, Strategy)> {
    let lengths = words.iter().map(|word| word.letters.len());
    let (shortest, longest) = (
        lengths.clone().min().unwrap_or(0),
        lengths.max().unwrap_or(0),
    );
    let mut all = Vec::from_iter([1 << 20, 40, 0].map(|table_size| {
        let lanes = Lanes::new(words, table_size, &[]);
        (
            format!("lanes with {table_size} entries"),
            Strategy::Lanes(Box::new(lanes)),
        )
    }));
    if longest <= LONGEST_WORD {
        all.push(("slices".to_owned(), Strategy::Slices(Slices::new(words))));
    }
    for stride in [2, 4, 8, 32]
        .into_iter()
        .filter(|&stride| stride <= shortest)
    {
        for anchor in [Anchor::Front, Anchor::Back] {
            let grams = Strategy::grams(words, Sampling::new(shortest, stride), anchor);
            all.push((format!("grams at the {anchor:?}, every {stride}"), grams));
        }
    }
    all
}
