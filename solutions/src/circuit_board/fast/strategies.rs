//! Forces each strategy of the reference solution in turn, for the property tests.

use super::*;
use crate::platform::Portable;

/// The name and the result of each, with and without vector instructions.
pub(in crate::circuit_board) fn all(input: &BoardInput<'_>) -> Vec<(String, Matches)> {
    let mut results = with_best_simd!(|simd| with(simd, "best", input));
    results.extend(with(Portable, "portable", input));
    results
}

fn with(simd: impl Simd, instructions: &str, input: &BoardInput<'_>) -> Vec<(String, Matches)> {
    let chosen = solve_with(simd, input);
    let mut results = vec![(format!("{instructions}, as chosen"), chosen)];
    for (shape, search) in [
        ("whole", Search::whole(input)),
        ("tile", periods::reduce(simd, input)),
    ] {
        for (name, budget, table_size) in [
            ("probes", Some(Budget::UNLIMITED), 0),
            ("probes, then Baker-Bird", Some(Budget::new(200)), 40),
            ("Baker-Bird with rows", None, 1 << 20),
            ("Baker-Bird without rows", None, 0),
        ] {
            let mut matches = Matches::new(input);
            let rows_done = budget.map_or(0, |budget| {
                probe_filter::search(simd, &search, 0, (budget, 0), &mut matches)
            });
            baker_bird::search(&search, rows_done, table_size, &mut matches);
            results.push((format!("{instructions}, {shape}, {name}"), matches));
        }
    }
    results
}
