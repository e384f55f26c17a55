//! The generator: walks a description, and writes an input that fits it.
//!
//! It steers towards the rules as it goes, but only the validator says that it has kept them. An
//! input that fails is made again in a looser style.

mod draw;
mod graphs;
mod numbers;
mod steer;
mod style;
mod words;

use std::collections::HashSet;
use std::ops::Range;

use self::numbers::Row;
pub use self::style::Size;
use self::style::Style;
use crate::format::{Field, Format, Part, Repeat, Rule};
use crate::random::Dice;
use crate::values::{RowId, Value, Values};

const ATTEMPTS: usize = 100;
/// The most bytes of one input, and of all the attempts at one.
const MAX_BYTES: usize = 64 << 20;

/// One attempt at an input.
struct Generator<'a> {
    format: &'a Format,
    rules: &'a [&'a Rule],
    dice: &'a mut Dice,
    style: Style,
    values: Values,
    text: String,
    /// The bytes and rows so far.
    work: usize,
    is_in_line: bool,
    row: Row,
    /// How many values the current row may have.
    room: usize,
    /// For each name, values that were chosen for a whole repeat at once, the next one last.
    planned: Vec<Vec<Value>>,
    /// For each rule that forbids repeats, what has been taken in which row.
    taken: Vec<(RowId, HashSet<Vec<Value>>)>,
    /// For each name whose letters a rule counts, where its values are in `text`.
    places: Vec<Vec<Range<usize>>>,
    memory: draw::Memory,
}

impl Format {
    /// Makes a valid input. The same seed gives the same one. `None` if no attempt kept the rules.
    pub fn generate(&self, size: Size, seed: u64) -> Option<Vec<u8>> {
        let parts = self.all_parts().into_iter();
        let rules = Vec::from_iter(parts.filter_map(|part| match part {
            Part::Rule(rule) => Some(rule),
            _ => None,
        }));
        let (mut dice, mut wasted) = (Dice::new(seed), 0);
        for attempt in 0..ATTEMPTS {
            let mut style = Style::new(self, size, attempt, &mut dice);
            style.room /= 1 + (wasted >> 21);
            let mut generator = Generator::new(self, &rules, style, &mut dice);
            let is_whole = generator.parts(&self.parts).is_some();
            let mut text = generator.text;
            if self.spacing.omits_final_newline {
                text.pop();
            }
            if is_whole && self.validate(text.as_bytes()).is_ok() {
                return Some(text.into_bytes());
            }
            wasted += generator.work;
            if wasted > MAX_BYTES {
                break;
            }
        }
        None
    }
}

/// Each method returns `None` when the attempt has run into a dead end.
impl<'a> Generator<'a> {
    fn new(format: &'a Format, rules: &'a [&'a Rule], style: Style, dice: &'a mut Dice) -> Self {
        Self {
            format,
            rules,
            dice,
            room: style.room,
            style,
            values: Values::new(format),
            text: String::new(),
            work: 0,
            is_in_line: false,
            row: Row { index: 0, count: 1 },
            planned: vec![Vec::new(); format.names.len()],
            taken: vec![Default::default(); rules.len()],
            places: vec![Vec::new(); format.names.len()],
            memory: draw::Memory::default(),
        }
    }

    fn parts(&mut self, parts: &'a [Part]) -> Option<()> {
        for part in parts {
            match part {
                Part::Line(items) => {
                    self.parts(items)?;
                    self.end_line();
                }
                Part::Literal(text) => drop(self.write(text)),
                Part::Field(field) => self.field(field)?,
                Part::Repeat(repeat) => self.repeat(repeat)?,
                Part::OneOf(choices) => self.one_of(choices)?,
                Part::Rule(rule) => self.place_letters(rule),
            }
        }
        Some(())
    }

    fn field(&mut self, field: &Field) -> Option<()> {
        let value = match self.planned[field.name].pop() {
            Some(value) => value,
            None => self.draw(field)?,
        };
        let places = field.number().map_or(0, |(_, places)| *places.start());
        let place = self.write(&match &value {
            Value::Number(number) => number.with_places(places),
            Value::Word(word) => word.to_string(),
        });
        if self.counted_letters(field.name).next().is_some() {
            self.places[field.name].push(place);
        }
        self.values.push(field.name, value);
        Some(())
    }

    fn repeat(&mut self, repeat: &'a Repeat) -> Option<()> {
        let count = self.size(&repeat.count, self.room)?;
        let outer = (self.row, self.room);
        self.room = (self.room / count.max(1)).max(1);
        self.plan(repeat, count)?;
        for index in 0..count {
            self.row = Row { index, count };
            self.values.begin_row();
            self.parts(&repeat.body)?;
            self.values.end_row();
            self.work += 1;
            (self.work < MAX_BYTES).then_some(())?;
        }
        (self.row, self.room) = outer;
        if let Some(sentinel) = &repeat.until {
            self.write(sentinel);
            self.end_line();
        }
        Some(())
    }

    /// A choice may be impossible as yet, such as one that names an earlier value in the first row.
    fn one_of(&mut self, choices: &'a [Vec<Part>]) -> Option<()> {
        let favourite = self.style.habits.first().and_then(|it| it.favourite_form);
        let first = self.choose(choices.len(), favourite);
        let mut in_turn = choices[first..].iter().chain(&choices[..first]);
        let possible = in_turn.find(|choice| self.can_start(choice))?;
        self.parts(possible)
    }

    fn choose(&mut self, count: usize, favourite: Option<usize>) -> usize {
        match favourite {
            _ if count == 1 => 0,
            Some(favourite) if !self.dice.one_in(8) => favourite % count,
            _ => self.dice.below(count),
        }
    }

    fn write(&mut self, word: &str) -> Range<usize> {
        (self.format.spacing).append(&mut self.text, word, &mut self.is_in_line);
        self.work += word.len() + 1;
        self.text.len() - word.len()..self.text.len()
    }

    fn end_line(&mut self) {
        self.text.push('\n');
        self.is_in_line = false;
    }
}
