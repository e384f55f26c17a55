//! A problem's statement, and the files that it shows.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use percent_encoding::percent_decode_str;
use problems::{Layout, text};

use super::view::path_segment;
use crate::problem_files::LoadedProblem;

pub(super) const MAX_MARKDOWN_BYTES: usize = 1 << 20;
/// What a folder of tests may call its statement.
const PLAIN_NAMES: [&str; 4] = ["statement.md", "problem.md", "statement.pdf", "problem.pdf"];
/// The only kinds of file that a statement can make public.
const MEDIA_TYPES: [(&str, &str); 7] = [
    ("gif", "image/gif"),
    ("jpeg", "image/jpeg"),
    ("jpg", "image/jpeg"),
    ("pdf", "application/pdf"),
    ("png", "image/png"),
    ("svg", "image/svg+xml"),
    ("webp", "image/webp"),
];

#[derive(Default)]
pub(super) struct Statement {
    /// The Markdown, as its editor shows it.
    pub(super) markdown: String,
    pub(super) html: String,
    /// A statement that is not Markdown, such as a PDF or its source.
    pub(super) download: Option<PathBuf>,
    /// The pictures and documents that the Markdown names.
    pub(super) files: Vec<PathBuf>,
    /// What it names that is no such file.
    pub(super) missing: Vec<String>,
}

pub(super) fn media_type(file: &Path) -> Option<&'static str> {
    let extension = file.extension()?;
    let found = MEDIA_TYPES
        .iter()
        .find(|(known, _)| extension.eq_ignore_ascii_case(known));
    found.map(|&(_, kind)| kind)
}

pub(super) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().display().to_string()
}

impl Statement {
    /// `edited` takes the place of the problem's own. `attachments` are uploaded pictures, by name.
    /// The folder of an upload is searched for a statement, if its format has no place for one.
    pub(super) fn read(
        loaded: &LoadedProblem,
        is_upload: bool,
        edited: Option<String>,
        attachments: &HashMap<String, PathBuf>,
    ) -> Result<Self> {
        let problem = &loaded.problem;
        let beside_tests = PLAIN_NAMES.iter().map(|name| problem.root.join(name));
        let mut beside_tests =
            beside_tests.filter(|_| is_upload && problem.layout == Layout::Plain);
        let own = (problem.statement.clone()).or_else(|| beside_tests.find(|path| path.is_file()));
        let is_markdown = |path: &&Path| {
            path.extension().is_some_and(|extension| extension == "md")
                && path
                    .metadata()
                    .is_ok_and(|it| it.len() <= MAX_MARKDOWN_BYTES as u64)
        };
        let mut statement = Self::default();
        let own_markdown = own.as_deref().filter(is_markdown);
        statement.markdown = match (edited, own_markdown) {
            (Some(edited), _) => edited,
            (None, Some(path)) => text::decode(&fs::read(path)?).into_owned(),
            (None, None) => String::new(),
        };
        statement.download = own.clone().filter(|_| own_markdown.is_none());

        let folders = [own.as_deref().and_then(Path::parent), Some(&problem.root)];
        let is_its_own = |path: &PathBuf| {
            (path.starts_with(&problem.root) || path.starts_with(loaded.scratch.path()))
                && path.is_file()
        };
        let find = |written: &str| {
            let name = percent_decode_str(written)
                .decode_utf8_lossy()
                .replace('\\', "/");
            let attached = attachments.get(name.rsplit('/').next()?).cloned();
            let mut places = folders
                .iter()
                .flatten()
                .flat_map(|it| it.join(&name).canonicalize());
            attached
                .or_else(|| places.find(is_its_own))
                .filter(|it| media_type(it).is_some())
        };
        let mut address_of = |written: &str| {
            let Some(file) = find(written) else {
                statement.missing.push(written.to_owned());
                return None;
            };
            statement.files.push(file);
            let (name, number) = (path_segment(&problem.name), statement.files.len());
            Some(format!("/problems/{name}/files/{number}"))
        };
        if !statement.markdown.trim().is_empty() {
            statement.html =
                judge::site::statement_with_files(&statement.markdown, &mut address_of);
        }
        Ok(statement)
    }
}
