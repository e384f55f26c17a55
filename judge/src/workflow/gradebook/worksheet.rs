//! An instructor's own roster, to be filled in with grades and otherwise left as it is.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::roster::{Roster, columns_headed, folded, key};
use super::{Gradebook, Lms, Student, cell, matching, sheet};
use crate::system::start_of_file;

/// What Canvas has for a student who need not do the work.
const EXCUSED: &str = "EX";

pub(crate) struct Worksheet {
    roster: Roster,
    header: usize,
    /// Where the grades go. It is beyond the last column if it has to be added.
    column: usize,
    pub(crate) heading: String,
    /// The column in which Moodle says who was late.
    status: Option<usize>,
    /// What the course site says that full marks are.
    pub(crate) full_marks: Option<f64>,
    /// For each student of the class, their rows.
    places: Vec<Vec<usize>>,
}

/// A worksheet with its grades.
pub(crate) struct FilledWorksheet {
    pub(crate) file: Vec<u8>,
    /// How many cells had another grade before.
    pub(crate) replaced: usize,
}

impl Worksheet {
    /// Reads a roster. The grades go under the heading `asked`, or else under a heading that
    /// resembles one of `titles`. There must be at least one title.
    pub(crate) fn open(path: &Path, asked: Option<&str>, titles: &[&str]) -> Result<Self> {
        let read = || {
            let file = start_of_file(path, sheet::MAX_BYTES as u64 + 1)?;
            Self::new(Roster::read(&file)?, asked, titles)
        };
        read().with_context(|| format!("cannot use the roster {}", path.display()))
    }

    fn new(roster: Roster, asked: Option<&str>, titles: &[&str]) -> Result<Self> {
        let header = roster
            .shape
            .header
            .context("it has no headings; head the names `Name`")?;
        let sheet = &roster.sheet;
        let found = match (asked, roster.lms) {
            (Some(asked), _) => Some(column_asked_for(&roster, header, asked)?),
            (None, Lms::Moodle) => Some(moodle_column(&roster, header)?),
            (None, Lms::Canvas) => canvas_column(&roster, header, titles)?,
            (None, _) => {
                let titles = titles.iter().map(|title| key(title));
                let headings: Vec<String> = titles.chain(["grade".to_owned()]).collect();
                let headings: Vec<&str> = headings.iter().map(String::as_str).collect();
                columns_headed(sheet, header, &headings).first().copied()
            }
        };
        let full_marks = found.and_then(|column| match roster.lms {
            Lms::Moodle => {
                let named = columns_headed(sheet, header, &["maximumgrade"]);
                let maximum = named.first().copied().unwrap_or(column + 1);
                roster
                    .members
                    .iter()
                    .find_map(|&row| number(sheet.cell(row, maximum)))
            }
            _ => number(sheet.cell(roster.points_possible()?, column)),
        });
        let status = columns_headed(sheet, header, &["status"]).pop();
        Ok(Self {
            header,
            status: status.filter(|_| roster.lms == Lms::Moodle),
            column: found.unwrap_or(sheet.rows.iter().map(Vec::len).max().unwrap_or(0)),
            heading: found
                .map_or(titles[0], |column| sheet.cell(header, column))
                .to_owned(),
            full_marks: full_marks.filter(|&marks| marks > 0.0),
            places: Vec::new(),
            roster,
        })
    }

    /// Finds the rows of a class. From here on, a student is their index in `students`.
    pub(crate) fn match_students(&mut self, students: &[&Student], lms: Lms) -> Result<()> {
        self.places = matching::rows_of(students, lms, &self.roster);
        let listed = self
            .roster
            .members
            .iter()
            .map(|&row| self.roster.student(row));
        ensure!(
            self.places.iter().any(|rows| !rows.is_empty()),
            "it matches nobody in the class: it lists {}, and the class has {}",
            first_few(listed),
            first_few(students.iter().copied().cloned())
        );
        Ok(())
    }

    /// Whether the course site's column lacks the full marks that it should state.
    pub(crate) fn lacks_full_marks(&self) -> bool {
        let is_added = self.column >= self.roster.sheet.rows[self.header].len();
        self.full_marks.is_none() && self.roster.lms != Lms::Unknown && !is_added
    }

    pub(crate) fn lists(&self, student: usize) -> bool {
        !self.places[student].is_empty()
    }

    /// Moodle has no late mark in its download, but a status such as `Submitted - 2 hours late`.
    pub(crate) fn marks_late(&self, student: usize) -> bool {
        let says_late = |&row: &usize| {
            let status = self
                .status
                .map(|column| self.roster.sheet.cell(row, column));
            let mut remarks = status.unwrap_or_default().split('-');
            remarks.any(|remark| remark.trim_end().ends_with(" late"))
        };
        self.places[student].iter().any(says_late)
    }

    /// The students on the roster who handed nothing in.
    pub(crate) fn absent(&self) -> Vec<Student> {
        let taken: HashSet<&usize> = self.places.iter().flatten().collect();
        let is_absent = |row: &&usize| !taken.contains(row);
        let rows = self.roster.members.iter().filter(is_absent);
        rows.map(|&row| self.roster.student(row)).collect()
    }

    /// Fills in the grades. `gradebook` lists the students as [`Self::match_students`] got them.
    pub(crate) fn fill(&self, gradebook: &Gradebook) -> FilledWorksheet {
        let sheet = &self.roster.sheet;
        let mut cells = vec![None; sheet.rows.len()];
        if self.column >= sheet.rows[self.header].len() {
            cells[self.header..].fill(Some(String::new()));
            cells[self.header] = Some(cell::formula_safe(&self.heading));
            if let Some(row) = self.roster.points_possible() {
                cells[row] = Some(gradebook.points.to_string());
            }
        }
        let point = if self.has_decimal_commas() { "," } else { "." };
        let mut replaced = 0;
        for (rows, student) in self.places.iter().zip(&gradebook.rows) {
            let Some(grade) = gradebook.grade(student) else {
                continue;
            };
            for &row in rows {
                let old = sheet.cell(row, self.column);
                if old != EXCUSED && number(old) != Some(grade) {
                    replaced += usize::from(!old.is_empty());
                    cells[row] = Some(grade.to_string().replace('.', point));
                }
            }
        }
        let file = sheet.with_column(self.column, &cells);
        FilledWorksheet { file, replaced }
    }

    /// Decides by the sheet's numbers or, if it has no fractions, by whether its delimiter is `;`.
    fn has_decimal_commas(&self) -> bool {
        let sheet = &self.roster.sheet;
        let mut cells = sheet.rows.iter().flatten().map(|field| &field.text);
        let fraction = cells.find(|text| text.contains(['.', ',']) && number(text).is_some());
        fraction.map_or(sheet.delimiter == b';', |text| text.contains(','))
    }
}

fn first_few(mut students: impl Iterator<Item = Student>) -> String {
    let labels = students
        .by_ref()
        .take(3)
        .map(|one| format!("`{}`", one.label()));
    let shown = Vec::from_iter(labels).join(", ");
    shown + students.next().map_or("", |_| " and others")
}

fn column_asked_for(roster: &Roster, header: usize, asked: &str) -> Result<usize> {
    let heading = |column| roster.sheet.cell(header, column);
    let is_free =
        |column: &usize| !roster.shape.name.contains(column) && !roster.shape.ids.contains(column);
    let columns = || roster.sheet.columns(header).filter(is_free);
    let is_titled = |&column: &usize| {
        assignment_title(heading(column))
            .unwrap_or(heading(column))
            .eq_ignore_ascii_case(asked)
    };
    let exact = columns().find(|&column| heading(column) == asked);
    match (exact, &Vec::from_iter(columns().filter(is_titled))[..]) {
        (Some(column), _) | (None, &[column]) => Ok(column),
        (None, []) => bail!(
            "it has no column `{asked}` for grades; {}",
            problems::suggestion(asked, &Vec::from_iter(columns().map(heading)))
        ),
        (None, several) => bail!(
            "several columns are called `{asked}`; {}",
            choice(roster, header, several)
        ),
    }
}

/// Finds the assignment's column. Returns `None` if the gradebook has no assignments yet.
fn canvas_column(roster: &Roster, header: usize, titles: &[&str]) -> Result<Option<usize>> {
    let heading = |column| roster.sheet.cell(header, column);
    let titles: Vec<String> = titles.iter().map(|title| key(title)).collect();
    let title = |column| assignment_title(heading(column)).map(key);
    let columns = || roster.sheet.columns(header);
    let is_exact =
        |&column: &usize| titles.contains(&title(column).unwrap_or(key(heading(column))));
    let is_like = |&column: &usize| {
        let words = assignment_title(heading(column))
            .unwrap_or_default()
            .split(|c: char| !c.is_alphanumeric());
        let words = Vec::from_iter(words.filter(|word| !word.is_empty()).map(key));
        (1..=words.len()).any(|count| {
            words
                .windows(count)
                .any(|run| titles.contains(&run.concat()))
        })
    };
    let attempts: [Vec<usize>; 3] = [
        columns().filter(is_exact).collect(),
        columns().filter(is_like).collect(),
        columns()
            .filter(|&column| title(column).is_some())
            .collect(),
    ];
    match attempts
        .iter()
        .find(|found| !found.is_empty())
        .map(Vec::as_slice)
    {
        None => Ok(None),
        Some(&[only]) => Ok(Some(only)),
        Some(several) => bail!(
            "it has several assignments; {}",
            choice(roster, header, several)
        ),
    }
}

/// Finds the grades in any language. They come just before the maximum grade, which is the last
/// column that has the same number for everyone.
fn moodle_column(roster: &Roster, header: usize) -> Result<usize> {
    let sheet = &roster.sheet;
    let is_maximum = |&column: &usize| {
        let first = sheet.cell(roster.members[0], column);
        number(first).is_some()
            && roster
                .members
                .iter()
                .all(|&row| sheet.cell(row, column) == first)
    };
    let named = columns_headed(sheet, header, &["grade"]).first().copied();
    let maximum = sheet.columns(header).skip(3).rfind(is_maximum);
    named
        .or(maximum.map(|column| column - 1))
        .context("its column of grades cannot be found; name it with --column")
}

fn choice(roster: &Roster, header: usize, columns: &[usize]) -> String {
    let headings = columns
        .iter()
        .map(|&column| format!("`{}`", roster.sheet.cell(header, column)));
    format!(
        "name one with --column: {}",
        Vec::from_iter(headings).join(", ")
    )
}

/// Canvas heads an assignment's column `Title (1234)`.
fn assignment_title(heading: &str) -> Option<&str> {
    let (title, id) = heading.strip_suffix(')')?.rsplit_once(" (")?;
    id.parse::<u64>().is_ok().then_some(title)
}

fn number(text: &str) -> Option<f64> {
    folded(text)
        .replace(',', ".")
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
}

#[cfg(test)]
mod tests {
    use super::super::{Mark, Row};
    use super::*;
    use crate::report::Verdict;

    /// Fills in 12.5 for each student, who is given as `name=id`.
    fn fill(file: &[u8], lms: Lms, students: &[&str]) -> Result<Vec<u8>> {
        let mut worksheet = Worksheet::new(Roster::read(file)?, None, &["mines"])?;
        let mut gradebook = Gradebook::new(100.0);
        for student in students {
            let (name, id) = student.split_once('=').unwrap();
            gradebook.rows.push(Row {
                student: Student::new(name, (!id.is_empty()).then(|| id.to_owned())),
                late: false,
                mark: Some(Mark {
                    main: None,
                    review: String::new(),
                    verdict: Verdict::WrongAnswer,
                    score: Some(12.5),
                    language: None,
                    groups: Vec::new(),
                    note: String::new(),
                }),
            });
        }
        worksheet.match_students(
            &Vec::from_iter(gradebook.rows.iter().map(|row| &row.student)),
            lms,
        )?;
        Ok(worksheet.fill(&gradebook).file)
    }

    /// `_` marks each place where a grade must appear, and nothing else may change.
    #[track_caller]
    fn assert_fills(template: &str, lms: Lms, students: &[&str], grade: &str) {
        let filled = fill(template.replace('_', "").as_bytes(), lms, students).unwrap();
        assert_eq!(
            String::from_utf8(filled).unwrap(),
            template.replace('_', grade)
        );
    }

    #[test]
    fn canvas_rows_are_found_by_id_and_no_other_byte_changes() {
        let file = "\u{feff}Student,ID,Section,Examines (1),HW 2: Mines (2),Final Score\r\n\
                    \x20   Points Possible,,,5.00,100.00,(read only)\r\n\r\n\
                    \"Doe, Jo\",7,\"a\r\nb\",\"1.50\",_, 3\r\nPoe,10.0,,,_,\r\n\"Doe, Jo\",8,,,,\r\nRoe,9,,,EX,";
        assert_fills(file, Lms::Canvas, &["doejo=7", "roe=9", "poe=10"], "12.5");
    }

    #[test]
    fn a_translated_worksheet_gets_decimal_commas() {
        let file = "ID;Vollständiger Name;Status;Bewertung;Bestwertung;Änderbar;Geändert\n\
                    Teilnehmer/in5;Jo;;_;100,00;Ja;-\nTeilnehmer/in6;Jo;;;100,00;Ja;-\n";
        assert_fills(file, Lms::Moodle, &["Jo=5"], "12,5");
        let commas = file.replace("100,00", "\"100,00\"").replace(';', ",");
        assert_fills(&commas, Lms::Moodle, &["Jo=5"], "\"12,5\"");
    }

    #[test]
    fn a_moodle_teams_grade_goes_to_its_members_and_not_to_the_participant_with_its_number() {
        let file = "Identifier,Full name,Group,Grade\nParticipant 1,Al,Blue,\n\
                    Participant 2,Jo,Red,_\nParticipant 3,Mo,Red,_";
        assert_fills(file, Lms::Moodle, &["Red=1"], "12.5");
    }

    #[test]
    fn folders_are_matched_by_login_or_name_unless_two_could_be_meant() {
        let file = "Name,Email,Grade\n\"Doe, Jo\",,_\nMo Roe,mr1@example.org,_\nAl Poe,,\nAl Poe,,\nBo,,\n";
        let students = ["jo_doe=", "MR1=", "Al Poe=", "Bo=bo.c", "Bo=bo.py"];
        assert_fills(file, Lms::Unknown, &students, "12.5");
    }

    #[test]
    fn names_and_logins_match_in_any_normal_form() {
        let file = "Name,Login,Grade\nZoe\u{308} Roe,,_\nZoe Roe,,\nRenée\u{a0}Poe,,_\n김민수,,_\n\
                    Ａｌ,,_\nMo,mü1,_\n";
        let korean = String::from_iter(unicode_normalization::UnicodeNormalization::nfd("김민수="));
        let students = [
            "Zoë Roe=",
            "poe_rene\u{301}e=",
            &korean,
            "al=",
            "mu\u{308}1=",
        ];
        assert_fills(file, Lms::Unknown, &students, "12.5");
    }

    #[test]
    fn a_stray_byte_is_written_back_as_it_was() {
        let file = |grade: &str| {
            let rows = [
                format!("Name,Grade\nZoë,{grade}\nAndr"),
                format!(",{grade}\n"),
            ];
            rows.map(String::into_bytes).join(&0xE9)
        };
        let filled = fill(&file(""), Lms::Unknown, &["Zoë=", "André="]);
        assert_eq!(filled.unwrap(), file("12.5"));
    }

    #[test]
    fn a_school_number_is_not_taken_for_a_canvas_id() {
        let file = "Student,ID,SIS User ID,Section,mines (1)\nA,7,8,,\nB,9,007,,_\n";
        assert_fills(file, Lms::Gradescope, &["Bee=7"], "12.5");
    }

    #[test]
    fn a_column_is_added_where_there_is_none_and_the_encoding_stays() {
        let filled = fill(
            b"Name\tID\nJos\xE9\t1\nMo\nAl\t3",
            Lms::Gradescope,
            &["J=1", "Mo="],
        );
        assert_eq!(
            filled.unwrap(),
            b"Name\tID\tmines\nJos\xE9\t1\t12.5\nMo\t\t12.5\nAl\t3\t"
        );
        let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
        let filled = fill(
            &utf16("\u{feff}Name\tGrade\r\n王芳\t\r\n"),
            Lms::Unknown,
            &["王芳="],
        );
        assert_eq!(
            filled.unwrap(),
            utf16("\u{feff}Name\tGrade\r\n王芳\t12.5\r\n")
        );
    }

    #[test]
    fn full_marks_may_be_typed_in_full_width_digits() {
        let file = "Student,ID,Section,mines (1)\nPoints Possible,,,２０．５\nJo,1,,\n";
        let worksheet = Worksheet::new(Roster::read(file.as_bytes()).unwrap(), None, &["mines"]);
        assert_eq!(worksheet.unwrap().full_marks, Some(20.5));
    }

    #[test]
    fn one_of_several_assignments_is_never_guessed() {
        let error = fill(
            b"Student,ID,Section,A (1),B (2)\nJo,1,,,\n",
            Lms::Canvas,
            &[],
        )
        .unwrap_err();
        assert!(error.to_string().ends_with("--column: `A (1)`, `B (2)`"));
    }
}
