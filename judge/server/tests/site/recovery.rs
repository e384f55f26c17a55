//! Nothing that was acknowledged is lost.

use std::fs;
use std::process::Command;

use crate::harness::{self, Client, Course, wait_for};
use crate::{NO_GRADING, Student};

on_both_databases!(
    a_job_outlives_its_server_and_its_worker_and_is_counted_once,
    a_job_that_keeps_failing_becomes_a_judge_error_and_no_grade,
);

fn a_job_outlives_its_server_and_its_worker_and_is_counted_once(course: &Course) {
    let token = course.add_user("Ada");
    let site = course.serve(NO_GRADING);
    let id = Client::with_token(&site.url, &token).submit("sum", "adds-after-a-nap.c");
    drop(site);

    let site = course.serve(NO_GRADING);
    let ada = Client::with_token(&site.url, &token);
    let doomed = course.worker("doomed");
    ada.wait_until(id, "running");
    drop(doomed);
    assert_eq!(ada.submission(id)["status"], "running");

    let mut heir = course.worker("heir");
    assert_eq!(ada.wait_until(id, "done")["verdict"], "AC");
    assert_eq!(
        heir.wait_for_line("to sum: AC")
            .matches("submission")
            .count(),
        1
    );
}

fn a_job_that_keeps_failing_becomes_a_judge_error_and_no_grade(course: &Course) {
    let settings = course.folder.path().join("judge.yaml");
    fs::write(&settings, "languages: {c: {compiler: no-such-compiler}}").unwrap();
    let mut site = course.serve(&["--settings", settings.to_str().unwrap()]);
    let instructor = site.instructor();
    let ada = Student::add(&site, &instructor, "Ada").client;
    let id = ada.submit("sum", "adds.c");
    let result = ada.wait_until(id, "done");
    assert!(
        result["verdict"] == "JE" && result["message"].is_null(),
        "{result}"
    );
    assert_eq!(
        site.process
            .wait_for_line("to sum: JE")
            .matches(", attempt ")
            .count(),
        5
    );
    assert!(
        instructor
            .page(&format!("/submissions/{id}"))
            .contains("no-such-compiler")
    );
    assert!(
        instructor
            .page("/class/problems/sum/gradebook.csv")
            .contains("Ada,,,100,,JE,")
    );

    let address = site.url.replace("http://", "");
    drop(site);
    let _site = course.serve_at(&address, &[]);
    instructor
        .post("/class/problems/sum/regrade", &[("which", "judge-errors")])
        .expect(303);
    assert_eq!(ada.wait_until(id, "done")["verdict"], "AC");
}

#[test]
fn a_job_that_has_used_up_its_attempts_on_dead_workers_is_not_run_again() {
    let Some(course) = Course::on_postgres() else {
        return;
    };
    let site = course.serve(NO_GRADING);
    let ada = Client::with_token(&site.url, &course.add_user("Ada"));
    let [last_chance, spent] = [4, 5].map(|deaths| {
        let id = ada.submit("sum", "adds.c");
        let die = format!(
            "UPDATE submissions SET status = 'running', attempts = {deaths} WHERE id = {id}"
        );
        harness::postgres::run(&course.postgres.as_ref().unwrap().url, &die).unwrap();
        id
    });
    let _worker = course.worker("only");
    assert_eq!(ada.wait_until(last_chance, "done")["verdict"], "AC");
    assert_eq!(ada.wait_until(spent, "done")["verdict"], "JE");
}

#[test]
fn a_worker_that_is_told_to_stop_finishes_its_job_first() {
    let course = Course::on_sqlite();
    let site = course.serve(NO_GRADING);
    let ada = Client::with_token(&site.url, &course.add_user("Ada"));
    let id = ada.submit("sum", "adds-after-a-nap.c");
    let mut worker = course.worker("only");
    ada.wait_until(id, "running");
    let terminate = format!("kill -TERM {}", worker.child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &terminate])
            .status()
            .unwrap()
            .success()
    );
    assert!(worker.child.wait().unwrap().success());
    assert_eq!(ada.submission(id)["result"]["verdict"], "AC");
}

#[test]
fn the_site_and_its_workers_outlast_their_connections() {
    let Some(course) = Course::on_postgres() else {
        return;
    };
    let site = course.serve(NO_GRADING);
    let _worker = course.worker("only");
    let ada = Client::with_token(&site.url, &course.add_user("Ada"));
    let first = ada.submit("sum", "adds-after-a-nap.c");
    ada.wait_until(first, "running");
    let cut = "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity
               WHERE datname = current_database() AND pid <> pg_backend_pid()";
    assert!(harness::postgres::run(&course.postgres.as_ref().unwrap().url, cut).unwrap() >= 2);
    for id in [first, ada.submit("sum", "adds.c")] {
        assert_eq!(ada.wait_until(id, "done")["verdict"], "AC");
    }
}

/// The ids of a process and of all its descendants.
fn family(process: &str) -> Vec<String> {
    let threads = fs::read_dir(format!("/proc/{process}/task"))
        .into_iter()
        .flatten()
        .flatten();
    let children = threads.flat_map(|thread| fs::read_to_string(thread.path().join("children")));
    let children = Vec::from_iter(children).join(" ");
    let descendants = children.split_whitespace().flat_map(family);
    [process.to_owned()]
        .into_iter()
        .chain(descendants)
        .collect()
}

#[test]
fn a_submission_that_is_stopped_with_the_server_is_graded_again() {
    if !cfg!(target_os = "linux") {
        return;
    }
    let course = Course::on_sqlite();
    let token = course.add_user("Ada");
    let mut site = course.serve(&[]);
    let id = Client::with_token(&site.url, &token).submit("sum", "gives-up-when-told-to-stop.c");
    let is_napping = |process: &String| {
        let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap_or_default();
        // It is the only process that handles SIGTERM and nothing else.
        status.contains("SigCgt:\t0000000000004000")
    };
    let server = site.process.child.id().to_string();
    let all = wait_for("the program", || {
        Some(family(&server)).filter(|all| all.iter().any(is_napping))
    });
    let terminate = format!("kill -TERM {}", all.join(" "));
    Command::new("sh")
        .args(["-c", &terminate])
        .status()
        .unwrap();
    assert!(site.process.child.wait().unwrap().success());

    let site = course.serve(&[]);
    assert_eq!(
        Client::with_token(&site.url, &token).wait_until(id, "done")["verdict"],
        "AC"
    );
}

#[test]
fn a_flood_leaves_one_slot_for_the_others() {
    let course = Course::on_sqlite();
    let site = course.serve(NO_GRADING);
    let [ada, bob] =
        ["Ada", "Bob"].map(|name| Client::with_token(&site.url, &course.add_user(name)));
    let _workers = ["first", "second"].map(|name| course.worker(name));
    let flood = [(); 3].map(|()| ada.submit("sum", "adds-after-a-nap.c"));
    let bobs = bob.submit("sum", "adds.c");
    wait_for("the flood to be graded", || {
        let read = || flood.map(|id| ada.submission(id)["status"].take());
        // Two equal readings show one moment, and not one submission before and another after it.
        let statuses = Some(read()).filter(|first| *first == read())?;
        let count = |status| statuses.iter().filter(|&it| it == status).count();
        assert!(count("running") <= 1, "{statuses:?}");
        (count("done") == flood.len()).then_some(())
    });
    assert_eq!(bob.submission(bobs)["result"]["verdict"], "AC");
}
