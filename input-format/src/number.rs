//! Integers and decimals, as one exact type.

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

/// The most digits after the point.
pub(crate) const MAX_PLACES: u32 = 18;
const ONE: i128 = 10i128.pow(MAX_PLACES);

/// A number in units of 10^-18, up to about 1.7 × 10^20 in size.
///
/// Arithmetic saturates, so a result that is too large still compares rightly with any other number.
#[derive(Clone, Copy, Debug, Default, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub(crate) struct Number(i128);

impl Number {
    pub(crate) const ZERO: Self = Self(0);
    pub(crate) const ONE: Self = Self(ONE);

    pub(crate) fn whole(value: i128) -> Self {
        Self::of_units(value, 0)
    }

    /// So many times 10^-`places`.
    pub(crate) fn of_units(units: i128, places: u32) -> Self {
        Self(units.saturating_mul(unit(places)))
    }

    /// How many times 10^-`places` it is, rounded down.
    pub(crate) fn units(self, places: u32) -> i128 {
        self.0.div_euclid(unit(places))
    }

    pub(crate) fn units_rounded_up(self, places: u32) -> i128 {
        -(-self).units(places)
    }

    /// As the size of something. A negative number gives 0.
    pub(crate) fn count(self) -> usize {
        self.units(0).max(0).try_into().unwrap_or(usize::MAX)
    }

    /// Reads a number as a program would print it, and says how many digits follow its point.
    pub(crate) fn parse(text: &str) -> Option<(Self, u32)> {
        let digits = text.strip_prefix('-').unwrap_or(text);
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let is_padded = whole.len() > 1 && whole.starts_with('0') || text == "-0";
        if whole.is_empty() || is_padded || digits.ends_with('.') {
            return None;
        }
        let places = u32::try_from(fraction.len()).ok()?;
        let mut units = 0i128;
        for digit in whole.bytes().chain(fraction.bytes()) {
            let digit = char::from(digit).to_digit(10)?;
            units = units.checked_mul(10)?.checked_add(digit.into())?;
        }
        let size = units.checked_mul(10i128.pow(MAX_PLACES.checked_sub(places)?))?;
        let sign = if digits.len() < text.len() { -1 } else { 1 };
        Some((Self(sign * size), places))
    }

    /// Writes it with at least this many digits after the point.
    pub(crate) fn with_places(self, places: u32) -> String {
        let (size, sign) = (self.0.unsigned_abs(), if self.0 < 0 { "-" } else { "" });
        let (whole, fraction) = (size / ONE as u128, size % ONE as u128);
        if fraction == 0 && places == 0 {
            return format!("{sign}{whole}");
        }
        let (fraction, width) = (format!("{fraction:018}"), places as usize);
        format!("{sign}{whole}.{:0<width$}", fraction.trim_end_matches('0'))
    }

    /// The quotient, rounded down. It is 0 if `divisor` is.
    pub(crate) fn quotient(self, divisor: Self) -> Self {
        Self::whole(self.0.checked_div_euclid(divisor.0).unwrap_or(0))
    }

    pub(crate) fn remainder(self, divisor: Self) -> Self {
        Self(self.0.checked_rem_euclid(divisor.0).unwrap_or(0))
    }

    pub(crate) fn power(self, exponent: Self) -> Self {
        // Any base above 1 has saturated by then.
        let times = exponent.units(0).unsigned_abs().min(128);
        let power = (0..times).fold(Self::ONE, |power, _| power * self);
        match exponent < Self::ZERO {
            true => Self((ONE * ONE).checked_div(power.0).unwrap_or(0)),
            false => power,
        }
    }

    /// The Miller-Rabin test, with bases that make it exact below 2^64.
    pub(crate) fn is_prime(self) -> bool {
        const BASES: [u128; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
        let number = match u64::try_from(self.units(0)) {
            Ok(number @ 2..) if self.0 % ONE == 0 => u128::from(number),
            _ => return false,
        };
        if let Some(&factor) = BASES.iter().find(|&&base| number.is_multiple_of(base)) {
            return factor == number;
        }
        let twos = (number - 1).trailing_zeros();
        let odd = (number - 1) >> twos;
        BASES.iter().all(|&base| {
            let step = |power: u128, bit: u32| {
                power * power % number * if odd >> bit & 1 == 1 { base } else { 1 } % number
            };
            let power = (0..64).rev().fold(1, step);
            let squares = std::iter::successors(Some(power), |power| Some(power * power % number));
            power == 1 || squares.take(twos as usize).any(|it| it == number - 1)
        })
    }
}

fn unit(places: u32) -> i128 {
    match places {
        0 => ONE,
        _ => 10i128.pow(MAX_PLACES.saturating_sub(places)),
    }
}

impl From<usize> for Number {
    fn from(count: usize) -> Self {
        Self::whole(count as i128)
    }
}

impl Add for Number {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Sub for Number {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl Neg for Number {
    type Output = Self;

    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

impl Mul for Number {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let (whole, fraction) = (self.0 / ONE, self.0 % ONE);
        Self(whole.saturating_mul(other.0))
            + Self(fraction.saturating_mul(other.0 / ONE))
            + Self(fraction * (other.0 % ONE) / ONE)
    }
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.with_places(0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_written_as_it_was_read() {
        for text in ["0", "-7", "18446744073709551615", "-0.250", "3.0"] {
            let (number, places) = Number::parse(text).unwrap();
            assert_eq!(number.with_places(places), text);
        }
        let too_long = "9".repeat(21);
        for text in ["", "-", "+1", "007", "-0", "1.", ".5", "1e5", &too_long] {
            assert_eq!(Number::parse(text), None, "{text}");
        }
    }

    #[test]
    fn primes_are_told_from_numbers_that_fool_weaker_tests() {
        let is_prime = |number| Number::whole(number).is_prime();
        let small = Vec::from_iter((-2..30).filter(|&number| is_prime(number)));
        assert_eq!(small, [2, 3, 5, 7, 11, 13, 17, 19, 23, 29]);
        assert!(is_prime(1_000_000_007) && is_prime((1 << 61) - 1));
        assert!(!is_prime(3_215_031_751) && !is_prime(41 * 43));
    }
}
