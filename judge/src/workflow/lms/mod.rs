//! The course sites, also called learning management systems. Each is one entry of [`ALL`], in a
//! file of its own that knows its downloads and its gradebooks.

mod blackboard;
mod brightspace;
mod canvas;
mod download;
mod github;
mod gradescope;
mod import_form;
mod moodle;
mod shape;
mod student;
mod time;

use anyhow::Result;

pub(crate) use self::download::{Attribution, Download, Entry, is_number};
pub(crate) use self::import_form::ImportForm;
pub(crate) use self::shape::Shape;
pub use self::student::Student;
pub(crate) use self::time::Time;
#[cfg(feature = "site")]
pub(crate) use self::{blackboard::BLACKBOARD, brightspace::BRIGHTSPACE, canvas::CANVAS};
use super::sheet::Table;

/// If two fit a download equally well, the earlier is taken. If two fit a gradebook, the later is.
pub(crate) static ALL: [&Lms; 7] = [
    &gradescope::GRADESCOPE,
    &moodle::MOODLE,
    &blackboard::BLACKBOARD,
    &brightspace::BRIGHTSPACE,
    &canvas::ANONYMOUS_CANVAS,
    &canvas::CANVAS,
    &github::GITHUB_CLASSROOM,
];

/// Stands for files that are named after students, and for a table that is no site's gradebook.
pub(crate) static UNKNOWN: Lms = Lms::DEFAULT;

/// Stands for the submission site, whose ids come from a roster.
#[cfg(feature = "site")]
pub(crate) static STUDENT_NUMBERS: Lms = Lms {
    ids: Ids::School,
    ..Lms::DEFAULT
};

/// All that the judge knows of a course site.
pub(crate) struct Lms {
    pub(crate) name: &'static str,

    /// Matches to students the entries of a download that are named in its way.
    pub(crate) attributions: fn(&Download<'_>) -> Result<Vec<Attribution>>,
    /// A file that it adds to a download, which is nobody's work.
    pub(crate) own_file: Option<&'static str>,
    /// What the ids in its downloads mean.
    pub(crate) ids: Ids,

    /// Where the students are in a table, if that is its gradebook.
    pub(crate) shape: fn(Table<'_>) -> Option<Shape>,
    /// The id in a cell of the first column of ids. `None` if the row is no student's.
    pub(crate) id_in: fn(&str) -> Option<&str>,
    pub(crate) grades: GradeColumns,
    /// What full marks are in a column of its gradebook.
    pub(crate) full_marks: fn(Table<'_>, usize) -> Option<f64>,
    /// The heading of a new column, for an assignment of this title and these full marks.
    pub(crate) new_heading: fn(&str, f64) -> String,
    /// The file that it imports, if its downloads tell enough for one.
    pub(crate) import_form: Option<ImportForm>,
    /// What to add to the message on a gradebook that was written without a roster.
    pub(crate) without_roster: &'static str,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ids {
    /// They are the first ids in its own gradebook, and mean nothing elsewhere.
    Own,
    /// They are student numbers or logins, which any roster may have.
    School,
    /// No roster has them.
    Unlisted,
    /// No roster has them, and there are no names either.
    Anonymous,
}

/// How a gradebook keeps its grades.
#[derive(Clone, Copy)]
pub(crate) enum GradeColumns {
    /// In a column for each assignment. The function gives the title in such a column's heading.
    ByTitle(fn(&str) -> Option<&str>),
    /// In the one column that the function finds.
    One(fn(Table<'_>) -> Option<usize>),
    /// In a column that is named after the assignment, or has one of these headings, or is added.
    Any(&'static [&'static str]),
}

impl Lms {
    const DEFAULT: Self = Self {
        name: "",
        attributions: |_| Ok(Vec::new()),
        own_file: None,
        ids: Ids::Unlisted,
        shape: |_| None,
        id_in: |cell| Some(cell),
        grades: GradeColumns::Any(&["grade"]),
        full_marks: |_, _| None,
        new_heading: |title, _| title.to_owned(),
        import_form: None,
        without_roster: "",
    };

    pub(crate) fn is_known(&self) -> bool {
        self != &UNKNOWN
    }
}

impl PartialEq for Lms {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

/// The course site whose download this is, and the entries that are named in its way.
pub(crate) fn recognise(download: &Download<'_>) -> Result<(&'static Lms, Vec<Attribution>)> {
    let mut best = (&UNKNOWN, Vec::new());
    for lms in ALL {
        let attributions = (lms.attributions)(download)?;
        let has_own_file = lms.own_file.is_some_and(|name| download.has_file(name));
        if has_own_file && !attributions.is_empty() {
            return Ok((lms, attributions));
        }
        // The majority of the names decides, since a student can make one name look like anything.
        if attributions.len() > best.1.len().max(download.work.len() / 2) {
            best = (lms, attributions);
        }
    }
    Ok(best)
}

#[cfg(test)]
pub(crate) fn named(name: &str) -> &'static Lms {
    let found = ALL.into_iter().find(|lms| lms.name == name);
    found.unwrap_or(&UNKNOWN)
}
