//! Finds the students in a sheet.

use anyhow::{Result, bail, ensure};
use unicode_normalization::UnicodeNormalization;

use super::sheet::Sheet;
use super::{Lms, Student};

/// Headings in lower case, without spaces or marks, best first.
const NAMES: [&str; 5] = ["student", "name", "fullname", "studentname", "displayname"];
const FIRST_NAMES: [&str; 3] = ["firstname", "givenname", "first"];
const LAST_NAMES: [&str; 4] = ["lastname", "surname", "familyname", "last"];
const IDS: [&str; 13] = [
    "id",
    "studentid",
    "sid",
    "idnumber",
    "studentnumber",
    "userid",
    "sisuserid",
    "sisloginid",
    "username",
    "login",
    "netid",
    "email",
    "emailaddress",
];
/// What follows the identifier in a Moodle worksheet that hides names, in some of its languages.
const STATUSES: [&str; 5] = ["status", "statut", "estado", "stato", "статус"];
/// What Canvas writes in place of a name, in the row of each assignment's full marks.
const POINTS_POSSIBLE: &str = "Points Possible";

pub(super) struct Roster {
    pub(super) sheet: Sheet,
    pub(super) shape: Shape,
    /// The rows that are students.
    pub(super) members: Vec<usize>,
    pub(super) lms: Lms,
}

/// Where things are in a roster.
pub(super) struct Shape {
    /// The row of headings. A bare list of names has none.
    pub(super) header: Option<usize>,
    /// The columns that make up a name.
    pub(super) name: Vec<usize>,
    /// The columns that tell students apart, best first.
    pub(super) ids: Vec<usize>,
    is_moodle: bool,
}

impl Shape {
    fn lms(&self, sheet: &Sheet) -> Lms {
        let has = |heading| {
            self.header
                .is_some_and(|header| !columns_headed(sheet, header, &[heading]).is_empty())
        };
        let is_canvas = has("id") && has("section") && (has("student") || has("lastname"));
        match (self.is_moodle, is_canvas) {
            (true, _) => Lms::Moodle,
            (_, true) => Lms::Canvas,
            _ => Lms::Unknown,
        }
    }
}

impl Roster {
    pub(super) fn read(file: &[u8]) -> Result<Self> {
        let sheet = Sheet::read(file)?;
        let shape = shape_of(&sheet)?;
        let below = shape.header.map_or(0, |header| header + 1)..sheet.rows.len();
        let is_member = |&row: &usize| {
            let mut names = shape.name.iter().map(|&column| sheet.cell(row, column));
            (!shape.is_moodle || participant(sheet.cell(row, shape.ids[0])).is_some())
                && names.clone().any(|name| !name.is_empty())
                && !names.any(|name| name == POINTS_POSSIBLE)
        };
        let members: Vec<usize> = below.filter(is_member).collect();
        ensure!(!members.is_empty(), "it lists no students");
        Ok(Self {
            lms: shape.lms(&sheet),
            sheet,
            shape,
            members,
        })
    }

    /// The row of full marks in a Canvas gradebook.
    pub(super) fn points_possible(&self) -> Option<usize> {
        let says_so = |row, &column| self.sheet.cell(row, column) == POINTS_POSSIBLE;
        let names = &self.shape.name;
        (0..self.sheet.rows.len()).find(|&row| names.iter().any(|column| says_so(row, column)))
    }

    pub(super) fn students(&self) -> Vec<Student> {
        self.members.iter().map(|&row| self.student(row)).collect()
    }

    pub(super) fn student(&self, row: usize) -> Student {
        let cell = |&column: &usize| self.sheet.cell(row, column);
        let name = Vec::from_iter(self.shape.name.iter().map(cell)).join(" ");
        let id = self.shape.ids.iter().map(cell).find(|id| !id.is_empty());
        let id = match self.shape.is_moodle {
            true => id.and_then(participant).map(|(_, number)| number),
            false => id,
        };
        Student::new(name.trim(), id.map(str::to_owned))
    }
}

fn shape_of(sheet: &Sheet) -> Result<Shape> {
    /// The most lines of titles that may stand above the headings.
    const TITLE_LINES: usize = 10;
    let mut top = (0..sheet.rows.len()).take(TITLE_LINES);
    if let Some(shape) = top.find_map(|row| moodle(sheet, row).or_else(|| headed(sheet, row))) {
        return Ok(shape);
    }
    let mut others = sheet.rows.iter().flat_map(|row| &row[1..]);
    if others.any(|field| !field.text.is_empty()) {
        bail!("it has no column of names; head one `Name`, and any column of ids `ID`");
    }
    Ok(Shape {
        header: None,
        name: vec![0],
        ids: Vec::new(),
        is_moodle: false,
    })
}

/// The shape of the table if this row holds its headings, or else `None`.
fn headed(sheet: &Sheet, header: usize) -> Option<Shape> {
    let first = |headings: &[&str]| columns_headed(sheet, header, headings).first().copied();
    let name = match (first(&NAMES), first(&FIRST_NAMES), first(&LAST_NAMES)) {
        (_, Some(given), Some(family)) => vec![given, family],
        (Some(given), None, Some(family)) => vec![given, family],
        (name, ..) => vec![name?],
    };
    Some(Shape {
        header: Some(header),
        name,
        ids: columns_headed(sheet, header, &IDS),
        is_moodle: false,
    })
}

/// Moodle translates its headings, so a worksheet is known by its width and by its first column,
/// which holds `Participant 123` in some language.
fn moodle(sheet: &Sheet, header: usize) -> Option<Shape> {
    const FEWEST_COLUMNS: usize = 7;
    let headed_as = |heading| columns_headed(sheet, header, &[heading]).first().copied();
    let first = sheet
        .columns(header)
        .find(|&column| !sheet.cell(header, column).is_empty())?;
    let column = headed_as("identifier").unwrap_or(first);
    let cells = (header + 1..sheet.rows.len()).map(|row| sheet.cell(row, column));
    let cells = Vec::from_iter(cells.filter(|cell| !cell.is_empty()));
    let (word, _) = participant(cells.first()?)?;
    let has_word = |cell: &&&str| participant(cell).is_some_and(|(own, _)| own == word);
    // Plain ids such as `s1234` look similar, but their word is short and their heading is known.
    let could_be_translated = sheet.rows[header].len() >= FEWEST_COLUMNS
        && !word.is_empty()
        && !NAMES.contains(&&*key(sheet.cell(header, column)))
        && (word.len() > 5 || headed(sheet, header).is_none());
    let is_worksheet = (headed_as("identifier").is_some() || could_be_translated)
        && cells.iter().filter(has_word).count() * 2 > cells.len();
    let hides_names = STATUSES.contains(&&*key(sheet.cell(header, column + 1)));
    is_worksheet.then(|| Shape {
        header: Some(header),
        name: vec![headed_as("fullname").unwrap_or(column + usize::from(!hides_names))],
        ids: [vec![column], columns_headed(sheet, header, &IDS)].concat(),
        is_moodle: true,
    })
}

/// The word and the number of `Participant 123`.
fn participant(identifier: &str) -> Option<(&str, &str)> {
    let word = identifier.trim_end_matches(|c: char| c.is_ascii_digit());
    let number = &identifier[word.len()..];
    (!number.is_empty()).then_some((word.trim(), number))
}

/// The columns with these headings, in the order of the headings.
pub(super) fn columns_headed(sheet: &Sheet, header: usize, headings: &[&str]) -> Vec<usize> {
    let find = |&heading: &&str| {
        let mut columns = sheet.columns(header);
        columns.find(|&column| key(sheet.cell(header, column)) == heading)
    };
    headings.iter().filter_map(find).collect()
}

/// The letters and digits of a text, [`folded`].
pub(super) fn key(text: &str) -> String {
    let mut key = folded(text);
    key.retain(char::is_alphanumeric);
    key
}

/// A text in lower case and in one Unicode normal form. macOS writes `é` as two characters.
pub(super) fn folded(text: &str) -> String {
    match text.is_ascii() {
        true => text.to_ascii_lowercase(),
        false => text.nfkc().flat_map(char::to_lowercase).collect(),
    }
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
