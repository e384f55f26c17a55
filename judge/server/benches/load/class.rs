//! A class with a term's problems, and a way into its database.

use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{AssertSqlSafe, ConnectOptions, Executor};

use crate::harness::{Client, Course, Site, postgres, sums};

pub(crate) const PROBLEMS: usize = 10;

/// The instructor has the id 1, so the students have those from 2 on.
pub(crate) struct Class {
    pub(crate) instructor: Client,
    /// The session of the first student.
    pub(crate) reader: Client,
}

impl Class {
    /// Enrols the students, and sets the problems `p0` to `p9` in five assignments.
    pub(crate) fn set_up(site: &Site, students: usize) -> Self {
        let instructor = site.instructor();
        let roster = String::from_iter((0..students).map(|number| format!("Student {number}\n")));
        instructor
            .post("/class/roster", &[("file", &roster)])
            .expect(200);
        let tests = sums(
            &[(1, 2), (30, 40), (300, 400)],
            &[("statement.md", "Print $a + b$.")],
        );
        for first in (0..PROBLEMS).step_by(2) {
            let names = [first, first + 1].map(|number| format!("p{number}"));
            for name in &names {
                let upload = instructor.upload(
                    "/class/problems",
                    &[("name", name)],
                    &[("file", "a.zip", &tests)],
                );
                upload.expect(303);
            }
            let fields = [
                ("name", &*format!("Homework {first}")),
                ("problem", &names[0]),
                ("problem", &names[1]),
                ("opens", "2020-01-01T00:00"),
                ("due", "2020-06-01T00:00"),
                ("percent", "10"),
            ];
            instructor
                .post("/class/assignments/new", &fields)
                .expect(303);
        }
        let link = instructor
            .post("/class/users/2/issue", &[("kind", "link")])
            .secret();
        let reader = Client::signed_in(&site.url, &link);
        Self { instructor, reader }
    }
}

/// Runs a statement in the course's database, and returns how many rows it gave.
pub(crate) fn rows(course: &Course, statement: &str) -> u64 {
    if let Some(database) = &course.postgres {
        return postgres::run(&database.url, statement).unwrap();
    }
    let run = async {
        let options = SqliteConnectOptions::new().filename(course.data().join("course.sqlite"));
        options
            .connect()
            .await?
            .fetch_all(AssertSqlSafe(statement))
            .await
    };
    tokio::runtime::Runtime::new()
        .unwrap()
        .block_on(run)
        .unwrap()
        .len() as u64
}
