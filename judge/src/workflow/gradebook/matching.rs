//! Finds each student's row in a roster. A doubtful match is left out, because a grade on the wrong
//! row is worse than a missing one.

use super::roster::{Roster, key};
use super::{Lms, Student};

/// Returns each student's rows: one, none, or for a Moodle team one for each member.
pub(super) fn rows_of(students: &[&Student], lms: Lms, roster: &Roster) -> Vec<Vec<usize>> {
    let listed: Vec<Listed> = roster
        .members
        .iter()
        .map(|&row| Listed::new(roster, row))
        .collect();
    let mut rows: Vec<Vec<usize>> = students
        .iter()
        .map(|student| find(student, lms, roster, &listed))
        .collect();
    let mut claims = vec![0; roster.sheet.rows.len()];
    rows.iter().flatten().for_each(|&row| claims[row] += 1);
    for own in &mut rows {
        own.retain(|&row| claims[row] == 1);
    }
    rows
}

/// A row of the roster, in the forms in which it is compared.
struct Listed {
    row: usize,
    names: [String; 2],
    /// The course site's own number for them.
    lms_id: Option<String>,
    /// Student numbers, logins and mail addresses.
    ids: Vec<String>,
}

impl Listed {
    fn new(roster: &Roster, row: usize) -> Self {
        let student = roster.student(row);
        let has_lms_id = roster.lms() != Lms::Unknown;
        let columns = roster.shape.ids.iter().skip(has_lms_id.into());
        let cells = columns.map(|&column| roster.sheet.cell(row, column));
        let with_logins = cells.flat_map(|id| [id, id.split('@').next().unwrap_or(id)]);
        Self {
            row,
            names: name_forms(&student.name),
            lms_id: student
                .id
                .as_deref()
                .filter(|_| has_lms_id)
                .and_then(id_form),
            ids: with_logins.filter_map(id_form).collect(),
        }
    }
}

fn find(student: &Student, lms: Lms, roster: &Roster, listed: &[Listed]) -> Vec<usize> {
    let rows = |fits: &dyn Fn(&Listed) -> bool| {
        Vec::from_iter(listed.iter().filter(|one| fits(one)).map(|one| one.row))
    };
    let id = student.id.as_deref().and_then(id_form);
    if lms == Lms::Moodle && roster.lms() == lms {
        // A team's files have the team's name and number, and the number may be a participant's too.
        let team = rows(&|one| {
            let mut cells = roster.sheet.rows[one.row]
                .iter()
                .skip(roster.shape.name[0] + 1);
            cells.any(|cell| key(&cell.text) == key(&student.name) && !cell.text.is_empty())
        });
        if !team.is_empty()
            && rows(&|one| one.lms_id == id && one.names == name_forms(&student.name)).is_empty()
        {
            return team;
        }
    }
    if lms == roster.lms() && lms != Lms::Unknown && id.is_some() {
        return rows(&|one| one.lms_id == id);
    }

    let (names, name_as_id) = (name_forms(&student.name), id_form(&student.name));
    let has =
        |one: &Listed, id: &Option<String>| id.as_ref().is_some_and(|id| one.ids.contains(id));
    let is_named = |one: &Listed| {
        one.names
            .iter()
            .zip(&names)
            .any(|(a, b)| a == b && !a.is_empty())
    };
    let attempts: [&dyn Fn(&Listed) -> bool; 5] = [
        &|one| has(one, &id) && is_named(one),
        // Canvas's and Moodle's numbers mean nothing elsewhere; Gradescope has the school's.
        &|one| has(one, &id) && lms == Lms::Gradescope,
        &|one| has(one, &name_as_id),
        &|one| one.lms_id.is_some() && one.lms_id == name_as_id,
        &is_named,
    ];
    let found = attempts
        .into_iter()
        .map(rows)
        .find(|found| !found.is_empty());
    found.filter(|found| found.len() == 1).unwrap_or_default()
}

/// A name's letters in two orders: as written, and with the words sorted. The first matches
/// Canvas's `lovelaceada`, and the second matches `Ada Lovelace` with `Lovelace, Ada`.
fn name_forms(name: &str) -> [String; 2] {
    let mut words = Vec::from_iter(name.split([' ', ',', '_', '-', '.']).map(key));
    words.sort();
    [key(name), words.concat()]
}

/// An id without the leading zeros that a spreadsheet drops, or the `.0` that it may add.
fn id_form(id: &str) -> Option<String> {
    let id = id.strip_suffix(".0").unwrap_or(id);
    let form = id.trim_start_matches('0').to_lowercase();
    (!form.is_empty()).then_some(form)
}
