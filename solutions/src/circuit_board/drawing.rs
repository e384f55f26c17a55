//! A drawing of the pattern beside the part of the board that it lies on.

use std::ops::Range;

use super::{BoardInput, Corner};
use crate::message::glyph;

/// The most rows and columns of the pattern that are drawn.
const SHOWN: (usize, usize) = (6, 24);
/// The rows and columns of the board that are drawn around the pattern.
const MARGIN: (usize, usize) = (1, 3);

/// Draws the pattern laid at `corner`, where it must fit, with brackets at its sides.
///
/// `marked` is a row and column of the pattern to point at. A large pattern is cropped around it.
pub(super) fn draw(
    BoardInput { board, pattern }: &BoardInput<'_>,
    corner: Corner,
    marked: Option<(usize, usize)>,
) -> String {
    let focus = marked.unwrap_or((0, 0));
    let rows = around(focus.0, SHOWN.0, pattern.height());
    let cols = around(focus.1, SHOWN.1, pattern.width);
    let top = corner.row + rows.start;
    let (left, right) = (corner.col + cols.start, corner.col + cols.end);
    let first_col = left.saturating_sub(MARGIN.1);
    let end_col = (right + MARGIN.1).min(board.width);

    let board_title = format!("board from column {first_col}");
    let width = board_title.len().max(end_col - first_col + 2);
    let pattern_title = if (rows.len(), cols.len()) == (pattern.height(), pattern.width) {
        "pattern".to_owned()
    } else {
        format!("pattern from its row {}, column {}", rows.start, cols.start)
    };
    let mut lines = vec![format!(
        "{:>5}  {board_title:width$}   {pattern_title}",
        "row"
    )];

    for row in top.saturating_sub(MARGIN.0)..(top + rows.len() + MARGIN.0).min(board.height()) {
        let pattern_row = row.checked_sub(corner.row).filter(|row| rows.contains(row));
        let (open, close) = if pattern_row.is_some() {
            ('[', ']')
        } else {
            (' ', ' ')
        };
        let [before, under, after] = [first_col..left, left..right, right..end_col]
            .map(|cols| glyphs(&board.rows[row][cols]));
        let cells = format!("{before}{open}{under}{close}{after}");
        let wanted =
            pattern_row.map_or_else(String::new, |row| glyphs(&pattern.rows[row][cols.clone()]));
        lines.push(
            format!("{row:>5}  {cells:width$}   {wanted}")
                .trim_end()
                .to_owned(),
        );
        if marked.is_some() && pattern_row == Some(focus.0) {
            let caret = format!("{}^", " ".repeat(focus.1 - cols.start));
            let on_board = format!("{} {caret}", " ".repeat(before.len()));
            lines.push(format!("{:5}  {on_board:width$}   {caret}", ""));
        }
    }
    lines.join("\n")
}

/// At most `length` indices below `limit`, with `focus` as near their middle as can be.
fn around(focus: usize, length: usize, limit: usize) -> Range<usize> {
    let end = (focus.saturating_sub(length / 2) + length).min(limit);
    end.saturating_sub(length)..end
}

fn glyphs(cells: &[u8]) -> String {
    cells.iter().copied().map(glyph).collect()
}
