//! A Moodle download: `<name>_<participant>_assignsubmission_<kind>`, as a folder, as a folder with
//! a last underscore, or as the start of each file's name.

use super::{Attribution, Entry, is_number};
use crate::workflow::gradebook::Student;

pub(super) fn attributions(entries: &[&Entry]) -> Vec<Attribution> {
    entries.iter().copied().filter_map(attribution).collect()
}

fn attribution(entry: &Entry) -> Option<Attribution> {
    let (author, rest) = entry.name.split_once("_assignsubmission_")?;
    // Those who are in no team hand in together, with no number.
    let student = match author.rsplit_once('_') {
        Some((name, id)) if is_number(id) => Student::new(name, Some(id.to_owned())),
        _ => Student::new(author, None),
    };
    let file = rest.split_once('_').map_or(rest, |(_, file)| file);
    Some(Attribution::new(vec![student], entry, file))
}
