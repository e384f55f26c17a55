//! The report on hardening in words, for the terminal and the page to lay out.

use crate::system::counted;
use crate::workflow::harden::report::{Doubt, Finding, Question, Report, Side};

/// One part of the report, under its heading.
pub(crate) struct Section {
    pub(crate) title: &'static str,
    pub(crate) entries: Vec<Entry>,
}

/// A sentence, the input and outputs that it is about, and what to do.
#[derive(Default)]
pub(crate) struct Entry {
    pub(crate) lead: String,
    pub(crate) texts: Vec<Text>,
    pub(crate) advice: Option<String>,
    /// A command to paste.
    pub(crate) command: Option<String>,
}

/// An input or an output.
pub(crate) struct Text {
    pub(crate) label: String,
    /// Those who gave it.
    pub(crate) programs: Vec<String>,
    /// `None` for a run that gave no output. The label then says why.
    pub(crate) content: Option<String>,
}

/// What the report must say of this run of the command.
pub(crate) struct Context {
    /// The path of the description.
    pub(crate) description: String,
    /// The command that would harden again.
    pub(crate) again: String,
    /// A command that would grade with the new tests.
    pub(crate) grade: String,
}

/// The result in a few sentences, the main one first.
pub(crate) fn headlines(report: &Report) -> Vec<String> {
    let (programs, tests, mutants) = (&report.programs, &report.tests, &report.mutants);
    let (old, passing) = (
        counted(tests.old, "old test"),
        counted(programs.passing, "program"),
    );
    let failing = programs.given - programs.passing;
    let lines = [
        (
            !report.complete,
            "The search did not reach its end. This is what it had found.".to_owned(),
        ),
        (
            programs.given > 0,
            format!(
                "Shown wrong: {} of the {passing} that passed the {old}.",
                programs.shown_wrong
            ),
        ),
        (
            programs.slow > 0,
            format!(
                "Probably too slow: {} more, cut off before the time limit.",
                programs.slow
            ),
        ),
        (
            programs.wrong_if_confirmed > 0,
            format!(
                "Wrong if the inputs under Questions are legal: {} more.",
                programs.wrong_if_confirmed
            ),
        ),
        (
            true,
            format!(
                "Added {} and {} unconfirmed, out of {} tried.",
                counted(tests.added, "graded test"),
                tests.unconfirmed,
                counted(tests.inputs_tried, "input")
            ),
        ),
        (
            mutants.tried > 0,
            format!(
                "Of {} of the reference, the old tests reject {}, and the new ones {} more.",
                counted(mutants.tried, "small edit"),
                mutants.rejected_by_old_tests,
                mutants.rejected_by_new_tests
            ),
        ),
        (
            failing > 0,
            format!(
                "Left out: {} that did not compile or failed the old tests.",
                counted(failing, "program")
            ),
        ),
    ];
    let lines = lines.into_iter();
    lines
        .filter_map(|(applies, line)| applies.then_some(line))
        .collect()
}

/// The findings, and what to do next.
pub(crate) fn sections(report: &Report, context: &Context) -> Vec<Section> {
    let mut sections = findings(report, &context.description);
    sections.push(Section {
        title: "What to do next",
        entries: next_steps(report, context),
    });
    sections
}

/// The sections that have anything to say.
pub(crate) fn findings(report: &Report, description: &str) -> Vec<Section> {
    let findings = report.findings.iter().map(|finding| Entry {
        lead: format!(
            "{} failed {}.",
            counted(finding.program_count(), "program"),
            finding.test
        ),
        texts: texts_of(finding),
        ..Entry::default()
    });
    let questions = report
        .questions
        .iter()
        .map(|it| question(it, report, description));
    let notes = report.notes.iter().map(|note| Entry {
        lead: note.clone(),
        ..Entry::default()
    });
    let sections = [
        ("Wrong programs", findings.collect()),
        (
            "Doubts about answers",
            report.doubts.iter().map(doubt).collect(),
        ),
        ("Questions", questions.collect()),
        ("Also uncertain", notes.collect()),
    ];
    let sections = sections.map(|(title, entries)| Section { title, entries });
    (sections.into_iter().filter(|it| !it.entries.is_empty())).collect()
}

fn question(question: &Question, report: &Report, description: &str) -> Entry {
    let Question {
        claim,
        edit,
        finding,
    } = question;
    let who = match finding.program_count() {
        0 => "A small edit of the reference passes the other tests, and fails".to_owned(),
        count => format!(
            "{count} of {} failed",
            counted(report.programs.passing, "program")
        ),
    };
    Entry {
        lead: format!("{claim} {who} {}.", finding.test),
        texts: texts_of(finding),
        advice: Some(format!("If this input is legal, {edit} of {description}.")),
        command: None,
    }
}

fn doubt(doubt: &Doubt) -> Entry {
    let [what, advice] = doubt.cause.in_words();
    let lead = match (&doubt.test, doubt.count) {
        (Some(test), _) => format!("{what}, that of {test}."),
        (None, 1) => format!("{what} on this input."),
        (None, count) => format!("{what} on {count} inputs. This is the smallest."),
    };
    let sides = doubt.sides.iter().map(text_of);
    Entry {
        lead,
        texts: [plain("input", &doubt.input)]
            .into_iter()
            .chain(sides)
            .collect(),
        advice: Some(advice.to_owned()),
        command: None,
    }
}

fn next_steps(report: &Report, context: &Context) -> Vec<Entry> {
    let step = |lead: String, command: &str| Entry {
        lead,
        command: Some(command.to_owned()),
        ..Entry::default()
    };
    let widen = format!(
        "Compare {} with the statement. It allows only what the tests show, so widen its ranges \
         to the statement's, and delete any rule that the statement does not have. Then run again:",
        context.description
    );
    let settle = "Settle what is uncertain above, and run again:".to_owned();
    let is_unsettled =
        !report.complete || !report.doubts.is_empty() || !report.questions.is_empty();
    let first = (report.has_guesses.then_some(widen)).or(is_unsettled.then_some(settle));
    let first = first.map(|lead| step(lead, &context.again));
    let grade = step("Grade with the new tests:".to_owned(), &context.grade);
    first.into_iter().chain([grade]).collect()
}

fn texts_of(finding: &Finding) -> Vec<Text> {
    let test = [
        plain("input", &finding.input),
        plain("expected", &finding.expected),
    ];
    test.into_iter()
        .chain(finding.failures.iter().map(text_of))
        .collect()
}

fn text_of(side: &Side) -> Text {
    Text {
        label: side.message.clone().unwrap_or("got".to_owned()),
        programs: side.programs.clone(),
        content: side.output.clone(),
    }
}

fn plain(label: &str, content: &str) -> Text {
    Text {
        label: label.to_owned(),
        programs: Vec::new(),
        content: Some(content.to_owned()),
    }
}
