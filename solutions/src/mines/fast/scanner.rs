//! One pass along the line, in chunks small enough to stay in the cache while they are processed.

use super::collector::{Collector, Mine};
use super::indices::Indices;
use super::search::Search;
use super::{Marks, lanes, plan};
use crate::aho_corasick::Word;
use crate::platform::Simd;

pub(super) struct Scanner<'a, S> {
    simd: S,
    line: &'a [u8],
    searches: Vec<Search<'a>>,
    /// A whole number of blocks.
    chunk_size: usize,
    position: usize,
    marks: Marks,
    collector: Collector,
}

impl<'a, S: Simd> Scanner<'a, S> {
    pub(super) fn new(simd: S, line: &'a [u8], words: Vec<Word<'a>>) -> Self {
        Self::with_searches(simd, line, plan::choose::<S>(words, line), lanes::CHUNK)
    }

    pub(super) fn with_searches(
        simd: S,
        line: &'a [u8],
        searches: Vec<Search<'a>>,
        chunk_size: usize,
    ) -> Self {
        Self {
            simd,
            line,
            searches,
            chunk_size,
            position: 0,
            marks: Marks::default(),
            collector: Collector::default(),
        }
    }

    /// The index of each mine with a jewel and no bomb. `None` if the line is several lines.
    pub(super) fn indices(mut self) -> Option<Indices> {
        let mut indices = Indices::for_line(self.line);
        while let Some(mines) = self.next_chunk() {
            mines.iter().for_each(|mine| indices.set(mine.index, true));
        }
        self.is_at_end().then_some(indices)
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.position == self.line.len()
    }

    /// The mines with a jewel and no bomb that end in the next chunk. `None` after the last chunk,
    /// or before one that has a newline.
    pub(super) fn next_chunk(&mut self) -> Option<&[Mine]> {
        let Self { simd, line, .. } = *self;
        if self.collector.is_in_bombed_mine() {
            self.position += simd.word_length(&line[self.position..]);
        }
        if self.is_at_end() {
            return None;
        }
        let chunk = self.position..line.len().min(self.position + self.chunk_size);
        self.marks.reset(simd, line, chunk)?;
        self.position = self.marks.chunk.end;
        for search in &mut self.searches {
            search.mark(simd, line, &mut self.marks);
        }
        Some(self.collector.read(simd, &self.marks))
    }

    /// Whether no mine ended in the last chunk, and the one that fills it has a jewel.
    pub(super) fn is_deep_in_mine_with_jewel(&self) -> bool {
        self.collector.is_in_mine_with_jewel() && self.marks.spaces.iter().all(|&bits| bits == 0)
    }
}
