//! Pairs inputs with answers. Two files are a test if their paths have the same words and numbers,
//! except that one has answer words where the other has input words or nothing.

use std::collections::BTreeMap;

use super::parsed_path::{ParsedPath, Role};
use crate::bounds;
use crate::error::Result;

pub(super) struct Pairing<'a> {
    pub(super) pairs: Vec<Pair<'a>>,
    pub(super) unpaired: Vec<ParsedPath<'a>>,
}

pub(super) struct Pair<'a> {
    pub(super) input: ParsedPath<'a>,
    pub(super) answer: ParsedPath<'a>,
}

/// How poorly two files fit together, most important field first. If a file could pair in several
/// ways, the lowest cost wins.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct PairCost {
    last_roles_disagree: bool,
    spelled_differently: bool,
    differing_words: usize,
    answer_word_rank: usize,
}

pub(super) fn pair<'a>(files: impl Iterator<Item = ParsedPath<'a>>) -> Result<Pairing<'a>> {
    let mut by_key = BTreeMap::<String, Vec<ParsedPath>>::new();
    for file in files {
        by_key.entry(file.key.clone()).or_default().push(file);
    }
    let mut pairing = Pairing {
        pairs: Vec::new(),
        unpaired: Vec::new(),
    };
    for same_key in by_key.into_values() {
        if let Some(file) = same_key.get(bounds::SIMILAR_NAMES) {
            return Err(file.entry.error(format!(
                "more than the limit of {} files have this name, punctuation aside; number them",
                bounds::SIMILAR_NAMES
            )));
        }
        pairing.add(same_key);
    }
    Ok(pairing)
}

impl<'a> Pairing<'a> {
    fn add(&mut self, same_key: Vec<ParsedPath<'a>>) {
        let mut candidates = Vec::new();
        for (i, input) in same_key.iter().enumerate() {
            for (a, answer) in same_key.iter().enumerate() {
                candidates.extend(pair_cost(input, answer).map(|cost| (cost, i, a)));
            }
        }
        candidates.sort_unstable();

        let mut free: Vec<_> = same_key.into_iter().map(Some).collect();
        for (_, i, a) in candidates {
            match (free[i].take(), free[a].take()) {
                (Some(input), Some(answer)) => self.pairs.push(Pair { input, answer }),
                (input, answer) => (free[i], free[a]) = (input, answer),
            }
        }
        self.unpaired.extend(free.into_iter().flatten());
    }
}

/// `None` if the two cannot be a test.
fn pair_cost(input: &ParsedPath, answer: &ParsedPath) -> Option<PairCost> {
    let input_words = input.role_words_not_in(answer);
    let answer_words = answer.role_words_not_in(input);
    let Role::Answer(answer_word_rank) = answer_words.first()?.role else {
        return None;
    };
    let fits = input_words.iter().all(|word| word.role == Role::Input)
        && answer_words.iter().all(|word| word.role != Role::Input)
        && !matches!(input.role_of_ending(), Some(Role::Answer(_)))
        && answer.role_of_ending() != Some(Role::Input);
    fits.then(|| PairCost {
        last_roles_disagree: input.role() != Some(Role::Input)
            || answer.role() == Some(Role::Input),
        spelled_differently: input.template != answer.template,
        differing_words: input_words.len() + answer_words.len(),
        answer_word_rank,
    })
}

impl Pair<'_> {
    /// The test's name: the input's path without its input words, so `test.3` for `test.in.3.txt`.
    pub(super) fn name(&self) -> String {
        const SEPARATORS: [char; 4] = ['.', '_', '-', ' '];
        let mut name = self.input.stem.to_owned();
        for word in self.input.role_words_not_in(&self.answer) {
            let (before, after) = (&name[..word.span.start], &name[word.span.end..]);
            let is_doubled = before.ends_with(SEPARATORS) && after.starts_with(SEPARATORS);
            name.replace_range(word.span.start..word.span.end + usize::from(is_doubled), "");
        }
        let parts = name.split('/').map(|part| part.trim_matches(SEPARATORS));
        parts
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join("/")
    }
}
