//! The instructors' pages.

pub(super) mod gradebook;
pub(super) mod problem;
pub(super) mod roster;
pub(super) mod scoreboard;
pub(super) mod user;
