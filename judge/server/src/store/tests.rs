//! The same tests on both databases.

#[path = "../../tests/harness/postgres.rs"]
mod cluster;
#[path = "../../tests/harness/skipping.rs"]
mod skipping;

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use anyhow::{Result, ensure};
use futures_util::FutureExt;
use judge::{Graded, Verdict};
use tokio::sync::{mpsc, watch};

use super::CredentialKind::{Link, Session, Token};
use super::sql::{Pool, sql};
use super::*;
use crate::clock::{DAY, HOUR, Moment};
use crate::data_folder::DataFolder;
use crate::shutdown;

macro_rules! on_both_databases {
    ($($test:ident),* $(,)?) => {
        mod sqlite {
            $(#[tokio::test]
            async fn $test() {
                let data = tempfile::tempdir().unwrap();
                let folder = super::DataFolder::open(data.path()).unwrap();
                super::$test(&super::Store::sqlite(&folder).await.unwrap()).await.unwrap();
            })*
        }

        mod postgres {
            $(#[tokio::test]
            async fn $test() {
                if let Some(database) = super::cluster::Postgres::new() {
                    let store = super::Store::postgres(&database.url).await.unwrap();
                    super::$test(&store).await.unwrap();
                }
            })*
        }
    };
}

on_both_databases!(
    only_the_first_start_picks_a_seed,
    a_link_gives_one_session_however_many_try_at_once,
    an_expired_link_is_refused,
    a_round_has_one_result_however_many_workers_finish_it,
    a_regrade_ends_the_round_before_and_keeps_its_score_meanwhile,
    a_submission_is_not_kept_without_its_job,
    a_flood_a_regrade_and_a_report_wait_behind_other_students,
    a_user_gets_all_slots_but_one_and_loses_no_job,
    a_report_keeps_its_slot_even_after_a_newer_one_is_asked_for,
    a_job_whose_handling_fails_is_run_again,
    a_stopping_worker_sends_heartbeats_until_its_job_is_done,
    files_come_back_whole_or_not_at_all,
);

async fn student(store: &Store, name: &str) -> Result<i64> {
    let new_user = NewUser::new("", name).unwrap();
    let added = store.add_user(&new_user, Role::Student, Token).await?;
    Ok(added.unwrap().0.id)
}

async fn submit(store: &Store, user: i64) -> Result<Round> {
    store
        .publish("sum", "Sum", Origin::Flag, "revision")
        .await?;
    let file = IncomingFile {
        name: "a.c".to_owned(),
        content: Content::Text(b"\0\xFF".to_vec()),
    };
    let incoming = IncomingSubmission {
        user,
        problem: store.coursework(user).await?.problems[0].id,
        files: &[file],
        at: Moment::now(),
    };
    let submission = store.submit(&incoming, |_| Ok::<_, ()>(())).await?.unwrap();
    Ok(Round {
        submission,
        round: 1,
    })
}

async fn finish(store: &Store, job: Round, score: f64) -> Result<bool> {
    store
        .finish(job, &Version::default(), &result_with_score(score))
        .await
}

async fn submissions_by(store: &Store, user: i64) -> Result<Vec<SubmissionRow>> {
    store.submissions(Listing::By(user), None, 10).await
}

fn result_with_score(score: f64) -> Graded {
    let mut result = Graded::judge_error("a.c", "a compiler may print \0");
    (result.verdict, result.score) = (Verdict::WrongAnswer, score);
    result
}

/// The first jobs that one worker is given. Its very first handling fails if `fails_once`.
async fn jobs_taken(store: &Store, count: usize, fails_once: bool) -> Vec<Job> {
    let ((sender, mut receiver), (stop, stopped)) =
        (mpsc::unbounded_channel(), watch::channel(false));
    let fails = Arc::new(AtomicBool::new(fails_once));
    let work = store.work(NonZeroUsize::MIN, stopped, move |job| {
        sender.send(job).unwrap();
        let fails = fails.swap(false, Relaxed);
        async move {
            ensure!(!fails, "a failure that the test asked for");
            Ok(())
        }
    });
    let mut jobs = Vec::new();
    let collect = async {
        while jobs.len() < count {
            jobs.push(receiver.recv().await.unwrap());
        }
        stop.send_replace(true);
    };
    let both = async { tokio::join!(work, collect) };
    tokio::time::timeout(Duration::from_secs(120), both)
        .await
        .unwrap();
    jobs
}

async fn only_the_first_start_picks_a_seed(store: &Store) -> Result<()> {
    let start = || store.record_start("http://a");
    let (one, other) = tokio::try_join!(start(), start())?;
    assert!(one.is_some() != other.is_some());
    let seed = store.seed().await?;
    assert!(store.record_start("http://b").await?.is_none());
    assert_eq!(
        (store.seed().await?, &*store.url().await?),
        (seed, "http://b")
    );
    assert_eq!(store.members().await?.len(), 1);
    Ok(())
}

async fn a_link_gives_one_session_however_many_try_at_once(store: &Store) -> Result<()> {
    let link = store.issue(student(store, "Ada").await?, Link).await?;
    let sign_in = || store.sign_in(&link);
    let tries = tokio::try_join!(sign_in(), sign_in(), sign_in())?;
    let sessions = Vec::from_iter(<[_; 3]>::from(tries).into_iter().flatten());
    assert_eq!(sessions.len(), 1);
    let user = store.authenticate(&sessions[0], Session).await?;
    assert_eq!(user.unwrap().name, "Ada");
    Ok(())
}

async fn an_expired_link_is_refused(store: &Store) -> Result<()> {
    let link = store.issue(student(store, "Ada").await?, Link).await?;
    let age = |span: Duration| {
        sql("UPDATE credentials SET expires_at = expires_at - $1").bind(span.as_secs() as i64)
    };
    age(30 * DAY - HOUR).run(&store.pool).await?;
    assert!(store.authenticate(&link, Link).await?.is_some());
    age(HOUR).run(&store.pool).await?;
    assert!(store.sign_in(&link).await?.is_none());
    Ok(())
}

async fn a_round_has_one_result_however_many_workers_finish_it(store: &Store) -> Result<()> {
    let job = submit(store, student(store, "Ada").await?).await?;
    for number in 1..=2 {
        assert_eq!(store.start_attempt(job).await?.unwrap().attempts, number);
    }
    let (mut source, files) = (Vec::new(), store.files_of(job.submission).await?);
    store
        .copy_file(job.submission, &files[0], &mut source)
        .await?;
    assert_eq!(source, b"\0\xFF");
    let (low_won, high_won) = tokio::try_join!(finish(store, job, 1.5), finish(store, job, 2.5))?;
    assert!(low_won != high_won);
    assert!(store.start_attempt(job).await?.is_none());
    store.retry(job, Retry::After(Duration::ZERO)).await?;

    let found = store.details(job.submission).await?.unwrap();
    let kept = if low_won { 1.5 } else { 2.5 };
    assert_eq!(
        (found.row.status, found.row.score),
        (Status::Done, Some(kept))
    );
    assert_eq!(found.result.unwrap().score, kept);
    Ok(())
}

async fn a_regrade_ends_the_round_before_and_keeps_its_score_meanwhile(
    store: &Store,
) -> Result<()> {
    let ada = student(store, "Ada").await?;
    let first = submit(store, ada).await?;
    let [second, third] = [2, 3].map(|round| Round { round, ..first });
    let regrade = Regrade::Submission(first.submission);
    let state = async || {
        let rows = submissions_by(store, ada).await?.into_iter();
        anyhow::Ok(Vec::from_iter(rows.map(|row| (row.status, row.score))))
    };
    finish(store, first, 40.0).await?;
    assert_eq!(
        [store.regrade(regrade).await?, store.regrade(regrade).await?],
        [1, 0]
    );
    assert_eq!(state().await?, [(Status::Queued, Some(40.0))]);

    store.start_attempt(second).await?.unwrap();
    store.regrade(regrade).await?;
    assert!(!finish(store, second, 70.0).await?);
    assert!(finish(store, third, 10.0).await?);
    assert_eq!(state().await?, [(Status::Done, Some(10.0))]);
    Ok(())
}

async fn a_submission_is_not_kept_without_its_job(store: &Store) -> Result<()> {
    let ada = student(store, "Ada").await?;
    let break_the_queue = match store.pool {
        Pool::Sqlite(..) => "ALTER TABLE Jobs RENAME TO elsewhere",
        Pool::Postgres(_) => "ALTER TABLE apalis.jobs RENAME TO elsewhere",
    };
    sql(break_the_queue).run(&store.pool).await?;
    assert!(submit(store, ada).await.is_err());
    assert!(submissions_by(store, ada).await?.is_empty());
    Ok(())
}

async fn a_flood_a_regrade_and_a_report_wait_behind_other_students(store: &Store) -> Result<()> {
    let (ada, bob) = (student(store, "Ada").await?, student(store, "Bob").await?);
    let old = submit(store, bob).await?;
    assert_eq!(jobs_taken(store, 1, false).await, [Job::Grade(old)]);
    finish(store, old, 0.0).await?;
    let problem = submissions_by(store, bob).await?[0].problem_id;
    store.regrade(Regrade::Problem(problem)).await?;
    let (version, kind) = (Version::default(), ReportKind::Harden);
    let report = store.request_report(problem, kind, &version, "{}").await?;
    let mut flood = Vec::new();
    for _ in 0..6 {
        flood.push(Job::Grade(submit(store, ada).await?));
    }
    let bobs = Job::Grade(submit(store, bob).await?);

    let order = jobs_taken(store, 9, false).await;
    assert!(order[..2].contains(&bobs), "{order:?}");
    assert_eq!(order[2..7], flood[1..]);
    assert_eq!(
        order[7..],
        [
            Job::Grade(Round { round: 2, ..old }),
            Job::Report { report }
        ]
    );
    Ok(())
}

async fn a_user_gets_all_slots_but_one_and_loses_no_job(store: &Store) -> Result<()> {
    let (ada, bob) = (student(store, "Ada").await?, student(store, "Bob").await?);
    let mut jobs = Vec::new();
    for user in [ada, ada, ada, bob] {
        jobs.push(submit(store, user).await?);
    }
    jobs_taken(store, 4, false).await;
    let check = async {
        let mut started = Vec::new();
        for &job in &jobs {
            started.push(store.start_attempt(job).await?.is_some());
        }
        assert_eq!(started, [true, true, false, true]);
        finish(store, jobs[0], 0.0).await?;
        assert_eq!(jobs_taken(store, 1, false).await, [Job::Grade(jobs[2])]);
        assert!(store.start_attempt(jobs[2]).await?.is_some());
        Ok(())
    };
    store.offering(NonZeroUsize::new(3).unwrap(), check).await?
}

async fn a_report_keeps_its_slot_even_after_a_newer_one_is_asked_for(store: &Store) -> Result<()> {
    submit(store, student(store, "Ada").await?).await?;
    let problem = store.coursework(0).await?.problems.remove(0);
    let request = || store.request_report(problem.id, ReportKind::Verify, &problem.version, "{}");
    let older = request().await?;
    assert!(store.start_report(older).await?.is_some());
    let newer = request().await?;
    assert!(store.start_report(newer).await?.is_none());
    store.finish_report(older, Ok("{}")).await?;
    assert!(store.start_report(newer).await?.is_some());
    Ok(())
}

async fn a_job_whose_handling_fails_is_run_again(store: &Store) -> Result<()> {
    let job = submit(store, student(store, "Ada").await?).await?;
    assert_eq!(jobs_taken(store, 2, true).await, [Job::Grade(job); 2]);
    Ok(())
}

async fn a_stopping_worker_sends_heartbeats_until_its_job_is_done(store: &Store) -> Result<()> {
    submit(store, student(store, "Ada").await?).await?;
    let last_heartbeat = async |store: &Store| {
        let select = sql(match store.pool {
            Pool::Sqlite(..) => "SELECT CAST(last_seen AS TEXT) FROM Workers",
            Pool::Postgres(_) => "SELECT CAST(last_seen AS TEXT) FROM apalis.workers",
        });
        select.one::<(String,)>(&store.pool).await.unwrap()
    };
    let ((stop, stopped), (end, ended)) = (watch::channel(false), watch::channel(false));
    let has_begun = stopped.clone();
    let work = store.work(NonZeroUsize::new(2).unwrap(), stopped, move |_| {
        stop.send_replace(true);
        shutdown::stopped(ended.clone()).map(Ok)
    });
    let watch = async {
        shutdown::stopped(has_begun).await;
        // The first may have been on its way before the worker was told.
        for _ in 0..2 {
            let before = last_heartbeat(store).await;
            while last_heartbeat(store).await == before {
                tokio::time::sleep(Duration::from_millis(100)).await;
            }
        }
        end.send_replace(true);
    };
    let both = async { tokio::join!(work, watch) };
    let outcome = tokio::time::timeout(Duration::from_secs(120), both).await;
    assert!(outcome.is_ok(), "the heartbeats ended before the job");
    Ok(())
}

async fn files_come_back_whole_or_not_at_all(store: &Store) -> Result<()> {
    let mut hash = String::new();
    for size in [0, 1 << 20, (2 << 20) + 1] {
        let content = Vec::from_iter((0..size).map(|place| (place % 251) as u8));
        let file = tempfile::NamedTempFile::new()?;
        std::fs::write(&file, &content)?;
        hash = store
            .put_files(vec![file.path().to_owned()])
            .await?
            .remove(0);
        let mut fetched = Vec::new();
        store.get_file(&hash, &mut fetched).await?;
        assert!(fetched == content, "{size} bytes");
    }
    sql("DELETE FROM files WHERE part = 2")
        .run(&store.pool)
        .await?;
    assert!(store.get_file(&hash, Vec::new()).await.is_err());
    Ok(())
}

#[tokio::test]
async fn a_database_from_a_newer_server_is_refused() -> Result<()> {
    let data = tempfile::tempdir()?;
    let folder = DataFolder::open(data.path())?;
    let store = Store::sqlite(&folder).await?;
    sql("UPDATE course_migrations SET version = 999 WHERE version = 1")
        .run(&store.pool)
        .await?;
    let error = Store::sqlite(&folder).await.err().unwrap();
    assert!(format!("{error:#}").contains("a newer judge-server"));
    Ok(())
}

#[tokio::test]
async fn a_move_knows_every_table() -> Result<()> {
    let data = tempfile::tempdir()?;
    let store = Store::sqlite(&DataFolder::open(data.path())?).await?;
    let tables = sql("SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY name");
    let mut tables = Vec::from_iter(
        tables
            .all(&store.pool)
            .await?
            .into_iter()
            .map(|(name,): (String,)| name),
    );
    tables.retain(|name| !super::transfer::TABLES.contains(&&**name));
    let made_anew = [
        "Jobs",
        "Workers",
        "_sqlx_migrations",
        "course_migrations",
        "graders",
        "sqlite_sequence",
    ];
    assert_eq!(tables, made_anew);
    Ok(())
}
