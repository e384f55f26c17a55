//! The optional group of tests whose inputs go beyond what is known to be legal.

use super::Package;
use crate::error::{LoadError, Result};
use crate::hardened::UNCONFIRMED_FOLDER;
use crate::{Scoring, Test, TestData, TestGroup};

const NAME: &str = "unconfirmed";

/// The group of `data/unconfirmed`, if that has tests. They are checked as the last graded test is.
pub(super) fn group(package: &Package, groups: &[TestGroup]) -> Result<Option<TestGroup>> {
    let graded = groups.iter().filter(|group| !group.optional);
    let Some(last) = graded.flat_map(|group| &group.tests).next_back() else {
        return Ok(None);
    };
    let listing = package.listing;
    let mut tests = Vec::new();
    for input in listing.children(UNCONFIRMED_FOLDER) {
        let name = input.file_name().strip_suffix(".in");
        let Some(name) = name.filter(|_| !input.is_folder()) else {
            continue;
        };
        // No reference solution is trusted to answer an input that may be illegal.
        let Some(answer) = listing.file(&format!("{UNCONFIRMED_FOLDER}/{name}.ans")) else {
            package.warn(&input.name, "left out, since it has no answer");
            continue;
        };
        tests.push(Test {
            name: format!("{NAME}/{name}"),
            data: TestData::Files {
                input: input.path.clone(),
                answer: answer.path.clone(),
            },
            ..last.clone()
        });
    }
    if tests.is_empty() {
        return Ok(None);
    }
    if groups.iter().any(|group| group.name == NAME) {
        return Err(LoadError::new(
            &listing.root.join(UNCONFIRMED_FOLDER),
            format!("these tests make the group `{NAME}`; give the plan's group another name"),
        ));
    }
    Ok(Some(TestGroup {
        optional: true,
        is_unconfirmed: true,
        ..TestGroup::new(NAME, 0.0, Scoring::Sum, tests)
    }))
}
