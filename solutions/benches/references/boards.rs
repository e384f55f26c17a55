//! Inputs for circuit-board.

use crate::Shape;
use crate::measure::SeededRng;

type Rows = Vec<Vec<u8>>;

pub(crate) const SHAPES: &[Shape] = &[
    ("small-pattern", |rng, n| {
        cut_pattern(random(rng, b"XO", n), 3, 3)
    }),
    ("medium-pattern", |rng, n| {
        cut_pattern(random(rng, b"XO.#", n), 50, 50)
    }),
    ("distinct-rows", |rng, n| {
        cut_pattern(random(rng, b"XO", n), n / 3, n / 3)
    }),
    ("near-miss", |_, n| {
        cut_pattern(
            grid(n, |row, col| b".X"[usize::from([row, col] == [n / 2; 2])]),
            n / 5,
            n / 5,
        )
    }),
    ("checkered", |rng, n| {
        let checks = |side| grid(side, |row, col| b"XO"[(row + col) % 2]);
        render(&flawed(rng, checks(n), b'.', n * n / 2500), &checks(100))
    }),
    ("one-cell", |rng, n| {
        cut_pattern(random(rng, &printable(), n), 1, 1)
    }),
    ("dense-matches", |rng, n| {
        cut_pattern(random(rng, b"XO", n), 1, 5)
    }),
    ("printable", |rng, n| {
        cut_pattern(random(rng, &printable(), n), 8, 8)
    }),
    ("one-row", |rng, n| {
        cut_pattern(random(rng, b"acgt", n), 1, n / 2)
    }),
    ("one-column", |rng, n| {
        cut_pattern(random(rng, b"XO", n), n / 2, 1)
    }),
    ("board-sized", |rng, n| {
        cut_pattern(random(rng, b"XO", n), n, n)
    }),
    ("crlf", |rng, n| {
        crlf(&cut_pattern(random(rng, b"XO.#", n), 20, 20))
    }),
    ("sparse", |rng, n| {
        cut_pattern(
            flawed(rng, grid(n, |_, _| b'.'), b'X', n * n / 1000),
            n / 50,
            n / 50,
        )
    }),
    ("blank", |_, n| {
        cut_pattern(grid(n, |_, _| b'.'), n * 5 / 6, n * 5 / 6)
    }),
    ("flawed-blank", |rng, n| {
        let board = flawed(rng, grid(n, |_, _| b'.'), b'X', n * n / 200);
        render(&board, &grid(30, |_, _| b'.'))
    }),
    ("gaps", |rng, n| {
        let board = flawed(rng, grid(n, |_, _| b'.'), b'X', n * n / 20);
        render(&board, &vec![[vec![b'.'; n / 5], vec![b'X']].concat()])
    }),
    ("late-flaw", |rng, n| {
        let checks = |row: usize, col: usize| b"XO"[(row + col) % 2];
        let side = n / 20;
        let pattern = grid(side, |row, col| {
            checks(row, col + usize::from(row + col == 2 * side - 2))
        });
        render(&flawed(rng, grid(n, checks), b'X', 12_000), &pattern)
    }),
    ("flawed-tiles", |rng, n| {
        let tile = random(rng, b"XO", 13);
        let tiled = |side| grid(side, |row, col| tile[row % 7][col % 13]);
        render(&flawed(rng, tiled(n), b'.', 300), &tiled(n / 20))
    }),
    ("stripes", |rng, n| {
        let letters = rng.letters(b"XO", n);
        cut_pattern(grid(n, |row, _| letters[row]), n / 5, n / 5)
    }),
    ("staircase", |_, n| {
        let side = n / 5;
        let step =
            |row: usize, col: usize| b".X"[usize::from(row % (side + 1) == col % (side + 1))];
        cut_pattern(grid(n, step), side, side)
    }),
    ("diagonals", |rng, n| {
        let letters = rng.letters(b"XO", 2 * n);
        cut_pattern(grid(n, |row, col| letters[row + col]), n / 3, n / 3)
    }),
    ("repeating-diagonals", |rng, n| {
        let letters = rng.letters(b"XO", n / 50);
        cut_pattern(
            grid(n, |row, col| letters[(row + col) % letters.len()]),
            n / 30,
            n / 30,
        )
    }),
    ("steep-diagonals", |rng, n| {
        let letters = rng.letters(b"XO", 3 * n);
        cut_pattern(
            grid(n, |row, col| letters[2 * (n - row) + col]),
            n / 5,
            n / 14,
        )
    }),
    ("small-pattern-on-diagonals", |rng, n| {
        let letters = rng.letters(b"XO", 32);
        cut_pattern(grid(n, |row, col| letters[(5 * row + col) % 32]), 19, 19)
    }),
    ("barely-repeating", |rng, n| {
        let tile = random(rng, b"XO", 20);
        cut_pattern(grid(n, |row, col| tile[row % 20][col % 20]), 39, 39)
    }),
    ("triangle", |_, n| {
        cut_pattern(
            grid(n, |row, col| b".X"[usize::from(col < row)]),
            n / 10,
            n / 10,
        )
    }),
    ("thue-morse", |_, n| {
        cut_pattern(
            grid(n, |row, col| b"XO"[(row ^ col).count_ones() as usize % 2]),
            n / 10,
            n / 10,
        )
    }),
    ("fibonacci", |_, n| {
        let bit = |i: usize| {
            ((i + 1) as f64 * 0.618_033_988_75) as usize - (i as f64 * 0.618_033_988_75) as usize
        };
        cut_pattern(grid(n, |row, col| b"XO"[bit(row + col)]), n / 50, n / 50)
    }),
    ("shuffled-rows", |rng, n| {
        let phases = rng.letters(&[0, 1], n);
        let board = grid(n, |row, col| b"XO"[(col + usize::from(phases[row])) % 2]);
        cut_pattern(flawed(rng, board, b'.', n), 12, n / 20)
    }),
];

fn printable() -> Vec<u8> {
    (b'!'..=b'~').collect()
}

fn random(rng: &mut SeededRng, alphabet: &[u8], side: usize) -> Rows {
    (0..side).map(|_| rng.letters(alphabet, side)).collect()
}

fn grid(side: usize, cell: impl Fn(usize, usize) -> u8) -> Rows {
    (0..side)
        .map(|row| (0..side).map(|col| cell(row, col)).collect())
        .collect()
}

fn flawed(rng: &mut SeededRng, mut board: Rows, letter: u8, flaws: usize) -> Rows {
    let last = board.len() - 1;
    for _ in 0..flaws {
        board[rng.within(0..=last)][rng.within(0..=last)] = letter;
    }
    board
}

/// The input whose pattern is the middle of `board`.
fn cut_pattern(board: Rows, height: usize, width: usize) -> Vec<u8> {
    let (top, left) = ((board.len() - height) / 2, (board.len() - width) / 2);
    let pattern = board[top..][..height]
        .iter()
        .map(|row| row[left..][..width].to_vec())
        .collect();
    render(&board, &pattern)
}

fn render(board: &Rows, pattern: &Rows) -> Vec<u8> {
    let mut input = Vec::new();
    for rows in [board, pattern] {
        input.extend(format!("{} {}\n", rows.len(), rows[0].len()).bytes());
        input.extend(rows.join(&b'\n'));
        input.push(b'\n');
    }
    input
}

fn crlf(input: &[u8]) -> Vec<u8> {
    input
        .split(|&byte| byte == b'\n')
        .collect::<Vec<_>>()
        .join(&b"\r\n"[..])
}
