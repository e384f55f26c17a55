//! Text in aligned columns.

use std::fmt;

use crate::system::{FAINT, paint, without_colour};

pub(crate) struct Table {
    /// A character for each column: `<` to align it left, `>` to align it right.
    alignment: String,
    rows: Vec<Vec<String>>,
}

impl Table {
    pub(crate) fn new(alignment: &str) -> Self {
        Self {
            alignment: alignment.to_owned(),
            rows: Vec::new(),
        }
    }

    pub(crate) fn with_heads(mut self, heads: &[&str]) -> Self {
        self.push(heads.iter().map(|head| paint(FAINT, head)));
        self
    }

    /// Adds a row, whose cells may have colour.
    pub(crate) fn push(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().collect());
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |cell: &String| without_colour(cell).chars().count();
        let widest = |column: usize| {
            self.rows
                .iter()
                .filter_map(|row| row.get(column))
                .map(width)
                .max()
                .unwrap_or(0)
        };
        let widths: Vec<usize> = (0..self.alignment.len()).map(widest).collect();
        for row in &self.rows {
            let mut line = String::new();
            for ((cell, side), room) in row.iter().zip(self.alignment.chars()).zip(&widths) {
                let gap = " ".repeat(room - width(cell));
                line += &if side == '<' {
                    format!("  {cell}{gap}")
                } else {
                    format!("  {gap}{cell}")
                };
            }
            writeln!(f, "{}", line.trim_end())?;
        }
        Ok(())
    }
}
