//! Looks for the jewels first, and for the bombs only in the mines that have one.
//!
//! This is fastest when a few rare jewels are quick to find and many bombs are slow.

use super::indices::Indices;
use super::plan::FEW_WORDS;
use super::{MinesInput, Scanner, words};
use crate::platform::Simd;

/// The copied mines may take `ALLOWANCE` bytes, plus one for every `SHARE` letters read.
const SHARE: usize = 4;
const ALLOWANCE: usize = 1 << 16;

/// The mines that hold a jewel.
#[derive(Default)]
pub(super) struct JewelMines {
    indices: Vec<usize>,
    /// A copy of each, followed by a space.
    line: Vec<u8>,
}

impl JewelMines {
    /// Finds the mines with a jewel. Gives up early with `None` if that would not save time.
    pub(super) fn find_if_few(simd: impl Simd, input: &MinesInput<'_>) -> Option<Self> {
        let MinesInput {
            jewels,
            bombs,
            line,
        } = input;
        if jewels.len() > FEW_WORDS || bombs.len() < 2 * jewels.len() + 2 {
            return None;
        }
        let mut jewel_mines = Self::default();
        let mut scanner = Scanner::new(simd, line, words(jewels, &[]));
        while let Some(mines) = scanner.next_chunk() {
            for mine in mines {
                let room = (ALLOWANCE + mine.end / SHARE).checked_sub(jewel_mines.line.len())?;
                let letters = last_word(&line[..mine.end], room)?;
                jewel_mines.indices.push(mine.index);
                jewel_mines.line.extend_from_slice(letters);
                jewel_mines.line.push(b' ');
            }
            if scanner.is_deep_in_mine_with_jewel() {
                return None;
            }
        }
        scanner.is_at_end().then_some(jewel_mines)
    }

    /// Those that hold none of the input's bombs.
    pub(super) fn without_bombs(self, simd: impl Simd, input: &MinesInput<'_>) -> Option<Indices> {
        let mut indices = Indices::for_line(input.line);
        self.indices
            .iter()
            .for_each(|&index| indices.set(index, true));
        if !self.indices.is_empty() {
            // Searching for the bombs as if they were jewels lists the mines to remove.
            let bombed = Scanner::new(simd, &self.line, words(&input.bombs, &[])).indices()?;
            bombed
                .iter()
                .for_each(|own| indices.set(self.indices[own], false));
        }
        Some(indices)
    }
}

/// What follows the last white space of `text`, unless that is more than `limit` bytes.
fn last_word(text: &[u8], limit: usize) -> Option<&[u8]> {
    let length = text
        .iter()
        .rev()
        .take(limit + 1)
        .take_while(|byte| !byte.is_ascii_whitespace())
        .count();
    (length <= limit).then(|| &text[text.len() - length..])
}
