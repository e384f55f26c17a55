//! Submissions of several files, or of an archive.

use serde_json::json;

use crate::harness::{Course, program, sums, zip};
use crate::{NO_GRADING, Student, with_token};

const MAIN: &str = "#include \"lib/add.h\"\n#include <stdio.h>\nint main(void) { long a, b; scanf(\"%ld %ld\", &a, &b); printf(\"%ld\\n\", add(a, b)); }";
const HEADER: &str = "static long add(long a, long b) { return a + b; }";

on_both_databases!(files_and_archives_are_graded_as_a_folder_is);

fn files_and_archives_are_graded_as_a_folder_is(course: &Course) {
    let site = course.serve(&[]);
    let instructor = with_token(site.instructor());
    let ada = Student::add(&site, &instructor, "Ada").client;
    let files = json!([{ "filename": "lib\\add.h", "source": HEADER }, { "filename": "sum.c", "source": MAIN }]);
    let id = ada
        .send(
            "POST",
            "/api/submissions",
            &json!({ "problem": "sum", "files": files }).to_string(),
        )
        .id();
    let result = ada.wait_until(id, "done");
    assert_eq!(
        json!([result["verdict"], result["main"]]),
        json!(["AC", "sum.c"])
    );
    assert!(
        ada.page(&format!("/submissions/{id}"))
            .contains("Main file: <code>sum.c")
    );
    assert_eq!(ada.page(&format!("/submissions/{id}/source?file=1")), MAIN);

    // The report is larger than one part of a stored file, and cannot be compressed.
    let mut report = vec![0; 1_200_000];
    blake3::Hasher::new().finalize_xof().fill(&mut report);
    let archive = zip(&[
        ("hw/sum.c", MAIN.as_bytes()),
        ("hw/lib/add.h", HEADER.as_bytes()),
        ("hw/report.pdf", &report),
    ]);
    let id = ada
        .upload(
            "/api/submissions",
            &[("problem", "sum")],
            &[("file", "hw.zip", &archive)],
        )
        .id();
    let result = ada.wait_until(id, "done");
    assert_eq!(
        json!([result["verdict"], result["main"]]),
        json!(["AC", "hw/sum.c"])
    );
    assert!(
        ada.page(&format!("/submissions/{id}/code"))
            .contains("return a + b")
    );

    let bob = Student::add(&site, &instructor, "Bob").client;
    let (one, other) = (program("adds.c"), program("echoes-large-input.c"));
    let rivals = [
        ("file", "one.c", one.as_bytes()),
        ("file", "other.c", other.as_bytes()),
    ];
    let id = bob
        .upload("/api/submissions", &[("problem", "sum")], &rivals)
        .id();
    assert_eq!(bob.wait_until(id, "done")["review"], json!([]));
    assert_ne!(instructor.submission(id)["result"]["review"], json!([]));
    let to_review = instructor.page("/class/problems/sum?review");
    assert!(to_review.contains("Bob") && !to_review.contains("Ada"));
}

#[test]
fn files_that_make_no_submission_are_refused_with_the_reason() {
    let course = Course::on_sqlite();
    let site = course.serve(NO_GRADING);
    let ada = Student::add(&site, &site.instructor(), "Ada").client;
    let offer = |names: &[String]| {
        let files = Vec::from_iter(
            names
                .iter()
                .map(|name| json!({ "filename": name, "source": "x" })),
        );
        ada.send(
            "POST",
            "/api/submissions",
            &json!({ "problem": "sum", "files": files }).to_string(),
        )
    };
    offer(&[]).refuses(400, "empty");
    offer(&["a.c".into(), "../b.c".into()]).refuses(400, "not a path inside");
    offer(&Vec::from_iter(
        (0..201).map(|number| format!("{number}.c")),
    ))
    .refuses(413, "200 files");
    offer(&["a.zip".into()]).refuses(400, "multipart");

    let upload =
        |name, content: &[u8]| ada.upload("/problems/sum", &[], &[("file", name, content)]);
    upload("a.zip", b"damaged").refuses(400, "a.zip: this is not a zip");
    upload("a.zip", &vec![b'x'; 9 << 20]).refuses(413, "8 MiB");
    let many = Vec::from_iter((0..10_001).map(|number| (format!("{number}/"), "")));
    upload("a.zip", &zip(&many)).refuses(400, "limit of 10000 files");
    assert!(ada.page("/submissions").contains("No submissions yet"));
}

#[test]
fn a_whole_homework_is_matched_to_its_problems_as_the_command_matches_it() {
    let course = Course::on_sqlite();
    let site = course.serve(&[]);
    let instructor = with_token(site.instructor());
    // Either program passes the first test of either problem.
    instructor
        .put("add", &sums(&[(1, 0), (3, 5)], &[]))
        .expect(201);
    let tests = [
        ("1.in", "1 0"),
        ("1.out", "1"),
        ("2.in", "3 5"),
        ("2.out", "-2"),
    ];
    instructor.put("subtract", &zip(&tests)).expect(201);
    let fields = [("name", "HW"), ("problem", "add"), ("problem", "subtract")];
    crate::assignments::add_assignment(&instructor, &fields);

    let (adds, subtracts) = (&*program("adds.c"), &*program("subtracts.c"));
    let demo = "#include <stdio.h>\nint main(void) { puts(\"demo\"); }";
    let outcome = |problem, files: &[(&str, &str)]| {
        let file = [("file", "hw.zip", &zip(files)[..])];
        let id = instructor
            .upload("/api/submissions", &[("problem", problem)], &file)
            .id();
        let result = instructor.wait_until(id, "done");
        json!([result["main"], result["verdict"], result["review"]])
    };
    for [first, second] in [
        ["hw/add/main.c", "hw/subtract/main.c"],
        ["q1.c", "q2.c"],
        ["yak.c", "zebra.c"],
    ] {
        let files = [(first, adds), (second, subtracts)];
        assert_eq!(outcome("add", &files), json!([first, "AC", []]));
        assert_eq!(outcome("subtract", &files), json!([second, "AC", []]));
    }
    let doubt =
        "subtract.c passes this problem's first tests, and add.c, which was graded, does not";
    assert_eq!(
        outcome("add", &[("add.c", subtracts), ("subtract.c", adds)]),
        json!(["add.c", "WA", [doubt]])
    );

    // These hold work on one problem, and the student has said which.
    let found = outcome("add", &[("main.c", adds), ("old/add.c", demo)]);
    assert_eq!(json!([found[0], found[1]]), json!(["main.c", "AC"]));
    assert_eq!(
        outcome("add", &[("subtract.c", adds)]),
        json!(["subtract.c", "AC", []])
    );
}
