//! A rectangle of characters.

use std::ops::{Index, IndexMut, Range};

use crate::random::Random;

/// A size or a position, as (rows, columns). Positions count from 0.
pub(super) type Pair = (usize, usize);

/// A grid has at least one cell.
#[derive(Clone)]
pub(super) struct Grid {
    columns: usize,
    cells: Vec<u8>,
}

impl Grid {
    pub(super) fn from_cells(columns: usize, cells: Vec<u8>) -> Self {
        Self { columns, cells }
    }

    pub(super) fn filled((rows, columns): Pair, cell: u8) -> Self {
        Self::from_cells(columns, vec![cell; rows * columns])
    }

    pub(super) fn random((rows, columns): Pair, alphabet: &[u8], random: &mut Random) -> Self {
        Self::from_cells(columns, random.string(rows * columns, alphabet))
    }

    pub(super) fn from_fn((rows, columns): Pair, cell: impl Fn(usize, usize) -> u8) -> Self {
        let mut cells = Vec::with_capacity(rows * columns);
        for row in 0..rows {
            cells.extend((0..columns).map(|column| cell(row, column)));
        }
        Self::from_cells(columns, cells)
    }

    pub(super) fn size(&self) -> Pair {
        (self.cells.len() / self.columns, self.columns)
    }

    pub(super) fn rows(&self) -> std::slice::Chunks<'_, u8> {
        self.cells.chunks(self.columns)
    }

    pub(super) fn transposed(&self) -> Self {
        let (rows, columns) = self.size();
        Self::from_fn((columns, rows), |row, column| self[(column, row)])
    }

    /// This grid repeated, or cropped, to another size.
    pub(super) fn tiled(&self, (rows, columns): Pair) -> Self {
        let widened = self.rows().cycle().take(rows);
        let mut cells = Vec::with_capacity(rows * columns);
        for row in widened {
            cells.extend(row.iter().cycle().take(columns));
        }
        Self::from_cells(columns, cells)
    }

    pub(super) fn write(&mut self, (row, column): Pair, cells: &[u8]) {
        self.cells[row * self.columns + column..][..cells.len()].copy_from_slice(cells);
    }

    pub(super) fn paste(&mut self, (top, left): Pair, patch: &Self) {
        for (row, cells) in patch.rows().enumerate() {
            self.write((top + row, left), cells);
        }
    }

    pub(super) fn cut_rows(&mut self, rows: Range<usize>) {
        let cells = rows.start * self.columns..rows.end * self.columns;
        self.cells.drain(cells);
    }

    pub(super) fn cut_columns(&mut self, columns: Range<usize>) {
        let kept = |row| -> [&[u8]; 2] {
            let row: &[u8] = row;
            [&row[..columns.start], &row[columns.end..]]
        };
        self.cells = self.rows().flat_map(kept).collect::<Vec<_>>().concat();
        self.columns -= columns.len();
    }
}

impl Index<Pair> for Grid {
    type Output = u8;

    fn index(&self, (row, column): Pair) -> &u8 {
        &self.cells[row * self.columns + column]
    }
}

impl IndexMut<Pair> for Grid {
    fn index_mut(&mut self, (row, column): Pair) -> &mut u8 {
        &mut self.cells[row * self.columns + column]
    }
}
