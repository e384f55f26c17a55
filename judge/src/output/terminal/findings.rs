//! The findings of `verify`, as text.

use super::{Table, result};
use crate::grade::score;
use crate::output::summary::seconds;
use crate::report::{failures, slowest_ms};
use crate::system::{BAD, GOOD, WARNING, counted, indented, paint, printable};
use crate::workflow::mutate::MutationReport;
use crate::workflow::verify::{ExampleResult, Findings};

/// The most tests named as rejecting one submission.
const MAX_NAMED: usize = 2;

pub(crate) fn render(findings: &Findings) -> String {
    let mut table =
        Table::new("<<<><").with_heads(&["", "submission", "verdict", "time", "rejected by"]);
    for example in &findings.examples {
        table.push(row(example));
    }
    let mut text = if findings.examples.is_empty() {
        String::new()
    } else {
        format!("{table}\n")
    };
    for (label, style, lines) in [
        ("ok", GOOD, &findings.proved),
        ("warning", WARNING, &findings.warnings),
        ("fault", BAD, &findings.faults),
        ("error", BAD, &findings.errors),
    ] {
        for line in lines {
            text += &format!(
                "  {} {}\n",
                paint(style, format_args!("{label}:")),
                indented(line, 4).trim()
            );
        }
    }
    text
}

fn row(example: &ExampleResult) -> [String; 5] {
    let names: Vec<&str> = failures(&example.tests)
        .map(|test| test.name.as_str())
        .collect();
    let mut rejected_by = names[..names.len().min(MAX_NAMED)].join(", ");
    if names.len() > MAX_NAMED {
        rejected_by += &format!(" and {} more", names.len() - MAX_NAMED);
    }
    [
        if example.violations.is_empty() {
            paint(GOOD, "ok")
        } else {
            paint(BAD, "NO")
        },
        printable(&example.name),
        result::code(score::verdict_of(&example.tests)),
        seconds(slowest_ms(&example.tests).unwrap_or(0.0)),
        printable(&rejected_by),
    ]
}

pub(crate) fn render_mutants(report: &MutationReport) -> String {
    let MutationReport {
        solution,
        not_compiled,
        rejected,
        unproved,
        wrong_survivors,
    } = report;
    let mut text = String::new();
    for survivor in wrong_survivors {
        let edit = printable(&survivor.edit);
        text += &format!(
            "  {} the tests accept {edit}\n{}\n",
            paint(BAD, "hole:"),
            result::counterexample(&survivor.counterexample)
        );
    }
    let verdict = if wrong_survivors.is_empty() {
        paint(GOOD, "no proved hole")
    } else {
        paint(BAD, counted(wrong_survivors.len(), "proved hole"))
    };
    text + &format!(
        "  {verdict} among {} of {}: {rejected} rejected, {not_compiled} did not compile, {unproved} passed and were not shown wrong\n",
        counted(
            not_compiled + rejected + unproved + wrong_survivors.len(),
            "mutant"
        ),
        printable(solution),
    )
}
