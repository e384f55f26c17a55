//! Lowercase words of any length whose borders are worth testing.

use crate::random::Random;

pub(crate) const ALPHABET: &[u8] = b"abcdefghijklmnopqrstuvwxyz";

pub(crate) struct Shape {
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    pub(crate) build: fn(usize, &mut Random) -> Vec<u8>,
}

pub(crate) static SHAPES: [Shape; 9] = [
    Shape {
        name: "random",
        about: "random letters from a to z",
        build: |length, random| random.string(length, ALPHABET),
    },
    Shape {
        name: "binary",
        about: "random letters a and b",
        build: |length, random| random.string(length, b"ab"),
    },
    Shape {
        name: "periodic",
        about: "a random block, about the square root of the length, repeated",
        build: |length, random| cycled(&random.string(length.isqrt(), b"abc"), length),
    },
    Shape {
        name: "nested",
        about: "random, with borders inside borders that fail and resume",
        build: nested,
    },
    Shape {
        name: "fibonacci",
        about: "abaababaabaab…, the worst case for one step of Knuth's table",
        build: |length, _| fixed_point(&[b"ab", b"a"], length),
    },
    Shape {
        name: "tribonacci",
        about: "abacabaabacab…, the same idea in three letters",
        build: |length, _| fixed_point(&[b"ab", b"ac", b"a"], length),
    },
    Shape {
        name: "thue-morse",
        about: "abbabaabbaab…, whose halves collide in any hash modulo 2^64",
        build: |length, _| thue_morse(length),
    },
    Shape {
        name: "zimin",
        about: "abacabadabacaba…, where every border expects another letter",
        build: |length, _| zimin(length),
    },
    Shape {
        name: "runs",
        about: "aabaaabaaaab…, runs that outgrow the first",
        build: |length, _| runs(length),
    },
];

pub(crate) fn cycled(block: &[u8], length: usize) -> Vec<u8> {
    block.iter().copied().cycle().take(length).collect()
}

pub(crate) fn thue_morse(length: usize) -> Vec<u8> {
    fixed_point(&[b"ab", b"ba"], length)
}

/// The fixed point of the substitution that replaces `a` by `images[0]`, `b` by `images[1]`, ….
fn fixed_point(images: &[&[u8]], length: usize) -> Vec<u8> {
    let mut word = images[0].to_vec();
    let mut next = 1;
    while word.len() < length {
        word.extend_from_slice(images[usize::from(word[next] - b'a')]);
        next += 1;
    }
    word.truncate(length);
    word
}

fn zimin(length: usize) -> Vec<u8> {
    let letter = |place: usize| ALPHABET[place.trailing_zeros() as usize % ALPHABET.len()];
    (1..=length).map(letter).collect()
}

fn runs(length: usize) -> Vec<u8> {
    let runs = (2..).flat_map(|run| std::iter::repeat_n(b'a', run).chain([b'b']));
    runs.take(length).collect()
}

/// Appends prefixes of the word to itself, so each copy is a border that the next copy breaks.
pub(crate) fn nested(length: usize, random: &mut Random) -> Vec<u8> {
    let alphabet = &ALPHABET[..2 + usize::from(random.one_in(3))];
    let mut word = vec![b'a'; random.within(1..=3)];
    word.push(b'b');
    while word.len() < length {
        word.extend_from_within(..random.within(1..=word.len()));
        if random.one_in(3) {
            word.push(*random.pick(alphabet));
        }
    }
    word.truncate(length);
    word
}

/// Two runs of a repeated block, each broken off. The second break needs several fallbacks.
fn twice_broken_period(random: &mut Random) -> Vec<u8> {
    let block = *random.pick(&[&b"a"[..], b"a", b"ab", b"ab", b"aab", b"aba", b"abb"]);
    let run = random.within(block.len() + 1..=2 * block.len() + 3);
    let mut word = cycled(block, run + 1);
    word[run] = random.other_than(word[run], b"ab");
    word.extend(cycled(block, run + random.within(0..=block.len() + 1)));
    word.extend(random.string_within(1..=2, b"ab"));
    word.extend_from_within(..random.below(4));
    word.truncate(20);
    word
}

/// A short word for a stress test: mostly rich in borders, sometimes any of a few letters.
pub(crate) fn small_word(random: &mut Random) -> Vec<u8> {
    match random.below(8) {
        0 => random.string_within(1..=5, b"abc"),
        1 => random.string_within(4..=10, b"ab"),
        2..5 => twice_broken_period(random),
        _ => nested(random.within(7..=16), random),
    }
}

/// Every word of this length in at most `letters` letters, up to a renaming of the letters.
pub(crate) fn every_word(length: usize, letters: usize) -> Vec<Vec<u8>> {
    let mut words = vec![vec![b'a']];
    for _ in 1..length {
        let longer = words.iter().flat_map(|word| {
            let usable = (letters_of(word).len() + 1).min(letters);
            let endings = ALPHABET[..usable].iter();
            endings.map(|&letter| [word.as_slice(), &[letter]].concat())
        });
        words = longer.collect();
    }
    words
}

/// The distinct letters of a word, ascending.
pub(crate) fn letters_of(word: &[u8]) -> Vec<u8> {
    let mut present = [false; 256];
    for &letter in word {
        present[usize::from(letter)] = true;
    }
    let letters = (0..=u8::MAX).filter(|&letter| present[usize::from(letter)]);
    letters.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_shape_starts_as_its_description_says() {
        let described = SHAPES.iter().filter_map(|shape| {
            let (start, _) = shape.about.split_once('…')?;
            Some((shape, start))
        });
        assert_eq!(described.clone().count(), 5);
        for (shape, start) in described {
            let word = (shape.build)(start.len(), &mut Random::new(0));
            assert_eq!(word, start.as_bytes(), "{}", shape.name);
        }
    }

    #[test]
    fn each_shape_has_the_length_asked_for() {
        for shape in &SHAPES {
            for length in 1..70 {
                let word = (shape.build)(length, &mut Random::new(0));
                assert_eq!(word.len(), length, "{}", shape.name);
            }
        }
    }

    #[test]
    fn every_word_leaves_out_only_renamings() {
        assert_eq!(every_word(3, 3), [b"aaa", b"aab", b"aba", b"abb", b"abc"]);
        assert_eq!(every_word(8, 2).len(), 128);
    }
}
