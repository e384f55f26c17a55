//! Grades programs against a problem's tests.
//!
//! [`Judge::prepare`] loads a problem and generates its tests. [`Judge::grade`] then compiles a
//! submission, runs it on each test, checks the output and returns the result.
//!
//! ```no_run
//! use judge::{Judge, Options, Submission, TaskOptions};
//!
//! # fn main() -> anyhow::Result<()> {
//! judge::init();
//! let judge = Judge::new(&Options::default())?;
//! let task = judge.prepare("mines".as_ref(), &TaskOptions::default())?;
//! let result = judge.grade(&task, &Submission::from_path("solution.cpp".as_ref()));
//! println!("{}: {} of {}", result.verdict, result.score, result.max_score);
//! # Ok(())
//! # }
//! ```

// Some items are public only for the module `site`, which passes them on.
#![cfg_attr(not(feature = "site"), allow(unreachable_pub))]

mod check;
mod cli;
mod grade;
mod judge;
mod output;
mod program;
mod report;
#[cfg(feature = "site")]
#[doc(hidden)]
pub mod site;
mod system;
mod task;
mod workflow;

pub use cli::main;
pub use grade::Submission;
pub use judge::{Judge, init};
pub use output::html;
pub use problems::CheckerProtocol;
pub use program::Options;
pub use program::language::languages;
pub use report::{Evidence, Graded, GroupResult, Report, TestResult, Verdict};
pub use sandbox::Isolation;
pub use task::{Task, TaskOptions};
pub use workflow::gradebook;
