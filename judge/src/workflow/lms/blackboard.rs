//! Blackboard. A download has files called `<assignment>_<username>_attempt_<time>_<file>`, and for
//! each attempt a receipt called `<assignment>_<username>_attempt_<time>.txt`.

use std::collections::HashMap;

use jiff::civil::DateTime;

use super::download::{Attribution, Download, Entry};
use super::shape::Shape;
use super::student::Student;
use super::time::Time;
use super::{GradeColumns, Ids, ImportForm, Lms};
use crate::system::{composed, start_of_file};
use crate::workflow::sheet::{Table, around, number};

pub(crate) static BLACKBOARD: Lms = Lms {
    name: "Blackboard",
    attributions: |download| Ok(attributions(download)),
    ids: Ids::School,
    shape,
    grades: GradeColumns::ByTitle(|heading| Some(assignment(heading)?.0)),
    full_marks: |table, column| points(assignment(table.heading(column))?.1),
    import_form: Some(IMPORT_FORM),
    without_roster: " as a new column; to fill in an assignment's own, give the downloaded grades as --roster",
    ..Lms::DEFAULT
};

/// What follows the title in the heading of a column of grades.
const TOTAL: &str = "[total pts:";
const MAX_RECEIPT_BYTES: u64 = 1 << 20;

struct ParsedName<'a> {
    entry: &'a Entry,
    /// The assignment and the username. Both may hold underscores.
    start: &'a str,
    time: Time,
    /// `None` for a receipt.
    file: Option<&'a str>,
}

fn attributions(download: &Download<'_>) -> Vec<Attribution> {
    let names = Vec::from_iter(download.all.iter().filter_map(parse));
    let (mut students, mut own_names) = (HashMap::new(), HashMap::new());
    for receipt in names.iter().filter(|name| name.file.is_none()) {
        let text = text_of(receipt.entry);
        students.extend(author(&text, receipt.start).map(|student| (receipt.start, student)));
        // A receipt holds the student's comments too, so it is believed only about their own files.
        own_names.extend(files(&text).map(|(saved, own)| ((receipt.start, saved), own)));
    }
    let title_length = title_length(&names, &students);
    let attribution = |name: &ParsedName<'_>| {
        let student = students.get(name.start).cloned().unwrap_or_else(|| {
            let last = name.start.rsplit('_').next().unwrap_or(name.start);
            let username = title_length.and_then(|length| name.start.get(length..));
            let username = username.filter(|it| !it.is_empty()).unwrap_or(last);
            Student::new(username, Some(username.to_owned()))
        });
        let own_name = own_names.get(&(name.start, name.entry.name.clone()));
        let own_name = own_name.map_or(name.file.unwrap_or_default(), String::as_str);
        let mut attribution = Attribution::new(vec![student], name.entry, own_name);
        attribution.own_name = attribution.own_name.filter(|_| name.file.is_some());
        attribution.time = Some(name.time);
        attribution
    };
    names.iter().map(attribution).collect()
}

fn parse(entry: &Entry) -> Option<ParsedName<'_>> {
    const EXAMPLE: &str = "2026-09-10-21-03-11";
    entry.name.match_indices("_2").find_map(|(index, _)| {
        let (stamp, rest) = entry.name[index + 1..].split_at_checked(EXAMPLE.len())?;
        let clock = DateTime::strptime("%Y-%m-%d-%H-%M-%S", stamp).ok()?;
        // The word is translated, so only its place tells it.
        let (start, attempt) = entry.name[..index].rsplit_once('_')?;
        let file = match rest {
            ".txt" => None,
            _ => Some(rest.strip_prefix('_')?),
        };
        let is_word = attempt.starts_with(char::is_alphabetic);
        (is_word && start.contains('_')).then_some(ParsedName {
            entry,
            start,
            time: Time::local(clock),
            file,
        })
    })
}

/// The length of `<assignment>_`, if a receipt tells it or several students' files share it.
fn title_length(names: &[ParsedName<'_>], students: &HashMap<&str, Student>) -> Option<usize> {
    let first = names.first()?.start;
    let is_shared = |&length: &usize| {
        let mut starts = names.iter().map(|name| name.start);
        starts.all(|start| start.get(..length) == first.get(..length))
    };
    let told = names.iter().find_map(|name| {
        let username = students.get(name.start)?.id.as_ref()?;
        Some(name.start.len() - username.len())
    });
    let cuts = first.rmatch_indices('_').map(|(index, _)| index + 1);
    told.into_iter().chain(cuts).find(is_shared)
}

fn text_of(receipt: &Entry) -> String {
    let read = || start_of_file(&receipt.path, MAX_RECEIPT_BYTES).ok();
    let bytes = receipt.is_regular_file().then(read).flatten();
    composed(&problems::text::decode(&bytes.unwrap_or_default()))
}

/// Reads a receipt's first line, `Name: Ada Lovelace (alovelace)`, in any language.
fn author(receipt: &str, start: &str) -> Option<Student> {
    let (_, rest) = receipt.lines().next()?.split_once([':', '：'])?;
    let (name, username) = rest.trim().strip_suffix(')')?.rsplit_once('(')?;
    let name = Some(name.trim()).filter(|name| !name.is_empty());
    (start.ends_with(&format!("_{username}")))
        .then(|| Student::new(name.unwrap_or(username), Some(username.to_owned())))
}

/// Each file's name in the download, and the name that it was handed in under. A receipt lists them
/// on two indented lines, the original first.
fn files(receipt: &str) -> impl Iterator<Item = (String, String)> {
    let values = receipt.lines().map(|line| {
        let (_, value) = line.strip_prefix(['\t', ' '])?.split_once([':', '：'])?;
        Some(value.trim().to_owned())
    });
    let pairs = values.clone().skip(1).zip(values);
    pairs.filter_map(|(saved, own)| saved.zip(own))
}

fn shape(table: Table<'_>) -> Option<Shape> {
    let has_grades = table
        .columns()
        .any(|column| around(table.heading(column), TOTAL).is_some());
    let is_gradebook = has_grades || table.headed(&["lastaccess", "availability"]).len() == 2;
    Shape::with_ids(
        table,
        vec![table.column("username").filter(|_| is_gradebook)?],
    )
}

/// The title and the full marks in `Homework 1 [Total Pts: 10 Score] |534283`. A column that is
/// worth `up to` some points is a sum of others, and no assignment.
fn assignment(heading: &str) -> Option<(&str, &str)> {
    let (title, rest) = around(heading, TOTAL)?;
    let marks = rest.trim_start().split([' ', ']']).next()?;
    (!marks.eq_ignore_ascii_case("up")).then_some((title.trim_end(), marks))
}

/// A comma before three digits separates thousands.
fn points(text: &str) -> Option<f64> {
    let whole = text.split('.').next()?;
    let is_grouped = whole.split(',').skip(1).all(|group| group.len() == 3);
    number(&text.replace(',', if is_grouped { "" } else { "." }))
}

/// Blackboard matches its rows by the username alone.
const IMPORT_FORM: ImportForm = ImportForm {
    headings: &["Last Name", "First Name", "Username"],
    cells: |student| {
        let (first, last) = student.name.rsplit_once(' ').unwrap_or(("", &student.name));
        vec![last, first, student.id.as_deref().unwrap_or_default()]
    },
    end: None,
};

#[cfg(test)]
mod tests {
    use super::super::download::reading;
    use super::*;

    #[test]
    fn the_title_is_what_all_names_start_with() {
        let names = [
            "HW_1 (a)_a_love_attempt_2026-09-10-21-03-11_my_2026.c",
            "HW_1 (a)_a_love_attempt_2026-09-10-21-03-11.txt",
            "HW_1 (a)_2024001_poging_2026-09-09-08-00-00_x_attempt_2030-01-01-00-00-00_a.c",
            "notes_2026-09-10-21-03-11.txt",
        ];
        let read = [
            "a_love | my_2026.c | 2026-09-10T21:03:11",
            "a_love | 2026-09-10T21:03:11",
            "2024001 | x_attempt_2030-01-01-00-00-00_a.c | 2026-09-09T08:00:00",
        ];
        assert_eq!(reading(&BLACKBOARD, "", &names), read);
    }

    #[test]
    fn a_heading_gives_its_title_and_full_marks_unless_it_is_a_sum() {
        let read = |heading| assignment(heading).map(|(title, marks)| (title, points(marks)));
        for (heading, marks) in [
            ("Set #1 [X] [Total Pts: 10 Score] |12", 10.0),
            ("Set #1 [X] [TOTAL PTS: 2.5] |12", 2.5),
            ("Set #1 [X] [Total Pts: 2,5 Score] |12", 2.5),
            ("Set #1 [X] [Total Pts: 1,000 Score] |12", 1000.0),
        ] {
            assert_eq!(read(heading), Some(("Set #1 [X]", Some(marks))));
        }
        assert_eq!(read("Total [Total Pts: up to 55 Letter] |13"), None);
    }
}
