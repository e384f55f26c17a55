//! Gradescope. An export has `submission_<id>` folders, beside a file that says whose each one is.
//! It imports no grades, and its table of them is read like any other.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader};

use anyhow::{Context, Result};
use problems::yaml::{self, Node};

use super::download::{Attribution, Download, Entry};
use super::student::Student;
use super::time::Time;
use super::{Ids, Lms};

pub(super) static GRADESCOPE: Lms = Lms {
    name: "Gradescope",
    attributions,
    own_file: Some(METADATA),
    ids: Ids::School,
    ..Lms::DEFAULT
};

const METADATA: &str = "submission_metadata.yml";

fn attributions(download: &Download<'_>) -> Result<Vec<Attribution>> {
    let Some(metadata) = download.file(METADATA) else {
        return Ok(Vec::new());
    };
    let read = || -> Result<Vec<Attribution>> {
        let text = only_submitters(BufReader::new(File::open(&metadata.path)?))?;
        let top = yaml::parse(METADATA.as_ref(), &text)?;
        let mut submissions = Vec::from_iter(top.entries()?);
        submissions.sort_by_key(|submission| submission.key());
        let entries = download.all.iter().map(|entry| (&*entry.name, entry));
        let entries = HashMap::from_iter(entries);
        submissions
            .into_iter()
            .map(|submission| attribution(submission, &entries))
            .collect()
    };
    read().context("cannot read the submitters")
}

/// The keys of the file are Ruby's symbols, and so start with a colon.
fn attribution(submission: &Node, entries: &HashMap<&str, &Entry>) -> Result<Attribution> {
    let folder = submission.key();
    let mut authors = Vec::new();
    // Anything but a map would seem to name nobody, and the folder's name would be used instead.
    submission.entries()?;
    for submitter in submission.get(":submitters").map_or(&[][..], Node::items) {
        submitter.entries()?;
        let given = |key| -> Result<Option<&str>> {
            let text = submitter.read(key, Node::text)?;
            Ok(text.filter(|text| !text.trim().is_empty()))
        };
        let id = given(":sid")?.or(given(":email")?).unwrap_or(folder);
        let name = given(":name")?.unwrap_or(id);
        let other_ids = [given(":sid")?, given(":email")?].into_iter().flatten();
        authors.push(Student {
            other_ids: other_ids.map(str::to_owned).collect(),
            ..Student::new(name, Some(id.to_owned()))
        });
    }
    if authors.is_empty() {
        authors.push(Student::new(folder, None));
    }
    // A key is only ever compared with names, and never used as a path.
    let entry = entries.get(folder).copied().cloned();
    let entry = entry.unwrap_or(Entry {
        name: folder.to_owned(),
        path: Default::default(),
        is_folder: true,
    });
    let time = submission.get(":created_at").and_then(|it| it.text().ok());
    Ok(Attribution {
        time: time.and_then(Time::numeric),
        ..Attribution::new(authors, &entry, folder)
    })
}

/// Reads only the submitters and the times. The rest is the results of every attempt, which run to
/// hundreds of megabytes and hold whatever students' programs printed.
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
            // An alias would lead to a part that is left out.
            let is_time = content.starts_with(":created_at:") && !content.contains('*');
            is_wanted = is_time || content.starts_with(":submitters:");
        }
        if is_wanted {
            kept.extend([&line, "\n"]);
        }
    }
    Ok(kept)
}
