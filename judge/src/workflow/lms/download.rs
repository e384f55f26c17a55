//! What is at the top of a download, and whose each entry is.

use std::path::{Path, PathBuf};

use super::student::Student;
use super::time::Time;

pub(crate) struct Download<'a> {
    /// The name of the folder that holds the entries.
    pub(crate) name: &'a str,
    pub(crate) all: &'a [Entry],
    /// All but tables, READMEs and the like.
    pub(crate) work: Vec<&'a Entry>,
}

/// A file or a folder at the top of a class.
#[derive(Clone)]
pub(crate) struct Entry {
    /// In Unicode's composed form, whichever form the file system has.
    pub(crate) name: String,
    pub(crate) path: PathBuf,
    /// False for a link to a folder.
    pub(crate) is_folder: bool,
}

/// An entry, matched to the students who handed it in.
pub(crate) struct Attribution {
    pub(crate) authors: Vec<Student>,
    pub(crate) entry: Entry,
    /// The name that they gave the file. `None` if the course site made it, as a receipt.
    pub(crate) own_name: Option<String>,
    /// Whether the course site may have put a suffix in that name.
    pub(crate) may_be_renamed: bool,
    /// When it was handed in. Entries of the same authors and time are one attempt.
    pub(crate) time: Option<Time>,
    pub(crate) is_marked_late: bool,
    /// Why a person should look at it.
    pub(crate) doubt: Option<String>,
}

impl Download<'_> {
    pub(super) fn file(&self, name: &str) -> Option<&Entry> {
        let mut all = self.all.iter();
        all.find(|entry| entry.name == name && entry.is_regular_file())
    }

    pub(super) fn has_file(&self, name: &str) -> bool {
        self.file(name).is_some()
    }
}

impl Entry {
    /// False for a link, which could lead anywhere.
    pub(super) fn is_regular_file(&self) -> bool {
        self.path.symlink_metadata().is_ok_and(|it| it.is_file())
    }
}

impl Attribution {
    pub(crate) fn new(authors: Vec<Student>, entry: &Entry, own_name: &str) -> Self {
        let own_name = Path::new(own_name).file_name().unwrap_or("file".as_ref());
        Self {
            authors,
            entry: entry.clone(),
            own_name: Some(own_name.to_string_lossy().into_owned()),
            may_be_renamed: false,
            time: None,
            is_marked_late: false,
            doubt: None,
        }
    }
}

pub(crate) fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// How a course site reads entries of these names: a line for each, with all that it finds.
#[cfg(test)]
pub(super) fn reading(lms: &super::Lms, folder: &str, names: &[&str]) -> Vec<String> {
    let all = Vec::from_iter(names.iter().map(|&name| Entry {
        name: name.trim_end_matches('/').to_owned(),
        path: name.into(),
        is_folder: name.ends_with('/'),
    }));
    let download = Download {
        name: folder,
        all: &all,
        work: all.iter().collect(),
    };
    let shown = |one: Attribution| {
        let parts = [
            Some(one.authors[0].label()),
            one.own_name.filter(|_| !one.entry.is_folder),
            one.time.map(|time| time.clock.to_string()),
            one.is_marked_late.then(|| "late".to_owned()),
            one.doubt.map(|_| "doubt".to_owned()),
        ];
        Vec::from_iter(parts.into_iter().flatten()).join(" | ")
    };
    let attributions = (lms.attributions)(&download).unwrap();
    attributions.into_iter().map(shown).collect()
}
