//! The minute before a deadline, with things going wrong: 300 students submit to PostgreSQL and two
//! workers, while a worker and then the server are killed and started again.
//!
//! It fails if an acknowledged submission does not end with exactly one right result. Times are
//! printed and never judged.

#[allow(dead_code, unused_imports)]
#[path = "../tests/harness/mod.rs"]
mod harness;

use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use harness::{Client, Course, Process, Site, fixture, postgres, program, wait_for};
use serde_json::json;

const STUDENTS: u32 = 300;
const RUSH: Duration = Duration::from_secs(58);
/// Students take these in turn: the problem, the program and its verdict.
const WORK: [(&str, &str, &str); 4] = [
    ("find-all", "finds-all.c", "AC"),
    ("sum", "adds.c", "AC"),
    ("sum", "subtracts.c", "WA"),
    ("find-all", "adds.c", "RTE"),
];

fn main() {
    let Some(course) = Course::on_postgres() else {
        return;
    };
    let rows = |query: &str| postgres::run(&course.postgres.as_ref().unwrap().url, query).unwrap();
    let site = serve(&course, "127.0.0.1:0");
    let workers = ["first", "second"].map(|name| course.worker(name));
    let instructor = site.instructor();
    let students = enrol(&site, &instructor);
    let reader = instructor.post("/class/users", &[("name", "Reader"), ("role", "student")]);
    let reader = Client::signed_in(&site.url, &reader.secret());

    let start = Instant::now();
    let idle = page_times(&reader, || start.elapsed() > Duration::from_secs(5));
    let start = Instant::now();
    let (busy, acknowledged, (_survivors, recovery), drained) = thread::scope(|scope| {
        let busy = scope.spawn(|| page_times(&reader, || start.elapsed() > RUSH));
        let rush = Vec::from_iter(
            (0..)
                .zip(&students)
                .map(|(number, student)| scope.spawn(move || submit(student, number))),
        );
        let survivors = break_things(&course, site, workers, start, &rows);
        let acknowledged = Vec::from_iter(rush.into_iter().map(|student| student.join().unwrap()));
        let waiting = || rows("SELECT FROM submissions WHERE status <> 'done'");
        while let left @ 1.. = waiting() {
            wait_for("another result", || (waiting() < left).then_some(()));
        }
        (
            busy.join().unwrap(),
            acknowledged,
            survivors,
            start.elapsed(),
        )
    });

    for ((student, id), (_, _, verdict)) in
        students.iter().zip(acknowledged).zip(WORK.iter().cycle())
    {
        assert_eq!(
            student.submission(id)["result"]["verdict"],
            *verdict,
            "submission {id}"
        );
        assert_eq!(
            rows(&format!("SELECT FROM results WHERE submission_id = {id}")),
            1
        );
    }
    println!(
        "{STUDENTS} acknowledged, each with exactly one right result; the last after {drained:.0?}"
    );
    println!("the killed worker's job was done by another after {recovery:.0?}");
    for (name, share) in [("median", 0.5), ("95th percentile", 0.95)] {
        let [idle, busy] = [&idle, &busy].map(|times| times[(times.len() as f64 * share) as usize]);
        let ratio = busy.div_duration_f64(idle);
        println!(
            "a problem's page, {name}: {idle:.1?} idle, {busy:.1?} in the rush, {ratio:.1} times"
        );
    }
}

fn serve(course: &Course, address: &str) -> Site {
    course.serve_at(address, &["--jobs", "0", "--problem", &fixture("sum")])
}

fn enrol(site: &Site, instructor: &Client) -> Vec<Client> {
    let roster = String::from_iter((0..STUDENTS).map(|number| format!("Student {number}\n")));
    instructor
        .post("/class/roster", &[("file", &roster)])
        .expect(200);
    let links = instructor
        .post("/class/roster/links", &[("whom", "no-link")])
        .text;
    let with_token = |row: &str| {
        let issued = Client::signed_in(&site.url, row).post("/account/issue", &[("kind", "token")]);
        Client::with_token(&site.url, &issued.secret())
    };
    let students = Vec::from_iter(links.lines().skip(1).map(with_token));
    assert_eq!(students.len(), STUDENTS as usize);
    students
}

/// Waits for the student's moment, then tries until the submission is acknowledged.
fn submit(student: &Client, number: u32) -> i64 {
    sleep(RUSH * number / STUDENTS);
    let (problem, name, _) = WORK[number as usize % WORK.len()];
    // Every source differs, so that every one is compiled.
    let source = format!("{}int student = {number};\n", program(name));
    let body = json!({ "problem": problem, "filename": name, "source": source }).to_string();
    let send = || {
        student.try_send(
            "POST",
            "/api/submissions",
            "application/json",
            body.as_bytes(),
        )
    };
    let answer = || {
        let reply = send().ok()?;
        // It says to try again, and promises nothing.
        if reply.status == 503 {
            println!("student {number} was told to try again");
            return None;
        }
        Some(reply)
    };
    wait_for("the server", answer).id()
}

/// Returns the processes that are left, and how long the killed worker's job took to be done again.
fn break_things(
    course: &Course,
    site: Site,
    [mut doomed, other]: [Process; 2],
    start: Instant,
    rows: &impl Fn(&str) -> u64,
) -> ((Site, [Process; 2]), Duration) {
    let sleep_until = |moment: Duration| sleep(moment.saturating_sub(start.elapsed()));
    sleep_until(RUSH / 4);
    // A kill between two jobs would prove nothing, so it is repeated until it leaves one behind.
    let killed = loop {
        let theirs = format!(
            "SELECT FROM apalis.jobs j JOIN submissions s
               ON s.id = (convert_from(job, 'UTF8')::json ->> 'submission')::bigint
             WHERE lock_by LIKE '{}-%' AND s.status = 'running'",
            doomed.child.id()
        );
        wait_for("a running job", || (rows(&theirs) > 0).then_some(()));
        drop(doomed);
        let killed = Instant::now();
        doomed = course.worker("first");
        if rows(&theirs) > 0 {
            break killed;
        }
    };
    let redone = "SELECT FROM submissions WHERE attempts > 1 AND status = 'done'";
    wait_for("the job to be done again", || {
        (rows(redone) > 0).then_some(())
    });
    let recovery = killed.elapsed();

    sleep_until(RUSH * 2 / 3);
    let address = site.url.replace("http://", "");
    drop(site);
    ((serve(course, &address), [doomed, other]), recovery)
}

/// How long a student waits for a page, in ascending order. Requests to a dead server do not count.
fn page_times(reader: &Client, is_over: impl Fn() -> bool) -> Vec<Duration> {
    let mut times = Vec::new();
    let mut start = Instant::now();
    while !is_over() {
        match reader.try_send("GET", "/problems/find-all", "", b"") {
            // The reader tries again, and the wait goes on.
            Ok(reply) if reply.status == 503 => continue,
            Ok(reply) => {
                times.push(start.elapsed());
                reply.expect(200);
            }
            Err(_) => {}
        }
        sleep(Duration::from_millis(50));
        start = Instant::now();
    }
    times.sort();
    times
}
