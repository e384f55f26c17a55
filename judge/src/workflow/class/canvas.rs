//! A Canvas download: files called `<name>[_LATE]_<user id>_<attachment id>_<file>`.

use std::collections::BTreeMap;

use super::{Attribution, Entry, is_number};
use crate::workflow::gradebook::{Lms, Student};

/// The names that Canvas uses when a student typed text or gave a link, with no attachment.
const NOT_FILES: [&str; 2] = ["text.html", "link.html"];

/// One way to read a file's name.
#[derive(Clone, Copy, Debug, PartialEq)]
struct ParsedName<'a> {
    name: &'a str,
    late: bool,
    user: &'a str,
    attachment: &'a str,
    file: &'a str,
}

/// Matches entries to students. Returns `None` if the numbers in their names are not Canvas's ids.
pub(super) fn attributions(entries: &[&Entry]) -> Option<(Lms, Vec<Attribution>)> {
    let read_all = |read: &dyn Fn(&str) -> Vec<ParsedName<'_>>| {
        let all = entries.iter().map(|&entry| (entry, read(&entry.name)));
        Vec::from_iter(all.filter(|(_, parses)| !parses.is_empty()))
    };
    let (named, nameless) = (
        read_all(&parses),
        read_all(&|name| anonymous(name).into_iter().collect()),
    );
    // Canvas does not take grades by the ids that it makes up for anonymous grading.
    let (lms, read) = match nameless.len() >= named.len() {
        true => (Lms::AnonymousCanvas, nameless),
        false => (Lms::Canvas, named),
    };

    // `team_2_1041_52007_a.c` could also be user 2's file `52007_a.c`. The reading whose ids are as
    // long as the other students' wins.
    let lengths = |parsed: &ParsedName<'_>| (parsed.user.len(), parsed.attachment.len());
    let is_clear =
        |parses: &&Vec<ParsedName<'_>>| parses.len() == 1 && !parses[0].attachment.is_empty();
    let usual = read.iter().map(|(_, parses)| parses).find(is_clear);
    let usual = usual.map(|parses| lengths(&parses[0]));
    let oddness = |parsed: &&ParsedName<'_>| {
        let (user, attachment) = lengths(parsed);
        usual.map(|usual| user.abs_diff(usual.0) + attachment.abs_diff(usual.1))
    };

    let mut names = BTreeMap::new();
    let mut attributions = Vec::new();
    for (entry, parses) in &read {
        let parsed = parses.iter().min_by_key(oddness)?;
        // If two names share an id, the numbers are something else, such as a date.
        if *names.entry(parsed.user).or_insert(parsed.name) != parsed.name {
            return None;
        }
        let name = if parsed.name.is_empty() {
            parsed.user
        } else {
            parsed.name
        };
        let student = Student::new(name, Some(parsed.user.to_owned()));
        let mut attribution = Attribution::new(vec![student], entry, parsed.file);
        attribution.late = parsed.late;
        attribution.part.may_be_renamed = true;
        attributions.push(attribution);
    }
    Some((lms, attributions))
}

fn parses(entry: &str) -> Vec<ParsedName<'_>> {
    let read = |(index, _): (usize, &str)| {
        let (name, late) = match entry[..index].strip_suffix("_LATE") {
            Some(name) => (name, true),
            None => (&entry[..index], false),
        };
        let parsed = after_name(name, late, &entry[index + 1..])?;
        let is_as_canvas_writes =
            !name.contains(|c: char| c.is_ascii_uppercase() || c == ' ' || c == '.');
        (is_as_canvas_writes && is_number(parsed.user)).then_some(parsed)
    };
    entry.match_indices('_').filter_map(read).collect()
}

/// `[LATE_]anon_<id>_<attachment id>_<file>`.
fn anonymous(entry: &str) -> Option<ParsedName<'_>> {
    const START: &str = "anon_";
    let rest = entry.strip_prefix("LATE_").unwrap_or(entry);
    let parsed = after_name("", rest != entry, rest.strip_prefix(START)?)?;
    let name = &rest[..START.len() + parsed.user.len()];
    Some(ParsedName { name, ..parsed })
}

fn after_name<'a>(name: &'a str, late: bool, rest: &'a str) -> Option<ParsedName<'a>> {
    let (user, rest) = rest.split_once('_')?;
    let (attachment, file) = match NOT_FILES.contains(&rest) {
        true => ("", rest),
        false => rest
            .split_once('_')
            .filter(|(id, file)| is_number(id) && !file.is_empty())?,
    };
    Some(ParsedName {
        name,
        late,
        user,
        attachment,
        file,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(names: &[&str]) -> Option<Vec<String>> {
        let entries = names.iter().map(|&name| Entry {
            name: name.to_owned(),
            path: name.into(),
            is_folder: false,
        });
        let shown = |attribution: Attribution| {
            let Student { name, id } = &attribution.authors[0];
            format!("{name} {} {}", id.as_deref().unwrap(), attribution.late)
        };
        let (_, attributions) = attributions(&Vec::from_iter(&Vec::from_iter(entries)))?;
        Some(attributions.into_iter().map(shown).collect())
    }

    #[test]
    fn digits_in_a_name_or_a_file_are_not_taken_for_ids() {
        let names = [
            "doejo_1040_52001_a.c",
            "team_2_1041_52007_a.c",
            "roemo_1042_52008_1_a.c",
            "007_LATE_1043_52009_2_3_a.c",
            "王芳_1044_text.html",
        ];
        let students = [
            "doejo 1040 false",
            "team_2 1041 false",
            "roemo 1042 false",
            "007 1043 true",
            "王芳 1044 false",
        ];
        assert_eq!(read(&names).unwrap(), students);
    }

    #[test]
    fn anonymous_files_keep_their_late_marks() {
        let students = read(&["anon_Xk3b9_7_a.c", "LATE_anon_48213_8_a.c"]).unwrap();
        assert_eq!(
            students,
            ["anon_Xk3b9 Xk3b9 false", "anon_48213 48213 true"]
        );
    }

    #[test]
    fn dated_files_are_no_canvas_download() {
        assert_eq!(read(&["jo_2026_03_hw.c", "mo_2026_03_hw.c"]), None);
    }
}
