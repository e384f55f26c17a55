//! A strict, self-contained Kattis package.
//!
//! Where the format cannot express something, the export comes as close as it can and warns.

mod data;
mod metadata;
mod programs;
mod submissions;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use problems::{CheckerProtocol, Problem, Scoring};

use super::{Bundle, Content, Destination, in_order, latex, safe_name};
use crate::grade::settle_time_limit;
use crate::program::Host;
use crate::system::cannot;
use crate::task::{Task, generate_tests};

/// A version of the package format.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum KattisFormat {
    /// The current version, for BAPCtools
    #[value(name = "2025-09")]
    Current,
    /// The old version, for problemtools
    Legacy,
}

/// A package that is being built.
struct Package<'a> {
    task: &'a Task,
    format: KattisFormat,
    /// The arguments of the output validator, if every test has the same.
    shared_checker_arguments: Option<Vec<String>>,
    /// Whether any test gives arguments to an input validator.
    has_validator_arguments: bool,
    bundle: Bundle,
    /// Warnings about what the format could not express.
    notes: Vec<String>,
}

/// Makes the tests of a loaded task's default groups and writes them as a package. Returns how
/// many submissions that holds.
pub(crate) fn export_kattis(
    host: &Host,
    task: &mut Task,
    format: KattisFormat,
    destination: &Destination,
) -> Result<usize> {
    if let Some(protocol) = task.checker.protocol() {
        ensure!(
            protocol == CheckerProtocol::Kattis,
            "a Kattis package cannot hold a {} checker; rewrite it for the kattis protocol",
            protocol.name()
        );
    }
    let optional = task.problem.groups.extract_if(.., |group| group.optional);
    let notes = optional
        .map(|group| {
            format!(
                "a package has no optional groups, so `{}` is left out",
                group.name
            )
        })
        .collect();
    generate_tests(host, task)?;
    settle_time_limit(host, task)?;

    let mut lists = task.tests().flat_map(|(_, test)| &test.validator_arguments);
    let mut package = Package {
        task,
        format,
        shared_checker_arguments: data::shared_checker_arguments(task),
        has_validator_arguments: lists.any(|list| !list.is_empty()),
        bundle: Bundle::default(),
        notes,
    };
    ensure!(
        task.problem.passes == 1 || !package.is_legacy(),
        "the legacy format has no multi-pass problems; use --format 2025-09"
    );
    if task.problem.languages.is_some() || task.problem.limits.code_kib.is_some() {
        package.note("`languages` and the `code` limit are left out");
    }
    package.add_statement()?;
    package.add_validators()?;
    package.add_data()?;
    let time_limit = package.add_submissions(host)?;
    package.add_metadata(&time_limit);
    let name = package.short_name(destination);

    let Package { bundle, notes, .. } = package;
    match destination {
        Destination::Folder(_) => bundle.write(destination)?,
        Destination::Zip(_) => bundle.within(&name).write(destination)?,
    }
    notes.iter().for_each(|note| host.warn(note));
    Ok(time_limit.submissions)
}

impl<'a> Package<'a> {
    fn problem(&self) -> &'a Problem {
        &self.task.problem
    }

    fn is_legacy(&self) -> bool {
        self.format == KattisFormat::Legacy
    }

    /// Whether the groups have points. A pass-fail problem loads with one point for each test.
    fn has_points(&self) -> bool {
        let mut groups = self.problem().groups.iter();
        groups
            .any(|group| group.scoring != Scoring::Sum || group.points != group.tests.len() as f64)
    }

    /// Version 2025-09 has keys for scores, but the one tool that reads it refuses them.
    fn is_scored(&self) -> bool {
        self.has_points() && self.is_legacy()
    }

    fn title(&self) -> &'a str {
        self.problem()
            .title
            .as_ref()
            .unwrap_or(&self.problem().name)
    }

    /// The language of the statement, from its name: `problem.sv.md`.
    fn language(&self) -> &'a str {
        let stem = self
            .problem()
            .statement
            .as_deref()
            .and_then(Path::file_stem);
        stem.and_then(|stem| stem.to_str()?.strip_prefix("problem."))
            .unwrap_or("en")
    }

    fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    /// The name that the package's folder should have.
    fn short_name(&mut self, destination: &Destination) -> String {
        let plain = |name: &str| {
            name.replace(|c: char| !c.is_ascii_alphanumeric(), "")
                .to_lowercase()
        };
        let (asked, own) = (destination.name(), &self.problem().name);
        let name = [plain(&asked), plain(own)]
            .into_iter()
            .find(|name| !name.is_empty());
        let name = name.unwrap_or_else(|| "problem".to_owned());
        let rule = "a package's name has only small letters and digits, with no hyphen";
        if name != asked {
            self.note(format!(
                "{rule}: rename `{asked}` to `{name}` before you use it"
            ));
        } else if plain(own) != *own {
            self.note(format!("{rule}, so `{own}` is `{name}` here"));
        }
        name
    }

    fn add_statement(&mut self) -> Result<()> {
        let folder = Path::new(if self.is_legacy() {
            "problem_statement"
        } else {
            "statement"
        });
        let Some(statement) = &self.problem().statement else {
            self.note(format!(
                "there is no statement; add {}/problem.en.tex",
                folder.display()
            ));
            return Ok(());
        };
        let own_folder = statement
            .parent()
            .and_then(Path::file_name)
            .unwrap_or_default();
        for entry in fs::read_dir(self.problem().root.join(own_folder))? {
            let (name, path) = entry.map(|entry| (entry.file_name(), entry.path()))?;
            if problems::is_litter(&name) || Some(&*name) == statement.file_name() {
                continue;
            }
            if name.to_string_lossy().starts_with("problem.") {
                self.note(format!(
                    "one statement is exported, and {} is left out",
                    name.display()
                ));
            } else if path.is_dir() {
                self.bundle.add_folder(folder.join(name), &path)?;
            } else {
                self.bundle.add(folder.join(name), Content::Copy(path));
            }
        }
        let attachments = self.problem().root.join("attachments");
        if attachments.is_dir() {
            self.bundle.add_folder("attachments", &attachments)?;
        }

        let language = self.language();
        let named = |ending| folder.join(format!("problem.{language}.{ending}"));
        let text = || -> Result<String> {
            let bytes = fs::read(statement);
            let bytes = bytes.with_context(cannot("read", statement))?;
            Ok(problems::text::decode(&bytes).into_owned())
        };
        match statement.extension().and_then(|ending| ending.to_str()) {
            Some("md") => {
                let latex = latex::from_markdown(self.title(), &text()?);
                self.bundle.add_text(named("tex"), latex);
            }
            Some("tex") => self.bundle.add_text(named("tex"), text()?),
            _ => self
                .bundle
                .add(named("pdf"), Content::Copy(statement.clone())),
        }
        Ok(())
    }
}

/// A line of YAML. The value is written as JSON, which is valid YAML.
fn line(key: &str, value: impl Into<serde_json::Value>) -> String {
    format!("{key}: {}\n", value.into())
}
