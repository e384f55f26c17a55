//! Lays a search case out on a board.

use super::grid::Grid;
use super::input::{BoardInput, PRINTABLE};
use crate::input::Input;
use crate::random::Random;
use crate::recipe::{AnyParameter, Arguments, BuildResult, Choice, Parameter};
use crate::search_case::{FromSearchCase, SearchCase};

#[derive(Clone, Copy)]
pub(super) enum Axis {
    Rows,
    Columns,
}

const AXIS: Parameter<Choice<Axis>> = Parameter::new(
    "axis",
    "rows",
    Choice(&[("rows", Axis::Rows), ("columns", Axis::Columns)]),
    "which way the texts run",
);

impl FromSearchCase for BoardInput {
    const PLACEMENT: &'static dyn AnyParameter = &AXIS;
    const ALPHABET: &'static [u8] = PRINTABLE;

    fn pack(case: SearchCase, arguments: &Arguments, _: &mut Random) -> BuildResult {
        Ok(lay_out(case, arguments.get(&AXIS)?).render())
    }
}

/// Puts the texts on a roughly square board with dots between them, wrapping like lines of prose.
pub(super) fn lay_out(SearchCase { word, texts }: SearchCase, axis: Axis) -> BoardInput {
    let area: usize = texts.iter().map(|text| text.len() + 1).sum();
    let width = texts.iter().map(Vec::len).fold(area.isqrt(), usize::max);
    let mut cells = Vec::new();
    let mut line_end = width;
    for text in &texts {
        if cells.len() + text.len() > line_end {
            cells.resize(line_end, b'.');
            line_end += width;
        }
        cells.extend_from_slice(text);
        cells.push(b'.');
    }
    cells.resize(line_end, b'.');
    let input = BoardInput {
        board: Grid::from_cells(width, cells),
        pattern: Grid::from_cells(word.len(), word),
    };
    match axis {
        Axis::Rows => input,
        Axis::Columns => input.transposed(),
    }
}
