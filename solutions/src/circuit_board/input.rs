//! The input: a board and a pattern.

use std::ops::Range;

use crate::input::{InputError, Lines};
use crate::message::counted;

/// A rectangle of cells. Every row has `width` of them.
#[derive(Clone)]
pub(super) struct Grid<'a> {
    pub(super) rows: Vec<&'a [u8]>,
    pub(super) width: usize,
}

pub(crate) struct BoardInput<'a> {
    pub(super) board: Grid<'a>,
    pub(super) pattern: Grid<'a>,
}

impl<'a> BoardInput<'a> {
    pub(super) fn parse(input: &'a [u8]) -> Result<Self, InputError> {
        let mut lines = Lines::new(input)?;
        let board = Grid::parse(&mut lines, "board", input.len())?;
        if board.rows.is_empty() {
            return Err(lines.error("the board needs at least one row and one column"));
        }
        let pattern = Grid::parse(&mut lines, "pattern", input.len())?;
        lines.end("the pattern's last row")?;
        Ok(Self { board, pattern })
    }

    /// How many rows and columns a corner can lie in: none if the pattern is empty or too large.
    pub(super) fn placements(&self) -> (usize, usize) {
        let Self { board, pattern } = self;
        let rows = (board.height() + 1).saturating_sub(pattern.height());
        let cols = (board.width + 1).saturating_sub(pattern.width);
        if pattern.rows.is_empty() || rows == 0 || cols == 0 {
            (0, 0)
        } else {
            (rows, cols)
        }
    }
}

impl<'a> Grid<'a> {
    pub(super) fn height(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn area(&self) -> usize {
        self.height() * self.width
    }

    pub(super) fn crop(&self, rows: Range<usize>, cols: Range<usize>) -> Self {
        Self {
            rows: self.rows[rows]
                .iter()
                .map(|row| &row[cols.clone()])
                .collect(),
            width: cols.len(),
        }
    }

    fn parse(lines: &mut Lines<'a>, name: &str, input_size: usize) -> Result<Self, InputError> {
        let [height, width] =
            lines.numbers(format_args!("the {name}'s numbers of rows and columns"))?;
        if (height == 0) != (width == 0) {
            return Err(lines.error(format!(
                "the {name} cannot be {height} by {width}: only one side is 0"
            )));
        }
        if height.max(width) > input_size {
            return Err(lines.error(format!(
                "the {name} is said to be {height} by {width}, but the whole input has only {input_size} bytes"
            )));
        }
        // The header may be wrong, so memory is allocated only for rows that are really there.
        let mut rows = Vec::new();
        for number in 1..=height {
            let row = lines.word(format_args!("row {number} of the {name}'s {height}"))?;
            if row.len() != width {
                let found = counted(row.len(), "character", "characters");
                return Err(lines.error(format!(
                    "row {number} of the {name} has {found}, but its header says {width}"
                )));
            }
            rows.push(row);
        }
        Ok(Self { rows, width })
    }
}
