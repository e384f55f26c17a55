//! D2L Brightspace. A download has for each attempt `<user>-<assignment> - <name> - <time>`, as a
//! folder or followed by ` - <file>`.

use std::collections::HashMap;

use super::download::{Attribution, Download, Entry, is_number};
use super::shape::Shape;
use super::student::Student;
use super::time::Time;
use super::{GradeColumns, Lms};
use crate::workflow::sheet::{Table, around, number};

pub(crate) static BRIGHTSPACE: Lms = Lms {
    name: "Brightspace",
    attributions: |download| Ok(attributions(download)),
    own_file: Some("index.html"),
    shape,
    id_in: |cell| Some(cell.trim_start_matches('#')),
    grades: GradeColumns::ByTitle(|heading| Some(around(heading, " points grade")?.0)),
    full_marks,
    new_heading: |title, points| format!("{title} Points Grade <Numeric MaxPoints:{points}>"),
    without_roster: "; for a file that Brightspace imports, give its exported grades as --roster",
    ..Lms::DEFAULT
};

struct ParsedName<'a> {
    entry: &'a Entry,
    numbers: [&'a str; 2],
    name: &'a str,
    written_time: &'a str,
    time: Option<Time>,
    file: &'a str,
}

fn attributions(download: &Download<'_>) -> Vec<Attribution> {
    let names = Vec::from_iter(download.all.iter().filter_map(parse));
    // The user's number comes first, but it would cost grades to be wrong about that.
    let differ =
        |part: fn(&ParsedName<'_>) -> String| names.iter().any(|one| part(one) != part(&names[0]));
    let is_second = !differ(|one| one.numbers[0].into())
        && differ(|one| one.numbers[1].into())
        && differ(|one| one.name.into());
    let user = usize::from(is_second);
    // Someone who changes their name is known by the latest.
    let mut by_time = Vec::from_iter(&names);
    by_time.sort_by_key(|one| one.time);
    let latest: HashMap<_, _> = by_time
        .iter()
        .map(|one| (one.numbers[user], one.name))
        .collect();
    let attribution = |one: &ParsedName<'_>| {
        let student = Student::new(
            latest[one.numbers[user]],
            Some(one.numbers[user].to_owned()),
        );
        let doubt = format!(
            "the time `{}` is not understood, so it is not late, and all attempts are taken together",
            one.written_time
        );
        Attribution {
            time: one.time,
            doubt: one.time.is_none().then_some(doubt),
            ..Attribution::new(vec![student], one.entry, one.file)
        }
    };
    names.iter().map(attribution).collect()
}

fn parse(entry: &Entry) -> Option<ParsedName<'_>> {
    let (numbers, rest) = entry.name.split_once(" - ")?;
    let numbers: [&str; 2] = numbers.split_once('-')?.into();
    if !numbers.into_iter().all(is_number) {
        return None;
    }
    // The name may hold a dash, and the space after it may be missing.
    let readings = rest.match_indices("- ").map(|(index, dash)| {
        let after = &rest[index + dash.len()..];
        let (time, file) = after.split_once(" - ").unwrap_or((after, ""));
        ParsedName {
            entry,
            numbers,
            name: rest[..index].trim(),
            written_time: time,
            time: Time::in_words(time),
            file,
        }
    });
    let is_time = |one: &ParsedName<'_>| {
        let mut numbers = one.written_time.split(|c: char| !c.is_ascii_digit());
        !one.written_time.contains("- ")
            && numbers.any(|number| number.len() == 4 && number.starts_with("20"))
    };
    // A student's number may look like a year, so a time that can be read is preferred.
    readings
        .filter(is_time)
        .min_by_key(|one| one.time.is_none())
}

fn shape(table: Table<'_>) -> Option<Shape> {
    let end = table.column("endoflineindicator");
    let ids = table.headed(&["orgdefinedid", "username"]);
    end.or(table.column("orgdefinedid"))?;
    Some(Shape {
        end,
        ..Shape::with_ids(table, ids)?
    })
}

/// Reads them from `Lab 4 Points Grade <Numeric MaxPoints:10 Weight:5>`.
fn full_marks(table: Table<'_>, column: usize) -> Option<f64> {
    let (_, rest) = around(table.heading(column), "maxpoints:")?;
    number(rest.split([' ', '>']).next()?)
}

#[cfg(test)]
mod tests {
    use super::super::download::reading;
    use super::*;

    #[test]
    fn an_attempt_is_a_folder_or_the_start_of_a_name() {
        let names = [
            "397-255 - Mary-Ann Smith - Sep 24, 2026 926 PM/",
            "398-255 - May - Lee- Oct 1, 2026 1005 AM - a - Copy.c",
            "399-255 - Jo - 2026年9月24日 2126 - a.c",
            "1-2 - notes - draft.c",
        ];
        let read = [
            "Mary-Ann Smith (397) | 2026-09-24T21:26:00",
            "May - Lee (398) | a - Copy.c | 2026-10-01T10:05:00",
            "Jo (399) | a.c | doubt",
        ];
        assert_eq!(reading(&BRIGHTSPACE, "", &names), read);
    }

    #[test]
    fn a_student_may_change_their_name_and_two_may_share_one() {
        let names = [
            "1-9 - Jo Kim - Sep 2, 2026 100 PM/",
            "1-9 - Jo Lee - Sep 1, 2026 100 PM/",
            "2-9 - Jo Kim - 2026-09-01 100 PM/",
        ];
        let read = [
            "Jo Kim (1) | 2026-09-02T13:00:00",
            "Jo Kim (1) | 2026-09-01T13:00:00",
            "Jo Kim (2) | 2026-09-01T13:00:00",
        ];
        assert_eq!(reading(&BRIGHTSPACE, "", &names), read);
    }

    #[test]
    fn a_number_that_everyone_shares_is_no_users() {
        let names = [
            "5-1 - A - Sep 1, 2026 100 PM/",
            "5-2 - B - Sep 1, 2026 100 PM/",
        ];
        let read = ["A (1) | 2026-09-01T13:00:00", "B (2) | 2026-09-01T13:00:00"];
        assert_eq!(reading(&BRIGHTSPACE, "", &names), read);
    }
}
