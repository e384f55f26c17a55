//! Canvas. A download has files called `<name>[_LATE]_<user id>_<attachment id>_<file>`.

use std::collections::BTreeMap;

use super::download::{Attribution, Download, is_number};
use super::shape::Shape;
use super::student::Student;
use super::{GradeColumns, Ids, ImportForm, Lms};
use crate::workflow::sheet::{Table, number};

pub(crate) static CANVAS: Lms = Lms {
    name: "Canvas",
    attributions: |download| Ok(attributions(download, parses).unwrap_or_default()),
    ids: Ids::Own,
    shape,
    grades: GradeColumns::ByTitle(title),
    full_marks: |table, column| number(table.sheet.cell(shape(table)?.full_marks_row?, column)),
    import_form: Some(IMPORT_FORM),
    ..Lms::DEFAULT
};

/// Canvas does not take grades by the ids that it makes up for anonymous grading.
pub(super) static ANONYMOUS_CANVAS: Lms = Lms {
    name: "anonymous Canvas",
    attributions: |download| {
        let found = attributions(download, |name| Vec::from_iter(anonymous(name)));
        Ok(found.unwrap_or_default())
    },
    ids: Ids::Anonymous,
    ..Lms::DEFAULT
};

/// The names that Canvas uses when a student typed text or gave a link, with no attachment.
const NOT_FILES: [&str; 2] = ["text.html", "link.html"];

/// One way to read a file's name.
#[derive(Clone, Copy, Debug, PartialEq)]
struct ParsedName<'a> {
    name: &'a str,
    late: bool,
    user: &'a str,
    attachment: &'a str,
    file: &'a str,
}

/// Matches entries to students. Returns `None` if the numbers in their names are not Canvas's ids.
fn attributions(
    download: &Download<'_>,
    parse: fn(&str) -> Vec<ParsedName<'_>>,
) -> Option<Vec<Attribution>> {
    let read = download
        .work
        .iter()
        .map(|entry| (entry, parse(&entry.name)));
    let read = Vec::from_iter(read.filter(|(_, parses)| !parses.is_empty()));

    // `team_2_1041_52007_a.c` could also be user 2's file `52007_a.c`. The reading whose ids are as
    // long as the other students' wins.
    let lengths = |parsed: &ParsedName<'_>| (parsed.user.len(), parsed.attachment.len());
    let is_clear =
        |parses: &&Vec<ParsedName<'_>>| parses.len() == 1 && !parses[0].attachment.is_empty();
    let usual = read.iter().map(|(_, parses)| parses).find(is_clear);
    let usual = usual.map(|parses| lengths(&parses[0]));
    let oddness = |parsed: &&ParsedName<'_>| {
        let (user, attachment) = lengths(parsed);
        usual.map(|usual| user.abs_diff(usual.0) + attachment.abs_diff(usual.1))
    };

    let mut names = BTreeMap::new();
    let mut attributions = Vec::new();
    for (entry, parses) in &read {
        let parsed = parses.iter().min_by_key(oddness)?;
        // If two names share an id, the numbers are something else, such as a date.
        if *names.entry(parsed.user).or_insert(parsed.name) != parsed.name {
            return None;
        }
        let name = if parsed.name.is_empty() {
            parsed.user
        } else {
            parsed.name
        };
        let student = Student::new(name, Some(parsed.user.to_owned()));
        attributions.push(Attribution {
            is_marked_late: parsed.late,
            may_be_renamed: true,
            ..Attribution::new(vec![student], entry, parsed.file)
        });
    }
    Some(attributions)
}

fn parses(entry: &str) -> Vec<ParsedName<'_>> {
    let read = |(index, _): (usize, &str)| {
        let (name, late) = match entry[..index].strip_suffix("_LATE") {
            Some(name) => (name, true),
            None => (&entry[..index], false),
        };
        let parsed = after_name(name, late, &entry[index + 1..])?;
        let is_as_canvas_writes =
            !name.contains(|c: char| c.is_ascii_uppercase() || c == ' ' || c == '.');
        (is_as_canvas_writes && is_number(parsed.user)).then_some(parsed)
    };
    entry.match_indices('_').filter_map(read).collect()
}

/// `[LATE_]anon_<id>_<attachment id>_<file>`.
fn anonymous(entry: &str) -> Option<ParsedName<'_>> {
    const START: &str = "anon_";
    let rest = entry.strip_prefix("LATE_").unwrap_or(entry);
    let parsed = after_name("", rest != entry, rest.strip_prefix(START)?)?;
    let name = &rest[..START.len() + parsed.user.len()];
    Some(ParsedName { name, ..parsed })
}

fn after_name<'a>(name: &'a str, late: bool, rest: &'a str) -> Option<ParsedName<'a>> {
    let (user, rest) = rest.split_once('_')?;
    let (attachment, file) = match NOT_FILES.contains(&rest) {
        true => ("", rest),
        false => rest
            .split_once('_')
            .filter(|(id, file)| is_number(id) && !file.is_empty())?,
    };
    Some(ParsedName {
        name,
        late,
        user,
        attachment,
        file,
    })
}

fn shape(table: Table<'_>) -> Option<Shape> {
    let has = |heading| table.column(heading).is_some();
    let is_gradebook = has("id") && has("section") && (has("student") || has("lastname"));
    let shape = Shape::usual(table).filter(|_| is_gradebook)?;
    let says_so = |row, &column| table.sheet.cell(row, column) == "Points Possible";
    let mut rows = table.rows();
    Some(Shape {
        full_marks_row: rows.find(|&row| shape.name.iter().any(|column| says_so(row, column))),
        ..shape
    })
}

/// An assignment's column is headed `Title (1234)`.
fn title(heading: &str) -> Option<&str> {
    let (title, id) = heading.strip_suffix(')')?.rsplit_once(" (")?;
    is_number(id).then_some(title)
}

/// It has no further columns, which Canvas would take for new assignments, and no row of points
/// possible, which would change this assignment.
const IMPORT_FORM: ImportForm = ImportForm {
    headings: &["Student", "ID", "SIS User ID", "SIS Login ID", "Section"],
    cells: |Student { name, id, .. }| vec![name, id.as_deref().unwrap_or_default(), "", "", ""],
    end: None,
};

#[cfg(test)]
mod tests {
    use super::super::download::reading;
    use super::*;

    #[test]
    fn digits_in_a_name_or_a_file_are_not_taken_for_ids() {
        let names = [
            "doejo_1040_52001_a.c",
            "team_2_1041_52007_a.c",
            "roemo_1042_52008_1_a.c",
            "007_LATE_1043_52009_2_3_a.c",
            "王芳_1044_text.html",
        ];
        let students = [
            "doejo (1040) | a.c",
            "team_2 (1041) | a.c",
            "roemo (1042) | 1_a.c",
            "007 (1043) | 2_3_a.c | late",
            "王芳 (1044) | text.html",
        ];
        assert_eq!(reading(&CANVAS, "", &names), students);
    }

    #[test]
    fn anonymous_files_keep_their_late_marks() {
        let names = ["anon_Xk3b9_7_a.c", "LATE_anon_48213_8_a.c"];
        assert_eq!(
            reading(&ANONYMOUS_CANVAS, "", &names),
            [
                "anon_Xk3b9 (Xk3b9) | a.c",
                "anon_48213 (48213) | a.c | late"
            ]
        );
    }

    #[test]
    fn dated_files_are_no_canvas_download() {
        assert!(reading(&CANVAS, "", &["jo_2026_03_hw.c", "mo_2026_03_hw.c"]).is_empty());
    }
}
