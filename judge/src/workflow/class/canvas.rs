//! A Canvas download: files called `<name>[_LATE]_<user id>_<attachment id>_<file>`.

use std::collections::BTreeMap;

use super::{Claim, Entry, is_number};
use crate::workflow::gradebook::{Site, Student};

/// What stands in place of an attachment when a student typed text or gave a link.
const NOT_FILES: [&str; 2] = ["text.html", "link.html"];

/// One way to read a file's name.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Reading<'a> {
    name: &'a str,
    late: bool,
    user: &'a str,
    attachment: &'a str,
    file: &'a str,
}

/// `None` if the numbers in the entries' names cannot be Canvas's.
pub(super) fn claims(entries: &[&Entry]) -> Option<(Site, Vec<Claim>)> {
    let read_all = |read: &dyn Fn(&str) -> Vec<Reading<'_>>| {
        let all = entries.iter().map(|&entry| (entry, read(&entry.name)));
        Vec::from_iter(all.filter(|(_, readings)| !readings.is_empty()))
    };
    let (named, nameless) = (
        read_all(&readings),
        read_all(&|name| anonymous(name).into_iter().collect()),
    );
    // Canvas does not take grades by the ids that it makes up for anonymous grading.
    let (site, read) = match nameless.len() >= named.len() {
        true => (Site::AnonymousCanvas, nameless),
        false => (Site::Canvas, named),
    };

    // `team_2_1041_52007_a.c` may be user 2's `52007_a.c`: the other students' ids tell.
    let lengths = |reading: &Reading<'_>| (reading.user.len(), reading.attachment.len());
    let is_clear =
        |readings: &&Vec<Reading<'_>>| readings.len() == 1 && !readings[0].attachment.is_empty();
    let usual = read.iter().map(|(_, readings)| readings).find(is_clear);
    let usual = usual.map(|readings| lengths(&readings[0]));
    let oddness = |reading: &&Reading<'_>| {
        let (user, attachment) = lengths(reading);
        usual.map(|usual| user.abs_diff(usual.0) + attachment.abs_diff(usual.1))
    };

    let mut names = BTreeMap::new();
    let mut claims = Vec::new();
    for (entry, readings) in &read {
        let reading = readings.iter().min_by_key(oddness)?;
        // Two names with one id: these numbers are something else, such as a date.
        if *names.entry(reading.user).or_insert(reading.name) != reading.name {
            return None;
        }
        let name = if reading.name.is_empty() {
            reading.user
        } else {
            reading.name
        };
        let student = Student::new(name, Some(reading.user.to_owned()));
        let mut claim = Claim::new(vec![student], entry, reading.file);
        claim.late = reading.late;
        claim.part.name_before_upload = without_counter(reading.file);
        claims.push(claim);
    }
    Some((site, claims))
}

fn readings(entry: &str) -> Vec<Reading<'_>> {
    let read = |(index, _): (usize, &str)| {
        let (name, late) = match entry[..index].strip_suffix("_LATE") {
            Some(name) => (name, true),
            None => (&entry[..index], false),
        };
        let reading = after_name(name, late, &entry[index + 1..])?;
        let is_as_canvas_writes =
            !name.contains(|c: char| c.is_ascii_uppercase() || c == ' ' || c == '.');
        (is_as_canvas_writes && is_number(reading.user)).then_some(reading)
    };
    entry.match_indices('_').filter_map(read).collect()
}

/// `[LATE_]anon_<id>_<attachment id>_<file>`.
fn anonymous(entry: &str) -> Option<Reading<'_>> {
    const START: &str = "anon_";
    let rest = entry.strip_prefix("LATE_").unwrap_or(entry);
    let reading = after_name("", rest != entry, rest.strip_prefix(START)?)?;
    let name = &rest[..START.len() + reading.user.len()];
    Some(Reading { name, ..reading })
}

fn after_name<'a>(name: &'a str, late: bool, rest: &'a str) -> Option<Reading<'a>> {
    let (user, rest) = rest.split_once('_')?;
    let (attachment, file) = match NOT_FILES.contains(&rest) {
        true => ("", rest),
        false => rest
            .split_once('_')
            .filter(|(id, file)| is_number(id) && !file.is_empty())?,
    };
    Some(Reading {
        name,
        late,
        user,
        attachment,
        file,
    })
}

/// Canvas makes `kmp-1.h` of a `kmp.h` that a student has uploaded before.
fn without_counter(file: &str) -> Option<String> {
    let (stem, extensions) = file.split_once('.')?;
    let (own, counter) = stem.rsplit_once('-')?;
    (is_number(counter) && !own.is_empty()).then(|| format!("{own}.{extensions}"))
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
        let shown = |claim: Claim| {
            let Student { name, id } = &claim.authors[0];
            format!("{name} {} {}", id.as_deref().unwrap(), claim.late)
        };
        let (_, claims) = claims(&Vec::from_iter(&Vec::from_iter(entries)))?;
        Some(claims.into_iter().map(shown).collect())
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
