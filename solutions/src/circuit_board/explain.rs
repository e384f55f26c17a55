//! Why an output is wrong, in a student's terms.

use std::fmt;

use super::drawing::draw;
use super::{BoardInput, Corner};
use crate::message::{counted, glyph};
use crate::output_diff::{self, Difference, same_items};

pub(super) fn explain(input: &BoardInput<'_>, right: &[Corner], output: &[u8]) -> Option<String> {
    let numbers = match output_diff::numbers(output) {
        Ok(numbers) => numbers,
        Err(why) => return Some(why),
    };
    let Some((&count, coordinates)) = numbers.split_first() else {
        return Some(format!(
            "no output: the first line is the number of matches, here {}",
            right.len()
        ));
    };
    if coordinates.len() % 2 == 1 {
        return Some(unpaired(right, &numbers));
    }
    let listed = corners(coordinates);
    if listed.is_empty() && count == right.len() && count > 0 {
        return Some("right count, but the matches are not listed after it".to_owned());
    }
    let Some(difference) = Difference::between(right, &listed) else {
        return (count != right.len()).then(|| {
            format!(
                "right matches, wrong count: the first line says {count}, not {}",
                right.len()
            )
        });
    };
    Some(match difference {
        Difference::Order(first, second) => format!(
            "right matches, wrong order: sort by column, then row\n{second} belongs before {first}"
        ),
        Difference::Repeated(corner) => {
            format!("right matches, but the one at {corner} is listed more than once")
        }
        // With a single match, any bug could look like another convention by chance.
        Difference::Items { missed, extra } => other_convention(input, right, &listed)
            .filter(|_| right.len() > 1)
            .unwrap_or_else(|| wrong_matches(input, right, &missed, &extra)),
    })
}

impl fmt::Display for Corner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "row {}, column {}", self.row, self.col)
    }
}

fn corners(coordinates: &[usize]) -> Vec<Corner> {
    coordinates
        .chunks_exact(2)
        .map(|pair| Corner {
            row: pair[0],
            col: pair[1],
        })
        .collect()
}

/// Explains an output with an even count of numbers, which cannot be a count followed by pairs.
fn unpaired(right: &[Corner], numbers: &[usize]) -> String {
    if same_items(right, corners(numbers).into_iter()) {
        return format!(
            "right matches, but the first line must be their number, {}",
            right.len()
        );
    }
    format!(
        "expected a count, then `row col` pairs, but {} numbers were printed",
        numbers.len()
    )
}

/// Recognises the right matches printed by another convention, such as counting from 1.
fn other_convention(input: &BoardInput<'_>, right: &[Corner], listed: &[Corner]) -> Option<String> {
    if same_items(
        right,
        listed.iter().map(|corner| Corner {
            row: corner.col,
            col: corner.row,
        }),
    ) {
        return Some("right matches, but row and column are swapped: print `row col`".to_owned());
    }
    let last_row = input.pattern.height().checked_sub(1)?;
    let last_col = input.pattern.width - 1;
    let shifts = [
        (1, 1, "counted from 1: rows and columns count from 0"),
        (
            last_row,
            last_col,
            "named by their bottom-right corner: print the top-left one",
        ),
        (last_row, 0, "named by their bottom row: print the top one"),
        (
            0,
            last_col,
            "named by their last column: print the first one",
        ),
        (1, 0, "every row is 1 too large"),
        (0, 1, "every column is 1 too large"),
    ];
    shifts.into_iter().find_map(|(down, across, mistake)| {
        let shifted = |corner: &Corner| Corner {
            row: corner.row.wrapping_sub(down),
            col: corner.col.wrapping_sub(across),
        };
        same_items(right, listed.iter().map(shifted))
            .then(|| format!("right matches, but {mistake}"))
    })
}

fn wrong_matches(
    input: &BoardInput<'_>,
    right: &[Corner],
    missed: &[Corner],
    extra: &[Corner],
) -> String {
    let details = match extra.first() {
        Some(&corner) => false_match(input, corner),
        None => missed_match(input, right, missed),
    };
    let total = counted(right.len(), "match", "matches");
    format!(
        "{details}\nthe board has {total}: {} missed, {} false",
        missed.len(),
        extra.len()
    )
}

fn missed_match(input: &BoardInput<'_>, right: &[Corner], missed: &[Corner]) -> String {
    let corner = missed[0];
    let overlapped = right.iter().find(|other| {
        other.row.abs_diff(corner.row) < input.pattern.height()
            && other.col.abs_diff(corner.col) < input.pattern.width
            && missed.binary_search(other).is_err()
    });
    let hint = overlapped.map_or_else(String::new, |other| {
        format!(", which overlaps the one at {other}")
    });
    format!(
        "missed the match at {corner}{hint}\n{}",
        draw(input, corner, None)
    )
}

fn false_match(input: &BoardInput<'_>, corner: Corner) -> String {
    let BoardInput { board, pattern } = input;
    let (rows, cols) = input.placements();
    let difference =
        (corner.row < rows && corner.col < cols).then(|| first_difference(input, corner));
    let Some((row, col)) = difference.flatten() else {
        return format!(
            "no match at {corner}: a {} by {} pattern does not fit there on a {} by {} board",
            pattern.height(),
            pattern.width,
            board.height(),
            board.width
        );
    };
    let cell = Corner {
        row: corner.row + row,
        col: corner.col + col,
    };
    format!(
        "no match at {corner}: the board has `{}` at {cell}, where the pattern has `{}`\n{}",
        glyph(board.rows[cell.row][cell.col]),
        glyph(pattern.rows[row][col]),
        draw(input, corner, Some((row, col)))
    )
}

/// The row and column of the first cell of the pattern that differs from the board under it.
fn first_difference(input: &BoardInput<'_>, corner: Corner) -> Option<(usize, usize)> {
    let BoardInput { board, pattern } = input;
    pattern.rows.iter().enumerate().find_map(|(row, wanted)| {
        let found = &board.rows[corner.row + row][corner.col..];
        Some((row, wanted.iter().zip(found).position(|(a, b)| a != b)?))
    })
}
