//! Moving a course from SQLite to PostgreSQL.

use crate::assignments::add_assignment;
use crate::harness::postgres::Postgres;
use crate::harness::{Course, sums};
use crate::{NO_GRADING, Student, with_token};

#[test]
fn a_course_moves_whole_with_its_queue() {
    let Some(target) = Postgres::new() else {
        return;
    };
    let mut course = Course::on_sqlite();
    let site = course.serve(NO_GRADING);
    let instructor = with_token(site.instructor());
    let ada = Student::add(&site, &instructor, "Ada Ö").client;
    instructor
        .put("pairs", &sums(&[(1, 2), (300, 400)], &[]))
        .expect(201);
    let fields = [
        ("name", "HW"),
        ("problem", "pairs"),
        ("opens", "2020-01-01T00:00"),
        ("due", "2099-01-01T00:00"),
    ];
    let assignment = add_assignment(&instructor, &fields);
    let exceptions = format!("{assignment}/students/2");
    instructor
        .post(
            &exceptions,
            &[("extension", "2 days"), ("add-total", "0.5")],
        )
        .expect(303);
    let graded = ada.submit("pairs", "adds-small-numbers.c");
    let mut worker = course.worker("only");
    worker.wait_for_line("verify pairs");
    ada.wait_until(graded, "done");
    drop(worker);
    let queued = ada.submit("pairs", "adds.c");

    let paths = [
        "/",
        "/class/roster",
        "/class/gradebook.csv",
        "/class/problems/pairs",
        "/submissions/1",
        &exceptions,
    ];
    let before = paths.map(|path| instructor.page(path));
    let run_move = |course: &Course| {
        let output = course.run(&["move", "--database", &target.url]);
        (
            output.status.success(),
            String::from_utf8(output.stderr).unwrap(),
        )
    };
    assert!(matches!(run_move(&course), (false, why) if why.contains("stop it first")));
    let address = site.url.replace("http://", "");
    drop(site);
    assert_eq!(run_move(&course), (true, String::new()));
    assert!(matches!(run_move(&course), (false, why) if why.contains("holds a course already")));

    course = Course {
        postgres: Some(target),
        ..Course::on_sqlite()
    };
    let _site = course.serve_at(&address, NO_GRADING);
    assert_eq!(paths.map(|path| instructor.page(path)), before);
    let _worker = course.worker("only");
    assert_eq!(ada.wait_until(queued, "done")["verdict"], "AC");
    assert_eq!(ada.submit("pairs", "adds.c"), queued + 1);
}
