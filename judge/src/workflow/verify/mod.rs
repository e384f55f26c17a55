//! Proves that a test set is valid, and that it tells right from wrong.

mod example;
mod expectations;
mod margins;

use anyhow::Result;
use problems::{Layout, Test, TestData};

pub(crate) use self::example::ExampleResult;
use crate::check::Case;
use crate::grade::Submission;
use crate::program::Host;
use crate::report::Verdict;
use crate::system::counted;
use crate::task::Task;

/// What verifying a problem has found.
#[derive(Default)]
pub(crate) struct Findings {
    /// The checks that passed.
    pub(crate) proved: Vec<String>,
    /// Each of the problem's own submissions that was graded.
    pub(crate) examples: Vec<ExampleResult>,
    pub(crate) warnings: Vec<String>,
    /// What is wrong with the problem.
    pub(crate) faults: Vec<String>,
    /// What could not be checked, because the judge, the machine or the checker failed.
    pub(crate) errors: Vec<String>,
}

/// Checks the inputs, the example submissions and the time limit. Generated tests need no
/// validating here, since that was done as they were made.
pub(crate) fn verify(host: &Host, task: &Task) -> Result<Findings> {
    let mut findings = Findings::default();
    // A tool that does not compile is an error even if every test is already cached.
    task.tools.session(host)?;
    validate_inputs(host, task, &mut findings)?;
    grade_examples(host, task, &mut findings)?;
    draw_conclusions(task, &mut findings);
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

fn grade_examples(host: &Host, task: &Task, findings: &mut Findings) -> Result<()> {
    let examples = task.problem.submissions.iter();
    let mut entries: Vec<_> = examples
        .map(|example| (Submission::example(example), &example.expectations[..]))
        .collect();
    if let Some(reference) = Submission::reference(task)? {
        // Accepted examples come first, and the reference is held to the same rules as they are.
        let accepted = entries.first().map_or(&[][..], |first| first.1);
        entries.insert(0, (reference, accepted));
    }
    let title = format!("grading the submissions of {}", task.problem.name);
    let results = host.map(title, &entries, |(submission, expectations)| {
        example::grade_example(host, task, submission, expectations)
    });
    for (result, (Submission { name, .. }, _)) in results.into_iter().zip(&entries) {
        let (list, what) = match result {
            Ok(example) => {
                findings.examples.push(example);
                continue;
            }
            Err(why) if why.verdict == Verdict::JudgeError => {
                (&mut findings.errors, format!("could not be graded: {why}"))
            }
            Err(why) if why.language.is_none() => {
                (&mut findings.warnings, format!("was left out: {why}"))
            }
            Err(why) => (&mut findings.faults, format!("does not compile:\n{why}")),
        };
        list.push(format!("{name} {what}"));
    }
    Ok(())
}

/// Notes what the examples' results say about the tests.
fn draw_conclusions(task: &Task, findings: &mut Findings) {
    let mut accepted = 0;
    for example in &findings.examples {
        let name = &example.name;
        accepted += usize::from(example.passed_everything());
        for violation in &example.violations {
            findings.faults.push(format!("{name} {violation}"));
        }
        if let Some(test) = &example.only_random_rejection {
            findings.warnings.push(format!(
                "only {test} rejects {name}, and it is random: with another seed it may not"
            ));
        }
    }
    if accepted == 0 {
        let fault = match task.problem.layout {
            Layout::Plain => {
                "a plain folder has no submissions to check its tests with; `judge new` starts a \
                 problem that has some"
            }
            _ => "no submission is accepted, so nothing confirms the answers",
        };
        return findings.faults.push(fault.to_owned());
    }
    let solutions = counted(accepted, "accepted solution");
    findings
        .proved
        .push(format!("every answer agrees with {solutions}"));
    if accepted == findings.examples.len() {
        let warning = "no submission is rejected, so nothing shows that the tests catch mistakes";
        findings.warnings.push(warning.to_owned());
    }
}
