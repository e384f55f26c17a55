//! Proves that a test set is valid, and that it tells right from wrong.

mod example;
mod expectations;
mod margins;

use anyhow::Result;
use problems::{Layout, Test, TestData};

pub(crate) use self::example::ExampleResult;
use crate::check::case::Case;
use crate::grade::submission::Submission;
use crate::program::host::Host;
use crate::system::text::counted;
use crate::task::Task;
use crate::workflow::verify::example::try_submission;

/// What was learned of a problem.
#[derive(Default)]
pub(crate) struct Findings {
    /// What holds.
    pub(crate) proved: Vec<String>,
    /// Each of the problem's own submissions that was graded.
    pub(crate) examples: Vec<ExampleResult>,
    pub(crate) warnings: Vec<String>,
    /// What is wrong with the problem.
    pub(crate) faults: Vec<String>,
    /// What could not be checked, for a fault of the judge's, the machine's or the checker's.
    pub(crate) errors: Vec<String>,
}

/// The task's generated tests were validated and confirmed as they were made.
pub(crate) fn verify(host: &Host, task: &Task) -> Result<Findings> {
    let mut findings = Findings::default();
    // A tool that does not compile is an error even if every test is already cached.
    task.tools.session(host)?;
    validate_inputs(host, task, &mut findings)?;
    try_submissions(host, task, &mut findings)?;
    margins::check(task, &mut findings);
    Ok(findings)
}

fn validate_inputs(host: &Host, task: &Task, findings: &mut Findings) -> Result<()> {
    if !task.tools.can_validate() {
        findings
            .warnings
            .push("there is no input validator, so the inputs are taken on trust".to_owned());
        return Ok(());
    }
    let tests = task.tests().map(|(_, test)| test).zip(&task.cases);
    let given: Vec<(&Test, &Case)> = tests
        .filter(|(test, _)| matches!(test.data, TestData::Files { .. }))
        .collect();
    let bar = host.progress.bar("validating inputs", given.len());
    let session = || task.tools.session(host);
    let faults = host
        .workers
        .try_map_with(&given, session, |tools, _, (test, case)| {
            bar.advance();
            let why = tools.validate(&case.input, &test.validator_arguments)?;
            Ok(why.map(|why| format!("the input of {} is not valid: {why}", test.name)))
        })?;
    findings.faults = faults.into_iter().flatten().collect();
    if findings.faults.is_empty() {
        findings
            .proved
            .push(format!("all {} inputs are valid", task.cases.len()));
    }
    Ok(())
}

fn try_submissions(host: &Host, task: &Task, findings: &mut Findings) -> Result<()> {
    let examples = task.problem.submissions.iter();
    let mut entries: Vec<_> = examples
        .map(|example| (Submission::example(example), example.expectations.clone()))
        .collect();
    if let Some(reference) = Submission::reference(task)? {
        // Accepted examples come first, and the reference is held to the same rules as they are.
        let accepted = entries
            .first()
            .map(|(_, expectations)| expectations.clone());
        entries.insert(0, (reference, accepted.unwrap_or_default()));
    }
    let bar = host.progress.bar(
        format_args!("grading the submissions of {}", task.problem.name),
        entries.len(),
    );
    let examples = host.workers.map(&entries, |(submission, expectations)| {
        let example = try_submission(host, task, submission, expectations);
        bar.advance();
        example
    });
    for (example, (submission, _)) in examples.into_iter().zip(&entries) {
        match example {
            Ok(example) => findings.examples.push(example),
            Err(example::NotGraded::UnsupportedLanguage(why)) => findings
                .warnings
                .push(format!("{} was left out: {why}", submission.name)),
            Err(example::NotGraded::CompileError(why)) => findings
                .faults
                .push(format!("{} does not compile:\n{why}", submission.name)),
            Err(example::NotGraded::JudgeError(why)) => findings
                .errors
                .push(format!("{} could not be graded: {why}", submission.name)),
        }
    }

    for example in &findings.examples {
        findings.faults.extend(
            example
                .violations
                .iter()
                .map(|violation| format!("{} {violation}", example.name)),
        );
        if let Some(test) = &example.only_random_rejection {
            findings.warnings.push(format!(
                "only {test} rejects {}, and it is random: with another seed it may not",
                example.name
            ));
        }
    }
    let accepted = findings
        .examples
        .iter()
        .filter(|example| example.passed_everything())
        .count();
    if accepted > 0 {
        findings.proved.push(format!(
            "every answer agrees with {}",
            counted(accepted, "accepted solution")
        ));
    } else if task.problem.layout == Layout::Plain {
        findings.faults.push("a plain folder has no submissions to prove its tests with; `judge new` starts a problem that has".to_owned());
    } else {
        findings
            .faults
            .push("no submission is accepted, so nothing vouches for the answers".to_owned());
    }
    if accepted > 0 && accepted == findings.examples.len() {
        findings.warnings.push(
            "no submission is rejected, so nothing shows that the tests catch mistakes".to_owned(),
        );
    }
    Ok(())
}
