//! Finds a package's example submissions.

use super::expectations::{FILE, Rule, default_expectation, expectations};
use super::programs::programs_in;
use super::{Package, languages};
use crate::error::{Result, quoted, suggestion};
use crate::listing::Entry;
use crate::yaml::Node;
use crate::{ExampleSubmission, Expectation, TestGroup};

const FOLDERS: [&str; 7] = [
    "accepted",
    "partially_accepted",
    "wrong_answer",
    "time_limit_exceeded",
    "run_time_error",
    "rejected",
    "brute_force",
];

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
            let message = "left out; move it into a folder such as submissions/accepted";
            package.warn(&folder.name, message);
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

/// `None`, with a warning, if `submissions.yaml` gives it a language that the judge lacks.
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
        Some(code) if languages::id_of(code).is_some() => languages::id_of(code),
        Some(other) => {
            let message = format!("left out, as it is in {}", quoted(other));
            package.warn(&program.name, &message);
            return Ok(None);
        }
    };
    // As in BAPCtools, an example is graded unchanged, just like a student's submission.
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
