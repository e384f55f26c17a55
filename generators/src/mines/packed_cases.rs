//! Families that pack many small cases into one input, each case in letters of its own.

use super::input::{MinesInput, Strings};
use super::packing::{ROLE, build_input};
use crate::input::Input;
use crate::random::Random;
use crate::recipe::{Arguments, BuildResult, Family, Number};
use crate::search_case;
use crate::shapes::{self, ALPHABET};

const WORD_LENGTH: Number = Number::new("length", "4", 2..=9, "length of each word");
const WORD_LETTERS: Number = Number::new("letters", "2", 2..=3, "how many one word uses");

pub(super) const EVERY_WORD: Family = Family {
    name: "every-word",
    about: "all the words of one length, each in letters of its own and after each of its prefixes",
    parameters: &[&WORD_LENGTH, &WORD_LETTERS, &ROLE],
    build: every_word,
};

fn every_word(arguments: &Arguments, random: &mut Random) -> BuildResult {
    let mut words = shapes::every_word(arguments.get(&WORD_LENGTH)?, arguments.get(&WORD_LETTERS)?);
    // A word that repeats one letter would occur in other words' mines and change their answers.
    words.retain(|word| word.contains(&b'b'));
    let mut mines = Vec::new();
    for word in &mut words {
        let names = random_letters(3, random);
        for letter in word.iter_mut() {
            *letter = names[usize::from(*letter - b'a')];
        }
        mines.extend(search_case::restarts_of(word).take(word.len() - 1));
        // A search that falls back to too long a border wrongly finds the word in these mines.
        let short = |cut| [&word[..cut], &word[1..]].concat();
        mines.extend((2..word.len()).map(short));
    }
    random.shuffle(&mut mines);
    Ok(build_input(words, mines, arguments.get(&ROLE)?, random).render())
}

/// A few random letters, so that cases seldom match one another. `build_input` reserves `z`.
fn random_letters(count: usize, random: &mut Random) -> Vec<u8> {
    let mut letters = ALPHABET[..25].to_vec();
    random.shuffle(&mut letters);
    letters.truncate(count);
    letters
}

const CASES: Number = Number::new("cases", "2", 1..=1000, "how many, each in its own letters");

pub(super) const NESTED_WORDS: Family = Family {
    name: "nested-words",
    about: "jewels and bombs that overlap and contain one another, and mines glued from their parts",
    parameters: &[&CASES],
    build: nested_words,
};

fn nested_words(arguments: &Arguments, random: &mut Random) -> BuildResult {
    let mut input = MinesInput::default();
    for _ in 0..arguments.get(&CASES)? {
        let case = nested_case(&random_letters(random.within(2..=3), random), 40, random);
        input.jewels.extend(case.jewels);
        input.bombs.extend(case.bombs);
        input.mines.extend(case.mines);
    }
    random.shuffle(&mut input.jewels);
    random.shuffle(&mut input.bombs);
    random.shuffle(&mut input.mines);
    Ok(input.render())
}

/// Words that are stretches of one string, some with their last letter changed.
pub(super) fn nested_case(alphabet: &[u8], mines: usize, random: &mut Random) -> MinesInput {
    let source = random.string(12, alphabet);
    let list = |random: &mut Random| -> Strings {
        let count = random.within(1..=4);
        let word = |_| {
            let start = random.below(6);
            let mut word = source[start..start + random.within(2..=7)].to_vec();
            // Every word has two different letters, which keeps it out of other cases' mines.
            if random.one_in(2) || word.iter().all(|&letter| letter == word[0]) {
                word.push(random.other_than(word[0], alphabet));
            }
            word
        };
        (0..count).map(word).collect()
    };
    let (jewels, bombs) = (list(random), list(random));
    let words = [jewels.as_slice(), &bombs].concat();
    let mine = |_| {
        let mut mine = Vec::new();
        for _ in 0..random.within(1..=3) {
            let word = random.pick(&words);
            mine.extend_from_slice(match random.below(4) {
                0 => word,
                1 => &word[random.below(word.len())..],
                _ => &word[..random.within(1..=word.len())],
            });
        }
        mine
    };
    let mines = (0..mines).map(mine).collect();
    MinesInput {
        jewels,
        bombs,
        mines,
    }
}

const DEPTH: Number = Number::new("depth", "3", 1..=40, "words that hide the one that matches");

pub(super) const SUFFIX_CHAINS: Family = Family {
    name: "suffix-chains",
    about: "a word that ends inside the beginnings of several longer words",
    parameters: &[&CASES, &DEPTH, &ROLE],
    build: suffix_chains,
};

fn suffix_chains(arguments: &Arguments, random: &mut Random) -> BuildResult {
    let depth = arguments.get(&DEPTH)?;
    let (mut words, mut mines) = (Vec::new(), Vec::new());
    for _ in 0..arguments.get(&CASES)? {
        let (more_words, more_mines) = suffix_chain(depth, &random_letters(5, random), random);
        words.extend(more_words);
        mines.extend(more_mines);
    }
    random.shuffle(&mut words);
    random.shuffle(&mut mines);
    Ok(build_input(words, mines, arguments.get(&ROLE)?, random).render())
}

/// Words and texts in which the only match is at the far end of a chain of suffix links.
pub(super) fn suffix_chain(
    depth: usize,
    letters: &[u8],
    random: &mut Random,
) -> (Strings, Strings) {
    let (never, last) = (letters[0], letters[1]);
    let stem = random.string(depth + 2, &letters[2..]);
    let whole = [stem.as_slice(), &[last]].concat();
    // The longer words stop matching the texts either just after the match ends or just before.
    let shared = if random.one_in(2) { &whole } else { &stem };
    let hiding = |start| [&shared[start..], &[never]].concat();
    let mut words: Strings = (0..depth).map(hiding).collect();
    words.push(whole[depth..].to_vec());
    let texts = (0..=depth).flat_map(|start| {
        let going_on = [&whole[start..], &letters[2..3]].concat();
        [whole[start..].to_vec(), going_on, stem[start..].to_vec()]
    });
    (words, texts.collect())
}
