//! Inputs for mines.

use std::ops::RangeInclusive;

use crate::Shape;
use crate::measure::Dice;

type Words = Vec<Vec<u8>>;
type Lengths = RangeInclusive<usize>;

const LOWER: &[u8] = b"abcdefghijklmnopqrstuvwxyz";
/// The commonest letters come up about as often as they do in English.
const SKEWED: &[u8] = b"eeeeeetttttaaaaooooiiiinnnssshhhrrrddllcumwfgypbvk";

pub(crate) const SHAPES: &[Shape] = &[
    ("one-word", |dice, n| {
        random(dice, n, LOWER, 1, 6..=6, 50..=500)
    }),
    ("twenty-words", |dice, n| {
        random(dice, n, SKEWED, 10, 4..=9, 10..=100)
    }),
    ("hundred-words", |dice, n| {
        random(dice, n, LOWER, 50, 3..=10, 10..=100)
    }),
    ("tiny-mines", |dice, n| {
        random(dice, n, b"abcdef", 2, 1..=2, 1..=3)
    }),
    ("one-mine", |dice, n| {
        random(dice, n, LOWER, 100, 8..=12, n..=n)
    }),
    ("early-bombs", |dice, n| {
        random(dice, n, LOWER, 3, 1..=2, 5000..=20_000)
    }),
    ("bombs-everywhere", |dice, n| {
        random(dice, n, b"abc", 100, 5..=8, 300..=10_000)
    }),
    ("one-jewel", |dice, n| {
        let bombs = (0..n / 4000)
            .map(|_| string(dice, LOWER, &(4..=12)))
            .collect();
        file(
            &vec![b"ruby".to_vec()],
            &bombs,
            &fill(n, || string(dice, LOWER, &(50..=500))),
        )
    }),
    ("dna", |dice, n| {
        random(dice, n, b"acgt", n / 4000, 10..=16, 50..=300)
    }),
    ("skewed-dictionary", |dice, n| {
        random(dice, n, SKEWED, n / 1000, 6..=14, 10..=100)
    }),
    ("short-dictionary", |dice, n| {
        random(dice, n, LOWER, n / 400, 4..=6, 5..=30)
    }),
    ("mixed-dictionary", |dice, n| {
        random(dice, n, LOWER, n / 400, 1..=30, 1..=20)
    }),
    ("two-letter-dictionary", |dice, n| {
        random(dice, n, b"ab", n / 400, 18..=22, 20..=60)
    }),
    ("long-words", |dice, n| {
        random(dice, n, LOWER, 100, n / 4000..=n / 2000, 10_000..=50_000)
    }),
    ("long-two-letter-words", |dice, n| {
        random(dice, n, b"ab", n / 20_000, 500..=1000, 1000..=5000)
    }),
    ("huge-periodic-words", |_, n| {
        let word = |last| vec![[b"ab".repeat(n / 41), vec![last]].concat()];
        file(&word(b'a'), &word(b'b'), &vec![b"ab".repeat(n / 8 - 1); 4])
    }),
    ("nested-words", |dice, n| {
        let longest = (n / 10).isqrt();
        let jewels = (1..longest).map(|length| vec![b'a'; length]).collect();
        let bombs = (1..longest)
            .map(|length| [vec![b'a'; length], vec![b'b']].concat())
            .collect();
        let mines = fill(n, || {
            [
                vec![b'a'; dice.within(1..=2 * longest)],
                dice.letters(b"bc", 1),
            ]
            .concat()
        });
        file(&jewels, &bombs, &mines)
    }),
    ("broken-words", |dice, n| near_misses(dice, n, b"", 20..=20)),
    ("shared-prefix", |dice, n| {
        near_misses(dice, n, b"aaaaaaaaaa", 10..=10)
    }),
    ("fibonacci", |dice, n| {
        let (mut text, mut previous) = (b"ab".to_vec(), 1);
        while text.len() < n / 100 {
            let length = text.len();
            text.extend_from_within(..previous);
            previous = length;
        }
        let mut factor =
            |length: usize| text[dice.within(0..=text.len() - length)..][..length].to_vec();
        let [jewels, bombs] = [b'a', b'c'].map(|last| {
            (0..200)
                .map(|_| [factor(n / 5000), vec![last]].concat())
                .collect()
        });
        file(&jewels, &bombs, &fill(n, || factor(n / 2000)))
    }),
];

fn string(dice: &mut Dice, alphabet: &[u8], lengths: &Lengths) -> Vec<u8> {
    let length = dice.within(lengths.clone());
    dice.letters(alphabet, length)
}

fn random(
    dice: &mut Dice,
    size: usize,
    alphabet: &[u8],
    count: usize,
    words: Lengths,
    mines: Lengths,
) -> Vec<u8> {
    let [jewels, bombs] =
        [(); 2].map(|()| (0..count).map(|_| string(dice, alphabet, &words)).collect());
    file(
        &jewels,
        &bombs,
        &fill(size, || string(dice, alphabet, &mines)),
    )
}

/// A full dictionary, and mines made of its words, each with a new last letter.
fn near_misses(dice: &mut Dice, size: usize, prefix: &[u8], rest: Lengths) -> Vec<u8> {
    let words: Words = (0..size / 200)
        .map(|_| [prefix, &string(dice, LOWER, &rest)].concat())
        .collect();
    let mut near_miss = || {
        let word = &words[dice.within(0..=words.len() - 1)];
        [&word[..word.len() - 1], &dice.letters(LOWER, 1)].concat()
    };
    let mines = fill(size, || (0..5).flat_map(|_| near_miss()).collect());
    let (jewels, bombs) = words.split_at(words.len() / 2);
    file(&jewels.to_vec(), &bombs.to_vec(), &mines)
}

/// As many mines as fit in a line of `size` characters.
fn fill(size: usize, mut make: impl FnMut() -> Vec<u8>) -> Words {
    let (mut mines, mut length) = (Vec::new(), 0);
    while length < size {
        let mut mine = make();
        mine.truncate(size - length);
        length += mine.len() + 1;
        mines.push(mine);
    }
    mines
}

fn file(jewels: &Words, bombs: &Words, mines: &Words) -> Vec<u8> {
    let list = |words: &Words| {
        [
            format!("{}\n", words.len()).into_bytes(),
            words.join(&b'\n'),
        ]
        .concat()
    };
    [list(jewels), list(bombs), mines.join(&b' '), Vec::new()].join(&b'\n')
}
