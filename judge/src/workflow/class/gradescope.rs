//! A Gradescope export: `submission_<id>` folders, beside a file that says whose each one is.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader};

use anyhow::{Context, Result};
use serde::Deserialize;

use super::{Attribution, Entry};
use crate::workflow::gradebook::Student;

pub(super) const METADATA: &str = "submission_metadata.yml";

/// Its keys are Ruby's symbols.
#[derive(Default, Deserialize)]
struct Submission {
    #[serde(default, rename = ":submitters")]
    submitters: Vec<Submitter>,
}

#[derive(Deserialize)]
struct Submitter {
    #[serde(rename = ":name")]
    name: Option<String>,
    #[serde(rename = ":sid")]
    sid: Option<String>,
    #[serde(rename = ":email")]
    email: Option<String>,
}

/// `None` if this is no such export.
pub(super) fn attributions(entries: &[Entry]) -> Result<Option<Vec<Attribution>>> {
    let is_metadata = |entry: &&Entry| {
        entry.name == METADATA && entry.path.symlink_metadata().is_ok_and(|it| it.is_file())
    };
    let Some(metadata) = entries.iter().find(is_metadata) else {
        return Ok(None);
    };
    let read = || -> Result<Option<BTreeMap<String, Option<Submission>>>> {
        let file = BufReader::new(File::open(&metadata.path)?);
        Ok(serde_saphyr::from_str(&only_submitters(file)?)?)
    };
    let submissions =
        read().with_context(|| format!("cannot read the submitters in {METADATA}"))?;

    let attribution = |(folder, submission): (String, Option<Submission>)| {
        let student = |Submitter { name, sid, email }| {
            let given = |text: Option<String>| text.filter(|text| !text.trim().is_empty());
            let id = given(sid).or(given(email));
            let name = given(name).or(id.clone()).unwrap_or(folder.clone());
            Student::new(name, id.or(Some(folder.clone())))
        };
        let submitters = submission.unwrap_or_default().submitters;
        let mut authors: Vec<Student> = submitters.into_iter().map(student).collect();
        if authors.is_empty() {
            authors.push(Student::new(&folder, None));
        }
        // A key is only ever compared with names, and never used as a path.
        let entry = entries.iter().find(|entry| entry.name == folder).cloned();
        let entry = entry.unwrap_or(Entry {
            name: folder,
            path: Default::default(),
            is_folder: true,
        });
        Attribution::new(authors, &entry, &entry.name)
    };
    Ok(Some(
        submissions.into_iter().flatten().map(attribution).collect(),
    ))
}

/// The file without the results of every attempt, which run to hundreds of megabytes and hold
/// whatever students' programs printed.
fn only_submitters(file: impl BufRead) -> io::Result<String> {
    let mut kept = String::new();
    let (mut key_depth, mut is_wanted) = (None, false);
    for line in file.split(b'\n') {
        let line = line?;
        let line = String::from_utf8_lossy(&line);
        let content = line.trim_start_matches(' ');
        let depth = line.len() - content.len();
        if content.trim().is_empty() {
            continue;
        } else if depth == 0 {
            (key_depth, is_wanted) = (None, true);
        } else if depth == *key_depth.get_or_insert(depth) && !content.starts_with('-') {
            is_wanted = content.starts_with(":submitters:");
        }
        if is_wanted {
            kept.extend([&line, "\n"]);
        }
    }
    Ok(kept)
}
