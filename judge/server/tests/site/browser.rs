//! The site in a real browser. Every link and button is reached by keyboard.

use std::fs;

use crate::NO_GRADING;
use crate::assignments::in_hours;
use crate::chromium::Chromium;
use crate::hardening::{DESCRIPTION, WEAK_TESTS};
use crate::harness::skipping::asked_for;
use crate::harness::{Course, between, fixture, program, sums, wait_for};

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

#[test]
fn an_instructor_runs_a_term() {
    if asked_for("JUDGE_SERVER_TEST_CHROMIUM").is_none() {
        return;
    }
    let course = Course::on_sqlite();
    let site = course.serve_at("127.0.0.1:0", &[]);
    let saved = |name: &str, content: &[u8]| {
        let path = course.folder.path().join(name);
        fs::write(&path, content).unwrap();
        path.to_str().unwrap().to_owned()
    };
    let instructor = Chromium::open(LAPTOP);
    instructor.go_to(&site.first_link());
    instructor.follow("Sign in as Instructor");
    instructor.sees("Your best");
    instructor.visit("Roster", "Hand out");
    instructor.choose_file(&saved(
        "roster.csv",
        b"Name,ID\nAda Lovelace,1815\nAlan Turing,1912\n",
    ));
    instructor.visit("Import", "2 new");
    instructor.follow("Download links");
    let links = instructor.downloaded("sign-in-links.csv");

    instructor.visit("Problems", "It starts hidden");
    let statement =
        "Print $\\begin{cases} a + b & \\text{always} \\end{cases}$\n\n![a box](box.svg)";
    let picture = r#"<svg xmlns="http://www.w3.org/2000/svg" width="900" height="90"><rect width="900" height="90"/></svg>"#;
    let files = [
        ("statement.md", statement),
        ("box.svg", picture),
        ("right.c", &program("adds.c")),
    ];
    instructor.choose_file(&saved("pairs.zip", &sums(&WEAK_TESTS, &files)));
    instructor.visit("Upload", "Not verified");
    instructor.visit("Settings and samples", "An empty field");
    instructor.tick("1");
    instructor.visit("Save the samples", "Samples: 1");
    instructor.visit("Settings and samples", "An empty field");
    instructor.fill("reference", "right.c");
    instructor.visit("Save the settings", "every answer agrees");
    instructor.visit("Edit the statement", "As students see it");

    instructor.visit("Assignments", "There are none yet");
    instructor.visit("New assignment", "Late work");
    instructor.tick("pairs");
    let due = in_hours(24);
    for (field, value) in [
        ("name", "Homework 1"),
        ("points-pairs", "10"),
        ("due", &due),
        ("percent", "20"),
    ] {
        instructor.fill(field, value);
    }
    instructor.visit("Save the assignment", "It is hidden");
    instructor.visit("Open it now", "It is open until");

    let hand_in = |row: usize, name: &str, files: &[&str], warning: &str| {
        let student = Chromium::open(PHONE);
        student.go_to(links.lines().nth(row).unwrap().rsplit(',').next().unwrap());
        student.visit(&format!("Sign in as {name}"), "Homework 1");
        student.visit("pairs", warning);
        assert_eq!(
            student.evaluate("document.querySelector('.statement img').naturalWidth"),
            900
        );
        assert_eq!(
            student.evaluate("document.querySelector('math').clientHeight > 0"),
            true
        );
        student.choose_file(&files.join("\n"));
        student.tab_to("language");
        student.visit("Submit", "Accepted, 4 / 4");
        student
    };
    let (source, notes) = (
        fixture("programs/adds-small-numbers.c"),
        saved("notes.txt", b"None."),
    );
    let ada = hand_in(1, "Ada Lovelace", &[&source, &notes], "Due ");
    ada.sees("Main file: adds-small-numbers.c");
    ada.visit("Home", "You have earned 10 of the 10");

    // Time cannot pass here, so the due date moves back, and Ada gets an extension that covers it.
    instructor.visit("Edit", "Late work");
    instructor.fill("opens", &in_hours(-48));
    instructor.fill("due", &in_hours(-2));
    instructor.visit("Save the assignment", "takes late work");
    instructor.visit("Ada Lovelace", "Overrides");
    instructor.fill("extension", "1 day");
    instructor.visit("Save", "by an extension");
    let alan = hand_in(
        2,
        "Alan Turing",
        &[&fixture("programs/adds.c")],
        "1 day late, 20% off",
    );
    alan.visit("Home", "You have earned 8 of the 10");
    drop(alan);

    instructor.visit("Homework 1", "Follow a student");
    instructor.visit("Similar programs", "Clusters");
    instructor.visit("Back to the assignment", "Follow a student");
    instructor.visit("pairs", "Regrade all (2)");
    instructor.visit("Hardening", "The description of the inputs");
    instructor.fill("description", DESCRIPTION);
    instructor.fill("seconds", "20");
    instructor.visit("Harden", "Grades that would change: 1");
    instructor.sees("wrong answer on tests/hardened-");
    instructor.visit("Adopt the tests", "were adopted");
    instructor.visit("Overview", "Regrade all (2)");
    instructor.follow("Regrade all (2)");
    wait_for("the regrade", || {
        (site.process.log().matches(" to pairs: ").count() == 4).then_some(())
    });

    instructor.visit("Class", "Homework 1");
    instructor.visit("Gradebook", "Fill in");
    instructor.follow("Download");
    let gradebook = instructor.downloaded("gradebook.csv");
    let adas = between(&gradebook, "Ada Lovelace,1815,", ",");
    assert!(
        adas.parse::<f64>().unwrap() < 10.0 && gradebook.contains("Alan Turing,1912,8,10,8"),
        "{gradebook}"
    );
    ada.visit("Home", &format!("You have earned {adas} of the 10"));
    instructor.choose_file(&saved(
        "canvas.csv",
        b"Student,ID,Section\n\"Turing, Alan\",1912,a\n",
    ));
    instructor.visit("Fill in", "grades are missing: Ada Lovelace");
    instructor.follow("Download canvas.csv");
    assert!(instructor.downloaded("canvas.csv").ends_with("1912,a,8\n"));
}
