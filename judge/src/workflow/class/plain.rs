//! A class with a file or a folder for each student, named after them.

use std::path::Path;

use walkdir::WalkDir;

use super::upload::is_zip;
use super::{Attribution, Entry};
use crate::program::{Author, Language, SourceFile, language, source};
use crate::workflow::gradebook::Student;

/// What an instructor keeps beside the submissions, by extension and by name.
const PAPERWORK_KINDS: [&str; 8] = ["csv", "json", "ods", "tsv", "xls", "xlsx", "yaml", "yml"];
const PAPERWORK_NAMES: [&str; 6] = ["index", "license", "makefile", "notes", "readme", "roster"];

pub(super) fn attributions(entries: &[Entry], warn: &dyn Fn(String)) -> Vec<Attribution> {
    let mut attributions = Vec::new();
    for entry in entries {
        if is_paperwork(entry) {
            warn(format!("{} is not taken for a student's work", entry.name));
            continue;
        }
        let name = student_name(entry);
        let mut programs = entries
            .iter()
            .filter(|other| student_name(other) == name && is_program(other));
        // Two programs of one name belong to two students. A header or a report joins the first.
        let id = match (programs.next(), programs.next()) {
            (Some(first), Some(_)) => {
                Some(if is_program(entry) { entry } else { first }.name.clone())
            }
            _ => None,
        };
        if id.as_ref() == Some(&entry.name) {
            warn(format!(
                "{} is graded as a separate student, since several programs are called {name}",
                entry.name
            ));
        }
        attributions.push(Attribution::new(
            vec![Student::new(name, id)],
            entry,
            &entry.name,
        ));
    }
    attributions
}

pub(super) fn is_paperwork(entry: &Entry) -> bool {
    let name = entry.name.to_lowercase();
    let (stem, extension) = name.rsplit_once('.').unwrap_or((&name, ""));
    !is_program(entry)
        && !super::has_ids(&name)
        && (PAPERWORK_KINDS.contains(&extension) || PAPERWORK_NAMES.contains(&stem))
}

/// Whether a file is called `main`, which shows that the entries are one student's project.
pub(super) fn has_main(entries: &[Entry]) -> bool {
    let is_main = |entry: &Entry| student_name(entry).eq_ignore_ascii_case("main");
    entries
        .iter()
        .any(|entry| !entry.is_folder && is_main(entry))
}

/// Whether a folder holds more than one student could have handed in.
pub(super) fn holds_several_programs(folder: &Path) -> bool {
    let Ok(files) = source::files(folder, Author::Student) else {
        return true;
    };
    let can_start = |file: &&SourceFile| source::can_start(file);
    let entries = WalkDir::new(folder).into_iter().flatten();
    let zips = entries.filter(|entry| is_zip(entry.path())).take(2).count();
    zips + files.iter().filter(can_start).take(2).count() > 1
}

fn is_program(entry: &Entry) -> bool {
    let path = Path::new(&entry.name);
    entry.is_folder
        || is_zip(path)
        || Language::of_name(path).is_some()
        || language::foreign(path).is_some()
}

fn student_name(entry: &Entry) -> &str {
    fn split(name: &str) -> (&str, &str) {
        name.rsplit_once('.').unwrap_or((name, ""))
    }
    if entry.is_folder {
        return &entry.name;
    }
    let (stem, extension) = split(&entry.name);
    let is_notepads = extension.eq_ignore_ascii_case("txt") && is_program(entry);
    match split(stem) {
        (shorter, inner) if is_notepads || inner == "tar" => shorter,
        _ => stem,
    }
}
