use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::*;
use crate::test_support::{alphabet, assert_methods_agree, seeded, string};

type Rows = Vec<Vec<u8>>;

/// A board tiled with a small, a wide or a board-sized tile, then changed in a few cells. Each row of
/// tiles may be shifted against the one above, which makes diagonals.
fn board(letters: &'static [u8], height: usize, width: usize) -> impl Strategy<Value = Rows> {
    let tile_size = prop_oneof![
        (1..4_usize, 1..5_usize),
        (1..3_usize, Just(3 * width)),
        Just((height, width))
    ];
    let tile = tile_size.prop_flat_map(move |(height, width)| vec(string(letters, width), height));
    let slope = prop_oneof![Just(0), -3..=3_isize];
    (tile, slope, flaws(letters, 5 + height * width / 200)).prop_map(move |(tile, slope, flaws)| {
        let row = |row: usize| {
            let own = &tile[row % tile.len()];
            let shift = (slope * (row / tile.len()) as isize).rem_euclid(own.len() as isize);
            own.iter()
                .copied()
                .cycle()
                .skip(shift as usize)
                .take(width)
                .collect()
        };
        add_flaws((0..height).map(row).collect(), &flaws)
    })
}

fn flaws(letters: &'static [u8], limit: usize) -> impl Strategy<Value = Vec<(Index, Index, u8)>> {
    vec((any::<Index>(), any::<Index>(), select(letters)), 0..limit)
}

fn add_flaws(mut rows: Rows, flaws: &[(Index, Index, u8)]) -> Rows {
    for (row, col, letter) in flaws {
        let row: &mut Vec<u8> = row.get_mut(&mut rows);
        *col.get_mut(row) = *letter;
    }
    rows
}

/// An input whose pattern is cut from its board, and half the time changed in one cell.
fn input(max_height: usize, max_width: usize) -> impl Strategy<Value = Vec<u8>> {
    let parts =
        (alphabet(), 1..=max_height, 1..=max_width).prop_flat_map(|(letters, height, width)| {
            let side = |limit: usize| prop_oneof![1..=limit.min(4), 1..=limit];
            (
                board(letters, height, width),
                side(height),
                side(width),
                any::<(Index, Index)>(),
                flaws(letters, 2),
            )
        });
    parts.prop_map(|(board, height, width, (top, left), flaws)| {
        let top = top.index(board.len() - height + 1);
        let left = left.index(board[0].len() - width + 1);
        let cut = board[top..][..height]
            .iter()
            .map(|row| row[left..][..width].to_vec())
            .collect();
        let pattern = add_flaws(cut, &flaws);
        let written = |rows: Rows| {
            [
                format!("{} {}\n", rows.len(), rows[0].len()).into_bytes(),
                rows.join(&b'\n'),
            ]
            .concat()
        };
        [written(board), written(pattern)].join(&b'\n')
    })
}

fn assert_solutions_agree(input: &[u8]) {
    let input = BoardInput::parse(input).unwrap();
    assert_methods_agree::<CircuitBoard>(&input);
    let right = model::solve(&input);
    for (strategy, matches) in fast::strategies::all(&input) {
        assert_eq!(matches.corners(), right, "{strategy}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_solution_agrees_on_small_boards(input in input(8, 8)) {
        assert_solutions_agree(&input);
    }

    #[test]
    fn every_solution_agrees_on_wide_boards(input in input(12, 300)) {
        assert_solutions_agree(&input);
    }

    #[test]
    fn every_solution_agrees_on_square_boards(input in input(70, 70)) {
        assert_solutions_agree(&input);
    }

    #[test]
    fn every_solution_agrees_on_tall_boards(input in input(150, 20)) {
        assert_solutions_agree(&input);
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn every_solution_agrees_on_rows_of_full_length(input in input(4, 9000)) {
        assert_solutions_agree(&input);
    }
}

#[test]
fn every_diagonal_of_a_slanted_pattern_is_compared() {
    for (height, width, down, across) in
        [(8, 8, 1, 1), (30, 9, 1, -2), (33, 13, 2, 3), (8, 20, 2, -1)]
    {
        let diagonal = |row: isize, col: isize| 200 + down * col - across * row;
        let grid = |changed: isize| {
            let cell = |row, col| match diagonal(row, col) {
                own if own == changed => '#',
                own => char::from(b'a' + (own * own * own / 7 % 26) as u8),
            };
            let rows = (0..height)
                .map(|row| String::from_iter((0..width).map(|col| cell(row, col))) + "\n");
            format!("{height} {width}\n{}", String::from_iter(rows))
        };
        for changed in 0..400 {
            assert_solutions_agree((grid(changed) + &grid(-1)).as_bytes());
        }
    }
}

#[test]
fn an_empty_or_oversized_pattern_has_no_matches() {
    for pattern in ["0 0", "1 3\nXXX", "3 1\nX\nX\nX"] {
        let input = format!("2 2\nXX\nXX\n{pattern}");
        let input = BoardInput::parse(input.as_bytes()).unwrap();
        assert_eq!(assert_methods_agree::<CircuitBoard>(&input), r"0\n");
    }
}
