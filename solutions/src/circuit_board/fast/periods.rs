//! Uses the ways in which a pattern repeats, to rule out corners and to compare less at the others.
//!
//! This helps on stripes, checks, diagonals and blank areas, where matches and near misses overlap
//! so much that comparing each would read every cell thousands of times. The pattern can only occur
//! where the board repeats as it does, and there a few of its cells decide all the others.

use super::repetition::{Shift, keep_repeating};
use super::{BoardInput, Grid, Search};
use crate::budget::Budget;
use crate::kmp::shortest_period;
use crate::platform::Simd;

/// Up to this many cells, comparing them all is cheaper than finding where the board repeats.
pub(super) const SMALL_TILE: usize = 16;

pub(super) fn reduce<'a>(simd: impl Simd, input: &'a BoardInput<'a>) -> Search<'a> {
    let (BoardInput { board, pattern }, mut search) = (input, Search::whole(input));
    // If it repeats every p rows and q columns, its top-left p × q tile decides the rest.
    let (straight, tile) = straight_periods(simd, pattern);
    if !straight.is_empty() {
        keep_repeating(simd, board, pattern, &straight, &mut search.candidates);
        search.compared_rows.truncate(tile.height());
        search.tile = tile;
    }
    let tile = &search.tile;
    if tile.area() <= SMALL_TILE {
        return search;
    }
    if let Some(period) = slanted_period(simd, tile) {
        keep_repeating(simd, board, tile, &[period], &mut search.candidates);
        // A line of equal cells starts in the top rows, or ends in the bottom rows, or runs from
        // side to side. Then it has this many cells, and so meets one of the bands in between.
        let cells = tile.width / period.across.unsigned_abs();
        let is_met = |&row: &usize| {
            (row / period.down).is_multiple_of(cells) || row + period.down >= tile.height()
        };
        search.compared_rows.retain(is_met);
    } else if straight.is_empty() {
        keep_where_a_quarter_repeats(simd, input, &mut search);
    }
    search
}

/// A pattern with a flaw has no period, but one of two opposite quarters of it still has.
fn keep_where_a_quarter_repeats(simd: impl Simd, input: &BoardInput<'_>, search: &mut Search<'_>) {
    let BoardInput { board, pattern } = input;
    let (height, width) = ((pattern.height() / 2).max(1), (pattern.width / 2).max(1));
    for (top, left) in [(0, 0), (pattern.height() - height, pattern.width - width)] {
        let quarter = pattern.crop(top..top + height, left..left + width);
        let mut periods = straight_periods(simd, &quarter).0;
        if periods.is_empty() {
            periods.extend(slanted_period(simd, &quarter));
        }
        if !periods.is_empty() {
            let board = board.crop(top..board.height(), left..board.width);
            return keep_repeating(simd, &board, &quarter, &periods, &mut search.candidates);
        }
    }
}

/// The shortest periods down and across that are at most three quarters of a side, and the tile that they leave.
fn straight_periods<'a>(simd: impl Simd, grid: &Grid<'a>) -> (Vec<Shift>, Grid<'a>) {
    let down = Some(shortest_period(&grid.rows)).filter(|period| 4 * period <= 3 * grid.height());
    let height = down.unwrap_or(grid.height());
    let across = shared_period(&grid.rows[..height]).or_else(|| {
        let long = (grid.width / 2 + 1..=3 * grid.width / 4).map(|across| Shift {
            down: 0,
            across: across as isize,
        });
        first_period(simd, grid, long).map(|period| period.across as usize)
    });
    let periods = [
        down.map(|down| Shift { down, across: 0 }),
        across.map(|across| Shift {
            down: 0,
            across: across as isize,
        }),
    ];
    let tile = grid.crop(0..height, 0..across.unwrap_or(grid.width));
    (periods.into_iter().flatten().collect(), tile)
}

/// The shortest period of all `rows` together, if it is at most half their length.
fn shared_period(rows: &[&[u8]]) -> Option<usize> {
    let mut shared = 1;
    for row in rows {
        // By Fine and Wilf's theorem, a period that short is a multiple of the row's shortest.
        // So `shared` at least doubles each time that it changes.
        if row[shared..] != row[..row.len() - shared] {
            let own = shortest_period(row);
            shared = (own..=row.len() / 2)
                .step_by(own)
                .find(|period| period % shared == 0)?;
        }
    }
    Some(shared).filter(|period| 2 * period <= rows[0].len())
}

/// A period of at most half of each side that is neither down nor across. The shortest come first.
fn slanted_period(simd: impl Simd, grid: &Grid<'_>) -> Option<Shift> {
    let (height, width) = (grid.height() / 2, grid.width / 2);
    let shifts = (2..=height + width).flat_map(|length| {
        let downs = length.saturating_sub(width).max(1)..length.min(height + 1);
        downs.flat_map(move |down| {
            [1, -1].map(|sign| Shift {
                down,
                across: sign * (length - down) as isize,
            })
        })
    });
    first_period(simd, grid, shifts)
}

/// The first of `shifts` that is a period, if it is found in a time that is linear in the grid's area.
fn first_period(
    simd: impl Simd,
    grid: &Grid<'_>,
    shifts: impl Iterator<Item = Shift>,
) -> Option<Shift> {
    let mut budget = Budget::new(grid.area() + (1 << 16));
    simd.run(
        #[inline(always)]
        || {
            'shifts: for shift in shifts {
                for row in 0..grid.height() - shift.down {
                    let [left, right] = shift.overlap(grid, row);
                    if !budget.starts_with(simd, left, right)? {
                        continue 'shifts;
                    }
                }
                return Some(shift);
            }
            None
        },
    )
}
