//! Problems: what one is, and how one is loaded.

mod problem;

pub use problem::{
    Checker, Comparison, ExampleSubmission, Expectation, Layout, Limits, Outcome, Problem, Scoring,
    Test, TestData, TestGroup, Tools,
};
