//! What an instructor decides for single students: extensions, and grades that are changed by hand.

use std::fmt;
use std::path::Path;

use anyhow::{Result, ensure};
use problems::LoadError;
use problems::yaml::Node;
use serde::Serialize;

use super::late::Extension;
use crate::system::read_yaml;
use crate::task::values::MAX_POINTS;

const VERSION: u32 = 1;

#[derive(Default)]
pub(crate) struct Exceptions {
    pub(crate) extensions: Vec<Exception<Extension>>,
    /// Each with the name of its problem, unless it is for the total.
    pub(crate) overrides: Vec<Exception<(Option<String>, Override)>>,
}

pub(crate) struct Exception<T> {
    /// A name, an id or a login, as the instructor wrote it.
    pub(crate) student: String,
    pub(crate) value: T,
    /// Where it is written, for an error.
    pub(crate) node: Node,
}

/// A change to a grade, after any penalty for being late.
#[derive(Clone, Debug, Serialize)]
pub struct Override {
    /// What replaces the judge's grade.
    pub grade: Option<f64>,
    /// What is added to it.
    pub add: Option<f64>,
    /// The student sees it.
    pub comment: Option<String>,
}

impl Exceptions {
    /// Adds those of a file that holds nothing else.
    pub(crate) fn add_file(&mut self, path: &Path) -> Result<()> {
        let top = read_yaml(path, VERSION)?;
        ensure!(
            top.entries().is_ok(),
            top.error("this must start with `overrides:` or `extensions:`")
        );
        top.allow_keys(&["version", "extensions", "overrides"])?;
        self.add_extensions(&top)?;
        Ok(self.add_overrides(top.get("overrides").map_or(&[], Node::items))?)
    }

    /// Adds those under the key `extensions`.
    pub(crate) fn add_extensions(&mut self, top: &Node) -> Result<(), LoadError> {
        for node in top.read("extensions", Node::entries)?.unwrap_or_default() {
            self.extensions.push(Exception {
                student: node.key().to_owned(),
                value: node.parsed(Extension::read)?,
                node: node.clone(),
            });
        }
        Ok(())
    }

    pub(crate) fn add_overrides(&mut self, nodes: &[Node]) -> Result<(), LoadError> {
        for node in nodes {
            node.allow_keys(&["student", "problem", "grade", "add", "comment"])?;
            let text = |key| node.read(key, |it| it.text().map(|text| text.trim().to_owned()));
            let change = Override {
                grade: node.read("grade", |it| it.number(0.0..=MAX_POINTS))?,
                add: node.read("add", |it| it.number(-MAX_POINTS..=MAX_POINTS))?,
                comment: text("comment")?,
            };
            match (change.grade, change.add, &change.comment) {
                (Some(_), Some(_), _) => return Err(node.error("give `grade` or `add`, not both")),
                (None, None, None) => return Err(node.error("give `grade`, `add` or `comment`")),
                _ => {}
            }
            self.overrides.push(Exception {
                student: node.require("student")?.text()?.to_owned(),
                value: (text("problem")?, change),
                node: node.clone(),
            });
        }
        Ok(())
    }
}

impl Override {
    /// `computed` is `None` if the judge failed.
    pub(super) fn applied_to(&self, computed: Option<f64>) -> Option<f64> {
        let added = || Some((computed? + self.add.unwrap_or(0.0)).max(0.0));
        self.grade.or_else(added)
    }
}

impl fmt::Display for Override {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.grade, self.add) {
            (Some(grade), _) => write!(f, "set to {grade} by hand")?,
            (_, Some(add)) => write!(f, "changed by {add:+} by hand")?,
            _ => f.write_str("comment")?,
        }
        (self.comment.iter()).try_for_each(|comment| write!(f, ": {comment}"))
    }
}
