//! An instructor's own roster, to be filled in with grades and otherwise left as it is.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::late::Arrival;
use super::matching;
use super::roster::{Roster, cannot_use};
use crate::workflow::lms::{GradeColumns, Lms, Student};
use crate::workflow::sheet::{Table, formula_safe, key, number};

/// What a gradebook has for a student who need not do the work.
const EXCUSED: [&str; 2] = ["EX", "Exempt"];

pub(crate) struct Worksheet {
    pub(crate) roster: Roster,
    header: usize,
    /// Where the grades go. `None` if a column has to be added.
    column: Option<usize>,
    /// Whether that column was taken only because there is no other.
    is_column_guessed: bool,
    /// What an added column is named after.
    title: String,
    /// What the course site says that full marks are.
    pub(crate) full_marks: Option<f64>,
    /// For each student of the class, their rows.
    places: Vec<Vec<usize>>,
}

/// Someone on the roster.
pub(crate) enum Listed {
    /// The student of the class at this index.
    InClass(usize),
    /// A member of the team at this index, or else someone who handed nothing in.
    New(Student, Option<usize>),
}

/// A worksheet with its grades.
pub(crate) struct FilledWorksheet {
    pub(crate) file: Vec<u8>,
    pub(crate) heading: String,
    /// How many cells had another grade before.
    pub(crate) replaced: usize,
}

impl Worksheet {
    /// Reads a roster. The grades go under the heading `asked`, or else under a heading that
    /// resembles one of `titles`. There must be at least one title.
    pub(crate) fn open(path: &Path, asked: Option<&str>, titles: &[&str]) -> Result<Self> {
        Self::new(Roster::open(path)?, asked, titles).with_context(cannot_use(path))
    }

    fn new(roster: Roster, asked: Option<&str>, titles: &[&str]) -> Result<Self> {
        let table = roster.table()?;
        let mut is_column_guessed = false;
        let column = match (asked, roster.lms.grades) {
            (Some(asked), _) => Some(column_asked_for(&roster, table, asked)?),
            (None, GradeColumns::ByTitle(title)) => {
                let named = only_column(table, &titled_columns(table, title, titles))?;
                is_column_guessed = named.is_none();
                let assignments = table
                    .columns()
                    .filter(|&column| title(table.heading(column)).is_some());
                named.map_or_else(
                    || only_column(table, &Vec::from_iter(assignments)),
                    |named| Ok(Some(named)),
                )?
            }
            (None, GradeColumns::One(find)) => Some(
                find(table)
                    .context("its column of grades cannot be found; name it with --column")?,
            ),
            (None, GradeColumns::Any(usual)) => {
                let titles = titles.iter().map(|title| key(title));
                let mut headings = titles.chain(usual.iter().map(|&one| one.to_owned()));
                headings.find_map(|heading| table.column(&heading))
            }
        };
        Ok(Self {
            is_column_guessed,
            ..Self::at(roster, column, titles[0])?
        })
    }

    /// The grades go in this column, or else in a new one that is named after `title`.
    pub(crate) fn at(roster: Roster, column: Option<usize>, title: &str) -> Result<Self> {
        let table = roster.table()?;
        let full_marks = column.and_then(|column| (roster.lms.full_marks)(table, column));
        Ok(Self {
            header: table.header,
            column,
            is_column_guessed: false,
            title: title.to_owned(),
            full_marks: full_marks.filter(|&marks| marks > 0.0),
            places: Vec::new(),
            roster,
        })
    }

    /// For each of several assignments, the column that has its title. None is guessed.
    #[cfg(feature = "site")]
    pub(crate) fn columns_for(roster: &Roster, titles: &[&str]) -> Result<Vec<Option<usize>>> {
        let (table, shape) = (roster.table()?, &roster.shape);
        let title_in: fn(&str) -> Option<&str> = match (roster.lms.grades, titles) {
            (GradeColumns::One(find), [_]) => return Ok(vec![find(table)]),
            (GradeColumns::One(_), _) => bail!(
                "it is the worksheet of one assignment; fill it in on that assignment's page, or \
                 give the export of the whole gradebook"
            ),
            (GradeColumns::ByTitle(title_in), _) => title_in,
            (GradeColumns::Any(_), _) => |heading| Some(heading),
        };
        let is_free = |column: &usize| !shape.name.contains(column) && !shape.ids.contains(column);
        let column = |title: &&str| match &titled_columns(table, title_in, &[title])[..] {
            [] => Ok(None),
            &[column] => Ok(Some(column).filter(is_free)),
            _ => bail!("several columns fit `{title}`; give one of them exactly that name"),
        };
        titles.iter().map(column).collect()
    }

    /// Finds the rows of a class. From here on, a student is their index in `students`.
    pub(crate) fn match_students(&mut self, students: &[&Student], lms: &Lms) -> Result<()> {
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
        self.full_marks.is_none() && self.roster.lms.is_known() && self.column.is_some()
    }

    pub(crate) fn lists(&self, student: usize) -> bool {
        !self.places[student].is_empty()
    }

    /// What the roster says of when a student's work came.
    pub(crate) fn arrival(&self, student: usize) -> Arrival {
        let rows = || self.places[student].iter();
        Arrival {
            time: rows().filter_map(|&row| self.roster.time(row)).max(),
            is_marked_late: rows().filter_map(|&row| self.roster.marks_late(row)).max(),
        }
    }

    /// Finds the row that has this id, login or name. If no student of the class has that row to
    /// themselves, it goes to a new one, whom the caller must add to the class.
    pub(crate) fn student_called(&mut self, text: &str, adds_absent: bool) -> Option<Listed> {
        let row = matching::row_called(text, &self.roster)?;
        let holder = self.places.iter().rposition(|rows| rows.contains(&row));
        if let Some(student) = holder.filter(|&student| self.places[student].len() == 1) {
            return Some(Listed::InClass(student));
        }
        (holder.is_some() || adds_absent).then(|| {
            self.places.push(vec![row]);
            Listed::New(self.roster.student(row), holder)
        })
    }

    /// The heading of its column, if that has another title than the one asked for and holds grades.
    pub(crate) fn doubtful_column(&self) -> Option<&str> {
        let (sheet, column) = (
            &self.roster.sheet,
            self.column.filter(|_| self.is_column_guessed)?,
        );
        let mut cells = self
            .roster
            .members
            .iter()
            .map(|&row| sheet.cell(row, column));
        cells
            .any(|cell| number(cell).is_some())
            .then(|| sheet.cell(self.header, column))
    }

    /// The students on the roster who handed nothing in.
    pub(crate) fn absent(&self) -> Vec<Student> {
        let taken: HashSet<&usize> = self.places.iter().flatten().collect();
        let is_absent = |row: &&usize| !taken.contains(row);
        let rows = self.roster.members.iter().filter(is_absent);
        rows.map(|&row| self.roster.student(row)).collect()
    }

    /// Fills in a grade out of `points` for each student, in the order of [`Self::match_students`].
    pub(crate) fn fill(&self, points: f64, grades: &[Option<f64>]) -> FilledWorksheet {
        let Roster {
            sheet, shape, lms, ..
        } = &self.roster;
        let width = sheet.rows.iter().map(Vec::len).max().unwrap_or(0);
        let column = self.column.or(shape.end).unwrap_or(width);
        let mut cells = vec![None; sheet.rows.len()];
        let mut heading = sheet.cell(self.header, column).to_owned();
        if self.column.is_none() {
            heading = (lms.new_heading)(&self.title, points);
            cells[self.header..].fill(Some(String::new()));
            cells[self.header] = Some(formula_safe(&heading));
            if let Some(row) = shape.full_marks_row {
                cells[row] = Some(points.to_string());
            }
        }
        let point = if self.has_decimal_commas() { "," } else { "." };
        let mut replaced = 0;
        // A team's member who has a grade of their own comes after the team.
        let by_row = (self.places.iter().zip(grades))
            .flat_map(|(rows, &grade)| rows.iter().map(move |&row| (row, grade)));
        for (row, grade) in HashMap::<_, _>::from_iter(by_row) {
            let old = self.column.map_or("", |column| sheet.cell(row, column));
            if let Some(grade) = grade.filter(|_| !EXCUSED.contains(&old) && number(old) != grade) {
                // Several words, such as `Needs Grading`, are no grade.
                replaced += usize::from(!old.is_empty() && !old.contains(' '));
                cells[row] = Some(grade.to_string().replace('.', point));
            }
        }
        FilledWorksheet {
            file: sheet.with_column(column, self.column.is_none(), &cells),
            heading,
            replaced,
        }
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

fn column_asked_for(roster: &Roster, table: Table<'_>, asked: &str) -> Result<usize> {
    let heading = |column| table.heading(column);
    let is_free =
        |column: &usize| !roster.shape.name.contains(column) && !roster.shape.ids.contains(column);
    let columns = || table.columns().filter(is_free);
    let is_titled = |&column: &usize| {
        let title = match roster.lms.grades {
            GradeColumns::ByTitle(title) => title(heading(column)),
            _ => None,
        };
        title.unwrap_or(heading(column)).eq_ignore_ascii_case(asked)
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
            choice(table, several)
        ),
    }
}

/// The columns whose title is one of `titles`, or else holds one.
fn titled_columns(
    table: Table<'_>,
    title_in: fn(&str) -> Option<&str>,
    titles: &[&str],
) -> Vec<usize> {
    let heading = |column| table.heading(column);
    let titles: Vec<String> = titles.iter().map(|title| key(title)).collect();
    let title = |column| title_in(heading(column)).map(key);
    let columns = || table.columns();
    let is_exact =
        |&column: &usize| titles.contains(&title(column).unwrap_or(key(heading(column))));
    let is_like = |&column: &usize| {
        let words = title_in(heading(column))
            .unwrap_or_default()
            .split(|c: char| !c.is_alphanumeric());
        let words = Vec::from_iter(words.filter(|word| !word.is_empty()).map(key));
        (1..=words.len()).any(|count| {
            words
                .windows(count)
                .any(|run| titles.contains(&run.concat()))
        })
    };
    match Vec::from_iter(columns().filter(is_exact)) {
        exact if exact.is_empty() => columns().filter(is_like).collect(),
        exact => exact,
    }
}

fn only_column(table: Table<'_>, columns: &[usize]) -> Result<Option<usize>> {
    ensure!(
        columns.len() < 2,
        "it has several assignments; {}",
        choice(table, columns)
    );
    Ok(columns.first().copied())
}

fn choice(table: Table<'_>, columns: &[usize]) -> String {
    let headings = columns
        .iter()
        .map(|&column| format!("`{}`", table.heading(column)));
    format!(
        "name one with --column: {}",
        Vec::from_iter(headings).join(", ")
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::workflow::lms;

    /// Fills in 12.5 for each student, who is given as `name=id`.
    fn fill(file: &[u8], lms: &str, students: &[&str]) -> Result<Vec<u8>> {
        let mut worksheet = Worksheet::new(Roster::read(file)?, None, &["mines"])?;
        let students = Vec::from_iter(students.iter().map(|student| {
            let (name, id) = student.split_once('=').unwrap();
            Student::new(name, (!id.is_empty()).then(|| id.to_owned()))
        }));
        worksheet.match_students(&Vec::from_iter(&students), lms::named(lms))?;
        Ok(worksheet
            .fill(100.0, &vec![Some(12.5); students.len()])
            .file)
    }

    /// `_` marks each place where a grade must appear, and nothing else may change.
    #[track_caller]
    fn assert_fills(template: &str, lms: &str, students: &[&str], grade: &str) {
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
        assert_fills(file, "Canvas", &["doejo=7", "roe=9", "poe=10"], "12.5");
    }

    #[test]
    fn a_translated_worksheet_gets_decimal_commas() {
        let file = "ID;Vollständiger Name;Status;Bewertung;Bestwertung;Änderbar;Geändert\n\
                    Teilnehmer/in5;Jo;;_;100,00;Ja;-\nTeilnehmer/in6;Jo;;;100,00;Ja;-\n";
        assert_fills(file, "Moodle", &["Jo=5"], "12,5");
        let commas = file.replace("100,00", "\"100,00\"").replace(';', ",");
        assert_fills(&commas, "Moodle", &["Jo=5"], "\"12,5\"");
    }

    #[test]
    fn a_moodle_teams_grade_goes_to_its_members_and_not_to_the_participant_with_its_number() {
        let file = "Identifier,Full name,Group,Grade\nParticipant 1,Al,Blue,\n\
                    Participant 2,Jo,Red,_\nParticipant 3,Mo,Red,_";
        assert_fills(file, "Moodle", &["Red=1"], "12.5");
    }

    #[test]
    fn folders_are_matched_by_login_or_name_unless_two_could_be_meant() {
        let file = "Name,Email,Grade\n\"Doe, Jo\",,_\nMo Roe,mr1@example.org,_\nAl Poe,,\nAl Poe,,\nBo,,\n";
        let students = ["jo_doe=", "MR1=", "Al Poe=", "Bo=bo.c", "Bo=bo.py"];
        assert_fills(file, "", &students, "12.5");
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
        assert_fills(file, "", &students, "12.5");
    }

    #[test]
    fn brightspace_rows_are_found_by_name_and_a_new_column_comes_before_the_last() {
        let file = "Username,Last Name,First Name,End-of-Line Indicator\n#jd,Doe,Jo,#\n#mr,Roe,Mo,#\n\
                    #ap,Poe,Al,#\n#ap2,Poe,Al,#\n";
        let filled = fill(
            file.as_bytes(),
            "Brightspace",
            &["Jo Doe=1", "ap2 Al Poe=2"],
        );
        assert_eq!(
            String::from_utf8(filled.unwrap()).unwrap(),
            "Username,Last Name,First Name,mines Points Grade <Numeric MaxPoints:100>,End-of-Line Indicator\n\
             #jd,Doe,Jo,12.5,#\n#mr,Roe,Mo,,#\n#ap,Poe,Al,,#\n#ap2,Poe,Al,12.5,#\n"
        );
    }

    #[test]
    fn a_classroom_teams_grade_goes_to_its_members() {
        let file = |grade| {
            format!(
                "identifier,github_username,name,group_name,Grade\ns1,al,,Red Team,{grade}\n\
                 s2,bo,,Red Team,{grade}\ns3,cy,,Blue,\n"
            )
        };
        let filled = fill(
            file("").as_bytes(),
            "GitHub Classroom",
            &["red-team=red-team"],
        );
        assert_eq!(filled.unwrap(), file("12.5").as_bytes());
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
        let filled = fill(&file(""), "", &["Zoë=", "André="]);
        assert_eq!(filled.unwrap(), file("12.5"));
    }

    #[test]
    fn a_school_number_is_not_taken_for_a_canvas_id() {
        let file = "Student,ID,SIS User ID,Section,mines (1)\nA,7,8,,\nB,9,007,,_\n";
        assert_fills(file, "Gradescope", &["Bee=7"], "12.5");
    }

    #[test]
    fn a_column_is_added_where_there_is_none_and_the_encoding_stays() {
        let filled = fill(
            b"Name\tID\nJos\xE9\t1\nMo\nAl\t3",
            "Gradescope",
            &["J=1", "Mo="],
        );
        assert_eq!(
            filled.unwrap(),
            b"Name\tID\tmines\nJos\xE9\t1\t12.5\nMo\t\t12.5\nAl\t3\t"
        );
        let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
        let filled = fill(&utf16("\u{feff}Name\tGrade\r\n王芳\t\r\n"), "", &["王芳="]);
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
        let error = fill(b"Student,ID,Section,A (1),B (2)\nJo,1,,,\n", "Canvas", &[]).unwrap_err();
        assert!(error.to_string().ends_with("--column: `A (1)`, `B (2)`"));
    }
}
