//! Forces each strategy of the reference solution in turn, for the property tests.

use super::lanes::Lanes;
use super::search::{Search, Strategy};
use super::slices::LONGEST_WORD;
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
    let indices = solve_with(simd, input).unwrap().iter().collect();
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
            for (name, strategy) in strategies(&words(), input.line) {
                if matches!(strategy, Strategy::Grams(_)) || ending == "to the end" {
                    let search = Search::new(words(), strategy, [(budget, 1); 2]);
                    plans.push((format!("{name} {ending}"), vec![search]));
                }
            }
        }
        for (name, searches) in plans {
            let indices = Scanner::with_searches(simd, input.line, searches, chunk_size)
                .indices()
                .unwrap()
                .iter()
                .collect();
            results.push((
                format!("{instructions}, {name}, chunks of {chunk_size}"),
                indices,
            ));
        }
    }
    results
}

/// Every strategy that can take these words.
fn strategies(words: &[Word<'_>], line: &[u8]) -> Vec<(String, Strategy)> {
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
        all.push(("slices".to_owned(), Strategy::slices(words, 0.5)));
    }
    for stride in [2, 4, 8, 32]
        .into_iter()
        .filter(|&stride| stride <= shortest)
    {
        let grams = Strategy::grams(words, Sampling::new(shortest, stride), None);
        all.push((format!("first grams, every {stride}"), grams));
    }
    if shortest >= 2 {
        let (sampling, starts) = rarest::choose(words, line);
        all.push((
            "rarest grams".to_owned(),
            Strategy::grams(words, sampling, Some(starts)),
        ));
    }
    all
}
