//! A class's results, for the instructor.

use anyhow::Result;

use super::{Table, result};
use crate::report::Verdict;
use crate::system::{BOLD, FAINT, counted, first_lines, indented, paint, printable};
use crate::workflow::class::Grades;
use crate::workflow::gradebook::{Gradebook, Part, Student, Total, Totals, Worksheet};

/// A line for each student, and one for the class.
pub(crate) fn grades(grades: &Grades<'_>) -> String {
    let totals = &grades.totals;
    let (table, accepted) = match grades.assignment.is_bare_problem {
        true => (problem_table(&totals.problems[0].1), "accepted"),
        false => (assignment_table(totals), "accepted on every problem"),
    };
    let students = totals.rows().count();
    let title = format!(
        "{}: {}",
        grades.assignment.name,
        counted(students, "student")
    );
    let median = totals
        .median()
        .map(|median| format!(", median grade {median} of {}", totals.points));
    format!(
        "{}\n{table}\n{} of {students} {accepted}{} {}\n",
        paint(BOLD, printable(&title)),
        totals.rows().filter(|total| total.is_accepted()).count(),
        median.unwrap_or_default(),
        paint(
            FAINT,
            format_args!("(isolation: {})", grades.host.isolation)
        ),
    )
}

/// Names come last in a table, because wide characters in them would misalign any later column.
fn problem_table(gradebook: &Gradebook) -> Table {
    let mut table =
        Table::new("<><<<<").with_heads(&["verdict", "grade", "", "language", "main", "student"]);
    for row in &gradebook.rows {
        let Some(mark) = &row.mark else { continue };
        table.push([
            result::code(mark.verdict),
            number(gradebook.grade(row)),
            row.lateness.in_words(),
            mark.language.clone().unwrap_or_default(),
            one_line(mark.main.as_deref().unwrap_or_default()),
            row.student.label(),
        ]);
    }
    table
}

fn assignment_table(totals: &Totals) -> Table {
    let names = Vec::from_iter(totals.problems.iter().map(|(name, _)| one_line(name)));
    let heads = names
        .iter()
        .map(String::as_str)
        .chain(["grade", "", "student"]);
    let mut table =
        Table::new(&("<".repeat(names.len()) + "><<")).with_heads(&Vec::from_iter(heads));
    for total in totals.rows() {
        let parts = total
            .parts()
            .map(|part| format!("{} {}", verdict(&part), number(part.grade)));
        let lateness = total.parts().map(|part| &part.row.lateness);
        let latest = lateness.max_by_key(|one| (one.is_late, one.days));
        let late = latest.map(|one| one.in_words()).unwrap_or_default();
        table.push(parts.chain([number(total.grade()), late, total.student.label()]));
    }
    table
}

/// One piece of work's grade on each problem, and its total.
pub(crate) fn total(title: &str, total: Total<'_>, points: f64) -> String {
    let mut table = Table::new("<<><").with_heads(&["problem", "verdict", "points", "main"]);
    for part in total.parts() {
        let main = part.row.mark.as_ref().and_then(|mark| mark.main.as_deref());
        let points = format!("{}/{}", number(part.grade), part.points);
        table.push([
            one_line(part.name),
            verdict(&part),
            points,
            one_line(main.unwrap_or_default()),
        ]);
    }
    let title = paint(BOLD, printable(&format!("{title}: {}", total.student.name)));
    format!(
        "{title}\n{table}  total {}/{points}\n",
        number(total.grade())
    )
}

fn verdict(part: &Part<'_>) -> String {
    let mark = part.row.mark.as_ref().filter(|mark| !mark.is_missing);
    mark.map_or(paint(FAINT, "none"), |mark| result::code(mark.verdict))
}

fn number(grade: Option<f64>) -> String {
    grade.map_or("-".to_owned(), |grade| grade.to_string())
}

fn one_line(text: &str) -> String {
    printable(&text.replace(['\n', '\t'], " "))
}

/// All that a person should look at before the grades go out.
pub(crate) fn to_review(grades: &Grades<'_>) -> Result<String> {
    /// The most lines shown of an error of the judge's, which may quote a compiler.
    const MAX_LINES: usize = 5;
    let [mut refuted, mut changed, mut unlisted, mut ungraded] = [const { Vec::new() }; 4];
    for total in grades.totals.rows() {
        let student = total.student.label();
        if grades
            .worksheet
            .is_some_and(|worksheet| !worksheet.lists(total.index))
        {
            unlisted.push(format!("  {student}\n"));
        }
        // Problems with the same verdict and the same reasons share an entry.
        let mut reasons = Vec::<((String, String), String)>::new();
        for (problem, part) in total.parts().enumerate() {
            let record = grades.record(total.index, problem)?;
            let label = match grades.assignment.is_bare_problem {
                true => student.clone(),
                false => format!("{student}, {}", one_line(part.name)),
            };
            if let Some(test) = &record.counterexample {
                refuted.push(format!(
                    "  {}\n{}",
                    paint(BOLD, &label),
                    result::failure(test)
                ));
            }
            let change = part.row.by_hand.as_ref();
            changed.extend(
                change.map(|change| format!("  {label}: {}\n", one_line(&change.to_string()))),
            );
            if record.needs_review() {
                let graded = record.graded;
                let has_no_result =
                    graded.overall_verdict() == Verdict::JudgeError || graded.language.is_none();
                let message = (graded.message)
                    .filter(|message| has_no_result && !graded.review.contains(message))
                    .unwrap_or_default();
                let why = [graded.review.join("\n"), first_lines(&message, MAX_LINES)].join("\n");
                let reason = (verdict(&part), indented(why.trim(), 5));
                match reasons.iter_mut().find(|(known, _)| *known == reason) {
                    Some((_, label)) => *label += &format!(", {}", one_line(part.name)),
                    None => reasons.push((reason, label)),
                }
            }
        }
        ungraded.extend(
            reasons
                .iter()
                .map(|((verdict, why), label)| format!("  {verdict} {label}\n{why}")),
        );
        let change = total.by_hand.map(|change| one_line(&change.to_string()));
        changed.extend(change.map(|change| format!("  {student}, the total: {change}\n")));
    }
    let line = |student: &Student| format!("  {}\n", student.label());
    let absent = grades.worksheet.map(Worksheet::absent).unwrap_or_default();
    let sections = [
        (
            "Accepted, but wrong on another input; the grade stands",
            refuted,
        ),
        ("Overrides", changed),
        (
            "On the roster, but did not submit",
            absent.iter().map(line).collect(),
        ),
        (
            "Submitted, but has no row of their own on the roster",
            unlisted,
        ),
        ("For a person to look at", ungraded),
    ];
    let shown = sections
        .iter()
        .filter(|(_, items)| !items.is_empty())
        .map(|(title, items)| {
            let title = paint(BOLD, format_args!("{title} ({}):", items.len()));
            format!("\n{title}\n{}", items.concat())
        });
    Ok(shown.collect())
}
