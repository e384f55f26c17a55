//! Converts the scoring of the legacy version's default grader to a flat list of groups.

use super::Package;
use super::data::Folder;
use super::merge::merge_by_minimum;
use crate::bounds::POINTS;
use crate::error::Result;
use crate::yaml::Node;
use crate::{Scoring, TestGroup};

const SCORE_MODES: [&str; 4] = ["sum", "avg", "min", "max"];
const OTHER_FLAGS: [&str; 5] = [
    "worst_error",
    "first_error",
    "always_accept",
    "ignore_sample",
    "accept_if_any_accepted",
];

/// Whether any folder uses a legacy grader key. Some packages of the draft version do.
pub(super) fn is_used(folder: &Folder) -> bool {
    ["grader_flags", "accept_score", "range"]
        .iter()
        .any(|key| folder.get(key).is_some())
        || folder.folders.iter().any(is_used)
}

pub(super) fn groups(package: &Package, data: Folder) -> Result<Vec<TestGroup>> {
    let defaults = Grader {
        mode: "sum",
        ignores_sample: false,
        stops_at_failure: true,
        accept_score: 1.0,
        highest: None,
    };
    flatten(package, data, defaults)
}

/// The settings in force in a folder.
#[derive(Clone, Copy)]
struct Grader {
    mode: &'static str,
    ignores_sample: bool,
    stops_at_failure: bool,
    accept_score: f64,
    /// The top of `range`, if it has one.
    highest: Option<f64>,
}

impl Grader {
    fn overridden_by(mut self, package: &Package, folder: &Folder) -> Result<Self> {
        let Some(settings) = &folder.settings else {
            return Ok(self);
        };
        if let Some(flags) = settings.get("grader_flags") {
            (self.mode, self.ignores_sample) = ("sum", false);
            for word in flags.words()? {
                match flags.choose(&word, &[SCORE_MODES.as_slice(), &OTHER_FLAGS].concat()) {
                    Ok(mode) if SCORE_MODES.contains(&mode) => self.mode = mode,
                    Ok(flag) => self.ignores_sample |= flag == "ignore_sample",
                    // A custom grader has flags of its own.
                    Err(_) if package.listing.get("graders").is_some() => {}
                    Err(error) => return Err(error),
                }
            }
        }
        if let Some(policy) =
            settings.read("on_reject", |node| node.one_of(&["break", "continue"]))?
        {
            self.stops_at_failure = policy == "break";
        }
        if let Some(score) = settings.get("accept_score") {
            self.accept_score = score.number(POINTS)?;
        }
        if let Some(range) = settings.get("range") {
            self.highest = range_maximum(range)?;
        }
        if settings.read("grading", |node| node.one_of(&["default", "custom"]))? == Some("custom") {
            let message = "custom graders are not run; the default one gives the scores";
            package.warn(&folder.path(), message);
        }
        if settings
            .read("reject_score", |node| node.number(-1e12..=1e12))?
            .is_some_and(|s| s != 0.0)
        {
            let message = "`reject_score` is not supported; a failed test scores 0";
            package.warn(&folder.path(), message);
        }
        Ok(self)
    }
}

fn range_maximum(range: &Node) -> Result<Option<f64>> {
    let ends: Vec<_> = range
        .words()?
        .iter()
        .map(|word| word.parse::<f64>())
        .collect();
    match ends.as_slice() {
        [Ok(low), Ok(high)] if low <= high => Ok(Some(*high).filter(|high| POINTS.contains(high))),
        _ => Err(range.mismatch("two numbers, such as `0 100`")),
    }
}

fn flatten(package: &Package, mut folder: Folder, inherited: Grader) -> Result<Vec<TestGroup>> {
    let grader = inherited.overridden_by(package, &folder)?;
    folder.folders.retain(|inner| !inner.is_empty());
    let members = folder.tests.len() + folder.folders.len();
    let is_root = folder.name.is_empty();
    // At the root, `ignore_sample` leaves only `secret` to be aggregated.
    let mode = if is_root && grader.ignores_sample {
        "sum"
    } else {
        grader.mode
    };
    if mode == "max" {
        let message = "the `max` grader flag is not supported; the average is taken";
        package.warn(&folder.path(), message);
    }

    let mut parts = Vec::new();
    if !folder.tests.is_empty() {
        parts.push(direct_tests_group(package, &mut folder, grader));
    }
    for inner in std::mem::take(&mut folder.folders) {
        let is_ignored = is_root && grader.ignores_sample && inner.name == "sample";
        let mut groups = flatten(package, inner, grader)?;
        if is_ignored {
            groups.iter_mut().for_each(|group| group.points = 0.0);
        }
        parts.append(&mut groups);
    }

    match mode {
        "min" if parts.len() > 1 => {
            let name = if is_root { "all" } else { &folder.name };
            return Ok(vec![merge_by_minimum(package, name, parts)]);
        }
        "avg" | "max" => parts
            .iter_mut()
            .for_each(|part| part.points /= members as f64),
        "sum" if grader.stops_at_failure && !(is_root && grader.ignores_sample) => {
            warn_about_break(package, &folder, &parts);
        }
        _ => {}
    }
    Ok(parts)
}

/// `on_reject: break` gives no points for tests after a failure. A flat list cannot express that.
fn warn_about_break(package: &Package, folder: &Folder, parts: &[TestGroup]) {
    let earning_tests = |part: &TestGroup| match part.scoring {
        _ if part.points == 0.0 => 0,
        Scoring::Sum => part.tests.len(),
        _ => 1,
    };
    if !folder.name.is_empty() && parts.iter().map(earning_tests).sum::<usize>() > 1 {
        let message = "`on_reject: break` is not supported in a sum; every test counts";
        package.warn(&folder.path(), message);
    }
}

/// A group of the tests directly in a folder, with their points before any averaging.
fn direct_tests_group(package: &Package, folder: &mut Folder, grader: Grader) -> TestGroup {
    let count = folder.tests.len() as f64;
    let mut each = grader.accept_score;
    if package.metadata.validator_scores {
        match grader.highest {
            Some(highest) if grader.mode == "sum" => each = highest / count,
            Some(highest) => each = highest,
            None => {
                let message = "unbounded scores are not supported; give it a `range`";
                package.warn(&folder.path(), message);
            }
        }
    }
    let (points, scoring) = match grader.mode {
        "min" if package.metadata.validator_scores => (each, Scoring::Min),
        "min" => (each, Scoring::AllOrNothing),
        _ => (each * count, Scoring::Sum),
    };
    let tests = std::mem::take(&mut folder.tests);
    TestGroup::new(&folder.name, points, scoring, tests)
}
