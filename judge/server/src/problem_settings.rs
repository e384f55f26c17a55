//! What an instructor has set for a problem. Each setting is the flag of `judge run` of that name.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use anyhow::Result;
use judge::TaskOptions;
use judge::site::values;
use problems::execution::Streams;
use problems::{Checker, Problem};
use serde::{Deserialize, Serialize};

pub(crate) const KEYS: [&str; 13] = [
    "time_limit",
    "memory_limit",
    "output_limit",
    "float_tolerance",
    "ignore_case",
    "main",
    "checker",
    "checker_protocol",
    "reference",
    "validator",
    "input_file",
    "output_file",
    "harness",
];
/// Hardening a folder of tests writes these into the new files, as it does the limits.
const CHECKING_KEYS: [&str; 7] = [
    "float_tolerance",
    "ignore_case",
    "checker",
    "checker_protocol",
    "reference",
    "validator",
    "harness",
];

/// The values as they were typed. None is empty.
#[derive(Clone, Default, Deserialize, Serialize)]
pub(crate) struct Settings(BTreeMap<String, String>);

impl Settings {
    pub(crate) fn from_json(json: &str) -> Result<Self> {
        Ok(serde_json::from_str(json)?)
    }

    /// Equal settings give the same text.
    pub(crate) fn to_json(&self) -> String {
        serde_json::json!(self).to_string()
    }

    /// Empty if it is not set.
    pub(crate) fn get(&self, key: &str) -> &str {
        self.0.get(key).map_or("", |value| value)
    }

    /// An empty value brings back the problem's own.
    pub(crate) fn set(&mut self, key: &str, value: &str) -> Result<(), String> {
        match value.trim() {
            _ if !KEYS.contains(&key) => {
                let advice = problems::suggestion(key, &KEYS);
                return Err(format!("there is no setting `{key}`; {advice}"));
            }
            "" => self.0.remove(key),
            "false" if key == "ignore_case" => self.0.remove(key),
            value => self.0.insert(key.to_owned(), value.to_owned()),
        };
        Ok(())
    }

    /// Whether going from these settings to `new` would be overruled by a hardened folder of tests.
    pub(crate) fn is_fixed_by_hardening(&self, new: &Self) -> bool {
        let is_cleared = |key: &str| !self.get(key).is_empty() && new.get(key).is_empty();
        CHECKING_KEYS
            .iter()
            .any(|key| self.get(key) != new.get(key))
            || ["time_limit", "memory_limit", "output_limit"]
                .into_iter()
                .any(is_cleared)
    }

    /// Like [`Self::options`], and fails if they would keep this problem from being graded.
    pub(crate) fn options_for(&self, problem: &Problem) -> Result<TaskOptions, String> {
        let options = self.options(&problem.root)?;
        let has_checker = options.checker.is_some() || problem.checker != Checker::Tokens;
        let names_a_file = ["input_file", "output_file"]
            .iter()
            .any(|key| !["", "-"].contains(&self.get(key)));
        let mistake = if options.checker_protocol.is_some() && !has_checker {
            "a checker's protocol is set, but there is no checker"
        } else if names_a_file && problem.interactive {
            "an interactive problem has no input file or output file"
        } else if options.validator.is_some() && problem.validation.exits_with_zero {
            "a validator cannot be added to this problem's own, which follow other rules"
        } else {
            return Ok(options);
        };
        Err(mistake.to_owned())
    }

    /// The options for the problem in the folder `root`. An error names the setting.
    pub(crate) fn options(&self, root: &Path) -> Result<TaskOptions, String> {
        let mut options = TaskOptions::default();
        let named_file = |key| self.0.get(key).cloned();
        let harness = self.0.get("harness").map(|name| root.join(name));
        judge::site::set_running(
            &mut options,
            ["input_file", "output_file"].map(named_file),
            harness,
        );
        for (key, value) in &self.0 {
            let named = |why| format!("the {} is `{value}`: {why}", key.replace('_', " "));
            apply(&mut options, key, value, root).map_err(named)?;
        }
        match options.checker.is_some()
            && (options.ignore_case || options.float_tolerance.is_some())
        {
            true => {
                Err("a checker decides alone, so it takes no tolerance and ignores no case".into())
            }
            false => Ok(options),
        }
    }
}

fn apply(options: &mut TaskOptions, key: &str, value: &str, root: &Path) -> Result<(), String> {
    match key {
        "time_limit" => options.time_limit = Some(values::seconds(value)?),
        "memory_limit" => options.memory_limit = Some(values::mebibytes(value)?),
        "output_limit" => options.output_limit = Some(values::mebibytes(value)?),
        "float_tolerance" => options.float_tolerance = Some(values::tolerance(value)?),
        "ignore_case" => {
            options.ignore_case = value.parse().map_err(|_| "expected true or false")?
        }
        "main" => options.main = Some(problems::Glob::new(value).map(|_| value.to_owned())?),
        "checker" => options.checker = Some(file_in(root, value)?),
        "checker_protocol" => options.checker_protocol = Some(value.parse()?),
        "reference" => options.reference = Some(file_in(root, value)?),
        "validator" => options.validator = Some(file_in(root, value)?),
        "input_file" | "output_file" => drop(Streams::file_name(value)?),
        "harness" => drop(file_in(root, value)?),
        _ => return Err("a newer judge-server has set this".to_owned()),
    }
    Ok(())
}

fn file_in(root: &Path, name: &str) -> Result<PathBuf, String> {
    let found = join_inside(root, name.as_ref()).filter(|path| path.is_file());
    found.ok_or_else(|| "the problem has no such file".to_owned())
}

/// `None` if `path` could lead out of `folder`.
pub(crate) fn join_inside(folder: &Path, path: &Path) -> Option<PathBuf> {
    let is_plain = |part| matches!(part, Component::Normal(_));
    path.components().all(is_plain).then(|| folder.join(path))
}
