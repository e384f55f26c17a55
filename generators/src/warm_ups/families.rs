//! The shapes of string that the warm-ups' tests are made of.

use super::input::{Lines, MAX_LENGTH};
use crate::input::Input;
use crate::random::Random;
use crate::recipe::{
    AnyParameter, Arguments, BuildResult, Choice, Family, Number, Parameter, require,
};
use crate::search_case::{self, FromSearchCase, SearchCase};
use crate::shapes::ALPHABET;
use crate::word_spec::Word;

pub(super) const ONE_STRING: &[&[Family]] = &[&[SPELLED, BORDERED, MIRRORED, SPLICED]];

pub(super) const SEARCH: &[&[Family]] = &[
    &[SPELLED_PAIR, EXCERPT],
    &search_case::families::<Lines<2>>(),
];

const WORD: Parameter<Word> = Parameter::new("word", "nested:12", Word(MAX_LENGTH), "the word");
const FILLER: Parameter<Word> = Parameter::new("filler", "c", Word(MAX_LENGTH), "the other part");

const SPELLED: Family = Family {
    name: "spelled",
    about: "exactly the word given",
    parameters: &[&WORD],
    build: |arguments, random| Ok(Lines([arguments.get(&WORD)?.expand(random)]).render()),
};

const BORDERED: Family = Family {
    name: "bordered",
    about: "a word, a filler, and the word again",
    parameters: &[&WORD, &FILLER],
    build: |arguments, random| {
        let word = arguments.get(&WORD)?.expand(random);
        let filler = arguments.get(&FILLER)?.expand(random);
        Ok(Lines([[word.as_slice(), &filler, &word].concat()]).render())
    },
};

const MIRRORED: Family = Family {
    name: "mirrored",
    about: "a word, the word backwards, and a filler",
    parameters: &[&WORD, &FILLER],
    build: |arguments, random| {
        let mut string = arguments.get(&WORD)?.expand(random);
        string.extend(string.clone().iter().rev());
        string.extend(arguments.get(&FILLER)?.expand(random));
        Ok(Lines([string]).render())
    },
};

const SHORT_WORD: Parameter<Word> = Parameter::new("word", "nested:7", Word(30), "the word");

const SPLICED: Family = Family {
    name: "splices",
    about: "a word, every prefix + letter + suffix of it, and the word again",
    parameters: &[&SHORT_WORD],
    build: |arguments, random| {
        let word = arguments.get(&SHORT_WORD)?.expand(random);
        let mut splices = search_case::splices_of(&word);
        random.shuffle(&mut splices);
        Ok(Lines([[word.as_slice(), &splices.concat(), &word].concat()]).render())
    },
};

const TEXT: Parameter<Word> = Parameter::new("text", "fibonacci:34", Word(MAX_LENGTH), "the text");
const PATTERN: Parameter<Word> = Parameter::new("pattern", "aba", Word(MAX_LENGTH), "the pattern");

const SPELLED_PAIR: Family = Family {
    name: "spelled",
    about: "exactly the text and pattern given",
    parameters: &[&TEXT, &PATTERN],
    build: |arguments, random| {
        let text = arguments.get(&TEXT)?.expand(random);
        Ok(Lines([text, arguments.get(&PATTERN)?.expand(random)]).render())
    },
};

const LENGTH: Number = Number::new("length", "5", 1..=MAX_LENGTH, "length of the pattern");

const EXCERPT: Family = Family {
    name: "excerpt",
    about: "a text, and a random stretch of it as the pattern",
    parameters: &[&TEXT, &LENGTH],
    build: |arguments, random| {
        let text = arguments.get(&TEXT)?.expand(random);
        let length = arguments.get(&LENGTH)?;
        require(length <= text.len(), "length must be at most the text's")?;
        let pattern = text[random.within(0..=text.len() - length)..][..length].to_vec();
        Ok(Lines([text, pattern]).render())
    },
};

const GAP: Parameter<Choice<&[u8]>> = Parameter::new(
    "gap",
    "z",
    Choice(&[("z", b"z"), ("none", b"")]),
    "what stands between the texts",
);

impl FromSearchCase for Lines<2> {
    const PLACEMENT: &'static dyn AnyParameter = &GAP;
    const ALPHABET: &'static [u8] = ALPHABET;

    fn pack(case: SearchCase, arguments: &Arguments, _: &mut Random) -> BuildResult {
        Ok(Self([case.texts.join(arguments.get(&GAP)?), case.word]).render())
    }
}
