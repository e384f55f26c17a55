//! What the names of a project's files say about them.

use std::cmp::Reverse;
use std::path::Path;

/// Words in the name of an old copy, in several languages of the file manager.
const COPY: &str =
    "backup backups bak copia copie copy kopia kopie old orig prev previous копия 副本";
/// Words in the name of a program that only helps its author with the real one.
const AUXILIARY: &str = "bench benches benchmark bf brute bruteforce build checker conftest debug \
    draft examples external gen generate generator googletest naive notes playground \
    scratch setup skeleton slow starter stress temp template test tester testing tests third tle tmp \
    unittest validator vendor wrong";
/// Words in the name of the real one. `main` counts twice, as it is the usual name.
const PRINCIPAL: &str = "main main answer fast final fixed optimized sol solution solve submission";

/// Words that a problem's number or letter may follow, as in `q2` and `part_b`.
const NUMBERED: &str =
    "aufgabe e ejercicio ex exercice exercise p part prob problem q question t task";

/// The words of a text in lower case. `testAdd_2` has `test`, `add` and `2`.
pub(crate) fn words(text: &str) -> Vec<String> {
    let characters = Vec::from_iter(text.chars());
    let is_one_word = |left: &char, right: &char| {
        left.is_numeric() && right.is_numeric()
            || left.is_alphabetic()
                && right.is_alphabetic()
                && !(left.is_lowercase() && right.is_uppercase())
    };
    let words = characters.chunk_by(is_one_word);
    words
        .filter(|word| word[0].is_alphanumeric())
        .map(|word| String::from_iter(word).to_lowercase())
        .collect()
}

pub(crate) fn is_before_a_problems_number(word: &str) -> bool {
    NUMBERED.split(' ').any(|known| known == word)
}

pub(super) fn stem(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default();
    stem.to_string_lossy().into_owned()
}

fn count_in(list: &str, words: &[String]) -> usize {
    let listed = list.split_whitespace();
    listed
        .filter(|one| words.iter().any(|word| word == one))
        .count()
}

/// How many words of a path mark it as a test, a tool or a copy.
pub(crate) fn auxiliary_marks(path: &Path) -> usize {
    let own = words(&path.to_string_lossy());
    count_in(COPY, &own) + count_in(AUXILIARY, &own)
}

/// How much a file's name suggests that it solves the problem of this name.
pub(super) fn principal_marks(path: &Path, problem: &str) -> usize {
    let own = words(&stem(path));
    let is_named_after_it = !problem.is_empty() && own.concat() == words(problem).concat();
    count_in(PRINCIPAL, &own) * if own.len() == 1 { 2 } else { 1 }
        + 5 * usize::from(is_named_after_it)
}

/// A file's name in lower case, without what marks a copy: `Add - Copy (2).h` becomes `add.h`.
pub(super) fn before_copying(path: &Path) -> String {
    let stem = stem(path);
    let uncounted = stem
        .strip_suffix(')')
        .and_then(|rest| rest.rsplit_once('('));
    let mut own = words(uncounted.map_or(&stem, |(start, _)| start));
    own.retain(|word| count_in(COPY, std::slice::from_ref(word)) == 0);
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    format!("{}.{}", own.concat(), extension.to_lowercase())
}

/// Whether `path` looks like a copy of `original`, by its name or by its folder's.
pub(super) fn is_copy_of(path: &Path, original: &Path) -> bool {
    let marks = |path: &Path| {
        let text = path.to_string_lossy();
        count_in(COPY, &words(&text)) + usize::from(stem(path).ends_with(')'))
    };
    marks(path) > marks(original) && before_copying(path) == before_copying(original)
}

/// Orders the files that `from` could mean. Tests and copies come last, and the nearest come first.
pub(super) fn remoteness(from: &Path, to: &Path) -> impl Ord + use<> {
    let folder = |path| Path::iter(Path::parent(path).unwrap_or(path));
    let pairs = folder(from).zip(folder(to));
    let shared = pairs.take_while(|(left, right)| left == right).count();
    let marks = auxiliary_marks(to);
    (
        marks > auxiliary_marks(from),
        Reverse(shared),
        marks,
        Reverse(principal_marks(to, "")),
        to.as_os_str().len(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_end_at_punctuation_capitals_and_digits() {
        assert_eq!(
            words("src/tempCodeRunner_v2 - Kopie.py"),
            ["src", "temp", "code", "runner", "v", "2", "kopie", "py"]
        );
    }

    #[test]
    fn only_a_whole_word_marks_a_file() {
        assert_eq!(auxiliary_marks("old/AdderTest.java".as_ref()), 2);
        assert_eq!(auxiliary_marks("contest/golden.c".as_ref()), 0);
    }

    #[test]
    fn a_copy_is_known_by_its_name_or_its_folder() {
        let is_copy = |path: &str| is_copy_of(path.as_ref(), "src/add.c".as_ref());
        assert!(is_copy("src/Add - Copy (2).c") && is_copy("add (1).c") && is_copy("old/add.c"));
        assert!(!is_copy("lib/add.c") && !is_copy("src/string_copy.c") && !is_copy("add_old.h"));
    }
}
