//! Submitting, and what comes back.

use std::{env, fs, thread};

use serde_json::json;

use crate::harness::skipping::skip;
use crate::harness::{Client, Course, isolation, program};
use crate::{NO_GRADING, Student};

const SECRET_NUMBERS: [&str; 3] = ["313370000", "414140000", "727510000"];

on_both_databases!(
    a_challenge_is_graded_for_a_student_added_before_the_first_start,
    bad_submissions_are_refused_with_the_reason,
    a_burst_gets_exactly_the_limit_and_others_still_get_in,
);

fn a_challenge_is_graded_for_a_student_added_before_the_first_start(course: &Course) {
    let token = course.add_user("Ada");
    let site = course.serve_at("127.0.0.1:0", &[]);
    let ada = Client::with_token(&site.url, &token);
    let result = ada.wait_until(ada.submit("find-all", "finds-all.c"), "done");
    let told = [
        "verdict",
        "score",
        "max_score",
        "language",
        "source",
        "student",
    ]
    .map(|field| &result[field]);
    assert_eq!(
        json!(told),
        json!(["AC", 100, 100, "c", "finds-all.c", "Ada"])
    );
    assert!(result["tests"].as_array().unwrap().len() > 10);
    let health = Client::stranger(&site.url).get("/healthz").json();
    assert_eq!(health, json!({ "status": "ok", "queued": 0, "running": 0 }));
}

fn bad_submissions_are_refused_with_the_reason(course: &Course) {
    let site = course.serve(NO_GRADING);
    let ada = Client::with_token(&site.url, &course.add_user("Ada"));
    let largest = "\u{1}".repeat(256 << 10);
    ada.offer("su\0m", "a.c", "x")
        .refuses(404, "mines, prefix-function");
    ada.offer("sum", "", "x").refuses(400, "filename");
    ada.offer("sum", "a\0.c", "x").refuses(400, "filename");
    ada.offer("sum", "a.c", " \n").refuses(400, "empty");
    ada.offer("sum", "a.c", &format!("{largest}x"))
        .refuses(413, "the limit is 256 KiB");
    ada.offer("sum", "a.c", &"x".repeat(20 << 20))
        .refuses(413, "the limit is 256 KiB");
    ada.send("POST", "/api/submissions", r#"{"problem": "sum"}"#)
        .refuses(400, "missing field");
    ada.send("POST", "/api/submissions", "{")
        .refuses(400, "JSON");
    ada.send("DELETE", "/api/submissions/1", "")
        .refuses(405, "\"error\"");
    for id in ["1", "-1", "one", "99999999999999999999"] {
        ada.get(&format!("/api/submissions/{id}"))
            .refuses(404, "\"error\"");
    }
    Client::with_token(&site.url, "guess")
        .offer("sum", "a.c", "x")
        .refuses(401, "token");

    ada.offer("sum", "a.c", &largest).id();
    let id = ada.offer("sum", "../'; --.c", "\0").id();
    let expected = json!({ "id": id, "problem": "sum", "status": "queued", "result": null });
    assert_eq!(ada.submission(id), expected);
}

fn a_burst_gets_exactly_the_limit_and_others_still_get_in(course: &Course) {
    let site = course.serve(&["--jobs", "0", "--rate-limit", "3"]);
    let [ada, bob] =
        ["Ada", "Bob"].map(|name| Client::with_token(&site.url, &course.add_user(name)));
    let replies = thread::scope(|scope| {
        let burst = [(); 20].map(|()| scope.spawn(|| ada.offer("sum", "a.c", "x")));
        burst.map(|request| request.join().unwrap())
    });
    let (taken, refused): (Vec<_>, Vec<_>) =
        replies.into_iter().partition(|reply| reply.status == 201);
    assert_eq!(taken.len(), 3);
    for reply in refused {
        let reply = reply.refuses(429, "the limit is 3 submissions");
        assert!(reply.header("retry-after").parse::<u32>().unwrap() > 0);
    }
    bob.offer("sum", "a.c", "x").id();
}

#[test]
fn a_sample_is_explained_and_a_secret_test_is_shown_only_to_instructors() {
    let course = Course::on_sqlite();
    let site = course.serve(&[]);
    let instructor = site.instructor();
    let ada = Student::add(&site, &instructor, "Ada").client;

    let id = ada.submit("sum", "subtracts.c");
    let evidence = &ada.wait_until(id, "done")["tests"][0]["evidence"];
    let told = ["input", "answer", "output"].map(|part| evidence[part].as_str().unwrap().trim());
    assert_eq!(told, ["1 2", "3", "-1"]);
    assert!(
        ada.page(&format!("/submissions/{id}"))
            .contains("expected 3, got -1")
    );

    let id = ada.submit("sum", "echoes-large-input.c");
    let result = ada.wait_until(id, "done");
    assert_eq!(
        (&result["verdict"], &result["tests"][0]["verdict"]),
        (&json!("WA"), &json!("AC"))
    );
    let path = format!("/submissions/{id}");
    let seen = result.to_string() + &ada.page(&path) + &ada.page("/problems/sum");
    for number in SECRET_NUMBERS {
        assert!(!seen.contains(number), "{seen}");
        assert!(instructor.page(&path).contains(number));
    }
}

#[test]
fn every_test_of_a_plain_folder_is_secret() {
    let course = Course::on_sqlite();
    let plain = course.folder.path().join("week 1");
    fs::create_dir(&plain).unwrap();
    fs::write(plain.join("1.in"), SECRET_NUMBERS[..2].join(" ")).unwrap();
    fs::write(plain.join("1.ans"), SECRET_NUMBERS[2]).unwrap();
    let site = course.serve(&["--problem", plain.to_str().unwrap()]);
    let ada = Student::add(&site, &site.instructor(), "Ada").client;

    let id = ada.submit("week 1", "echoes-large-input.c");
    let result = ada.wait_until(id, "done");
    assert_eq!(result["verdict"], "WA");
    assert!(ada.page("/").contains("/problems/week%201"));
    let seen = result.to_string()
        + &ada.page(&format!("/submissions/{id}"))
        + &ada.page("/problems/week%201");
    assert!(
        SECRET_NUMBERS.iter().all(|number| !seen.contains(number)),
        "{seen}"
    );
}

#[test]
fn a_submission_cannot_read_the_data_folder() {
    if !isolation().is_empty() {
        let why = "this machine cannot confine programs";
        assert!(env::var_os("CI").is_none(), "{why}");
        return skip(why);
    }
    let verdict_with = |flags| {
        let course = Course::on_sqlite();
        let site = course.serve(flags);
        let ada = Client::with_token(&site.url, &course.add_user("Ada"));
        let database = course.data().join("course.sqlite");
        let source =
            program("adds-unless-it-can-read.c").replace("THE_FILE", database.to_str().unwrap());
        ada.wait_until(ada.offer("sum", "a.c", &source).id(), "done")["verdict"].take()
    };
    assert_eq!(verdict_with(&[]), "AC");
    assert_eq!(verdict_with(&["--isolation", "none"]), "WA");
}
