//! Reports package-wide features that the judge lacks. Such a feature is an error if verdicts would
//! be wrong without it, and otherwise a warning.

use super::metadata::FIXED_LIMITS;
use super::{METADATA, Package};
use crate::error::Result;
use crate::yaml::Node;

/// Folders that affect no verdict, each with its warning.
const UNUSED_FOLDERS: [(&str, &str); 7] = [
    ("answer_validators", "answer validators are not run"),
    ("data/invalid_answer", "tests of validators are not run"),
    ("data/invalid_input", "tests of validators are not run"),
    ("data/invalid_output", "tests of validators are not run"),
    ("data/valid_output", "tests of validators are not run"),
    ("output_visualizer", "visualizers are not run"),
    ("static_validator", "static validators are not run"),
];

/// The folders of `include` that apply to a language that the judge has.
const SUPPORTED_INCLUDES: [&str; 8] = [
    "default", "c", "cpp", "cppgmp", "cgmp", "java", "python3", "rust",
];

pub(super) fn report(package: &Package, settings: &Node) -> Result<()> {
    let listing = package.listing;
    let is_used = |folder: &str| listing.has_children(folder);

    for folder in listing
        .children("include")
        .filter(|folder| is_used(&folder.name))
    {
        if SUPPORTED_INCLUDES.contains(&folder.file_name()) {
            return Err(folder.error(
                "included files are not supported, and submissions would fail without them; add \
                 them to each submission and remove this folder",
            ));
        }
        package.warn(&folder.name, "included files are not supported");
    }
    for (folder, consequence) in UNUSED_FOLDERS.iter().filter(|(folder, _)| is_used(folder)) {
        package.warn(folder, consequence);
    }
    for other in listing.children("data").filter(|entry| entry.is_folder()) {
        let is_known = ["sample", "secret"].contains(&other.file_name())
            || UNUSED_FOLDERS
                .iter()
                .any(|&(folder, _)| folder == other.name);
        if !is_known && is_used(&other.name) {
            package.warn(&other.name, "only data/sample and data/secret are graded");
        }
    }

    let warn = |message: &str| package.warn(METADATA, message);
    if settings
        .read("languages", Node::words)?
        .is_some_and(|languages| languages != ["all"])
    {
        warn("`languages` is not enforced; any language is graded");
    }
    if settings.read("allow_file_writing", Node::boolean)? == Some(true) {
        warn(
            "`allow_file_writing` changes nothing; validators do not see the files \
             that a submission writes",
        );
    }
    for key in FIXED_LIMITS {
        if settings
            .get("limits")
            .is_some_and(|limits| limits.get(key).is_some())
        {
            warn(&format!(
                "the judge's own limit applies in place of `{key}`"
            ));
        }
    }
    for grading in ["grading", "scoring"]
        .iter()
        .filter_map(|key| settings.get(key))
    {
        grading.allow_keys(&["objective", "show_test_data_groups"])?;
        if grading.read("objective", |node| node.one_of(&["min", "max"]))? == Some("min") {
            warn("`objective: min` is not supported; more points rank higher");
        }
    }
    Ok(())
}
