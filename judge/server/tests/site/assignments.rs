//! Assignments, and the term's gradebook.

use jiff::{SignedDuration, Timestamp};
use percent_encoding::percent_decode_str;

use crate::harness::{Client, Course, Reply, between, sums};
use crate::{NO_GRADING, Student, with_token};

on_both_databases!(late_work_extensions_and_overrides_make_the_grade);

/// A form's value for this many hours from now.
pub(crate) fn in_hours(hours: i64) -> String {
    let moment = Timestamp::now() + SignedDuration::from_hours(hours);
    moment.strftime("%Y-%m-%dT%H:%M").to_string()
}

/// Adds an assignment, and returns the path of its page.
pub(crate) fn add_assignment(instructor: &Client, fields: &[(&str, &str)]) -> String {
    let added = instructor
        .post("/class/assignments/new", fields)
        .expect(303);
    added.header("location").to_owned()
}

fn lines(reply: Reply) -> Vec<String> {
    let text = reply.expect(200).text;
    text.trim_start_matches('\u{feff}')
        .lines()
        .map(str::to_owned)
        .collect()
}

fn late_work_extensions_and_overrides_make_the_grade(course: &Course) {
    let site = course.serve(&[]);
    let instructor = with_token(site.instructor());
    let [ada, bob, cy, _] =
        ["Ada", "Bob", "Cy", "Di"].map(|name| Student::add(&site, &instructor, name));
    instructor
        .put("pairs", &sums(&[(1, 2), (300, 400)], &[]))
        .expect(201);
    let fields = |due| {
        let own = [
            ("name", "HW 1"),
            ("problem", "sum"),
            ("points-sum", "4"),
            ("problem", "pairs"),
            ("points-pairs", "6"),
        ];
        [
            &own[..],
            &[
                ("due", due),
                ("percent_a_day", "10"),
                ("opens", "2020-01-01T00:00"),
            ],
        ]
        .concat()
    };
    let (tomorrow, yesterday) = (in_hours(24), in_hours(-30));
    let page = add_assignment(&instructor, &fields(&tomorrow)[..7]);
    ada.client.offer("sum", "a.c", "x").expect(404);
    assert!(!ada.client.page("/").contains("HW 1"));
    instructor.post(&format!("{page}/open"), &[]).expect(303);
    assert!(
        ada.client
            .page("/")
            .contains(&format!("Due {}", tomorrow.replace('T', " ")))
    );
    instructor
        .post("/class/problems/sum/schedule", &[("access", "open")])
        .refuses(409, "HW 1");
    instructor
        .send("DELETE", "/api/problems/sum", "")
        .refuses(409, "HW 1");

    let work = [
        (&ada, "sum", "adds.c"),
        (&ada, "pairs", "adds.c"),
        (&ada, "pairs", "subtracts.c"),
        (&bob, "pairs", "adds-small-numbers.c"),
    ];
    for (student, problem, name) in work {
        student
            .client
            .wait_until(student.client.submit(problem, name), "done");
    }
    let grades = || lines(instructor.get("/class/gradebook.csv"));
    assert_eq!(
        grades(),
        [
            "Student,ID,Grade,Out of,HW 1",
            "Ada,,10,10,10",
            "Bob,,3,10,3",
            "Cy,,,10,",
            "Di,,,10,"
        ]
    );

    // With the due date moved back, all of that is on its second day of being late.
    instructor
        .post(&format!("{page}/edit"), &fields(&yesterday))
        .expect(303);
    assert_eq!(grades()[1..3], ["Ada,,8,10,8", "Bob,,2.4,10,2.4"]);
    assert!(
        cy.client
            .page("/problems/sum")
            .contains("2 days late, 20% off")
    );
    let exceptions = |student: &Student| {
        format!(
            "{page}/students/{}",
            student.page.rsplit('/').next().unwrap()
        )
    };
    instructor
        .post(&exceptions(&ada), &[("extension", "2001-01-01")])
        .refuses(400, "before the due date");
    instructor
        .post(&exceptions(&ada), &[("extension", "1 day")])
        .expect(303);
    instructor
        .post(
            &exceptions(&bob),
            &[("add-total", "-0.4"), ("comment-total", "No <b>README")],
        )
        .expect(303);
    instructor
        .post(
            &exceptions(&cy),
            &[("grade-total", "5"), ("add-total", "1")],
        )
        .refuses(400, "not both");
    instructor
        .post(&exceptions(&cy), &[("grade-total", "5")])
        .expect(303);
    assert_eq!(
        grades()[1..],
        ["Ada,,9,10,9", "Bob,,2,10,2", "Cy,,5,10,5", "Di,,,10,"]
    );
    let home = bob.client.page("/");
    assert!(
        home.contains("<b>2</b> of the 10 points") && home.contains("No &#60;b&#62;README"),
        "{home}"
    );

    let latest = [
        &fields(&yesterday)[..],
        &[("attempts", "latest"), ("closes", &yesterday)],
    ]
    .concat();
    instructor
        .post(&format!("{page}/edit"), &latest)
        .expect(303);
    bob.client
        .offer("sum", "a.c", "x")
        .refuses(403, "closed since");
    let one = format!(
        "/class/gradebook.csv?assignment={}",
        page.rsplit('/').next().unwrap()
    );
    assert!(lines(instructor.get(&one))[1].starts_with("Ada,,3.6,10,late,0,3.6,"));

    instructor
        .post(
            &format!("{}/enrolment", ada.page),
            &[("enrolment", "dropped")],
        )
        .expect(303);
    assert_eq!(grades().len(), 4);
    ada.client.get("/account").expect(401);
    instructor
        .post(
            &format!("{}/enrolment", ada.page),
            &[("enrolment", "enrolled")],
        )
        .expect(303);
    assert_eq!(grades()[1], "Ada,,3.6,10,3.6");
    assert!(ada.client.page("/submissions").contains("#3"));
}

#[test]
fn the_term_goes_into_each_course_sites_gradebook() {
    let course = Course::on_sqlite();
    let site = course.serve(NO_GRADING);
    let instructor = site.instructor();
    instructor
        .post(
            "/class/roster",
            &[("file", "Name,ID\nJo Doe,7\nJo Doe,8\n=Al,9\n")],
        )
        .expect(200);
    for (name, problem, grade) in [("HW 1", "sum", "50"), ("HW 10", "mines", "25")] {
        let page = add_assignment(
            &instructor,
            &[
                ("name", name),
                ("problem", problem),
                ("opens", "2020-01-01T00:00"),
            ],
        );
        instructor
            .post(&format!("{page}/students/3"), &[("grade-total", grade)])
            .expect(303);
    }
    for (form, heads, row) in [
        (
            "canvas",
            "Student,ID,SIS User ID,SIS Login ID,Section,HW 1,HW 10",
            "Jo Doe,8,,,,50,25",
        ),
        ("moodle", "Full name,ID number,HW 1,HW 10", "Jo Doe,8,50,25"),
        (
            "blackboard",
            "Last Name,First Name,Username,HW 1,HW 10",
            "Doe,Jo,8,50,25",
        ),
        (
            "brightspace",
            "OrgDefinedId,HW 1 Points Grade <Numeric MaxPoints:100>,",
            "8,50,25,#",
        ),
    ] {
        let file = lines(instructor.get(&format!("/class/gradebook.csv?form={form}")));
        assert!(file[0].starts_with(heads) && file[3] == row, "{file:?}");
    }

    let fill = |file| instructor.post("/class/gradebook", &[("file", file)]);
    let page = fill(
        "Student,ID,Section,Quiz (4),HW 1: Sums (5)\nPoints Possible,,,3,20\n\"Doe, Jo\",8,a,1,\n\"Doe, Jo\",7,a,2,\n",
    );
    let page = page.expect(200).text;
    assert_eq!(
        percent_decode_str(between(&page, "data:text/csv,", "\""))
            .decode_utf8()
            .unwrap(),
        "Student,ID,Section,Quiz (4),HW 1: Sums (5),HW 10\nPoints Possible,,,3,20,100\n\"Doe, Jo\",8,a,1,10,25\n\"Doe, Jo\",7,a,2,,\n"
    );
    assert!(page.contains("grades are missing: =Al (9)"));
    fill("Identifier,Full name,Grade\nParticipant 1,Jo Doe,\n")
        .refuses(400, "worksheet of one assignment");
}

#[test]
fn a_mistake_in_an_assignment_is_named_and_the_form_is_kept() {
    let course = Course::on_sqlite();
    let site = course.serve(NO_GRADING);
    let instructor = site.instructor();
    add_assignment(&instructor, &[("name", "Taken"), ("problem", "mines")]);
    let sound = [
        ("name", "My homework"),
        ("problem", "sum"),
        ("due", "2030-01-01T00:00"),
    ];
    for (field, value, status, words) in [
        ("name", "Taken", 409, "another assignment has this name"),
        ("points-sum", "many", 400, "the points of sum"),
        ("grace", "a while", 400, "is not a period"),
        ("percent", "101", 400, "the penalty"),
        ("opens", "2031-01-01T00:00", 400, "due before it opens"),
        ("closes", "2029-01-01T00:00", 400, "close before it is due"),
    ] {
        let reply = instructor.post(
            "/class/assignments/new",
            &[&sound[..], &[(field, value)]].concat(),
        );
        assert!(
            reply
                .refuses(status, words)
                .text
                .contains(&format!("value=\"{value}\""))
        );
    }
    instructor
        .post(
            "/class/assignments/new",
            &[("name", "X"), ("problem", "mines")],
        )
        .refuses(400, "choose from 1");
}
