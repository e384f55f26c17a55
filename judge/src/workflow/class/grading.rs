//! Grades each upload of a class, and can stress-test those that are accepted.

use std::ops::Range;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use super::result_cache::ResultCache;
use super::{Class, Member, Upload};
use crate::grade::{Judging, Submission};
use crate::program::{Host, Program, map_compiling};
use crate::report::{Graded, TestResult, Verdict};
use crate::system::{cannot, read_json, write_json};
use crate::workflow::assignment::{Assignment, Attempts};
use crate::workflow::stress::{Counterexample, find_counterexample};

/// The results of a class. They are on disk, so that a large class takes no more memory.
pub(crate) struct Results<'a> {
    pub(super) host: &'a Host,
    pub(super) assignment: &'a Assignment,
    pub(super) class: &'a Class,
    pub(super) attempts: Attempts,
    /// How many results came from the cache.
    pub(crate) cached: usize,
    /// One for each problem.
    result_caches: Vec<ResultCache<'a>>,
    folder: TempDir,
}

/// The results of one upload on one problem.
#[derive(Deserialize, Serialize)]
pub(crate) struct Record {
    pub(crate) graded: Graded,
    /// A small input that it fails although it is accepted.
    pub(crate) counterexample: Option<TestResult>,
}

impl Record {
    /// Whether a person must look at it before the grades go out.
    pub(crate) fn needs_review(&self) -> bool {
        self.graded.has_judge_error() || !self.graded.review.is_empty()
    }
}

/// Grades every attempt that could count. Cached results are reused unless `is_fresh` is set.
pub(crate) fn grade_class<'a>(
    host: &'a Host,
    assignment: &'a Assignment,
    class: &'a Class,
    attempts: Attempts,
    is_fresh: bool,
) -> Result<Results<'a>> {
    let caches =
        (assignment.problems.iter()).map(|one| ResultCache::new(host, &one.task, is_fresh));
    let mut results = Results {
        host,
        assignment,
        class,
        attempts,
        cached: 0,
        result_caches: caches.collect::<Result<_>>()?,
        folder: host.cache.temporary()?,
    };
    results.cached = results.for_each_upload("grading the class", |index, upload| {
        let (all, cached) = results.grade(upload)?;
        for (problem, graded) in all.into_iter().enumerate() {
            let record = Record {
                graded,
                counterexample: None,
            };
            write_json(&results.file(index, problem), &record)?;
        }
        Ok(cached)
    })?;
    Ok(results)
}

impl Results<'_> {
    /// Stress-tests for `time` each program that is accepted on one of these problems. Returns how
    /// many of them fail.
    pub(crate) fn stress(&self, problems: &[usize], time: Duration) -> Result<usize> {
        self.for_each_upload("stress testing the class", |index, upload| {
            let records = (0..self.result_caches.len()).map(|problem| self.get(index, problem));
            let mut records: Vec<Record> = records.collect::<Result<_>>()?;
            // Going through the problems again finds the same programs.
            self.each_program(upload, |problem, program| {
                let record = &mut records[problem];
                if record.graded.verdict == Verdict::Accepted && problems.contains(&problem) {
                    match self.find_counterexample(problem, program, time) {
                        Ok(found) => record.counterexample = found,
                        Err(error) => {
                            (self.host).warn(format!("cannot stress {}: {error:#}", upload.name))
                        }
                    }
                }
                record.graded.clone()
            });
            for (problem, record) in records.iter().enumerate() {
                write_json(&self.file(index, problem), record)?;
            }
            Ok(records
                .iter()
                .filter(|one| one.counterexample.is_some())
                .count())
        })
    }

    /// The indices of those of a member's uploads that are graded.
    pub(super) fn graded_attempts(&self, member: &Member) -> Range<usize> {
        match self.attempts {
            Attempts::Latest => member.attempts.end - 1..member.attempts.end,
            Attempts::Best => member.attempts.clone(),
        }
    }

    pub(super) fn get(&self, upload: usize, problem: usize) -> Result<Record> {
        let file = self.file(upload, problem);
        read_json(&file).with_context(cannot("read", &file))
    }

    /// Visits the graded uploads in parallel, and adds up what `visit` returns.
    fn for_each_upload(
        &self,
        title: &str,
        visit: impl Fn(usize, &Upload) -> Result<usize> + Sync,
    ) -> Result<usize> {
        let members = self.class.members.iter();
        let mut indices = Vec::from_iter(members.flat_map(|member| self.graded_attempts(member)));
        indices.sort();
        indices.dedup();
        let bar = self.host.progress.bar(title, indices.len());
        let visit = |&index: &usize| bar.step(|| visit(index, &self.class.uploads[index]));
        let sources = |&index: &usize| {
            let patterns = self.assignment.main_patterns();
            let submission = self.class.uploads[index].submission(&self.host.cache, &patterns);
            let problems = self.assignment.problems.iter();
            let of_all = |it: Submission| {
                problems
                    .flat_map(|one| it.likely_sources(&one.task))
                    .collect()
            };
            submission.map_or(Vec::new(), of_all)
        };
        map_compiling(self.host, &indices, sources, visit)
            .into_iter()
            .sum()
    }

    fn each_program(
        &self,
        upload: &Upload,
        grade: impl FnMut(usize, &Program) -> Graded,
    ) -> Vec<Graded> {
        let submission = upload.submission(&self.host.cache, &self.assignment.main_patterns());
        self.assignment
            .grade(self.host, &upload.name, submission, grade)
    }

    /// Returns an upload's result on each problem, and how many came from the cache.
    fn grade(&self, upload: &Upload) -> Result<(Vec<Graded>, usize)> {
        let (mut cached, mut failure) = (0, None);
        let all = self.each_program(upload, |problem, program| {
            let (cache, source) = (&self.result_caches[problem], upload.name.clone());
            let key = cache.key(program, ());
            if let Some(kept) = cache.get(&key) {
                cached += 1;
                return Graded { source, ..kept };
            }
            let task = &self.assignment.problems[problem].task;
            let graded = Judging::as_usual(self.host, task, program).grade(&source, &|_| ());
            if !graded.has_judge_error() && failure.is_none() {
                failure = cache.put(&key, &graded).err();
            }
            graded
        });
        failure.map_or(Ok((all, cached)), Err)
    }

    fn find_counterexample(
        &self,
        problem: usize,
        program: &Program,
        time: Duration,
    ) -> Result<Option<TestResult>> {
        let (task, cache) = (
            &self.assignment.problems[problem].task,
            &self.result_caches[problem],
        );
        let seed = task.options.seed.unwrap_or_default();
        let search = (
            task.tools.fingerprint(self.host)?,
            &task.problem.tools.stress,
        );
        let key = cache.key(program, (search, seed, time));
        if let Some(kept) = cache.get(&key) {
            return Ok(kept);
        }
        let found = find_counterexample(self.host, task, program, seed, time)?.found;
        let found = found.map(in_full);
        cache.put(&key, &found)?;
        Ok(found)
    }

    fn file(&self, upload: usize, problem: usize) -> PathBuf {
        self.folder.path().join(format!("{upload}-{problem}"))
    }
}

/// The failed test of a counterexample, with its whole input and answer however long they are.
fn in_full(found: Counterexample) -> TestResult {
    let mut result = found.result;
    let evidence = result.evidence.get_or_insert_default();
    evidence.input = Some(String::from_utf8_lossy(&found.input).into_owned());
    evidence.answer = Some(String::from_utf8_lossy(&found.answer).into_owned());
    result
}
