//! One pass along the line, in chunks small enough to stay in the cache while they are processed.

use super::collector::{Collector, Mine};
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

    /// The mines with a jewel and no bomb that end in the next chunk, or `None` after the last.
    pub(super) fn next_chunk(&mut self) -> Option<&[Mine]> {
        let Self { simd, line, .. } = *self;
        if self.collector.is_in_bombed_mine() {
            self.position += simd.word_length(&line[self.position..]);
        }
        if self.position == line.len() {
            return None;
        }
        let chunk = self.position..line.len().min(self.position + self.chunk_size);
        self.position = chunk.end;
        self.marks.reset(simd, line, chunk);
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
