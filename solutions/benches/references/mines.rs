//! Inputs for mines.

use std::ops::RangeInclusive;

use crate::Shape;
use crate::measure::SeededRng;

type Words = Vec<Vec<u8>>;
type Lengths = RangeInclusive<usize>;

const LOWER: &[u8] = b"abcdefghijklmnopqrstuvwxyz";
/// The commonest letters come up about as often as they do in English.
const SKEWED: &[u8] = b"eeeeeetttttaaaaooooiiiinnnssshhhrrrddllcumwfgypbvk";

pub(crate) const SHAPES: &[Shape] = &[
    ("few-words", |rng, n| {
        random(rng, n, LOWER, 4, 3..=5, 5..=60)
    }),
    ("many-words", |rng, n| {
        random(rng, n, LOWER, 1000, 4..=8, 5..=60)
    }),
    ("dictionary", |rng, n| {
        random(rng, n, LOWER, n / 400, 5..=12, 20..=200)
    }),
    ("two-letters", |rng, n| {
        random(rng, n, b"ab", 200, 14..=24, 50..=500)
    }),
    ("near-miss", |rng, n| {
        let (longest, run) = ((n / 20).isqrt(), |length, last| {
            [vec![b'a'; length], vec![last]].concat()
        });
        let [jewels, bombs] = [b'b', b'c'].map(|last| {
            (longest / 2..longest)
                .map(|length| run(length, last))
                .collect()
        });
        render(
            &jewels,
            &bombs,
            &fill(n, || run(10 * longest, rng.letters(b"bcd", 1)[0])),
        )
    }),
    ("one-word", |rng, n| {
        random(rng, n, LOWER, 1, 6..=6, 50..=500)
    }),
    ("twenty-words", |rng, n| {
        random(rng, n, SKEWED, 10, 4..=9, 10..=100)
    }),
    ("dozens-of-short-words", |rng, n| {
        random(rng, n, LOWER, 20, 2..=4, 5..=60)
    }),
    ("three-letters", |rng, n| {
        random(rng, n, b"abc", 15, 5..=9, 10..=60)
    }),
    ("hundred-words", |rng, n| {
        random(rng, n, LOWER, 50, 3..=10, 10..=100)
    }),
    ("tiny-mines", |rng, n| {
        random(rng, n, b"abcdef", 2, 1..=2, 1..=3)
    }),
    ("tiny-mines-many-words", |rng, n| {
        random(rng, n, LOWER, 300, 2..=3, 1..=6)
    }),
    ("long-mines-many-words", |rng, n| {
        random(rng, n, LOWER, 1000, 3..=4, 3000..=10_000)
    }),
    ("one-mine", |rng, n| {
        random(rng, n, LOWER, 100, 8..=12, n..=n)
    }),
    ("early-bombs", |rng, n| {
        random(rng, n, LOWER, 3, 1..=2, 5000..=20_000)
    }),
    ("bombs-everywhere", |rng, n| {
        random(rng, n, b"abc", 100, 5..=8, 300..=10_000)
    }),
    ("soon-decided", |rng, n| {
        random(rng, n, b"ab", 200, 8..=12, 50..=500)
    }),
    ("soon-decided-many-words", |rng, n| {
        random(rng, n, LOWER, 1000, 3..=4, 100..=1000)
    }),
    ("one-jewel", |rng, n| {
        let bombs = (0..n / 4000)
            .map(|_| string(rng, LOWER, &(4..=12)))
            .collect();
        render(
            &vec![b"ruby".to_vec()],
            &bombs,
            &fill(n, || string(rng, LOWER, &(50..=500))),
        )
    }),
    ("dna", |rng, n| {
        random(rng, n, b"acgt", n / 4000, 10..=16, 50..=300)
    }),
    ("skewed-dictionary", |rng, n| {
        random(rng, n, SKEWED, n / 1000, 6..=14, 10..=100)
    }),
    ("short-dictionary", |rng, n| {
        random(rng, n, LOWER, n / 400, 4..=6, 5..=30)
    }),
    ("mixed-dictionary", |rng, n| {
        random(rng, n, LOWER, n / 400, 1..=30, 1..=20)
    }),
    ("two-letter-dictionary", |rng, n| {
        random(rng, n, b"ab", n / 400, 18..=22, 20..=60)
    }),
    ("long-words", |rng, n| {
        random(rng, n, LOWER, 100, n / 4000..=n / 2000, 10_000..=50_000)
    }),
    ("long-two-letter-words", |rng, n| {
        random(rng, n, b"ab", n / 20_000, 500..=1000, 1000..=5000)
    }),
    ("huge-periodic-words", |_, n| {
        let word = |last| vec![[b"ab".repeat(n / 41), vec![last]].concat()];
        render(&word(b'a'), &word(b'b'), &vec![b"ab".repeat(n / 8 - 1); 4])
    }),
    ("nested-words", |rng, n| {
        let longest = (n / 10).isqrt();
        let jewels = (1..longest).map(|length| vec![b'a'; length]).collect();
        let bombs = (1..longest)
            .map(|length| [vec![b'a'; length], vec![b'b']].concat())
            .collect();
        let mines = fill(n, || {
            [
                vec![b'a'; rng.within(1..=2 * longest)],
                rng.letters(b"bc", 1),
            ]
            .concat()
        });
        render(&jewels, &bombs, &mines)
    }),
    ("broken-words", |rng, n| near_misses(rng, n, b"", 20..=20)),
    ("shared-prefix", |rng, n| {
        near_misses(rng, n, b"aaaaaaaaaa", 10..=10)
    }),
    ("flawed-period", |rng, n| {
        flawed_period(rng, n, b"ab", n / 20_000)
    }),
    ("flawed-period-many-words", |rng, n| {
        flawed_period(rng, n, b"abc", n / 2000)
    }),
    ("mostly-one-letter", |rng, n| {
        let [jewels, bombs] = [(); 2].map(|()| {
            (0..n / 1400)
                .map(|_| string(rng, b"aaaaaaab", &(40..=80)))
                .collect()
        });
        render(
            &jewels,
            &bombs,
            &fill(n, || string(rng, b"aaaaaaaaaaaaaaab", &(100..=400))),
        )
    }),
    ("phrases", |rng, n| {
        let vocabulary: Words = (0..300).map(|_| string(rng, SKEWED, &(2..=8))).collect();
        let mut phrase = |count| {
            // Early words are the commoner, as in a real language.
            let mut word = |_| {
                let rarest = rng.within(0..=vocabulary.len() - 1);
                &vocabulary[rng.within(0..=rarest)]
            };
            Vec::from_iter((0..count).flat_map(&mut word).copied())
        };
        let [jewels, bombs] = [(); 2].map(|()| (0..n / 1000).map(|_| phrase(4)).collect());
        render(&jewels, &bombs, &fill(n, || phrase(30)))
    }),
    ("fibonacci", |rng, n| {
        self_similar(rng, n, b"a", 200, n / 5000..=n / 5000, n / 2000..=n / 2000)
    }),
    ("fibonacci-short-mines", |rng, n| {
        self_similar(
            rng,
            n,
            b"a",
            500,
            n / 20_000..=n / 10_000,
            n / 40_000..=n / 10_000,
        )
    }),
    ("fibonacci-few-words", |rng, n| {
        self_similar(rng, n, b"a", 20, 100..=1000, 100..=1000)
    }),
    ("thue-morse", |rng, n| {
        self_similar(
            rng,
            n,
            b"ba",
            200,
            n / 40_000..=n / 7000,
            n / 20_000..=n / 2000,
        )
    }),
];

/// Words and mines that are cut from the text that grows from `a` when each `a` becomes `ab`, and
/// each `b` becomes `image`. The bombs then get a last letter that the text lacks.
fn self_similar(
    rng: &mut SeededRng,
    size: usize,
    image: &[u8],
    count: usize,
    words: Lengths,
    mines: Lengths,
) -> Vec<u8> {
    let mut text = b"a".to_vec();
    while text.len() < size / 100 {
        text = text
            .iter()
            .flat_map(|&letter| if letter == b'a' { b"ab" } else { image })
            .copied()
            .collect();
    }
    let mut cut = |lengths: &Lengths| {
        let length = rng.within(lengths.clone());
        text[rng.within(0..=text.len() - length)..][..length].to_vec()
    };
    let [jewels, bombs] =
        [&b""[..], b"c"].map(|last| (0..count).map(|_| [&cut(&words), last].concat()).collect());
    render(&jewels, &bombs, &fill(size, || cut(&mines)))
}

/// Words and mines that repeat `unit`. About one letter in 25 of a word is drawn anew, and one in 60
/// of a mine.
fn flawed_period(rng: &mut SeededRng, size: usize, unit: &[u8], count: usize) -> Vec<u8> {
    let mut flawed = |lengths: Lengths, spacing: usize| {
        let length = rng.within(lengths);
        let mut text = Vec::from_iter(unit.iter().copied().cycle().take(length));
        for _ in 0..length / spacing {
            text[rng.within(0..=length - 1)] = rng.letters(unit, 1)[0];
        }
        text
    };
    let [jewels, bombs] = [(); 2].map(|()| (0..count).map(|_| flawed(90..=100, 25)).collect());
    render(&jewels, &bombs, &fill(size, || flawed(100..=1000, 60)))
}

fn string(rng: &mut SeededRng, alphabet: &[u8], lengths: &Lengths) -> Vec<u8> {
    let length = rng.within(lengths.clone());
    rng.letters(alphabet, length)
}

fn random(
    rng: &mut SeededRng,
    size: usize,
    alphabet: &[u8],
    count: usize,
    words: Lengths,
    mines: Lengths,
) -> Vec<u8> {
    let [jewels, bombs] =
        [(); 2].map(|()| (0..count).map(|_| string(rng, alphabet, &words)).collect());
    render(
        &jewels,
        &bombs,
        &fill(size, || string(rng, alphabet, &mines)),
    )
}

/// A full dictionary, and mines made of its words, each with a new last letter.
fn near_misses(rng: &mut SeededRng, size: usize, prefix: &[u8], rest: Lengths) -> Vec<u8> {
    let words: Words = (0..size / 200)
        .map(|_| [prefix, &string(rng, LOWER, &rest)].concat())
        .collect();
    let mut near_miss = || {
        let word = &words[rng.within(0..=words.len() - 1)];
        [&word[..word.len() - 1], &rng.letters(LOWER, 1)].concat()
    };
    let mines = fill(size, || (0..5).flat_map(|_| near_miss()).collect());
    let (jewels, bombs) = words.split_at(words.len() / 2);
    render(&jewels.to_vec(), &bombs.to_vec(), &mines)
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

fn render(jewels: &Words, bombs: &Words, mines: &Words) -> Vec<u8> {
    let list = |words: &Words| {
        [
            format!("{}\n", words.len()).into_bytes(),
            words.join(&b'\n'),
        ]
        .concat()
    };
    [list(jewels), list(bombs), mines.join(&b' '), Vec::new()].join(&b'\n')
}
