//! Every route, tried by everyone.

use std::collections::BTreeSet;

use crate::assignments::add_assignment;
use crate::harness::{Client, Course, between, sums};
use crate::{NO_GRADING, Student, with_token};

/// Who may use a route. Everyone else gets 401 or 403, or 404 for a classmate's submission.
#[derive(Clone, Copy, PartialEq)]
enum Who {
    Anyone,
    Members,
    /// The student whose submission it is, and the staff.
    Author,
    Staff,
    Instructors,
}

use Who::*;

/// The status is what those who may use it get. `{id}` is a submission, an assignment, or under
/// /class/users a third student.
#[rustfmt::skip]
const ROUTES: &[(&str, &str, Who, u16)] = &[
    ("GET", "/", Anyone, 200),
    ("GET", "/healthz", Anyone, 200),
    ("GET", "/site.css", Anyone, 200),
    ("GET", "/watch.js", Anyone, 200),
    ("GET", "/sign-in/{link}", Anyone, 303),
    ("POST", "/sign-in/{link}", Anyone, 410),
    ("GET", "/sign-in/provider", Anyone, 404),
    ("GET", "/sign-in/provider/callback", Anyone, 404),
    ("POST", "/api/submissions", Members, 201),
    ("GET", "/api/submissions/{id}", Author, 200),
    ("GET", "/api/problems", Members, 200),
    ("GET", "/api/problems/{name}", Staff, 200),
    ("POST", "/api/problems/{name}/regrade", Staff, 202),
    ("PUT", "/api/problems/{name}", Instructors, 200),
    ("PATCH", "/api/problems/{name}", Instructors, 200),
    ("GET", "/problems/{name}", Members, 200),
    ("POST", "/problems/{name}", Members, 303),
    ("GET", "/problems/{name}/statement", Members, 404),
    ("GET", "/problems/{name}/files/{number}", Members, 200),
    ("GET", "/submissions", Members, 200),
    ("GET", "/submissions/{id}", Author, 200),
    ("GET", "/submissions/{id}/source", Author, 200),
    ("GET", "/submissions/{id}/code", Author, 200),
    ("GET", "/class", Staff, 200),
    ("GET", "/class/gradebook", Staff, 200),
    ("POST", "/class/gradebook", Staff, 200),
    ("GET", "/class/gradebook.csv", Staff, 200),
    ("GET", "/class/problems", Staff, 200),
    ("POST", "/class/problems", Instructors, 303),
    ("GET", "/class/problems/{name}", Staff, 200),
    ("POST", "/class/problems/{name}/replace", Instructors, 303),
    ("POST", "/class/problems/{name}/schedule", Instructors, 303),
    ("POST", "/class/problems/{name}/verify", Instructors, 303),
    ("GET", "/class/problems/{name}/settings", Instructors, 200),
    ("POST", "/class/problems/{name}/settings", Instructors, 303),
    ("POST", "/class/problems/{name}/samples", Instructors, 303),
    ("GET", "/class/problems/{name}/statement", Instructors, 200),
    ("POST", "/class/problems/{name}/statement", Instructors, 303),
    ("POST", "/class/problems/{name}/regrade", Staff, 303),
    ("GET", "/class/problems/{name}/gradebook.csv", Staff, 200),
    ("POST", "/class/problems/{name}/harden", Instructors, 303),
    ("GET", "/class/problems/{name}/harden", Staff, 200),
    ("GET", "/class/problems/{name}/harden/trials/{id}", Staff, 404),
    ("POST", "/class/problems/{name}/harden/adopt", Instructors, 409),
    ("POST", "/class/problems/{name}/harden/undo", Instructors, 409),
    ("POST", "/class/submissions/{id}/regrade", Staff, 303),
    ("GET", "/class/assignments", Staff, 200),
    ("GET", "/class/assignments/new", Instructors, 200),
    ("POST", "/class/assignments/new", Instructors, 400),
    ("GET", "/class/assignments/{id}", Staff, 200),
    ("GET", "/class/assignments/{id}/edit", Instructors, 200),
    ("POST", "/class/assignments/{id}/edit", Instructors, 400),
    ("POST", "/class/assignments/{id}/open", Instructors, 303),
    ("GET", "/class/assignments/{id}/students/{user}", Staff, 200),
    ("POST", "/class/assignments/{id}/students/{user}", Staff, 303),
    ("GET", "/class/assignments/{id}/similarity/{*page}", Staff, 200),
    ("POST", "/class/assignments/{id}/delete", Instructors, 303),
    ("GET", "/class/roster", Staff, 200),
    ("POST", "/class/roster", Instructors, 200),
    ("POST", "/class/roster/links", Instructors, 200),
    ("GET", "/class/sign-in", Instructors, 200),
    ("POST", "/class/sign-in", Instructors, 400),
    ("POST", "/class/users", Instructors, 200),
    ("GET", "/class/users/{id}", Staff, 200),
    ("POST", "/class/users/{id}/issue", Instructors, 200),
    ("POST", "/class/users/{id}/extension", Staff, 303),
    ("POST", "/class/users/{id}/role", Instructors, 303),
    ("POST", "/class/users/{id}/enrolment", Instructors, 303),
    ("POST", "/class/users/{id}/revoke", Instructors, 303),
    ("POST", "/class/problems/{name}/remove", Instructors, 303),
    ("POST", "/class/problems/{name}/restore", Instructors, 303),
    ("DELETE", "/api/problems/{name}", Instructors, 204),
    ("GET", "/account", Members, 200),
    ("POST", "/account/issue", Members, 200),
    ("POST", "/sign-out", Members, 303),
];

/// Enough for most forms to succeed.
const FIELDS: &[(&str, &str)] = &[
    ("access", "open"),
    ("which", "all"),
    ("whom", "no-link"),
    ("name", "Edsger"),
    ("role", "student"),
    ("kind", "link"),
    ("enrolment", "dropped"),
];

on_both_databases!(each_route_answers_each_visitor_as_the_table_says);

fn each_route_answers_each_visitor_as_the_table_says(course: &Course) {
    let site = course.serve(NO_GRADING);
    let instructor = with_token(site.instructor());
    let [ada, bob, cy, dropped, assistant] =
        ["Ada", "Bob", "Cy", "Di", "Tom"].map(|name| Student::add(&site, &instructor, name));
    instructor
        .post(
            &format!("{}/role", assistant.page),
            &[("role", "assistant")],
        )
        .expect(303);
    instructor
        .post(&format!("{}/enrolment", dropped.page), FIELDS)
        .expect(303);
    let assignment = add_assignment(&instructor, &[("name", "HW"), ("problem", "mines")]);
    let id = ada.client.submit("sum", "adds.c").to_string();
    let tests = sums(&[(1, 2)], &[("statement.md", "![](a.png)"), ("a.png", "")]);
    let stranger = Client::stranger(&site.url);
    let visitors = [
        stranger,
        dropped.client,
        ada.client,
        bob.client,
        assistant.client,
        instructor,
    ];

    for &(method, route, who, status) in ROUTES {
        let places = [
            ("/class/users/{id}", &*cy.page),
            ("/class/assignments/{id}", &assignment),
            ("{id}", &id),
            ("{user}", cy.page.rsplit('/').next().unwrap()),
            ("{name}", "sum"),
            ("{link}", "guess"),
            ("{number}", "1"),
            ("{*page}", "index.html"),
        ];
        let path = places
            .iter()
            .fold(route.to_owned(), |path, (place, value)| {
                path.replace(place, value)
            });
        let ask = |visitor: &Client| match (method, route) {
            ("GET", _) => visitor.get(&path),
            ("PUT", _) => visitor.put("sum", &tests),
            (_, "/api/submissions") => visitor.offer("sum", "a.c", "x"),
            _ if route.starts_with("/api/") => visitor.send(method, &path, "{}"),
            (_, "/class/problems" | "/class/problems/{name}/replace") => {
                visitor.upload(&path, FIELDS, &[("file", "a.zip", &tests)])
            }
            (_, "/class/users/{id}/extension") => visitor.post(&path, &[("problem", "sum")]),
            _ => visitor.post(&path, &[FIELDS, &[("file", "Name\nCy")]].concat()),
        };
        if method == "POST" && !route.starts_with("/api/") {
            let instructor = &visitors[5];
            ask(&instructor.with("sec-fetch-site", "same-site")).refuses(403, "another site");
            ask(&instructor.with("origin", "http://elsewhere.example"))
                .refuses(403, "another site");
            if route != "/sign-in/{link}" {
                let mut with_another_key = instructor.clone();
                with_another_key.key.clone_from(&visitors[2].key);
                ask(&with_another_key).refuses(403, "your session");
                instructor
                    .send("POST", &path, "{}")
                    .refuses(403, "your session");
            }
        }
        let expected = match who {
            // Only somebody who is signed in is sent home from a spent link.
            Anyone if status == 303 => [410, 410, 303, 303, 303, 303],
            Anyone => [status; 6],
            Members => [401, 401, status, status, status, status],
            Author => [401, 401, status, 404, status, status],
            Staff => [401, 401, 403, 403, status, status],
            Instructors => [401, 401, 403, 403, 403, status],
        };
        let replies = visitors.each_ref().map(ask);
        let statuses = replies.each_ref().map(|reply| reply.status);
        assert_eq!(statuses, expected, "{method} {route}: {}", replies[5].text);
        for reply in &replies {
            let policy = reply.header("content-security-policy");
            assert!(policy.starts_with("default-src 'none'"));
            assert_eq!(reply.header("referrer-policy"), "strict-origin");
        }
        let outsiders = [0, 1, 3].map(|visitor| &replies[visitor].text);
        assert!(
            outsiders.iter().all(|text| !text.contains("Ada")),
            "{route}"
        );
    }
}

#[test]
fn the_table_has_every_route() {
    let router = include_str!("../../src/web/mod.rs");
    let mut served = BTreeSet::new();
    for line in router.lines().filter(|line| line.contains(".route(")) {
        let calls = line.split(['(', ' ', '.']);
        let methods =
            calls.filter(|call| ["get", "post", "put", "patch", "delete", "any"].contains(call));
        served.extend(methods.map(|method| (method.to_uppercase(), between(line, "\"", "\""))));
    }
    let tried = ROUTES
        .iter()
        .map(|&(method, route, ..)| (method.to_owned(), route));
    assert_eq!(served, tried.collect());
}
