//! Links, sessions and tokens.

use std::fs;
use std::os::unix::fs::MetadataExt;

use crate::harness::{Client, Course, between};
use crate::{NO_GRADING, Student};

#[test]
fn a_link_survives_being_looked_at_and_works_once() {
    let course = Course::on_sqlite();
    let site = course.serve(NO_GRADING);
    let path = site.first_link().replace(&site.url, "");
    let scanner = Client::stranger(&site.url);
    for _ in 0..2 {
        assert!(
            !scanner
                .get(&path)
                .expect(200)
                .headers
                .contains_key("set-cookie")
        );
    }
    site.instructor().page("/class");
    scanner.post(&path, &[]).refuses(410, "has been used");
}

#[test]
fn behind_tls_links_have_the_public_address_and_the_cookie_is_secure() {
    let course = Course::on_sqlite();
    let site = course.serve(&["--jobs", "0", "--url", "https://judge.example/"]);
    let link = site.first_link();
    let path = link.strip_prefix("https://judge.example").unwrap();
    let browser = Client::stranger(&site.url).with("origin", "https://judge.example");
    let entered = browser.post(path, &[]).expect(303);
    let cookie = entered.header("set-cookie");
    assert!(cookie.starts_with("__Host-") && cookie.ends_with("; HttpOnly; SameSite=Lax; Secure"));
}

#[test]
fn a_secret_serves_only_its_own_purpose() {
    let course = Course::on_sqlite();
    let site = course.serve(NO_GRADING);
    let (token, stranger) = (course.add_user("Ada"), Client::stranger(&site.url));
    let link = site.first_link();
    Client::with_token(&site.url, link.rsplit('/').next().unwrap())
        .get("/api/submissions/1")
        .expect(401);
    stranger.post(&format!("/sign-in/{token}"), &[]).expect(410);
    stranger
        .with("cookie", &format!("judge-session={token}"))
        .get("/account")
        .expect(401);
    let instructor = site.instructor();
    instructor.offer("sum", "a.c", "x").expect(401);
    instructor
        .post("/account/issue", &[("kind", "session")])
        .expect(400);
}

#[test]
fn reissuing_ends_the_secret_before_and_revoking_ends_all() {
    let course = Course::on_sqlite();
    let site = course.serve(NO_GRADING);
    let instructor = site.instructor();
    let ada = Student::add(&site, &instructor, "Ada");
    let issue = |kind| {
        instructor
            .post(&format!("{}/issue", ada.page), &[("kind", kind)])
            .secret()
    };
    let open = |link: &str| {
        Client::stranger(&site.url)
            .get(&link.replace(&site.url, ""))
            .status
    };
    let id = ada.client.submit("sum", "adds.c");
    let ask = |client: &Client| client.get(&format!("/api/submissions/{id}")).status;

    let links = [issue("link"), issue("link")];
    let program = Client::with_token(&site.url, &issue("token"));
    assert_eq!([open(&links[0]), open(&links[1])], [410, 200]);
    assert_eq!([ask(&ada.client), ask(&program)], [401, 200]);
    ada.client.page("/account");

    instructor
        .post(&format!("{}/revoke", ada.page), &[])
        .expect(303);
    assert_eq!([open(&links[1]), ask(&program)], [410, 401]);
    ada.client.get("/account").expect(401);
    let handed_out = instructor.post("/class/roster/links", &[("whom", "not-signed-in")]);
    assert!(!handed_out.expect(200).text.contains("Ada"));

    let back = Client::signed_in(&site.url, &issue("link"));
    back.page(&format!("/submissions/{id}"));
    back.post("/sign-out", &[]).expect(303);
    back.get("/account").expect(401);
}

#[test]
fn secrets_are_in_neither_the_data_folder_nor_the_log() {
    let course = Course::on_sqlite();
    fs::create_dir(course.data()).unwrap();
    let site = course.serve(NO_GRADING);
    let instructor = site.instructor();
    let token = course.add_user("Ada Lovelace");
    Client::with_token(&site.url, &token).submit("sum", "adds.c");
    let link = || {
        instructor
            .post("/account/issue", &[("kind", "link")])
            .secret()
            .replace(&site.url, "")
    };
    let entered = Client::stranger(&site.url).post(&link(), &[]);
    let session = between(entered.header("set-cookie"), "=", ";");
    let link = link().replace("/sign-in/", "");

    assert_eq!(course.data().metadata().unwrap().mode() & 0o777, 0o700);
    let mut kept = site.process.log();
    for entry in fs::read_dir(course.data()).unwrap() {
        let path = entry.unwrap().path();
        assert_eq!(path.metadata().unwrap().mode() & 0o077, 0, "{path:?}");
        kept += &String::from_utf8_lossy(&fs::read(path).unwrap_or_default());
    }
    assert!(kept.contains("Ada Lovelace"));
    assert!(
        [&token, session, &link]
            .iter()
            .all(|secret| !kept.contains(secret))
    );
}
