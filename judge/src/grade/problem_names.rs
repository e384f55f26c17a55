//! What the name of a student's file says about which problem of an assignment it solves.

use std::path::Path;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::program::file_name::{auxiliary_marks, is_before_a_problems_number, words};

/// The names of each problem, in the order of the assignment.
pub(super) struct ProblemNames(Vec<Vec<String>>);

/// What a path says of a problem.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Naming {
    /// It is the problem's name.
    Is(usize),
    /// It has the problem's name among other words.
    Has(usize),
    /// It has something like the name, or the problem's number. That is to be checked.
    Suggests(usize),
}

#[derive(Clone, Copy, Eq, Ord, PartialEq, PartialOrd)]
enum Likeness {
    Resembles,
    Contains,
    Equals,
}

impl Naming {
    pub(super) fn problem(self) -> usize {
        let (Self::Is(problem) | Self::Has(problem) | Self::Suggests(problem)) = self;
        problem
    }
}

impl ProblemNames {
    pub(super) fn new<'a>(names: impl Iterator<Item = Vec<&'a str>>) -> Self {
        let plain = |names: Vec<&str>| {
            let names = names.into_iter().map(|name| plain_words(name).concat());
            names.filter(|name| !name.is_empty()).collect()
        };
        Self(names.map(plain).collect())
    }

    /// A file's own name counts before its folder's, and that before those further out.
    pub(super) fn read(&self, path: &str) -> Option<Naming> {
        let parts = Vec::from_iter(path.rsplit('/').enumerate().map(|(depth, name)| {
            let has_extension = depth == 0 || problems::archive::format::has_ending(name);
            let stem = name.rsplit_once('.').filter(|_| has_extension);
            plain_words(stem.map_or(name, |(stem, _)| stem))
        }));
        let found = Vec::from_iter(parts.iter().filter_map(|words| self.likeliest(words)));
        // `test_sum.py` is about the problem, but may well not be its solution.
        let is_tool = auxiliary_marks(Path::new(path)) > 0;
        let least = if is_tool {
            Likeness::Equals
        } else {
            Likeness::Contains
        };
        match found.iter().find(|(likeness, _)| *likeness >= least) {
            Some(&(Likeness::Equals, problem)) => return Some(Naming::Is(problem)),
            Some(&(_, problem)) => return Some(Naming::Has(problem)),
            None => {}
        }
        let numbered = || parts.iter().find_map(|words| self.numbered(words));
        let suggested = found.first().map(|&(_, problem)| problem);
        suggested.or_else(numbered).map(Naming::Suggests)
    }

    /// The problem that these words are most like, unless they are as like another.
    fn likeliest(&self, words: &[String]) -> Option<(Likeness, usize)> {
        let mut found = Vec::new();
        for (problem, names) in self.0.iter().enumerate() {
            let own = names
                .iter()
                .filter_map(|name| Some((likeness(words, name)?, name, problem)));
            found.extend(own.max_by_key(|&(likeness, name, _)| (likeness, name.len())));
        }
        let &(best, name, problem) = found.iter().max_by_key(|one| (one.0, one.1.len()))?;
        // `two_sum` names that problem, although another is called `sum`.
        let is_beaten = |&(likeness, other, _): &(Likeness, &String, usize)| {
            likeness < best || other.len() < name.len() && name.contains(other.as_str())
        };
        (found.iter().filter(|one| !is_beaten(one)).count() == 1).then_some((best, problem))
    }

    /// The problem at the place that `2`, `b`, `hw1_q2` or `part_b` gives.
    fn numbered(&self, words: &[String]) -> Option<usize> {
        let place = |word: &String| match word.as_bytes() {
            [letter @ b'a'..=b'z'] => Some(usize::from(letter - b'a')),
            _ => word.parse::<usize>().ok()?.checked_sub(1),
        };
        let place = |word| place(word).filter(|&place| place < self.0.len());
        let mut marked = words
            .windows(2)
            .filter(|pair| is_before_a_problems_number(&pair[0]));
        (marked.find_map(|pair| place(&pair[1]))).or_else(|| place(words.last()?))
    }
}

/// The words of a name in lower case, without accents or the zeros before a number.
fn plain_words(name: &str) -> Vec<String> {
    let name = String::from_iter(name.nfkd().filter(|&it| !is_combining_mark(it)));
    let plain = |word: String| {
        word.parse::<u64>()
            .map_or(word, |number| number.to_string())
    };
    words(&name).into_iter().map(plain).collect()
}

fn likeness(words: &[String], name: &str) -> Option<Likeness> {
    let runs = (1..=words.len()).flat_map(|length| words.windows(length));
    let mut runs = runs.map(<[String]>::concat);
    let length = name.chars().count();
    let digits = |text: &str| String::from_iter(text.matches(char::is_numeric));
    let resembles = |run: String| {
        let is_part =
            run.chars().count().min(length) >= 3 && (name.starts_with(&run) || run.contains(name));
        let is_misspelt = strsim::damerau_levenshtein(&run, name) <= (length + 1) / 4;
        digits(&run) == digits(name) && (is_part || is_misspelt)
    };
    if words.concat() == name {
        Some(Likeness::Equals)
    } else if runs.clone().any(|run| run == name) {
        // A name such as `a` or `1` is in many others by chance.
        Some(if length > 2 {
            Likeness::Contains
        } else {
            Likeness::Resembles
        })
    } else {
        runs.any(resembles).then_some(Likeness::Resembles)
    }
}

#[cfg(test)]
mod tests {
    use super::Naming::{Has, Is, Suggests};
    use super::*;

    #[test]
    fn a_name_counts_in_any_case_or_spelling_and_a_guess_is_only_suggested() {
        let names = [
            vec!["sum"],
            vec!["two-sum"],
            vec!["product", "Café Bill"],
            vec!["ex04"],
        ];
        let names = ProblemNames::new(names.into_iter());
        for (path, expected) in [
            ("SUM.PY", Some(Is(0))),
            ("hw1_TwoSum.java", Some(Has(1))),
            ("twosum/src/Main.java", Some(Is(1))),
            ("sum/product (1).c", Some(Has(2))),
            ("Product.zip/main.c", Some(Is(2))),
            ("cafe_bill.c", Some(Is(2))),
            ("Ex4.c", Some(Is(3))),
            ("test_sum.py", Some(Suggests(0))),
            ("prodcut.py", Some(Suggests(2))),
            ("prod.py", Some(Suggests(2))),
            ("hw1_q2_v3.py", Some(Suggests(1))),
            ("part_b/main.c", Some(Suggests(1))),
            ("c.cpp", Some(Suggests(2))),
            ("ex5.c", None),
            ("sum_and_product/main.c", None),
            ("main.c", None),
        ] {
            assert_eq!(names.read(path), expected, "{path}");
        }
    }
}
