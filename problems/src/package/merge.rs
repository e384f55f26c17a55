//! Merges groups whose parent scores as their minimum, since groups here do not nest.

use super::Package;
use crate::{Scoring, TestGroup};

/// Merges `parts` into one group that scores their minimum. This is exact if every part is
/// all-or-nothing, or a minimum worth the lowest points. Otherwise it warns.
pub(super) fn merge_by_minimum(
    package: &Package,
    name: &str,
    mut parts: Vec<TestGroup>,
) -> TestGroup {
    parts.retain(|part| !part.tests.is_empty());
    let points = parts
        .iter()
        .map(|part| part.points)
        .reduce(f64::min)
        .unwrap_or(0.0);
    let is_whole = |part: &TestGroup| part.scoring == Scoring::AllOrNothing;
    let scoring = if parts.iter().all(is_whole) {
        Scoring::AllOrNothing
    } else {
        Scoring::Min
    };
    let is_exact = |part: &TestGroup| {
        is_whole(part) || (part.scoring == Scoring::Min && part.points == points)
    };
    if !parts.iter().all(is_exact) {
        let message = "the minimum of partly solved groups is not supported; the group scores as \
                       its worst test";
        package.warn(&format!("data/{name}"), message);
    }
    let tests = parts.into_iter().flat_map(|part| part.tests).collect();
    TestGroup::new(name, points, scoring, tests)
}
