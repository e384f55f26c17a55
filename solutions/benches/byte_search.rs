//! Lists all overlapping matches with the library's searches and with the usual alternatives.
//!
//! `cargo bench -p solutions --bench byte_search`

mod measure;

use std::iter;

use measure::{SeededRng, least_cpu_ms};
use memchr::memmem::Finder;
use solutions::kmp::{ByteMatcher, Matcher, naive_search};

/// Counts the matches of a pattern in a text.
type Count = fn(&str, &str) -> usize;

const SEARCHES: [(&str, Count); 5] = [
    ("ByteMatcher", |pattern, text| {
        ByteMatcher::new(pattern.as_bytes())
            .find_iter(text.as_bytes())
            .count()
    }),
    ("memmem", |pattern, text| {
        let finder = Finder::new(pattern);
        count_by_restarting(|from| finder.find(&text.as_bytes()[from..]))
    }),
    ("match_indices", |pattern, text| {
        count_by_restarting(|from| {
            text[from..]
                .match_indices(pattern)
                .next()
                .map(|(start, _)| start)
        })
    }),
    ("Matcher", |pattern, text| {
        Matcher::new(pattern.as_bytes())
            .find_iter(text.as_bytes())
            .count()
    }),
    ("naive", |pattern, text| {
        naive_search(pattern.as_bytes(), text.as_bytes()).len()
    }),
];

/// The alternatives skip overlapping matches, so each must start again just after its last one.
fn count_by_restarting(find_from: impl Fn(usize) -> Option<usize>) -> usize {
    iter::successors(find_from(0), |&last| Some(last + 1 + find_from(last + 1)?)).count()
}

fn main() {
    let mut rng = SeededRng::new();
    let prose = prose(&mut rng, 8_000_000);
    let dna = String::from_utf8(rng.letters(b"acgt", 8_000_000)).unwrap();

    print!("{:34}{:>9}", "CPU ms", "matches");
    SEARCHES.iter().for_each(|(name, _)| print!("{name:>14}"));
    println!("{:>22}", "ByteMatcher / memmem");
    for length in [1, 3, 8, 24, 200] {
        compare(
            &format!("8 MB of prose, {length} bytes"),
            &prose[4_000_000..][..length],
            &prose,
        );
    }
    compare("8 MB of prose, absent", "quizzical", &prose);
    for length in [8, 100] {
        compare(
            &format!("8 MB of DNA, {length} bytes"),
            &dna[4_000_000..][..length],
            &dna,
        );
    }
    // The second of each pair is ten times the first, in both text and pattern.
    for (text, pattern) in [(20_000, 50), (200_000, 500)] {
        compare(
            &format!("a^{text}, a^{pattern}"),
            &"a".repeat(pattern),
            &"a".repeat(text),
        );
    }
    for (text, pattern) in [(20_000, 50), (200_000, 500)] {
        compare(
            &format!("(ab)^{text}, (ab)^{pattern} b"),
            &("ab".repeat(pattern) + "b"),
            &"ab".repeat(text),
        );
    }
}

fn compare(case: &str, pattern: &str, text: &str) {
    let counts = SEARCHES.map(|(_, count)| count(pattern, text));
    assert!(
        counts.iter().all(|&count| count == counts[0]),
        "{case}: {counts:?}"
    );
    let times = SEARCHES.map(|(_, count)| least_cpu_ms(|| count(pattern, text)));
    print!("{case:34}{:9}", counts[0]);
    times.iter().for_each(|time| print!("{time:14.2}"));
    println!("{:22.3}", times[0] / times[1]);
}

/// Words with about the letter frequencies of English, a few of them far commoner than the rest.
fn prose(rng: &mut SeededRng, length: usize) -> String {
    const LETTERS: &[u8] = b"eeeeeeeeeeeetttttttttaaaaaaaaoooooooiiiiiiinnnnnnnsssssshhhhhhrrrrrrddddllllcccuuummwwffggyyppbvk";
    let mut word = |_| {
        let length = rng.within(2..=9);
        rng.letters(LETTERS, length)
    };
    let vocabulary: Vec<_> = (0..1 << 13).map(&mut word).collect();
    let mut text = Vec::new();
    while text.len() < length {
        let rarity = rng.within(3..=13);
        text.extend(&vocabulary[rng.within(0..=(1 << rarity) - 1)]);
        text.push(b' ');
    }
    String::from_utf8(text).unwrap()
}
