//! One gradebook for several assignments: the judge's own, or a course site's.

use anyhow::{Result, bail};

use super::grades::AssignmentGrades;
use crate::system::counted;
use crate::workflow::gradebook::{Roster, Student, Worksheet, hundredths};
use crate::workflow::lms::{
    BLACKBOARD, BRIGHTSPACE, CANVAS, ImportForm, Lms, STUDENT_NUMBERS, UNKNOWN,
};
use crate::workflow::sheet::{Cell, csv};

/// A form in which the grades can be downloaded with no file to start from.
pub struct GradebookForm {
    pub key: &'static str,
    pub name: &'static str,
    /// `None` for the judge's own.
    site: Option<(&'static Lms, &'static ImportForm)>,
}

const fn brightspace(headings: &'static [&'static str]) -> ImportForm {
    ImportForm {
        headings,
        cells: |student| vec![student.id.as_deref().unwrap_or_default()],
        end: Some(["End-of-Line Indicator", "#"]),
    }
}

/// Moodle's gradebook asks which columns to use when it imports a file.
static MOODLE: ImportForm = ImportForm {
    headings: &["Full name", "ID number"],
    cells: |student| vec![&student.name, student.id.as_deref().unwrap_or_default()],
    end: None,
};
static BY_ORG_DEFINED_ID: ImportForm = brightspace(&["OrgDefinedId"]);
static BY_USERNAME: ImportForm = brightspace(&["Username"]);

impl GradebookForm {
    pub fn all() -> [Self; 6] {
        let own_form = |lms: &'static Lms| Some(lms).zip(lms.import_form.as_ref());
        [
            ("judge", "a spreadsheet", None),
            ("canvas", "Canvas, by its own ID", own_form(&CANVAS)),
            ("moodle", "Moodle, by ID number", Some((&UNKNOWN, &MOODLE))),
            (
                "blackboard",
                "Blackboard, by username",
                own_form(&BLACKBOARD),
            ),
            (
                "brightspace",
                "Brightspace, by Org Defined ID",
                Some((&BRIGHTSPACE, &BY_ORG_DEFINED_ID)),
            ),
            (
                "brightspace-username",
                "Brightspace, by username",
                Some((&BRIGHTSPACE, &BY_USERNAME)),
            ),
        ]
        .map(|(key, name, site)| Self { key, name, site })
    }

    /// Whether it is for no course site.
    pub fn is_own(&self) -> bool {
        self.site.is_none()
    }

    /// Every assignment must have these students, in this order.
    pub fn write(&self, students: &[Student], assignments: &[AssignmentGrades]) -> String {
        let Some((lms, form)) = self.site else {
            return own_gradebook(students, assignments);
        };
        let headings = assignments.iter();
        let headings =
            Vec::from_iter(headings.map(|it| (lms.new_heading)(&it.name, it.full_marks())));
        let rows = students.iter().enumerate().map(|(index, student)| {
            (
                student,
                assignments
                    .iter()
                    .map(|it| it.total(index).points)
                    .collect(),
            )
        });
        form.write(
            &Vec::from_iter(headings.iter().map(String::as_str)),
            &Vec::from_iter(rows),
        )
    }
}

/// A total is empty while any of its parts waits for a grade.
fn own_gradebook(students: &[Student], assignments: &[AssignmentGrades]) -> String {
    let names = assignments.iter().map(|it| it.name.as_str());
    let heads = ["Student", "ID", "Grade", "Out of"]
        .into_iter()
        .chain(names);
    let full_marks = hundredths(assignments.iter().map(|it| it.full_marks()).sum());
    let rows = students.iter().enumerate().map(|(index, student)| {
        let grades = Vec::from_iter(assignments.iter().map(|it| it.total(index)));
        let sum = grades
            .iter()
            .filter_map(|it| it.points)
            .reduce(|a, b| a + b);
        let total = sum.filter(|_| !grades.iter().any(|it| it.is_pending));
        let mut cells = vec![
            Cell::Text(&student.name),
            Cell::from(student.id.as_deref()),
            Cell::from(total.map(hundredths)),
            Cell::Number(full_marks),
        ];
        cells.extend(grades.iter().map(|it| Cell::from(it.points)));
        cells
    });
    csv([heads.map(Cell::Text).collect()].into_iter().chain(rows))
}

pub struct FilledGradebook {
    pub file: Vec<u8>,
    /// For each assignment, where its grades went.
    pub notes: Vec<String>,
    /// The students who have no row of their own in it.
    pub unmatched: Vec<String>,
}

/// Puts each assignment's grades in the column that has its name, or else in a new one. They are
/// scaled to that column's full marks. Nothing else in the file changes.
pub fn fill_gradebook(
    file: &[u8],
    students: &[Student],
    assignments: Vec<AssignmentGrades>,
) -> Result<FilledGradebook> {
    let titles = Vec::from_iter(assignments.iter().map(|it| it.name.as_str()));
    let columns = Worksheet::columns_for(&Roster::read(file)?, &titles)?;
    for (index, column) in columns.iter().enumerate().filter(|it| it.1.is_some()) {
        if let Some(other) = columns[..index].iter().position(|it| it == column) {
            let (one, other) = (titles[other], titles[index]);
            bail!("one column fits both `{one}` and `{other}`; give each a column of its own name");
        }
    }
    let mut filled = FilledGradebook {
        file: file.to_owned(),
        notes: Vec::new(),
        unmatched: Vec::new(),
    };
    for (mut grades, column) in assignments.into_iter().zip(columns) {
        let mut sheet = Worksheet::at(Roster::read(&filled.file)?, column, &grades.name)?;
        sheet.match_students(&Vec::from_iter(students), &STUDENT_NUMBERS)?;
        let unmatched = (0..students.len()).filter(|&index| !sheet.lists(index));
        filled.unmatched = unmatched.map(|index| students[index].label()).collect();

        let points = sheet.full_marks.unwrap_or(grades.full_marks());
        scale(&mut grades, points);
        let totals = Vec::from_iter(grades.totals.rows().map(|total| total.grade()));
        let done = sheet.fill(points, &totals);
        let kind = if column.is_some() {
            "the column"
        } else {
            "a new column"
        };
        let replaced = match done.replaced {
            0 => String::new(),
            count => format!(", in place of {}", counted(count, "other grade")),
        };
        let (name, heading) = (&grades.name, done.heading);
        (filled.notes).push(format!(
            "{name} is in {kind} “{heading}”, out of {points}{replaced}."
        ));
        filled.file = done.file;
    }
    Ok(filled)
}

/// The site's overrides of a total are in the assignment's own points, so they are scaled too.
fn scale(grades: &mut AssignmentGrades, points: f64) {
    let totals = &mut grades.totals;
    let factor = if totals.points > 0.0 {
        points / totals.points
    } else {
        1.0
    };
    totals.points = points;
    for change in totals.overrides.iter_mut().flatten() {
        change.grade = change.grade.map(|grade| grade * factor);
        change.add = change.add.map(|add| add * factor);
    }
}
