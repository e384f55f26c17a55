//! Families whose words are given in the recipe.

use super::input::{MAX_LETTERS, MAX_LINE, MinesInput, Strings, write};
use super::packing::{ROLE, build_input};
use crate::input::Input;
use crate::random::Random;
use crate::recipe::{
    Arguments, BuildResult, Choice, ErrorKind, Family, Number, Parameter, require,
};
use crate::shapes;
use crate::word_spec::Words;

const JEWEL_LIST: Parameter<Words> =
    Parameter::new("jewels", "aba,bb", Words(MAX_LETTERS), "the jewels");
const BOMB_LIST: Parameter<Words> = Parameter::new("bombs", "aab", Words(MAX_LETTERS), "the bombs");
const MINE_LIST: Parameter<Words> =
    Parameter::new("mines", "abab,aaba,b", Words(MAX_LINE), "the mines");

fn expand(
    list: &Parameter<Words>,
    arguments: &Arguments,
    random: &mut Random,
) -> Result<Strings, ErrorKind> {
    let specs = arguments.get(list)?;
    Ok(specs.iter().map(|word| word.expand(random)).collect())
}

/// An input with the recipe's jewels and bombs, and no mines yet.
fn spelled_words(arguments: &Arguments, random: &mut Random) -> Result<MinesInput, ErrorKind> {
    Ok(MinesInput {
        jewels: expand(&JEWEL_LIST, arguments, random)?,
        bombs: expand(&BOMB_LIST, arguments, random)?,
        mines: Vec::new(),
    })
}

const TIMES: Number = Number::new("times", "1", 1..=MAX_LINE / 2, "copies of the mines");

const SHUFFLED: Parameter<Choice<bool>> = Parameter::new(
    "order",
    "shuffled",
    Choice(&[("shuffled", true), ("given", false)]),
    "order of the mines, if times is above 1",
);

pub(super) const SPELLED: Family = Family {
    name: "spelled",
    about: "exactly the words and mines given",
    parameters: &[&JEWEL_LIST, &BOMB_LIST, &MINE_LIST, &TIMES, &SHUFFLED],
    build: spelled,
};

fn spelled(arguments: &Arguments, random: &mut Random) -> BuildResult {
    let input = spelled_words(arguments, random)?;
    let mines = expand(&MINE_LIST, arguments, random)?;
    let times = arguments.get(&TIMES)?;
    let once: usize = mines.iter().map(|mine| mine.len() + 1).sum();
    let fits = once.saturating_mul(times) <= MAX_LINE + 1;
    require(fits, "the mines must fit a line of 20000000 characters")?;
    let mut order: Vec<&Vec<u8>> = (0..times).flat_map(|_| &mines).collect();
    if arguments.get(&SHUFFLED)? && times > 1 {
        random.shuffle(&mut order);
    }
    let mut line = Vec::new();
    for mine in order {
        line.extend_from_slice(mine);
        line.push(b' ');
    }
    Ok(write(&input.jewels, &input.bombs, line.trim_ascii_end()))
}

const MINE_LENGTH: Number = Number::new("length", "4", 1..=16, "length of the longest mine");

pub(super) const EVERY_MINE: Family = Family {
    name: "every-mine",
    about: "every mine up to a length, in the letters of the words given",
    parameters: &[&JEWEL_LIST, &BOMB_LIST, &MINE_LENGTH],
    build: every_mine,
};

fn every_mine(arguments: &Arguments, random: &mut Random) -> BuildResult {
    let mut input = spelled_words(arguments, random)?;
    let letters = shapes::letters_of(&input.words().flatten().copied().collect::<Vec<u8>>());
    let length = arguments.get(&MINE_LENGTH)?;
    let fits = letters.len().saturating_pow(length as u32) <= 500_000;
    require(
        fits,
        "letters to the power of length must be at most 500000",
    )?;
    let mut layer = vec![Vec::new()];
    for _ in 0..length {
        let longer = layer.iter().flat_map(|mine| {
            let endings = letters.chunks(1);
            endings.map(|letter| [mine.as_slice(), letter].concat())
        });
        layer = longer.collect();
        input.mines.extend_from_slice(&layer);
    }
    random.shuffle(&mut input.mines);
    Ok(input.render())
}

const SHORT_LIST: Parameter<Words> =
    Parameter::new("words", "abc,dd", Words(500), "words to split");

pub(super) const SPLIT_WORDS: Family = Family {
    name: "split-words",
    about: "each word cut at each letter across neighbouring mines, also after a mine that ends early",
    parameters: &[&SHORT_LIST, &ROLE],
    build: split_words,
};

fn split_words(arguments: &Arguments, random: &mut Random) -> BuildResult {
    let words = expand(&SHORT_LIST, arguments, random)?;
    let mut input = build_input(words.clone(), words.clone(), arguments.get(&ROLE)?, random);
    // The other list's one word, a run of z: a jewel for each mine, or a bomb that causes a skip.
    let other = input.words().find(|word| !words.contains(word));
    let other = other.cloned().unwrap_or_default();
    for word in &words {
        for cut in 1..word.len() {
            let (head, tail) = word.split_at(cut);
            let mut runs = [
                vec![head.to_vec(), tail.to_vec()],
                vec![[&other, head].concat(), [tail, &other].concat()],
                vec![[&other, head].concat(), tail.to_vec()],
                vec![[word, head].concat(), [tail, &other].concat()],
                vec![[word, head].concat(), tail.to_vec()],
                vec![head.to_vec(), other.clone(), tail.to_vec()],
                // The space stands in for a letter of the word.
                vec![head.to_vec(), [&tail[1..], b"y"].concat()],
            ];
            random.shuffle(&mut runs);
            input.mines.extend(runs.into_iter().flatten());
        }
    }
    Ok(input.render())
}
