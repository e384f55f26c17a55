//! Things that can be measured in an input, and that a statement might make a promise about.

use std::collections::BTreeSet;

use crate::format::{Field, Format, NameId, Part};
use crate::number::Number;
use crate::read::Observer;
use crate::values::{Value, Values};

/// Features of two or three names are looked for among only so many.
const MOST_NAMES: usize = 12;
const MOST_NUMBERS_IN_WORD: usize = 6;

#[derive(Clone, Debug)]
pub(super) enum Feature {
    Symmetric(NameId),
    EvenDiagonal(NameId),
    EvenBorder(NameId),
    /// The first cell of a grid and the last are the same.
    EqualCorners(NameId),
    PowersOfTwo(NameId),
    /// Exactly one value is 0 or less, as the root is among parents.
    OneRoot(NameId),
    Sum(NameId),
    /// One of the numbers inside a word, such as the minutes of `23:59`.
    Inner(NameId, usize),
    Among(NameId, NameId),
    /// The values, or the letters of a lone word, are those of the other in some order.
    Rearranged(NameId, NameId),
    Disjoint(NameId, NameId),
    /// 1 if every value is below the earlier one, and 0 if some only equal it.
    Below(NameId, NameId),
    Above(NameId, NameId),
    /// Any two values differ by at least the earlier one.
    Apart(NameId, NameId),
    /// How far the sum of two values stays below the third, as a start and a length do.
    Room(NameId, NameId, NameId),
    /// How far the first of two commands stays ahead of the other, as `push` does of `pop`.
    Lead(String, String),
}

/// The values of one valid input.
pub(super) struct Reading {
    /// For each name, its values and their lines.
    columns: Vec<Vec<(usize, Value)>>,
    literals: Vec<String>,
    line: usize,
}

impl Feature {
    /// Those of the lines that are marked as guesses, each with the number of its line.
    pub(super) fn all(format: &Format) -> Vec<(Self, usize)> {
        // A tag has no mark of its own, so it goes by the line of the next value.
        let (mut fields, mut tags) = (Vec::new(), Vec::new());
        for part in format.all_parts() {
            match part {
                Part::Field(field) => fields.push((field.name, format.line_of(&field.span))),
                Part::Literal(tag) if tags.len() < MOST_NAMES => tags.push((tag, fields.len())),
                _ => {}
            }
        }
        let mut all = Vec::new();
        for &(one, next) in &tags {
            let line = fields.get(next).or(fields.last()).map_or(0, |it| it.1);
            let leads = tags.iter().map(|it| Self::Lead(one.clone(), it.0.clone()));
            all.extend(leads.map(|lead| (lead, line)));
        }
        fields.truncate(MOST_NAMES);
        for (index, &(name, line)) in fields.iter().enumerate() {
            use Feature::*;
            let of_one = [
                Symmetric,
                EvenDiagonal,
                EvenBorder,
                EqualCorners,
                PowersOfTwo,
                OneRoot,
                Sum,
            ];
            let mut own = Vec::from(of_one.map(|feature| feature(name)));
            own.extend((0..MOST_NUMBERS_IN_WORD).map(|place| Inner(name, place)));
            let earlier = &fields[..index];
            own.extend(
                earlier.iter().flat_map(|it| {
                    [Among, Rearranged, Below, Above, Apart].map(|of| of(name, it.0))
                }),
            );
            if let Some((&(before, _), rest)) = earlier.split_last().filter(|it| it.0.1 == line) {
                own.push(Disjoint(before, name));
                own.extend(rest.iter().map(|size| Room(before, name, size.0)));
            }
            all.extend(own.into_iter().map(|feature| (feature, line)));
        }
        all.retain(|(_, line)| format.guessed_lines.contains(line));
        all
    }

    /// What it is in an input, if it applies. Whether something holds is 1 or 0.
    pub(super) fn measure(&self, input: &Reading) -> Option<(Number, Number)> {
        let holds = |holds: bool| Some(Number::whole(holds.into()));
        let value = match *self {
            Self::Symmetric(name) => holds(input.all_grids(name, true, |grid, row, column| {
                grid[row][column] == grid[column][row]
            })?),
            Self::EvenDiagonal(name) => {
                holds(input.all_grids(name, true, |grid, row, _| grid[row][row] == grid[0][0])?)
            }
            Self::EvenBorder(name) => {
                holds(input.all_grids(name, false, |grid, row, column| {
                    let is_inner = |at, length| at > 0 && at + 1 < length;
                    is_inner(row, grid.len()) && is_inner(column, grid[0].len())
                        || grid[row][column] == grid[0][0]
                })?)
            }
            Self::EqualCorners(name) => holds(input.all_grids(name, false, |grid, _, _| {
                grid[grid.len() - 1].last() == grid[0].first()
            })?),
            Self::PowersOfTwo(name) => {
                let is_power = |it: &Number| *it == it.count().next_power_of_two().into();
                holds(input.numbers(name)?.iter().all(is_power))
            }
            Self::OneRoot(name) => {
                let numbers = input.numbers(name).filter(|it| it.len() > 1)?;
                holds(numbers.iter().filter(|&&it| it <= Number::ZERO).count() == 1)
            }
            Self::Sum(name) => {
                let numbers = input.numbers(name).filter(|it| it.len() > 1)?;
                numbers.into_iter().reduce(|sum, next| sum + next)
            }
            Self::Inner(name, place) => {
                let numbers = input.values(name).filter_map(|it| inner_number(it, place));
                let numbers = BTreeSet::from_iter(numbers);
                return Some((*numbers.first()?, *numbers.last()?));
            }
            Self::Among(name, source) => {
                let known = BTreeSet::from_iter(input.values(source));
                let applies = input.columns[source].len() > 1 && !input.columns[name].is_empty();
                holds(input.values(name).all(|it| known.contains(it))).filter(|_| applies)
            }
            Self::Rearranged(name, source) => {
                let [one, other] = [name, source].map(|name| {
                    let mut cells = cells(&input.columns[name]);
                    cells.sort_unstable();
                    cells
                });
                holds(one == other).filter(|_| other.len() > 1)
            }
            Self::Disjoint(from, to) => {
                let mut spans =
                    Vec::from_iter(input.numbers(from)?.into_iter().zip(input.numbers(to)?));
                spans.sort_unstable();
                let ends = spans.iter().flat_map(|&(from, to)| [from, to]);
                holds(ends.is_sorted()).filter(|_| spans.len() > 1)
            }
            Self::Below(name, bound) => input.least_order(name, bound, 1),
            Self::Above(name, bound) => input.least_order(name, bound, -1),
            Self::Apart(name, gap) => {
                let (mut numbers, gap) = (input.numbers(name)?, input.numbers(gap)?);
                numbers.sort_unstable();
                let least = numbers.windows(2).map(|pair| pair[1] - pair[0]).min()?;
                holds(least >= gap[0]).filter(|_| gap.len() == 1)
            }
            Self::Room(start, length, size) => {
                let ends = input.columns[start].iter().zip(input.numbers(length)?);
                let rooms = ends.filter_map(|((line, start), length)| {
                    Some(input.size_at(size, *line)? - start.number() - length)
                });
                rooms.min()
            }
            Self::Lead(ref one, ref other) => {
                let leads = input.literals.iter().scan(0, |lead, tag| {
                    *lead += i128::from(tag == one) - i128::from(tag == other);
                    Some((tag == other && one != other).then_some(*lead))
                });
                leads.flatten().min().map(Number::whole)
            }
        }?;
        Some((value, value))
    }
}

impl Reading {
    /// `None` if the input is not valid.
    pub(super) fn of(format: &Format, mut input: &[u8]) -> Option<Self> {
        let mut reading = Self {
            columns: vec![Vec::new(); format.names.len()],
            literals: Vec::new(),
            line: 0,
        };
        format.read(&mut input, &mut reading).ok()?;
        Some(reading)
    }

    fn values(&self, name: NameId) -> impl Iterator<Item = &Value> {
        self.columns[name].iter().map(|(_, value)| value)
    }

    /// `None` unless it has values, and all are numbers.
    fn numbers(&self, name: NameId) -> Option<Vec<Number>> {
        let numbers = self.values(name).map(|value| match value {
            Value::Number(number) => Some(*number),
            Value::Word(_) => None,
        });
        numbers
            .collect::<Option<Vec<_>>>()
            .filter(|it| !it.is_empty())
    }

    /// The latest value of a name on this line or before it. That of a word is its length.
    fn size_at(&self, name: NameId, line: usize) -> Option<Number> {
        let column = &self.columns[name];
        let latest = column
            .partition_point(|(own, _)| *own <= line)
            .checked_sub(1)?;
        Some(match &column[latest].1 {
            Value::Number(number) => *number,
            Value::Word(word) => word.chars().count().into(),
        })
    }

    /// The least of how a lone number compares with each value of a name, as -1, 0 or 1 times `sign`.
    fn least_order(&self, name: NameId, bound: NameId, sign: i128) -> Option<Number> {
        let bound = self.numbers(bound).filter(|all| all.len() == 1)?[0];
        let orders = self
            .numbers(name)?
            .into_iter()
            .map(|value| sign * bound.cmp(&value) as i128);
        orders.min().map(Number::whole)
    }

    /// Whether something holds at each cell of each grid that a name's values form on adjacent lines.
    fn all_grids(
        &self,
        name: NameId,
        only_squares: bool,
        holds: fn(&[Vec<Cell>], usize, usize) -> bool,
    ) -> Option<bool> {
        let blocks = self.columns[name].chunk_by(|one, next| next.0 <= one.0 + 1);
        let verdicts = blocks.filter_map(|block| {
            let grid = Vec::from_iter(block.chunk_by(|one, next| one.0 == next.0).map(cells));
            let (height, width) = (grid.len(), grid[0].len());
            let is_grid = height.min(width) > 1 && grid.iter().all(|row| row.len() == width);
            (is_grid && (height == width || !only_squares))
                .then(|| (0..height * width).all(|at| holds(&grid, at / width, at % width)))
        });
        verdicts.reduce(|all, next| all && next)
    }
}

#[derive(Eq, Ord, PartialEq, PartialOrd)]
enum Cell {
    Letter(char),
    Value(Value),
}

/// The values, or the letters of a lone word.
fn cells(values: &[(usize, Value)]) -> Vec<Cell> {
    match values {
        [(_, Value::Word(word))] => word.chars().map(Cell::Letter).collect(),
        _ => Vec::from_iter(values.iter().map(|(_, value)| Cell::Value(value.clone()))),
    }
}

/// One of the numbers in a word that consists of several, with signs between them.
fn inner_number(value: &Value, place: usize) -> Option<Number> {
    let Value::Word(word) = value else {
        return None;
    };
    let parts = word.split(|letter: char| letter.is_ascii_punctuation());
    let numbers: Vec<u32> = parts.map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let number = numbers.get(place).filter(|_| numbers.len() > 1)?;
    Some(Number::whole((*number).into()))
}

impl Observer for Reading {
    fn value(&mut self, field: &Field, _: &str, value: &Value, _: &mut Values) {
        self.columns[field.name].push((self.line, value.clone()));
    }

    fn literal(&mut self, text: &str) {
        self.literals.push(text.to_owned());
    }

    fn end_line(&mut self) {
        self.line += 1;
    }
}
