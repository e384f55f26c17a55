//! Example submissions, and what their folders and `submissions.yaml` say of them.

use super::glob::Glob;
use super::programs::programs_in;
use super::{Package, plan};
use crate::Outcome::{self, Accepted, RunTimeError, TimeLimit, WrongAnswer};
use crate::error::{Result, quoted, suggestion};
use crate::listing::Entry;
use crate::yaml::Node;
use crate::{ExampleSubmission, Expectation, Layout, TestGroup};

const FILE: &str = "submissions/submissions.yaml";

const FOLDERS: [&str; 7] = [
    "accepted",
    "partially_accepted",
    "wrong_answer",
    "time_limit_exceeded",
    "run_time_error",
    "rejected",
    "brute_force",
];

const EXPECTATION_KEYS: [&str; 5] = [
    "permitted",
    "required",
    "score",
    "message",
    "use_for_time_limit",
];
const PROGRAM_KEYS: [&str; 4] = ["language", "entrypoint", "authors", "model_solution"];

const ANY: &[Outcome] = &[Accepted, WrongAnswer, TimeLimit, RunTimeError];

/// One entry of `submissions.yaml`.
struct Rule<'a> {
    submissions: Glob,
    settings: &'a Node,
    /// What it expects on some of the tests.
    per_test: Vec<Expectation>,
}

pub(super) fn read(package: &Package, groups: &[TestGroup]) -> Result<Vec<ExampleSubmission>> {
    let file = package
        .listing
        .file(FILE)
        .map(|file| package.yaml(file))
        .transpose()?;
    let rules = file.as_ref().map_or(Ok(&[][..]), Node::entries)?;
    let rules: Vec<_> = rules
        .iter()
        .map(|rule| Rule::read(package, rule, groups))
        .collect::<Result<_>>()?;

    let mut folders = programs_in(package, "submissions");
    let rank = |name: &str| {
        FOLDERS
            .iter()
            .position(|&known| known == name)
            .unwrap_or(FOLDERS.len())
    };
    folders.sort_by_key(|folder| rank(folder.file_name()));

    let mut submissions = Vec::new();
    for folder in folders.into_iter().filter(|folder| folder.name != FILE) {
        if !folder.is_folder() {
            package.warn(&folder.name, "left out; move it into a verdict's folder");
        }
        for program in programs_in(package, &folder.name) {
            let name = format!("{}/{}", folder.file_name(), program.file_name());
            let default = default_expectation(package, folder.file_name(), groups);
            let expectations = expectations(&name, default, &rules)?;
            if expectations.is_empty() {
                let advice = suggestion(folder.file_name(), &FOLDERS);
                let message = format!("left out, as it names no verdict; {advice}");
                package.warn(&folder.name, &message);
            } else {
                submissions.extend(example(package, program, name, expectations, &rules)?);
            }
        }
    }
    for rule in &rules {
        if !submissions
            .iter()
            .any(|submission| rule.submissions.covers(&submission.name))
        {
            let pattern = quoted(rule.settings.key());
            package.warn(FILE, &format!("{pattern} matches no submission"));
        }
    }
    Ok(submissions)
}

/// `None` if it is stated to be in a language that the judge lacks.
fn example(
    package: &Package,
    program: &Entry,
    name: String,
    expectations: Vec<Expectation>,
    rules: &[Rule],
) -> Result<Option<ExampleSubmission>> {
    let stated = |key| {
        let mut own = rules.iter().filter(|rule| rule.submissions.covers(&name));
        own.find_map(|rule| rule.settings.get(key))
            .map(Node::text)
            .transpose()
    };
    let language = match stated("language")? {
        None => None,
        Some("python3") => Some("python"),
        Some(id) if plan::LANGUAGES.contains(&id) => Some(id),
        Some(other) => {
            let message = format!("left out, as it is in {}", quoted(other));
            package.warn(&program.name, &message);
            return Ok(None);
        }
    };
    // As in BAPCtools, an example is graded as a student's copy of it would be.
    if package.constants.are_used_by(package.listing, program)? {
        package.warn(&program.name, "constants are not filled into submissions");
    }
    Ok(Some(ExampleSubmission {
        path: program.path.clone(),
        language: language.map(str::to_owned),
        entrypoint: stated("entrypoint")?.map(str::to_owned),
        name,
        expectations,
    }))
}

fn expectation(permitted: &[Outcome], required: &[Outcome]) -> Expectation {
    Expectation {
        tests: None,
        permitted: permitted.to_vec(),
        required: required.to_vec(),
        score: None,
        message: None,
        bounds_time_limit: true,
    }
}

/// What the name of a folder says, if anything.
fn default_expectation(
    package: &Package,
    folder: &str,
    groups: &[TestGroup],
) -> Option<Expectation> {
    let is_legacy = package.layout == Layout::KattisLegacy;
    let mut default = match folder {
        "accepted" => expectation(&[Accepted], ANY),
        "wrong_answer" => expectation(&[Accepted, WrongAnswer], &[WrongAnswer]),
        "time_limit_exceeded" if is_legacy => {
            expectation(&[Accepted, WrongAnswer, TimeLimit], &[TimeLimit])
        }
        "time_limit_exceeded" => expectation(&[Accepted, TimeLimit], &[TimeLimit]),
        "run_time_error" if is_legacy => expectation(ANY, &[RunTimeError]),
        "run_time_error" => expectation(&[Accepted, RunTimeError], &[RunTimeError]),
        "rejected" => expectation(ANY, &[WrongAnswer, TimeLimit, RunTimeError]),
        "brute_force" => expectation(
            &[Accepted, TimeLimit, RunTimeError],
            &[TimeLimit, RunTimeError],
        ),
        "partially_accepted" => {
            let full: f64 = groups
                .iter()
                .filter(|g| !g.optional)
                .map(|group| group.points)
                .sum();
            // The range includes its ends, so it stops just short of full marks.
            Expectation {
                score: Some((0.0, full * 0.9999)),
                ..expectation(ANY, &[Accepted])
            }
        }
        _ => return None,
    };
    default.bounds_time_limit = !is_legacy || matches!(folder, "accepted" | "time_limit_exceeded");
    Some(default)
}

fn expectations(
    name: &str,
    default: Option<Expectation>,
    rules: &[Rule],
) -> Result<Vec<Expectation>> {
    let (mut default, mut added) = (default, Vec::new());
    for rule in rules.iter().filter(|rule| rule.submissions.covers(name)) {
        // A rule for the folder by its bare name amends the usual one; any other adds to it.
        let is_for_folder = name.split('/').next() == Some(rule.settings.key());
        if is_for_folder {
            default = Some(with_overrides(
                default.unwrap_or_else(|| expectation(ANY, ANY)),
                rule.settings,
            )?);
        } else if EXPECTATION_KEYS
            .iter()
            .any(|key| rule.settings.get(key).is_some())
        {
            added.push(with_overrides(expectation(ANY, ANY), rule.settings)?);
        }
        added.extend_from_slice(&rule.per_test);
    }
    Ok(default.into_iter().chain(added).collect())
}

impl<'a> Rule<'a> {
    fn read(package: &Package, settings: &'a Node, groups: &[TestGroup]) -> Result<Self> {
        let known = [EXPECTATION_KEYS.as_slice(), &PROGRAM_KEYS].concat();
        let mut per_test = Vec::new();
        for part in settings.entries()? {
            if known.contains(&part.key()) {
                continue;
            }
            if !part.is_map() {
                return Err(part.unknown_key(&known));
            }
            part.allow_keys(&EXPECTATION_KEYS)?;
            let tests = tests_matching(package, &glob(part)?, groups);
            if tests.is_empty() {
                package.warn(FILE, &format!("{} matches no test", quoted(part.key())));
            } else {
                per_test.push(Expectation {
                    tests: Some(tests),
                    ..with_overrides(expectation(ANY, ANY), part)?
                });
            }
        }
        Ok(Self {
            submissions: glob(settings)?,
            settings,
            per_test,
        })
    }
}

fn glob(entry: &Node) -> Result<Glob> {
    Glob::new(entry.key()).map_err(|fault| entry.error(format!("{} {fault}", quoted(entry.key()))))
}

fn tests_matching(package: &Package, glob: &Glob, groups: &[TestGroup]) -> Vec<String> {
    let names = groups
        .iter()
        .flat_map(|group| &group.tests)
        .map(|test| &test.name);
    let is_planned = package.layout == Layout::Planned;
    names
        .filter(|name| glob.covers(name) || (is_planned && glob.covers(&plan::kattis_name(name))))
        .cloned()
        .collect()
}

fn with_overrides(mut expected: Expectation, settings: &Node) -> Result<Expectation> {
    expected.permitted = settings
        .read("permitted", outcomes)?
        .unwrap_or(expected.permitted);
    expected.required = settings
        .read("required", outcomes)?
        .unwrap_or(expected.required);
    expected.score = settings.read("score", score)?.or(expected.score);
    expected.message = settings.read("message", Node::text)?.map(str::to_owned);
    if let Some(bound) = settings.get("use_for_time_limit") {
        match bound.text()? {
            "lower" => expected.permitted.retain(|&outcome| outcome != TimeLimit),
            "upper" => expected.required = vec![TimeLimit],
            _ => {
                let mismatch = |_| bound.mismatch("`lower`, `upper`, `true` or `false`");
                expected.bounds_time_limit = bound.boolean().map_err(mismatch)?;
            }
        }
    }
    Ok(expected)
}

fn outcomes(list: &Node) -> Result<Vec<Outcome>> {
    let outcome = |item: &Node| {
        Ok(match item.one_of(&["AC", "WA", "TLE", "RTE"])? {
            "AC" => Accepted,
            "WA" => WrongAnswer,
            "TLE" => TimeLimit,
            _ => RunTimeError,
        })
    };
    list.items().iter().map(outcome).collect()
}

fn score(node: &Node) -> Result<(f64, f64)> {
    let number = |node: &Node| node.number(crate::bounds::POINTS);
    match node.items() {
        [exact] => Ok((number(exact)?, number(exact)?)),
        [low, high] if number(low)? <= number(high)? => Ok((number(low)?, number(high)?)),
        _ => Err(node.mismatch("a number, or `[lowest, highest]`")),
    }
}
