//! Assignments: their file, which program is for which problem, and the totals.

mod harness;

use harness::{Ran, Scene, has, program_text, utf16, zip};
use serde_json::{Value, json};

const ADDS: &str = "right/adds.py";
const MULTIPLIES: &str = "homework/multiplies.py";
const LARGER: &str = "homework/takes-the-larger.py";
const HALF_RIGHT: &str = "homework/multiplies-only-small-numbers.py";
const WRONG: &str = "homework/prints-zero.py";

fn scene() -> Option<Scene> {
    has("python3").then(|| Scene::new().homework())
}

fn hand_in(scene: &Scene, student: &str, files: &[(&str, &str)]) {
    for (name, source) in files {
        scene.write(&format!("class/{student}/{name}"), program_text(source));
    }
}

fn grade(scene: &Scene, flags: &str) -> Ran {
    scene.judge_line(format!("grade assignment.yaml class --json {flags}").trim())
}

/// For each problem, the main file and the verdict. A `?` marks a result that is under review.
fn summary(report: &Value, student: usize) -> String {
    let problems = report["problems"].as_array().unwrap().iter();
    let each = problems.map(|problem| {
        let result = &problem["results"][student];
        let doubt = if result["review"] == json!([]) {
            ""
        } else {
            "?"
        };
        let main = result["main"].as_str().unwrap_or("-");
        format!("{main} {}{doubt}", result["verdict"].as_str().unwrap())
    });
    Vec::from_iter(each).join(", ")
}

/// Each case is one student's files, and the [`summary`] that they must get.
fn assert_matches(scene: &Scene, cases: &[(&[(&str, &str)], &str)]) -> Value {
    for (index, (files, _)) in cases.iter().enumerate() {
        hand_in(scene, &format!("s{index}"), files);
    }
    let report = grade(scene, "").exits(0).json();
    let found = Vec::from_iter((0..cases.len()).map(|index| summary(&report, index)));
    assert_eq!(found, Vec::from_iter(cases.iter().map(|case| case.1)));
    report
}

#[test]
fn files_find_their_problems_by_name_and_then_by_the_first_tests() {
    let Some(scene) = scene() else { return };
    assert_matches(
        &scene,
        &[
            (
                &[
                    ("SUM.py", ADDS),
                    ("hw1_Product.py", MULTIPLIES),
                    ("Largest/main.py", LARGER),
                ],
                "SUM.py AC, hw1_Product.py AC, Largest/main.py AC",
            ),
            (
                &[("q1.py", ADDS), ("q2.py", MULTIPLIES), ("q3.py", LARGER)],
                "q1.py AC, q2.py AC, q3.py AC",
            ),
            // The first test cannot tell sums from products, and the numbers mislead.
            (
                &[("q1.py", MULTIPLIES), ("q2.py", LARGER), ("q3.py", ADDS)],
                "q3.py AC, q1.py AC, q2.py AC",
            ),
            (
                &[("x.py", MULTIPLIES), ("y.py", ADDS), ("largets.py", LARGER)],
                "y.py AC, x.py AC, largets.py AC",
            ),
            (
                &[("sum/x.py", ADDS), ("sum/y.py", MULTIPLIES)],
                "sum/x.py AC, sum/y.py AC, - CE",
            ),
            (
                &[("sum.py", ADDS), ("old.py", ADDS), ("sum_old.py", WRONG)],
                "sum.py AC, - CE, - CE",
            ),
            (&[("product.py", MULTIPLIES)], "- CE, product.py AC, - CE"),
            (
                &[
                    ("x.py", ADDS),
                    ("y.py", HALF_RIGHT),
                    ("z.py", MULTIPLIES),
                    ("largest.py", LARGER),
                ],
                "x.py AC, z.py AC, largest.py AC",
            ),
        ],
    );
}

#[test]
fn a_doubtful_match_is_graded_and_put_under_review() {
    let Some(scene) = scene() else { return };
    let report = assert_matches(
        &scene,
        &[
            (
                &[("sum.py", ADDS), ("mine.py", HALF_RIGHT)],
                "sum.py AC, mine.py WA?, - CE",
            ),
            (
                &[("q1.py", ADDS), ("q3.py", WRONG)],
                "q1.py AC, - CE, q3.py WA?",
            ),
            (
                &[
                    ("sum.py", ADDS),
                    ("product.py", MULTIPLIES),
                    ("mine.py", WRONG),
                ],
                "sum.py AC, product.py AC, mine.py WA?",
            ),
            (
                &[("sum.py", ADDS), ("mine.py", WRONG)],
                "sum.py AC, - CE?, - CE?",
            ),
            (
                &[("sum.py", MULTIPLIES), ("product.py", ADDS)],
                "sum.py WA?, product.py WA?, - CE",
            ),
            (
                &[
                    ("sum.py", ADDS),
                    ("product.go", ADDS),
                    ("largest.py", LARGER),
                ],
                "sum.py AC, - CE?, largest.py AC",
            ),
        ],
    );
    let review = |problem: usize, student: usize| {
        report["problems"][problem]["results"][student]["review"].to_string()
    };
    assert!(review(1, 3).contains("no problem was found for mine.py"));
    assert!(review(0, 4).contains("product.py passes this problem's first tests"));
    assert!(review(1, 5).contains("product.go (Go)"));
}

#[test]
fn a_right_program_is_never_passed_over_in_silence() {
    let Some(scene) = scene() else { return };
    assert_matches(
        &scene,
        &[
            (
                &[("largest_q1.py", ADDS), ("q3.py", LARGER)],
                "largest_q1.py AC?, - CE, q3.py AC",
            ),
            (&[("largest.py", ADDS)], "- CE?, - CE, largest.py WA"),
            (
                &[
                    ("sum.txt", ADDS),
                    ("product", MULTIPLIES),
                    ("largest.py", LARGER),
                ],
                "- CE?, - CE?, largest.py AC",
            ),
            (
                &[("product.py", HALF_RIGHT), ("final.py", MULTIPLIES)],
                "- CE, product.py WA?, - CE",
            ),
        ],
    );
}

#[test]
fn a_lone_folder_is_the_class_or_one_student_by_most_of_what_it_holds() {
    let Some(scene) = scene() else { return };
    let students = |paths: &[&str]| {
        let _ = std::fs::remove_dir_all(scene.path("class"));
        for path in paths {
            scene.write(&format!("class/x/{path}.py"), program_text(ADDS));
        }
        let ran = grade(&scene, "");
        let totals = ran.exits(0).json()["totals"].take();
        let names = totals
            .as_array()
            .unwrap()
            .iter()
            .map(|row| row["student"].as_str().unwrap());
        let names = Vec::from_iter(names).join(" ");
        assert_eq!(
            ran.stderr.contains("the class has one student"),
            names == "x"
        );
        names
    };
    assert_eq!(students(&["ada/sum", "bo/sum", "cy"]), "ada bo cy");
    assert_eq!(students(&["ada/sum", "bo/sum", "Sum/sum"]), "ada bo Sum");
    assert_eq!(students(&["q1/main", "q2/main"]), "x");
    assert_eq!(students(&["Bo_sum", "bo_prod", "bo_q3", "cy_sum"]), "bo cy");
}

#[test]
fn a_pattern_comes_before_a_name_and_one_for_all_problems_leaves_it_to_the_folders() {
    let Some(scene) = scene() else { return };
    scene.edit("assignment.yaml", "points: 3", "points: 3, main: 'prod*'");
    assert_matches(
        &scene,
        &[
            (
                &[
                    ("prod_sum.py", MULTIPLIES),
                    ("product/a.py", WRONG),
                    ("z.py", ADDS),
                ],
                "z.py AC, prod_sum.py AC?, - CE",
            ),
            (&[("q2.py", MULTIPLIES)], "- CE, q2.py AC, - CE"),
        ],
    );
    let scene = Scene::new().homework();
    scene.edit("assignment.yaml", "points", "main: main.py, points");
    assert_matches(
        &scene,
        &[(
            &[
                ("sum/main.py", ADDS),
                ("sum/other.py", WRONG),
                ("two/main.py", MULTIPLIES),
            ],
            "sum/main.py AC, two/main.py AC, - CE",
        )],
    );
}

#[test]
fn each_problem_may_come_in_its_own_archive_and_language() {
    let Some(scene) = scene().filter(|_| has("gcc")) else {
        return;
    };
    let packed = |name, source| zip(&[(name, program_text(source).as_bytes())]);
    scene
        .write("class/a/sum.zip", packed("main.py", ADDS))
        .write("class/a/two.zip", packed("main.c", "homework/multiplies.c"))
        .write("class/a/largest.c", "int f(void) { return 1; }");
    hand_in(&scene, "b", &[("sum.py", ADDS)]);
    for extra in 0..4 {
        scene.write(
            &format!("class/a/notes{extra}.zip"),
            packed("notes.txt", ADDS),
        );
    }
    let report = grade(&scene, "").exits(0).json();
    assert_eq!(
        summary(&report, 0),
        "sum.zip/main.py AC, two.zip/main.c AC, largest.c CE"
    );
}

#[test]
fn files_may_be_named_after_a_student_and_a_problem_but_not_after_problems_alone() {
    let Some(scene) = scene() else { return };
    for (name, source) in [
        ("ada_sum", ADDS),
        ("Product - ada", MULTIPLIES),
        ("bo_b_largest", LARGER),
    ] {
        scene.write(&format!("class/week 1/{name}.py"), program_text(source));
    }
    let report = grade(&scene, "").exits(0).json();
    assert_eq!(
        summary(&report, 0),
        "ada_sum.py AC, Product - ada.py AC, - CE"
    );
    assert!(report["totals"][1]["student"] == "bo_b" && report["totals"][1]["grade"] == 5.0);

    scene
        .write("sorted/sum/ada.py", "")
        .write("sorted/product/ada.py", "");
    scene
        .judge_line("grade assignment.yaml sorted")
        .exits(2)
        .remarks("an entry for each problem");
}

#[test]
fn a_missing_compiler_leaves_the_total_empty_and_is_no_students_zero() {
    let Some(scene) = scene() else { return };
    hand_in(
        &scene,
        "a",
        &[("sum.py", ADDS), ("mine.c", "homework/multiplies.c")],
    );
    scene.write("judge.yaml", "languages: {c: {compiler: no-such-compiler}}");
    let report = grade(&scene, "").exits(2).json();
    assert_eq!(summary(&report, 0), "sum.py AC, - JE, - JE");
    assert_eq!(report["totals"][0]["grade"], Value::Null);
}

#[test]
fn there_is_one_total_one_gradebook_and_one_page_for_each_student() {
    let Some(scene) = scene() else { return };
    hand_in(
        &scene,
        "ada",
        &[
            ("sum.py", ADDS),
            ("product.py", MULTIPLIES),
            ("largest.py", LARGER),
        ],
    );
    hand_in(
        &scene,
        "=<i>bo",
        &[("sum.py", ADDS), ("=<i>.py", HALF_RIGHT)],
    );
    let report = grade(&scene, "--csv grades.csv --html report")
        .exits(0)
        .json();
    assert!(report["schema"] == 1 && report["assignment"] == "Homework 1");
    let total = &report["totals"][0];
    assert!(
        total["student"] == "=<i>bo" && total["student_id"].is_null() && total["grade"] == 4.25
    );
    let missing = &report["problems"][2]["results"][0];
    assert!(
        missing["score"] == 0 && missing["max_score"] == 4 && missing["message"] == "not handed in"
    );
    serde_json::from_value::<judge::Report>(report["problems"][0].clone()).unwrap();

    let gradebook = scene.read("grades.csv");
    let lines = Vec::from_iter(gradebook.lines());
    assert_eq!(
        lines[0],
        "\u{feff}Student,ID,Grade,Out of,Late,sum,product,largest,Note,Review"
    );
    assert!(lines[1].starts_with(
        "'=<i>bo,,4.25,10,,2,2.25,0,product: wrong answer on 3. largest: not handed in,"
    ));
    assert_eq!(lines[2], "ada,,10,10,,2,3,5,,");

    let (index, own) = (
        scene.read("report/index.html"),
        scene.read("report/students/i-bo.html"),
    );
    assert!(
        own.contains("4.25 of 10") && own.contains("2.25 / 3") && own.contains("Not handed in")
    );
    assert!(!index.contains("<i>bo") && !own.contains("<i>"));
    assert!(index.contains(r#"href="similarity/index.html""#) && !own.contains("similar"));
    assert!(
        scene
            .read("report/similarity/index.html")
            .contains("not proof")
    );

    let scaled = grade(&scene, "--points 100");
    assert_eq!(
        scaled.remarks("5 results kept").json()["totals"][0]["grade"],
        42.5
    );
}

#[test]
fn a_student_sees_the_same_result_with_a_command_that_repeats_a_failure() {
    let Some(scene) = scene() else { return };
    hand_in(&scene, "a", &[("one.py", ADDS), ("q2.py", HALF_RIGHT)]);
    let graded = grade(&scene, "").json();
    for (sources, repeat) in [
        ("class/a", "run product class/a --test 3 --main q2.py"),
        (
            "class/a/one.py class/a/q2.py",
            "run product class/a/q2.py --test 3",
        ),
    ] {
        let run = format!("run assignment.yaml {sources}");
        let own = scene.judge_line(&format!("{run} --json")).exits(1).json();
        assert_eq!(summary(&own, 0), summary(&graded, 0));
        assert_eq!(own["totals"][0]["grade"], graded["totals"][0]["grade"]);
        let shown = scene.judge_line(&run);
        shown
            .prints("not handed in")
            .prints("total 4.25/10")
            .prints(&format!("judge {repeat}\n"));
        scene
            .judge_line(repeat)
            .exits(1)
            .prints("expected 60, got 10");
    }
    hand_in(&scene, "a", &[("q2.py", MULTIPLIES), ("q3.py", LARGER)]);
    scene.judge_line("run assignment.yaml class/a").exits(0);
}

#[test]
fn an_entry_takes_what_the_flags_do_and_its_paths_start_at_the_file() {
    let Some(scene) = scene() else { return };
    scene
        .write("hw/third/tests/1.in", "1 3")
        .write("hw/third/tests/1.ans", "4.001")
        .write("hw/third/check.py", "import sys\nsys.exit(0 if open(sys.argv[2]).read().strip()[:1] == '4' else 1)")
        .write("work/adds.py", program_text(ADDS))
        .write("hw/a.YML", utf16(
            "version: 1\nproblems:\n- {problem: third\\tests, main: adds, time-limit: 3, float_tolerance: 1e-2}\n\
             - {problem: third/tests, name: checked, main: adds, checker: third/check.py, checker_protocol: testlib, memory_limit: 64}\n\
             - {problem: mines, groups: samples}\n",
        ));
    let report = scene.judge_line("run hw/a.YML work --json").json();
    assert_eq!(summary(&report, 0), "adds.py AC?, adds.py AC?, - CE");
    let (first, mines) = (&report["problems"][0], &report["problems"][2]["results"][0]);
    assert!(report["assignment"] == "a" && first["problem"] == "third");
    assert!(
        first["results"][0]["time_limit_ms"] == 3000
            && mines["groups"].as_array().unwrap().len() == 1
    );
    let report = scene
        .judge_line("run hw/a.YML work --json --time-limit 4")
        .json();
    assert_eq!(report["problems"][0]["results"][0]["time_limit_ms"], 4000);
}

#[test]
fn a_mistake_in_the_file_is_named_with_its_line_and_nothing_is_graded() {
    let scene = Scene::new().homework();
    hand_in(&scene, "ada", &[("sum.py", ADDS)]);
    for (text, cause) in [
        ("problems: [sum]", "`version` is missing"),
        (
            "version: 2\nproblems: [sum]",
            "a.yaml:1: it is of version 2",
        ),
        ("version: 1\nproblems: []", "from 1 to 50 problems"),
        (
            "version: 1\nproblems:\n- {problem: sum, point: 1}",
            "a.yaml:3: unknown key `point`; did you mean `points`",
        ),
        (
            "version: 1\nproblems:\n- {problem: sum, points: -1}",
            "a number from 0",
        ),
        (
            "version: 1\nproblems:\n- {problem: sum, time_limit: 2s}",
            "in `time_limit`, expected a number of seconds",
        ),
        (
            "version: 1\nproblems: [summ]",
            "`summ` is neither a folder nor a built-in",
        ),
        (
            "version: 1\nproblems: [sum, ./sum]",
            "two problems called `sum`",
        ),
        (
            "version: 1\nproblems: [sum]\ndue: Friday",
            "a.yaml:3: in `due`, `Friday` is not a date",
        ),
        (
            "version: 1\nproblems: [sum]\ntimezone: Mars",
            "no time zone `Mars`",
        ),
        (
            "version: 1\nproblems: [sum]\nlate: {percent_a_day: 10}",
            "need a due date",
        ),
        (
            "version: 1\nproblems: [sum]\ndue: 2026-09-10\nextensions: {ada: 2026-08-12}",
            "a.yaml:4: this extension ends before",
        ),
        (
            "version: 1\nproblems: [sum]\noverrides: gone.yaml",
            "cannot read gone.yaml",
        ),
        (
            "version: 1\nproblems: [sum]\noverrides: [{student: adda, grade: 1}]",
            "did you mean `ada`",
        ),
        (
            "version: 1\nproblems: [sum]\noverrides: [{student: ada, problem: sun, add: 1}]",
            "no problem `sun`",
        ),
        (
            "version: 1\nproblems: [sum]\noverrides: [{student: ada, add: 1}, {student: ADA, add: 2}]",
            "an override already",
        ),
    ] {
        scene.write("a.yaml", text);
        scene
            .judge_line("grade a.yaml class --csv grades.csv")
            .exits(2)
            .remarks(cause);
    }
    grade(&scene, "--main a.py")
        .exits(2)
        .remarks("--main is for one problem");
    scene
        .judge_line("verify assignment.yaml")
        .exits(2)
        .remarks("is no problem");
    grade(&scene, "--csv assignment.yaml")
        .exits(2)
        .remarks("one of the files that are read");
    let other = "Student,ID,Section,Homework 2 (1)\nada,1,,47\n";
    scene.write("roster.csv", other);
    grade(&scene, "--roster roster.csv")
        .exits(2)
        .remarks("`Homework 2 (1)`, which holds grades");
    assert!(!scene.path("grades.csv").exists() && scene.read("roster.csv") == other);
}
