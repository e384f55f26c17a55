//! A Moodle download. `<name>_<participant>_assignsubmission_<kind>` is either a folder's name,
//! with or without a final underscore, or the start of each file's name.

use super::{Attribution, Entry, is_number};
use crate::workflow::gradebook::Student;

pub(super) fn attributions(entries: &[&Entry]) -> Vec<Attribution> {
    entries.iter().copied().filter_map(attribution).collect()
}

fn attribution(entry: &Entry) -> Option<Attribution> {
    let (author, rest) = entry.name.split_once("_assignsubmission_")?;
    // In a team assignment, students who are in no team share one entry with no number.
    let student = match author.rsplit_once('_') {
        Some((name, id)) if is_number(id) => Student::new(name, Some(id.to_owned())),
        _ => Student::new(author, None),
    };
    let file = rest.split_once('_').map_or(rest, |(_, file)| file);
    Some(Attribution::new(vec![student], entry, file))
}
