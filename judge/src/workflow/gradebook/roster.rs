//! Finds the students in a sheet.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use crate::system::start_of_file;
use crate::workflow::lms::{self, Lms, Shape, Student, Time};
use crate::workflow::sheet::{self, Sheet, Table};

pub(crate) struct Roster {
    pub(super) sheet: Sheet,
    /// The row of headings. A bare list of names has none.
    pub(super) header: Option<usize>,
    pub(super) shape: Shape,
    /// The rows that are students.
    pub(super) members: Vec<usize>,
    pub(super) lms: &'static Lms,
}

impl Roster {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let read = || Self::read(&start_of_file(path, sheet::MAX_BYTES as u64 + 1)?);
        read().with_context(cannot_use(path))
    }

    pub(crate) fn read(file: &[u8]) -> Result<Self> {
        let sheet = Sheet::read(file)?;
        let (header, lms, shape) = recognise(&sheet)?;
        let below = header.map_or(0, |header| header + 1)..sheet.rows.len();
        let mut roster = Self {
            sheet,
            header,
            shape,
            members: Vec::new(),
            lms,
        };
        roster.members = below.filter(|&row| roster.is_member(row)).collect();
        ensure!(!roster.members.is_empty(), "it lists no students");
        Ok(roster)
    }

    fn is_member(&self, row: usize) -> bool {
        let id = self.cell(row, self.shape.ids.first().copied());
        (self.lms.id_in)(id).is_some()
            && !self.student(row).name.is_empty()
            && self.shape.full_marks_row != Some(row)
    }

    pub(super) fn students(&self) -> Vec<Student> {
        self.members.iter().map(|&row| self.student(row)).collect()
    }

    /// Each student's cell in the column that has this heading.
    #[cfg(feature = "site")]
    pub(crate) fn column(&self, heading: &str) -> Result<Vec<String>> {
        let table = self.table()?;
        let Some(column) = table.column(&sheet::key(heading)) else {
            let headings = Vec::from_iter(table.columns().map(|column| table.heading(column)));
            bail!(
                "it has no column `{heading}`; {}",
                problems::suggestion(heading, &headings)
            );
        };
        let cell = |&row: &usize| self.sheet.cell(row, column);
        let cells = self.members.iter().map(cell);
        Ok(cells
            .map(|cell| cell.trim_start_matches('#').to_owned())
            .collect())
    }

    pub(super) fn table(&self) -> Result<Table<'_>> {
        Ok(Table {
            sheet: &self.sheet,
            header: (self.header).context("it has no headings; head the names `Name`")?,
        })
    }

    pub(super) fn student(&self, row: usize) -> Student {
        let cell = |&column: &usize| self.sheet.cell(row, column);
        let name = Vec::from_iter(self.shape.name.iter().map(cell)).join(" ");
        let mut ids = self.shape.ids.iter().map(cell).filter_map(self.lms.id_in);
        let id = ids.find(|id| !id.is_empty());
        // Every row of a course site's gradebook is a student, even one that has no name.
        let name = match name.trim() {
            "" if self.lms.is_known() => id.unwrap_or_default(),
            name => name,
        };
        Student::new(name, id.map(str::to_owned))
    }

    /// Moodle has no late mark in its download, but a status such as `Submitted - 2 hours late`.
    /// `None` if the roster does not tell.
    pub(super) fn marks_late(&self, row: usize) -> Option<bool> {
        let mut remarks = self.sheet.cell(row, self.shape.status?).split('-');
        Some(remarks.any(|remark| remark.trim_end().ends_with(" late")))
    }

    pub(super) fn time(&self, row: usize) -> Option<Time> {
        Time::in_words(self.cell(row, self.shape.time))
    }

    /// The name of a student's team, or nothing.
    pub(super) fn team(&self, row: usize) -> &str {
        self.cell(row, self.shape.team)
    }

    fn cell(&self, row: usize, column: Option<usize>) -> &str {
        column.map_or("", |column| self.sheet.cell(row, column))
    }
}

/// For `with_context`.
pub(super) fn cannot_use(path: &Path) -> impl Fn() -> String {
    move || format!("cannot use the roster {}", path.display())
}

/// The row of headings, the course site whose gradebook this is, and where things are.
fn recognise(sheet: &Sheet) -> Result<(Option<usize>, &'static Lms, Shape)> {
    /// The most lines of titles that may stand above the headings.
    const TITLE_LINES: usize = 10;
    for header in (0..sheet.rows.len()).take(TITLE_LINES) {
        let table = Table { sheet, header };
        let known = lms::ALL
            .into_iter()
            .rev()
            .find_map(|lms| Some((lms, (lms.shape)(table)?)));
        if let Some((lms, shape)) = known.or_else(|| Some((&lms::UNKNOWN, Shape::usual(table)?))) {
            return Ok((Some(header), lms, shape));
        }
    }
    let mut others = sheet.rows.iter().flat_map(|row| &row[1..]);
    if others.any(|field| !field.text.is_empty()) {
        bail!("it has no column of names; head one `Name`, and any column of ids `ID`");
    }
    let names = Shape {
        name: vec![0],
        ..Shape::default()
    };
    Ok((None, &lms::UNKNOWN, names))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use crate::workflow::gradebook::read_roster;

    fn listed(file: impl AsRef<[u8]>) -> String {
        let students = match read_roster(file.as_ref()) {
            Ok(students) => students.into_iter(),
            Err(error) => return error.to_string(),
        };
        let each = students.map(|one| format!("{}={}", one.name, one.id.unwrap_or_default()));
        Vec::from_iter(each).join("/")
    }

    #[test]
    fn students_are_found_in_each_kind_of_table() {
        for (file, students) in [
            ("Ada\r\n\r\nAlan\r\n", "Ada=/Alan="),
            ("Name;ID\nLovelace, Ada;07\n", "Lovelace, Ada=07"),
            (
                "Autumn\n\nE-mail\tLast name\tFirst name\na@b\tL\tA",
                "A L=a@b",
            ),
            (
                "Student,ID,Section,A (1)\n,,,Manual Posting\n  Points Possible,,,5\n\"L, A\",7,s,\n",
                "L, A=7",
            ),
            (
                "Identifier,Full name,Grade\nParticipant 12,Ada,\n",
                "Ada=12",
            ),
            (
                "ID,Vollständiger Name,Status,Bewertung,Bestwertung,a,b\nTeilnehmer/in12,Ada,,,\"5,00\",,\n",
                "Ada=12",
            ),
            (
                ",Full name,Identifier\n,Ada,Participant 1\n,Al,Participant 2\n,2,Total",
                "Ada=1/Al=2",
            ),
            (
                "Last Name,First Name,Username,Student ID,A [Total Pts: 5 Score] |1\nL,A,al,7,",
                "A L=al",
            ),
            (
                "OrgDefinedId,Username,End-of-Line Indicator\n#7,#al,#",
                "#7=7",
            ),
            (
                "identifier,github_username,github_id,name\ns1,al,9,A L\ns2,bo,8,\ns3,,,",
                "A L=al/bo=bo/s3=s3",
            ),
            ("ID,Name,a,b,c,d,e\ns12,Ada,,,,,\n", "Ada=s12"),
        ] {
            assert_eq!(listed(file), students, "{file}");
        }
    }

    #[test]
    fn names_are_read_in_the_encodings_that_spreadsheets_save() {
        for (encoding, name) in [
            (encoding_rs::WINDOWS_1252, "José Müller"),
            (encoding_rs::WINDOWS_1251, "Софья Ковалевская"),
            (encoding_rs::SHIFT_JIS, "山田さくら"),
        ] {
            let table = format!("Name,ID\n{name},1\n");
            assert_eq!(listed(encoding.encode(&table).0), format!("{name}=1"));
        }
        for table in ["\u{feff}Name\tID\nZoë\t1", "Name\tID\nZoë\t1"] {
            for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
                let file = Vec::from_iter(table.encode_utf16().flat_map(bytes));
                assert_eq!(listed(file), "Zoë=1");
            }
        }
    }

    #[test]
    fn stray_bytes_spoil_no_other_name_of_a_utf8_roster() {
        for (utf8, stray, students) in [
            ("Zoë\n", &b"Andr\xE9"[..], "Zoë=/André="),
            ("Zoë\n", b"Andr\xE9 M\xFCller", "Zoë=/André Müller="),
            ("\u{feff}Zoe\n", b"Andr\xE9", "Zoe=/André="),
            ("Zoë", b"\xA0", "Zoë="),
            ("Zoë\n", b"A\0l", "Zoë=/Al="),
            ("王芳\n李娜\n", b"O\x92Neil", "王芳=/李娜=/O’Neil="),
        ] {
            assert_eq!(listed([utf8.as_bytes(), stray].concat()), students);
        }
    }

    #[test]
    fn a_name_that_happens_to_be_valid_utf8_does_not_decide_the_encoding() {
        for (encoding, names) in [
            (encoding_rs::GBK, "谢伟=/王芳=/张三丰=/李娜="),
            (
                encoding_rs::WINDOWS_1250,
                "PÓŁTORAK=/Michał Wałęsa=/Paweł Dąbrowski=/Łukasz Woźniak=",
            ),
        ] {
            let list = names.replace('=', "").replace('/', "\n");
            assert_eq!(listed(encoding.encode(&list).0), names);
        }
    }

    #[test]
    fn what_is_no_roster_is_refused_with_its_cause() {
        assert!(listed("PK\x03\x04").contains("save it as CSV"));
        assert!(listed("%PDF\0\x01\0").contains("not text"));
        assert!(listed("a,b\n1,2\n").contains("no column of names"));
        assert!(listed("Name,ID\n").contains("no students"));
        assert!(listed("").contains("no students"));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn every_student_of_any_text_has_a_name(file in "(Name|Identifier|P 1|é|[,;\t\"\r\n ]){0,30}") {
            let students = read_roster(file.as_bytes()).unwrap_or_default();
            prop_assert!(students.iter().all(|student| !student.name.is_empty()));
        }
    }
}
