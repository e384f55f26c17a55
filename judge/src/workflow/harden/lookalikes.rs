//! Finds programs that are near-copies of one another. They share their mistakes, so they vote once.

use std::collections::HashSet;

use crate::program::Source;
use crate::program::lexer::tokens;

/// How many tokens in succession are compared.
const WINDOW: usize = 6;
/// The share of such runs that two near-copies have in common.
const THRESHOLD: f64 = 0.8;

type Runs = HashSet<Vec<String>>;

/// For each source, the index of the first that it is a near-copy of, which may be its own.
pub(super) fn families(sources: &[Option<&Source>]) -> Vec<usize> {
    let mut founders: Vec<(usize, Runs)> = Vec::new();
    let family_of = |(index, source): (usize, &Option<&Source>)| {
        let runs = source.map(runs_of).unwrap_or_default();
        let known = founders.iter().find(|(_, own)| are_alike(own, &runs));
        known.map(|&(founder, _)| founder).unwrap_or_else(|| {
            founders.push((index, runs));
            index
        })
    };
    sources.iter().enumerate().map(family_of).collect()
}

/// Names are left out, so that renaming hides no copy.
fn runs_of(source: &Source) -> Runs {
    let files = source.files.used.iter();
    let all = files.flat_map(|file| tokens(&file.text(), source.language.syntax));
    let is_name = |token: &str| token.starts_with(|it: char| it.is_alphabetic() || it == '_');
    let shapes = Vec::from_iter(all.map(|it| if is_name(&it) { String::new() } else { it }));
    shapes.windows(WINDOW).map(<[_]>::to_vec).collect()
}

fn are_alike(one: &Runs, other: &Runs) -> bool {
    let shared = one.intersection(other).count();
    shared > 0 && shared as f64 >= THRESHOLD * (one.len() + other.len() - shared) as f64
}
