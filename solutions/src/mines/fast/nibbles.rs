//! Tests the first letters of all the words at 64 positions at once.
//!
//! Wins when the words are few. They are dealt into eight buckets, and one shuffle instruction
//! looks up, for 32 bytes, which buckets have a word with such a letter in a given place. A word
//! can only start where some bucket passes for all of its first six letters.

use super::Marks;
use crate::aho_corasick::Word;
use crate::budget::Budget;
use crate::machine::{BLOCK, NIBBLES, NibbleTables, Simd, ones, with_block};

/// With more words than this, a bucket passes most letters.
pub(super) const MOST_WORDS: usize = 48;

const BUCKETS: usize = 8;

pub(super) struct Nibbles<'a> {
    tables: NibbleTables,
    buckets: [Vec<Word<'a>>; BUCKETS],
    /// The blocks of the current chunk that have hits, with a bit for each.
    hits: Vec<(usize, u64)>,
}

impl<'a> Nibbles<'a> {
    pub(super) fn new(words: &[Word<'a>]) -> Self {
        // Short words pass any letter after their end, so they spoil fewest buckets together.
        let mut words = words.to_vec();
        words.sort_by_key(|word| (word.letters.len().min(NIBBLES), word.letters));
        let mut nibbles = Self {
            tables: NibbleTables::default(),
            buckets: Default::default(),
            hits: Vec::new(),
        };
        for (index, &word) in words.iter().enumerate() {
            let bucket = index * BUCKETS / words.len();
            nibbles.buckets[bucket].push(word);
            for (place, table) in nibbles.tables.iter_mut().enumerate() {
                match word.letters.get(place) {
                    Some(letter) => table[usize::from(letter % 16)] |= 1 << bucket,
                    None => table.iter_mut().for_each(|buckets| *buckets |= 1 << bucket),
                }
            }
        }
        nibbles
    }

    /// Marks the words that start in the chunk. `None` if over budget.
    pub(super) fn mark(
        &mut self,
        simd: impl Simd,
        line: &[u8],
        marks: &mut Marks,
        budget: &mut Budget,
    ) -> Option<()> {
        self.hits.resize(marks.blocks.len(), (0, 0));
        simd.run(
            #[inline(always)]
            || {
                let (tables, hits) = (self.tables, &mut self.hits[..]);
                let mut count = 0;
                for start in marks.chunk.clone().step_by(BLOCK) {
                    let bits = with_block(
                        &line[start..],
                        #[inline(always)]
                        |window| simd.nibble_hits(&tables, window),
                    );
                    hits[count] = (start, bits);
                    count += usize::from(bits != 0);
                }
                for &(start, bits) in &hits[..count] {
                    for position in ones(bits)
                        .map(|bit| start + bit)
                        .take_while(|&position| position < line.len())
                    {
                        let text = &line[position..];
                        let passed = tables
                            .iter()
                            .zip(text)
                            .map(|(table, letter)| table[usize::from(letter % 16)]);
                        for bucket in
                            ones(passed.fold(u8::MAX, |all, buckets| all & buckets).into())
                        {
                            for &word in &self.buckets[bucket] {
                                marks.compare(simd, word, text, position, budget)?;
                            }
                        }
                    }
                }
                Some(())
            },
        )
    }
}
