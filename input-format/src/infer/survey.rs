//! Reads every test by a structure, and gathers its values.

use std::io::{self, BufRead};
use std::ops::Range;

use super::lines::{Layout, Line, LineReader, Source};
use super::profile::{Extremes, Profile};
use super::search::Structure;
use super::shape::{Id, ROOT};
use super::walk::{Visitor, Walk};

/// Every value goes into a profile, but only so many are kept to look for rules in.
const MOST_KEPT_VALUES: usize = 1_500_000;
/// A long word counts as one value for each so many bytes.
const BYTES_PER_VALUE: usize = 32;

/// Orders the kept values, and the starts and ends of lists and repeats, through all tests.
type Time = usize;

/// What was seen of one value, list, line or repeat.
#[derive(Clone, Default)]
pub(super) struct Record {
    pub(super) profile: Profile,
    /// The kept values, one after another.
    text: String,
    ends: Vec<usize>,
    pub(super) times: Vec<Time>,
    /// Each kept time that a list or a repeat was read.
    pub(super) runs: Vec<Run>,
    pub(super) repeats: Extremes<usize>,
    /// How often a line or a repeat was read, and how often a blank line came before a line.
    pub(super) readings: usize,
    pub(super) blanks_before: usize,
}

#[derive(Clone)]
pub(super) struct Run {
    pub(super) times: Range<Time>,
    /// Whether its values were kept to its end.
    pub(super) is_whole: bool,
}

impl Record {
    pub(super) fn word(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[index]]
    }

    pub(super) fn words(&self) -> impl Iterator<Item = &str> {
        (0..self.ends.len()).map(|index| self.word(index))
    }
}

pub(super) struct Survey {
    /// By id.
    pub(super) records: Vec<Record>,
    pub(super) has_final_newline: bool,
    test: usize,
    now: Time,
    /// How many more values may be kept in all, and of the current test.
    room: usize,
    share: usize,
}

impl Survey {
    pub(super) fn new(structure: &Structure) -> Self {
        Self {
            records: vec![Record::default(); structure.ids],
            has_final_newline: false,
            test: 0,
            now: 0,
            room: MOST_KEPT_VALUES,
            share: 0,
        }
    }

    /// Adds a test. Returns the index of the line at which it does not fit, and then the survey is
    /// spoilt. Tests must come smallest first, so that the large ones get the room that is left over.
    pub(super) fn add(
        &mut self,
        (structure, layout): (&Structure, Layout),
        (test, tests_left): (usize, usize),
        input: impl BufRead,
    ) -> io::Result<Option<usize>> {
        let share = self.room / tests_left;
        (self.test, self.share) = (test, share);
        let mut reader = LineReader::new(input, layout);
        self.open(ROOT);
        let walked = Walk::new(&mut reader, self, Default::default()).whole_input(&structure.nodes);
        self.close(ROOT, 1);
        self.room -= share - self.share;
        self.has_final_newline |= reader.has_line_break;
        let fault = walked.is_err().then_some(reader.position());
        reader.finish().map(|()| fault)
    }

    /// Takes room for something that is to be kept, and gives it a time.
    fn keep(&mut self, size: usize) -> Option<Time> {
        self.share = self.share.saturating_sub(size);
        self.now += 1;
        (self.share > 0).then_some(self.now)
    }
}

impl Visitor for Survey {
    fn value(&mut self, id: Id, token: &[u8]) {
        let word = String::from_utf8_lossy(token);
        let time = self.keep(1 + token.len() / BYTES_PER_VALUE);
        let record = &mut self.records[id];
        record.profile.add(&word, self.test);
        if let Some(time) = time {
            record.text.push_str(&word);
            record.ends.push(record.text.len());
            record.times.push(time);
        }
    }

    fn line(&mut self, id: Id, line: &Line) {
        self.records[id].readings += usize::from(line.width > 0);
        self.records[id].blanks_before += usize::from(line.follows_blank);
    }

    fn open(&mut self, id: Id) {
        if let Some(time) = self.keep(1) {
            let (times, is_whole) = (time..time, false);
            self.records[id].runs.push(Run { times, is_whole });
        }
    }

    fn close(&mut self, id: Id, repeats: usize) {
        let is_whole = self.keep(0).is_some();
        let record = &mut self.records[id];
        record.repeats.add(repeats);
        record.readings += usize::from(repeats > 0);
        if let Some(run) = record.runs.last_mut().filter(|run| run.times.is_empty()) {
            (run.times.end, run.is_whole) = (self.now, is_whole);
        }
    }
}
