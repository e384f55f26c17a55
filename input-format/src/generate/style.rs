//! The choices that hold throughout one input.
//!
//! Mistakes show on inputs that are extreme in some way: all values equal, all at their limit, one
//! letter. Independent choices for each value would never give those.

use super::numbers::Spread;
use super::words::Texture;
use crate::format::{Format, RangeId};
use crate::random::Dice;

/// The most values in an input.
pub(super) const MAX_ROOM: usize = 4 << 20;

/// What kind of input to generate.
#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
#[non_exhaustive]
pub enum Size {
    /// Every count and length is as low as it can be, and values are at the ends of their ranges.
    Smallest,
    /// Counts and lengths are up to 3 above their least, and values lie close together.
    Tiny,
    /// They are up to 12 above it, and values follow any of many patterns.
    Small,
    /// They are up to 50 above it, and values are independent and evenly spread.
    Typical,
    /// They are up to 300 above it.
    Medium,
    /// They are anywhere in their ranges.
    Large,
    /// They are as high as they can be, within about four million values.
    Largest,
}

pub(super) struct Style {
    pub(super) size: Size,
    /// How many values the input may have.
    pub(super) room: usize,
    /// For each name.
    pub(super) habits: Vec<Habit>,
    /// How many letters of each alphabet are used.
    pub(super) letters: usize,
    /// Decides which those are.
    pub(super) letter_key: usize,
    /// The chance that a number is derived from an earlier one.
    pub(super) echo: f64,
    /// Whether the ranges in focus are taken at their very ends.
    pub(super) is_pinned: bool,
    /// How far a count or a length may go above its least.
    reach: usize,
    /// For each range, the power that its reach is raised to, so that one size can dwarf another.
    exponents: Vec<f64>,
}

/// How the values of one name are chosen.
#[derive(Clone, Copy)]
pub(super) struct Habit {
    pub(super) spread: Spread,
    pub(super) texture: Texture,
    /// Whether decimals have as few digits as they may.
    pub(super) is_coarse: bool,
    /// Whether most of its values have the same one of its forms.
    pub(super) favourite_form: Option<usize>,
}

impl Style {
    /// Each failed attempt loosens the style, since patterns and extreme sizes often break rules.
    pub(super) fn new(format: &Format, size: Size, attempt: usize, dice: &mut Dice) -> Self {
        let is_plain = size == Size::Typical || attempt > 4 && dice.one_in(2);
        let (reach, room) = match size {
            Size::Smallest => (0, 200),
            Size::Tiny => (3, 200),
            Size::Small => (12, 1000),
            Size::Typical => (50, 3000),
            Size::Medium => (300, 5000),
            Size::Large => (usize::MAX, 200_000),
            Size::Largest => (usize::MAX, MAX_ROOM),
        };
        let is_uneven =
            size == Size::Large || size >= Size::Medium && (attempt > 0 || dice.one_in(2));
        let exponents = (0..=format.last_range).map(|_| match is_uneven && dice.one_in(2) {
            true => dice.fraction(),
            false => 1.0,
        });
        let exponents = exponents.collect();
        let theme = dice.one_in(2).then(|| Habit::new(size, is_plain, dice));
        let habits = format.names.iter();
        let habits = habits.map(|_| theme.unwrap_or_else(|| Habit::new(size, is_plain, dice)));
        Self {
            size,
            room: match format.focus.is_empty() {
                true => MAX_ROOM.min(room << (attempt / 8)),
                false => MAX_ROOM,
            },
            habits: habits.collect(),
            letters: match is_plain {
                true => usize::MAX,
                false => dice.one_of([1, 2, 2, 2, 3, 3, 5, usize::MAX, usize::MAX]),
            },
            letter_key: dice.below(1 << 16),
            echo: match is_plain || size >= Size::Large {
                true => 0.0,
                false => dice.one_of([0.0, 0.0, 0.15, 0.5]),
            },
            is_pinned: dice.one_in(2),
            reach: reach.saturating_add(attempt / 6),
            exponents,
        }
    }

    /// The greatest count or length to take from this range, if there is `room` for so many.
    pub(super) fn cap(&self, range: RangeId, least: usize, most: usize, room: usize) -> usize {
        let reach = most.min(room).saturating_sub(least).min(self.reach);
        least + (reach as f64).powf(self.exponents[range]).round() as usize
    }
}

impl Habit {
    fn new(size: Size, is_plain: bool, dice: &mut Dice) -> Self {
        if is_plain {
            return Self {
                spread: Spread::Uniform,
                texture: Texture::Random,
                is_coarse: false,
                favourite_form: None,
            };
        }
        Self {
            spread: Spread::new(size, dice),
            texture: Texture::new(dice),
            is_coarse: size <= Size::Tiny || dice.one_in(3),
            favourite_form: dice.one_in(3).then(|| dice.below(1 << 16)),
        }
    }
}
