//! A set of mines, with a bit for each.

use crate::platform::{BLOCK, ones};

pub(in crate::mines) struct Indices(Vec<u64>);

impl Indices {
    /// An empty set with room for every mine of a line.
    pub(super) fn for_line(line: &[u8]) -> Self {
        Self(vec![0; line.len() / 2 / BLOCK + 1])
    }

    pub(super) fn set(&mut self, index: usize, is_in: bool) {
        let (bits, bit) = (&mut self.0[index / BLOCK], index % BLOCK);
        *bits = *bits & !(1 << bit) | u64::from(is_in) << bit;
    }

    /// In ascending order.
    pub(in crate::mines) fn iter(&self) -> impl Iterator<Item = usize> {
        let blocks = self.0.iter().enumerate();
        blocks.flat_map(|(block, &bits)| ones(bits).map(move |bit| block * BLOCK + bit))
    }
}
