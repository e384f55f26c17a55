//! Grades a submission, on a problem's tests or on those that a hardening proposes.

use std::pin::pin;
use std::time::Duration;

use anyhow::{Result, ensure};
use judge::{Graded, Verdict, site};
use problems::hardened::TEST_PREFIX;
use tokio::sync::watch;
use tokio::time::sleep;

use super::tasks::{Grader, MAX_ATTEMPTS};
use crate::output::log;
use crate::store::{Attempt, FinishedTest, Job, Retry, Round, Trial};

const PAUSE_BETWEEN_ATTEMPTS: Duration = Duration::from_secs(2);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(500);

pub(super) async fn grade(grader: &Grader, job: Round) -> Result<()> {
    let store = &grader.store;
    let Some(attempt) = store.start_attempt(job).await? else {
        return Ok(());
    };
    let (sender, mut progress) = watch::channel(Vec::new());
    let mut grading = pin!(result_of(grader, Job::Grade(job), &attempt, sender));
    let outcome = loop {
        tokio::select! {
            outcome = &mut grading => break outcome,
            () = sleep(PROGRESS_INTERVAL) => {}
        }
        if progress.has_changed().unwrap_or(false) {
            let tests = progress.borrow_and_update().clone();
            // Failing to report progress is no reason to abandon the grading.
            let _ = store.report_progress(job, &tests).await;
        }
    };
    match outcome {
        Ok(result) if store.finish(job, &attempt.problem, &result).await? => {
            let (id, problem, verdict) = (job.submission, &attempt.problem.name, result.verdict);
            log(format_args!("submission {id} to {problem}: {verdict}"));
            Ok(())
        }
        Ok(_) => Ok(()),
        Err(why) => store.retry(job, why).await,
    }
}

pub(super) async fn try_new_tests(grader: &Grader, trial: Trial) -> Result<()> {
    let Some(attempt) = grader.store.start_trial(trial).await? else {
        return Ok(());
    };
    match result_of(
        grader,
        Job::Trial(trial),
        &attempt,
        watch::channel(Vec::new()).0,
    )
    .await
    {
        Ok(result) => {
            grader
                .store
                .finish_trial(trial, &result, &reason(&result))
                .await
        }
        Err(_) => grader.store.retry_trial(trial).await,
    }
}

/// The first new test that it fails, in words. Empty if there is none.
fn reason(result: &Graded) -> String {
    let is_new = |name: &str| {
        name.rsplit('/')
            .next()
            .is_some_and(|it| it.starts_with(TEST_PREFIX))
    };
    let mut failures = result.tests.iter().filter(|test| test.verdict.is_failure());
    let failure = failures.find(|test| is_new(&test.name));
    failure.map_or(String::new(), |test| {
        format!("{} on {}", test.verdict.in_words(), test.name)
    })
}

/// The result to keep, or else why there must be another attempt.
async fn result_of(
    grader: &Grader,
    job: Job,
    attempt: &Attempt,
    progress: watch::Sender<Vec<FinishedTest>>,
) -> Result<Graded, Retry> {
    let outcome = run(grader, attempt, progress).await;
    // No submission waits for this, and none needs it.
    let _ = grader.start(site::prebuild);
    let mut result = outcome
        .unwrap_or_else(|error| Graded::judge_error(&attempt.filename, format!("{error:#}")));
    result.student = Some(attempt.author.clone());
    // The signal that stops this process may have gone to all its children too, as systemd sends it.
    // A program that handles it can then fail in any way.
    if grader.is_stopping() && (result.verdict != Verdict::Accepted || result.has_judge_error()) {
        log(format_args!(
            "{job} was interrupted, and will be graded again"
        ));
        return Err(Retry::Interrupted);
    }
    if result.has_judge_error() {
        let (number, why) = (
            attempt.attempts,
            result.message.as_deref().unwrap_or_default(),
        );
        log(format_args!("{job}, attempt {number}: {why}"));
        grader.forget(&attempt.problem);
        if number < MAX_ATTEMPTS {
            return Err(Retry::After(PAUSE_BETWEEN_ATTEMPTS));
        }
    }
    Ok(result)
}

async fn run(
    grader: &Grader,
    attempt: &Attempt,
    progress: watch::Sender<Vec<FinishedTest>>,
) -> Result<Graded> {
    ensure!(
        attempt.attempts <= MAX_ATTEMPTS,
        "{MAX_ATTEMPTS} attempts to grade it were interrupted"
    );
    let (task, scratch) = (
        grader.task(&attempt.problem).await?,
        grader.folder.scratch()?,
    );
    let (name, folder) = (attempt.filename.clone(), scratch.path().join("work"));
    let submission = grader
        .submission(&attempt.problem, attempt.submission, name, &folder)
        .await?;
    let grading = grader.with_judge(move |judge| {
        Ok(judge.grade_watching(&task, &submission, |test| {
            let (name, verdict) = (test.name.clone(), test.verdict);
            progress.send_modify(|tests| tests.push(FinishedTest { name, verdict }));
        }))
    });
    grading.await
}
