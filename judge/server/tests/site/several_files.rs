//! Submissions of several files, or of an archive.

use serde_json::json;

use crate::harness::{Course, program, zip};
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
fn a_whole_homework_is_graded_by_the_names_of_its_folders() {
    let course = Course::on_sqlite();
    let site = course.serve(&[]);
    let instructor = with_token(site.instructor());
    crate::assignments::add_assignment(
        &instructor,
        &[("name", "HW"), ("problem", "sum"), ("problem", "mines")],
    );
    let homework = zip(&[
        ("hw/mines/main.c", program("echoes-large-input.c")),
        ("hw/sum/main.c", program("adds.c")),
    ]);
    let id = instructor
        .upload(
            "/api/submissions",
            &[("problem", "sum")],
            &[("file", "hw.zip", &homework)],
        )
        .id();
    let result = instructor.wait_until(id, "done");
    assert_eq!(
        json!([result["main"], result["review"]]),
        json!(["hw/sum/main.c", []])
    );
}
