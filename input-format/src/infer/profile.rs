//! What the values of one name are like, in constant memory however many there are.

use std::collections::{BTreeMap, BTreeSet};

use crate::number::Number;

const MOST_PIECES: usize = 8;
const MOST_CHOICES: usize = 12;
const LONGEST_CHOICE: usize = 24;
const MOST_FOREIGN_LETTERS: usize = 500;

/// The least and the greatest of something.
#[derive(Clone, Copy, Default)]
pub(super) struct Extremes<T>(pub(super) Option<(T, T)>);

impl<T: Copy + Default + Ord> Extremes<T> {
    pub(super) fn add(&mut self, value: T) {
        let (least, most) = self.0.unwrap_or((value, value));
        self.0 = Some((least.min(value), most.max(value)));
    }

    pub(super) fn ends(self) -> (T, T) {
        self.0.unwrap_or_default()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Class {
    Digit,
    Lower,
    Upper,
    Sign,
    Foreign,
}

impl Class {
    pub(super) fn of(byte: u8) -> Self {
        match byte {
            b'0'..=b'9' => Self::Digit,
            b'a'..=b'z' => Self::Lower,
            b'A'..=b'Z' => Self::Upper,
            128.. => Self::Foreign,
            _ => Self::Sign,
        }
    }
}

/// The characters and the lengths of some words.
#[derive(Clone)]
pub(super) struct Letters {
    /// How often each ASCII character occurs.
    pub(super) counts: [usize; 128],
    pub(super) foreign: BTreeSet<char>,
    pub(super) length: Extremes<usize>,
}

impl Default for Letters {
    fn default() -> Self {
        Self {
            counts: [0; 128],
            foreign: BTreeSet::new(),
            length: Extremes::default(),
        }
    }
}

impl Letters {
    /// Returns the word's length.
    fn add(&mut self, word: &str) -> usize {
        let mut length = 0;
        for letter in word.chars() {
            length += 1;
            if letter.is_ascii() {
                self.counts[letter as usize] += 1;
            } else if self.foreign.len() < MOST_FOREIGN_LETTERS {
                self.foreign.insert(letter);
            }
        }
        self.length.add(length);
        length
    }

    pub(super) fn ascii(&self) -> impl Iterator<Item = u8> {
        (0..128).filter(|&byte| self.counts[usize::from(byte)] > 0)
    }
}

/// How often something occurs, and in which tests.
#[derive(Clone, Default)]
pub(super) struct Occurrences {
    pub(super) count: usize,
    pub(super) tests: Vec<usize>,
}

impl Occurrences {
    fn add(&mut self, test: usize) {
        self.count += 1;
        if self.tests.last() != Some(&test) {
            self.tests.push(test);
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Profile {
    pub(super) all: Occurrences,
    /// The values that no range of numbers can hold.
    pub(super) words: Occurrences,
    pub(super) numbers: Extremes<Number>,
    pub(super) places: Extremes<u32>,
    pub(super) letters: Letters,
    pub(super) first_letters: Letters,
    pub(super) has_leading_zero: bool,
    /// The characters of each class.
    pub(super) classes: [Occurrences; 5],
    /// The runs of characters of one class, if every value has the same classes in the same order.
    pub(super) pieces: Vec<(Class, Letters)>,
    /// Each different value. It is empty if there are many.
    pub(super) choices: BTreeMap<String, Occurrences>,
    /// The greatest total in one test, of the integers and of the lengths.
    pub(super) most_sum: i128,
    pub(super) most_length: usize,
    sum: i128,
    length: usize,
}

impl Profile {
    pub(super) fn add(&mut self, word: &str, test: usize) {
        if self.all.tests.last() != Some(&test) {
            (self.sum, self.length) = (0, 0);
        }
        self.add_pieces(word);
        self.add_choice(word, test);
        self.all.add(test);
        match Number::parse(word) {
            Some((number, places)) => {
                self.numbers.add(number);
                self.places.add(places);
                self.sum += number.units(0);
                self.most_sum = self.most_sum.max(self.sum);
            }
            None => self.words.add(test),
        }
        self.length += self.letters.add(word);
        self.most_length = self.most_length.max(self.length);
        self.first_letters.add(word.get(..1).unwrap_or_default());
        self.has_leading_zero |= word != "0" && word.trim_start_matches('-').starts_with('0');
        for byte in word.bytes() {
            self.classes[Class::of(byte) as usize].add(test);
        }
    }

    fn add_pieces(&mut self, word: &str) {
        let runs = || {
            word.as_bytes()
                .chunk_by(|a, b| Class::of(*a) == Class::of(*b))
        };
        let classes = || runs().map(|run| Class::of(run[0]));
        if self.all.count == 0 && (2..=MOST_PIECES).contains(&runs().count()) {
            self.pieces = classes().map(|class| (class, Letters::default())).collect();
        } else if self.pieces.is_empty() || !classes().eq(self.pieces.iter().map(|piece| piece.0)) {
            return self.pieces.clear();
        }
        for (run, (_, letters)) in runs().zip(&mut self.pieces) {
            letters.add(&String::from_utf8_lossy(run));
        }
    }

    fn add_choice(&mut self, word: &str, test: usize) {
        if let Some(known) = self.choices.get_mut(word) {
            known.add(test);
        } else if word.len() > LONGEST_CHOICE || self.choices.len() == MOST_CHOICES {
            self.choices.clear();
        } else if self.all.count == 0 || !self.choices.is_empty() {
            self.choices.entry(word.to_owned()).or_default().add(test);
        }
    }

    fn of_class(&self, class: Class) -> &Occurrences {
        &self.classes[class as usize]
    }

    /// The tests that have a word among what are otherwise numbers.
    pub(super) fn tests_with_stray_words(&self) -> BTreeSet<usize> {
        let has_letters = [Class::Lower, Class::Upper, Class::Foreign]
            .iter()
            .any(|&class| self.of_class(class).count > 0);
        let is_stray = has_letters && 5 * self.words.count <= self.all.count;
        self.words
            .tests
            .iter()
            .copied()
            .filter(|_| is_stray)
            .collect()
    }

    /// The classes that have only a few characters among very many. Beside several usual classes, as
    /// in prose, a rare one is no surprise unless it is foreign.
    fn stray_classes(&self) -> Vec<Class> {
        let total: usize = self.classes.iter().map(|class| class.count).sum();
        let mut strays = vec![
            Class::Digit,
            Class::Lower,
            Class::Upper,
            Class::Sign,
            Class::Foreign,
        ];
        strays.retain(|&class| {
            self.words.count > 0 && total >= 200 && 100 * self.of_class(class).count < total
        });
        let is_of_one_case =
            strays.len() == 4 && strays.contains(&Class::Digit) && strays.contains(&Class::Sign);
        strays.retain(|&class| is_of_one_case || class == Class::Foreign);
        strays
    }

    pub(super) fn tests_with_stray_letters(&self) -> BTreeSet<usize> {
        let strays = self.stray_classes().into_iter();
        strays
            .flat_map(|class| &self.of_class(class).tests)
            .copied()
            .collect()
    }

    pub(super) fn forget_stray_letters(&mut self) {
        let strays = self.stray_classes();
        for letters in [&mut self.letters, &mut self.first_letters] {
            for byte in (0..128).filter(|&byte| strays.contains(&Class::of(byte))) {
                letters.counts[usize::from(byte)] = 0;
            }
            letters
                .foreign
                .retain(|_| !strays.contains(&Class::Foreign));
        }
    }
}
