//! The commands of release 0.1.0, and a course that it stored, still work.
//!
//! Never change a file in `tests/released/0.1.0` to make a test pass: users have such files too.
//! The README there says what the course holds.

use std::process::Command;
use std::{env, fs};

use serde_json::Value;

use crate::harness::{Client, Course, fixture, program, skipping};

// The API tokens that the release printed for that course.
const ADA: &str = "1e9031610fcf7ed0bc68824a00a2da383698e6a76fd3b084";
const ALAN: &str = "129fa9653454ddb1087b529b50e2fabebf3857647c704629";
const GRACE: &str = "ba43df742baf2ecac73be4af4447645e6fdabf1f19ea4281";
const INSTRUCTOR: &str = "8e49f8c87af469ac33dc15f0e9112e9ba435bd06d1724190";

fn released_text(name: &str) -> String {
    fs::read_to_string(fixture(&format!("released/0.1.0/{name}"))).unwrap()
}

fn released_course() -> Course {
    let course = Course::on_sqlite();
    problems::archive::unpack(fixture("released/0.1.0/data.zip").as_ref(), &course.data()).unwrap();
    course
}

/// Whether `new` is `old`, apart from fields that have been added.
fn keeps(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), _) => old
            .iter()
            .all(|(key, old)| new.get(key).is_some_and(|new| keeps(old, new))),
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| keeps(old, new))
        }
        _ => old == new,
    }
}

#[test]
fn every_command_and_flag_is_accepted() {
    // A final `--help` stops the command from running, once all before it has been parsed.
    let is_accepted = |line: &str| {
        let mut server = Command::new(env!("CARGO_BIN_EXE_judge-server"));
        server
            .args(line.split(' '))
            .arg("--help")
            .output()
            .unwrap()
            .status
            .success()
    };
    assert!(!is_accepted("serve --no-such-flag"));
    for line in released_text("commands.txt").lines() {
        assert!(is_accepted(line), "{line}");
    }
}

/// A database records each migration's checksum, and is refused if even a comment has changed. The
/// released course shows that SQLite's has not.
#[test]
fn the_migration_for_postgres_keeps_its_bytes() {
    let hash = blake3::hash(include_bytes!("../../migrations/postgres/1_course.sql"));
    assert_eq!(&hash.to_hex()[..32], "8f9d1e12b7f9e65da4d46190e8eaebc9");
}

#[test]
fn a_course_keeps_its_people_its_settings_and_its_results() {
    let course = released_course();
    let link = String::from_utf8(course.run(&["sign-in-link"]).stdout).unwrap();
    assert!(
        link.starts_with("https://judge.example.edu/sign-in/"),
        "{link}"
    );
    let site = course.serve_at("127.0.0.1:0", crate::NO_GRADING);
    let user = |token| Client::with_token(&site.url, token);

    for (id, line) in (1..).zip(released_text("submissions.jsonl").lines()) {
        let now = user(INSTRUCTOR).submission(id);
        assert!(keeps(&serde_json::from_str(line).unwrap(), &now), "{now}");
    }
    assert_eq!(user(ADA).submission(1)["result"]["score"], 40);
    assert_eq!(user(GRACE).submission(3)["status"], "queued");
    user(ALAN).get("/api/submissions/2").expect(401);
    user(GRACE).offer("sum", "a.c", "closed").expect(403);
    user(GRACE).offer("mines", "a.c", "hidden").expect(404);

    let browser = Client::signed_in(&site.url, link.trim());
    assert_eq!(
        browser.page("/submissions/1/source"),
        program("subtracts.c")
    );
    assert!(
        browser
            .page("/class/problems/sum")
            .contains("2080-01-15T12:00")
    );
    let gradebook = browser.page("/class/problems/sum/gradebook.csv");
    assert!(
        gradebook.contains("\nAda Lovelace,1815,40,100,,WA,c,0,40,0,"),
        "{gradebook}"
    );
}

#[test]
fn a_course_grades_its_queue_and_new_submissions_on_the_same_tests() {
    if Command::new("gcc").arg("--version").output().is_err() {
        assert!(env::var_os("CI").is_none(), "CI needs gcc");
        return skipping::skip("it needs gcc");
    }
    let course = released_course();
    let site = course.serve_at("127.0.0.1:0", &[]);
    let user = |token| Client::with_token(&site.url, token);
    assert_eq!(user(GRACE).wait_until(3, "done")["score"], 100);

    // Only her extension lets Ada submit, and only the course's seed gives this input.
    let id = user(ADA).submit("sum", "subtracts.c");
    let result = user(INSTRUCTOR).wait_until(id, "done");
    assert_eq!((id, &result["score"]), (4, &40.into()));
    assert_eq!(result["tests"][2]["evidence"]["input"], "324 191\n");
}
