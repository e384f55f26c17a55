//! The minute before a deadline, with things going wrong: every student submits, while a worker and
//! then the server are killed and started again. On SQLite the server grades, and there is no worker.

use std::collections::HashSet;
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use serde_json::json;

use crate::class::{Class, PROBLEMS, rows};
use crate::harness::{Client, Course, Process, Site, program, wait_for};

const RUSH: Duration = Duration::from_secs(58);
const IDLE: Duration = Duration::from_secs(30);
/// How many students may be sending at once.
const SENDERS: usize = 30;
/// Students take these in turn: the program and its verdict.
const WORK: [(&str, &str); 3] = [
    ("adds.c", "AC"),
    ("subtracts.c", "WA"),
    ("adds-small-numbers.c", "WA"),
];
const PAGES: [&str; 4] = ["/", "/problems/p0", "/submissions", "/submissions/1"];
const PAUSE_BETWEEN_PAGES: Duration = Duration::from_millis(20);

pub(crate) fn run(course: &Course, size: usize) {
    let site = serve(course, "127.0.0.1:0");
    let workers = course
        .postgres
        .as_ref()
        .map(|_| ["first", "second"].map(|name| course.worker(name)));
    let class = Class::set_up(&site, size);
    let with_token = |id| {
        let issued = class
            .instructor
            .post(&format!("/class/users/{id}/issue"), &[("kind", "token")]);
        Client::with_token(&site.url, &issued.secret())
    };
    let students = Vec::from_iter((2..size + 2).map(with_token));
    students[0].wait_until(students[0].submit("p0", "adds.c"), "done");
    let reports = || rows(course, "SELECT 1 FROM reports WHERE status <> 'done'");
    wait_for("the problems to be verified", || {
        (reports() == 0).then_some(())
    });

    let idle = page_times(&class.reader, IDLE);
    let start = Instant::now();
    let (busy, acknowledged, _survivors) = thread::scope(|scope| {
        let busy = scope.spawn(|| page_times(&class.reader, RUSH));
        let students = &students;
        let send = move |first| {
            let own = (first..size).step_by(SENDERS).map(|number| {
                sleep(
                    RUSH.mul_f64(number as f64 / size as f64)
                        .saturating_sub(start.elapsed()),
                );
                (number, submit(&students[number], number))
            });
            Vec::from_iter(own)
        };
        let senders = Vec::from_iter((0..SENDERS).map(|first| scope.spawn(move || send(first))));
        let survivors = break_things(course, site, workers, start);
        let acknowledged = Vec::from_iter(senders.into_iter().flat_map(|it| it.join().unwrap()));
        (busy.join().unwrap(), acknowledged, survivors)
    });
    let sent = start.elapsed();
    let waiting = || rows(course, "SELECT 1 FROM submissions WHERE status <> 'done'");
    while let left @ 1.. = waiting() {
        sleep(Duration::from_secs(1));
        wait_for("another result", || (waiting() < left).then_some(()));
    }
    let drained = start.elapsed();

    assert_eq!(
        HashSet::<i64>::from_iter(acknowledged.iter().map(|&(_, id)| id)).len(),
        size
    );
    for (number, id) in acknowledged {
        let verdict = WORK[number % WORK.len()].1;
        assert_eq!(
            students[number].submission(id)["result"]["verdict"],
            verdict,
            "submission {id}"
        );
    }
    assert_eq!(
        rows(
            course,
            "SELECT 1 FROM results GROUP BY submission_id HAVING COUNT(*) > 1"
        ),
        0
    );
    println!(
        "{size} acknowledged in {sent:.0?}, each with exactly one right result; the last after {drained:.0?}"
    );
    for (name, share) in [("median", 0.5), ("99th percentile", 0.99)] {
        let [idle, busy] = [&idle, &busy].map(|times| times[(times.len() as f64 * share) as usize]);
        let ratio = busy.div_duration_f64(idle);
        println!(
            "a student's pages, {name}: {idle:.1?} idle, {busy:.1?} in the rush, {ratio:.1} times"
        );
    }
}

fn serve(course: &Course, address: &str) -> Site {
    course.serve_at(
        address,
        &["--jobs", if course.postgres.is_some() { "0" } else { "2" }],
    )
}

/// Tries until the submission is acknowledged.
fn submit(student: &Client, number: usize) -> i64 {
    let (problem, name) = (
        format!("p{}", number % PROBLEMS),
        WORK[number % WORK.len()].0,
    );
    // Every source differs, so that every one is compiled.
    let source = format!("{}int student = {number};\n", program(name));
    let body = json!({ "problem": problem, "filename": name, "source": source }).to_string();
    let answer = || {
        let reply = student.try_send(
            "POST",
            "/api/submissions",
            "application/json",
            body.as_bytes(),
        );
        // 503 says to try again, and promises nothing.
        reply.ok().filter(|reply| reply.status != 503)
    };
    wait_for("the server", answer).id()
}

/// Returns the processes that are left.
fn break_things(
    course: &Course,
    site: Site,
    workers: Option<[Process; 2]>,
    start: Instant,
) -> (Site, Option<[Process; 2]>) {
    let sleep_until = |moment: Duration| sleep(moment.saturating_sub(start.elapsed()));
    sleep_until(RUSH / 4);
    let workers = workers.map(|[doomed, other]| [kill_in_a_job(course, doomed), other]);
    sleep_until(RUSH * 2 / 3);
    let address = site.url.replace("http://", "");
    drop(site);
    (serve(course, &address), workers)
}

/// A kill between two jobs would prove nothing, so it is repeated until it leaves one behind.
fn kill_in_a_job(course: &Course, mut doomed: Process) -> Process {
    loop {
        let theirs = format!(
            "SELECT FROM apalis.jobs j JOIN submissions s
               ON s.id = (convert_from(job, 'UTF8')::json ->> 'submission')::bigint
             WHERE lock_by LIKE '{}-%' AND s.status = 'running'",
            doomed.child.id()
        );
        wait_for("a running job", || {
            (rows(course, &theirs) > 0).then_some(())
        });
        drop(doomed);
        doomed = course.worker("first");
        if rows(course, &theirs) > 0 {
            return doomed;
        }
    }
}

/// How long a student waits for a page, in ascending order. Requests to a dead server do not count.
fn page_times(reader: &Client, span: Duration) -> Vec<Duration> {
    let (mut times, end) = (Vec::new(), Instant::now() + span);
    let mut start = Instant::now();
    while Instant::now() < end {
        match reader.try_send("GET", PAGES[times.len() % PAGES.len()], "", b"") {
            // The reader tries again, and the wait goes on.
            Ok(reply) if reply.status == 503 => continue,
            Ok(reply) => {
                times.push(start.elapsed());
                reply.expect(200);
            }
            Err(_) => {}
        }
        sleep(PAUSE_BETWEEN_PAGES);
        start = Instant::now();
    }
    times.sort();
    times
}
