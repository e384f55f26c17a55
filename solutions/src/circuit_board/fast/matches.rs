//! Collects matches row by row, and lists them column by column without sorting.

use std::io::{self, Write};

use super::BoardInput;
use crate::circuit_board::Corner;
use crate::platform::{BLOCK, ones};
use crate::printer::{Field, Printer};

pub(in crate::circuit_board) struct Matches {
    rows: usize,
    count: usize,
    /// For each block of columns, the rows with matches there, and a bit for each match.
    strips: Vec<Vec<(usize, u64)>>,
}

impl Matches {
    pub(super) fn new(input: &BoardInput<'_>) -> Self {
        let (rows, cols) = input.placements();
        Self {
            rows,
            count: 0,
            strips: vec![Vec::new(); cols.div_ceil(BLOCK)],
        }
    }

    /// Rows must come in ascending order.
    #[inline(always)]
    pub(super) fn add(&mut self, row: usize, block: usize, bits: u64) {
        if bits != 0 {
            self.count += bits.count_ones() as usize;
            self.strips[block].push((row, bits));
        }
    }

    pub(in crate::circuit_board) fn corners(&self) -> Vec<Corner> {
        let mut corners = Vec::with_capacity(self.count);
        self.for_each_column(|col, rows| {
            corners.extend(rows.iter().map(|&row| Corner {
                col,
                row: row as usize,
            }))
        });
        corners
    }

    pub(in crate::circuit_board) fn print(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut printer = Printer::new(out);
        printer.print(Field::new(self.count, b'\n'));
        let row_fields: Vec<_> = (0..self.rows).map(|row| Field::new(row, b' ')).collect();
        self.for_each_column(|col, rows| {
            let col_field = Field::new(col, b'\n');
            for &row in rows {
                printer.print(row_fields[row as usize]);
                printer.print(col_field);
            }
        });
        printer.finish()
    }

    fn for_each_column(&self, mut visit: impl FnMut(usize, &[u32])) {
        let mut columns = [const { Vec::new() }; BLOCK];
        for (block, strip) in self.strips.iter().enumerate() {
            for &(row, bits) in strip {
                ones(bits).for_each(|bit| columns[bit].push(row as u32));
            }
            for (bit, rows) in columns.iter_mut().enumerate() {
                visit(block * BLOCK + bit, rows);
                rows.clear();
            }
        }
    }
}
