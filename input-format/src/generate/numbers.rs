//! The ways in which numbers are drawn from a range.

use super::Size;
use crate::random::Dice;

#[derive(Clone, Copy, Debug)]
pub(super) enum Spread {
    Uniform,
    /// Up to so many above the lowest.
    Low(i128),
    /// Up to so many below the highest.
    High(i128),
    /// Up to so far from zero, or from the end that is nearest to it.
    Small(i128),
    Negative,
    /// The lowest or the highest.
    Ends,
    /// Every number of digits is as likely.
    Logarithmic,
    /// Powers of 2 and multiples of powers of 10, and their neighbours.
    Round,
    Constant,
    Rising,
    Falling,
    /// The highest in one row, and low in all the others.
    Spike,
}

/// Which row of its repeat a value is in.
#[derive(Clone, Copy)]
pub(super) struct Row {
    pub(super) index: usize,
    pub(super) count: usize,
}

impl Spread {
    pub(super) fn new(size: Size, dice: &mut Dice) -> Self {
        use Spread::*;
        let width = dice.one_of([1, 2, 3, 5, 10, 30]);
        match size {
            Size::Smallest => dice.one_of([Low(0), High(0), Small(0), Ends]),
            Size::Tiny if !dice.one_in(4) => {
                let width = width.min(5);
                dice.one_of([Small(width), Small(width), Low(width), High(width)])
            }
            Size::Largest if !dice.one_in(4) => {
                dice.one_of([High(0), High(0), High(width), Low(0), Uniform, Uniform])
            }
            _ => dice.one_of([
                Uniform,
                Uniform,
                Uniform,
                Logarithmic,
                Logarithmic,
                Small(width),
                Small(10 * width),
                Low(width),
                High(width),
                Negative,
                Ends,
                Round,
                Constant,
                Rising,
                Falling,
                Spike,
            ]),
        }
    }

    /// A number from `low` to `high`. `previous` is that of the same name in the row before.
    pub(super) fn draw(
        self,
        (low, high): (i128, i128),
        row: Row,
        previous: Option<i128>,
        dice: &mut Dice,
    ) -> i128 {
        let (origin, width) = (0.clamp(low, high), high.saturating_sub(low));
        let along = |index: usize| {
            let steps = row.count.saturating_sub(1).max(1) as f64;
            low.saturating_add((width as f64 * index as f64 / steps).round() as i128)
        };
        let mut within = |from: i128, to: i128| dice.between(from.max(low), to.min(high));
        let number = match self {
            Self::Low(width) => within(low, low.saturating_add(width)),
            Self::High(width) => within(high.saturating_sub(width), high),
            Self::Small(width) => {
                within(origin.saturating_sub(width), origin.saturating_add(width))
            }
            Self::Negative if low < 0 => within(low, -1),
            Self::Ends => dice.one_of([low, high]),
            Self::Logarithmic | Self::Round => {
                let is_down = origin > low && (origin == high || dice.one_in(2));
                let end = if is_down { low } else { high };
                let distance = (end.abs_diff(origin) as f64 + 2.0).powf(dice.fraction());
                let distance = (distance as i128 - 1).max(0);
                let number = origin.saturating_add(if is_down { -distance } else { distance });
                match self {
                    Self::Round => rounded(number, dice),
                    _ => number,
                }
            }
            Self::Constant => previous.unwrap_or_else(|| within(low, high)),
            Self::Rising if row.count > 1 => along(row.index),
            Self::Falling if row.count > 1 => along(row.count.saturating_sub(row.index + 1)),
            Self::Spike if row.count > 1 => match dice.one_in(row.count) {
                true => high,
                false => origin,
            },
            _ => within(low, high),
        };
        number.clamp(low, high)
    }
}

fn rounded(number: i128, dice: &mut Dice) -> i128 {
    let base = dice.one_of([2, 10]);
    let unit = base_power(number, base);
    (number / unit * unit).saturating_add(dice.one_of([-1, 0, 0, 1]))
}

/// The greatest power of `base` that is no larger than the number.
fn base_power(number: i128, base: i128) -> i128 {
    base.pow(number.saturating_abs().checked_ilog(base).unwrap_or(0))
}

/// A number that stands in some relation to two earlier ones, as those in a tie or at a threshold do.
pub(super) fn echo(one: i128, other: i128, dice: &mut Dice) -> i128 {
    let factor = dice.between(2, 4);
    dice.one_of([
        one,
        one,
        one,
        one.saturating_add(1),
        one.saturating_sub(1),
        one.saturating_neg(),
        one.saturating_add(other),
        one.saturating_sub(other).saturating_abs(),
        one.saturating_mul(factor),
        one / factor,
    ])
}
