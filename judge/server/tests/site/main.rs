//! The site from outside: the real executable, real programs, and HTTP.

#[path = "../harness/mod.rs"]
mod harness;

/// Makes each of these functions a test on SQLite and a test on PostgreSQL.
macro_rules! on_both_databases {
    ($($test:ident),* $(,)?) => {
        mod sqlite {
            $(#[test]
            fn $test() {
                super::$test(&crate::harness::Course::on_sqlite());
            })*
        }

        mod postgres {
            $(#[test]
            fn $test() {
                if let Some(course) = crate::harness::Course::on_postgres() {
                    super::$test(&course);
                }
            })*
        }
    };
}

mod api;
mod assignments;
mod browser;
mod chromium;
mod commands;
mod hardening;
mod moving;
mod prebuilt;
mod provider;
mod recovery;
mod released;
mod routes;
mod several_files;
mod signing_in;
mod similarity;
mod teaching;
mod uploads;

use harness::{Client, Site, between};

/// The flags of a site that takes submissions and grades none.
const NO_GRADING: &[&str] = &["--jobs", "0"];

/// A student that an instructor has added, with both a session and a token.
struct Student {
    client: Client,
    /// Their page under /class.
    page: String,
}

impl Student {
    fn add(site: &Site, instructor: &Client, name: &str) -> Self {
        let added = instructor.post("/class/users", &[("name", name), ("role", "student")]);
        let page = format!(
            "/class/users/{}",
            between(&added.text, "/class/users/", "\"")
        );
        let client = with_token(Client::signed_in(&site.url, &added.secret()));
        Self { client, page }
    }
}

/// Gives a signed-in client a token too.
fn with_token(client: Client) -> Client {
    let token = client.post("/account/issue", &[("kind", "token")]).secret();
    client.with("authorization", &format!("Bearer {token}"))
}
