//! Draws one value in the input's style.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::numbers::{self, Spread};
use super::words::{self, Texture};
use super::{Generator, Size};
use crate::alphabet::Alphabet;
use crate::format::{End, Field, Form, NameId, Piece, Range, RangeId};
use crate::number::Number;
use crate::values::Value;

/// How many values are tried for one field before the attempt is given up.
const TRIES: usize = 60;
/// From this try on, the style gives way to the rules.
const PLAIN_FROM: usize = 4;
/// How many letters take as much room as one value.
const LETTERS_IN_A_VALUE: usize = 4;
/// How many earlier numbers, and earlier words, later ones may echo.
const REMEMBERED: usize = 12;

/// What drawing remembers within one input.
#[derive(Default)]
pub(super) struct Memory {
    numbers: Vec<Number>,
    words: Vec<Vec<char>>,
    /// The letters that the style takes from each alphabet, by where that is written.
    palettes: BTreeMap<usize, Rc<[char]>>,
    /// The ranges in focus that have been drawn from.
    reached: Vec<RangeId>,
}

impl Generator<'_> {
    pub(super) fn draw(&mut self, field: &Field) -> Option<Value> {
        for attempt in 0..TRIES {
            let favourite = self.style.habits[field.name].favourite_form;
            let is_plain = attempt >= PLAIN_FROM;
            let value = match &field.forms[self.choose(field.forms.len(), favourite)] {
                Form::Number { range, places } => self.number(field, range, places, is_plain),
                Form::Word(pieces) => self.word(field.name, pieces, is_plain),
                Form::Earlier(series) => self.dice.pick(self.values.all(*series)).cloned(),
            };
            if let Some(value) = value.filter(|value| self.take(field, value)) {
                return Some(value);
            }
        }
        None
    }

    /// A count or a length. `None` if it cannot fit in `room`.
    pub(super) fn size(&mut self, range: &Range, room: usize) -> Option<usize> {
        let (least, most) = self.values.ends(range);
        let size = self.size_within(range.id, least.count(), most.count(), room);
        (least <= most && size <= room).then_some(size)
    }

    fn size_within(&mut self, range: RangeId, least: usize, most: usize, room: usize) -> usize {
        if least >= most {
            return least;
        }
        if let Some(size) = self.in_focus(range, least as i128, most as i128) {
            return size as usize;
        }
        let cap = self.style.cap(range, least, most, room);
        match self.style.size {
            Size::Largest => cap,
            _ => least + self.dice.below(cap - least + 1),
        }
    }

    /// The first value from a range in focus, and some later ones, go towards the end in question.
    fn in_focus(&mut self, range: RangeId, low: i128, high: i128) -> Option<i128> {
        let (_, end) = self.format.focus.iter().find(|(id, _)| *id == range)?;
        if !self.memory.reached.contains(&range) {
            self.memory.reached.push(range);
        } else if !self.dice.one_in(8) {
            return None;
        }
        Some(match end {
            _ if !self.style.is_pinned => self.dice.between(low, high),
            End::Low => low,
            End::High => high,
        })
    }

    fn number(
        &mut self,
        field: &Field,
        range: &Range,
        places: &RangeInclusive<u32>,
        is_plain: bool,
    ) -> Option<Value> {
        let habit = self.style.habits[field.name];
        let places = match habit.is_coarse && !is_plain {
            true => *places.start(),
            false => *places.end(),
        };
        let (least, most) = self.bounds(field, range, places);
        let (low, high) = (least.units_rounded_up(places), most.units(places));
        if low > high {
            return None;
        }
        let units = if self.format.names[field.name].is_size && places == 0 && low >= 0 {
            let size = self.size_within(range.id, least.count(), most.count(), self.room);
            let slack = if is_plain {
                self.dice.between(-3, 3)
            } else {
                0
            };
            (size as i128 + slack).clamp(low, high)
        } else if let Some(units) = self.in_focus(range.id, low, high) {
            units
        } else if let Some(units) = self.echo(places).filter(|it| (low..=high).contains(it)) {
            units
        } else {
            let spread = if is_plain {
                Spread::Uniform
            } else {
                habit.spread
            };
            let previous = self.values.latest(field.name).number().units(places);
            let previous = (self.row.index > 0).then_some(previous);
            spread.draw((low, high), self.row, previous, self.dice)
        };
        let units = self.nudge(field, units, (low, high), places);
        let number = Number::of_units(units, places);
        if self.style.echo > 0.0 {
            remember(
                &mut self.memory.numbers,
                number,
                self.dice.below(REMEMBERED),
            );
        }
        Some(Value::Number(number))
    }

    fn echo(&mut self, places: u32) -> Option<i128> {
        if self.memory.numbers.is_empty() || self.dice.fraction() >= self.style.echo {
            return None;
        }
        let mut earlier = || Some(self.dice.pick(&self.memory.numbers)?.units(places));
        Some(numbers::echo(earlier()?, earlier()?, self.dice))
    }

    fn word(&mut self, name: NameId, pieces: &[Piece], is_plain: bool) -> Option<Value> {
        let mut word = String::new();
        for piece in pieces {
            match piece {
                Piece::Literal(text) => word += text,
                Piece::Letters {
                    alphabet,
                    span,
                    length,
                } => {
                    let length = self.size(length, self.room * LETTERS_IN_A_VALUE)?;
                    word.extend(self.letters(name, (alphabet, span.start), length, is_plain));
                }
            }
        }
        Some(Value::Word(word.into()))
    }

    fn letters(
        &mut self,
        name: NameId,
        (alphabet, place): (&Alphabet, usize),
        length: usize,
        is_plain: bool,
    ) -> Vec<char> {
        // Letters that a rule counts are put in later.
        let counted = Vec::from_iter(self.counted_letters(name));
        let without_counted: Alphabet;
        let mut alphabet = alphabet;
        if !counted.is_empty() && alphabet.letters().iter().any(|it| !counted.contains(it)) {
            let letters = alphabet.letters().iter().copied();
            without_counted = letters.filter(|it| !counted.contains(it)).collect();
            alphabet = &without_counted;
        }
        let (count, key) = (self.style.letters, self.style.letter_key);
        let palette = self.memory.palettes.entry(place);
        let palette = palette.or_insert_with(|| words::palette(alphabet, count, key).into());
        let (texture, palette) = match is_plain {
            true => (Texture::Random, alphabet.letters()),
            false => (self.style.habits[name].texture, &palette[..]),
        };
        let mut letters = texture.draw(length, palette, &self.memory.words, self.dice);
        // An echo of a word from another alphabet may fit in the other case.
        for letter in letters.iter_mut().filter(|it| !alphabet.contains(**it)) {
            let mut others = [letter.to_ascii_uppercase(), letter.to_ascii_lowercase()].into_iter();
            *letter = others
                .find(|&it| alphabet.contains(it))
                .unwrap_or(palette[0]);
        }
        if alphabet.contains(' ') || alphabet.contains('\t') {
            words::mend_spaces(&mut letters, alphabet);
        }
        if self.memory.words.len() < REMEMBERED || self.dice.one_in(REMEMBERED) {
            let slot = self.dice.below(REMEMBERED);
            remember(&mut self.memory.words, letters.clone(), slot);
        }
        letters
    }
}

/// Adds an item, or puts it in place of another once there are enough.
fn remember<T>(items: &mut Vec<T>, item: T, slot: usize) {
    match items.len() < REMEMBERED {
        true => items.push(item),
        false => items[slot] = item,
    }
}
