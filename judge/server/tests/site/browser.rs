//! A term in a real browser, by keyboard alone.

use std::fs;

use crate::NO_GRADING;
use crate::chromium::Chromium;
use crate::harness::skipping::asked_for;
use crate::harness::{Course, fixture, program};

const LAPTOP: u32 = 1200;
const PHONE: u32 = 360;

#[test]
fn from_a_sign_in_link_to_a_verdict_and_the_class_table() {
    if asked_for("JUDGE_SERVER_TEST_CHROMIUM").is_none() {
        return;
    }
    let course = Course::on_sqlite();
    let site = course.serve(NO_GRADING);
    let roster = course.folder.path().join("roster.csv");
    fs::write(&roster, "Name,ID\nAda Lovelace,1815\n").unwrap();

    let instructor = Chromium::open(LAPTOP);
    instructor.go_to(&site.first_link());
    instructor.follow("Sign in as Instructor");
    instructor.sees("Your best");
    instructor.follow("Roster");
    instructor.sees("Hand out");
    instructor.choose_file(roster.to_str().unwrap());
    instructor.follow("Import");
    instructor.sees("1 new");
    instructor.follow("Ada Lovelace");
    instructor.sees("Extensions");
    instructor.follow("New sign-in link");
    instructor.sees("not shown again");
    let link = instructor.evaluate("document.querySelector('.secret').value");

    let ada = Chromium::open(PHONE);
    ada.go_to(link.as_str().unwrap());
    ada.follow("Sign in as Ada Lovelace");
    ada.sees("Your best");
    ada.follow("Sum");
    ada.sees("Input 1");
    ada.tab_to("source");
    ada.press(&program("subtracts.c"));
    ada.tab_to("language");
    ada.press("C");
    ada.follow("Submit");
    ada.sees("Waiting for its turn");
    ada.evaluate("window.wasNotReloaded = true");
    let _worker = course.worker("only");
    ada.sees("expected 3, got -1");
    assert_eq!(ada.evaluate("window.wasNotReloaded"), true);

    ada.follow("sum");
    ada.sees("Best score: 0 / 100");
    ada.choose_file(&fixture("programs/adds-after-a-nap.c"));
    ada.tab_to("language");
    ada.follow("Submit");
    ada.sees("Being graded");
    ada.sees("Accepted, 100 / 100");
    ada.follow("Submissions");
    ada.sees("#2");

    instructor.follow("Class");
    instructor.sees("100 / 100");
    instructor.follow("100 / 100");
    instructor.sees("by Ada Lovelace");
}
