//! Grades each upload of a class, and can stress-test those that are accepted.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use super::result_cache::ResultCache;
use super::{Class, Member, Upload};
use crate::grade::{Judging, choose, score};
use crate::program::Host;
use crate::report::{Graded, TestResult, Verdict};
use crate::system::{cannot, read_json, write_json};
use crate::task::Task;
use crate::workflow::stress::{Counterexample, find_counterexample};

/// The results of a class. They are on disk, so that a large class takes no more memory.
pub(crate) struct Results<'a> {
    pub(crate) host: &'a Host,
    pub(crate) task: &'a Task,
    pub(crate) class: &'a Class,
    /// How many results came from the cache.
    pub(crate) cached: usize,
    result_cache: ResultCache<'a>,
    folder: TempDir,
}

/// The results of one upload.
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

/// Grades every upload. Cached results are reused unless `is_fresh` is set.
pub(crate) fn grade_class<'a>(
    host: &'a Host,
    task: &'a Task,
    class: &'a Class,
    is_fresh: bool,
) -> Result<Results<'a>> {
    let mut results = Results {
        host,
        task,
        class,
        cached: 0,
        result_cache: ResultCache::new(host, task, is_fresh)?,
        folder: host.cache.temporary()?,
    };
    results.cached = results.for_each_upload("grading the class", |index, upload| {
        let (graded, is_cached) = results.grade(upload)?;
        let record = Record {
            graded,
            counterexample: None,
        };
        write_json(&results.file(index), &record)?;
        Ok(is_cached)
    })?;
    Ok(results)
}

impl Results<'_> {
    /// Stress-tests each accepted upload for `time`. Returns how many of them fail.
    pub(crate) fn stress(&self, time: Duration) -> Result<usize> {
        self.for_each_upload("stress testing the class", |index, upload| {
            let mut record = self.get(index)?;
            if record.graded.verdict != Verdict::Accepted {
                return Ok(false);
            }
            match self.find_counterexample(upload, time) {
                Ok(found) => record.counterexample = found,
                Err(error) => self
                    .host
                    .warn(format!("cannot stress {}: {error:#}", upload.name)),
            }
            write_json(&self.file(index), &record)?;
            Ok(record.counterexample.is_some())
        })
    }

    /// A member's record, under their name.
    pub(crate) fn of(&self, member: &Member) -> Result<Record> {
        let mut record = self.get(member.upload)?;
        record.graded.student = Some(member.student.name.clone());
        Ok(record)
    }

    /// Visits the uploads in parallel, and counts those for which `visit` returns true.
    fn for_each_upload(
        &self,
        title: &str,
        visit: impl Fn(usize, &Upload) -> Result<bool> + Sync,
    ) -> Result<usize> {
        let uploads = Vec::from_iter(self.class.uploads.iter().enumerate());
        let answers = self.host.map(title, &uploads, |&(index, upload)| {
            visit(index, upload).map(usize::from)
        });
        answers.into_iter().sum()
    }

    /// Returns an upload's result, and whether it came from the cache.
    fn grade(&self, upload: &Upload) -> Result<(Graded, bool)> {
        let (host, task, name) = (self.host, self.task, &upload.name);
        let submission = match upload.submission(&host.cache, task.main_pattern.as_ref()) {
            Ok(submission) => submission,
            Err(error) => return Ok((score::not_built(task, name, error.into()), false)),
        };
        let mut is_cached = Ok(false);
        let graded = choose(host, task, &submission).grade_with(task, name, |program| {
            let key = self.result_cache.key(program, ());
            if let Some(kept) = self.result_cache.get(&key) {
                is_cached = Ok(true);
                return Graded {
                    source: name.clone(),
                    ..kept
                };
            }
            let graded = Judging::as_usual(host, task, program).grade(name, &|_| ());
            if !graded.has_judge_error() {
                is_cached = self.result_cache.put(&key, &graded).map(|()| false);
            }
            graded
        });
        Ok((graded, is_cached?))
    }

    fn find_counterexample(&self, upload: &Upload, time: Duration) -> Result<Option<TestResult>> {
        let (host, task, result_cache) = (self.host, self.task, &self.result_cache);
        let submission = upload.submission(&host.cache, task.main_pattern.as_ref())?;
        let program = choose(host, task, &submission).program?;
        let seed = task.options.seed.unwrap_or_default();
        let search = (task.tools.fingerprint(host)?, &task.problem.tools.stress);
        let key = result_cache.key(&program, (search, seed, time));
        if let Some(kept) = result_cache.get(&key) {
            return Ok(kept);
        }
        let found = find_counterexample(host, task, &program, seed, time)?.found;
        let found = found.map(in_full);
        result_cache.put(&key, &found)?;
        Ok(found)
    }

    fn file(&self, upload: usize) -> PathBuf {
        self.folder.path().join(upload.to_string())
    }

    fn get(&self, upload: usize) -> Result<Record> {
        let file = self.file(upload);
        read_json(&file).with_context(cannot("read", &file))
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
