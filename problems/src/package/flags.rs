//! The arguments of the default output validator.

use crate::Comparison;
use crate::error::Result;
use crate::yaml::Node;

const FLAGS: [&str; 5] = [
    "case_sensitive",
    "space_change_sensitive",
    "float_tolerance",
    "float_absolute_tolerance",
    "float_relative_tolerance",
];

/// The comparison that these lists of arguments ask for. A later tolerance replaces an earlier one.
pub(super) fn comparison(lists: &[&Node]) -> Result<Comparison> {
    let mut comparison = Comparison {
        ignore_case: true,
        ..Comparison::default()
    };
    for list in lists {
        let mut words = list.words()?.into_iter();
        while let Some(word) = words.next() {
            let flag = list.choose(&word, &FLAGS)?;
            let mut tolerance = || match words.next().and_then(|word| word.parse::<f64>().ok()) {
                Some(tolerance) if tolerance.is_finite() && tolerance >= 0.0 => Ok(Some(tolerance)),
                _ => Err(list.error(format!("`{flag}` needs a number after it, such as 1e-6"))),
            };
            match flag {
                "case_sensitive" => comparison.ignore_case = false,
                "space_change_sensitive" => comparison.space_sensitive = true,
                "float_absolute_tolerance" => comparison.absolute_tolerance = tolerance()?,
                "float_relative_tolerance" => comparison.relative_tolerance = tolerance()?,
                _ => {
                    comparison.absolute_tolerance = tolerance()?;
                    comparison.relative_tolerance = comparison.absolute_tolerance;
                }
            }
        }
    }
    Ok(comparison)
}
