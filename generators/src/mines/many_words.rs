//! Families that scale to many words and a long line.

use super::input::{MAX_LETTERS, MAX_LINE, MAX_WORDS, Strings, write};
use crate::random::Random;
use crate::recipe::{Arguments, BuildResult, ErrorKind, Family, Number, require};
use crate::shapes::ALPHABET;

const JEWELS: Number = Number::new("jewels", "3", 1..=MAX_WORDS, "how many");
const BOMBS: Number = Number::new("bombs", "3", 1..=MAX_WORDS, "how many");
const SHORTEST: Number = Number::new("shortest", "3", 1..=MAX_LETTERS, "length of a word");
const LONGEST: Number = Number::new("longest", "5", 1..=MAX_LETTERS, "length of a word");
const LETTERS: Number = Number::new("letters", "26", 1..=26, "how many are used");
const LINE: Number = Number::new("line", "70", 1..=MAX_LINE, "length of the line of mines");
const MINE: Number = Number::new("mine", "12", 1..=MAX_LINE, "length of the longest mine");

/// Random jewels and bombs.
fn random_words(arguments: &Arguments, random: &mut Random) -> Result<[Strings; 2], ErrorKind> {
    let counts = [arguments.get(&JEWELS)?, arguments.get(&BOMBS)?];
    let (shortest, longest) = (arguments.get(&SHORTEST)?, arguments.get(&LONGEST)?);
    let alphabet = &ALPHABET[..arguments.get(&LETTERS)?];
    require(shortest <= longest, "shortest must be at most longest")?;
    let fits = (counts[0] + counts[1]).saturating_mul(longest) <= MAX_LETTERS;
    require(fits, "(jewels + bombs) × longest must be at most 2000000")?;
    let mut word = |_| random.string_within(shortest..=longest, alphabet);
    Ok(counts.map(|count| (0..count).map(&mut word).collect()))
}

/// A line of mines of exactly this length: the last one is cut or padded to fit.
fn fill_line(length: usize, mut next_mine: impl FnMut() -> Vec<u8>) -> Vec<u8> {
    let mut line = next_mine();
    while line.len() + 1 < length {
        line.push(b' ');
        line.extend(next_mine());
    }
    line.resize(length, b'a');
    line
}

pub(super) const PLANTED: Family = Family {
    name: "planted",
    about: "random words, and random mines with words and parts of words put in",
    parameters: &[&JEWELS, &BOMBS, &SHORTEST, &LONGEST, &LETTERS, &LINE, &MINE],
    build: |arguments, random| {
        let [jewels, bombs] = random_words(arguments, random)?;
        let alphabet = &ALPHABET[..arguments.get(&LETTERS)?];
        let (line, longest) = (arguments.get(&LINE)?, arguments.get(&MINE)?);
        Ok(plant(&jewels, &bombs, alphabet, line, longest, random))
    },
};

pub(super) fn plant(
    jewels: &[Vec<u8>],
    bombs: &[Vec<u8>],
    alphabet: &[u8],
    line: usize,
    longest_mine: usize,
    random: &mut Random,
) -> Vec<u8> {
    let line = fill_line(line, || {
        let mut mine = random.string_within(1..=longest_mine, alphabet);
        for _ in 0..random.below(4) {
            let list = if random.one_in(3) { bombs } else { jewels };
            let word = random.pick(list);
            let length = (word.len() - usize::from(random.one_in(4))).min(mine.len());
            let at = random.within(0..=mine.len() - length);
            mine[at..at + length].copy_from_slice(&word[..length]);
        }
        mine
    });
    write(jewels, bombs, &line)
}

const PROBES: Number = Number::new("probes", "2", 1..=MAX_WORDS, "words of each list to use");

pub(super) const DICTIONARY: Family = Family {
    name: "dictionary",
    about: "random words, and mines that depend on the last word, the first, then others in turn",
    parameters: &[&JEWELS, &BOMBS, &SHORTEST, &LONGEST, &LETTERS, &PROBES],
    build: dictionary,
};

fn dictionary(arguments: &Arguments, random: &mut Random) -> BuildResult {
    let [jewels, bombs] = random_words(arguments, random)?;
    let probes = arguments.get(&PROBES)?;
    let fits = probes.saturating_mul(4 * arguments.get(&LONGEST)? + 3) <= MAX_LINE;
    require(fits, "the probes must fit a line of 20000000 characters")?;
    let mut mines = Vec::new();
    for probe in 0..probes {
        let [jewel, bomb] = [&jewels, &bombs].map(|list| match probe {
            0 => &list[list.len() - 1][..],
            _ => &list[(probe - 1) % list.len()][..],
        });
        let mut both = [jewel, bomb];
        random.shuffle(&mut both);
        mines.extend([jewel.to_vec(), both.concat()]);
        if jewel.len() > 1 {
            mines.push(jewel[1..].to_vec());
        }
    }
    random.shuffle(&mut mines);
    Ok(write(&jewels, &bombs, &mines.join(&b' ')))
}

const WORDS: Number = Number::new("words", "2", 1..=MAX_WORDS, "words in each list");
const ARM: Number = Number::new(
    "arm",
    "2",
    1..=MAX_LETTERS / 4,
    "the shortest word's run of a",
);

pub(super) const NEAR_MISS: Family = Family {
    name: "near-miss",
    about: "words a…aba…a and a…aca…a of growing length, in mines of almost only a",
    parameters: &[&WORDS, &ARM, &LINE, &MINE],
    build: near_miss,
};

fn near_miss(arguments: &Arguments, random: &mut Random) -> BuildResult {
    let (count, arm) = (arguments.get(&WORDS)?, arguments.get(&ARM)?);
    let (line, longest) = (arguments.get(&LINE)?, arguments.get(&MINE)?);
    let fits = count.saturating_mul(4 * arm + count + 1) <= MAX_LETTERS;
    require(fits, "the words must have at most 2000000 letters together")?;
    let word = |extra: usize, mark| [vec![b'a'; arm + extra], vec![mark], vec![b'a'; arm]].concat();
    let [jewels, bombs]: [Strings; 2] =
        [b'b', b'c'].map(|mark| (0..count).map(|at| word(at, mark)).collect());
    let line = fill_line(line, || {
        let mut mine = vec![b'a'; random.within(longest.div_ceil(2)..=longest)];
        // The b or c comes late so that no search ends early. Sometimes it is one letter too late.
        for marks in [b"bbbd", b"cddd"] {
            let after = arm - usize::from(random.one_in(4));
            let before_last = if marks[0] == b'b' { 0 } else { 2 * arm + 1 };
            if let Some(at) = mine.len().checked_sub(before_last + after + 1) {
                mine[at] = *random.pick(marks);
            }
        }
        mine
    });
    Ok(write(&jewels, &bombs, &line))
}
