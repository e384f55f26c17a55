//! The staff's pages.

pub(super) mod assignment;
pub(super) mod assignment_form;
pub(super) mod editing;
pub(super) mod exceptions;
pub(super) mod gradebook;
pub(super) mod harden;
mod preview;
pub(super) mod problem;
pub(super) mod problems;
pub(super) mod provider;
pub(super) mod roster;
pub(super) mod scoreboard;
pub(super) mod similarity;
pub(super) mod user;
