//! The format and limits of `circuit-board`.

use std::ops::Range;

use super::grid::{Grid, Pair};
use super::occurrences;
use crate::input::Input;
use crate::reader::{InvalidInput, Reader};

pub(super) const MAX_SIDE: usize = 5500;
const MAX_OCCURRENCES: usize = 1_000_000;

/// Every character that a cell may hold.
pub(super) const PRINTABLE: &[u8] = b"!\"#$%&'()*+,-./0123456789:;<=>?@\
    ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_`abcdefghijklmnopqrstuvwxyz{|}~";

#[derive(Clone)]
pub(super) struct BoardInput {
    pub(super) board: Grid,
    pub(super) pattern: Grid,
}

impl BoardInput {
    pub(super) fn transposed(&self) -> Self {
        Self {
            board: self.board.transposed(),
            pattern: self.pattern.transposed(),
        }
    }
}

impl Input for BoardInput {
    fn parse(bytes: &[u8]) -> Result<Self, InvalidInput> {
        let mut reader = Reader::new(bytes);
        let board = read_grid(&mut reader, "board", (MAX_SIDE, MAX_SIDE))?;
        let pattern = read_grid(&mut reader, "pattern", board.size())?;
        if occurrences::exceed(MAX_OCCURRENCES, &board, &pattern) {
            let fault = format!("the pattern occurs more than {MAX_OCCURRENCES} times");
            return Err(reader.fault(fault));
        }
        reader.end()?;
        Ok(Self { board, pattern })
    }

    fn render(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for grid in [&self.board, &self.pattern] {
            let (rows, columns) = grid.size();
            bytes.extend(format!("{rows} {columns}\n").bytes());
            bytes.reserve(rows * (columns + 1));
            for row in grid.rows() {
                bytes.extend_from_slice(row);
                bytes.push(b'\n');
            }
        }
        bytes
    }

    fn lengths(&self) -> Vec<usize> {
        let (board, pattern) = (self.board.size(), self.pattern.size());
        vec![board.0, board.1, pattern.0, pattern.1]
    }

    fn cut(&mut self, axis: usize, stretch: Range<usize>) {
        match axis {
            0 => self.board.cut_rows(stretch),
            1 => self.board.cut_columns(stretch),
            2 => self.pattern.cut_rows(stretch),
            _ => self.pattern.cut_columns(stretch),
        }
    }

    fn pattern_text_axes(&self) -> Vec<(usize, usize)> {
        vec![(2, 0), (3, 1)]
    }
}

fn read_grid(reader: &mut Reader, name: &str, largest: Pair) -> Result<Grid, InvalidInput> {
    let header = format!("the {name}'s rows and columns");
    let [rows, columns] = reader.numbers(&header, largest.into())?;
    let row = format!("a row of the {name}");
    let mut cells = Vec::new();
    for _ in 0..rows {
        cells.extend_from_slice(reader.string(&row, columns..=columns, b'!'..=b'~')?);
    }
    Ok(Grid::from_cells(columns, cells))
}
