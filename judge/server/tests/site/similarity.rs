//! Comparing the submissions that count towards an assignment.

use crate::Student;
use crate::assignments::add_assignment;
use crate::harness::{Course, between, program};

on_both_databases!(a_copy_is_paired_with_its_original_for_as_long_as_it_counts);

fn a_copy_is_paired_with_its_original_for_as_long_as_it_counts(course: &Course) {
    let site = course.serve(&[]);
    let instructor = site.instructor();
    let fields = |attempts| {
        [
            ("name", "HW"),
            ("problem", "sum"),
            ("opens", "2020-01-01T00:00"),
            ("attempts", attempts),
        ]
    };
    let assignment = add_assignment(&instructor, &fields("latest"));
    let [ada, bob, cy] = ["Ada", "Bob", "Cy"].map(|name| Student::add(&site, &instructor, name));
    let hand_in = |Student { client, .. }: &Student, source: &str| {
        client.wait_until(client.offer("sum", "a.c", source).id(), "done");
    };
    let first_pair = || {
        let index = instructor.page(&format!("{assignment}/similarity/index.html"));
        assert!(index.contains("Back to the assignment"), "{index}");
        index.contains("href=\"pairs/").then(|| {
            let name = between(&index, "href=\"pairs/", "\"");
            instructor.page(&format!("{assignment}/similarity/pairs/{name}"))
        })
    };
    let is_listed = |names| first_pair().is_some_and(|pair| pair.contains(names));

    hand_in(&ada, &program("finds-all.c"));
    hand_in(&bob, &program("adds.c"));
    hand_in(&cy, &program("adds-after-a-nap.c"));
    assert!(!is_listed("Ada and Cy"));
    let copy = format!("/* All my own. */\n{}", program("finds-all.c"));
    hand_in(&cy, &copy);
    assert!(is_listed("Ada and Cy") && is_listed("All my own."));

    let set_enrolment = |state| {
        let path = format!("{}/enrolment", ada.page);
        instructor.post(&path, &[("enrolment", state)]).expect(303);
    };
    set_enrolment("dropped");
    assert!(!is_listed("Ada and Cy"));
    set_enrolment("enrolled");
    assert!(is_listed("Ada and Cy"));

    let edit = format!("{assignment}/edit");
    instructor.post(&edit, &fields("best")).expect(303);
    assert!(!is_listed("Ada and Cy"));

    let outside = format!("{assignment}/similarity/..%2F..%2Flock");
    instructor.get(&outside).expect(404);
}
