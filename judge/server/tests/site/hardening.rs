//! Hardening a problem over the class's submissions.

use crate::assignments::add_assignment;
use crate::harness::{Client, Course, between, program, sums, wait_for};
use crate::{Student, with_token};

const PAGE: &str = "/class/problems/pairs/harden";
/// No pair is large enough for the mistake in `adds-small-numbers.c`, though each number is.
pub(crate) const WEAK_TESTS: [(i64, i64); 4] = [(1, 2), (100, 7), (9, 100), (40, 35)];
pub(crate) const DESCRIPTION: &str = "a:1..100 b:1..100\n";

on_both_databases!(the_grades_that_are_previewed_are_adopted_and_can_be_undone);

fn page_with(instructor: &Client, words: &str) -> String {
    wait_for(words, || {
        let page = instructor.page(PAGE);
        assert!(!page.contains("could not be hardened"), "{page}");
        Some(page).filter(|page| page.contains(words))
    })
}

fn the_grades_that_are_previewed_are_adopted_and_can_be_undone(course: &Course) {
    let site = course.serve(&[]);
    let instructor = with_token(site.instructor());
    let [ada, bob, cy] =
        ["Ada", "Bob", "Cy"].map(|name| Student::add(&site, &instructor, name).client);
    let files = [
        ("statement.md", "Add them."),
        ("right.c", &program("adds.c")),
    ];
    instructor
        .put("pairs", &sums(&WEAK_TESTS, &files))
        .expect(201);
    instructor
        .post("/class/problems/pairs/samples", &[("sample", "4")])
        .expect(303);
    instructor
        .post(
            "/class/problems/pairs/settings",
            &[("reference", "right.c")],
        )
        .expect(303);
    let fields = [
        ("name", "HW"),
        ("problem", "pairs"),
        ("points-pairs", "10"),
        ("opens", "2020-01-01T00:00"),
    ];
    add_assignment(&instructor, &fields);
    ada.wait_until(ada.submit("pairs", "adds.c"), "done");
    let bobs = bob.submit("pairs", "adds-small-numbers.c");
    let old = bob.wait_until(bobs, "done");
    let grade_of = |name: &str| {
        let gradebook = instructor.page("/class/gradebook.csv");
        between(&gradebook, &format!("\n{name},,"), ",").to_owned()
    };

    instructor
        .post(PAGE, &[("description", "a:1..")])
        .expect(303);
    wait_for("the failure", || {
        instructor
            .page(PAGE)
            .contains("could not be hardened")
            .then_some(())
    });
    instructor
        .post(PAGE, &[("description", DESCRIPTION), ("seconds", "20")])
        .expect(303);
    let page = page_with(&instructor, "Grades that would change: 1");
    assert!(
        page.contains("Shown wrong: 1 of the 2")
            && page.contains("wrong answer on tests/hardened-"),
        "{page}"
    );
    let previewed = between(&page, "10 / 10</td><td class=\"number\">", " /");
    assert!(
        instructor
            .page(&format!("{PAGE}/trials/{bobs}"))
            .contains("First failure")
    );
    assert_eq!(grade_of("Bob"), "10");

    let cys = cy.submit("pairs", "adds-small-numbers.c");
    cy.wait_until(cys, "done");
    page_with(&instructor, "not in this table: 1");
    let report = [("report", between(&page, "name=\"report\" value=\"", "\""))];
    instructor
        .post(&format!("{PAGE}/adopt"), &[("report", "0")])
        .expect(409);
    instructor
        .post(&format!("{PAGE}/adopt"), &report)
        .expect(303);
    assert_eq!(cy.wait_until(cys, "done")["verdict"], "WA");
    assert_eq!(
        ["Ada", "Bob", "Cy"].map(grade_of),
        ["10", previewed, previewed]
    );
    let page = bob.page("/problems/pairs");
    assert!(
        page.contains("Add them.") && page.contains("40 35") && !page.contains("100 7"),
        "{page}"
    );

    let looser = [("reference", "right.c"), ("float_tolerance", "0.1")];
    instructor
        .post("/class/problems/pairs/settings", &looser)
        .refuses(409, "undo the hardening first");

    instructor
        .post(&format!("{PAGE}/undo"), &report)
        .expect(303);
    assert_eq!(bob.submission(bobs)["result"], old);
    assert_eq!(cy.wait_until(cys, "done")["verdict"], "AC");
    assert_eq!(["Bob", "Cy"].map(grade_of), ["10", "10"]);
    instructor
        .post(&format!("{PAGE}/undo"), &report)
        .expect(409);

    instructor
        .post(&format!("{PAGE}/adopt"), &report)
        .expect(303);
    // A later hardening that is not adopted must not hide the warning.
    instructor
        .post(PAGE, &[("description", "a:1..")])
        .expect(303);
    let replaced = instructor
        .put("pairs", &sums(&WEAK_TESTS, &files))
        .expect(200);
    assert!(replaced.text.contains("went with the old files"));
}
