//! The statements promise how much work the model has in the default groups.

use std::collections::HashSet;

use generators::{CIRCUIT_BOARD, Generator, MINES};

/// The recipes are the plan's only quoted strings, and its optional group comes last.
fn assert_work_within(limit: usize, generator: &Generator, plan: &str, work: fn(&[&str]) -> usize) {
    let (default_groups, _) = plan.split_once("optional: true").unwrap();
    let mut most = 0;
    for recipe in default_groups.split('"').skip(1).step_by(2) {
        let words: Vec<&str> = recipe.split(' ').collect();
        let input = generator.generate(words[0], &words[1..], 1).unwrap();
        let work = work(&str::from_utf8(&input).unwrap().lines().collect::<Vec<_>>());
        assert!(work <= limit, "{recipe}: {work}");
        most = most.max(work);
    }
    assert!(
        most > limit / 100 * 99,
        "no test comes near the limit: {most}"
    );
}

#[test]
fn distinct_rows_times_cells_is_as_promised() {
    let plan = include_str!("../../problems/circuit-board/generators/plan.yaml");
    assert_work_within(61_000_000, &CIRCUIT_BOARD, plan, |lines| {
        let rows: usize = lines[0].split(' ').next().unwrap().parse().unwrap();
        let distinct: HashSet<&&str> = lines[rows + 2..].iter().collect();
        distinct.len() * rows * lines[1].len()
    });
}

#[test]
fn words_times_line_is_as_promised() {
    let plan = include_str!("../../problems/mines/generators/plan.yaml");
    assert_work_within(40_000_000, &MINES, plan, |lines| {
        (lines.len() - 3) * lines[lines.len() - 1].len()
    });
}
