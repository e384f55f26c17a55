//! The shapes of words and mines that tests are made of.

use super::input::{MAX_LETTERS, MAX_LINE, MAX_WORDS, Survey};
use super::packing::{ROLE, cast};
use crate::random::Random;
use crate::recipe::{Arguments, Built, Family, Number, Parameter, Reason, require};
use crate::shapes::{self, ALPHABET};
use crate::shrink::Input;
use crate::spelling::Words;
use crate::trials;

type Strings = Vec<Vec<u8>>;

pub(super) const FAMILIES: &[Family] = &[
    SPELLED,
    PLANTED,
    DICTIONARY,
    EVERY_MINE,
    EVERY_WORD,
    SPLIT_WORDS,
    NESTED_WORDS,
    SUFFIX_CHAINS,
    NEAR_MISS,
    trials::splices::<Survey>(),
    trials::restarts::<Survey>(),
    trials::one_letter_off::<Survey>(),
    trials::lookalikes::<Survey>(),
    trials::separators::<Survey>(),
    trials::thue_morse::<Survey>(),
    trials::hash_collisions::<Survey>(),
];

const JEWEL_LIST: Parameter<Words> =
    Parameter::new("jewels", "aba,bb", Words(MAX_LETTERS), "the jewels");
const BOMB_LIST: Parameter<Words> = Parameter::new("bombs", "aab", Words(MAX_LETTERS), "the bombs");
const MINE_LIST: Parameter<Words> =
    Parameter::new("mines", "abab,aaba,b", Words(MAX_LINE), "the mines");
const JEWELS: Number = Number::new("jewels", "3", 1..=MAX_WORDS, "how many");
const BOMBS: Number = Number::new("bombs", "3", 1..=MAX_WORDS, "how many");
const SHORTEST: Number = Number::new("shortest", "3", 1..=MAX_LETTERS, "length of a word");
const LONGEST: Number = Number::new("longest", "5", 1..=MAX_LETTERS, "length of a word");
const LETTERS: Number = Number::new("letters", "26", 1..=26, "how many are used");
const LINE: Number = Number::new("line", "70", 1..=MAX_LINE, "length of the line of mines");
const MINE: Number = Number::new("mine", "12", 1..=MAX_LINE, "length of the longest mine");

fn spell(
    list: &Parameter<Words>,
    arguments: &Arguments,
    random: &mut Random,
) -> Result<Strings, Reason> {
    let spellings = arguments.get(list)?;
    Ok(spellings.iter().map(|word| word.write(random)).collect())
}

/// Jewels and bombs as the recipe spells them, and no mines yet.
fn spelled_words(arguments: &Arguments, random: &mut Random) -> Result<Survey, Reason> {
    Ok(Survey {
        jewels: spell(&JEWEL_LIST, arguments, random)?,
        bombs: spell(&BOMB_LIST, arguments, random)?,
        mines: Vec::new(),
    })
}

/// Random jewels and bombs.
fn random_words(arguments: &Arguments, random: &mut Random) -> Result<[Strings; 2], Reason> {
    let counts = [arguments.get(&JEWELS)?, arguments.get(&BOMBS)?];
    let (shortest, longest) = (arguments.get(&SHORTEST)?, arguments.get(&LONGEST)?);
    let alphabet = &ALPHABET[..arguments.get(&LETTERS)?];
    require(shortest <= longest, "shortest must be at most longest")?;
    let fits = (counts[0] + counts[1]).saturating_mul(longest) <= MAX_LETTERS;
    require(fits, "(jewels + bombs) × longest must be at most 2000000")?;
    let mut word = |_| random.string_within(shortest..=longest, alphabet);
    Ok(counts.map(|count| (0..count).map(&mut word).collect()))
}

/// Mines that make a line of exactly this length: the last one is cut or padded to fit.
fn fill_line(line: usize, mut next_mine: impl FnMut() -> Vec<u8>) -> Strings {
    let mut mines = Vec::new();
    let mut room = line;
    loop {
        let mut mine = next_mine();
        if mine.len() + 1 >= room {
            mine.resize(room, b'a');
            mines.push(mine);
            return mines;
        }
        room -= mine.len() + 1;
        mines.push(mine);
    }
}

const TIMES: Number = Number::new(
    "times",
    "1",
    1..=MAX_LINE / 2,
    "copies of the mines, shuffled",
);

const SPELLED: Family = Family {
    name: "spelled",
    about: "exactly the words and mines given",
    parameters: &[&JEWEL_LIST, &BOMB_LIST, &MINE_LIST, &TIMES],
    build: spelled,
};

fn spelled(arguments: &Arguments, random: &mut Random) -> Built {
    let mut survey = spelled_words(arguments, random)?;
    let (mines, times) = (
        spell(&MINE_LIST, arguments, random)?,
        arguments.get(&TIMES)?,
    );
    let once: usize = mines.iter().map(|mine| mine.len() + 1).sum();
    let fits = once.saturating_mul(times) <= MAX_LINE + 1;
    require(fits, "the mines must fit a line of 20000000 characters")?;
    survey.mines = (0..times).flat_map(|_| mines.iter().cloned()).collect();
    if times > 1 {
        random.shuffle(&mut survey.mines);
    }
    Ok(survey.render())
}

const PLANTED: Family = Family {
    name: "planted",
    about: "random words, and random mines with words and parts of words put in",
    parameters: &[&JEWELS, &BOMBS, &SHORTEST, &LONGEST, &LETTERS, &LINE, &MINE],
    build: |arguments, random| {
        let [jewels, bombs] = random_words(arguments, random)?;
        let alphabet = &ALPHABET[..arguments.get(&LETTERS)?];
        let (line, longest) = (arguments.get(&LINE)?, arguments.get(&MINE)?);
        Ok(plant(jewels, bombs, alphabet, line, longest, random).render())
    },
};

pub(super) fn plant(
    jewels: Strings,
    bombs: Strings,
    alphabet: &[u8],
    line: usize,
    longest_mine: usize,
    random: &mut Random,
) -> Survey {
    let mines = fill_line(line, || {
        let mut mine = random.string_within(1..=longest_mine, alphabet);
        for _ in 0..random.below(4) {
            let list = if random.one_in(3) { &bombs } else { &jewels };
            let word = random.pick(list);
            let length = (word.len() - usize::from(random.one_in(4))).min(mine.len());
            let at = random.within(0..=mine.len() - length);
            mine[at..at + length].copy_from_slice(&word[..length]);
        }
        mine
    });
    Survey {
        jewels,
        bombs,
        mines,
    }
}

const PROBES: Number = Number::new("probes", "2", 1..=MAX_WORDS, "words of each list to use");

const DICTIONARY: Family = Family {
    name: "dictionary",
    about: "random words, and mines that hinge on the last, the first, then other words in turn",
    parameters: &[&JEWELS, &BOMBS, &SHORTEST, &LONGEST, &LETTERS, &PROBES],
    build: dictionary,
};

fn dictionary(arguments: &Arguments, random: &mut Random) -> Built {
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
    let survey = Survey {
        jewels,
        bombs,
        mines,
    };
    Ok(survey.render())
}

const MINE_LENGTH: Number = Number::new("length", "4", 1..=16, "of the longest mine");

const EVERY_MINE: Family = Family {
    name: "every-mine",
    about: "every mine up to a length, in the letters of the words given",
    parameters: &[&JEWEL_LIST, &BOMB_LIST, &MINE_LENGTH],
    build: every_mine,
};

fn every_mine(arguments: &Arguments, random: &mut Random) -> Built {
    let mut survey = spelled_words(arguments, random)?;
    let letters = shapes::letters_of(&survey.words().flatten().copied().collect::<Vec<u8>>());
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
        survey.mines.extend_from_slice(&layer);
    }
    random.shuffle(&mut survey.mines);
    Ok(survey.render())
}

const WORD_LENGTH: Number = Number::new("length", "4", 2..=9, "of each word");
const WORD_LETTERS: Number = Number::new("letters", "2", 2..=3, "how many one word uses");

const EVERY_WORD: Family = Family {
    name: "every-word",
    about: "all the words of one length, each in letters of its own and after each of its prefixes",
    parameters: &[&WORD_LENGTH, &WORD_LETTERS, &ROLE],
    build: every_word,
};

fn every_word(arguments: &Arguments, random: &mut Random) -> Built {
    let mut words = shapes::every_word(arguments.get(&WORD_LENGTH)?, arguments.get(&WORD_LETTERS)?);
    // A word of one letter would occur in the mines of others, and decide them.
    words.retain(|word| word.contains(&b'b'));
    let mut mines = Vec::new();
    for word in &mut words {
        let names = own_letters(3, random);
        for letter in word.iter_mut() {
            *letter = names[usize::from(*letter - b'a')];
        }
        mines.extend(trials::restarts_of(word).take(word.len() - 1));
        // Overshooting a border skips a letter of the word; these mines then seem to hold it.
        let short = |cut| [&word[..cut], &word[1..]].concat();
        mines.extend((2..word.len()).map(short));
    }
    random.shuffle(&mut mines);
    Ok(cast(words, mines, arguments.get(&ROLE)?, random).render())
}

/// A few random letters, so that the cases packed in one input seldom meet. `z` is left to `cast`.
fn own_letters(count: usize, random: &mut Random) -> Vec<u8> {
    let mut letters = ALPHABET[..25].to_vec();
    random.shuffle(&mut letters);
    letters.truncate(count);
    letters
}

const SHORT_LIST: Parameter<Words> = Parameter::new("words", "abc,dd", Words(500), "what is split");

const SPLIT_WORDS: Family = Family {
    name: "split-words",
    about: "each word cut at each letter across neighbouring mines, also after a mine that ends early",
    parameters: &[&SHORT_LIST, &ROLE],
    build: split_words,
};

fn split_words(arguments: &Arguments, random: &mut Random) -> Built {
    let words = spell(&SHORT_LIST, arguments, random)?;
    let mut survey = cast(words.clone(), words.clone(), arguments.get(&ROLE)?, random);
    // A run of z: the jewel that every mine needs, or the bomb that makes a matcher skip ahead.
    let other = survey.words().find(|word| !words.contains(word));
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
                // Any letter in place of the space, for a matcher that feeds the space as one.
                vec![head.to_vec(), [&tail[1..], b"y"].concat()],
            ];
            random.shuffle(&mut runs);
            survey.mines.extend(runs.into_iter().flatten());
        }
    }
    Ok(survey.render())
}

const CASES: Number = Number::new("cases", "2", 1..=1000, "how many, each in its own letters");

const NESTED_WORDS: Family = Family {
    name: "nested-words",
    about: "jewels and bombs that overlap and contain one another, and mines glued from their parts",
    parameters: &[&CASES],
    build: nested_words,
};

fn nested_words(arguments: &Arguments, random: &mut Random) -> Built {
    let mut survey = Survey::default();
    for _ in 0..arguments.get(&CASES)? {
        let case = nest(&own_letters(random.within(2..=3), random), 40, random);
        survey.jewels.extend(case.jewels);
        survey.bombs.extend(case.bombs);
        survey.mines.extend(case.mines);
    }
    random.shuffle(&mut survey.jewels);
    random.shuffle(&mut survey.bombs);
    random.shuffle(&mut survey.mines);
    Ok(survey.render())
}

/// Words that are stretches of one string, some with their last letter changed.
pub(super) fn nest(alphabet: &[u8], mines: usize, random: &mut Random) -> Survey {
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
    Survey {
        jewels,
        bombs,
        mines,
    }
}

const DEPTH: Number = Number::new("depth", "3", 1..=40, "words that hide the one that matches");

const SUFFIX_CHAINS: Family = Family {
    name: "suffix-chains",
    about: "a word that ends inside the beginnings of several longer words",
    parameters: &[&CASES, &DEPTH, &ROLE],
    build: suffix_chains,
};

fn suffix_chains(arguments: &Arguments, random: &mut Random) -> Built {
    let depth = arguments.get(&DEPTH)?;
    let (mut words, mut mines) = (Vec::new(), Vec::new());
    for _ in 0..arguments.get(&CASES)? {
        let (more_words, more_mines) = suffix_chain(depth, &own_letters(5, random), random);
        words.extend(more_words);
        mines.extend(more_mines);
    }
    random.shuffle(&mut words);
    random.shuffle(&mut mines);
    Ok(cast(words, mines, arguments.get(&ROLE)?, random).render())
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
    // The longer words part from the texts just after the match ends, or just before.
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

const WORDS: Number = Number::new("words", "2", 1..=MAX_WORDS, "in each list");
const ARM: Number = Number::new(
    "arm",
    "2",
    1..=MAX_LETTERS / 4,
    "the shortest word's run of a",
);

const NEAR_MISS: Family = Family {
    name: "near-miss",
    about: "words a…aba…a and a…aca…a of growing length, in mines of almost only a",
    parameters: &[&WORDS, &ARM, &LINE, &MINE],
    build: near_miss,
};

fn near_miss(arguments: &Arguments, random: &mut Random) -> Built {
    let (count, arm) = (arguments.get(&WORDS)?, arguments.get(&ARM)?);
    let (line, longest) = (arguments.get(&LINE)?, arguments.get(&MINE)?);
    let fits = count.saturating_mul(4 * arm + count + 1) <= MAX_LETTERS;
    require(fits, "the words must have at most 2000000 letters together")?;
    let word = |extra: usize, mark| [vec![b'a'; arm + extra], vec![mark], vec![b'a'; arm]].concat();
    let [jewels, bombs] = [b'b', b'c'].map(|mark| (0..count).map(|at| word(at, mark)).collect());
    let mines = fill_line(line, || {
        let mut mine = vec![b'a'; random.within(longest.div_ceil(2)..=longest)];
        // Marks come late, so that no search ends early, and may be one letter too late.
        for marks in [b"bbbd", b"cddd"] {
            let after = arm - usize::from(random.one_in(4));
            let before_last = if marks[0] == b'b' { 0 } else { 2 * arm + 1 };
            if let Some(at) = mine.len().checked_sub(before_last + after + 1) {
                mine[at] = *random.pick(marks);
            }
        }
        mine
    });
    let survey = Survey {
        jewels,
        bombs,
        mines,
    };
    Ok(survey.render())
}
