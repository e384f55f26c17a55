//! Joins each name's place in the structure to its values.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;

use super::profile::{Class, Profile};
use super::shape::{Count, Id, Item, Node, ROOT};
use super::survey::{Record, Survey};
use crate::number::{MAX_PLACES, Number};

/// A common rule is kept if random values would follow it at most this often. That is lenient, since
/// a rule kept wrongly costs a question, and a rule missed costs an illegal test.
pub(super) const COMMON: f64 = 0.3;
/// The same for a rule that few statements have.
pub(super) const UNUSUAL: f64 = 0.01;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Integer,
    Decimal,
    Word,
}

/// Where a name is.
#[derive(Clone, Default)]
pub(super) struct Place {
    pub(super) line: Id,
    pub(super) list: Option<Id>,
    /// The repeats and the list that hold it, from the outermost.
    pub(super) within: Vec<Id>,
    /// The names that have exactly one value when it is read.
    pub(super) earlier: Vec<Id>,
    pub(super) is_in_choice: bool,
}

pub(super) struct Column<'a> {
    pub(super) id: Id,
    pub(super) place: Place,
    pub(super) record: &'a Record,
    pub(super) profile: &'a Profile,
    pub(super) kind: Kind,
    pub(super) is_count: bool,
    /// Each kept value as a number. That of a word is its length.
    pub(super) sizes: Vec<i128>,
}

pub(super) struct Columns<'a> {
    pub(super) survey: &'a Survey,
    pub(super) all: BTreeMap<Id, Column<'a>>,
    /// The count of each list and repeat.
    pub(super) counts: BTreeMap<Id, &'a Count>,
}

impl<'a> Columns<'a> {
    pub(super) fn new(nodes: &'a [Node], survey: &'a Survey) -> Self {
        let (all, counts) = (BTreeMap::new(), BTreeMap::new());
        let mut columns = Self {
            survey,
            all,
            counts,
        };
        let mut places = Vec::new();
        columns.find_places(nodes, &mut Place::default(), &mut places);
        let counts: Vec<_> = columns
            .counts
            .values()
            .flat_map(|count| count.operands())
            .collect();
        for (id, place) in places {
            let record = &survey.records[id];
            let mut column = Column {
                id,
                place,
                record,
                profile: &record.profile,
                kind: Kind::Word,
                is_count: counts.contains(&id),
                sizes: record
                    .words()
                    .map(|word| word.chars().count() as i128)
                    .collect(),
            };
            column.kind = columns.kind_of(&column);
            if column.kind != Kind::Word {
                let places = if column.kind == Kind::Decimal {
                    MAX_PLACES
                } else {
                    0
                };
                let size = |word| Number::parse(word).map_or(0, |(number, _)| number.units(places));
                column.sizes = record.words().map(size).collect();
            }
            columns.all.insert(id, column);
        }
        columns
    }

    fn find_places(&mut self, nodes: &'a [Node], place: &mut Place, places: &mut Vec<(Id, Place)>) {
        for node in nodes {
            match node {
                Node::Line(id, items) => {
                    place.line = *id;
                    for item in items {
                        match item {
                            Item::Tag(_) => {}
                            Item::Value(id) | Item::Text(id) => place.add(*id, places),
                            Item::List(id, count, group) => {
                                let mut inner = self.enter(place, *id, count);
                                inner.list = Some(*id);
                                group.iter().for_each(|id| inner.add(*id, places));
                            }
                        }
                    }
                }
                Node::Repeat(id, count, body) => {
                    let mut inner = self.enter(place, *id, count);
                    self.find_places(body, &mut inner, places);
                }
                Node::Choice(lines) => {
                    for line in lines.chunks(1) {
                        let mut inner = Place {
                            is_in_choice: true,
                            ..place.clone()
                        };
                        self.find_places(line, &mut inner, places);
                    }
                }
            }
        }
    }

    fn enter(&mut self, place: &Place, id: Id, count: &'a Count) -> Place {
        self.counts.insert(id, count);
        let mut inner = place.clone();
        inner.within.push(id);
        inner
    }

    /// Digits make a word if they are bits, or if an earlier value gives their number.
    fn kind_of(&self, column: &Column) -> Kind {
        let profile = column.profile;
        if profile.words.count > 0 {
            return Kind::Word;
        } else if profile.places.ends().1 > 0 {
            return Kind::Decimal;
        }
        let (shortest, longest) = profile.letters.length.ends();
        let is_binary = profile
            .letters
            .ascii()
            .all(|letter| matches!(letter, b'0' | b'1'))
            && column
                .record
                .words()
                .any(|word| word.len() >= 4 && word[1..].contains('1'));
        let gives_length = |other: &Column| {
            let is_telling = longest - shortest >= 2 || (!other.is_count && column.is_repeated());
            is_telling && column.latest(other).eq(column.sizes.iter().copied())
        };
        let has_length = longest >= 3
            && column.place.list.is_none()
            && profile.classes[Class::Sign as usize].count == 0
            && self.earlier(column).any(gives_length);
        match !column.is_count && (is_binary || has_length) {
            true => Kind::Word,
            false => Kind::Integer,
        }
    }

    /// The earlier single values that a range can name.
    pub(super) fn earlier(&self, column: &Column) -> impl Iterator<Item = &Column<'a>> {
        let earlier = column.place.earlier.iter().map(|id| &self.all[id]);
        earlier.filter(|other| other.kind != Kind::Decimal)
    }

    /// The names that have a value whenever this one has, itself included.
    pub(super) fn row_of(&self, column: &Column) -> Vec<&Column<'a>> {
        self.all
            .values()
            .filter(|other| other.shares_row(column))
            .collect()
    }

    /// Which of a name's values belong to each run of a list or a repeat, and whether they are all.
    pub(super) fn runs(
        &self,
        column: &Column,
        within: Id,
    ) -> impl Iterator<Item = (Range<usize>, bool)> {
        let index = |time| column.record.times.partition_point(|&other| other < time);
        let runs = self.survey.records[within].runs.iter();
        runs.map(move |run| (index(run.times.start)..index(run.times.end), run.is_whole))
    }
}

impl Place {
    fn add(&mut self, id: Id, places: &mut Vec<(Id, Place)>) {
        places.push((id, self.clone()));
        self.earlier.push(id);
    }
}

impl Column<'_> {
    /// The list or the repeat that holds it most closely.
    pub(super) fn holder(&self) -> Id {
        self.place.within.last().copied().unwrap_or(ROOT)
    }

    pub(super) fn is_repeated(&self) -> bool {
        self.holder() != ROOT
    }

    pub(super) fn shares_row(&self, other: &Column) -> bool {
        (self.place.line, self.place.list) == (other.place.line, other.place.list)
    }

    /// The least and the greatest of an integer, or of a word's length, in all tests.
    pub(super) fn ends(&self) -> (i128, i128) {
        let (shortest, longest) = self.profile.letters.length.ends();
        let (least, most) = self.profile.numbers.ends();
        match self.kind {
            Kind::Word => (shortest as i128, longest as i128),
            _ => (least.units(0), most.units(0)),
        }
    }

    /// The size that `other` had when each of this name's values was read.
    pub(super) fn latest(&self, other: &Column) -> impl Iterator<Item = i128> {
        let mut read = 0_usize;
        self.record.times.iter().map(move |time| {
            while other
                .record
                .times
                .get(read)
                .is_some_and(|other| other < time)
            {
                read += 1;
            }
            read.checked_sub(1).map_or(0, |last| other.sizes[last])
        })
    }

    /// A number that equal values share.
    pub(super) fn key(&self, index: usize) -> i128 {
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        match self.kind {
            Kind::Word => hasher.hash_one(self.record.word(index)).into(),
            _ => self.sizes[index],
        }
    }
}

/// Whether no two of these are equal.
pub(super) fn are_distinct<T: Ord>(values: impl Iterator<Item = T>) -> bool {
    let mut values = Vec::from_iter(values);
    values.sort_unstable();
    values.windows(2).all(|pair| pair[0] != pair[1])
}
