//! Moodle. In a download, `<name>_<participant>_assignsubmission_<kind>` is either a folder's name,
//! with or without a final underscore, or the start of each file's name.

use super::download::{Attribution, Entry, is_number};
use super::shape::{IDS, NAMES, Shape};
use super::student::Student;
use super::{GradeColumns, Ids, Lms};
use crate::workflow::sheet::{Table, key, number};

pub(super) static MOODLE: Lms = Lms {
    name: "Moodle",
    attributions: |download| {
        Ok(download
            .work
            .iter()
            .copied()
            .filter_map(attribution)
            .collect())
    },
    ids: Ids::Own,
    shape,
    id_in: |cell| Some(participant(cell)?.1),
    grades: GradeColumns::One(grade_column),
    full_marks: |table, column| {
        let maximum = table.column("maximumgrade").unwrap_or(column + 1);
        table.cells(maximum).find_map(number)
    },
    without_roster: "; for a file that Moodle imports, give its grading worksheet as --roster",
    ..Lms::DEFAULT
};

/// What follows the identifier in a worksheet that hides names, in some of Moodle's languages.
const STATUSES: [&str; 5] = ["status", "statut", "estado", "stato", "статус"];

fn attribution(entry: &Entry) -> Option<Attribution> {
    let (author, rest) = entry.name.split_once("_assignsubmission_")?;
    // In a team assignment, students who are in no team share one entry with no number.
    let student = match author.rsplit_once('_') {
        Some((name, id)) if is_number(id) => Student::new(name, Some(id.to_owned())),
        _ => Student::new(author, None),
    };
    let file = rest.split_once('_').map_or(rest, |(_, file)| file);
    Some(Attribution::new(vec![student], entry, file))
}

/// Moodle translates its headings, so a worksheet is known by its width and by its first column,
/// which holds `Participant 123` in some language.
fn shape(table: Table<'_>) -> Option<Shape> {
    const FEWEST_COLUMNS: usize = 7;
    let first = table
        .columns()
        .find(|&column| !table.heading(column).is_empty())?;
    let column = table.column("identifier").unwrap_or(first);
    let cells = Vec::from_iter(table.cells(column).filter(|cell| !cell.is_empty()));
    let (word, _) = participant(cells.first()?)?;
    let has_word = |cell: &&&str| participant(cell).is_some_and(|(own, _)| own == word);
    // Plain ids such as `s1234` look similar, but their word is short and their heading is known.
    let could_be_translated = table.columns().len() >= FEWEST_COLUMNS
        && !word.is_empty()
        && !NAMES.contains(&&*key(table.heading(column)))
        && (word.len() > 5 || Shape::usual(table).is_none());
    let is_worksheet = (table.column("identifier").is_some() || could_be_translated)
        && cells.iter().filter(has_word).count() * 2 > cells.len();
    let hides_names = STATUSES.contains(&&*key(table.heading(column + 1)));
    let name = (table.column("fullname")).unwrap_or(column + usize::from(!hides_names));
    is_worksheet.then(|| Shape {
        name: vec![name],
        ids: [vec![column], table.headed(&IDS)].concat(),
        team: table.column("group"),
        team_candidates: table.columns().skip(name + 1).collect(),
        time: table.column("lastmodifiedsubmission"),
        status: table.column("status"),
        ..Shape::default()
    })
}

/// The word and the number of `Participant 123`.
fn participant(identifier: &str) -> Option<(&str, &str)> {
    let word = identifier.trim_end_matches(|c: char| c.is_ascii_digit());
    let number = &identifier[word.len()..];
    (!number.is_empty()).then_some((word.trim(), number))
}

/// Finds the grades in any language. They come just before the maximum grade, which is the last
/// column that has the same number for everyone.
fn grade_column(table: Table<'_>) -> Option<usize> {
    let (sheet, identifier) = (table.sheet, shape(table)?.ids[0]);
    let is_member = |&row: &usize| participant(sheet.cell(row, identifier)).is_some();
    let is_maximum = |&column: &usize| {
        let mut cells = table
            .rows()
            .filter(is_member)
            .map(|row| sheet.cell(row, column));
        (cells.next()).is_some_and(|first| number(first).is_some() && cells.all(|it| it == first))
    };
    let before_maximum = || Some(table.columns().skip(3).rfind(is_maximum)? - 1);
    table.column("grade").or_else(before_maximum)
}
