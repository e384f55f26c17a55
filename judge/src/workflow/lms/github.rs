//! GitHub Classroom. A download has a repository `<assignment>-<login>` for each student or team.

use super::download::{Attribution, Download, Entry, is_number};
use super::shape::Shape;
use super::student::Student;
use super::{GradeColumns, Ids, Lms};
use crate::workflow::sheet::{Table, number};

pub(super) static GITHUB_CLASSROOM: Lms = Lms {
    name: "GitHub Classroom",
    attributions: |download| Ok(attributions(download).unwrap_or_default()),
    ids: Ids::School,
    shape,
    grades: GradeColumns::Any(&["pointsawarded", "grade"]),
    full_marks: |table, _| {
        table
            .cells(table.column("pointsavailable")?)
            .find_map(number)
    },
    ..Lms::DEFAULT
};

/// These start the names of people, as in `student-a`, and not the names of repositories.
const PEOPLE: [&str; 6] = ["group", "pair", "s", "student", "team", "user"];

fn attributions(download: &Download<'_>) -> Option<Vec<Attribution>> {
    let folders = Vec::from_iter(download.all.iter().filter(|entry| entry.is_folder));
    // `gh classroom clone student-repos` names its folder after the assignment.
    let named = download.name.strip_suffix("submissions");
    let named = named.filter(|start| start.ends_with('-') && is_usual(start, &folders));
    let start = named.or_else(|| shared_start(&folders))?;
    let attribution = |entry: &&Entry| {
        let login = entry.name.strip_prefix(start).filter(|it| !it.is_empty())?;
        let student = Student {
            other_ids: possible_logins(&entry.name, start),
            ..Student::new(login, Some(login.to_owned()))
        };
        Some(Attribution::new(vec![student], entry, &entry.name))
    };
    Some(folders.iter().filter_map(attribution).collect())
}

/// Whether nine in ten folders start so. The rest may be the instructor's own.
fn is_usual(start: &str, folders: &[&Entry]) -> bool {
    let fitting = folders.iter().filter(|entry| entry.name.starts_with(start));
    let others = folders.len() - fitting.count();
    others < folders.len() && others <= folders.len() / 10
}

/// `<assignment>-`, if the folders start alike and look like repositories.
fn shared_start<'a>(folders: &[&'a Entry]) -> Option<&'a str> {
    let middle = &folders
        .get(folders.len() / 2)
        .filter(|_| folders.len() > 1)?
        .name;
    let mut starts = middle.rmatch_indices('-').map(|(dash, _)| &middle[..=dash]);
    let start = starts.find(|start| {
        let last_word = start.rsplit('-').nth(1).unwrap_or_default();
        is_usual(start, folders) && !PEOPLE.contains(&&*last_word.to_lowercase())
    })?;
    let are_clones = folders.iter().any(|entry| entry.path.join(".git").exists());
    let are_numbered =
        (folders.iter()).all(|entry| entry.name.strip_prefix(start).is_none_or(is_number));
    // Two people may well share a first name, as Jean-Paul and Jean-Luc do.
    let is_no_name = folders.len() > 2 || start.contains(|c: char| c.is_ascii_digit());
    (are_clones || is_no_name && !are_numbered).then_some(start)
}

/// The end of the shared `start` may belong to the logins, and a second repository gets `-1`.
fn possible_logins(repository: &str, start: &str) -> Vec<String> {
    let unnumbered = repository
        .rsplit_once('-')
        .filter(|(_, end)| is_number(end));
    let names = [repository]
        .into_iter()
        .chain(unnumbered.map(|(name, _)| name));
    let logins = names.flat_map(|name| {
        start
            .match_indices('-')
            .filter_map(|(dash, _)| name.get(dash + 1..))
    });
    logins.map(str::to_owned).collect()
}

/// Knows its roster and its table of grades. Either may lack a student's name, or their login.
fn shape(table: Table<'_>) -> Option<Shape> {
    let login = table.column("githubusername")?;
    let team = table.column("groupname");
    Some(Shape {
        name: vec![table.column("name").unwrap_or(login)],
        ids: [
            vec![login],
            table.headed(&["identifier", "rosteridentifier"]),
        ]
        .concat(),
        team,
        team_candidates: Vec::from_iter(team),
        ..Shape::default()
    })
}

#[cfg(test)]
mod tests {
    use super::super::download::reading;
    use super::*;

    #[test]
    fn the_assignment_is_cut_from_the_names_of_repositories_and_of_nothing_else() {
        for (folder, names, students) in [
            ("", "hw-1-ada/ hw-1-grace-h/", "ada grace-h"),
            (
                "",
                "sort-team-a/ sort-team-b/ sort-team-c/",
                "team-a team-b team-c",
            ),
            ("sort-submissions", "sort-cs-ada/", "cs-ada"),
            ("", "jean-luc/ jean-paul/", ""),
            ("", "student-a/ student-b/ student-c/", ""),
            ("", "cs1-01/ cs1-02/ cs1-03/", ""),
            ("", "hw1-ada.c hw1-bo.c hw1-cy.c", ""),
        ] {
            let read = reading(&GITHUB_CLASSROOM, folder, &Vec::from_iter(names.split(' ')));
            assert_eq!(read.join(" "), students);
        }
    }
}
