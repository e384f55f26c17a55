//! Gives a student's files back the names that their code knows them by.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use problems::Glob;

use crate::program::{SourceFile, is_code};
use crate::system::composed;
use crate::workflow::lms::is_number;

/// What Canvas turns into `_` when it puts a file in a download.
const REPLACED: [char; 8] = ['\\', ':', '*', '?', '"', '<', '>', '|'];

/// Undoes Canvas's renaming of `kmp.h` to `kmp-1.h` when a student uploads it again. `names` are the
/// files that Canvas may have renamed, oldest first, and `mains` are the patterns of `--main`. Returns
/// reasons for a person to look.
pub(super) fn undo_canvas(
    files: &mut [SourceFile],
    names: &[&str],
    mains: &[&Glob],
) -> Vec<String> {
    if names.is_empty() {
        return Vec::new();
    }
    let mentions = Mentions::of(files);
    let histories = Vec::from_iter(names.iter().map(|name| history(name)));
    let place = |files: &[SourceFile], name: &str| {
        files.iter().position(|file| file.path == Path::new(name))
    };
    let mut review = Vec::new();
    for (name, history) in names.iter().zip(&histories).rev() {
        let Some(index) = place(files, name) else {
            continue;
        };
        // `part-1-1.py` and `part-2-1.py` were not both called `part.py`.
        let is_own = |earlier: &&String| {
            let mut others = histories.iter().filter(|other| other[0] != **name);
            !others.any(|other| other.contains(earlier))
        };
        // Canvas adds a UUID to the name that it was given, so a number before one is the student's.
        let last = history.iter().position(|name| !has_uuid(name));
        let last = last.filter(|&last| last > 0).unwrap_or(history.len() - 1);
        let possible = || history[..=last].iter().take_while(is_own);
        let asked_for = possible().filter(|name| is_asked_for(name, mains)).last();
        let likeliest = asked_for.or(possible().last());
        let likeliest = likeliest.filter(|earlier| is_code(Path::new(earlier)));
        let mentioned = history.iter().find(|earlier| mentions.has(earlier));
        let Some(earlier) = mentioned.or(likeliest).filter(|earlier| earlier != name) else {
            continue;
        };
        match place(files, earlier) {
            None => files[index].path = earlier.into(),
            Some(other) if files[other].content == files[index].content => {}
            Some(_) => review.push(format!(
                "Canvas may have renamed another {earlier} to {name}, which was not used in its place"
            )),
        }
    }
    review
}

fn is_asked_for(name: &str, mains: &[&Glob]) -> bool {
    let name = name.to_lowercase();
    let stem = name.rsplit_once('.').map_or(&*name, |(stem, _)| stem);
    mains
        .iter()
        .any(|pattern| pattern.covers(&name) || pattern.covers(stem))
}

/// A name, and then each name that Canvas could have made the previous one from.
fn history(name: &str) -> Vec<String> {
    std::iter::successors(Some(name.to_owned()), |name| without_suffix(name)).collect()
}

/// Takes off one `-1` or `-<UUID>`. Canvas puts it before the extensions: `hw-1.tar.gz`, and
/// `v1.2-1.py`. Older versions put it before the last dot.
fn without_suffix(name: &str) -> Option<String> {
    let ends = name.match_indices('.').map(|(index, _)| index);
    ends.chain([name.len()]).rev().find_map(|end| {
        let (stem, extensions) = name.split_at(end);
        let own = without_uuid(stem).or_else(|| {
            let (own, counter) = stem.rsplit_once('-')?;
            // A year or a student's number is no counter.
            (is_number(counter) && counter.len() <= 3 && !counter.starts_with('0')).then_some(own)
        })?;
        (!own.is_empty()).then(|| format!("{own}{extensions}"))
    })
}

fn without_uuid(stem: &str) -> Option<&str> {
    [12, 4, 4, 4, 8].into_iter().try_fold(stem, |rest, length| {
        let (rest, group) = rest.rsplit_once('-')?;
        let is_group = group.len() == length && group.bytes().all(|byte| byte.is_ascii_hexdigit());
        is_group.then_some(rest)
    })
}

fn has_uuid(name: &str) -> bool {
    name.split('.').any(|part| without_uuid(part).is_some())
}

/// The names by which code may refer to other files.
struct Mentions {
    /// The last part of each path that is included or stands in quotes, as [`comparable`] gives it.
    quoted: HashSet<String>,
    /// The words of each line that imports a module.
    imported: HashSet<String>,
}

impl Mentions {
    fn of(files: &[SourceFile]) -> Self {
        let (mut quoted, mut imported) = (HashSet::new(), HashSet::new());
        for file in files.iter().filter(|file| is_code(&file.path)) {
            quoted.extend(file.includes().iter().map(|path| comparable(path)));
            for line in file.text().lines() {
                let texts = line.split(['"', '\'']).skip(1);
                quoted.extend(texts.filter(|text| text.len() < 256).map(comparable));
                let words = line.split(|c: char| !c.is_alphanumeric() && c != '_');
                let mut words = words.filter(|word| !word.is_empty() && *word != "pub");
                if matches!(words.next(), Some("import" | "from" | "mod")) {
                    imported.extend(words.map(composed));
                }
            }
        }
        Self { quoted, imported }
    }

    fn has(&self, name: &str) -> bool {
        let module = name.strip_suffix(".py").or(name.strip_suffix(".rs"));
        // `importlib` can load a module whose name has a hyphen.
        let is_loaded = |module: &str| module.contains('-') && self.quoted.contains(module);
        self.quoted.contains(name)
            || module.is_some_and(|module| self.imported.contains(module) || is_loaded(module))
    }
}

/// Spells each name as an `#include` does, or else in Unicode's composed form, in which Python and
/// Java look for it. macOS finds a file by either form, and Linux does not.
pub(super) fn respell(files: &mut [SourceFile]) {
    let included = Vec::from_iter(files.iter().flat_map(SourceFile::includes));
    let parts = included.iter().flat_map(|path| path.split('/'));
    let spellings: HashMap<_, _> = parts.map(|part| (comparable(part), part)).collect();
    let mut taken: HashSet<_> = files.iter().map(|file| file.path.clone()).collect();
    let code = files.iter().filter(|file| is_code(&file.path));
    let code = String::from_iter(code.map(SourceFile::text));
    for file in files {
        let respelt = file.path.iter().map(|part| {
            let part = composed(&part.to_string_lossy());
            spellings.get(&part).map_or(part, |&own| own.to_owned())
        });
        let path: PathBuf = respelt.collect();
        let is_opened_as_it_is = || {
            let name = file.path.file_name().unwrap_or_default();
            !is_code(&file.path) && code.contains(&*name.to_string_lossy())
        };
        if path != file.path && !is_opened_as_it_is() && taken.insert(path.clone()) {
            file.path = path;
        }
    }
}

/// The last part of a path, as it would come out of Canvas.
fn comparable(path: &str) -> String {
    let mut name = String::new();
    let mut is_replacing = false;
    for character in composed(path.rsplit('/').next().unwrap_or(path)).chars() {
        let was_replacing = std::mem::replace(&mut is_replacing, REPLACED.contains(&character));
        match is_replacing {
            true => name.extend((!was_replacing).then_some('_')),
            false => name.push(character),
        }
    }
    name
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::source::decoded;

    const UUID: &str = "0a1b2c3d-4e5f-4a6b-8c7d-123456789012";

    /// The names that files end up with, and then any reasons for review. Only the first has code.
    fn restored(names: &str, code: &str) -> String {
        let names = names.replace("UUID", UUID);
        let names = Vec::from_iter(names.split(' '));
        let file = |(index, name): (usize, &&str)| {
            decoded(name.into(), if index == 0 { code } else { name }.into())
        };
        let mut files = Vec::from_iter(names.iter().enumerate().map(file));
        let review = undo_canvas(&mut files, &names, &[]);
        respell(&mut files);
        let paths = files.iter().map(|file| file.path.display().to_string());
        Vec::from_iter(paths.chain(review)).join(" ")
    }

    #[test]
    fn every_suffix_of_canvas_is_taken_off() {
        for (renamed, own) in [
            ("a-1.c b-1-2.h c-UUID.h d-UUID-3.h", "a.c b.h c.h d.h"),
            ("a-7.py.txt v1.2-1.py b.tab-2.h", "a.py.txt v1.2.py b.tab.h"),
            ("part-1-1.py part-2-1.py", "part-1.py part-2.py"),
            ("part-1-UUID.py", "part-1.py"),
        ] {
            assert_eq!(restored(renamed, ""), own);
        }
    }

    #[test]
    fn a_students_own_numbers_stay() {
        for (names, code) in [
            ("part-1.py part-2.py", ""),
            ("main.py main-1.py", ""),
            ("hw-2026.py a-01.py -1.py", ""),
            ("a.c kmp-1.h", "#include \"kmp-1.h\""),
            ("a.c kmp-1.h kmp.h", "#include <kmp-1.h>\n#include <kmp.h>"),
            ("a.py day-1.txt", "open(f'day-{day}.txt')"),
            ("a.py words-2.txt", "open('./words-2.txt')"),
            ("a.py step-1.py", "importlib.import_module('step-1')"),
        ] {
            assert_eq!(restored(names, code), names);
        }
    }

    #[test]
    fn the_code_decides_what_a_file_was_called() {
        for (names, code, own) in [
            ("a.c kmp-1-3.h", "#include \"kmp-1.h\"", "a.c kmp-1.h"),
            ("a.c kmp-1-UUID.h", "#include \"kmp.h\"", "a.c kmp.h"),
            ("a.py words-1", "open('words')", "a.py words"),
            ("a.c why_-1.h", "#include \"why??.h\"", "a.c why??.h"),
            ("a.c é-1.h", "#include \"e\u{301}.h\"", "a.c e\u{301}.h"),
            (
                "a.py kmp-1.py kmp-2.py",
                "from kmp import find",
                "a.py kmp-1.py kmp.py Canvas may have renamed another kmp.py to kmp-1.py, which \
                 was not used in its place",
            ),
        ] {
            assert_eq!(restored(names, code), own);
        }
    }
}
