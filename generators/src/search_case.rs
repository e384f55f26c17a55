//! Families that search many short texts for one word. Every searching challenge has them.
//!
//! [`FromSearchCase`] packs the word and its texts into one input: along the rows of a board, as
//! mines, or as one long text.

use std::collections::BTreeSet;

use crate::collisions;
use crate::random::Random;
use crate::recipe::{AnyParameter, Arguments, BuildResult, Family, Number, Parameter};
use crate::shapes::{self, letters_of};
use crate::word_spec::Word;

pub(crate) struct SearchCase {
    pub(crate) word: Vec<u8>,
    pub(crate) texts: Vec<Vec<u8>>,
}

impl SearchCase {
    /// Drops repeated texts, and shuffles the rest so that the answer depends on the seed.
    fn new(word: Vec<u8>, texts: impl IntoIterator<Item = Vec<u8>>, random: &mut Random) -> Self {
        let distinct: BTreeSet<Vec<u8>> = texts.into_iter().chain([word.clone()]).collect();
        let mut texts: Vec<_> = distinct.into_iter().filter(|t| !t.is_empty()).collect();
        random.shuffle(&mut texts);
        Self { word, texts }
    }

    /// For a stress test: every restart of a short word, and a sample of its splices.
    pub(crate) fn small(random: &mut Random) -> Self {
        let word = shapes::small_word(random);
        let mut texts = splices_of(&word);
        random.shuffle(&mut texts);
        texts.truncate(80.min(6 * word.len()));
        texts.extend(restarts_of(&word));
        Self::new(word, texts, random)
    }
}

/// How a challenge turns a search case into an input.
pub(crate) trait FromSearchCase {
    /// The parameter that says where in the input the case is put.
    const PLACEMENT: &'static dyn AnyParameter;
    /// Every character that the challenge allows.
    const ALPHABET: &'static [u8];

    fn pack(case: SearchCase, arguments: &Arguments, random: &mut Random) -> BuildResult;
}

/// Each prefix of the word followed by the word. A matcher that falls back too far misses one.
pub(crate) fn restarts_of(word: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (1..=word.len()).map(|cut| [&word[..cut], word].concat())
}

/// Texts of the form prefix + letter + suffix. The prefix reaches a state of the word's automaton,
/// the letter takes a transition, and the suffixes reveal which state that led to.
pub(crate) fn splices_of(word: &[u8]) -> Vec<Vec<u8>> {
    let letters = letters_of(word);
    let unused_letter = shapes::ALPHABET.iter().find(|x| !letters.contains(x));
    let mut texts = Vec::new();
    for cut in 0..=word.len() {
        for resume in 0..=word.len().min(cut + 1) {
            for letter in letters.iter().chain(unused_letter) {
                texts.push([&word[..cut], &[*letter], &word[resume..]].concat());
            }
        }
    }
    texts
}

const SHORT_WORD: Parameter<Word> = Parameter::new("word", "nested:9", Word(48), "what to find");
const LONG_WORD: Parameter<Word> = Parameter::new("word", "nested:9", Word(700), "what to find");
const BLOCKS: Number = Number::new("blocks", "2", 1..=5, "blocks of 1024 letters in the word");
const BASES: Number = Number::new("bases", "1", 1..=300, "also every base up to this");

/// The families that every searching challenge has, after its own.
pub(crate) const fn families<S: FromSearchCase>() -> [Family; 7] {
    [
        Family {
            name: "splices",
            about: "prefix + letter + suffix of a word, for every transition of its automaton",
            parameters: &[&SHORT_WORD, S::PLACEMENT],
            build: |arguments, random| {
                let word = arguments.get(&SHORT_WORD)?.expand(random);
                let mut texts = splices_of(&word);
                texts.extend(restarts_of(&word));
                S::pack(SearchCase::new(word, texts, random), arguments, random)
            },
        },
        Family {
            name: "restarts",
            about: "a word after each of its own prefixes",
            parameters: &[&LONG_WORD, S::PLACEMENT],
            build: |arguments, random| {
                let word = arguments.get(&LONG_WORD)?.expand(random);
                let texts: Vec<_> = restarts_of(&word).collect();
                S::pack(SearchCase::new(word, texts, random), arguments, random)
            },
        },
        Family {
            name: "one-letter-off",
            about: "a word with each letter in turn changed",
            parameters: &[&LONG_WORD, S::PLACEMENT],
            build: |arguments, random| {
                let word = arguments.get(&LONG_WORD)?.expand(random);
                let letters = letters_of(&[word.as_slice(), b"ab"].concat());
                let change = |at| replaced(&word, at, random.other_than(word[at], &letters));
                let texts: Vec<_> = (0..word.len()).map(change).collect();
                S::pack(SearchCase::new(word, texts, random), arguments, random)
            },
        },
        Family {
            name: "lookalikes",
            about: "the whole alphabet as a word, with each character in place of each other",
            parameters: &[S::PLACEMENT],
            build: |arguments, random| {
                let mut word = S::ALPHABET.to_vec();
                random.shuffle(&mut word);
                let mut texts = Vec::new();
                for at in 0..word.len() {
                    texts.extend(S::ALPHABET.iter().map(|&other| replaced(&word, at, other)));
                }
                S::pack(SearchCase::new(word, texts, random), arguments, random)
            },
        },
        Family {
            name: "separators",
            about: "a word on both sides of each character, so that none is safe as a separator",
            parameters: &[&SHORT_WORD, S::PLACEMENT],
            build: |arguments, random| {
                let word = arguments.get(&SHORT_WORD)?.expand(random);
                let around = |&between: &u8| [word.as_slice(), &[between], &word].concat();
                let texts: Vec<_> = S::ALPHABET.iter().map(around).collect();
                S::pack(SearchCase::new(word, texts, random), arguments, random)
            },
        },
        Family {
            name: "thue-morse",
            about: "words that collide in every polynomial hash modulo 2^32 or 2^64",
            parameters: &[&BLOCKS, S::PLACEMENT],
            build: |arguments, random| {
                let blocks = arguments.get(&BLOCKS)?;
                let halves = shapes::thue_morse(2048);
                let spell = |choices: usize| -> Vec<u8> {
                    let half = |block: usize| &halves[1024 * (choices >> block & 1)..][..1024];
                    (0..blocks).flat_map(half).copied().collect()
                };
                let word = spell(random.below(1 << blocks));
                let case = SearchCase::new(word, (0..1 << blocks).map(spell), random);
                S::pack(case, arguments, random)
            },
        },
        Family {
            name: "hash-collisions",
            about: "words that collide for popular bases and popular moduli of up to 32 bits",
            parameters: &[&BASES, S::PLACEMENT],
            build: |arguments, random| {
                // `abc` keeps the codes consecutive if a solution numbers letters as they appear.
                let frame = |middle: &Vec<u8>| [b"abc", middle.as_slice()].concat();
                let word = frame(&vec![b'b'; collisions::LENGTH]);
                let others = collisions::colliding_strings(arguments.get(&BASES)? as u64);
                let case = SearchCase::new(word, others.iter().map(frame), random);
                S::pack(case, arguments, random)
            },
        },
    ]
}

fn replaced(word: &[u8], at: usize, letter: u8) -> Vec<u8> {
    [&word[..at], &[letter], &word[at + 1..]].concat()
}
