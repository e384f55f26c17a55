//! The commands of release 0.1.0, and a course that it stored, still work.
//!
//! Never change a file in `tests/released/0.1.0` to make a test pass: users have such files too.
//! The README there says what the course holds.

use std::process::Command;
use std::{env, fs};

use serde_json::Value;

use crate::harness::{Client, Course, fixture, postgres, program, skipping};

/// A course that the release stored, and what it said of that.
struct Released {
    course: Course,
    /// The API tokens of Ada, Alan, Grace and the second instructor.
    tokens: [&'static str; 4],
    submissions: String,
    /// Only the course's seed gives this.
    random_input: &'static str,
}

fn released_text(name: &str) -> String {
    fs::read_to_string(fixture(&format!("released/0.1.0/{name}"))).unwrap()
}

/// The course on SQLite, and the one on PostgreSQL if that was asked for.
fn released_courses() -> Vec<Released> {
    let unpack = |name: &str, into: &std::path::Path| {
        problems::archive::unpack(fixture(&format!("released/0.1.0/{name}")).as_ref(), into)
            .unwrap();
    };
    let course = Course::on_sqlite();
    unpack("data.zip", &course.data());
    let mut all = vec![Released {
        course,
        tokens: [
            "1e9031610fcf7ed0bc68824a00a2da383698e6a76fd3b084",
            "129fa9653454ddb1087b529b50e2fabebf3857647c704629",
            "ba43df742baf2ecac73be4af4447645e6fdabf1f19ea4281",
            "8e49f8c87af469ac33dc15f0e9112e9ba435bd06d1724190",
        ],
        submissions: released_text("submissions.jsonl"),
        random_input: "324 191\n",
    }];
    if let Some(course) = Course::on_postgres() {
        unpack("postgres.zip", course.folder.path());
        let dump = fs::read_to_string(course.folder.path().join("course.sql")).unwrap();
        // Lines that start with a backslash are for psql.
        let statements = Vec::from_iter(dump.lines().filter(|line| !line.starts_with('\\')));
        postgres::run(
            &course.postgres.as_ref().unwrap().url,
            &statements.join("\n"),
        )
        .unwrap();
        all.push(Released {
            course,
            tokens: [
                "a583bfcbe03ee1f4f758668a39bf437d3f8e3f30a0e47279",
                "3aa8a2c540b0836b9704c096c1caa87eb6d8339c6a22a36d",
                "560ed72836330ba291f9d870003bcb6a1828b47e4a55772e",
                "7ca20cf3cd49ac4274bcb0b51add0bff8001447a3de4e6d2",
            ],
            submissions: released_text("postgres-submissions.jsonl"),
            random_input: "809 604\n",
        });
    }
    all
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

#[test]
fn a_course_keeps_its_people_its_settings_and_its_results() {
    released_courses().iter().for_each(keeps_everything);
}

fn keeps_everything(released: &Released) {
    let (course, [ada, alan, grace, instructor]) = (&released.course, released.tokens);
    let link = String::from_utf8(course.run(&["sign-in-link"]).stdout).unwrap();
    assert!(
        link.starts_with("https://judge.example.edu/sign-in/"),
        "{link}"
    );
    let site = course.serve_at("127.0.0.1:0", crate::NO_GRADING);
    let user = |token| Client::with_token(&site.url, token);

    for (id, line) in (1..).zip(released.submissions.lines()) {
        let now = user(instructor).submission(id);
        assert!(keeps(&serde_json::from_str(line).unwrap(), &now), "{now}");
    }
    assert_eq!(user(ada).submission(1)["result"]["score"], 40);
    assert_eq!(user(grace).submission(3)["status"], "queued");
    user(alan).get("/api/submissions/2").expect(401);
    user(grace).offer("sum", "a.c", "closed").expect(403);
    user(grace).offer("mines", "a.c", "hidden").expect(404);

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
    released_courses().iter().for_each(grades_as_before);
}

fn grades_as_before(released: &Released) {
    let (course, [ada, _, grace, instructor]) = (&released.course, released.tokens);
    let site = course.serve_at("127.0.0.1:0", &[]);
    let user = |token| Client::with_token(&site.url, token);
    assert_eq!(user(grace).wait_until(3, "done")["score"], 100);

    // Only her extension lets Ada submit.
    let id = user(ada).submit("sum", "subtracts.c");
    let result = user(instructor).wait_until(id, "done");
    assert_eq!((id, &result["score"]), (4, &40.into()));
    assert_eq!(
        result["tests"][2]["evidence"]["input"],
        released.random_input
    );
}
