//! The command line.

use std::fs;

use crate::NO_GRADING;
use crate::harness::{Client, Course, fixture};

#[test]
fn add_user_prints_only_a_token() {
    let output = Course::on_sqlite().run(&["add-user", "Ada"]);
    let printed = String::from_utf8(output.stdout).unwrap();
    let token = printed.strip_suffix('\n').unwrap();
    assert!(token.len() == 48 && token.chars().all(|digit| digit.is_ascii_hexdigit()));
    assert!(output.stderr.is_empty());
}

#[test]
fn mistakes_are_named() {
    let course = Course::on_sqlite();
    let refuses = |arguments: &[&str], words: &str| {
        let output = course.run(arguments);
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(said.contains(words) && !said.contains("hunter2"), "{said}");
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0));
    };
    refuses(&["worker"], "there is no course in");
    course.add_user("Ada");
    refuses(&["add-user", "Ada"], "in the course already");
    refuses(&["add-user", " "], "the name is empty");
    refuses(&["add-user", "instructor"], "kept for the first instructor");
    refuses(
        &["add-user", "Bob", "--database", "mysql://a:hunter2@b/c"],
        "postgres://",
    );
    refuses(&["sign-in-link"], "has not been served");
    refuses(
        &["serve", "--url", "https://judge.example/course"],
        "no path",
    );
    refuses(&["serve", "--jobs", "0", "--listen", "8080"], "HOST:PORT");
    let (serve, sum) = (
        ["serve", "--jobs", "0", "--listen", "127.0.0.1:0"],
        fixture("sum"),
    );
    refuses(
        &[&serve[..], &["--problem", "nowhere"]].concat(),
        "cannot add the problem nowhere",
    );
    refuses(
        &[&serve[..], &["--problem", &sum, "--problem", &sum]].concat(),
        "called sum too",
    );
}

#[test]
fn an_instructor_who_lost_their_session_gets_a_new_link() {
    let course = Course::on_sqlite();
    let site = course.serve(NO_GRADING);
    let link = String::from_utf8(course.run(&["sign-in-link"]).stdout).unwrap();
    assert!(link.starts_with(&site.url));
    Client::signed_in(&site.url, link.trim()).page("/class");
}

#[test]
fn a_backup_of_a_running_course_restores_it_with_its_queue() {
    let (course, restored) = (Course::on_sqlite(), Course::on_sqlite());
    let site = course.serve(NO_GRADING);
    let token = course.add_user("Ada");
    let id = Client::with_token(&site.url, &token).submit("sum", "adds.c");
    fs::create_dir(restored.data()).unwrap();
    let copy = restored.data().join("course.sqlite");
    let back_up = || {
        course
            .run(&["backup", copy.to_str().unwrap()])
            .status
            .success()
    };
    assert!(back_up());
    assert!(!back_up(), "it replaced a file");

    let site = restored.serve_at("127.0.0.1:0", &[]);
    assert_eq!(
        Client::with_token(&site.url, &token).wait_until(id, "done")["verdict"],
        "AC"
    );
}
