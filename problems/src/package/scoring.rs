//! Converts the tree of tests to a flat list of groups whose points add up to the score.

use super::data::Folder;
use super::merge::merge_by_minimum;
use super::{Package, legacy_scoring};
use crate::bounds::POINTS;
use crate::error::{LoadError, Result, quoted, suggestion};
use crate::yaml::Node;
use crate::{Scoring, Test, TestGroup};

pub(super) fn groups(package: &Package, data: Folder) -> Result<Vec<TestGroup>> {
    if data.is_empty() {
        let mut message = "no tests: put NAME.in and NAME.ans in data/secret".to_owned();
        if package.listing.file("generators/generators.yaml").is_some() {
            message += ". generators/generators.yaml is not supported; run `bt generate` first";
        }
        return Err(LoadError::new(&package.listing.root, message));
    }
    let mut groups = Vec::new();
    if !package.metadata.is_scored {
        data.folders
            .into_iter()
            .for_each(|folder| add_pass_fail_groups(folder, &mut groups));
    } else if package.metadata.is_legacy || legacy_scoring::is_used(&data) {
        groups = legacy_scoring::groups(package, data)?;
    } else {
        for folder in data.folders {
            if folder.name == "sample" {
                let tests = folder.into_tests();
                groups.push(TestGroup::new("sample", 0.0, Scoring::Sum, tests));
            } else {
                add_secret(package, folder, &mut groups)?;
            }
        }
    }
    groups.retain(|group| !group.tests.is_empty());
    let names: Vec<String> = groups.iter().map(|group| group.name.clone()).collect();
    for group in &mut groups {
        // A group without tests was dropped above, and counts as passed.
        group.requires.retain(|name| names.contains(name));
    }
    Ok(groups)
}

/// A pass-fail problem: a group for the folder's own tests, and one for each folder in it.
fn add_pass_fail_groups(folder: Folder, groups: &mut Vec<TestGroup>) {
    let inner = folder
        .folders
        .into_iter()
        .map(|inner| (inner.name.clone(), inner.into_tests()));
    for (name, tests) in [(folder.name, folder.tests)].into_iter().chain(inner) {
        let points = tests.len() as f64;
        groups.push(TestGroup::new(&name, points, Scoring::Sum, tests));
    }
}

/// The scoring settings of one `test_group.yaml`.
#[derive(Default)]
struct ScoreSettings {
    /// `None` if it is not given, and infinite for `unbounded`.
    max_score: Option<f64>,
    scoring: Option<Scoring>,
    requires: Vec<String>,
}

impl ScoreSettings {
    fn of(folder: &Folder, earlier: &[TestGroup]) -> Result<Self> {
        // Drafts of the format kept these under `scoring`, by other names.
        let draft = folder.get("scoring");
        if let Some(draft) = draft {
            draft.allow_keys(&["score", "max_score", "aggregation", "require_pass"])?;
        }
        let get = |key, old| {
            folder
                .get(key)
                .or_else(|| draft?.get(key).or(draft?.get(old)))
        };

        let mut rules = Self::default();
        if let Some(score) = get("max_score", "score") {
            let is_unbounded = score.text()? == "unbounded";
            rules.max_score = Some(if is_unbounded {
                f64::INFINITY
            } else {
                score.number(POINTS)?
            });
        }
        if let Some(aggregation) = get("score_aggregation", "aggregation") {
            rules.scoring = Some(match aggregation.one_of(&["pass-fail", "sum", "min"])? {
                "sum" => Scoring::Sum,
                "min" => Scoring::Min,
                _ => Scoring::AllOrNothing,
            });
        }
        for required in get("require_pass", "require_pass").map_or(&[][..], Node::items) {
            let name = required.text()?;
            let names: Vec<&str> = earlier.iter().map(|group| group.name.as_str()).collect();
            if !names.contains(&name) {
                let (name, advice) = (quoted(name), suggestion(name, &names));
                return Err(required.error(format!("{name} is not an earlier group; {advice}")));
            }
            rules.requires.push(name.to_owned());
        }
        Ok(rules)
    }
}

fn add_secret(package: &Package, secret: Folder, groups: &mut Vec<TestGroup>) -> Result<()> {
    let rules = ScoreSettings::of(&secret, groups)?;
    let total = rules.max_score.unwrap_or(100.0);
    let bounded = |name: &str, points: f64, tests: &[Test]| {
        if points.is_finite() {
            return points;
        }
        let message = "unbounded scores are not supported; give it a `max_score`. Each test counts \
                       for one point";
        package.warn(&format!("data/{name}"), message);
        tests.len() as f64
    };

    let as_one_group = |scoring, tests: Vec<Test>| TestGroup {
        requires: rules.requires.clone(),
        ..TestGroup::new("secret", bounded("secret", total, &tests), scoring, tests)
    };

    if secret.folders.iter().all(|inner| inner.settings.is_none()) {
        let scoring = rules.scoring.unwrap_or(Scoring::Sum);
        groups.push(as_one_group(scoring, secret.into_tests()));
        return Ok(());
    }
    let path = package.listing.root.join("data/secret");
    if let Some(test) = secret.tests.first() {
        let message = format!("{} is in no group; move it into one", quoted(&test.name));
        return Err(LoadError::new(&path, message));
    }

    let first = groups.len();
    for folder in secret.folders {
        if let Some(inner) = folder.folders.iter().find(|inner| inner.settings.is_some()) {
            package.warn(&inner.path(), "scored as part of its parent group");
        }
        let own = ScoreSettings::of(&folder, groups)?;
        let name = folder.name.clone();
        let tests = folder.into_tests();
        let points = match (own.max_score, rules.scoring) {
            (None, Some(Scoring::AllOrNothing)) => 0.0,
            (points, _) => bounded(&name, points.unwrap_or(f64::INFINITY), &tests),
        };
        let scoring = own.scoring.unwrap_or(Scoring::AllOrNothing);
        groups.push(TestGroup {
            requires: [rules.requires.clone(), own.requires].concat(),
            ..TestGroup::new(&name, points, scoring, tests)
        });
    }

    let whole = match rules.scoring {
        Some(Scoring::AllOrNothing) => {
            let tests = groups.drain(first..).flat_map(|part| part.tests).collect();
            as_one_group(Scoring::AllOrNothing, tests)
        }
        Some(Scoring::Min) => TestGroup {
            requires: rules.requires,
            ..merge_by_minimum(package, "secret", groups.split_off(first))
        },
        _ => return Ok(()),
    };
    groups.push(whole);
    Ok(())
}
