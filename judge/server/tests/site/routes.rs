//! Every route, tried by everyone.

use std::collections::BTreeSet;

use crate::harness::{Client, Course, between};
use crate::{NO_GRADING, Student};

/// The status for a stranger, the student whose submission it is, a classmate and an instructor.
/// `{id}` is that submission, or under /class/users a third student.
#[rustfmt::skip]
const ROUTES: &[(&str, &str, [u16; 4])] = &[
    ("GET", "/", [200, 200, 200, 200]),
    ("GET", "/healthz", [200, 200, 200, 200]),
    ("GET", "/site.css", [200, 200, 200, 200]),
    ("GET", "/watch.js", [200, 200, 200, 200]),
    ("GET", "/sign-in/{link}", [410, 303, 303, 303]),
    ("POST", "/sign-in/{link}", [410, 410, 410, 410]),
    ("POST", "/api/submissions", [401, 201, 201, 201]),
    ("GET", "/api/submissions/{id}", [401, 200, 404, 200]),
    ("GET", "/problems/{name}", [401, 200, 200, 200]),
    ("POST", "/problems/{name}", [401, 303, 303, 303]),
    ("GET", "/problems/{name}/statement", [401, 404, 404, 404]),
    ("GET", "/submissions", [401, 200, 200, 200]),
    ("GET", "/submissions/{id}", [401, 200, 404, 200]),
    ("GET", "/submissions/{id}/source", [401, 200, 404, 200]),
    ("GET", "/class", [401, 403, 403, 200]),
    ("GET", "/class/problems/{name}", [401, 403, 403, 200]),
    ("POST", "/class/problems/{name}/schedule", [401, 403, 403, 303]),
    ("POST", "/class/problems/{name}/regrade", [401, 403, 403, 303]),
    ("GET", "/class/problems/{name}/gradebook.csv", [401, 403, 403, 200]),
    ("POST", "/class/submissions/{id}/regrade", [401, 403, 403, 303]),
    ("GET", "/class/roster", [401, 403, 403, 200]),
    ("POST", "/class/roster", [401, 403, 403, 200]),
    ("POST", "/class/roster/links", [401, 403, 403, 200]),
    ("POST", "/class/users", [401, 403, 403, 200]),
    ("GET", "/class/users/{id}", [401, 403, 403, 200]),
    ("POST", "/class/users/{id}/issue", [401, 403, 403, 200]),
    ("POST", "/class/users/{id}/extension", [401, 403, 403, 303]),
    ("POST", "/class/users/{id}/revoke", [401, 403, 403, 303]),
    ("GET", "/account", [401, 200, 200, 200]),
    ("POST", "/account/issue", [401, 200, 200, 200]),
    ("POST", "/sign-out", [401, 303, 303, 303]),
];

/// Enough for any form to succeed.
const FIELDS: &[(&str, &str)] = &[
    ("file", "Grace"),
    ("access", "open"),
    ("which", "all"),
    ("whom", "no-link"),
    ("name", "Edsger"),
    ("role", "student"),
    ("kind", "link"),
    ("problem", "sum"),
];

on_both_databases!(each_route_answers_each_visitor_as_the_table_says);

fn each_route_answers_each_visitor_as_the_table_says(course: &Course) {
    let site = course.serve(NO_GRADING);
    let instructor = site.instructor();
    let [ada, bob, cy] = ["Ada", "Bob", "Cy"].map(|name| Student::add(&site, &instructor, name));
    let token = instructor
        .post("/account/issue", &[("kind", "token")])
        .secret();
    let instructor = instructor.with("authorization", &format!("Bearer {token}"));
    let id = ada.client.submit("sum", "adds.c").to_string();
    let visitors = [
        Client::stranger(&site.url),
        ada.client,
        bob.client,
        instructor,
    ];

    for &(method, route, expected) in ROUTES {
        let path = route
            .replace("/class/users/{id}", &cy.page)
            .replace("{id}", &id);
        let path = path.replace("{name}", "sum").replace("{link}", "guess");
        let ask = |visitor: &Client| match (method, route) {
            ("GET", _) => visitor.get(&path),
            (_, "/api/submissions") => visitor.offer("sum", "a.c", "x"),
            _ => visitor.post(&path, FIELDS),
        };
        if method == "POST" && !route.starts_with("/api/") {
            let instructor = &visitors[3];
            ask(&instructor.with("sec-fetch-site", "same-site")).refuses(403, "another site");
            ask(&instructor.with("origin", "http://elsewhere.example"))
                .refuses(403, "another site");
            if route != "/sign-in/{link}" {
                let mut with_another_key = instructor.clone();
                with_another_key.key.clone_from(&visitors[1].key);
                ask(&with_another_key).refuses(403, "your session");
                instructor
                    .send("POST", &path, "{}")
                    .refuses(403, "your session");
            }
        }
        let replies = visitors.each_ref().map(ask);
        assert_eq!(
            replies.each_ref().map(|reply| reply.status),
            expected,
            "{method} {route}"
        );
        for reply in &replies {
            assert!(
                reply
                    .header("content-security-policy")
                    .starts_with("default-src 'none'")
            );
        }
        assert!(
            !replies[0].text.contains("Ada") && !replies[2].text.contains("Ada"),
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
        .map(|&(method, route, _)| (method.to_owned(), route));
    assert_eq!(served, tried.collect());
}
