//! Uploading, changing and removing problems.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;

use serde_json::{Value, json};

use crate::harness::{Client, Course, between, isolation, program, sums, wait_for, zip};
use crate::{NO_GRADING, Student, with_token};

on_both_databases!(
    a_problem_starts_hidden_and_a_replacement_offers_a_regrade,
    a_replacement_that_does_not_build_leaves_the_old_problem,
    a_replacement_is_checked_against_settings_that_come_after_it,
);

fn patch(instructor: &Client, name: &str, changes: Value) -> crate::harness::Reply {
    instructor.send(
        "PATCH",
        &format!("/api/problems/{name}"),
        &changes.to_string(),
    )
}

fn verification(instructor: &Client, name: &str) -> Value {
    wait_for("the verification", || {
        let mut problem = instructor.get(&format!("/api/problems/{name}")).json();
        Some(problem["verification"].take()).filter(|found| found["status"] == "done")
    })
}

/// A package whose checker has this source.
fn package(checker: &str) -> Vec<u8> {
    zip(&[
        (
            "problem.yaml",
            "problem_format_version: 2025-09\nlimits: {time_limit: 5}",
        ),
        ("data/secret/1.in", "1 2\n"),
        ("data/secret/1.ans", "-3\n"),
        ("output_validator/check.c", checker),
        ("submissions/accepted/adds.c", &program("adds.c")),
    ])
}

fn a_problem_starts_hidden_and_a_replacement_offers_a_regrade(course: &Course) {
    let site = course.serve(&[]);
    let instructor = with_token(site.instructor());
    let ada = Student::add(&site, &instructor, "Ada").client;
    let tests = sums(&[(1, 2), (30, 40)], &[("right.c", &program("adds.c"))]);
    ada.put("week-1", &tests).expect(403);
    assert_eq!(
        instructor.put("week-1", &tests).expect(201).json()["hidden"],
        true
    );
    ada.offer("week-1", "a.c", "x").expect(404);
    assert_eq!(verification(&instructor, "week-1")["verified"], false);

    let changes =
        json!({ "access": "open", "settings": { "reference": "right.c", "time_limit": 4 } });
    patch(&instructor, "week-1", changes).expect(200);
    assert_eq!(verification(&instructor, "week-1")["verified"], true);
    assert!(
        instructor
            .page("/class/problems/week-1")
            .contains("every answer agrees")
    );
    let id = ada.submit("week-1", "adds-small-numbers.c");
    let result = ada.wait_until(id, "done");
    assert_eq!(
        json!([result["verdict"], result["time_limit_ms"]]),
        json!(["AC", 4000])
    );

    let offers_regrade = || {
        instructor
            .page("/class/problems/week-1")
            .contains("Regrade them")
    };
    assert!(!offers_regrade());
    instructor
        .put("week-1", &sums(&[(1, 2)], &[]))
        .refuses(400, "change that setting first");
    let harder = sums(&[(1, 2), (300, 400)], &[("right.c", &program("adds.c"))]);
    assert_eq!(
        instructor.put("week-1", &harder).expect(200).json()["needs_regrade"],
        true
    );
    assert!(offers_regrade());
    assert_eq!(ada.submission(id)["result"]["verdict"], "AC");
    let longer = sums(
        &[(1, 2), (300, 400), (5, 6)],
        &[("right.c", &program("adds.c"))],
    );
    instructor.put("week-1", &longer).expect(200);
    let gradebook = instructor.page("/class/problems/week-1/gradebook.csv");
    assert!(gradebook.contains("Ada,,3,3,,AC"), "{gradebook}");
    instructor
        .post("/class/problems/week-1/regrade", &[("which", "outdated")])
        .expect(303);
    assert_eq!(ada.wait_until(id, "done")["verdict"], "WA");
    assert!(!offers_regrade());

    instructor
        .send("DELETE", "/api/problems/week-1", "")
        .expect(204);
    ada.get("/problems/week-1").expect(404);
    instructor
        .put("week-1", &sums(&[(1, 2)], &[]))
        .refuses(400, "bring it back");
    instructor
        .post("/class/problems/week-1/restore", &[])
        .expect(303);
    assert!(
        instructor
            .page("/class/problems/week-1")
            .contains("Regrade all (1)")
    );
}

fn a_replacement_that_does_not_build_leaves_the_old_problem(course: &Course) {
    let site = course.serve(&[]);
    let instructor = with_token(site.instructor());
    // Where programs can be confined, the checker fails unless it is.
    let private = course.data().join(if isolation().is_empty() {
        "lock"
    } else {
        "nothing"
    });
    let checker =
        program("checks-by-kattis-rules.c").replace("THE_FILE", private.to_str().unwrap());
    instructor.put("signs", &package(&checker)).expect(201);
    assert_eq!(verification(&instructor, "signs")["verified"], true);

    instructor
        .put("signs", &package("int main("))
        .refuses(400, "check.c");
    assert!(
        instructor
            .page("/class/problems/signs")
            .contains("was refused")
    );
    assert_eq!(
        instructor.wait_until(instructor.submit("signs", "adds.c"), "done")["verdict"],
        "AC"
    );
    instructor
        .put("signs", &package(&checker.replace("labs", "")))
        .expect(200);
    assert_eq!(
        instructor.wait_until(instructor.submit("signs", "adds.c"), "done")["verdict"],
        "WA"
    );

    instructor
        .send("DELETE", "/api/problems/signs", "")
        .expect(204);
    instructor
        .put("signs", &package("int main("))
        .refuses(400, "check.c");
    instructor.put("signs", &package(&checker)).expect(201);
}

#[test]
fn an_inferred_time_limit_is_shown_and_holds_for_every_worker() {
    let Some(course) = Course::on_postgres() else {
        return;
    };
    let site = course.serve(NO_GRADING);
    let instructor = with_token(site.instructor());
    let files = [
        ("problem.yaml", "problem_format_version: 2025-09"),
        ("data/secret/1.in", "1 2\n"),
        ("data/secret/1.ans", "3\n"),
        ("submissions/accepted/adds.c", &program("adds.c")),
    ];
    instructor.put("unstated", &zip(&files)).expect(201);
    let worker = course.worker("first");
    verification(&instructor, "unstated");
    assert!(
        instructor
            .page("/problems/unstated")
            .contains("Each test: 1 s,")
    );
    drop(worker);

    // It is as though the first worker had been a slower machine.
    let slower = "UPDATE time_limits SET milliseconds = 7000";
    crate::harness::postgres::run(&course.postgres.as_ref().unwrap().url, slower).unwrap();
    let _worker = course.worker("second");
    let result = instructor.wait_until(instructor.submit("unstated", "adds.c"), "done");
    assert_eq!(result["time_limit_ms"], 7000);
}

#[test]
fn the_time_limit_is_inferred_again_with_new_settings() {
    let course = Course::on_sqlite();
    let site = course.serve(&[]);
    let instructor = with_token(site.instructor());
    let files = [
        ("problem.yaml", "problem_format_version: 2025-09"),
        ("data/secret/1.in", "1 2\n"),
        ("data/secret/1.ans", "3\n"),
        (
            "submissions/accepted/adds.c",
            &program("adds.c").replace("scanf(", "fscanf(fopen(\"a.in\", \"r\"), "),
        ),
    ];
    let limit = || {
        verification(&instructor, "unstated");
        between(&instructor.page("/problems/unstated"), "Each test: ", ",").to_owned()
    };
    instructor.put("unstated", &zip(&files)).expect(201);
    assert_eq!(limit(), "10 s");
    patch(
        &instructor,
        "unstated",
        json!({ "settings": { "input_file": "a.in" } }),
    )
    .expect(200);
    assert_eq!(limit(), "1 s");
}

fn a_replacement_is_checked_against_settings_that_come_after_it(course: &Course) {
    let site = course.serve(NO_GRADING);
    let instructor = with_token(site.instructor());
    let old = sums(&[(1, 2)], &[("right.c", &program("adds.c"))]);
    instructor.put("pairs", &old).expect(201);
    let checker = program("checks-by-kattis-rules.c");
    instructor.put("pairs", &package(&checker)).expect(202);
    patch(
        &instructor,
        "pairs",
        json!({ "settings": { "reference": "right.c" } }),
    )
    .expect(200);
    let address = site.url.replace("http://", "");
    drop(site);

    let _site = course.serve_at(&address, &[]);
    let page = wait_for("the refusal", || {
        Some(instructor.page("/class/problems/pairs")).filter(|page| page.contains("was refused"))
    });
    assert!(page.contains("the problem has no such file"), "{page}");
    let id = instructor.submit("pairs", "adds.c");
    assert_eq!(instructor.wait_until(id, "done")["verdict"], "AC");
}

#[test]
fn a_folder_of_tests_can_name_its_files_and_have_a_harness() {
    let course = Course::on_sqlite();
    let site = course.serve(&[]);
    let instructor = with_token(site.instructor());
    let harness = "#include <stdio.h>\nlong add(long, long);\nint main(void) { long a, b; fscanf(fopen(\"a.in\", \"r\"), \"%ld %ld\", &a, &b); fprintf(fopen(\"a.out\", \"w\"), \"%ld\", add(a, b)); }";
    instructor
        .put("named", &sums(&[(1, 2)], &[("calls.c", harness)]))
        .expect(201);
    let settings = json!({ "input_file": "a.in", "output_file": "a.out", "harness": "calls.c" });
    patch(&instructor, "named", json!({ "settings": settings })).expect(200);
    let id = instructor
        .offer(
            "named",
            "add.c",
            "long add(long a, long b) { return a + b; }",
        )
        .id();
    assert_eq!(instructor.wait_until(id, "done")["verdict"], "AC");
    let broken = harness.replace("long a, b;", "long a, b");
    for (source, is_sound) in [(&*broken, false), (harness, true)] {
        instructor
            .put("named", &sums(&[(1, 2)], &[("calls.c", source)]))
            .expect(200);
        let found = verification(&instructor, "named").to_string();
        let warning = format!("#{id} was accepted, and does not compile with the harness");
        assert_eq!(!found.contains(&warning), is_sound, "{found}");
    }
    for (settings, why) in [
        (json!({ "checker_protocol": "cms" }), "no checker"),
        (json!({ "input_file": "../a" }), "input file"),
    ] {
        patch(&instructor, "named", json!({ "settings": settings })).refuses(400, why);
    }
}

#[test]
fn a_bad_upload_names_its_cause_and_changes_nothing() {
    let course = Course::on_sqlite();
    let site = course.serve(NO_GRADING);
    let instructor = with_token(site.instructor());
    let before = instructor.page("/problems/sum");
    let many = Vec::from_iter((0..50_001).map(|number| (format!("{number}/"), "")));
    for (archive, cause) in [
        (b"not a zip".to_vec(), "not a zip"),
        (Vec::new(), "not a zip"),
        (zip(&[("notes.txt", "x")]), "no tests"),
        (zip(&[("../1.in", "1"), ("1.ans", "1")]), "../1.in"),
        (zip(&[("problem.yaml", "limits: [")]), "problem.yaml"),
        (zip(&many), "limit of 50000 files"),
    ] {
        let reply = instructor.put("sum", &archive).refuses(400, cause);
        assert!(
            !reply.text.contains(course.data().to_str().unwrap()),
            "{}",
            reply.text
        );
    }
    for name in ["..%2Fout", ".hidden", "a%00", "%20a"] {
        instructor
            .put(name, &sums(&[(1, 2)], &[]))
            .refuses(400, "a problem's name");
    }
    patch(
        &instructor,
        "sum",
        json!({ "settings": { "checker": "../../../lock" } }),
    )
    .refuses(400, "no such file");
    patch(
        &instructor,
        "sum",
        json!({ "title": "X", "settings": { "time_limit": "soon" } }),
    )
    .refuses(400, "time limit");
    assert_eq!(instructor.page("/problems/sum"), before);
    // Nothing can try its checker, so the old files stay for now.
    instructor.put("sum", &package("x")).expect(202);
    assert_eq!(instructor.page("/problems/sum"), before);
    assert_eq!(
        course
            .data()
            .join("judge-scratch")
            .read_dir()
            .unwrap()
            .count(),
        1
    );
}

#[test]
fn an_upload_that_is_too_large_is_refused_before_it_is_sent() {
    let course = Course::on_sqlite();
    let site = course.serve(NO_GRADING);
    let token = course.run(&["add-user", "Donald", "--instructor"]).stdout;
    let token = String::from_utf8(token).unwrap();
    let mut connection = TcpStream::connect(site.url.replace("http://", "")).unwrap();
    let head = format!(
        "Host: a\r\nAuthorization: Bearer {}\r\nContent-Length: 3000000000",
        token.trim()
    );
    write!(
        connection,
        "PUT /api/problems/large HTTP/1.1\r\n{head}\r\n\r\n"
    )
    .unwrap();
    let status = BufReader::new(connection).lines().next().unwrap().unwrap();
    assert!(status.contains("413"), "{status}");
}

#[test]
fn a_marked_sample_is_explained_and_its_mark_never_passes_to_a_secret_test() {
    let course = Course::on_sqlite();
    let site = course.serve(&[]);
    let instructor = with_token(site.instructor());
    let ada = Student::add(&site, &instructor, "Ada").client;
    instructor
        .put("plain", &sums(&[(7001, 2), (8001, 2)], &[]))
        .expect(201);
    patch(&instructor, "plain", json!({ "access": "open" })).expect(200);
    let id = ada.submit("plain", "subtracts.c");
    let seen = || {
        let result = ada.wait_until(id, "done").to_string();
        let pages = [
            result,
            ada.page(&format!("/submissions/{id}")),
            ada.page("/problems/plain"),
        ];
        ["7001 2", "8001 2", "9001 2"]
            .map(|input| pages.iter().filter(|page| page.contains(input)).count())
    };
    assert_eq!(seen(), [0, 0, 0]);
    instructor
        .post("/class/problems/plain/samples", &[("sample", "2")])
        .expect(303);
    assert_eq!(seen(), [0, 3, 0]);
    instructor
        .put("plain", &sums(&[(7001, 2), (9001, 2)], &[]))
        .expect(200);
    instructor
        .send("POST", "/api/problems/plain/regrade", "")
        .expect(202);
    assert_eq!(seen(), [0, 0, 0]);
}

#[test]
fn a_statement_shows_its_pictures_and_formulas_and_gives_away_nothing_else() {
    let course = Course::on_sqlite();
    let site = course.serve(NO_GRADING);
    let instructor = with_token(site.instructor());
    let ada = Student::add(&site, &instructor, "Ada").client;
    let markdown = "Add $a^2$. ![a](my%20figure.svg) ![b](1.out) [c](../../../lock) <script>d</script> ![e](new.png)";
    let files = [
        ("statement.md", markdown),
        ("my figure.svg", "<svg><script>1</script></svg>"),
        ("unused.png", "x"),
    ];
    instructor
        .put("plain", &sums(&[(1, 2)], &files))
        .expect(201);
    ada.get("/problems/plain/files/1").expect(404);
    patch(&instructor, "plain", json!({ "access": "open" })).expect(200);

    let page = ada.page("/problems/plain");
    assert!(
        page.contains("<math>") && !page.contains("<script>d"),
        "{page}"
    );
    assert_eq!(page.matches("/problems/plain/files/").count(), 1);
    let picture = ada.get(between(&page, "<img src=\"", "\"")).expect(200);
    assert_eq!(picture.header("content-type"), "image/svg+xml");
    assert!(
        picture
            .header("content-security-policy")
            .ends_with("; sandbox")
    );
    ada.get("/problems/plain/files/2").expect(404);

    let edit = |text, picture| {
        let fields = [("title", "<b>Sums"), ("statement", text)];
        instructor.upload(
            "/class/problems/plain/statement",
            &fields,
            &[("picture", picture, b"drawn")],
        )
    };
    edit("x", "page.html").refuses(400, "is not a PNG");
    edit("Edited ![e](new.png)", "new.png").expect(303);
    let page = ada.page("/problems/plain");
    assert!(page.contains("Edited <img") && !page.contains("<b>Sums") && page.contains("Sums"));
    assert_eq!(ada.page("/problems/plain/files/1"), "drawn");
    edit("", "new.png").expect(303);
    assert!(ada.page("/problems/plain").contains("<math>"));
}

#[test]
fn a_restart_with_the_same_flag_does_not_undo_an_upload() {
    let course = Course::on_sqlite();
    let site = course.serve(NO_GRADING);
    let instructor = with_token(site.instructor());
    for name in ["sum", "mines"] {
        instructor.put(name, &sums(&[(1, 2); 3], &[])).expect(200);
    }
    instructor
        .send("DELETE", "/api/problems/find-all", "")
        .expect(204);
    let address = site.url.replace("http://", "");
    drop(site);

    let flags = ["--jobs", "0", "--problem", &crate::harness::fixture("sum")];
    let site = course.serve_at(&address, &flags);
    assert!(
        site.process
            .log()
            .contains("sum has been changed on the site")
    );
    for name in ["sum", "mines"] {
        let tests = instructor.get(&format!("/api/problems/{name}")).json()["tests"].take();
        assert_eq!(tests.as_array().unwrap().len(), 3);
    }
    instructor.get("/api/problems/find-all").expect(404);
}
