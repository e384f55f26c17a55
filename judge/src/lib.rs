//! A judge for programming courses.
