//! The protections that docs/sandbox.md claims.
//!
//! A probe is a small program that tries one thing and says whether it `reached` its target or was
//! `blocked`. Every test has a control, in which the same probe reaches the same target without
//! the protection. A probe that crashes, hangs or says nothing fails its test. Probes are aimed only
//! at files, processes and listeners that the test has made.
#![cfg(target_os = "linux")]

mod calls;
mod files;
#[path = "../harness/mod.rs"]
mod harness;
mod levels;
mod limits;
mod probe;
mod processes;
