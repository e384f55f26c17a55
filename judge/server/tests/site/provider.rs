//! Signing in through a real OpenID Connect provider.

use std::collections::BTreeMap;
use std::process::Command;

use crate::NO_GRADING;
use crate::harness::skipping::asked_for;
use crate::harness::{Client, Course, Process, Reply, between, fixture};

/// Follows redirects, and keeps cookies.
#[derive(Default)]
struct Browser(BTreeMap<String, String>);

impl Browser {
    fn get(&mut self, url: &str) -> Reply {
        let cookies = Vec::from_iter(self.0.iter().map(|(name, value)| format!("{name}={value}")));
        let reply = Client::stranger(url)
            .with("cookie", &cookies.join("; "))
            .get("");
        for line in reply.headers.get_all("set-cookie") {
            let (name, rest) = line.to_str().unwrap().split_once('=').unwrap();
            self.0
                .insert(name.to_owned(), rest.split(';').next().unwrap().to_owned());
        }
        reply
    }

    /// Signs in at the provider, and returns the address that it sends the browser back to.
    fn visit_provider(&mut self, site: &str, issuer: &str, login: &str) -> String {
        let mut next = |url: &str| self.get(url).expect(303).header("location").to_owned();
        let authorisation = next(&format!("{site}/sign-in/provider"));
        let interaction = next(&authorisation);
        let resumption = next(&format!("{issuer}{interaction}?login={login}"));
        next(&resumption)
    }
}

#[test]
fn only_those_on_the_roster_get_in() {
    if asked_for("JUDGE_SERVER_TEST_PROVIDER").is_none() {
        return;
    }
    let course = Course::on_sqlite();
    let site = course.serve(NO_GRADING);
    let mut node = Command::new("node");
    node.args([
        fixture("provider/provider.mjs"),
        format!("{}/sign-in/provider/callback", site.url),
    ]);
    let mut provider = Process::start(node);
    let log = provider.wait_for_line("the issuer is ");
    let issuer = between(&log, "the issuer is ", "\n");

    let instructor = site.instructor();
    let configure = |issuer, secret, claim| {
        let fields = [
            ("issuer", issuer),
            ("client_id", "judge"),
            ("client_secret", secret),
            ("claim", claim),
        ];
        instructor.post(
            "/class/sign-in",
            &[&fields[..], &[("scopes", "profile email")]].concat(),
        )
    };
    // The name of whoever is then signed in, or else the status.
    let sign_in = |login| {
        let mut browser = Browser::default();
        let callback = browser.visit_provider(&site.url, issuer, login);
        match browser.get(&callback).status {
            303 => between(
                &browser.get(&format!("{}/account", site.url)).text,
                "<h1>",
                "<",
            )
            .to_owned(),
            status => status.to_string(),
        }
    };
    let elsewhere = format!("{issuer}/other");
    configure(&elsewhere, "", "net_id").refuses(400, "cannot use the provider");
    configure(issuer, "wrong", "net_id").expect(303);
    instructor
        .post(
            "/class/roster",
            &[("file", "Name,ID\nAda,ada\nBob,bob\nUn,unverified\n")],
        )
        .expect(200);
    assert_eq!(sign_in("ada"), "502");
    configure(issuer, "s3cret+/", "net_id").expect(303);
    assert!(
        Client::stranger(&site.url)
            .page("/")
            .contains("/sign-in/provider")
    );
    assert_eq!(
        ["ada", "BOB", "eve", "instructor"].map(sign_in),
        ["Ada", "Bob", "403", "403"]
    );

    // A code is of no use in another browser, or a second time.
    let (mut own, mut other) = (Browser::default(), Browser::default());
    let callback = own.visit_provider(&site.url, issuer, "ada");
    other.get(&callback).expect(400);
    other.visit_provider(&site.url, issuer, "eve");
    other.get(&callback).expect(400);
    own.get(&callback).expect(303);
    own.get(&callback).expect(400);

    instructor
        .post("/class/users/2/enrolment", &[("enrolment", "dropped")])
        .expect(303);
    instructor.post("/class/users/3/revoke", &[]).expect(303);
    assert_eq!(["ada", "bob"].map(sign_in), ["403", "403"]);

    let roster = "Name,ID,Mail\nCy,4,cy@example.edu\nUn,unverified,unverified@example.edu\n";
    instructor
        .post(
            "/class/roster",
            &[("file", roster), ("sign_in_column", "mail")],
        )
        .expect(200);
    instructor
        .post(
            "/class/users/1/role",
            &[("role", "instructor"), ("sign_in_name", "don@example.edu")],
        )
        .expect(303);
    configure(issuer, "", "email").expect(303);
    assert_eq!(
        ["cy", "don", "unverified"].map(sign_in),
        ["Cy", "Instructor", "502"]
    );

    let shown = site.process.log() + &instructor.page("/class/sign-in");
    assert!(!shown.contains("s3cret") && !shown.contains(between(&callback, "code=", "&")));
}
