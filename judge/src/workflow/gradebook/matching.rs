//! Finds each student's row in a roster. A doubtful match is left out, because a grade on the wrong
//! row is worse than a missing one.

use std::collections::HashMap;

use super::roster::Roster;
use crate::workflow::lms::{self, Ids, Lms, Student};
use crate::workflow::sheet::{folded, key};

/// Returns each student's rows: one, none, or for a team one for each member.
pub(super) fn rows_of(students: &[&Student], lms: &Lms, roster: &Roster) -> Vec<Vec<usize>> {
    let index = Index::new(roster, lms);
    let mut rows = Vec::from_iter(students.iter().map(|student| index.find(student).to_vec()));
    let mut claims = vec![0; roster.sheet.rows.len()];
    rows.iter().flatten().for_each(|&row| claims[row] += 1);
    for own in &mut rows {
        own.retain(|&row| claims[row] == 1);
    }
    rows
}

/// The row that has this id, login or name, if only one has.
pub(super) fn row_called(text: &str, roster: &Roster) -> Option<usize> {
    let index = Index::new(roster, &lms::UNKNOWN);
    index.find(&Student::new(text, None)).first().copied()
}

/// The indices of the students who have this id or, if none has, this name.
pub(crate) fn students_called(text: &str, students: &[&Student]) -> Vec<usize> {
    let (id, mut names) = (id_form(text), name_forms(text));
    // Canvas writes the family name first, and no spaces.
    let turned = text
        .trim()
        .rsplit_once(' ')
        .map(|(given, family)| [family, given].concat());
    names.extend(turned.map(|name| NameForm::AsWritten(key(&name))));
    let is_it = |own: &String| id.is_some() && id_form(own) == id;
    let tests: [&dyn Fn(&Student) -> bool; 3] = [
        &|student| student.id.iter().any(is_it),
        &|student| student.other_ids.iter().any(is_it),
        &|student| {
            name_forms(&student.name)
                .iter()
                .any(|own| names.contains(own))
        },
    ];
    let found = tests
        .map(|fits| Vec::from_iter((0..students.len()).filter(|&index| fits(students[index]))));
    found
        .into_iter()
        .find(|all| !all.is_empty())
        .unwrap_or_default()
}

/// The name of each student's team, if the roster puts them in one.
pub(crate) fn teams(students: &[&Student], lms: &Lms, roster: &Roster) -> Vec<Option<String>> {
    let team =
        |rows: Vec<usize>| Some(key(roster.team(*rows.first()?))).filter(|it| !it.is_empty());
    rows_of(students, lms, roster)
        .into_iter()
        .map(team)
        .collect()
}

/// Something that a row can be looked up by.
#[derive(Clone, Eq, Hash, PartialEq)]
enum Key {
    /// The course site's own number for a student.
    LmsId(String),
    /// A student number, a login or a mail address.
    Id(String),
    Name(NameForm),
    IdAndName(String, NameForm),
    /// A cell that may name the student's team.
    Team(String),
}

/// The rows of a roster under each of their keys, so that matching a class takes linear time.
struct Index<'a> {
    roster: &'a Roster,
    /// Where the class comes from.
    lms: &'a Lms,
    rows: HashMap<Key, Vec<usize>>,
}

impl<'a> Index<'a> {
    fn new(roster: &'a Roster, lms: &'a Lms) -> Self {
        let mut rows = HashMap::<Key, Vec<usize>>::new();
        for &row in &roster.members {
            for key in keys_of(roster, row, lms) {
                let rows = rows.entry(key).or_default();
                if rows.last() != Some(&row) {
                    rows.push(row);
                }
            }
        }
        Self { roster, lms, rows }
    }

    fn get(&self, key: &Key) -> &[usize] {
        self.rows.get(key).map_or(&[], Vec::as_slice)
    }

    fn find(&self, student: &Student) -> &[usize] {
        let id = student.id.as_deref().and_then(id_form);
        let names = name_forms(&student.name);
        if self.lms == self.roster.lms {
            // A team's files have the team's name and number, and the number may be a participant's too.
            let team = self.get(&Key::Team(key(&student.name)));
            let own = id.clone().filter(|_| self.lms.ids == Ids::Own);
            let own = own.map(|id| self.get(&Key::LmsId(id)));
            let is_named = |&row: &usize| name_forms(&self.roster.student(row).name) == names;
            if !team.is_empty() && !own.unwrap_or_default().iter().any(is_named) {
                return team;
            } else if let Some(own) = own {
                return own;
            }
        }

        let name_as_id = id_form(&student.name);
        let with_id = |name: &NameForm| Some(Key::IdAndName(id.clone()?, name.clone()));
        let school_ids = student.other_ids.iter().chain(&student.id);
        let school_ids = school_ids.filter(|_| self.lms.ids == Ids::School);
        let mut attempts: Vec<Vec<Key>> = vec![names.iter().filter_map(with_id).collect()];
        attempts.extend(school_ids.filter_map(|id| Some(vec![Key::Id(id_form(id)?)])));
        attempts.extend([
            Vec::from_iter(name_as_id.clone().map(Key::Id)),
            Vec::from_iter(name_as_id.map(Key::LmsId)),
            names.into_iter().map(Key::Name).collect(),
            with_id_in_name(&student.name),
        ]);
        for keys in attempts {
            let found = keys.iter().map(|key| self.get(key));
            let mut found = found.filter(|rows| !rows.is_empty());
            if let Some(first) = found.next() {
                let is_sure = first.len() == 1 && found.all(|rows| rows == first);
                return if is_sure { first } else { &[] };
            }
        }
        &[]
    }
}

/// The keys of a name that has an id or a login before or after it, as Brightspace may write it.
fn with_id_in_name(name: &str) -> Vec<Key> {
    let last = name.rsplit_once([' ', '_']).map(|(name, id)| (id, name));
    let readings = [name.split_once([' ', '_']), last].into_iter().flatten();
    let keys = readings
        .filter_map(|(id, name)| Some(Key::IdAndName(id_form(id)?, name_forms(name).pop()?)));
    keys.collect()
}

fn keys_of(roster: &Roster, row: usize, lms: &Lms) -> Vec<Key> {
    let student = roster.student(row);
    let names = name_forms(&student.name);
    let has_lms_id = roster.lms.ids == Ids::Own;
    let lms_id = student.id.as_deref().filter(|_| has_lms_id);
    let mut keys = Vec::new();
    if let Some(id) = lms_id.and_then(id_form) {
        keys.extend((names.iter()).map(|name| Key::IdAndName(id.clone(), name.clone())));
        keys.push(Key::LmsId(id));
    }

    let columns = roster.shape.ids.iter().skip(has_lms_id.into());
    let cells = columns.map(|&column| roster.sheet.cell(row, column));
    let with_logins = cells.flat_map(|id| [id, id.split('@').next().unwrap_or(id)]);
    for id in with_logins.filter_map(id_form) {
        keys.extend((names.iter()).map(|name| Key::IdAndName(id.clone(), name.clone())));
        keys.push(Key::Id(id));
    }
    keys.extend(names.into_iter().map(Key::Name));
    if lms == roster.lms {
        let columns = roster.shape.team_candidates.iter();
        let teams = columns.map(|&column| key(roster.sheet.cell(row, column)));
        keys.extend(teams.filter(|team| !team.is_empty()).map(Key::Team));
    }
    keys
}

/// A name's letters in one of two orders.
#[derive(Clone, Eq, Hash, PartialEq)]
enum NameForm {
    /// This matches Canvas's `lovelaceada`.
    AsWritten(String),
    /// This matches `Ada Lovelace` with `Lovelace, Ada`.
    WordsSorted(String),
}

/// Both forms of a name, or none if it has no letters.
fn name_forms(name: &str) -> Vec<NameForm> {
    let mut words = Vec::from_iter(folded(name).split([' ', ',', '_', '-', '.']).map(key));
    let written = words.concat();
    if written.is_empty() {
        return Vec::new();
    }
    words.sort();
    vec![
        NameForm::AsWritten(written),
        NameForm::WordsSorted(words.concat()),
    ]
}

/// An id without the leading zeros that a spreadsheet drops, the `.0` that it may add, or the `#`
/// that Brightspace puts first.
fn id_form(id: &str) -> Option<String> {
    let id = id.strip_suffix(".0").unwrap_or(id);
    let form = folded(id.trim_start_matches(['#', '0']));
    (!form.is_empty()).then_some(form)
}
