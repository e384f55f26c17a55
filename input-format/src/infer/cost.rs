//! What each part of a structure costs. The cheapest structure that fits the tests is chosen.
//!
//! A cost is roughly a length in half bits: of the part itself, and of whatever it leaves each test
//! to say, such as where an uncounted list ends.

use super::shape::{Formula, Id};

pub(super) type Cost = usize;

pub(super) const LINE: Cost = 4;
pub(super) const VALUE: Cost = 3;
pub(super) const LIST: Cost = 4;
pub(super) const REPEAT: Cost = 4;
/// A repeat of several lines, on top of `REPEAT`.
pub(super) const BLOCK: Cost = 12;
/// A count that is written as a number. Short lists and repeats are cheaper value by value.
pub(super) const CONSTANT: Cost = 19;
/// Lines that go on to the end of the input. That a count fits them by chance is rarer.
pub(super) const TO_THE_END: Cost = 10;
/// The dearest count of lines that is just a value, or one less.
pub(super) const PLAIN_COUNT: Cost = 6;
/// A value that is a number in some places and a word in others.
pub(super) const MIXED: Cost = 30;
/// A last line that is taken to be empty because it is not there.
pub(super) const MISSING_LINE: Cost = 12;
/// Each sample that a structure leads to a line which it did not keep.
pub(super) const LOST_SAMPLE: Cost = 1;
/// An uncounted list or text on each of several lines, where one such line might do.
pub(super) const REPEATED_UNCOUNTED: Cost = 4;
/// A structure that no sample can confirm to its end.
pub(super) const UNCONFIRMED: Cost = 30;

/// Something uncounted that occurs so many times. The cap keeps large samples from hiding the costs
/// of the other parts.
pub(super) fn uncounted(times: usize) -> Cost {
    12 + 5 * times.min(8)
}

/// What a structure so far offers to the parts that follow it.
#[derive(Clone)]
pub(super) struct Scope {
    next_id: Id,
    /// The single values that could be counts, each with whether it already is one.
    counts: Vec<(Id, bool)>,
}

impl Scope {
    pub(super) fn new() -> Self {
        Self {
            next_id: super::shape::ROOT + 1,
            counts: Vec::new(),
        }
    }

    pub(super) fn new_id(&mut self) -> Id {
        self.next_id += 1;
        self.next_id - 1
    }

    /// More than any id given out so far.
    pub(super) fn ids(&self) -> usize {
        self.next_id
    }

    pub(super) fn offer(&mut self, id: Id) {
        // Counts are among the first values of an input, or just before what they count.
        if self.counts.len() == 10 {
            self.counts.remove(5);
        }
        self.counts.push((id, false));
    }

    pub(super) fn count_by(&mut self, operands: &[Id]) {
        for (id, is_used) in &mut self.counts {
            *is_used |= operands.contains(id);
        }
    }

    /// Goes on after a repeat or a choice, whose own values are out of reach from here on.
    pub(super) fn resume(&mut self, inner: &Self) {
        self.next_id = inner.next_id;
        let used = inner.counts.iter().filter(|(_, is_used)| *is_used);
        self.count_by(&used.map(|(id, _)| *id).collect::<Vec<_>>());
    }

    /// Each possible count with its cost. Inputs tend to use each count once, in the order given.
    pub(super) fn values(&self) -> impl Iterator<Item = (Id, Cost)> {
        let next = self.counts.iter().find(|(_, is_used)| !is_used);
        self.counts.iter().map(move |count| match count {
            _ if Some(count) == next => (count.0, 0),
            (id, false) => (*id, 1),
            (id, true) => (*id, 2),
        })
    }

    /// Every formula that is tried as a count, with its cost.
    pub(super) fn formulas(&self) -> Vec<(Formula, Cost)> {
        use Formula::*;
        let mut formulas = Vec::new();
        for (a, cost) in self.values() {
            let of_one = [
                (Linear(1, a, 0), 0),
                (Linear(1, a, -1), 3),
                (Linear(1, a, 1), 7),
                (Linear(2, a, 0), 9),
                (Linear(1, a, -2), 12),
                (Linear(3, a, 0), 13),
                (Linear(2, a, -1), 13),
                (Linear(2, a, 1), 14),
                (Power(a, 0), 11),
                (Power(a, -1), 14),
                (Pairs(a), 13),
                (Product(a, a), 13),
                (Half(a), 14),
            ];
            formulas.extend(of_one.map(|(formula, extra)| (formula, cost + extra)));
            for (b, _) in self.values().filter(|(b, _)| *b > a) {
                let of_two = [(Product(a, b), 12), (Sum(a, b), 14), (Difference(a, b), 16)];
                formulas.extend(of_two.map(|(formula, extra)| (formula, cost + extra)));
            }
        }
        formulas
    }
}
