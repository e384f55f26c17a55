//! Notices a wrong answer that another way of comparing would accept.

use anyhow::Result;
use problems::Comparison;
use sandbox::Spool;

use super::case::Data;
use super::difference::Difference;
use super::tokens::{first_difference, unordered_sum};
use super::tolerance::number;

const TOLERANCES: [f64; 4] = [1e-9, 1e-6, 1e-4, 1e-2];

pub(super) fn suggest_flag(
    difference: &Difference,
    output: &Spool,
    answer: &Data,
    rules: &Comparison,
) -> Result<Option<String>> {
    let Difference { expected, got, .. } = difference;
    let accepts = |rules: &Comparison| -> Result<bool> {
        Ok(first_difference(output.rewound()?, answer.open()?, rules)?.is_none())
    };
    let mut relaxed = *rules;
    if expected.eq_ignore_ascii_case(got) {
        relaxed.ignore_case = true;
        return Ok(accepts(&relaxed)?.then(|| "--ignore-case would accept this".to_owned()));
    }
    // Two whole numbers that are close are still a wrong answer.
    let is_fraction = |token: &[u8]| token.iter().any(|byte| b".eE".contains(byte));
    if number(expected).and(number(got)).is_some() && (is_fraction(expected) || is_fraction(got)) {
        for tolerance in TOLERANCES {
            (relaxed.absolute_tolerance, relaxed.relative_tolerance) =
                (Some(tolerance), Some(tolerance));
            if accepts(&relaxed)? {
                return Ok(Some(format!(
                    "--float-tolerance {tolerance:e} would accept this"
                )));
            }
        }
    }
    let is_reordered = unordered_sum(output.rewound()?)? == unordered_sum(answer.open()?)?;
    Ok(is_reordered.then(|| {
        "the right tokens in another order; if any order is right, use --checker".to_owned()
    }))
}
