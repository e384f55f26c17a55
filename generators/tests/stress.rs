//! Small inputs expose a one-line bug in KMP soon, and shrink to something a person can read.

use generators::{CIRCUIT_BOARD, FIND_ALL, Generator, MINES, PREFIX_FUNCTION};

/// Ways to get the fallback wrong while building the table.
#[derive(Clone, Copy, Debug)]
enum Bug {
    FallsBackOnce,
    RestartsAtZero,
    StepsBackByOne,
}

const BUGS: [Bug; 3] = [Bug::FallsBackOnce, Bug::RestartsAtZero, Bug::StepsBackByOne];

fn table<T: Eq>(pattern: &[T], bug: Option<Bug>) -> Vec<usize> {
    let mut border = vec![0; pattern.len()];
    for at in 1..pattern.len() {
        let mut length = border[at - 1];
        while length > 0 && pattern[at] != pattern[length] {
            length = match bug {
                Some(Bug::RestartsAtZero) => 0,
                Some(Bug::StepsBackByOne) => length - 1,
                Some(Bug::FallsBackOnce) | None => border[length - 1],
            };
            if let Some(Bug::FallsBackOnce) = bug {
                break;
            }
        }
        border[at] = length + usize::from(pattern[at] == pattern[length]);
    }
    border
}

fn search<T: Eq>(text: &[T], pattern: &[T], bug: Option<Bug>) -> Vec<usize> {
    let border = table(pattern, bug);
    let (mut matched, mut starts) = (0, Vec::new());
    for (at, item) in text.iter().enumerate() {
        while matched > 0 && pattern.get(matched) != Some(item) {
            matched = border[matched - 1];
        }
        matched += usize::from(pattern[matched] == *item);
        if matched == pattern.len() {
            starts.push(at + 1 - matched);
        }
    }
    starts
}

/// Splits off a count, then that many lines.
fn counted<'a>(lines: &'a [&'a [u8]]) -> (&'a [&'a [u8]], &'a [&'a [u8]]) {
    let count = str::from_utf8(lines[0]).unwrap().split(' ').next().unwrap();
    lines[1..].split_at(count.parse().unwrap())
}

fn circuit_board(lines: &[&[u8]], across: Option<Bug>, down: Option<Bug>) -> Vec<usize> {
    let (board, rest) = counted(lines);
    let (pattern, _) = counted(rest);
    let mut starts = vec![vec![None; board.len()]; board[0].len()];
    for (y, row) in board.iter().enumerate() {
        for wanted in pattern {
            for x in search(row, wanted, across) {
                starts[x][y] = Some(wanted);
            }
        }
    }
    let sequence: Vec<_> = pattern.iter().map(Some).collect();
    let mut corners = Vec::new();
    for (x, column) in starts.iter().enumerate() {
        corners.extend(search(column, &sequence, down).iter().flat_map(|&y| [y, x]));
    }
    corners
}

fn mines(lines: &[&[u8]], bug: Option<Bug>) -> Vec<usize> {
    let (jewels, rest) = counted(lines);
    let (bombs, rest) = counted(rest);
    let holds = |mine: &[u8], words: &[&[u8]]| {
        let mut words = words.iter();
        words.any(|word| !search(mine, word, bug).is_empty())
    };
    let mines = rest[0].split(|&byte| byte == b' ').enumerate();
    let good = mines.filter(|(_, mine)| holds(mine, jewels) && !holds(mine, bombs));
    good.map(|(index, _)| index).collect()
}

fn assert_found_and_shrunk(generator: &Generator, solve: fn(&[&[u8]], Option<Bug>) -> Vec<usize>) {
    for bug in BUGS {
        let fails = |input: &[u8]| {
            let lines: Vec<&[u8]> = input.split(|&byte| byte == b'\n').collect();
            solve(&lines, Some(bug)) != solve(&lines, None)
        };
        let mut sizes = Vec::new();
        for first_seed in (0..2000).step_by(100) {
            let mut inputs = (first_seed..first_seed + 100).map(|seed| generator.small_input(seed));
            let failure = inputs.find(|input| fails(input));
            let failure = failure.unwrap_or_else(|| panic!("{bug:?} survives from {first_seed}"));

            let mut calls = 0;
            let shrunk = generator.shrink(&failure, &mut |input| {
                calls += 1;
                fails(input)
            });
            let shown = String::from_utf8_lossy(&shrunk);
            assert!(fails(&shrunk), "{bug:?}:\n{shown}");
            assert!(calls <= 500, "{bug:?}: {calls} calls");
            sizes.push(shrunk.len());
        }
        sizes.sort_unstable();
        assert!(sizes[10] <= 48 && sizes[19] <= 144, "{bug:?}: {sizes:?}");
    }
}

#[test]
fn a_bug_along_the_rows_of_a_board() {
    assert_found_and_shrunk(&CIRCUIT_BOARD, |lines, bug| circuit_board(lines, bug, None));
}

#[test]
fn a_bug_down_the_columns_of_a_board() {
    assert_found_and_shrunk(&CIRCUIT_BOARD, |lines, bug| circuit_board(lines, None, bug));
}

#[test]
fn a_bug_in_mines() {
    assert_found_and_shrunk(&MINES, mines);
}

#[test]
fn a_bug_in_find_all() {
    assert_found_and_shrunk(&FIND_ALL, |lines, bug| search(lines[0], lines[1], bug));
}

#[test]
fn a_bug_in_the_prefix_function() {
    assert_found_and_shrunk(&PREFIX_FUNCTION, |lines, bug| table(lines[0], bug));
}
