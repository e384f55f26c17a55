//! Proves that a test set is valid, and that it tells right from wrong.

mod example;
mod expectations;
mod inputs;
mod margins;
mod validators;

use anyhow::Result;
use problems::{Expectation, Layout};

pub(crate) use self::example::ExampleResult;
use crate::grade::Submission;
use crate::program::{Host, map_compiling};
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

/// Checks the inputs, the example submissions and the time limit.
pub(crate) fn verify(host: &Host, task: &Task) -> Result<Findings> {
    let mut findings = Findings::default();
    // A tool that does not compile is an error even if every test is already cached.
    task.tools.session(host)?;
    inputs::check(host, task, &mut findings)?;
    validators::check(host, task, &mut findings)?;
    grade_examples(host, task, &mut findings)?;
    draw_conclusions(task, &mut findings);
    margins::check(task, &mut findings);
    Ok(findings)
}

fn grade_examples(host: &Host, task: &Task, findings: &mut Findings) -> Result<()> {
    let examples = task.problem.submissions.iter();
    let mut entries: Vec<_> = examples
        .map(|example| (Submission::example(example), &example.expectations[..]))
        .collect();
    let accepted = [Expectation::accepted()];
    let references = [
        Submission::given_reference(task),
        Submission::reference(task)?,
    ];
    let references = references.into_iter().flatten();
    entries.splice(..0, references.map(|reference| (reference, &accepted[..])));
    let title = format!("grading the submissions of {}", task.problem.name);
    let bar = host.progress.bar(title, entries.len());
    let sources = |entry: &(Submission, _)| entry.0.likely_sources(task);
    let results = map_compiling(host, &entries, sources, |(submission, expectations)| {
        bar.step(|| example::grade_example(host, task, submission, expectations))
    });
    drop(bar);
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
            Layout::Plain if task.options.reference.is_none() => {
                "a plain folder has no submissions to check its tests with; name a right solution \
                 with --reference, or start a problem that has some with `judge new`"
            }
            _ if findings.examples.is_empty() && task.problem.layout.is_imported() => {
                "the problem names no right solution to check its tests with; give one with \
                 --reference"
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
