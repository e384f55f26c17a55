//! `judge run` on an assignment, which shows a student what `judge grade` will find.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::Status;
use super::flags::{self, Machine};
use crate::grade::Judging;
use crate::output::{json, terminal};
use crate::program::Host;
use crate::report::{Graded, Report};
use crate::system::{cannot, console};
use crate::task::TaskOptions;
use crate::workflow::assignment::{Assignment, AssignmentFile, Entry};
use crate::workflow::class::Upload;

pub(super) fn run_assignment(
    host: &Host,
    file: &AssignmentFile,
    sources: &[PathBuf],
    machine: &Machine,
    as_json: bool,
) -> Result<Status> {
    for path in sources {
        path.metadata().with_context(cannot("read", path))?;
    }
    let (loose, packed): (Vec<&Path>, Vec<&Path>) = (sources.iter().map(PathBuf::as_path))
        .partition(|path| path.is_file() && !Upload::at(path).has_archive());
    let mut uploads = Vec::from_iter(packed.into_iter().map(Upload::at));
    uploads.extend((!loose.is_empty()).then(|| Upload::of_all(&loose)));

    let assignment = Assignment::prepare(host, file)?;
    let all = host.map("grading", &uploads, |upload| {
        let submission = upload.submission(&host.cache, &assignment.main_patterns());
        assignment.grade(host, &upload.name, submission, |index, program| {
            let task = &assignment.problems[index].task;
            Judging::as_usual(host, task, program).grade(&upload.name, &|_| ())
        })
    });
    let totals = assignment.totals(&all);
    if as_json {
        let reports = assignment
            .problems
            .iter()
            .enumerate()
            .map(|(index, problem)| {
                let results = all.iter().map(|own| own[index].clone());
                Report::new(&problem.name, host.isolation, results.collect())
            });
        console::print_json(&json::assignment_report(
            &assignment.name,
            reports.collect(),
            &totals,
        ))?;
        return Ok(Status::of(&all.concat()));
    }
    for (results, total) in all.iter().zip(totals.rows()) {
        for ((graded, problem), entry) in
            results.iter().zip(&assignment.problems).zip(&file.entries)
        {
            let repeat = |test: &str| repeat(entry, graded, &loose, test, machine);
            console::print(terminal::result::render(&problem.name, graded, repeat) + "\n")?;
        }
        console::print(terminal::class::total(
            &assignment.name,
            total,
            totals.points,
        ))?;
    }
    Ok(Status::of(&all.concat()))
}

/// The command that runs the same program on one test of one problem.
fn repeat(
    entry: &Entry,
    graded: &Graded,
    loose: &[&Path],
    test: &str,
    machine: &Machine,
) -> String {
    let main = graded.main.as_deref().unwrap_or_default();
    let is_loose = graded.source == Upload::of_all(loose).name;
    let file = loose.iter().find(|path| is_loose && path.ends_with(main));
    let options = TaskOptions {
        main: graded.main.clone().filter(|_| file.is_none()),
        ..entry.options.clone()
    };
    let source = file.map_or(graded.source.clone(), |path| path.display().to_string());
    let flags = [flags::words(&options), machine.words()].concat();
    flags::repeat_command(&entry.problem, &source, test, flags)
}
