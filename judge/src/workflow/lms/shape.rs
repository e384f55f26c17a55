//! Where things are in a roster.

use crate::workflow::sheet::Table;

/// Headings in lower case, without spaces or marks, best first.
pub(super) const NAMES: [&str; 5] = ["student", "name", "fullname", "studentname", "displayname"];
const FIRST_NAMES: [&str; 3] = ["firstname", "givenname", "first"];
const LAST_NAMES: [&str; 4] = ["lastname", "surname", "familyname", "last"];
pub(super) const IDS: [&str; 13] = [
    "id",
    "studentid",
    "sid",
    "idnumber",
    "studentnumber",
    "userid",
    "sisuserid",
    "sisloginid",
    "username",
    "login",
    "netid",
    "email",
    "emailaddress",
];

#[derive(Default)]
pub(crate) struct Shape {
    /// The columns that make up a name.
    pub(crate) name: Vec<usize>,
    /// The columns that tell students apart, best first.
    pub(crate) ids: Vec<usize>,
    /// The column that names a student's team.
    pub(crate) team: Option<usize>,
    /// The columns that may name a team whose work is in a download under that name.
    pub(crate) team_candidates: Vec<usize>,
    /// The column that says when the work was handed in.
    pub(crate) time: Option<usize>,
    /// The column that says whether that was late.
    pub(crate) status: Option<usize>,
    /// The column that must stay the last.
    pub(crate) end: Option<usize>,
    /// The row that holds each assignment's full marks, and no student.
    pub(crate) full_marks_row: Option<usize>,
}

impl Shape {
    /// The shape of a table with the usual headings. `None` if it has no column of names.
    pub(crate) fn usual(table: Table<'_>) -> Option<Self> {
        let first = |headings: &[&str]| table.headed(headings).first().copied();
        let name = match (first(&NAMES), first(&FIRST_NAMES), first(&LAST_NAMES)) {
            (_, Some(given), Some(family)) => vec![given, family],
            (Some(given), None, Some(family)) => vec![given, family],
            (name, ..) => vec![name?],
        };
        Some(Self {
            name,
            ids: table.headed(&IDS),
            team: first(&["team", "teamname"]),
            ..Self::default()
        })
    }

    /// The shape of a gradebook that has these columns of ids, and may lack names.
    pub(super) fn with_ids(table: Table<'_>, ids: Vec<usize>) -> Option<Self> {
        let usual = Self::usual(table).unwrap_or(Self {
            name: vec![*ids.first()?],
            ..Self::default()
        });
        let ids = [ids, usual.ids].concat();
        Some(Self { ids, ..usual })
    }
}
