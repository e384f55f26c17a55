//! Aho-Corasick in eight mines at once, each only until it is decided.
//!
//! If most mines have a bomb near their start, this reads a small part of the line. Otherwise it is
//! slow, so it goes on only while it takes less time than the search's own strategy would.

use std::array;
use std::ops::Range;

use super::{BOMB, JEWEL, Marks};
use crate::aho_corasick::{Automaton, LANES, State};
use crate::platform::{BLOCK, Simd, ones, with_block};

/// The letters that each lane reads in one round.
const ROUND: usize = size_of::<u128>();
/// The time for one round. All times are in nanoseconds.
const ROUND_TIME: f64 = 140.0;
/// The time that may be lost before the first skip.
const CREDIT: f64 = 12.0 * ROUND_TIME;
/// Savings beyond this are forgotten, so that a change in the line is soon noticed.
const MOST_SAVINGS: f64 = 16.0 * CREDIT;
/// How many chunks are left to the other strategy once the savings have run out.
const PAUSE: usize = 8;

pub(super) struct ShortWalks {
    savings: f64,
    pause: usize,
    /// The mines that have a space on each side within the chunk.
    mines: Vec<Range<usize>>,
}

impl ShortWalks {
    pub(super) fn new() -> Self {
        Self {
            savings: CREDIT,
            pause: 0,
            mines: Vec::new(),
        }
    }

    /// Searches whole mines of the chunk, each until it has a mark of `highest_rank`. `time_to_beat` is
    /// for one letter. Returns the blocks that need no other search. A mine that spans their end is done too.
    pub(super) fn mark(
        &mut self,
        simd: impl Simd,
        automaton: &Automaton,
        highest_rank: u8,
        time_to_beat: f64,
        line: &[u8],
        marks: &mut Marks,
    ) -> Option<Range<usize>> {
        if self.pause > 0 {
            self.pause -= 1;
            return None;
        }
        let done = simd.run(
            #[inline(always)]
            || {
                // Too few mines would leave lanes idle, and too many cannot have a round each.
                let count: u32 = marks.spaces.iter().map(|bits| bits.count_ones()).sum();
                let most = LANES as f64 * marks.chunk.len() as f64 * time_to_beat / ROUND_TIME;
                if !(LANES as f64..most).contains(&count.into()) {
                    self.pause = PAUSE;
                    return None;
                }
                self.list_mines(marks);
                let start = self.mines.first()?.start;
                Some(start..self.walk(automaton, highest_rank, time_to_beat, line, marks))
            },
        )?;
        let [start, end] = [done.start, done.end].map(|position| position - marks.chunk.start);
        Some(start.div_ceil(BLOCK)..end / BLOCK).filter(|blocks| !blocks.is_empty())
    }

    #[inline(always)]
    fn list_mines(&mut self, marks: &Marks) {
        let mut start = usize::MAX;
        self.mines.clear();
        for (block, &spaces) in marks.spaces.iter().enumerate() {
            for end in ones(spaces).map(|bit| marks.chunk.start + block * BLOCK + bit) {
                if start < end {
                    self.mines.push(start..end);
                }
                start = end + 1;
            }
        }
    }

    /// Returns the position before which all the listed mines are done.
    #[inline(always)]
    fn walk(
        &mut self,
        automaton: &Automaton,
        highest_rank: u8,
        time_to_beat: f64,
        line: &[u8],
        marks: &mut Marks,
    ) -> usize {
        let (mut waiting, mut states) = (self.mines.iter(), [State::START; LANES]);
        // What is left of each lane's mine. It is empty once no mine is waiting.
        let mut rests: [Range<usize>; LANES] =
            array::from_fn(|_| waiting.next().cloned().unwrap_or_default());
        let (mut letters, mut ranks) = ([[0; ROUND]; LANES], [[0; ROUND]; LANES]);
        while rests.iter().any(|rest| !rest.is_empty()) {
            if self.savings < 0.0 {
                (self.savings, self.pause) = (CREDIT, PAUSE);
                // Mines are taken in order, so all before the first that is in a lane are done.
                let has_lane = |mine: &&Range<usize>| rests.iter().any(|it| it.end == mine.end);
                return self.mines.iter().find(has_lane).map_or(0, |it| it.start);
            }
            for (letters, rest) in letters.iter_mut().zip(&rests) {
                *letters = with_block(&line[rest.start..], |&next| next);
            }
            states = walk_round(automaton, states, &letters, &mut ranks);
            let mut passed = 0;
            for ((rest, state), &ranks) in rests.iter_mut().zip(&mut states).zip(&ranks) {
                let read = rest.len().min(ROUND);
                if read == 0 {
                    continue;
                }
                let ranks = u128::from_le_bytes(ranks) << (8 * (ROUND - read));
                let has = |rank: u8| ranks & u128::from_le_bytes([rank; ROUND]) != 0;
                marks.set(rest.start, JEWEL, has(JEWEL));
                marks.set(rest.start, BOMB, has(BOMB));
                if has(highest_rank) || read == rest.len() {
                    passed += rest.len();
                    (*rest, *state) = (waiting.next().cloned().unwrap_or_default(), State::START);
                } else {
                    passed += ROUND;
                    rest.start += ROUND;
                }
            }
            self.savings =
                MOST_SAVINGS.min(self.savings + passed as f64 * time_to_beat - ROUND_TIME);
        }
        self.mines.last().map_or(0, |mine| mine.end)
    }
}

#[inline(never)]
fn walk_round(
    automaton: &Automaton,
    states: [State; LANES],
    letters: &[[u8; ROUND]; LANES],
    ranks: &mut [[u8; ROUND]; LANES],
) -> [State; LANES] {
    automaton.walk(
        states,
        0..ROUND,
        |lane, index| letters[lane][index],
        |lane, index, state| ranks[lane][index] = state.low_byte(),
    )
}

#[cfg(test)]
mod tests {
    use super::super::words;
    use super::*;
    use crate::platform::Portable;

    /// The positions that are done in a line of mines of 199 letters, of which the first have a bomb.
    fn done_with(bombed: usize, clean: usize) -> Range<usize> {
        let mines = |start: &str, count| format!("{start:a<199} ").repeat(count);
        let line = (mines("ab", bombed) + &mines("", clean)).into_bytes();
        let (automaton, mut marks) = (
            Automaton::new(&words(&[b"aa"], &[b"b"]), 99),
            Marks::default(),
        );
        marks.reset(Portable, &line, 0..line.len()).unwrap();
        let blocks = ShortWalks::new().mark(Portable, &automaton, BOMB, 0.8, &line, &mut marks);
        marks.positions(&blocks.unwrap_or_default())
    }

    #[test]
    fn it_goes_on_while_mines_are_soon_decided() {
        assert_eq!(done_with(1000, 0), 256..199_936);
        assert!((100_000..300_000).contains(&done_with(500, 5000).end));
        assert!(done_with(0, 1000).end < 10_000);
    }
}
