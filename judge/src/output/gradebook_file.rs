//! The file of grades: a roster filled in, the file that a course site imports, or the judge's own.

use crate::system::counted;
use crate::workflow::class::Grades;
use crate::workflow::gradebook::Total;

/// Returns the file, and what to say of it after its name. `heading` is that of `--column`.
pub(crate) fn gradebook_file(grades: &Grades<'_>, heading: Option<&str>) -> (Vec<u8>, String) {
    let (totals, lms) = (&grades.totals, grades.class.lms);
    if let Some(worksheet) = grades.worksheet {
        let filled = worksheet.fill(
            totals.points,
            &Vec::from_iter(totals.rows().map(Total::grade)),
        );
        let mut note = format!(": column `{}`, out of {}", filled.heading, totals.points);
        if filled.replaced > 0 {
            note += &format!(", in place of {}", counted(filled.replaced, "other grade"));
        }
        return (filled.file, note);
    }
    if let Some(form) = &lms.import_form {
        let rows = Vec::from_iter(totals.rows().map(|it| (it.student, vec![it.grade()])));
        let file = form.write(&[heading.unwrap_or(&grades.assignment.name)], &rows);
        return (
            file.into(),
            format!(", for {} to import{}", lms.name, lms.without_roster),
        );
    }
    let file = match grades.assignment.is_bare_problem {
        true => totals.problems[0].1.to_csv(),
        false => totals.to_csv(),
    };
    (file.into(), lms.without_roster.to_owned())
}
