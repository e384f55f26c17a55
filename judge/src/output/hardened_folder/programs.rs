//! The programs that a hardened folder gains.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::Files;
use crate::output::export::Content;
use crate::program::{Author, Source, is_code, source};
use crate::system::has_extension;
use crate::task::Task;

const ACCEPTED: &str = "submissions/accepted";

/// Adds the reference solution and the validator that the user gave. Returns the former's place.
pub(super) fn add_given(files: &mut Files, task: &Task) -> Result<Option<PathBuf>> {
    if let Some(validator) = &task.options.validator {
        add(files, "input_validators", validator)?;
    }
    let reference = task.options.reference.as_ref();
    reference.map(|path| add(files, ACCEPTED, path)).transpose()
}

/// Copies a program into `folder` under its own name, or under a numbered one if another program
/// has that. Returns its place.
pub(super) fn add(files: &mut Files, folder: &str, program: &Path) -> Result<PathBuf> {
    let parts = parts_of(program)?;
    // A package takes a lone text file for a note.
    let stays_alone = !program.is_dir() && parts.len() == 1 && !has_extension(program, &["txt"]);
    let whole = std::path::absolute(program)?;
    let name = match stays_alone {
        true => whole.file_name(),
        false => whole.file_stem(),
    };
    let name = name.filter(|name| !problems::is_litter(name));
    let name = name.map_or("program".into(), |name| name.to_string_lossy());

    let mut place = Path::new(folder).join(&*name);
    for number in 2.. {
        let path_of = |part: &Path| match stays_alone {
            true => place.clone(),
            false => place.join(part),
        };
        let is_there = |(part, path): &(PathBuf, PathBuf)| match files.get(&path_of(part)) {
            Some(Content::Copy(other)) => fs::read(other).ok() == fs::read(path).ok(),
            _ => false,
        };
        if parts.iter().all(is_there) {
            break;
        }
        if !files.keys().any(|file| file.starts_with(&place)) {
            let copy = |(part, path): (PathBuf, PathBuf)| (path_of(&part), Content::Copy(path));
            files.extend(parts.into_iter().map(copy));
            break;
        }
        place.set_file_name(format!("{number}-{name}"));
    }
    Ok(place)
}

/// Each file of a program, with its name within the program and its path. A lone file brings the
/// headers that it includes.
pub(crate) fn parts_of(program: &Path) -> Result<Vec<(PathBuf, PathBuf)>> {
    let home = program.parent().filter(|_| !program.is_dir());
    let home = home.unwrap_or(program);
    let files = source::files(program, Author::Instructor)?.into_iter();
    Ok(Vec::from_iter(
        files.map(|file| (file.path.clone(), home.join(file.path))),
    ))
}

/// The files of the solution that stands in for a reference. Its author's name is left out, and so
/// are their documents and their other programs.
pub(super) fn elected(solution: &Source) -> Files {
    let others = solution.files.others.iter();
    let helpers = others.filter(|file| is_code(&file.path) && !source::can_start(file));
    let folder = Path::new(ACCEPTED).join("majority");
    (solution.files.used.iter().chain(helpers))
        .map(|file| {
            (
                folder.join(&file.path),
                Content::Text(file.content.clone().into()),
            )
        })
        .collect()
}
