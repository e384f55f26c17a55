//! The shapes of board that tests are made of.

use std::collections::BTreeSet;

use super::grid::{Grid, Pair};
use super::input::{BoardInput, MAX_SIDE, PRINTABLE};
use crate::input::Input;
use crate::random::Random;
use crate::recipe::{
    Arguments, BuildResult, Choice, ErrorKind, Family, Number, Parameter, ValueType, require,
};
use crate::search_case::{self, restarts_of};
use crate::shapes;
use crate::word_spec::Word;

pub(super) const FAMILIES: &[&[Family]] = &[
    &[
        PLANTED,
        PERIODIC,
        NEAR_MISS,
        ONE_CELL_OFF,
        WOVEN,
        DISTINCT_ROWS,
        EVERY_ROW,
        TANGLED_ROWS,
    ],
    &search_case::families::<BoardInput>(),
];

/// Rows and columns, written `3x4`, each from 1 to this.
struct Size(usize);

impl ValueType for Size {
    type Value = Pair;

    fn parse(&self, text: &str) -> Option<Pair> {
        let (rows, columns) = text.split_once('x')?;
        let sides = 1..=self.0;
        sides.parse(rows).zip(sides.parse(columns))
    }

    fn expected(&self) -> String {
        format!("ROWSxCOLUMNS, each 1 to {}", self.0)
    }
}

struct Characters;

impl ValueType for Characters {
    type Value = Vec<u8>;

    fn parse(&self, text: &str) -> Option<Vec<u8>> {
        let given = match text {
            "all" => PRINTABLE,
            _ => text.as_bytes(),
        };
        let allowed = !given.is_empty() && given.iter().all(u8::is_ascii_graphic);
        allowed.then(|| shapes::letters_of(given))
    }

    fn expected(&self) -> String {
        "printable characters, or all".to_owned()
    }
}

const BOARD: Parameter<Size> = Parameter::new("board", "8x12", Size(MAX_SIDE), "its size");
const PATTERN: Parameter<Size> = Parameter::new("pattern", "2x3", Size(MAX_SIDE), "its size");
const CELLS: Parameter<Characters> = Parameter::new("cells", ".#", Characters, "what cells hold");
const COPIES: Number = Number::new("copies", "4", 0..=1000, "patterns put in, corners last");

#[derive(Clone, Copy)]
pub(super) struct Sizes {
    pub(super) board: Pair,
    pub(super) pattern: Pair,
}

impl Sizes {
    fn new(board: Pair, pattern: Pair) -> Result<Self, ErrorKind> {
        let fits = pattern.0 <= board.0 && pattern.1 <= board.1;
        require(fits, "the pattern must be no larger than the board")?;
        Ok(Self { board, pattern })
    }

    fn read(arguments: &Arguments) -> Result<Self, ErrorKind> {
        Self::new(arguments.get(&BOARD)?, arguments.get(&PATTERN)?)
    }

    /// Places for the pattern: random ones, then up to four corners, last so that they stay intact.
    fn places(self, count: usize, random: &mut Random) -> Vec<Pair> {
        let (bottom, right) = (self.board.0 - self.pattern.0, self.board.1 - self.pattern.1);
        let corners = [(bottom, right), (0, 0), (0, right), (bottom, 0)];
        let anywhere = |_| (random.within(0..=bottom), random.within(0..=right));
        let mut places: Vec<Pair> = (corners.len()..count).map(anywhere).collect();
        places.extend(corners.iter().take(count).rev());
        places
    }
}

const PLANTED: Family = Family {
    name: "planted",
    about: "a random board with copies of a random pattern",
    parameters: &[&BOARD, &PATTERN, &CELLS, &COPIES],
    build: |arguments, random| {
        let (sizes, cells) = (Sizes::read(arguments)?, arguments.get(&CELLS)?);
        Ok(planted(sizes, &cells, arguments.get(&COPIES)?, random).render())
    },
};

pub(super) fn planted(
    sizes: Sizes,
    cells: &[u8],
    copies: usize,
    random: &mut Random,
) -> BoardInput {
    let mut board = Grid::random(sizes.board, cells, random);
    let pattern = Grid::random(sizes.pattern, cells, random);
    for place in sizes.places(copies, random) {
        board.paste(place, &pattern);
    }
    BoardInput { board, pattern }
}

const TILE: Parameter<Size> = Parameter::new("tile", "2x2", Size(MAX_SIDE), "what repeats");
const FLAWS: Number = Number::new("flaws", "0", 0..=100_000, "cells of the board then changed");

const PERIODIC: Family = Family {
    name: "periodic",
    about: "board and pattern repeat one random tile, so matches overlap",
    parameters: &[&BOARD, &PATTERN, &TILE, &CELLS, &FLAWS],
    build: |arguments, random| {
        let (sizes, tile) = (Sizes::read(arguments)?, arguments.get(&TILE)?);
        let (cells, flaws) = (arguments.get(&CELLS)?, arguments.get(&FLAWS)?);
        Ok(tiled(sizes, tile, &cells, flaws, random).render())
    },
};

pub(super) fn tiled(
    sizes: Sizes,
    tile: Pair,
    cells: &[u8],
    flaws: usize,
    random: &mut Random,
) -> BoardInput {
    // Use each character equally often, so that no seed gives a tile of just one character.
    let mut shares = shapes::cycled(cells, tile.0 * tile.1);
    random.shuffle(&mut shares);
    let tile = Grid::from_cells(tile.1, shares);
    let mut board = tile.tiled(sizes.board);
    for _ in 0..flaws {
        let place = (random.below(sizes.board.0), random.below(sizes.board.1));
        board[place] = random.other_than(board[place], cells);
    }
    let pattern = tile.tiled(sizes.pattern);
    BoardInput { board, pattern }
}

/// The value is the position along the pattern's diagonal, in halves.
const MARK: Parameter<Choice<usize>> = Parameter::new(
    "mark",
    "middle",
    Choice(&[("start", 0), ("middle", 1), ("end", 2)]),
    "where the mark is in the pattern",
);

const NEAR_MISS: Family = Family {
    name: "near-miss",
    about: "a blank pattern with one mark, which nearly matches all over a blank board",
    parameters: &[&BOARD, &PATTERN, &MARK, &COPIES],
    build: near_miss,
};

fn near_miss(arguments: &Arguments, random: &mut Random) -> BuildResult {
    let (sizes, halves) = (Sizes::read(arguments)?, arguments.get(&MARK)?);
    let along = |side: usize| (side - 1) * halves / 2;
    let mark = (along(sizes.pattern.0), along(sizes.pattern.1));
    let mut pattern = Grid::filled(sizes.pattern, b'.');
    pattern[mark] = b'#';
    let mut board = Grid::filled(sizes.board, b'.');
    for (top, left) in sizes.places(arguments.get(&COPIES)?, random) {
        board[(top + mark.0, left + mark.1)] = b'#';
    }
    Ok(BoardInput { board, pattern }.render())
}

const SMALL_PATTERN: Parameter<Size> = Parameter::new("pattern", "2x3", Size(40), "its size");

const ONE_CELL_OFF: Family = Family {
    name: "one-cell-off",
    about: "copies of a random pattern with each cell in turn changed, and some intact",
    parameters: &[&SMALL_PATTERN, &CELLS],
    build: one_cell_off,
};

fn one_cell_off(arguments: &Arguments, random: &mut Random) -> BuildResult {
    let ((height, width), cells) = (arguments.get(&SMALL_PATTERN)?, arguments.get(&CELLS)?);
    let pattern = Grid::random((height, width), &cells, random);
    let mut board = pattern.tiled((height * height, width * (width + 1)));
    for row in 0..height {
        let intact = random.within(0..=width);
        for (column, copy) in (0..=width).filter(|&copy| copy != intact).enumerate() {
            let place = (row * height + row, copy * width + column);
            board[place] = random.other_than(board[place], &cells);
        }
    }
    Ok(BoardInput { board, pattern }.render())
}

const DOWN: Parameter<Word> = Parameter::new(
    "down",
    "fibonacci:13",
    Word(MAX_SIDE),
    "a letter for each row",
);
const ACROSS: Parameter<Word> = Parameter::new(
    "across",
    "fibonacci:21",
    Word(MAX_SIDE),
    "a letter for each column",
);

const WOVEN: Family = Family {
    name: "woven",
    about: "each cell is the sum of its row's and column's letters; the pattern is the top left",
    parameters: &[&DOWN, &ACROSS, &PATTERN],
    build: woven,
};

fn woven(arguments: &Arguments, random: &mut Random) -> BuildResult {
    let down = arguments.get(&DOWN)?.expand(random);
    let across = arguments.get(&ACROSS)?.expand(random);
    let sizes = Sizes::new((down.len(), across.len()), arguments.get(&PATTERN)?)?;
    let cell = |row: usize, column: usize| b'A' + (down[row] - b'a') + (across[column] - b'a');
    let board = Grid::from_fn(sizes.board, cell);
    let pattern = board.tiled(sizes.pattern);
    Ok(BoardInput { board, pattern }.render())
}

const ROWS: Number = Number::new(
    "rows",
    "5",
    2..=MAX_SIDE,
    "rows in the pattern, of two cells each",
);

const DISTINCT_ROWS: Family = Family {
    name: "distinct-rows",
    about: "copies of a pattern with one row replaced by the row 1, 2, 4, … below it, or a blank",
    parameters: &[&ROWS],
    build: distinct_rows,
};

/// Catches row ids that wrap around, onto each other or onto the id that stands for no row.
fn distinct_rows(arguments: &Arguments, random: &mut Random) -> BuildResult {
    let height = arguments.get(&ROWS)?;
    // The rows are sorted, so each has the same id whether or not a solution sorts them.
    let mut rows = BTreeSet::new();
    while rows.len() < height {
        rows.insert(random.string(2, &PRINTABLE[1..]));
    }
    let rows: Vec<Vec<u8>> = rows.into_iter().collect();
    let blank = [PRINTABLE[0]; 2];

    let mut changes: Vec<(usize, &[u8])> = vec![(0, &rows[0]), (0, &rows[0]), (0, &blank)];
    for distance in (0..=(height - 1).ilog2()).map(|exponent| 1 << exponent) {
        let row = random.below(height - distance);
        changes.push((row, &rows[row + distance]));
        changes.extend([(distance - 1, &blank[..]), (distance, &blank[..])]);
    }
    random.shuffle(&mut changes);

    let pattern = Grid::from_cells(2, rows.concat());
    let mut board = pattern.tiled((height, 2 * changes.len()));
    for (copy, (row, cells)) in changes.into_iter().enumerate() {
        board.write((row, 2 * copy), cells);
    }
    Ok(BoardInput { board, pattern }.render())
}

const LENGTH: Number = Number::new("length", "4", 1..=9, "length of a row of the pattern");
const LETTERS: Number = Number::new("letters", "2", 2..=3, "how many the rows use");

const EVERY_ROW: Family = Family {
    name: "every-row",
    about: "the pattern's rows are all the words of one length, each found after each prefix",
    parameters: &[&LENGTH, &LETTERS],
    build: |arguments, random| {
        let mut rows = shapes::every_word(arguments.get(&LENGTH)?, arguments.get(&LETTERS)?);
        random.shuffle(&mut rows);
        Ok(restarting_rows(&rows).render())
    },
};

/// Each board row has the restarts of one pattern row. They line up in columns, so a bug that
/// misses any one row loses a whole match.
pub(super) fn restarting_rows(rows: &[Vec<u8>]) -> BoardInput {
    let line = |row: &Vec<u8>| restarts_of(row).collect::<Vec<_>>().join(&b'.');
    let lines: Vec<Vec<u8>> = rows.iter().map(line).collect();
    BoardInput {
        board: Grid::from_cells(lines[0].len(), lines.concat()),
        pattern: Grid::from_cells(rows[0].len(), rows.concat()),
    }
}

const TANGLED_ROWS: Family = Family {
    name: "tangled-rows",
    about: "the pattern's rows overlap one another, and each is found after parts of the others",
    parameters: &[&SMALL_PATTERN, &CELLS, &ROW_COPIES],
    build: |arguments, random| {
        let (size, cells) = (arguments.get(&SMALL_PATTERN)?, arguments.get(&CELLS)?);
        Ok(tangled_rows(size, &cells, arguments.get(&ROW_COPIES)?, random).render())
    },
};

const ROW_COPIES: Number = Number::new("copies", "4", 1..=60, "patterns put in, side by side");

/// A board on which Aho-Corasick must follow suffix links between rows to find each match.
pub(super) fn tangled_rows(
    size: Pair,
    cells: &[u8],
    copies: usize,
    random: &mut Random,
) -> BoardInput {
    let (height, width) = size;
    let source = random.string(2 * width, cells);
    let mut pattern = Grid::filled(size, b' ');
    let mut board = Grid::random((height, 2 * width * copies), cells, random);
    for row in 0..height {
        // Each row starts with a piece of `source` and ends in random cells.
        let start = random.below(width);
        let shared = random.within(width.div_ceil(2)..=width);
        let own = random.string(width - shared, cells);
        let whole = [&source[start..start + shared], &own].concat();
        pattern.write((row, 0), &whole);
        for copy in 0..copies {
            let left = (2 * copy + 1) * width;
            let lead_in = &source[random.within(0..=start)..start];
            board.write((row, left - lead_in.len()), lead_in);
            board.write((row, left), &whole);
        }
    }
    BoardInput { board, pattern }
}
