//! A class's results, for the instructor.

use anyhow::Result;

use super::{Table, result};
use crate::report::Verdict;
use crate::system::{BOLD, FAINT, counted, first_lines, indented, paint, printable};
use crate::workflow::class::Results;
use crate::workflow::gradebook::{Gradebook, Student, Worksheet};

/// A line for each student, and one for the class.
pub(crate) fn grades(results: &Results<'_>, gradebook: &Gradebook) -> String {
    // Names come last, because wide characters in them would misalign any later column.
    let mut table =
        Table::new("<><<<<").with_heads(&["verdict", "grade", "", "language", "main", "student"]);
    for row in &gradebook.rows {
        let Some(mark) = &row.mark else { continue };
        table.push([
            result::code(mark.verdict),
            gradebook
                .grade(row)
                .map_or("-".to_owned(), |grade| grade.to_string()),
            if row.late { "late" } else { "" }.to_owned(),
            mark.language.clone().unwrap_or_default(),
            printable(
                &mark
                    .main
                    .as_deref()
                    .unwrap_or_default()
                    .replace(['\n', '\t'], " "),
            ),
            row.student.label(),
        ]);
    }
    let title = format!(
        "{}: {}",
        results.task.problem.name,
        counted(gradebook.rows.len(), "student")
    );
    let median = gradebook
        .median()
        .map(|median| format!(", median grade {median} of {}", gradebook.points));
    format!(
        "{}\n{table}\n{} of {} accepted{} {}\n",
        paint(BOLD, printable(&title)),
        gradebook.count(Verdict::Accepted),
        gradebook.rows.len(),
        median.unwrap_or_default(),
        paint(
            FAINT,
            format_args!("(isolation: {})", results.host.isolation)
        ),
    )
}

/// All that a person should look at before the grades go out.
pub(crate) fn to_review(results: &Results<'_>, worksheet: Option<&Worksheet>) -> Result<String> {
    /// The most lines shown of an error of the judge's, which may quote a compiler.
    const MAX_LINES: usize = 5;
    let (mut refuted, mut unlisted, mut ungraded) = (Vec::new(), Vec::new(), Vec::new());
    for (index, member) in results.class.members.iter().enumerate() {
        let (record, label) = (results.of(member)?, member.student.label());
        if let Some(test) = &record.counterexample {
            refuted.push(format!(
                "  {}\n{}",
                paint(BOLD, &label),
                result::failure(test)
            ));
        }
        if worksheet.is_some_and(|worksheet| !worksheet.lists(index)) {
            unlisted.push(format!("  {label}\n"));
        }
        if record.needs_review() {
            let verdict = record.graded.overall_verdict();
            let graded = record.graded;
            let has_no_result = graded.has_judge_error() || graded.language.is_none();
            let message = graded
                .message
                .filter(|message| has_no_result && !graded.review.contains(message))
                .unwrap_or_default();
            let why = [graded.review.join("\n"), first_lines(&message, MAX_LINES)].join("\n");
            ungraded.push(format!(
                "  {} {label}\n{}",
                result::code(verdict),
                indented(why.trim(), 5)
            ));
        }
    }
    let line = |student: &Student| format!("  {}\n", student.label());
    let absent = worksheet.map(Worksheet::absent).unwrap_or_default();
    let sections = [
        (
            "Accepted, but wrong on another input; the grade stands",
            refuted,
        ),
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
