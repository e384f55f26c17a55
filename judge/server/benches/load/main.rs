//! The site under load, for a class of 300 and one of 3,000, on SQLite and on PostgreSQL if that was
//! asked for. Words after `--` choose among the runs: `rush`, `term`, `sqlite`, `postgres`, `300`, `3000`.
//!
//! It fails if an acknowledged submission does not end with exactly one right result. Times are
//! printed as ratios within the run, and never judged.

#[allow(dead_code, unused_imports)]
#[path = "../../tests/harness/mod.rs"]
mod harness;

mod class;
mod rush;
mod term;

use harness::Course;

fn main() {
    let words = Vec::from_iter(std::env::args().skip(1));
    let chosen = |choices: [&'static str; 2]| {
        let named = choices
            .into_iter()
            .filter(|it| words.iter().any(|word| word == it));
        Some(Vec::from_iter(named))
            .filter(|it| !it.is_empty())
            .unwrap_or(choices.into())
    };
    for database in chosen(["sqlite", "postgres"]) {
        let new_course = || match database {
            "sqlite" => Some(Course::on_sqlite()),
            _ => Course::on_postgres(),
        };
        for students in chosen(["300", "3000"]) {
            for run in chosen(["rush", "term"]) {
                let Some(course) = new_course() else { return };
                println!("\n{run}: {students} students on {database}");
                let students = students.parse().unwrap();
                match run {
                    "rush" => rush::run(&course, students),
                    _ => term::run([course, new_course().unwrap()], students),
                }
            }
        }
    }
}
