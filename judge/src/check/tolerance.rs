//! Whether two numbers are within a tolerance of each other.

use problems::Comparison;

pub(super) fn is_close(got: &[u8], expected: &[u8], rules: &Comparison) -> bool {
    let (Some(left), Some(right)) = (number(got), number(expected)) else {
        return false;
    };
    let error = (left - right).abs();
    let is_within = |tolerance: f64, is_relative: bool| {
        let allowed = if is_relative {
            tolerance * right.abs()
        } else {
            tolerance
        };
        // Binary fractions round, so an error that equals the tolerance may seem to exceed it.
        let rounding = 4.0 * f64::EPSILON * left.abs().max(right.abs());
        error <= allowed
            || error <= allowed + rounding
                && is_exactly_within(got, expected, tolerance, is_relative) == Some(true)
    };
    rules
        .absolute_tolerance
        .is_some_and(|tolerance| is_within(tolerance, false))
        || rules
            .relative_tolerance
            .is_some_and(|tolerance| is_within(tolerance, true))
}

/// Parses a finite number. `inf` and `nan` stay words, since no tolerance makes sense for them.
pub(super) fn number(token: &[u8]) -> Option<f64> {
    let number: f64 = str::from_utf8(token).ok()?.parse().ok()?;
    number.is_finite().then_some(number)
}

/// Decides in decimal arithmetic. `None` if the numbers have too many digits for that.
fn is_exactly_within(
    got: &[u8],
    expected: &[u8],
    tolerance: f64,
    is_relative: bool,
) -> Option<bool> {
    let (got, expected) = (decimal(got)?, decimal(expected)?);
    let mut allowed = decimal(format!("{tolerance:e}").as_bytes())?;
    if is_relative {
        allowed = (
            allowed.0.checked_mul(expected.0.abs())?,
            allowed.1 + expected.1,
        );
    }
    let lowest = got.1.min(expected.1).min(allowed.1);
    let scaled = |(digits, exponent): (i128, i32)| {
        digits.checked_mul(10i128.checked_pow(exponent.abs_diff(lowest))?)
    };
    Some(scaled(got)?.checked_sub(scaled(expected)?)?.checked_abs()? <= scaled(allowed)?)
}

/// A number as its digits, and the power of ten that they are multiplied by.
fn decimal(token: &[u8]) -> Option<(i128, i32)> {
    let text = str::from_utf8(token).ok()?;
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction = fraction.trim_end_matches('0');
    let exponent = i32::from(exponent.parse::<i16>().ok()?) - i32::try_from(fraction.len()).ok()?;
    let digits: i128 = format!("{whole}{fraction}").parse().ok()?;
    digits.checked_abs().map(|_| (digits, exponent))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn an_error_may_equal_a_relative_tolerance() {
        let mut rules = Comparison::default();
        rules.relative_tolerance = Some(0.1);
        assert!(is_close(b"-0.77", b"-7e-1", &rules) && is_close(b"3.30", b"3", &rules));
        assert!(!is_close(b"-0.7700000000000001", b"-0.7", &rules));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn an_error_may_equal_the_tolerance_and_no_more(answer in -999_999_999..999_999_999i64, error in -2..=2i64) {
            let mut rules = Comparison::default();
            rules.absolute_tolerance = Some(1e-6);
            let [got, expected] = [answer + error, answer].map(|millionths| format!("{:.6}", millionths as f64 / 1e6));
            prop_assert_eq!(is_close(got.as_bytes(), expected.as_bytes(), &rules), error.abs() <= 1);
        }
    }
}
