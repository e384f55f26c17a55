//! A bounded part of a test, on which structures are tried.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufRead};
use std::ops::Range;

use super::lines::{Layout, Line, LineReader, Source, integer, is_numeric};
use super::shape::Id;

const FIRST_LINES: usize = 200;
const LINES_IN_WINDOW: usize = 16;
const LINES_OF_ONE_LOOK: usize = 3;
const MOST_WINDOWS: usize = 40;
const VALUES_IN_LINE: usize = 200;
const BYTES_IN_LINE: usize = 4000;

/// The first lines of a test, its last, and a window at each line where a count could end a block.
/// Any structure is taken to fit the lines between.
pub(super) struct Sample {
    kept: BTreeMap<usize, KeptLine>,
    pub(super) len: usize,
}

#[derive(Default)]
pub(super) struct KeptLine {
    pub(super) line: Line,
    pub(super) values: Vec<Value>,
}

pub(super) struct Value {
    pub(super) integer: Option<i128>,
    pub(super) is_numeric: bool,
    pub(super) has_letter: bool,
    pub(super) has_punctuation: bool,
}

impl Sample {
    /// `wanted` are the indices of lines to keep as well.
    pub(super) fn read(input: impl BufRead, layout: Layout, wanted: &[usize]) -> io::Result<Self> {
        let mut reader = LineReader::new(input, layout);
        let mut windows: BTreeSet<usize> = wanted.iter().copied().chain([0]).collect();
        let (mut kept, mut last) = (BTreeMap::new(), Line::default());
        while let Some(line) = reader.peek() {
            let index = reader.position();
            let place = windows
                .range(..=index)
                .next_back()
                .map_or(0, |at| index - at);
            if index < FIRST_LINES || place < LINES_IN_WINDOW {
                let line = KeptLine::of(line);
                if place < 4 && line.line.width <= 5 {
                    let counts = line.values.iter().filter_map(|value| value.integer);
                    let counts: Vec<_> = counts.filter_map(|n| u32::try_from(n).ok()).collect();
                    let both = counts.iter().take(2).map(|&count| count as usize).sum();
                    let ends = counts.iter().map(|&count| count as usize).chain([both]);
                    let room = MOST_WINDOWS.saturating_sub(windows.len());
                    windows.extend(
                        ends.map(|n| index + n)
                            .filter(|&end| end > FIRST_LINES)
                            .take(room),
                    );
                }
                kept.insert(index, line);
            } else {
                last.text.clear();
                last.text
                    .extend_from_slice(&line.text[..line.text.len().min(BYTES_IN_LINE)]);
                last.width = line.width;
            }
            reader.advance();
        }
        let len = reader.position();
        if len > 0 {
            kept.entry(len - 1).or_insert_with(|| KeptLine::of(&last));
        }
        reader.finish().map(|()| Self { kept, len })
    }

    pub(super) fn line(&self, index: usize) -> Option<&KeptLine> {
        self.kept.get(&index)
    }

    pub(super) fn lines(&self, range: Range<usize>) -> impl Iterator<Item = (usize, &KeptLine)> {
        self.kept.range(range).map(|(&index, line)| (index, line))
    }

    /// The first lines of a range, and a few of each look among the rest. More would tell nothing new.
    pub(super) fn varied_lines(
        &self,
        range: Range<usize>,
    ) -> impl Iterator<Item = (usize, &KeptLine)> {
        let (start, mut seen) = (range.start, BTreeMap::new());
        self.lines(range).filter(move |(index, kept)| {
            let first = kept.line.tokens().next();
            let tag = first.filter(|first| first.len() == 1 || !is_numeric(first));
            let numbers = kept.values.iter().filter(|it| it.is_numeric).count();
            let times = seen.entry((tag, kept.line.width, numbers)).or_insert(0);
            *times += 1;
            *times <= LINES_OF_ONE_LOOK || *index < start + LINES_IN_WINDOW
        })
    }
}

impl KeptLine {
    fn of(line: &Line) -> Self {
        let line = Line {
            text: line.text[..line.text.len().min(BYTES_IN_LINE)].to_vec(),
            ..*line
        };
        let values = line.tokens().take(VALUES_IN_LINE).map(|token| Value {
            integer: integer(token),
            is_numeric: is_numeric(token),
            has_letter: token
                .iter()
                .any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii()),
            has_punctuation: token.iter().any(u8::is_ascii_punctuation),
        });
        let values = values.collect();
        Self { line, values }
    }
}

/// A place in a sample, with the integers that were read on the way there.
#[derive(Clone)]
pub(super) struct Cursor<'a> {
    pub(super) sample: &'a Sample,
    pub(super) at: usize,
    pub(super) integers: Integers,
}

impl<'a> Cursor<'a> {
    pub(super) fn start(sample: &'a Sample) -> Self {
        Self {
            sample,
            at: 0,
            integers: Integers::default(),
        }
    }

    pub(super) fn lines_left(&self) -> usize {
        self.sample.len.saturating_sub(self.at)
    }

    /// Whether it is at a line that the sample did not keep.
    pub(super) fn is_lost(&self) -> bool {
        self.lines_left() > 0 && self.sample.line(self.at).is_none()
    }
}

impl Source for Cursor<'_> {
    fn peek(&self) -> Option<&Line> {
        self.sample.line(self.at).map(|kept| &kept.line)
    }

    fn position(&self) -> usize {
        self.at
    }

    fn advance(&mut self) {
        self.at += 1;
    }
}

/// What each single value was when it was last read, if it was an integer.
#[derive(Clone, Default)]
pub(super) struct Integers(Vec<Option<i128>>);

impl Integers {
    pub(super) fn get(&self, id: Id) -> Option<i128> {
        *self.0.get(id)?
    }

    pub(super) fn set(&mut self, id: Id, value: Option<i128>) {
        if self.0.len() <= id {
            self.0.resize(id + 1, None);
        }
        self.0[id] = value;
    }
}
