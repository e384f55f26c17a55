//! Tests a few cells of the tile, the probes, at 64 corners at a time.
//!
//! This is the fastest search on almost every board: a handful of probes rule out nearly all
//! corners, and the rest are compared in full. In a small tile, every cell is a probe. When a full
//! comparison fails, the cell that differed becomes a probe, to rule out similar near misses.

use std::array;

use super::row_candidates::RowCandidates;
use super::{Grid, Matches, Search};
use crate::budget::{Budget, LETTERS_PER_STEP, STEPS_PER_COMPARISON};
use crate::platform::{BLOCK, Simd, on_tail};

/// The probes that one pass over a row applies.
const GROUP: usize = 4;
const PROBES: usize = 8 * GROUP;
/// How much of a tile is searched for its rarest letter.
const RARE_LETTER_SAMPLE: usize = 1 << 16;

const STEPS_PER_PASS: usize = 50;
const STEPS_PER_BLOCK: usize = 3;
const STEPS_PER_TILE_ROW: usize = 4;
const WASTED_STEPS_PER_NEW_PROBE: usize = 1000;

/// A cell of the tile's compared rows.
#[derive(Clone, Copy)]
struct Probe {
    row: usize,
    col: usize,
}

impl Probe {
    /// Counting row by row.
    fn nth(cell: usize, tile: &Grid<'_>) -> Self {
        Self {
            row: cell / tile.width,
            col: cell % tile.width,
        }
    }
}

struct ProbeFilter<'a, S> {
    simd: S,
    search: &'a Search<'a>,
    /// The tile's compared rows.
    tile: Grid<'a>,
    budget: Budget,
    /// The most selective come first.
    probes: Vec<Probe>,
    /// The corners of the current row that are not yet ruled out.
    remaining: RowCandidates,
    /// The steps spent on failed comparisons since the last probe was added.
    wasted_steps: usize,
    probes_added: usize,
    /// The tile row at which comparisons start. It varies, so that any cell can become a probe.
    first_row: usize,
}

/// Adds the matches of row after row from `first_row` on, until the budget runs out. That grows by
/// `allowance` for each block of the board. Returns how many rows are done.
pub(super) fn search(
    simd: impl Simd,
    search: &Search<'_>,
    first_row: usize,
    (budget, allowance): (Budget, usize),
    matches: &mut Matches,
) -> usize {
    let rows = search
        .compared_rows
        .iter()
        .map(|&row| search.tile.rows[row])
        .collect();
    let tile = Grid {
        rows,
        width: search.tile.width,
    };
    let probes = first_probes(search.board, &tile);
    let mut filter = ProbeFilter {
        simd,
        search,
        tile,
        budget,
        probes,
        remaining: RowCandidates::default(),
        wasted_steps: 0,
        probes_added: 0,
        first_row: 0,
    };
    simd.run(
        #[inline(always)]
        || {
            for top in first_row..search.candidates.rows {
                filter
                    .budget
                    .earn(allowance * search.board.width.div_ceil(BLOCK) + 4 * STEPS_PER_PASS);
                if filter.filter_row(top).is_none() {
                    return top;
                }
                for (block, bits) in filter.remaining.blocks() {
                    matches.add(top, block, bits);
                }
            }
            search.candidates.rows
        },
    )
}

/// The initial probes: the tile's first cells and its rarest cell, sorted by how rare their letters
/// are on the board, and padded to a multiple of `GROUP`.
fn first_probes(board: &Grid<'_>, tile: &Grid<'_>) -> Vec<Probe> {
    let mut frequency = [0_usize; 256];
    for &letter in board.rows[board.height() / 2] {
        frequency[usize::from(letter)] += 1;
    }
    let mut probes: Vec<_> = (0..tile.area().min(PROBES))
        .map(|cell| Probe::nth(cell, tile))
        .collect();
    let frequency = |probe: &Probe| frequency[usize::from(tile.rows[probe.row][probe.col])];
    if tile.area() > PROBES {
        // Comparisons might always fail before a rare cell, so it would never become a probe.
        let cells = (0..tile.area().min(RARE_LETTER_SAMPLE)).map(|cell| Probe::nth(cell, tile));
        probes[0] = cells.min_by_key(frequency).unwrap_or(probes[0]);
    }
    probes.sort_by_key(frequency);
    probes.resize(probes.len().next_multiple_of(GROUP), probes[0]);
    probes
}

impl<S: Simd> ProbeFilter<'_, S> {
    /// Leaves exactly the matches of row `top` in `remaining`, or returns `None` if over budget.
    #[inline(always)]
    fn filter_row(&mut self, top: usize) -> Option<()> {
        self.remaining.reset(self.search.candidates.row(top));
        for group in 0..self.probes.len() / GROUP {
            self.budget
                .spend(STEPS_PER_BLOCK * self.remaining.block_count())?;
            self.apply::<GROUP>(top, array::from_fn(|k| self.probes[group * GROUP + k]));
            if self.remaining.is_empty() {
                return Some(());
            }
        }
        let tile = &self.tile;
        if tile.area() <= PROBES {
            Some(())
        } else if self.remaining.count() > tile.width * self.remaining.block_count() {
            self.probe_every_cell(top)
        } else {
            self.compare_remaining(top)
        }
    }

    /// For a narrow tile with many candidates per block, this is less work than comparing each.
    #[inline(always)]
    fn probe_every_cell(&mut self, top: usize) -> Option<()> {
        let area = self.tile.area();
        for first in (0..area).step_by(GROUP) {
            let blocks = self.remaining.block_count();
            if blocks == 0 {
                break;
            }
            self.budget
                .spend(STEPS_PER_PASS + STEPS_PER_BLOCK * blocks)?;
            self.apply::<GROUP>(
                top,
                array::from_fn(|k| Probe::nth((first + k) % area, &self.tile)),
            );
        }
        Some(())
    }

    /// Drops the candidates that fail any of `probes`, and the blocks left with none.
    #[inline(always)]
    fn apply<const N: usize>(&mut self, top: usize, probes: [Probe; N]) {
        let (
            Search {
                board,
                compared_rows,
                ..
            },
            tile,
        ) = (self.search, &self.tile);
        let span = (board.width - tile.width + 1).min(self.search.candidates.blocks * BLOCK);
        let (simd, whole) = (self.simd, span / BLOCK);
        let (mut letters, mut cells) = ([0; N], [&[][..]; N]);
        for (k, Probe { row, col }) in probes.into_iter().enumerate() {
            letters[k] = tile.rows[row][col];
            cells[k] = &board.rows[top + compared_rows[row]][col..][..span];
        }
        let blocks: [_; N] = array::from_fn(|k| &cells[k].as_chunks::<BLOCK>().0[..whole]);
        self.remaining.retain(
            whole,
            #[inline(always)]
            |block| simd.all_hold(array::from_fn(|k| &blocks[k][block]), letters),
            #[inline(always)]
            || {
                on_tail(
                    cells,
                    #[inline(always)]
                    |blocks| simd.all_hold(blocks, letters),
                )
            },
        );
    }

    #[inline(always)]
    fn compare_remaining(&mut self, top: usize) -> Option<()> {
        let mut from = 0;
        while let Some(col) = self.remaining.first_from(from) {
            from = col + 1;
            let (difference, steps) = self.find_difference(top, col);
            self.budget.spend(steps)?;
            if let Some(cell) = difference {
                // Adding a probe takes time too, so wait until enough has been wasted without it.
                self.wasted_steps += steps;
                if self.wasted_steps > WASTED_STEPS_PER_NEW_PROBE {
                    self.add_probe(top, cell)?;
                }
                self.remaining.remove(col);
            }
        }
        Some(())
    }

    /// A cell of the tile that differs from the board under it, if any, and the steps taken.
    #[inline(always)]
    fn find_difference(&self, top: usize, left: usize) -> (Option<Probe>, usize) {
        let (
            Search {
                board,
                compared_rows,
                ..
            },
            tile,
        ) = (self.search, &self.tile);
        let mut steps = STEPS_PER_COMPARISON;
        for row in (self.first_row..tile.height()).chain(0..self.first_row) {
            let col = self.simd.common_prefix(
                tile.rows[row],
                &board.rows[top + compared_rows[row]][left..],
            );
            steps += STEPS_PER_TILE_ROW + col / LETTERS_PER_STEP;
            if col < tile.width {
                return (Some(Probe { row, col }), steps);
            }
        }
        (None, steps)
    }

    /// Applies `probe` to the current row, and keeps it for later rows in place of another.
    #[inline(always)]
    fn add_probe(&mut self, top: usize, probe: Probe) -> Option<()> {
        let before = self.remaining.count();
        self.budget
            .spend(STEPS_PER_PASS + STEPS_PER_BLOCK * self.remaining.block_count())?;
        self.apply(top, [probe]);
        let dropped = before - self.remaining.count();
        self.wasted_steps = 0;
        self.probes_added += 1;
        self.first_row = self.probes_added.wrapping_mul(0x9e37_79b9) % self.tile.height();
        if dropped > 1 && 4 * dropped >= before {
            self.probes.pop();
            // The rarest cell stays first, since it might never be added again.
            self.probes.insert(1, probe);
        } else {
            // It may only have hit one odd cell of the board, so it replaces a late probe.
            self.probes[PROBES - 1 - self.probes_added % (PROBES / 2)] = probe;
        }
        Some(())
    }
}
