//! Every page of one class, early in a term and at its end. Two sites are asked in turn.

use std::time::{Duration, Instant};

use crate::class::{Class, PROBLEMS, rows};
use crate::harness::{Client, Course, Site, wait_for};

const STORED: [usize; 2] = [10_000, 100_000];
const REPEATS: usize = 41;
const STUDENTS_PAGES: [&str; 5] = [
    "/",
    "/problems/p0",
    "/submissions",
    "/submissions/1",
    "/account",
];
const STAFFS_PAGES: [&str; 16] = [
    "/class",
    "/class/roster",
    "/class/users/2",
    "/class/problems",
    "/class/problems/p0",
    "/class/problems/p0?review",
    "/class/problems/p0/settings",
    "/class/problems/p0/statement",
    "/class/problems/p0/harden",
    "/class/assignments",
    "/class/assignments/1",
    "/class/assignments/1/edit",
    "/class/assignments/1/students/2",
    "/class/assignments/1/similarity/index.html",
    "/class/gradebook",
    "/healthz",
];
const DOWNLOADS: [&str; 2] = ["/class/gradebook.csv", "/class/problems/p0/gradebook.csv"];

pub(crate) fn run(courses: [Course; 2], students: usize) {
    let sites = [0, 1].map(|index| with_history(&courses[index], students, STORED[index]));
    let readers = sites.each_ref().map(|(_, class)| &class.reader);
    let instructors = sites.each_ref().map(|(_, class)| &class.instructor);
    let pages = STUDENTS_PAGES.map(|path| compare(readers, path, REPEATS));
    let pages = pages
        .into_iter()
        .chain(STAFFS_PAGES.map(|path| compare(instructors, path, REPEATS)));
    println!("the worst page: {:.2} times", pages.fold(0.0, f64::max));
    for path in DOWNLOADS {
        compare(instructors, path, 5);
    }
}

/// Prints the median times, and returns their ratio.
fn compare(clients: [&Client; 2], path: &str, repeats: usize) -> f64 {
    let mut times: [Vec<Duration>; 2] = Default::default();
    for _ in 0..repeats {
        for (client, times) in clients.iter().zip(&mut times) {
            let start = Instant::now();
            client.page(path);
            times.push(start.elapsed());
        }
    }
    let [early, late] = times.map(|mut times| *times.select_nth_unstable(repeats / 2).1);
    let ratio = late.div_duration_f64(early);
    println!("{ratio:5.2} times {early:>8.1?} {late:>8.1?}  {path}");
    ratio
}

/// Has one submission graded, and copies it to random students and problems, with random scores.
fn with_history(course: &Course, students: usize, stored: usize) -> (Site, Class) {
    let site = course.serve_at("127.0.0.1:0", &[]);
    let class = Class::set_up(&site, students);
    let source = crate::harness::program("adds-small-numbers.c");
    class
        .reader
        .post("/problems/p0", &[("file", &source)])
        .expect(303);
    let work = "SELECT id FROM reports WHERE status <> 'done' UNION SELECT id FROM submissions WHERE status <> 'done'";
    wait_for("the first result", || {
        (rows(course, work) == 0).then_some(())
    });
    let address = site.url.replace("http://", "");
    drop(site);

    // The square of a number's remainder by a prime serves as a hash that both databases can work out.
    let hash = |number: &str, salt: u32| {
        format!(
            "((({number} + {salt}) * 48271 % 1000003) * (({number} + {salt}) * 48271 % 1000003) % 999983)"
        )
    };
    let (user, problem, score) = (hash("n", 1), hash("n", 500_000), hash("s.id", 7));
    for statement in [
        format!(
            "WITH RECURSIVE numbers (n) AS (SELECT CAST(2 AS BIGINT) UNION ALL SELECT n + 1 FROM numbers WHERE n < {stored})
             INSERT INTO submissions (user_id, problem_id, filename, submitted_at, status, graded_round)
             SELECT 2 + {user} % {students}, first.problem_id + {problem} % {PROBLEMS}, 'upload.c',
                    1580000000 + n * {}, 'done', 1
             FROM numbers, submissions first WHERE first.id = 1 ORDER BY n",
            20_000_000 / stored
        ),
        "INSERT INTO submission_files SELECT s.id, 0, 0, name, content
         FROM submissions s, submission_files WHERE s.id > 1 AND submission_id = 1".to_owned(),
        format!(
            "INSERT INTO results (submission_id, round, graded_at, verdict, score, max_score, report, version)
             SELECT s.id, 1, submitted_at, CASE WHEN {score} % 4 = 3 THEN 'AC' ELSE 'WA' END,
                    {score} % 4, max_score, report, version
             FROM submissions s, results WHERE s.id > 1 AND submission_id = 1"
        ),
    ] {
        rows(course, &statement);
    }
    // Opening the database makes the standings. PostgreSQL would gather its statistics in time.
    let site = course.serve_at(&address, &["--jobs", "0"]);
    if course.postgres.is_some() {
        rows(course, "VACUUM ANALYZE");
    }
    (site, class)
}
