//! `judge grade`: the gradebook, the roster, the report and the counterexamples.

mod harness;

use std::fs;

use harness::{Ran, Scene, assert_verdict, checkout, class, has, program, utf16};

fn grade(scene: &Scene, class: &str, flags: &[&str]) -> Ran {
    scene.judge(&[&["grade", "tests", class], flags].concat())
}

fn scene() -> Option<Scene> {
    has("python3").then(|| Scene::new().sums())
}

#[test]
fn the_gradebook_is_utf8_for_excel_and_no_name_becomes_a_formula() {
    let Some(scene) = scene() else { return };
    scene
        .copy(class("plain"), "class")
        .copy(program("right/adds.py"), "class/=1+1, x.py");
    scene
        .write("tests/2.in", "2 0")
        .write("tests/2.ans", "2")
        .write("tests/3.in", "1 1")
        .write("tests/3.ans", "2");
    // It lies among the submissions, and is not one the second time.
    for _ in 0..2 {
        grade(
            &scene,
            "class",
            &["--csv", "class/grades.txt", "--points", "10"],
        )
        .exits(0);
        assert_eq!(
            scene.read("class/grades.txt"),
            "\u{feff}Student,ID,Grade,Out of,Late,Verdict,Language,Note,Main,Review\r\n\
             \"'=1+1, x\",,10,10,,AC,python,,\"'=1+1, x.py\",\r\n\
             ada,,10,10,,AC,python,,ada.py,\r\n\
             grace,,10,10,,AC,python,,main.py,\r\n\
             Софья,,3.33,10,,WA,python,wrong answer on 1,Софья.py,\r\n"
        );
    }
}

#[test]
fn a_canvas_download_gets_a_gradebook_that_canvas_imports() {
    let Some(scene) = scene() else { return };
    let flags = [
        "--csv",
        "grades.csv",
        "--points",
        "50",
        "--late-penalty",
        "15",
        "--column",
        "HW 1",
    ];
    grade(&scene, &class("canvas"), &flags).exits(0);
    assert_eq!(
        scene.read("grades.csv"),
        "\u{feff}Student,ID,SIS User ID,SIS Login ID,Section,HW 1\r\n\
         hoppergrace,1042,,,,42.5\r\nlovelaceada,1041,,,,50\r\nturingalan,1045,,,,0\r\n\
         王芳,1043,,,,50\r\n王芳,1044,,,,0\r\n"
    );
}

#[test]
fn a_canvas_gradebook_is_filled_in_as_it_was_saved() {
    let Some(scene) = scene() else { return };
    let blank = fs::read_to_string(class("canvas-gradebook.csv")).unwrap();
    let filled = blank
        .replace("4.50,,", "4.50,20,")
        .replace("A,5.00,,", "A,5.00,20,")
        .replace("wf1,B,,,", "wf1,B,,20,")
        .replace("wf2,B,,,", "wf2,B,,0,");
    let forms: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.into(),
        |text| utf16(&text.replace(',', "\t")),
        |text| encoding_rs::GBK.encode(&text.replace(',', ";")).0.into(),
    ];
    for saved in forms {
        scene.write("roster.csv", saved(&blank));
        let flags = [
            "--roster",
            "roster.csv",
            "--column",
            "Sums",
            "--csv",
            "out.csv",
        ];
        grade(&scene, &class("canvas"), &flags)
            .exits(0)
            .remarks("column `Sums (12)`, out of 20")
            .prints("did not submit (1):\n  Noether")
            .prints("on the roster (1):\n  turingalan (1045)");
        assert_eq!(fs::read(scene.path("out.csv")).unwrap(), saved(&filled));
        assert_eq!(fs::read(scene.path("roster.csv")).unwrap(), saved(&blank));
    }
}

#[test]
fn a_moodle_worksheet_is_filled_in_in_place_and_says_who_was_late() {
    let Some(scene) = scene() else { return };
    scene.copy(class("moodle-worksheet.csv"), "sheet.csv");
    let filled = ["10", "0", "7.5"]
        .iter()
        .fold(scene.read("sheet.csv"), |sheet, grade| {
            sheet.replacen(",,10.00", &format!(",{grade},10.00"), 1)
        });
    grade(
        &scene,
        &class("moodle-flat"),
        &["--roster", "sheet.csv", "--late-penalty", "25"],
    )
    .exits(0)
    .prints("did not submit (1):\n  Emmy Noether (74)");
    assert_eq!(scene.read("sheet.csv"), filled);
}

#[test]
fn a_roster_that_matches_nobody_stops_the_grading_and_is_left_as_it_was() {
    let scene = Scene::new().with_own_cache().sums();
    let roster = "Name\nEmmy Noether\n";
    scene.write("roster.csv", roster);
    for flags in [&[][..], &["--csv", "out.csv"]] {
        let flags = [&["--roster", "roster.csv"], flags].concat();
        grade(&scene, &class("plain"), &flags).exits(2).remarks(
            "roster.csv: it matches nobody in the class: it lists `Emmy Noether`, and the class \
             has `ada`, `grace`, `Софья`",
        );
    }
    assert_eq!(scene.read("roster.csv"), roster);
    assert!(!scene.path("out.csv").exists() && !scene.path("cache/results").exists());
}

#[test]
fn a_mistake_in_the_flags_is_named_and_nothing_is_written() {
    let scene = Scene::new().sums();
    scene
        .copy(class("canvas-gradebook.csv"), "roster.csv")
        .write("book.xlsx", "PK\x03\x04");
    let before = scene.read("roster.csv");
    for (flags, cause) in [
        (
            &["--roster", "roster.csv"][..],
            "--column: `Quiz (11)`, `Sums (12)`",
        ),
        (
            &["--roster", "roster.csv", "--column", "Sum (12)"],
            "did you mean `Sums (12)`",
        ),
        (
            &["--roster", "roster.csv", "--column", "ID"],
            "no column `ID` for grades",
        ),
        (&["--roster", "book.xlsx"], "save it as CSV"),
        (&["--csv", "tests"], "is a folder"),
        (&["--html", "roster.csv"], "is a file"),
        (&["--late-penalty", "101"], "from 0 to 100"),
        (&["--points", "NaN"], "expected a number"),
        (&["--stress", "1"], "cannot make small inputs"),
    ] {
        grade(&scene, &class("canvas"), flags)
            .exits(2)
            .remarks(cause);
    }
    assert_eq!(scene.read("roster.csv"), before);
}

#[test]
fn a_students_page_stands_alone_keeps_text_as_text_and_hides_secret_tests() {
    let Some(scene) = scene() else { return };
    scene
        .write("tests/1.in", "424242 0\n")
        .write("tests/1.ans", "737373\n");
    scene.copy(
        program("faulty/repeats-its-input-in-markup.py"),
        "class/<u>jo.py",
    );
    scene.copy(program("right/adds.py"), "class/U Jo.py");
    grade(&scene, "class", &["--html", "report"]).exits(0);
    let (index, page) = (
        scene.read("report/index.html"),
        scene.read("report/students/u-jo.html"),
    );
    for part in [
        "Scores",
        "Time against the limit",
        "Groups",
        "fail most",
        "2 / 2",
        "students/u-jo-2.html",
    ] {
        assert!(index.contains(part), "{part}");
    }
    assert!(page.contains("Wrong answer") && page.contains("sys.stderr"));
    for hidden in ["424242", "737373", "href", "U Jo"] {
        assert!(!page.contains(hidden), "{hidden}");
    }

    grade(&scene, "class", &["--html", "report", "--show-secret"]).exits(0);
    let page = scene.read("report/students/u-jo.html");
    assert!(page.contains("424242") && page.contains("737373"));
    for markup in ["<u>", "<script", "src=", "http:", "https:"] {
        assert!(
            !page.contains(markup) && !index.contains(markup),
            "{markup}"
        );
    }
}

#[test]
fn a_new_report_removes_its_own_old_pages_and_nothing_else() {
    let Some(scene) = scene() else { return };
    scene
        .copy(class("plain"), "class")
        .write("report/students/mine.html", "kept");
    grade(&scene, "class", &["--html", "report"]).exits(0);
    assert!(scene.path("report/students/ada.html").exists());
    fs::remove_file(scene.path("class/ada.py")).unwrap();
    grade(&scene, "class", &["--html", "report"]).exits(0);
    assert!(!scene.path("report/students/ada.html").exists());
    assert!(scene.path("report/students/софья.html").exists());
    assert_eq!(scene.read("report/students/mine.html"), "kept");
}

#[test]
fn stress_reports_a_counterexample_and_changes_no_grade() {
    if !has("g++") {
        return;
    }
    let scene = Scene::new();
    scene.copy(
        checkout().join("problems/mines/submissions/accepted/model.cpp"),
        "class/right.cpp",
    );
    // It knows only the samples, so the first small input with another answer refutes it.
    scene.copy(
        program("faulty/knows-only-the-samples-of-mines.c"),
        "class/lucky.c",
    );
    let flags = [
        "--groups", "samples", "--points", "5", "--stress", "2", "--html", "report", "--json",
    ];
    let ran = scene.judge(&[&["grade", "mines", "class"], &flags[..]].concat());
    let results = &ran
        .exits(0)
        .remarks("the grade stands (1):\n  lucky")
        .json()["results"];
    assert_verdict(&results[0], "AC");
    assert_eq!(results[0]["grade"], 5.0);
    assert_verdict(&results[0]["counterexample"], "WA");
    assert!(results[0]["counterexample"]["evidence"]["input"].is_string());
    assert!(results[1]["counterexample"].is_null());
    assert!(
        scene
            .read("report/students/lucky.html")
            .contains("An input that it gets wrong")
    );
}
